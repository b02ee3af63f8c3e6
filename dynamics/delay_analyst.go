package dynamics

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// The reasons that an analysis does not apply to a model with delays.
const (
	delayAndTime   = "the equations have both delays and t, so equilibria and bifurcations are not searched for"
	delayAndEvents = "the equations have both delays and events, so equilibria and bifurcations are not searched for"
	delayAndTotals = "with these delays the conserved totals depend on the history, " +
		"so equilibria and bifurcations are not searched for"
	delayedCycleBranches = "branches of cycles are not followed in a model with delays; " +
		"an orbit diagram shows the stable ones"
	delayedCycleSearch = "with delays, only the cycle that the run reaches is listed"
	delayedMapOrbits   = "the periodic orbits of a map with delays are not followed"
)

// delayed is the analyst of models with delays. Their equilibria are those of the skeleton, in which every lag
// is zero, so the ordinary searches serve, with the characteristic roots in place of the eigenvalues.
type delayed struct {
	*Model
	// whyNot is the reason that equilibria mean nothing here, if there is one.
	whyNot string
}

func (m *Model) delayAnalyst(v Values, free ...int) analyst {
	d := delayed{Model: m}
	switch {
	case m.HasEvents:
		d.whyNot = delayAndEvents
	case m.delaysUseTime(v, free):
		d.whyNot = delayAndTime
	case !m.delaysKeepTotals(v, free):
		d.whyNot = delayAndTotals
	}
	return d
}

func (m *Model) lags() []expr.Ref { return delay.Lags(m.definition.Written.Terms) }

// delaysUseTime reports whether a rate or a lag holds t at v, whatever the free parameters are.
func (m *Model) delaysUseTime(v Values, free []int) bool {
	if !m.file.Graph.Uses(slices.Concat(m.definition.Written.Rates, m.lags()), m.file.TimeInput()) {
		return false
	}
	wide := delay.NewEquations(m.definition, v.Parameters, free...).Wide
	return !wide.Autonomous || wide.Aux.UsesTime()
}

// lagsUseState reports whether a lag depends on a present or a delayed state.
func (m *Model) lagsUseState() bool {
	g := m.file.Graph
	return slices.ContainsFunc(g.Needed(m.lags()), func(r expr.Ref) bool {
		i, isInput := g.InputIndex(r)
		return isInput && (i < m.file.TimeInput() || i >= m.file.Inputs())
	})
}

func (m *Model) delaysKeepTotals(v Values, free []int) bool {
	sizes := m.sizes(v)
	laws := lawsOf(m.system(v, free...), sizes)
	return len(laws) == 0 || delay.NewEquations(m.definition, v.Parameters, free...).Keeps(laws, sizes)
}

func (d delayed) equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error) {
	if d.whyNot != "" {
		return inapplicable{d.whyNot}.equilibria(ctx, v, t)
	}
	if err := d.checkLags(d.runningSystem(v)); err != nil {
		return nil, err
	}
	found, err := ordinary{d.Model}.equilibria(ctx, v, t)
	if err != nil {
		return found, err
	}
	d.classifyByRoots(ctx, v, found)
	return found, ctx.Err()
}

func (d delayed) bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	if d.whyNot != "" {
		return inapplicable{d.whyNot}.bifurcations(ctx, v, sweep)
	}
	return d.followEquilibria(ctx, v, sweep).nameCodimensionTwo(ctx).finish(), ctx.Err()
}

func (d delayed) followBranch(ctx context.Context, v Values, sweep Sweep, from Equilibrium) (*Diagram, error) {
	return d.ofEquilibria().followBranch(ctx, v, sweep, from)
}

func (d delayed) curves(ctx context.Context, v Values, x, y Sweep) (*CurveDiagram, error) {
	return d.ofEquilibria().curves(ctx, v, x, y)
}

func (delayed) cycleCurves(ctx context.Context, v Values, x, y Sweep, d *CurveDiagram) (*CurveDiagram, error) {
	return inapplicable{delayedCycleCurves}.cycleCurves(ctx, v, x, y, d)
}

// ofEquilibria is the analyst that follows the equilibria, or says why not.
func (d delayed) ofEquilibria() analyst {
	if d.whyNot != "" {
		return inapplicable{d.whyNot}
	}
	return ordinary{d.Model}
}

func (d delayed) cycles(ctx context.Context, v Values, _ func(done, total int)) (*Cycles, error) {
	if err := d.checkLags(d.runningSystem(v)); err != nil {
		return nil, err
	}
	result := &Cycles{Caveats: []string{delayedCycleSearch}}
	if cycle, found := d.cycleOf(ctx, v, Outcome{}); found {
		result.Cycles = []Cycle{cycle}
	}
	return result, ctx.Err()
}

func (delayed) followCycles(ctx context.Context, v Values, d *Diagram, how thoroughness) (*CycleDiagram, error) {
	return inapplicable{delayedCycleBranches}.followCycles(ctx, v, d, how)
}

// manifolds finds none: a saddle's stable manifold is a set of histories, and no curve in the plane.
func (delayed) manifolds(context.Context, Values, []Equilibrium, Slice, Slice) ([]Manifold, error) {
	return nil, nil
}
