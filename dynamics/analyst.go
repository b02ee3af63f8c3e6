package dynamics

import "context"

// analyst answers the questions whose method depends on the kind of system. Model's exported methods check
// their input, and then ask one. Add a new kind to Model.analyst and to TestKindsConform.
type analyst interface {
	equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error)
	// outcome's trajectory may be nil.
	outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error)
	bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error)
	followBranch(ctx context.Context, v Values, sweep Sweep, from Equilibrium) (*Diagram, error)
	curves(ctx context.Context, v Values, x, y Sweep) (*CurveDiagram, error)
	cycleCurves(ctx context.Context, v Values, x, y Sweep, d *CurveDiagram) (*CurveDiagram, error)
	cycles(ctx context.Context, v Values, progress func(done, total int)) (*Cycles, error)
	// cycleOf is given an OutcomeCycle. Its result is void if ctx is done.
	cycleOf(ctx context.Context, v Values, o Outcome) (Cycle, bool)
	followCycles(ctx context.Context, v Values, d *Diagram, how thoroughness) (*CycleDiagram, error)
	manifolds(ctx context.Context, v Values, saddles []Equilibrium, x, y Slice) ([]Manifold, error)
	// surveyor serves runs that differ from v only in their start and in the free parameters.
	surveyor(v Values, free ...int) surveyor
}

// surveyor judges one run after another, for a diagram of thousands. It belongs to one goroutine.
type surveyor interface {
	outcome(ctx context.Context, here Values, e effort) Outcome
	// points are the values of a state that an orbit diagram shows for the last outcome.
	points(ctx context.Context, o Outcome, state int, e effort) []float64
}

// analyst chooses by what the equations hold at v, whatever the free parameters are. Noise is left out.
func (m *Model) analyst(v Values, free ...int) analyst {
	m = m.withoutNoise()
	switch {
	case len(m.States) > mostAnalysedStates:
		return m.oversized()
	case m.Delayed:
		return m.delayAnalyst(v, free...)
	case m.HasEvents || m.usesTime:
		return m.timedAnalyst(v, free...)
	}
	return ordinary{m}
}

// ordinary is the analyst of flows and maps whose rule depends on the present state alone.
type ordinary struct{ *Model }

// inapplicable is the analyst that searches for nothing, and gives its reason.
// Another may embed it, for the questions that it cannot answer.
type inapplicable struct{ reason string }

func (n inapplicable) equilibria(context.Context, Values, *Trajectory) (*Equilibria, error) {
	return &Equilibria{Unsearched: true, Caveat: n.reason}, nil
}

func (n inapplicable) outcome(context.Context, Values, *Trajectory) (Outcome, error) {
	return undecided(n.reason), nil
}

func (n inapplicable) bifurcations(_ context.Context, _ Values, sweep Sweep) (*Diagram, error) {
	return &Diagram{Sweep: sweep, Caveats: []string{n.reason}, Unsearched: true}, nil
}

func (n inapplicable) followBranch(ctx context.Context, v Values, sweep Sweep, _ Equilibrium) (*Diagram, error) {
	return n.bifurcations(ctx, v, sweep)
}

func (n inapplicable) curves(context.Context, Values, Sweep, Sweep) (*CurveDiagram, error) {
	return &CurveDiagram{Caveats: []string{n.reason}, Unsearched: true}, nil
}

func (n inapplicable) cycleCurves(ctx context.Context, v Values, x, y Sweep, _ *CurveDiagram) (*CurveDiagram, error) {
	return n.curves(ctx, v, x, y)
}

func (n inapplicable) cycles(context.Context, Values, func(done, total int)) (*Cycles, error) {
	return &Cycles{Caveats: []string{n.reason}}, nil
}

func (inapplicable) cycleOf(context.Context, Values, Outcome) (Cycle, bool) { return Cycle{}, false }

func (n inapplicable) followCycles(context.Context, Values, *Diagram, thoroughness) (*CycleDiagram, error) {
	return &CycleDiagram{Caveats: []string{n.reason}}, nil
}

func (inapplicable) manifolds(context.Context, Values, []Equilibrium, Slice, Slice) ([]Manifold, error) {
	return nil, nil
}

func (n inapplicable) surveyor(Values, ...int) surveyor { return noSurveyor(n) }

type noSurveyor struct{ reason string }

func (n noSurveyor) outcome(context.Context, Values, effort) Outcome { return undecided(n.reason) }

func (noSurveyor) points(context.Context, Outcome, int, effort) []float64 { return nil }
