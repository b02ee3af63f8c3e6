package kernel

import (
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// mostCost bounds a program, in plain operations, so that compiling it takes about a fifth of a second at most.
const mostCost = 40_000

// declined is what compiled code returns for a block that met a rare argument, such as that of ln(0), and so has
// written nothing. The function is its own inverse.
//
// Testing once for a whole block keeps it free of branches. At each branch wazero spills registers and checks
// bounds anew: with one in every exp, a step took twice as long, and compiling it four times.
func declined(block int) int { return Finished - 1 - block }

// emitter writes a Source as a module.
type emitter struct {
	function

	graph *expr.Graph
	// The slots of the tables, or zero until they are needed.
	expTable, tailTable, logTable, sineTable int
	// values holds the nodes that the current block has computed, by Ref.
	values []value
	// position is that of the current operation among those of its block.
	position int
	// rare is negative if the current block has met a rare argument. It is noLocal while the block cannot have.
	rare local
	// depth counts the open loops and conditions. A branch out of them all is a return.
	depth byte
}

func emit(source Source) ([]byte, error) {
	if cost := costOf(source); cost > mostCost {
		return nil, fmt.Errorf("kernel: %d operations are more than %d", cost, mostCost)
	}
	memory := newLayout(source)
	e := emitter{graph: source.Graph, values: make([]value, source.Graph.Len())}
	var bodies []encoder
	for _, routine := range source.Routines {
		e.function = function{memory: memory}
		e.routine(routine)
		bodies = append(bodies, e.body())
	}
	return assemble(bodies, memory), nil
}

// costOf counts the operations that source is emitted as.
func costOf(source Source) int {
	const inlineCost = 30 // about what exp, ln, powers and sines take on average
	cost := 0
	for _, routine := range source.Routines {
		for _, block := range routine.Blocks {
			for _, r := range source.Graph.Needed(append(block.results(), block.Skip)) {
				cost++
				if mayDecline(source.Graph, r) {
					cost += inlineCost
				}
			}
		}
	}
	return cost
}

func (e *emitter) routine(routine Routine) {
	if routine.Repeat {
		e.open(opLoop)
	}
	for i, block := range routine.Blocks {
		e.block(i, block)
	}
	if routine.Repeat {
		e.put(opBranch, 0)
		e.close()
	}
	e.int32(Finished)
}

func (e *emitter) open(op byte) {
	e.put(op, typeNone)
	e.depth++
}

func (e *emitter) close() {
	e.put(opEnd)
	e.depth--
}

// returnIf returns code if the flag on the stack is set.
func (e *emitter) returnIf(code int) {
	flag := e.keep(asFlag)
	e.int32(code)
	e.get(flag)
	e.put(opBranchIf, e.depth, opDrop)
}

func (e *emitter) block(index int, block Block) {
	e.checkBounds()
	if block.Skip != expr.Zero {
		e.compute(index, Block{Exit: block.Skip})
		e.put(i32IsZero)
		e.open(opIf)
	}
	e.compute(index, block)
	if block.Exit != expr.Zero {
		e.returnIf(index)
	}
	if block.Skip != expr.Zero {
		e.close()
	}
}

// compute makes a block's assignments, and leaves its exit, if it has one, on the stack as a flag.
func (e *emitter) compute(index int, block Block) {
	clear(e.values)
	e.rare = noLocal
	needed := e.graph.Needed(block.results())
	early, late := e.splitStores(block, needed)
	order := schedule(e.graph, needed)
	e.findLastUses(order, late)
	for position, r := range order {
		e.position = position
		v := &e.values[r]
		v.kind = e.operation(r)
		v.local = e.keep(v.kind)
		e.store(early[r])
	}
	if e.rare != noLocal {
		e.get(e.rare)
		e.withInt64(i64Less, 0)
		e.returnIf(declined(index))
	}
	if block.Exit != expr.Zero {
		e.pushFlag(block.Exit)
	}
	e.store(late)
}

func (e *emitter) findLastUses(order []expr.Ref, late []Assignment) {
	note := func(r expr.Ref, position int) {
		if !isLeaf(e.graph, r) {
			e.values[r].lastUse = position
		}
	}
	for position, r := range order {
		_, operands := e.graph.Operation(r)
		for _, operand := range operands {
			note(operand, position)
		}
	}
	for _, a := range late {
		note(a.Value, len(order))
	}
}

// splitStores finds the assignments that can be made as soon as their value is known, which frees its register:
// those to a slot that the block does not read, if it cannot decline.
func (e *emitter) splitStores(block Block, needed []expr.Ref) (early map[expr.Ref][]Assignment, late []Assignment) {
	if slices.ContainsFunc(needed, func(r expr.Ref) bool { return mayDecline(e.graph, r) }) {
		return nil, block.Assign
	}
	read := map[int]bool{}
	for _, r := range needed {
		if slot, ok := e.graph.InputIndex(r); ok {
			read[slot] = true
		}
	}
	early = map[expr.Ref][]Assignment{}
	for _, a := range block.Assign {
		if read[a.Slot] || isLeaf(e.graph, a.Value) {
			late = append(late, a)
		} else {
			early[a.Value] = append(early[a.Value], a)
		}
	}
	return early, late
}

// store makes assignments. A value that is a slot is loaded before any is overwritten.
func (e *emitter) store(assignments []Assignment) {
	written := map[int]bool{}
	for _, a := range assignments {
		written[a.Slot] = true
	}
	for _, a := range assignments {
		if slot, ok := e.graph.InputIndex(a.Value); ok && written[slot] {
			e.values[a.Value] = value{kind: asNumber, local: e.localOf(a.Value)}
		}
	}
	for _, a := range assignments {
		e.get(e.base)
		e.push(a.Value)
		e.access(f64Store, a.Slot)
	}
}

// require makes the block decline unless least ≤ n ≤ most, for the integer n on the stack.
func (e *emitter) require(least, most int64) {
	e.withInt64(i64Sub, least)
	above := e.keep(typeI64)
	e.int64(most - least)
	e.withLocal(i64Sub, above)
	e.withLocal(i64Or, above)
	if e.rare != noLocal {
		e.withLocal(i64Or, e.rare)
	}
	e.rare = e.keep(typeI64)
}
