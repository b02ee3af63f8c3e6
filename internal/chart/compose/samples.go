package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

const (
	jumpName   = "jump"
	sampleName = "samples"
)

// isForced reports whether the run has a sample at each period of a forcing.
func (r *Run) isForced() bool { return r.Equilibria.ForcingPeriod > 0 }

// isCobweb reports whether the run has one state and goes by steps: a map's, or the samples of a forced flow.
func (r *Run) isCobweb() bool {
	return r.Scene.Y < 0 && !r.Scene.Model.Delayed && (r.Scene.Model.Discrete || r.isForced())
}

// isLagPlane reports whether the run has one state, which is drawn against its own past.
func (r *Run) isLagPlane() bool { return r.Scene.Y < 0 && r.Scene.Model.Delayed }

// PhaseTitle names the chart that Phase draws.
func (r *Run) PhaseTitle() string {
	if r.isCobweb() && r.isForced() {
		return "Cobweb of samples"
	}
	return PhaseTitle(r.Scene.Model)
}

// steps lists the rows of the trajectory that a cobweb joins, or that are marked as samples.
func (r *Run) steps() []int {
	if r.isForced() {
		return r.Trajectory.Samples
	}
	rows := make([]int, len(r.Trajectory.Times))
	for k := range rows {
		rows[k] = k
	}
	return rows
}

// cobweb extends a curve along the steps of a run between two of its rows.
func cobweb(curve chart.Curve, of *Run, from, to int) chart.Curve {
	steps := slices.DeleteFunc(slices.Clone(of.steps()), func(row int) bool { return row < from || row >= to })
	values := of.Trajectory.Series[0]
	for k := range min(len(steps)-1, cobwebSteps) {
		here, next := values[steps[k]], values[steps[k+1]]
		extend(&curve, here, here)
		extend(&curve, here, next)
		extend(&curve, next, next)
	}
	return curve
}

// addSamples marks where a forced run is at the start of each period. Once they repeat, only the last
// round is marked, so that it can be counted. Otherwise those of its second half outline the attractor.
func (p *phasePlot) addSamples() {
	r := p.run
	rows := r.Trajectory.Samples
	if len(rows) < 2 || r.brokeOff() || r.isLagPlane() {
		return
	}
	period := r.finalPeriod(rows)
	if period > 0 || r.isCobweb() {
		p.markLast(rows, period, sampleName)
		return
	}
	const mostMarked = 200 // more would hide the run
	for _, row := range rows[max(len(rows)/2, len(rows)-mostMarked):] {
		p.addMark(chart.Mark{Name: sampleName, Label: "•", Role: chart.Plain, Symbol: chart.Letter}, r.stateAt(row))
	}
}

func (p *phasePlot) markLast(rows []int, count int, name string) {
	for _, row := range rows[len(rows)-count:] {
		p.addMark(chart.Mark{Name: name, Label: "*", Role: chart.Accent, Symbol: chart.Letter}, p.run.stateAt(row))
	}
}

func jumpCurve(role chart.Role) chart.Curve {
	return chart.Curve{Name: jumpName, Role: role, Stroke: chart.Sparse}
}

func (p *phasePlot) addJump(curve *chart.Curve, from, to []float64) {
	*curve = p.through(*curve, [][]float64{from, to})
	extend(curve, math.NaN(), math.NaN())
}

// addJumps joins the two sides of the run's last few jumps. The run's own curve has a gap at each.
func (p *phasePlot) addJumps() {
	const mostJumps = 24 // more would fill the space between the two sides
	r := p.run
	if !r.Scene.Model.HasEvents || r.isCobweb() || r.isLagPlane() {
		return
	}
	curve := jumpCurve(chart.Plain)
	times := r.Trajectory.Times
	drawn := 0
	for k := len(times) - 1; k > 0 && drawn < mostJumps; k-- {
		if times[k] == times[k-1] {
			p.addJump(&curve, r.stateAt(k-1), r.stateAt(k))
			drawn++
		}
	}
	if drawn > 0 {
		p.Curves = append(p.Curves, curve)
	}
}

// cycleCurves returns a cycle's course with a gap at each jump, and then those jumps.
func (p *phasePlot) cycleCurves(cycle dynamics.Cycle) (course, jumps chart.Curve) {
	course = stabilityCurve(cycle.Stability, " cycle")
	if isLoop(cycle) {
		course = chart.Curve{Name: "loop", Role: chart.Warning}
	}
	jumps = jumpCurve(course.Role)
	jumps.Name = ""
	from := 0
	for _, k := range cycle.Jumps {
		course = p.through(course, cycle.Points[from:k])
		extend(&course, math.NaN(), math.NaN())
		p.addJump(&jumps, cycle.Points[k-1], cycle.Points[k])
		from = k
	}
	return p.through(course, cycle.Points[from:]), jumps
}

// nearestPeriodic returns the index of the periodic solution that the run's last sample is nearest to, or -1.
func (r *Run) nearestPeriodic() int {
	t := r.Trajectory
	last := len(t.Times) - 1
	if len(t.Samples) > 0 {
		last = t.Samples[len(t.Samples)-1]
	} else {
		for last > len(t.Times)/2 && t.Times[last] != t.Times[last-1] {
			last--
		}
		if last <= len(t.Times)/2 {
			return -1 // the events have stopped
		}
	}
	const tiniest = math.SmallestNonzeroFloat64
	const arrived = 0.02 // about a cell of the plane
	best, bestDistance := -1, math.Inf(1)
	for k, e := range r.Equilibria.Points {
		distance := 0.0
		for i, x := range r.stateAt(last) {
			distance += math.Abs(x-e.State[i]) / max(math.Abs(x), math.Abs(e.State[i]), r.courses[i].width, tiniest)
		}
		if distance > arrived && slices.Contains(e.State, 0) {
			distance += float64(len(e.State)) // a run only passes by one on which some are absent
		}
		if e.Period > 0 && distance < bestDistance {
			best, bestDistance = k, distance
		}
	}
	return best
}
