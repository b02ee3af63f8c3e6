package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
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
	signs := d.Graph.Signs(d.openInputs(parameters, slices.Concat(free, d.changedParameters())))
	for i, x := range start {
		if d.Population[i] || x >= 0 {
			kept[i] = true
			signs.Inputs[i] = expr.AtLeast(0)
		}
	}
	for dropped := true; dropped; {
		dropped = false
		d.boundTerms(signs, kept)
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
	if d.Written != nil {
		inputs = append(inputs, slices.Repeat([]expr.Interval{expr.AnyValue()}, len(d.Written.Terms))...)
	}
	return inputs
}

// boundTerms bounds the terms by what is so far known of the states.
func (d *Definition) boundTerms(signs *expr.Signs, kept []bool) {
	w := d.Written
	if w == nil {
		return
	}
	bounds := signs.Inputs[len(signs.Inputs)-len(w.Terms):]
	for k, term := range w.Terms {
		bounds[k] = expr.AnyValue()
		wasNonNegative := term.Kind == equations.Delayed && kept[term.State] && signs.NonNegative(w.Past[term.State])
		if wasNonNegative || term.Kind == equations.Uniform {
			bounds[k] = expr.AtLeast(0)
		}
	}
}

func (d *Definition) staysNonNegative(signs *expr.Signs, state int) bool {
	if d.Population[state] {
		return true
	}
	rates, events := d.Rates, d.Events
	if w := d.Written; w != nil {
		rates, events = w.Rates, w.Events
	}
	for _, e := range events {
		if k := slices.Index(e.Targets, state); k >= 0 && !signs.NonNegative(e.Values[k]) {
			return false
		}
	}
	if d.Discrete {
		return signs.NonNegative(rates[state])
	}
	return signs.NonNegativeAtZero(rates[state], state)
}
