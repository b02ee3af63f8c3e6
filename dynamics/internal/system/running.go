package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// NewRunning is the system that a simulation steps. Unlike New's, its formulas hold the terms, whose values
// are those in Terms, and its events may change parameters. P holds those parameters, and then Terms.
func NewRunning(d *Definition, parameters []float64) *System {
	free := equations.ChangedParameters(d.Events, len(d.Rates))
	w := d.Written
	if w == nil {
		return New(d, parameters, free...)
	}
	changed := len(free)
	for k := range w.Terms {
		free = append(free, len(parameters)+k)
	}
	parameters = slices.Concat(parameters, make([]float64, len(w.Terms)))
	written := *d
	written.Rates = w.Rates
	written.Aux = w.Aux
	written.Events = w.Events
	written.Kernels = nil // a compiled step would hold the terms still
	s := New(&written, parameters, free...)
	s.Terms = s.P[changed:]
	lags := make([]expr.Ref, len(w.Terms))
	for k, term := range w.Terms {
		lags[k] = term.Lag
	}
	s.Lags = s.Form(lags)
	s.Past = s.Form(w.Past)
	return s
}

// RuleWithout is the Rule with the listed terms zero. What they multiply is then not evaluated.
func (s *System) RuleWithout(terms []int) *Form {
	inputs := make([]expr.Ref, s.inputCount())
	for i := range inputs {
		inputs[i] = s.graph.Input(i)
	}
	for _, k := range terms {
		inputs[len(inputs)-len(s.Terms)+k] = expr.Zero
	}
	return s.form(s.graph.Substitute(s.graph, s.rates, inputs))
}
