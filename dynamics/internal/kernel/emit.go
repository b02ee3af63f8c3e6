package kernel

import (
	"fmt"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// mostNodes bounds the operations of a program, so that compiling takes at most about a tenth of a second.
const mostNodes = 40_000

// emitter writes a Source as a module.
type emitter struct {
	function

	graph    *expr.Graph
	expTable int // the slot of expr.PowersOfTwo
	// values holds the nodes that the current block has computed, by Ref.
	values []value
}

func emit(source Source) ([]byte, error) {
	nodes := 0
	for _, routine := range source.Routines {
		for _, block := range routine.Blocks {
			nodes += len(source.Graph.Needed(append(block.results(), block.Skip)))
		}
	}
	if nodes > mostNodes {
		return nil, fmt.Errorf("kernel: %d operations are more than %d", nodes, mostNodes)
	}

	pool := &constants{first: source.Slots, slots: map[uint64]int{}}
	powers := expr.PowersOfTwo()
	e := emitter{graph: source.Graph, expTable: pool.table(powers[:]), values: make([]value, source.Graph.Len())}
	var bodies []encoder
	for _, routine := range source.Routines {
		e.function = function{constants: pool}
		e.routine(routine)
		bodies = append(bodies, e.encoder)
		// One load at the last constant has wazero check the bounds once, for all that follows.
		code := e.encoder
		e.encoder = nil
		e.load(pool.first + len(pool.values) - 1)
		e.put(opDrop)
		e.put(code...)
		bodies[len(bodies)-1] = e.body()
	}
	return assemble(bodies, source.Slots, pool.values), nil
}

func (e *emitter) routine(routine Routine) {
	if routine.Repeat {
		e.put(opLoop, typeNone)
	}
	for i, block := range routine.Blocks {
		e.block(i, block)
	}
	if routine.Repeat {
		e.put(opBranch, 0, opEnd)
	}
	e.int32(Finished)
}

func (e *emitter) block(index int, block Block) {
	if block.Skip != expr.Zero {
		e.compute(Block{Exit: block.Skip})
		e.put(i32IsZero, opIf, typeNone)
	}
	e.compute(block)
	if block.Exit != expr.Zero {
		e.put(opIf, typeNone)
		e.int32(index)
		e.put(opReturn, opEnd)
	}
	if block.Skip != expr.Zero {
		e.put(opEnd)
	}
}

// compute makes a block's assignments, and leaves its exit, if it has one, on the stack as a flag.
func (e *emitter) compute(block Block) {
	clear(e.values)
	for _, r := range e.graph.Needed(block.results()) {
		if _, operands := e.graph.Operation(r); len(operands) > 0 {
			kind := e.operation(r)
			e.values[r] = value{kind: kind, local: e.keep(kind)}
		}
	}
	if block.Exit != expr.Zero {
		e.pushFlag(block.Exit)
	}
	for _, a := range block.Assign {
		e.get(base)
		e.push(a.Value)
	}
	for i := len(block.Assign) - 1; i >= 0; i-- {
		e.access(f64Store, block.Assign[i].Slot)
	}
}
