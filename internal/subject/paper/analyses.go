package paper

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// analyses keeps the last answers, since the claims about one set of values are printed together.
type analyses struct {
	equilibria    recent[*dynamics.Equilibria]
	outcomes      recent[dynamics.Outcome]
	reached       recent[[]dynamics.Cycle]
	cycles        recent[*dynamics.Cycles]
	diagrams      recent[*dynamics.Diagram]
	cycleDiagrams recent[*dynamics.CycleDiagram]
	curves        recent[*dynamics.CurveDiagram]
}

// mostRecent lets the search of a whole range outlast the closer looks at a few of its points.
const mostRecent = 8

type recent[T any] []answer[T]

type answer[T any] struct {
	scene  scene.Scene
	sweeps []dynamics.Sweep
	value  T
}

// get returns the answer at a scene's values and over the sweeps, and computes it if it is not kept.
func (r *recent[T]) get(s scene.Scene, compute func() (T, error), sweeps ...dynamics.Sweep) (T, error) {
	for _, a := range *r {
		if a.scene.SameBut(s) && slices.Equal(a.sweeps, sweeps) {
			return a.value, nil
		}
	}
	value, err := compute()
	if err == nil {
		*r = append((*r)[max(0, len(*r)-mostRecent+1):], answer[T]{scene: s, sweeps: sweeps, value: value})
	}
	return value, err
}

func (a *analyses) equilibriaAt(ctx context.Context, s scene.Scene) (*dynamics.Equilibria, error) {
	return a.equilibria.get(s, func() (*dynamics.Equilibria, error) { return s.Model.Equilibria(ctx, s.Values, nil) })
}

func (a *analyses) outcomeAt(ctx context.Context, s scene.Scene) (dynamics.Outcome, error) {
	return a.outcomes.get(s, func() (dynamics.Outcome, error) { return s.Model.Outcome(ctx, s.Values, nil) })
}

// reachedAt lists the cycle of the scene's outcome, if it has one.
func (a *analyses) reachedAt(ctx context.Context, s scene.Scene, o dynamics.Outcome) ([]dynamics.Cycle, error) {
	return a.reached.get(s, func() ([]dynamics.Cycle, error) {
		cycle, found, err := s.Model.CycleOfContext(ctx, s.Values, o)
		if !found {
			return nil, err
		}
		return []dynamics.Cycle{cycle}, err
	})
}

func (a *analyses) cyclesAt(ctx context.Context, s scene.Scene) (*dynamics.Cycles, error) {
	return a.cycles.get(s, func() (*dynamics.Cycles, error) { return s.Model.Cycles(ctx, s.Values, nil) })
}

func (a *analyses) diagramAt(ctx context.Context, s scene.Scene) (*dynamics.Diagram, error) {
	sweep := s.Sweep(s.Vary)
	return a.diagrams.get(
		s,
		func() (*dynamics.Diagram, error) { return s.Model.Bifurcations(ctx, s.Values, sweep) },
		sweep,
	)
}

func (a *analyses) cycleDiagramAt(
	ctx context.Context,
	s scene.Scene,
	d *dynamics.Diagram,
) (*dynamics.CycleDiagram, error) {
	follow := func() (*dynamics.CycleDiagram, error) { return s.Model.FollowCycles(ctx, s.Values, d) }
	return a.cycleDiagrams.get(s, follow, d.Sweep)
}

func (a *analyses) curvesAt(ctx context.Context, s scene.Scene) (*dynamics.CurveDiagram, error) {
	x, y := s.Sweep(s.Vary), s.Sweep(s.Versus)
	return a.curves.get(
		s,
		func() (*dynamics.CurveDiagram, error) { return s.Model.FollowCurves(ctx, s.Values, x, y) },
		x,
		y,
	)
}
