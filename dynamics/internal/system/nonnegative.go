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
	p := d.newProof(d.openInputs(parameters, slices.Concat(free, equations.ChangedParameters(d.Events, len(d.Rates)))))
	signs := p.signs
	order := make([]int, len(kept))
	for i, x := range start {
		order[i] = i
		if d.Population[i] || x >= 0 {
			kept[i] = true
			signs.Inputs[i] = expr.AtLeast(0)
		}
	}
	for dropped := true; dropped; {
		dropped = false
		d.boundTerms(signs, kept)
		p.boundParts()
		for _, i := range order {
			if kept[i] && !d.Population[i] && !p.staysNonNegative(i) {
				kept[i] = false
				signs.Inputs[i] = expr.AnyValue()
				dropped = true
			}
		}
		slices.Reverse(order) // a failure then runs along a chain in one round, whichever way it goes
	}
	return kept
}

// proof holds the formulas that NonNegative reads.
type proof struct {
	discrete bool
	// signs serves the definition's graph, and rateSigns that of rates. They share their inputs.
	signs, rateSigns *expr.Signs
	rates            []expr.Ref
	// parts are the formulas of the last inputs of rateSigns.
	parts []expr.Ref
	// jumps lists what events set each input to.
	jumps map[int][]expr.Ref
}

func (d *Definition) newProof(inputs []expr.Interval) *proof {
	p := &proof{discrete: d.Discrete, rates: d.Rates, jumps: map[int][]expr.Ref{}}
	events := d.Events
	if w := d.Written; w != nil {
		p.rates = w.Rates
		events = w.Events
	}
	for _, e := range events {
		for k, target := range e.Targets {
			p.jumps[target] = append(p.jumps[target], e.Values[k])
		}
	}
	if len(p.rates) <= mostUncut {
		p.signs = d.Graph.Signs(inputs)
		p.rateSigns = p.signs
		return p
	}
	var cut *expr.Graph
	cut, p.rates, p.parts = cutShared(d.Graph, p.rates, len(inputs))
	p.rateSigns = cut.Signs(slices.Concat(inputs, make([]expr.Interval, len(p.parts))))
	p.signs = d.Graph.Signs(p.rateSigns.Inputs[:len(inputs)])
	return p
}

// boundParts bounds the shared parts by what is so far known of the states.
func (p *proof) boundParts() {
	bounds := p.rateSigns.Inputs[len(p.signs.Inputs):]
	for k, part := range p.parts {
		bounds[k] = expr.AnyValue()
		if p.rateSigns.NonNegative(part) {
			bounds[k] = expr.AtLeast(0)
		}
	}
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

func (p *proof) staysNonNegative(state int) bool {
	for _, value := range p.jumps[state] {
		if !p.signs.NonNegative(value) {
			return false
		}
	}
	if p.discrete {
		return p.rateSigns.NonNegative(p.rates[state])
	}
	return p.rateSigns.NonNegativeAtZero(p.rates[state], state)
}
