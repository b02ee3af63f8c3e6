package compose

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// frame chooses the axes of the phase plane, or of the space.
func (r *Run) frame(previous *Run) {
	s := r.Scene
	r.follow()
	for _, pin := range r.Pins {
		pin.follow()
	}
	r.Central = r.central()
	r.cycles = previous.cycles
	if !sameView(s, previous.Scene) {
		previous = &Run{closeUp: true}
	}
	r.closeUp = previous.closeUp
	r.measure()
	if r.closeUp && r.leaves(previous) {
		r.closeUp = false
		r.measure()
	}
	spans := slices.Clone(r.extent)
	for _, i := range r.shownStates() {
		spans[i].Add(r.allObserved(i)...)
	}
	for k, e := range r.Equilibria.Points {
		if !e.Negative && r.frames(e, k == r.Central) {
			for i, x := range e.State {
				spans[i].Add(x)
			}
		}
	}
	for _, cycle := range r.surrounding(r.cycles) {
		for i := range cycle.Min {
			spans[i].Add(cycle.Min[i], cycle.Max[i])
		}
	}
	sliding := previous.Scene.Model != nil && !s.SameBut(previous.Scene)
	r.Plane[0] = framed(r.axis(s.X, spans[s.X], previous.Plane[0], sliding), s.Frame[0])
	if s.Y >= 0 {
		r.Plane[1] = framed(r.axis(s.Y, spans[s.Y], previous.Plane[1], sliding), s.Frame[1])
	}
	if InSpace(s) {
		r.height = r.axis(s.Z, spans[s.Z], previous.height, sliding)
	}
}

// sameView reports whether the axes of one scene are worth keeping for another.
func sameView(a, b scene.Scene) bool {
	sameStates := a.Model == b.Model && a.X == b.X && a.Y == b.Y && a.Z == b.Z
	return sameStates && a.Frame == b.Frame && a.Basins == b.Basins
}

// leaves reports whether what is worth framing has moved out of the plane of the run before.
func (r *Run) leaves(previous *Run) bool {
	if previous.Scene.Model == nil || r.Scene.Y < 0 {
		return false
	}
	outside := func(s chart.Span, a chart.Axis) bool { return s.Min < a.Min || s.Max > a.Max }
	return outside(r.extent[r.Scene.X], previous.Plane[0]) || outside(r.extent[r.Scene.Y], previous.Plane[1])
}

// measure finds the extent of the run and its pins.
func (r *Run) measure() {
	r.extent = r.tellingSpans(r.closeUp)
	for _, pin := range r.Pins {
		for i, span := range pin.tellingSpans(r.closeUp) {
			r.extent[i].Add(span.Min, span.Max)
			if pin.Scene.Log && span.Min <= 0 {
				r.extent[i].Add(pin.courses[i].values...)
			}
		}
	}
}

// follow finds the course of each state.
func (r *Run) follow() {
	for _, series := range r.Trajectory.Series[:len(r.Scene.Model.States)] {
		r.courses = append(r.courses, newCourse(series))
	}
}

// tellingSpans returns the range of each state that the picture needs.
func (r *Run) tellingSpans(closeUp bool) []chart.Span {
	from := len(r.Trajectory.Times) - 1
	for _, c := range r.courses {
		if c.oscillates() {
			from = min(from, c.regularFrom(closeUp))
		}
	}
	spans := make([]chart.Span, len(r.courses))
	for i, c := range r.courses {
		spans[i] = spanOf(c.values...)
		if len(spans) == 1 || r.Scene.Basins {
			continue
		}
		telling := c.telling(from)
		if r.Scene.Log && telling.Min <= 0 {
			telling.Add(slices.DeleteFunc(slices.Clone(c.values), func(v float64) bool { return v > telling.Max })...)
		}
		spans[i] = telling
	}
	return spans
}

// Margins, as shares of a span, keep marks off the frame. A phase line also needs room for its outer arrows.
const (
	planeMargin = 0.03
	lineMargin  = 0.12
)

// headroom is the share of its width that a span gains on the side where a slider has pushed it off
// its axis, so that the next few steps fit too.
const headroom = 0.3

