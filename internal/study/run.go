package study

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// drawingTolerance is ample for a picture. Times and periods come from the outcome, which is tighter.
const drawingTolerance = 1e-7

// Run is what every keypress needs: the trajectory and the equilibria at the scene's values.
type Run struct {
	Trajectory *dynamics.Trajectory
	Equilibria *dynamics.Equilibria
}

func (st *Study) trajectory(ctx context.Context, s scene.Scene) (*dynamics.Trajectory, error) {
	return st.trajectories.ask(ctx, st.turns, seeded(s), func(ctx context.Context) (*dynamics.Trajectory, error) {
		return s.Model.Simulate(ctx, s.Values, dynamics.Accuracy{RelTol: drawingTolerance})
	})
}

// Run simulates the scene and finds its equilibria.
func (st *Study) Run(ctx context.Context, s scene.Scene) (Run, error) {
	trajectory, err := st.trajectory(ctx, s)
	if err != nil {
		return Run{}, err
	}
	search := func(ctx context.Context) (*dynamics.Equilibria, error) {
		found, err := s.Model.Equilibria(ctx, s.Values, trajectory)
		return withPeriodic(found), err
	}
	equilibria, err := st.equilibria.ask(ctx, st.turns, seeded(s), search)
	return Run{trajectory, equilibria}, err
}

// Sample streams the scene's run, as dynamics.Model.Sample does. It may be of any length, so it is never kept.
func Sample(
	ctx context.Context, s scene.Scene, a dynamics.Accuracy, count int, emit func(t float64, row []float64) error,
) (dynamics.Ending, error) {
	return s.Model.Sample(ctx, s.Values, a, count, emit)
}

// Outcome says where the scene's run leads.
func (st *Study) Outcome(ctx context.Context, s scene.Scene) (dynamics.Outcome, error) {
	trajectory, err := st.trajectory(ctx, s)
	if err != nil {
		return dynamics.Outcome{}, err
	}
	return st.outcomes.ask(ctx, st.turns, about(s), func(ctx context.Context) (dynamics.Outcome, error) {
		return s.Model.Outcome(ctx, s.Values, trajectory)
	})
}

// ReachedCycle returns the cycle that the scene's run ends on, or an empty list.
func (st *Study) ReachedCycle(ctx context.Context, s scene.Scene) ([]dynamics.Cycle, error) {
	outcome, err := st.Outcome(ctx, s)
	if err != nil || outcome.Kind != dynamics.OutcomeCycle {
		return nil, err
	}
	return st.reached.ask(ctx, st.turns, about(s), func(ctx context.Context) ([]dynamics.Cycle, error) {
		cycle, found, err := s.Model.CycleOfContext(ctx, s.Values, outcome)
		if !found {
			return nil, err
		}
		return []dynamics.Cycle{cycle}, err
	})
}

// Cycles searches along every parameter for the cycles at the scene's values.
// watch is told only the share that is done.
func (st *Study) Cycles(ctx context.Context, s scene.Scene, watch Watcher[*dynamics.Cycles]) (*dynamics.Cycles, error) {
	search := func(t task[*dynamics.Cycles]) (*dynamics.Cycles, error) {
		t.wait()
		return s.Model.Cycles(t, s.Values, func(done, total int) { t.publish(nil, float64(done)/float64(total)) })
	}
	return st.cycles.askInStages(ctx, st.turns, about(s), watch, search)
}

// DistinctCycles returns known with those of more that it lacks. It changes neither.
func DistinctCycles(known, more []dynamics.Cycle) []dynamics.Cycle {
	for _, cycle := range more {
		if !slices.ContainsFunc(known, cycle.Same) {
			known = append(slices.Clip(known), cycle)
		}
	}
	return known
}
