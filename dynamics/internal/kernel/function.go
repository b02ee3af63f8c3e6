package kernel

import "math"

// constants lays numbers out in the memory, after the slots. A load costs less than wazero's own constants,
// which pass through an integer register.
type constants struct {
	first  int // the slot of values[0]
	values []float64
	slots  map[uint64]int // by the bits of the number
}

func (c *constants) slot(v float64) int {
	slot, ok := c.slots[math.Float64bits(v)]
	if !ok {
		slot = c.table([]float64{v})
		c.slots[math.Float64bits(v)] = slot
	}
	return slot
}

// table adds values, and returns the slot of the first.
func (c *constants) table(values []float64) int {
	slot := c.first + len(c.values)
	c.values = append(c.values, values...)
	return slot
}

// local is a variable of a function.
type local int

// base is a routine's parameter. It is zero, but wazero does not know that: it checks the bounds of a constant
// address at every use, and those of a variable only when the offset is the largest so far.
const base local = 0

// function writes the body of a routine.
type function struct {
	encoder

	constants *constants
	locals    []byte // the type of each local after base
}

// body declares the locals before the code.
func (f *function) body() encoder {
	var body encoder
	body.unsigned(len(f.locals))
	for _, kind := range f.locals {
		body.put(1, kind)
	}
	body.put(f.encoder...)
	body.put(opEnd)
	return body
}

// keep moves the top of the stack to a new local.
func (f *function) keep(kind byte) local {
	f.locals = append(f.locals, kind)
	l := local(len(f.locals))
	f.put(localSet)
	f.unsigned(int(l))
	return l
}

func (f *function) get(l local) {
	f.put(localGet)
	f.unsigned(int(l))
}

// access loads or stores at the given number of slots past the address on the stack.
func (f *function) access(op byte, slot int) {
	f.put(op, slotAlignment)
	f.unsigned(slot * slotBytes)
}

func (f *function) load(slot int) {
	f.get(base)
	f.access(f64Load, slot)
}

func (f *function) number(v float64) { f.load(f.constants.slot(v)) }

func (f *function) int32(n int) {
	f.put(i32Const)
	f.signed(int64(n))
}

func (f *function) int64(n int64) {
	f.put(i64Const)
	f.signed(n)
}

// withNumber applies op to the top of the stack and v.
func (f *function) withNumber(op byte, v float64) {
	f.number(v)
	f.put(op)
}

// withLocal applies op to the top of the stack and l.
func (f *function) withLocal(op byte, l local) {
	f.get(l)
	f.put(op)
}

// withInt64 applies op to the top of the stack and n.
func (f *function) withInt64(op byte, n int64) {
	f.int64(n)
	f.put(op)
}
