// Package equations describes what a model has beyond formulas of its present state: delays, noise and events.
package equations

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// TermKind says where a Term's value comes from.
type TermKind int

// The kinds of term.
const (
	// Delayed is a state's earlier value.
	Delayed TermKind = iota
	// Wiener is white noise, the rate of a Wiener process.
	Wiener
	// Uniform is a draw from [0, 1), and Normal one of mean 0 and variance 1.
	Uniform
	Normal
)

// Term is a quantity in a formula that the present state does not give, and that a stepper must supply.
type Term struct {
	Kind TermKind
	// State is the one that is Delayed, and Lag by how long. Lag uses only terms that come earlier.
	State int
	Lag   expr.Ref
}

// Written is a model's formulas with their terms, which are the graph's inputs after the parameters.
type Written struct {
	Terms      []Term
	Rates, Aux []expr.Ref
	Events     []Event
	// Past gives each state before the run starts, from t, the parameters and, as the states, the start.
	Past []expr.Ref
}

// Has reports whether any term is of one of the kinds. w may be nil.
func (w *Written) Has(kinds ...TermKind) bool {
	return w != nil && slices.ContainsFunc(w.Terms, func(t Term) bool { return slices.Contains(kinds, t.Kind) })
}

// Noisy reports whether any term is random. w may be nil.
func (w *Written) Noisy() bool { return w.Has(Wiener, Uniform, Normal) }

// Keeping returns w with only those terms of the given kinds that a formula uses. Any other delay is taken
// to be zero, and any other noise to be its mean. It adds to g, in which first is the input of the first term.
func (w *Written) Keeping(g *expr.Graph, first int, kinds ...TermKind) *Written {
	const uniformMean = 0.5
	inputs := make([]expr.Ref, first+len(w.Terms))
	for i := range first {
		inputs[i] = g.Input(i)
	}
	kept := &Written{Past: w.Past}
	used := w.usedTerms(g, first)
	var lags []expr.Ref
	for k, term := range w.Terms {
		switch {
		case used[k] && slices.Contains(kinds, term.Kind):
			inputs[first+k] = g.Input(first + len(kept.Terms))
			kept.Terms = append(kept.Terms, term)
			lags = append(lags, term.Lag)
		case term.Kind == Delayed:
			inputs[first+k] = g.Input(term.State)
		case term.Kind == Uniform:
			inputs[first+k] = g.Const(uniformMean)
		}
	}
	for k, lag := range g.Substitute(g, lags, inputs) {
		kept.Terms[k].Lag = lag
	}
	kept.Rates = g.Substitute(g, w.Rates, inputs)
	kept.Aux = g.Substitute(g, w.Aux, inputs)
	kept.Events = WithFormulas(w.Events, g.Substitute(g, EventFormulas(w.Events), inputs))
	return kept
}

// usedTerms marks the terms that a rate, an auxiliary or an event needs, directly or through a lag.
func (w *Written) usedTerms(g *expr.Graph, first int) []bool {
	used := make([]bool, len(w.Terms))
	formulas := slices.Concat(w.Rates, w.Aux, EventFormulas(w.Events))
	for len(formulas) > 0 {
		var lags []expr.Ref
		for _, r := range g.Needed(formulas) {
			if i, isInput := g.InputIndex(r); isInput && i >= first && !used[i-first] {
				used[i-first] = true
				lags = append(lags, w.Terms[i-first].Lag)
			}
		}
		formulas = lags
	}
	return used
}
