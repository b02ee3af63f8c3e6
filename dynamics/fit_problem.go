package dynamics

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/fit"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
)

// chooseUnknowns fills in free, unknowns and whole.
func (f *fitting) chooseUnknowns() {
	graph := f.definition.Graph
	timers := graph.Phases(f.definition.Rates)
	for _, event := range f.definition.Events {
		timers = append(timers, event.Condition)
	}
	add := func(q odefile.Quantity, variable Variable, value float64, fixed bool) *fit.Unknown {
		if q.Integer && !fixed {
			f.whole = append(f.whole, q.Name)
		}
		f.unknowns = append(f.unknowns, unknownOf(q, variable, value, fixed || q.Integer))
		return &f.unknowns[len(f.unknowns)-1]
	}
	for i, q := range f.file.States {
		fixed := f.options.FixedStart != nil && f.options.FixedStart[i]
		add(q, f.States[i], f.given.Start[i], fixed).Timing = f.States[i].Clock
	}
	for i, q := range f.file.Parameters {
		fixed := f.options.FixedParameters != nil && f.options.FixedParameters[i]
		u := add(q, f.Parameters[i], f.given.Parameters[i], fixed)
		if u.Fixed {
			f.unknowns = f.unknowns[:len(f.unknowns)-1]
			continue
		}
		u.Timing = graph.Uses(timers, f.file.ParameterInput(i))
		f.free = append(f.free, i)
	}
}

func unknownOf(q odefile.Quantity, variable Variable, value float64, fixed bool) fit.Unknown {
	u := fit.Unknown{
		Given: value,
		Usual: q.Value,
		Fixed: fixed,
		Min:   math.Inf(-1),
		Max:   math.Inf(1),
		Low:   variable.Range.Min,
		High:  variable.Range.Max,
	}
	if d := q.Domain; d != nil {
		u.Min, u.Max = d.Min, d.Max
		u.OpenMin, u.OpenMax = d.OpenMin, d.OpenMax
	}
	if q.Population && u.Min < 0 {
		u.Min = 0
		u.OpenMin = false
	}
	return u
}

func (f *fitting) problem() *fit.Problem {
	p := &fit.Problem{
		Definition: f.definition,
		Parameters: f.given.Parameters,
		Free:       f.free,
		Unknowns:   f.unknowns,
		Data:       f.table,
		Parallel:   inParallel,
	}
	for _, state := range f.States {
		p.NonNegative = append(p.NonNegative, state.NonNegative)
	}
	for _, c := range f.file.Conditions {
		p.Conditions = append(p.Conditions, c.Formula)
	}
	if f.whyDifferences() != "" {
		p.Simulate = f.simulate
	}
	if progress := f.options.Progress; progress != nil {
		p.Progress = func(unknowns []float64, rss float64) { progress(f.values(unknowns), rss) }
	}
	return p
}

// whyDifferences names what the variational equations cannot follow, or is empty.
func (f *fitting) whyDifferences() string {
	d := f.definition
	switch {
	case f.Delayed:
		return "the model has delays"
	case len(equations.ChangedParameters(d.Events, len(f.States))) > 0:
		return "an event changes a parameter"
	case !f.Discrete && f.system(f.given, f.free...).Piecewise():
		return "the rates have corners or jumps"
	}
	return ""
}

// simulate is a fit.Simulation.
func (f *fitting) simulate(ctx context.Context, r fit.Request, visit func(k int, row []float64)) (work int) {
	accuracy := Accuracy{RelTol: r.Tolerance, MaxSteps: r.Budget}
	// Values that allow no run visit no time, which is all that the search needs to know.
	last, _ := f.visitTimes(ctx, f.values(r.Values), accuracy, r.Times, visit)
	return last.Work
}

// name is that of an unknown, within a sentence.
func (f *fitting) name(unknown int) string {
	if unknown < len(f.States) {
		return "the start of " + f.States[unknown].Name
	}
	return f.Parameters[f.free[unknown-len(f.States)]].Name
}
