package study

import (
	"cmp"
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Branches follows the equilibria across a parameter's range.
func (st *Study) Branches(ctx context.Context, s scene.Scene, parameter int) (*dynamics.Diagram, error) {
	r := along(s, parameter)
	return st.branches.ask(ctx, st.turns, r, func(ctx context.Context) (*dynamics.Diagram, error) {
		return s.Model.Bifurcations(ctx, s.Values, r.sweeps[0])
	})
}

// CycleBranches follows the cycles across a parameter's range. The points of a map's are among its Branches.
func (st *Study) CycleBranches(ctx context.Context, s scene.Scene, parameter int) (*dynamics.CycleDiagram, error) {
	return st.followCycles(ctx, s, along(s, parameter))
}

// SketchedCycleBranches is CycleBranches on a small budget, for a parameter that nobody has selected.
func (st *Study) SketchedCycleBranches(
	ctx context.Context, s scene.Scene, parameter int,
) (*dynamics.CycleDiagram, error) {
	return st.followCycles(ctx, s, sketchAlong(s, parameter))
}

func (st *Study) followCycles(ctx context.Context, s scene.Scene, r request) (*dynamics.CycleDiagram, error) {
	diagram, err := st.Branches(ctx, s, r.sweeps[0].Parameter)
	if err != nil {
		return nil, err
	}
	return st.cycleBranches.ask(ctx, st.turns, r, func(ctx context.Context) (*dynamics.CycleDiagram, error) {
		if r.sketch {
			return s.Model.SketchCycles(ctx, s.Values, diagram)
		}
		return s.Model.FollowCycles(ctx, s.Values, diagram)
	})
}

// CyclesAt solves for the cycles of the scene's CycleBranches at one value of their parameter.
func (st *Study) CyclesAt(ctx context.Context, s scene.Scene, parameter int, value float64) ([]dynamics.Cycle, error) {
	return st.solveCycles(ctx, s, along(s, parameter), value)
}

// SketchedCyclesAt does the same for its SketchedCycleBranches.
func (st *Study) SketchedCyclesAt(
	ctx context.Context, s scene.Scene, parameter int, value float64,
) ([]dynamics.Cycle, error) {
	return st.solveCycles(ctx, s, sketchAlong(s, parameter), value)
}

func (st *Study) solveCycles(ctx context.Context, s scene.Scene, r request, value float64) ([]dynamics.Cycle, error) {
	diagram, err := st.followCycles(ctx, s, r)
	if err != nil || len(diagram.Branches) == 0 {
		return nil, err
	}
	r.at = value
	return st.cyclesAt.ask(ctx, st.turns, r, func(ctx context.Context) ([]dynamics.Cycle, error) {
		return diagram.AtContext(ctx, value)
	})
}

// CyclesAlong returns the cycles at the scene's values that its run reaches, or that lie on its CycleBranches
// in one parameter. They are in order of period.
func (st *Study) CyclesAlong(ctx context.Context, s scene.Scene, parameter int) (*dynamics.Cycles, error) {
	reached, err := st.ReachedCycle(ctx, s)
	if err != nil {
		return nil, err
	}
	onBranches, err := st.CyclesAt(ctx, s, parameter, s.Values.Parameters[parameter])
	if err != nil {
		return nil, err
	}
	found := &dynamics.Cycles{Cycles: slices.Clone(DistinctCycles(reached, onBranches))}
	slices.SortStableFunc(found.Cycles, func(a, b dynamics.Cycle) int { return cmp.Compare(a.Period, b.Period) })
	if len(found.Cycles) > 0 {
		return found, nil
	}
	followed, err := st.CycleBranches(ctx, s, parameter)
	if err != nil {
		return nil, err
	}
	passesHere := func(b dynamics.CycleBranch) bool {
		value := s.Values.Parameters[parameter]
		return slices.Min(b.Values) < value && value < slices.Max(b.Values)
	}
	if slices.ContainsFunc(followed.Branches, passesHere) {
		found.Caveats = []string{"a branch passes the current value, but its cycle there could not be solved for"}
	}
	return found, nil
}
