package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

// central returns the index of the equilibrium that the run ends nearest to, or -1.
func (r *Run) central() int {
	late := make([]chart.Span, len(r.Scene.Model.States))
	for i, series := range r.Trajectory.Series[:len(late)] {
		late[i].Add(series[len(series)/2:]...)
		if r.Trajectory.Stop != dynamics.StopFinished {
			late[i].Add(series[0])
		}
	}
	best, bestScore := -1, math.Inf(1)
	for k, e := range r.Equilibria.Points {
		score := 0.0
		for i, span := range late {
			score += min(1, math.Abs(e.State[i]-(span.Min+span.Max)/2)/(r.series[i].Max-min(r.series[i].Min, 0)+1e-300))
		}
		if score < bestScore {
			best, bestScore = k, score
		}
	}
	return best
}

// includeEquilibria widens the states' spans to the equilibria near the trajectory. Far ones would
// shrink it to a dot. In a plane they organise the whole picture, and so may be farther.
func (r *Run) includeEquilibria(spans []chart.Span) {
	own := slices.Clone(spans)
	states := r.Scene.Model.States
	for k, e := range r.Equilibria.Points {
		near := true
		for i, x := range e.State {
			reach := (own[i].Max - own[i].Min) / 2
			if usual := states[i].Range; len(e.State) == 1 {
				reach = 20 * max(own[i].Size(), usual.Max-usual.Min)
			} else if k == r.Central {
				reach = 10 * max(own[i].Size(), (usual.Max-usual.Min)/20)
			} else if len(e.State) == 2 {
				reach = 2 * own[i].Size()
			}
			near = near && x >= own[i].Min-reach && x <= own[i].Max+reach
		}
		for i := 0; near && i < len(e.State); i++ {
			spans[i].Add(e.State[i])
		}
	}
}

func addMargins(spans []chart.Span) {
	for i := range spans {
		margin := 0.03 * (spans[i].Max - spans[i].Min)
		if len(spans) == 1 {
			margin *= 4
		}
		if spans[i].Add(spans[i].Max + margin); spans[i].Min < 0 || spans[i].Min > margin {
			spans[i].Add(spans[i].Min - margin)
		}
	}
}

// surrounding returns the cycles of a flow that go round the central equilibrium, and are not so
// much larger than the run that they would shrink it to a dot.
func (r *Run) surrounding(cycles []dynamics.Cycle) []dynamics.Cycle {
	if len(cycles) == 0 || r.Scene.Model.Discrete || r.Central < 0 {
		return nil
	}
	centre := r.Equilibria.Points[r.Central].State
	return slices.DeleteFunc(slices.Clone(cycles), func(c dynamics.Cycle) bool {
		for _, i := range []int{r.Scene.X, r.Scene.Y} {
			if i < 0 || !(c.Min[i] <= centre[i] && centre[i] <= c.Max[i] && c.Max[i]-c.Min[i] < 10*max(-r.series[i].Min, r.series[i].Max)) {
				return true
			}
		}
		return false
	})
}

// Cuts reports whether the phase plane cuts off a cycle that it should hold.
func (r *Run) Cuts(cycles []dynamics.Cycle) bool {
	return slices.ContainsFunc(r.surrounding(cycles), func(c dynamics.Cycle) bool {
		for k, i := range []int{r.Scene.X, r.Scene.Y} {
			if r.Plane[k].Share(c.Min[i]) < -0.01 || r.Plane[k].Share(c.Max[i]) > 1.01 {
				return true
			}
		}
		return false
	})
}

// Around returns a copy of the run whose successors' phase planes hold the cycles.
func (r *Run) Around(cycles []dynamics.Cycle) *Run {
	around := *r
	around.cycles = cycles
	return &around
}
