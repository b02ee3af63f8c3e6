package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/timing"
)

const (
	// The run up to where an input has settled is as accurate as a search, and may be as long as a simulation.
	leadInTolerance = 1e-9
	leadInSteps     = simulateSteps
	reasonLeadIn    = "the run takes too many steps to reach the time from which its input is constant"
	lateCaveat      = "this is the model as it becomes, once its input has stopped changing"
)

// lateAnalyst judges a model whose input becomes constant, or periodic, as the model that it becomes.
type lateAnalyst struct {
	// analyst is that of the late model, which answers whatever does not depend on the start.
	analyst
	model, late *Model
	equations   timing.Equations
	// setOnce lists the parameters that only the early events set.
	setOnce []int
}

func (m *Model) lateAnalyst(e timing.Equations, v Values, free []int) analyst {
	probe := m.probe(v, free)
	equations, _, settles := e.Late(e.Dependence(probe.Parameters), probe)
	if !settles {
		return unanalysed{inapplicable{reasonAperiodic}, m}
	}
	late := m.withEquations(equations)
	stillSet := equations.Changed()
	return lateAnalyst{
		analyst:   late.analyst(v, free...),
		model:     m,
		late:      late,
		equations: e,
		setOnce:   slices.DeleteFunc(e.Changed(), func(i int) bool { return slices.Contains(stillSet, i) }),
	}
}

// eventual is the model that m becomes at v: m itself, unless its input settles.
func (m *Model) eventual(v Values) *Model {
	if !m.usesTime {
		return m
	}
	if late, settles := m.analyst(v).(lateAnalyst); settles {
		return late.late
	}
	return m
}

// leadIn is a run up to the time from which the late model holds.
type leadIn struct {
	// Values are those to go on with. The late model counts its time from the start, so it must add elapsed.
	Values
	elapsed float64
	// failure is set if the run does not get so far.
	failure *Outcome
}

func (a lateAnalyst) leadIn(ctx context.Context, v Values) leadIn {
	m := a.model
	probe := m.probe(v, nil)
	_, from, settles := a.equations.Late(a.equations.Dependence(v.Parameters), probe)
	if !settles {
		return leadIn{failure: new(undecided(reasonAperiodic))}
	}
	elapsed := from - m.StartTime()
	if forced := forcedAnalystOf(a.analyst); forced != nil {
		period := forced.period(v.Parameters)
		elapsed = period * math.Ceil(elapsed/period) // so that the season is the same
	} else if m.Discrete {
		elapsed = math.Ceil(elapsed)
	}
	s := m.runningSystem(v)
	stepper, err := m.startRun(s, v, flow.Options{RelTol: leadInTolerance, Span: max(elapsed, v.Time)})
	if err != nil {
		return leadIn{failure: new(undecided(err.Error()))}
	}
	end := m.StartTime() + elapsed
	if !flow.Advance(ctx, stepper, end, leadInSteps, nil) {
		if ending := endingOf(stepper.Progress(), end); ending.Stop != StopBudget {
			return leadIn{failure: new(endedBy(ending.Stop, ending.Time, ending.Culprit))}
		}
		return leadIn{failure: new(undecided(reasonLeadIn))}
	}
	v = v.Clone()
	copy(v.Start, stepper.Now())
	for k, parameter := range a.equations.Changed() {
		v.Parameters[parameter] = s.P[k]
	}
	return leadIn{Values: v, elapsed: elapsed}
}

// judge is the outcome that a function finds for the late model, after the lead-in from v.
func (a lateAnalyst) judge(ctx context.Context, v Values, find func(Values) Outcome) Outcome {
	lead := a.leadIn(ctx, v)
	if lead.failure != nil {
		return *lead.failure
	}
	o := find(lead.Values)
	if o.Later != nil {
		o = *o.Later
	}
	if o.Kind == OutcomeCollapse || o.Kind == OutcomeUnbounded {
		o.Time += lead.elapsed
	}
	return o
}

