package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

// frame chooses the axes of the phase plane.
func (r *Run) frame(previous *Run) {
	s := r.Scene
	spans := make([]chart.Span, len(r.Trajectory.Series))
	for i, series := range r.Trajectory.Series {
		spans[i].Add(series...)
	}
	r.Central = r.central()
	r.cycles = previous.cycles
	r.includeEquilibria(spans)
	for _, cycle := range r.surrounding(r.cycles) {
		for i := range cycle.Min {
			spans[i].Add(cycle.Min[i], cycle.Max[i])
		}
	}
	addMargins(spans[:len(s.Model.States)])
	r.Plane[0] = spans[s.X].Hold(previous.Plane[0], r.label(s.X))
	if s.Y >= 0 {
		r.Plane[1] = spans[s.Y].Hold(previous.Plane[1], r.label(s.Y))
	}
}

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
			height := r.series[i].Max - min(r.series[i].Min, 0) + math.SmallestNonzeroFloat64
			score += min(1, math.Abs(e.State[i]-(span.Min+span.Max)/2)/height)
		}
		if score < bestScore {
			best, bestScore = k, score
		}
	}
	return best
}

// How far beyond the run an equilibrium may lie and still be framed, in sizes of the run.
// Farther ones would shrink the run to a dot.
const (
	// A phase line is about its equilibria, and little else.
	reachOnLine = 20
	// The run means little without the equilibrium that it goes to.
	reachOfCentral = 10
	// In a plane, equilibria organise the whole picture.
	reachInPlane = 2
)

// includeEquilibria widens the states' spans to the equilibria near the trajectory.
func (r *Run) includeEquilibria(spans []chart.Span) {
	own := slices.Clone(spans)
	for k, e := range r.Equilibria.Points {
		near := true
		for i, x := range e.State {
			reach := r.reach(own[i], i, k == r.Central)
			near = near && x >= own[i].Min-reach && x <= own[i].Max+reach
		}
		for i := 0; near && i < len(e.State); i++ {
			spans[i].Add(e.State[i])
		}
	}
}

func (r *Run) reach(run chart.Span, state int, central bool) float64 {
	states := r.Scene.Model.States
	usual := states[state].Range.Max - states[state].Range.Min
	switch {
	case len(states) == 1:
		return reachOnLine * max(run.Size(), usual)
	case central:
		return max(reachOfCentral*run.Size(), usual/2)
	case len(states) == 2:
		return reachInPlane * run.Size()
	}
	return (run.Max - run.Min) / 2
}

// Margins, as shares of a span, keep marks off the frame. A phase line also needs room for its outer arrows.
const (
	planeMargin = 0.03
	lineMargin  = 0.12
)

func addMargins(spans []chart.Span) {
	share := planeMargin
	if len(spans) == 1 {
		share = lineMargin
	}
	for i := range spans {
		span := &spans[i]
		margin := share * (span.Max - span.Min)
		span.Add(span.Max + margin)
		if span.Min < 0 || span.Min > margin { // a margin must not cross zero
			span.Add(span.Min - margin)
		}
	}
}

// surrounding returns the cycles of a flow that go round the central equilibrium, and are not so
// much larger than the run that they would shrink it to a dot.
func (r *Run) surrounding(cycles []dynamics.Cycle) []dynamics.Cycle {
	if len(cycles) == 0 || r.Scene.Model.Discrete || r.Central < 0 || r.Scene.Y < 0 {
		return nil
	}
	centre := r.Equilibria.Points[r.Central].State
	surrounds := func(c dynamics.Cycle, i int) bool {
		runSize := max(-r.series[i].Min, r.series[i].Max)
		return c.Min[i] <= centre[i] && centre[i] <= c.Max[i] && c.Max[i]-c.Min[i] < reachOfCentral*runSize
	}
	return slices.DeleteFunc(slices.Clone(cycles), func(c dynamics.Cycle) bool {
		return !surrounds(c, r.Scene.X) || !surrounds(c, r.Scene.Y)
	})
}

// invisibleOverhang is the share of an axis by which a cycle may stick out: less than one dot.
const invisibleOverhang = 0.01

// Cuts reports whether the phase plane cuts off a cycle that it would hold if framed Around them.
func (r *Run) Cuts(cycles []dynamics.Cycle) bool {
	if slices.EqualFunc(r.cycles, cycles, func(a, b dynamics.Cycle) bool { return a.Period == b.Period }) {
		return false
	}
	sticksOut := func(c dynamics.Cycle, axis chart.Axis, i int) bool {
		return axis.Share(c.Min[i]) < -invisibleOverhang || axis.Share(c.Max[i]) > 1+invisibleOverhang
	}
	return slices.ContainsFunc(r.surrounding(cycles), func(c dynamics.Cycle) bool {
		return sticksOut(c, r.Plane[0], r.Scene.X) || sticksOut(c, r.Plane[1], r.Scene.Y)
	})
}

// Around returns a copy of the run whose successors' phase planes hold the cycles.
func (r *Run) Around(cycles []dynamics.Cycle) *Run {
	around := *r
	around.cycles = cycles
	return &around
}