// axis holds a state's span, with a margin. sliding says that previous is of a run at other values.
func (r *Run) axis(state int, span chart.Span, previous chart.Axis, sliding bool) chart.Axis {
	held := hold(r.Scene, span, previous, r.label(state))
	if held == previous {
		return held
	}
	margin := planeMargin
	if r.Scene.Y < 0 {
		margin = lineMargin
	}
	below, above := margin*width(span), margin*width(span)
	if sliding && span.Min < previous.Min {
		below = headroom * width(span)
	}
	if sliding && span.Max > previous.Max {
		above = headroom * width(span)
	}
	span.Add(span.Max + above)
	switch {
	case held.Log: // its round limits leave room enough
	case span.Min >= 0:
		span.Add(max(span.Min-below, 0))
	default:
		span.Add(span.Min - below)
	}
	return hold(r.Scene, span, chart.Axis{}, r.label(state))
}

// framed gives an axis the range that the person chose, if any.
func framed(a chart.Axis, chosen dynamics.Range) chart.Axis {
	if chosen.Max <= chosen.Min {
		return a
	}
	return chart.Axis{Label: a.Label, Min: chosen.Min, Max: chosen.Max, Log: a.Log && chosen.Min > 0}
}

// How far beyond the run a thing may lie and still be framed. Farther ones would shrink the run to a dot.
const (
	// A phase line is about its equilibria, and basins about their saddles. In sizes of the run.
	reachOfLandmark = 20
	// A run means little without the attractor that it is bound for, or a cycle round it.
	// In sizes of the run.
	reachOfGoal = 10
	// A run that stays put shows nothing, so its neighbours make the picture. In sizes of the run.
	reachAtRest = 2
	// The equilibrium that a run leaves may halve the run's share of an axis. In widths of the run.
	reachOfCentral = 1
	// Anything else is framed only if that costs little. In widths of the run.
	reachOfBystander = 0.25
	// restingWidth is the share of its size within which a run stays put, to the eye.
	restingWidth = 1e-3
)

// frames reports whether an equilibrium is near enough to the run to be framed with it.
func (r *Run) frames(e dynamics.Equilibrium, central bool) bool {
	for _, i := range r.shownStates() {
		if beyond(r.extent[i], e.State[i]) > r.reach(e, i, central) {
			return false
		}
	}
	return true
}

func (r *Run) shownStates() []int {
	s := r.Scene
	return slices.DeleteFunc([]int{s.X, s.Y, s.Z}, func(i int) bool { return i < 0 })
}

func (r *Run) reach(e dynamics.Equilibrium, state int, central bool) float64 {
	run := r.extent[state]
	usual := r.Scene.Model.States[state].Range
	size := max(run.Size(), usual.Max-usual.Min)
	shapesBasins := r.Scene.Basins && (isSaddle(e) || e.Stability == dynamics.Stable)
	moves := func(s chart.Span) bool { return width(s) > restingWidth*s.Size() }
	switch {
	case r.Scene.Y < 0, shapesBasins:
		return reachOfLandmark * size
	case central && e.Stability == dynamics.Stable:
		return max(reachOfGoal*run.Size(), size/2)
	case !slices.ContainsFunc(r.extent, moves):
		return reachAtRest * run.Size()
	case central:
		return reachOfCentral * width(run)
	}
	return reachOfBystander * width(run)
}

func isSaddle(e dynamics.Equilibrium) bool {
	return e.Kind == dynamics.Saddle || e.Kind == dynamics.SaddleFocus
}

// surrounding returns the cycles of a flow that go round the central equilibrium. The run is
// bound for them, or they bound its basin, so they are framed even where that makes it small. So is any loop.
func (r *Run) surrounding(cycles []dynamics.Cycle) []dynamics.Cycle {
	if len(cycles) == 0 || r.Scene.Model.Discrete || r.Scene.Y < 0 {
		return nil
	}
	surrounds := func(c dynamics.Cycle, i int) bool {
		if isLoop(c) || r.Central < 0 {
			return isLoop(c)
		}
		centre := r.Equilibria.Points[r.Central]
		reach := reachOfGoal * r.extent[i].Size()
		overhang := max(beyond(r.extent[i], c.Min[i]), beyond(r.extent[i], c.Max[i]))
		return c.Min[i] <= centre.State[i] && centre.State[i] <= c.Max[i] && overhang <= reach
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
		if InSpace(r.Scene) && sticksOut(c, r.height, r.Scene.Z) {
			return true
		}
		return sticksOut(c, r.Plane[0], r.Scene.X) || sticksOut(c, r.Plane[1], r.Scene.Y)
	})
}

// Around returns a copy of the run whose successors' phase planes hold the cycles.
func (r *Run) Around(cycles []dynamics.Cycle) *Run {
	around := *r
	around.cycles = cycles
	return &around
}
