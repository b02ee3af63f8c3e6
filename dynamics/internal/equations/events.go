package equations

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Direction says which way an event's condition must pass through zero.
type Direction int

// The directions, numbered as in XPPAUT.
const (
	Falling Direction = -1
	// Exactly is met only where the condition is zero at the start, or after a step of a map.
	Exactly Direction = 0
	Rising  Direction = 1
)

// Event is a jump that happens when a condition passes through zero.
type Event struct {
	Direction Direction
	Condition expr.Ref
	// Targets are the graph's inputs that jump: states or parameters. Values are what they become,
	// as formulas of what they were before.
	Targets []int
	Values  []expr.Ref
	// Stop ends the run if it is positive.
	Stop expr.Ref
}

// EventFormulas lists each event's condition, stop and values.
func EventFormulas(events []Event) []expr.Ref {
	var formulas []expr.Ref
	for _, e := range events {
		formulas = append(formulas, e.Condition, e.Stop)
		formulas = append(formulas, e.Values...)
	}
	return formulas
}

// WithFormulas returns the events with other formulas, in the order of EventFormulas.
func WithFormulas(events []Event, formulas []expr.Ref) []Event {
	events = slices.Clone(events)
	for k := range events {
		e := &events[k]
		e.Condition = formulas[0]
		e.Stop = formulas[1]
		e.Values = formulas[2:][:len(e.Values)]
		formulas = formulas[2+len(e.Values):]
	}
	return events
}

// ChangedParameters lists the parameters that the events of a model with so many states set.
func ChangedParameters(events []Event, states int) []int {
	first := states + 1
	var changed []int
	for _, e := range events {
		for _, target := range e.Targets {
			if target >= first && !slices.Contains(changed, target-first) {
				changed = append(changed, target-first)
			}
		}
	}
	return changed
}
