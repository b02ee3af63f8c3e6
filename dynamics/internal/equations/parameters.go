package equations

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// WithFormulas returns the events with other formulas, in the order of EventFormulas.
func WithFormulas(events []Event, formulas []expr.Ref) []Event { return withFormulas(events, formulas) }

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
