// Package kernel compiles routines over an expression graph to machine code, by way of WebAssembly and wazero.
//
// Every operation gives the bits of expr.Program.RunPlain, but for the sign and payload of a NaN. Nothing is
// evaluated again in wide numbers: exit on expr.Graph.Suspect to leave such a case to expr.Program.Run.
package kernel

import (
	"errors"
	"fmt"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Source describes a program. Input i of its graph reads slot i of an instance's memory.
type Source struct {
	Graph    *expr.Graph
	Slots    int
	Routines []Routine // Instance.Call takes an index into these
}

// Routine runs its blocks in order.
type Routine struct {
	Blocks []Block
	// Repeat starts them again until one exits. Nothing can interrupt compiled code, not even the garbage
	// collector, so some exit must count the rounds and come within about a millisecond.
	Repeat bool
}

// Block assigns values to slots. All of its nodes read the memory as it was before the block.
// Blocks share no work: what a later one needs goes through a slot.
type Block struct {
	// Skip passes over the block, with its exit, where it is not zero. The zero value never skips.
	Skip   expr.Ref
	Assign []Assignment
	// Exit ends the routine, after the assignments, where it is not zero. The zero value never exits.
	Exit expr.Ref
}

// Assignment stores a node's value in a slot.
type Assignment struct {
	Slot  int
	Value expr.Ref
}

// Finished is what Instance.Call returns when no block exited.
const Finished = -1

// results lists the assigned values, and then the exit.
func (b Block) results() []expr.Ref {
	results := make([]expr.Ref, 0, len(b.Assign)+1)
	for _, a := range b.Assign {
		results = append(results, a.Value)
	}
	return append(results, b.Exit)
}

// check reports a source that would reach outside its slots, or could never end.
func (s Source) check() error {
	if s.Graph == nil {
		return errors.New("kernel: no graph")
	}
	for i, routine := range s.Routines {
		exits := false
		for _, block := range routine.Blocks {
			if err := s.checkBlock(block); err != nil {
				return fmt.Errorf("kernel: routine %d: %w", i, err)
			}
			exits = exits || block.Exit != expr.Zero
		}
		if routine.Repeat && !exits {
			return fmt.Errorf("kernel: routine %d repeats and has no exit", i)
		}
	}
	return nil
}

func (s Source) checkBlock(block Block) error {
	assigned := make([]bool, s.Slots)
	for _, a := range block.Assign {
		if a.Slot < 0 || a.Slot >= s.Slots {
			return fmt.Errorf("it writes slot %d of %d", a.Slot, s.Slots)
		}
		if assigned[a.Slot] {
			return fmt.Errorf("one block writes slot %d twice", a.Slot)
		}
		assigned[a.Slot] = true
	}
	for _, r := range s.Graph.Needed(append(block.results(), block.Skip)) {
		if slot, ok := s.Graph.InputIndex(r); ok && slot >= s.Slots {
			return fmt.Errorf("it reads slot %d of %d", slot, s.Slots)
		}
	}
	return nil
}
