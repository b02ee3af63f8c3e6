package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/timing"
)

// Why equations in t are not analysed.
const (
	reasonAperiodic      = "the equations depend on t, and neither repeat nor become constant"
	reasonIncommensurate = "the equations depend on t, with periods that have no short common multiple"
	reasonWrongPeriod    = "the equations depend on t, and do not repeat with the marked period"
)

// markedPeriodSlack lets a marked period pass whose formulas have 6.283 for 2π.
const markedPeriodSlack = 1e-3

// timedAnalyst is that of a model whose rates hold t, or that has events.
func (m *Model) timedAnalyst(v Values, free ...int) analyst {
	e := m.equations().WithoutIdleTerms(v.Parameters, free)
	probe := m.probe(v, free)
	if !e.UsesTime() {
		return m.autonomousAnalyst(e)
	}
	isMarked := m.file.Period != expr.Zero
	if isMarked && e.Repeats(probe, m.markedPeriod(probe.Parameters), markedPeriodSlack) {
		return m.forced(e, m.markedPeriod)
	}
	d := e.Dependence(probe.Parameters)
	switch {
	case d.Drifts:
		return m.alarmAnalyst(e, v, probe)
	case d.Transient():
		return m.lateAnalyst(e, v, free)
	case len(d.Periods) == 0: // t is switched off in some other way
		return m.autonomousAnalyst(e)
	case isMarked:
		return unanalysed{inapplicable{reasonWrongPeriod}, m}
	}
	period := m.leastPeriod(e, probe)
	if period(probe.Parameters) == 0 {
		return unanalysed{inapplicable{reasonIncommensurate}, m}
	}
	return m.forced(e, period)
}

func (m *Model) equations() timing.Equations {
	d := m.definition
	return timing.Equations{Graph: d.Graph, Rates: d.Rates, Events: d.Events, Parameters: len(m.Parameters)}
}

// withEquations is the model with other formulas for the same states.
func (m *Model) withEquations(e timing.Equations) *Model {
	definition := *m.definition
	definition.Graph = e.Graph
	definition.Rates = e.Rates
	definition.Events = e.Events
	definition.Aux = nil
	changed := *m
	changed.definition = &definition
	changed.Auxiliaries = nil
	changed.HasEvents = len(e.Events) > 0
	changed.usesTime = e.UsesTime()
	return &changed
}

// probe is where to compare formulas. A free parameter that is zero gets a value at which its terms show.
func (m *Model) probe(v Values, free []int) timing.Probe {
	p := timing.Probe{Parameters: slices.Clone(v.Parameters), Sizes: m.sizes(v), From: m.StartTime(), Span: v.Time}
	for _, i := range free {
		if p.Parameters[i] == 0 {
			p.Parameters[i] = Sweep{Range: m.Parameters[i].Range}.atShare(genericShare)
		}
	}
	return p
}

func (m *Model) autonomousAnalyst(e timing.Equations) analyst {
	if len(e.Events) == 0 {
		return ordinary{m}
	}
	return newSampledAnalyst(m, e.Promoted(), e.Changed(), nil)
}

func (m *Model) forced(e timing.Equations, period func(parameters []float64) float64) analyst {
	a := newSampledAnalyst(m, e.Promoted(), e.Changed(), nil)
	a.period = period
	return a
}

// alarmAnalyst is for events that keep the time of their next firing, in a state or a parameter.
func (m *Model) alarmAnalyst(e timing.Equations, v Values, probe timing.Probe) analyst {
	for _, parameter := range e.Changed() {
		probe.Sizes = append(probe.Sizes, max(math.Abs(v.Parameters[parameter]), 1))
	}
	relative, alarms := e.Promoted().Relative(probe)
	if alarms == nil {
		return unanalysed{inapplicable{reasonAperiodic}, m}
	}
	return newSampledAnalyst(m, relative, e.Changed(), alarms)
}

func (m *Model) markedPeriod(parameters []float64) float64 {
	f := m.file
	g := expr.NewGraph()
	inputs := make([]expr.Ref, f.ParameterInput(0), f.Inputs())
	for _, value := range parameters {
		inputs = append(inputs, g.Const(value))
	}
	period, _ := g.Value(f.Graph.Substitute(g, []expr.Ref{f.Period}, inputs)[0])
	return period
}

// leastPeriod returns the period of the forcing as a function of the parameters, which gives 0 where it has none.
// That may be a part of the period of its sines: sin² repeats twice as often.
func (m *Model) leastPeriod(e timing.Equations, probe timing.Probe) func(parameters []float64) float64 {
	const mostParts = 4 // as in sin²·cos²
	common := func(parameters []float64) float64 {
		periods := e.Dependence(parameters).Periods
		if m.Discrete {
			periods = append(periods, 1)
		}
		return timing.CommonPeriod(periods)
	}
	if m.Discrete {
		return func(parameters []float64) float64 { return math.Round(common(parameters)) }
	}
	probe.Span = common(probe.Parameters)
	parts := float64(mostParts)
	for parts > 1 && !e.Repeats(probe, probe.Span/parts, timing.Rounding) {
		parts--
	}
	return func(parameters []float64) float64 { return common(parameters) / parts }
}

// unanalysed is the analyst of equations in t that no method suits. It still reports a run that breaks off.
type unanalysed struct {
	inapplicable
	model *Model
}

func (u unanalysed) equilibria(context.Context, Values, *Trajectory) (*Equilibria, error) {
	return &Equilibria{TimeDependent: true, Unsearched: true}, nil
}

func (u unanalysed) outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	return u.model.outcomeBy(ctx, v, t, func() Outcome { return undecided(u.reason) })
}
