package study

import (
	"context"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Misfit compares the scene's run with its observations, of which it must have some.
func (st *Study) Misfit(ctx context.Context, s scene.Scene) (*dynamics.Misfit, error) {
	r := about(s)
	r.data = s.Data.Digest
	r.fitting.OnLogs = s.Fitting.OnLogs
	return st.misfits.ask(ctx, st.turns, r, func(ctx context.Context) (*dynamics.Misfit, error) {
		return s.Model.Misfit(ctx, s.Values, s.Observed(), s.Fitting.OnLogs)
	})
}

// Fit fits the scene's model to its observations. watch is given only the Values and the RSS of the best so far.
func (st *Study) Fit(ctx context.Context, s scene.Scene, watch Watcher[*dynamics.Fit]) (*dynamics.Fit, error) {
	const underWay = 0.5 // a search does not know how much of it is done
	r := seeded(s)
	r.data = s.Data.Digest
	r.fitting = s.Fitting
	return st.fits.askInStages(ctx, st.turns, r, watch, func(t task[*dynamics.Fit]) (*dynamics.Fit, error) {
		t.wait()
		options := s.FitOptions()
		options.Progress = func(v dynamics.Values, rss float64) {
			t.publish(&dynamics.Fit{Values: v, RSS: rss}, underWay)
		}
		return s.Model.Fit(t, s.Values, s.Observed(), options)
	})
}

func misfitSize(m *dynamics.Misfit) int { return pointsSize(m.Fitted) + pointsSize(m.Residuals) }

func fitSize(f *dynamics.Fit) int {
	return flat(f.Values.Parameters) + flat(f.Values.Start) + flat(f.Parameters) + flat(f.Start)
}
