package kernel

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// ownConstants is room for the tables and coefficients of the inline functions, which take under 700 slots.
const ownConstants = 1024

// layout is the memory of a module: the slots, and then the constants. Loading one costs less than wazero's own
// constants, which pass through an integer register.
type layout struct {
	pages     int
	slots     int
	constants []float64
	slotOf    map[uint64]int // by the bits of a constant
}

func newLayout(source Source) *layout {
	room := source.Slots + ownConstants
	for r := range expr.Ref(source.Graph.Len()) {
		if _, ok := source.Graph.Value(r); ok {
			room += 2 // for its reciprocal too
		}
	}
	return &layout{pages: room*slotBytes/pageBytes + 1, slots: source.Slots, slotOf: map[uint64]int{}}
}

func (l *layout) lastSlot() int { return l.pages*pageBytes/slotBytes - 1 }

// constant returns the slot of v.
func (l *layout) constant(v float64) int {
	slot, ok := l.slotOf[math.Float64bits(v)]
	if !ok {
		slot = l.table([]float64{v})
		l.slotOf[math.Float64bits(v)] = slot
	}
	return slot
}

// table adds values, and returns the slot of the first.
func (l *layout) table(values []float64) int {
	slot := l.slots + len(l.constants)
	l.constants = append(l.constants, values...)
	return slot
}
