package study

import (
	"context"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Ensemble runs a noisy scene as often as it asks, and keeps some evenly spaced times: 0 selects enough to draw.
func (st *Study) Ensemble(
	ctx context.Context, s scene.Scene, samples int, watch Watcher[*dynamics.Ensemble],
) (*dynamics.Ensemble, error) {
	r := seeded(s)
	r.grid = Grid{Columns: samples, Rows: s.Runs}
	return st.ensembles.askInStages(
		ctx,
		st.turns,
		r,
		watch,
		func(t task[*dynamics.Ensemble]) (*dynamics.Ensemble, error) {
			return s.Model.Ensemble(t, s.Values, dynamics.EnsembleOptions{
				Runs:    s.Runs,
				Samples: samples,
				Progress: func(first *dynamics.Ensemble) {
					t.publish(first, float64(first.Runs)/float64(s.Runs))
					t.wait()
				},
			})
		},
	)
}

// seeded is the request for what depends on a scene's noise too.
func seeded(s scene.Scene) request {
	r := about(s)
	if s.Model.Noisy {
		r.seed = s.Values.Seed
	}
	return r
}

func ensembleSize(e *dynamics.Ensemble) int {
	return flat(e.Times) + pointsSize(e.Median) + pointsSize(e.Low) + pointsSize(e.High)
}