// settled returns v with the parameters that the early events leave. It is v itself if the run fails.
func (a lateAnalyst) settled(ctx context.Context, v Values) Values {
	if lead := a.leadIn(ctx, v); lead.failure == nil {
		return lead.Values
	}
	return v
}

func (a lateAnalyst) outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	return a.model.outcomeBy(ctx, v, t, func() Outcome {
		return a.judge(ctx, v, func(v Values) Outcome {
			o, err := a.late.analyst(v).outcome(ctx, v, nil)
			if err != nil {
				return undecided(err.Error())
			}
			return o
		})
	})
}

func (a lateAnalyst) equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error) {
	v = a.settled(ctx, v)
	found, err := a.late.analyst(v).equilibria(ctx, v, t)
	if found != nil {
		found.Eventual = true
	}
	return found, err
}

func (a lateAnalyst) cycles(ctx context.Context, v Values, progress func(done, total int)) (*Cycles, error) {
	v = a.settled(ctx, v)
	found, err := a.late.analyst(v).cycles(ctx, v, progress)
	if found != nil {
		found.Caveats = append(found.Caveats, lateCaveat)
	}
	return found, err
}

func (a lateAnalyst) cycleOf(ctx context.Context, v Values, o Outcome) (Cycle, bool) {
	v = a.settled(ctx, v)
	return a.late.analyst(v).cycleOf(ctx, v, o)
}

// forSweeps is the analyst of diagrams, which cannot know what an early event makes of each value.
func (a lateAnalyst) forSweeps() analyst {
	if len(a.setOnce) > 0 {
		name := a.model.Parameters[a.setOnce[0]].Name
		return inapplicable{"an event sets " + name + " on the way, so bifurcations are not searched for"}
	}
	return a.analyst
}

func (a lateAnalyst) bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	d, err := a.forSweeps().bifurcations(ctx, a.settled(ctx, v), sweep)
	if d != nil && !d.Unsearched {
		d.caveat(lateCaveat)
	}
	return d, err
}

func (a lateAnalyst) followBranch(ctx context.Context, v Values, sweep Sweep, from Equilibrium) (*Diagram, error) {
	return a.forSweeps().followBranch(ctx, a.settled(ctx, v), sweep, from)
}

func (a lateAnalyst) followCycles(ctx context.Context, v Values, d *Diagram, how thoroughness) (*CycleDiagram, error) {
	return a.forSweeps().followCycles(ctx, a.settled(ctx, v), d, how)
}

func (a lateAnalyst) curves(ctx context.Context, v Values, x, y Sweep) (*CurveDiagram, error) {
	return a.forSweeps().curves(ctx, a.settled(ctx, v), x, y)
}

func (a lateAnalyst) cycleCurves(ctx context.Context, v Values, x, y Sweep, d *CurveDiagram) (*CurveDiagram, error) {
	return a.forSweeps().cycleCurves(ctx, a.settled(ctx, v), x, y, d)
}

// manifolds has none, since the late model's separatrices do not part the starts.
func (lateAnalyst) manifolds(context.Context, Values, []Equilibrium, Slice, Slice) ([]Manifold, error) {
	return nil, nil
}

func (a lateAnalyst) surveyor(v Values, free ...int) surveyor {
	free = slices.Concat(free, slices.DeleteFunc(slices.Clone(a.setOnce), func(i int) bool {
		return slices.Contains(free, i)
	}))
	return lateSurveyor{surveyor: a.late.analyst(v, free...).surveyor(v, free...), analyst: a}
}

type lateSurveyor struct {
	surveyor
	analyst lateAnalyst
}

func (s lateSurveyor) outcome(ctx context.Context, here Values, e effort) Outcome {
	return s.analyst.judge(ctx, here, func(v Values) Outcome { return s.surveyor.outcome(ctx, v, e) })
}
