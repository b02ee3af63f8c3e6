package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// longestStep after the cycle p shortens as it shrinks or its two laps merge. Where it is lost, there is an end.
func (w *cycleWalk) longestStep(p colloc.Point) (float64, End) {
	amplitude, shrinkage := w.amplitude(p)
	if shrinkage > 0 && amplitude < vanishingAmplitude && len(w.steps) > 0 {
		return 0, EndHopf
	}
	merger := w.distanceToMerger()
	if w.hasMerged(merger) {
		w.merge(merger)
		return 0, EndFlip
	}
	return min(amplitude*growthShare, amplitude*approachShare/max(0, shrinkage), approachShare*merger), ""
}

// endAt returns the end that the branch has at its latest cycle, if any.
func (w *cycleWalk) endAt(visit *cycleVisit, atBound bool, home *cycleAtValue) End {
	orbit := w.pointOf(visit.z).Orbit
	step, _, _ := w.lastStep()
	standsStill := math.Abs(visit.move()) < stillShare*step.Length*w.sweep.weight(cycleParameter(visit.z))
	switch {
	case w.problem.FeelsFloor(orbit):
		return EndPrecision
	case w.closes(home):
		return EndClosed
	case atBound:
		return EndRange
	case w.periodHasDiverged(visit, func() []complex128 { return w.problem.Floquet(orbit).Values() }):
		return EndPeriod
	case standsStill && (w.problem.Fades(orbit) || w.problem.TouchesZero(orbit)):
		return EndBoundary
	case standsStill && w.growsWithoutBound(step, orbit):
		return EndUnbounded
	case w.problem.Overflows(orbit):
		return EndPrecision
	}
	return ""
}

// growsWithoutBound reports whether a step led to a huge orbit, and much of it went into making that larger.
func (w *cycleWalk) growsWithoutBound(step colloc.Step, orbit *colloc.Orbit) bool {
	const leastShare = 0.1 // a state that merely is large changes far less while the period grows
	growth := w.problem.Growth(orbit)
	return growth > unboundedGrowth && growth-w.problem.Growth(step.From) > leastShare*step.Length
}

// giveUp returns the end of a walk that can go no further, which is ours unless the last cycle shows a cause.
func (w *cycleWalk) giveUp(ours End) End {
	last := w.visits[len(w.visits)-1]
	value := cycleParameter(last.z)
	merger := w.distanceToMerger()
	switch {
	case merger < closeLaps && w.gaps[len(w.steps)] < closeLaps:
		w.merge(merger)
		return EndFlip
	case w.nearsInfinitePeriod(last):
		return EndPeriod
	case ours == EndStalled && w.sweep.atEdge(value):
		return EndRange
	case ours == EndStalled && w.problem.Grazes(w.pointOf(last.z).Orbit):
		return EndBorder
	}
	return ours
}

// amplitude returns that of a cycle, and the rate at which it shrinks along the tangent.
func (w *cycleWalk) amplitude(p colloc.Point) (amplitude, shrinkage float64) {
	m := w.problem.Metric(p.Orbit)
	swelling := p.Swelling()
	return m.Length(swelling), -m.Inner(m.Unit(swelling), m.Unit(p.Tangents[0]))
}

// lastStep returns it with the cycles at its ends.
func (w *cycleWalk) lastStep() (step colloc.Step, from, to []float64) {
	k := len(w.steps) - 1
	return w.steps[k], w.marks[k], w.marks[k+1]
}

// cutLastStep ends the branch at the cycle p, which lies at a share of the last step.
func (w *cycleWalk) cutLastStep(share float64, p colloc.Point) {
	w.lastShare = share
	w.marks[len(w.steps)] = w.keep(float64(len(w.steps)), p)
}

// distanceToMerger extrapolates how far on the cycle's two laps become one. It is infinite unless they are closing in.
func (w *cycleWalk) distanceToMerger() float64 {
	k := len(w.steps)
	if k == 0 || !(w.gaps[k] < w.gaps[k-1]) || math.IsInf(w.gaps[k-1], 0) {
		return math.Inf(1)
	}
	return w.steps[k-1].Length * w.gaps[k] / (w.gaps[k-1] - w.gaps[k])
}

