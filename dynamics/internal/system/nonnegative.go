package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// NonNegative marks the states that cannot become negative from start: the populations, and the largest set
// of others that provably keep each other so. The proof holds for every value of the free parameters.
//
// In a flow, a state's rate must be ≥ 0 where it is zero and the rest of the set are ≥ 0. In a map, its next
// value must be ≥ 0 where the whole set is. States that fail are dropped until none does.
func (d *Definition) NonNegative(start, parameters []float64, free ...int) []bool {
	if d.Map != nil || !slices.Contains(d.Population, false) {
		return slices.Clone(d.Population)
	}
	kept := make([]bool, len(d.Rates))
	signs := d.Graph.Signs(d.openInputs(parameters, free))
	for i, x := range start {
		if d.Population[i] || x >= 0 {
			kept[i] = true
			signs.Inputs[i] = expr.AtLeast(0)
		}
	}
	for dropped := true; dropped; {
		dropped = false
		for i := range kept {
			if kept[i] && !d.staysNonNegative(signs, i) {
				kept[i] = false
				signs.Inputs[i] = expr.AnyValue()
				dropped = true
			}
		}
	}
	return kept
}

// openInputs bounds the graph's inputs by the fixed parameters alone.
func (d *Definition) openInputs(parameters []float64, free []int) []expr.Interval {
	inputs := slices.Repeat([]expr.Interval{expr.AnyValue()}, len(d.Rates)+1)
	for i, value := range parameters {
		if slices.Contains(free, i) {
			inputs = append(inputs, expr.AnyValue())
		} else {
			inputs = append(inputs, expr.Exactly(value))
		}
	}
	return inputs
}

func (d *Definition) staysNonNegative(signs *expr.Signs, state int) bool {
	switch {
	case d.Population[state]:
		return true
	case d.Discrete:
		return signs.NonNegative(d.Rates[state])
	}
	return signs.NonNegativeAtZero(d.Rates[state], state)
}