// hasMerged reports whether the doubling at a distance is near enough to end on. A multiplier tends to 1 there.
// Until it is near that, it may yet cross the unit circle, as it does where a cascade undoes itself.
func (w *cycleWalk) hasMerged(distance float64) bool {
	if distance > vanishingAmplitude {
		return false
	}
	last := w.pointOf(w.marks[len(w.steps)])
	return distance < leastMerger || hasMultiplierNearOne(w.problem.Floquet(last.Orbit).Values(), foldNearness)
}

// passesMerger reports whether a step to the cycle next went through a doubling, and at what share. The parameter
// turns at that point, and beyond it come the same cycles with their two laps exchanged. A long step can also
// land on the shorter cycle, taken twice.
func (w *cycleWalk) passesMerger(step colloc.Step, next colloc.Point) (share float64, passed bool) {
	if step.From == nil || step.Hops {
		return 0, false
	}
	before, after := w.gaps[len(w.steps)], w.problem.LapGap(next.Orbit)
	if after < landedLaps*min(before, closeLaps, step.Length) {
		return 1, true
	}
	if cycleParameter(step.Direction)*cycleParameter(next.Tangents[0]) >= 0 {
		return 0, false
	}
	share = before / (before + after)
	if math.IsInf(before+after, 0) || math.IsNaN(share) {
		paceBefore := cycleParameter(step.Direction)
		share = paceBefore / (paceBefore - cycleParameter(w.problem.Metric(next.Orbit).Unit(next.Tangents[0])))
	}
	if w.doubled && step.Length > closeLaps { // from so far, the two laps need not even have as many peaks
		return max(share, mergedLaps), true
	}
	middle := step.From.Moved(share*step.Length, step.Direction)
	if solved, ok := w.problem.Along(step, share, walkTolerance); ok { // it is singular at the doubling itself
		middle = solved.Orbit
	}
	return share, w.problem.LapGap(middle) < mergedLaps*max(before, after)
}

// merge adds the doubling that lies a short distance on. The parameter has the vertex of a parabola there.
func (w *cycleWalk) merge(distance float64) {
	last := w.pointOf(w.marks[len(w.steps)])
	direction := w.problem.Metric(last.Orbit).Unit(last.Tangents[0])
	w.steps = append(w.steps, colloc.Step{From: last.Orbit, Direction: direction, Length: distance})
	doubling := last.Moved(distance, direction)
	doubling.Parameters()[0] -= distance * cycleParameter(direction) / 2
	w.arrive(colloc.Point{Orbit: doubling, Tangents: [][]float64{direction}})
}

// closes reports whether the last step passed the cycle home, and if so cuts it short there.
func (w *cycleWalk) closes(home *cycleAtValue) bool {
	if home == nil || len(w.steps) < leastClosingSteps {
		return false
	}
	step, from, to := w.lastStep()
	goal := []float64{math.Log(home.Period), home.value}
	line := chord{from: from[1:], to: to[1:], weights: []float64{1, w.problem.Weight(0, home.value)}}
	wanted := line.share(goal)
	aside := linalg.Distance(linalg.Between(line.from, line.to, wanted), goal, line.weights)
	if !(wanted > 0 && wanted <= 1) || aside > closingReach*linalg.Distance(line.from, line.to, line.weights) {
		return false
	}
	var found colloc.Point
	miss := func(share float64) float64 {
		p, ok := w.problem.Along(step, share, walkTolerance)
		if !ok {
			return math.NaN()
		}
		found = p
		return line.share([]float64{math.Log(p.Period()), p.Parameters()[0]}) - wanted
	}
	share, _ := linalg.Root(miss, 0, 1, -wanted, 1-wanted, unpinnedTolerance)
	if found.Orbit == nil || !home.Same(outlinedCycle(found.Period(), w.problem.Outline(found.Orbit, 0))) {
		return false
	}
	w.cutLastStep(share, found)
	return true
}
