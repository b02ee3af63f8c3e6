package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are those of colloc.Metric.
const (
	// firstLocusStep is short, as the curvature is not yet known. Below leastLocusStep a curve has stalled.
	firstLocusStep = 0.05
	leastLocusStep = 1e-5
	// mostLocusMove of the parameters gives 25 points or more across the plane. The cycle may change by mostLocusStep.
	mostLocusMove = 0.2
	mostLocusStep = 0.4
	// Steps are sized for the curve to turn by aimedLocusTurn radians. A turn of mostLocusTurn suggests a jump to
	// another curve, and so does a point that lies mostLocusDeviation of the step from its prediction.
	aimedLocusTurn     = 0.2
	mostLocusTurn      = 0.6
	mostLocusDeviation = 0.35
	// leanPerShift turns the angle between a step's chord and its prediction into the turn of the tangent.
	// It is 2 on a circle, but that would carry the error of one tangent on to the next undamped.
	leanPerShift = 1.6
	// mostLocusPoints, in one direction, is enough to cross the plane many times.
	mostLocusPoints = 400
	// besideEdge is as good as on the edge of the plane, where equations often degenerate: a tenth of a dot.
	besideEdge = 5e-3
)

// locusWalk follows a curve of cycles in one direction: it predicts along the tangent, returns to the surface of
// cycles at right angles to it, and then slides across to the curve.
type locusWalk struct {
	*cycleLocus
	locusTrail
	inDomain func(at [2]float64) bool
	here     locusPoint
	// length is that of the next step to try.
	length float64
	// obstacle is what a step from here has run into, if anything but a failure.
	obstacle End
}

func (c cycleCurveSearch) newWalk(l *cycleLocus, start locusPoint) *locusWalk {
	w := &locusWalk{
		cycleLocus: l,
		locusTrail: locusTrail{sweeps: c.sweeps},
		inDomain:   c.inDomain,
		here:       start,
		length:     firstLocusStep,
	}
	w.visit(l, start, 0)
	return w
}

// run walks to the end of the curve, and returns it.
func (w *locusWalk) run(stopped func() bool) End {
	isAimed := true
	for {
		if w.spent() || stopped() || len(w.marks) >= mostLocusPoints {
			return w.failure(EndBudget)
		}
		length := min(w.length, w.longestStep())
		if length < leastLocusStep {
			return w.failure(EndStalled)
		}
		w.stride = length
		moved, end := w.advance(length)
		switch {
		case end != "":
			return end
		case moved:
			isAimed = false
		case !isAimed:
			if again, ok := w.reaimed(w.here); ok {
				w.here = again
			}
			isAimed = true
		}
	}
}

func (w *locusWalk) longestStep() float64 {
	step := min(mostLocusStep, w.nearestVanishing(), w.amplitude(w.here.Orbit))
	for k, value := range placeOf(w.here.Orbit) {
		step = min(step, mostLocusMove*w.Weight(k, value)/math.Abs(w.pace(k)))
	}
	return step
}

// pace is the change of parameter k along the tangent.
func (w *locusWalk) pace(k int) float64 { return w.here.along[len(w.here.along)-2+k] }

// failure names the end of a walk that can go no further, which is ours unless the last cycles show a cause.
func (w *locusWalk) failure(ours End) End {
	if end := w.naturalEnd(true); end != "" {
		return end
	}
	if ours != EndStalled {
		return ours
	}
	for k, value := range placeOf(w.here.Orbit) {
		if min(value-w.sweeps[k].Min, w.sweeps[k].Max-value) < besideEdge*w.Weight(k, value) {
			return EndRange
		}
	}
	switch {
	case w.obstacle != "":
		return w.obstacle
	case w.Grazes(w.here.Orbit):
		return EndBorder
	}
	return ours
}

// advance tries one step, of at most a length.
func (w *locusWalk) advance(length float64) (moved bool, end End) {
	const noEdge = -1
	edge, bound := noEdge, 0.0
	for k, value := range placeOf(w.here.Orbit) {
		if reached := value + length*w.pace(k); w.sweeps[k].excludes(reached) {
			edge, bound = k, w.sweeps[k].clamped(reached)
			length = (bound - value) / w.pace(k)
		}
	}
	if edge != noEdge && length < leastLocusStep {
		return false, EndRange
	}
	normal := w.here.along
	if edge != noEdge {
		normal = w.Axis(w.here.Orbit, edge)
	}
	w.length = length / 2
	c, ok := w.step(length, normal)
	if !ok {
		return false, ""
	}
	if edge != noEdge {
		c.Parameters()[edge] = bound
	}
	if !w.admits(c) {
		return false, ""
	}
	if edge != noEdge {
		w.mark(c.Orbit, length)
		return true, EndRange
	}
	next := w.framed(c, 1, leanPerShift*c.shift/length)
	m := w.Metric(c.Orbit)
	turn := math.Acos(min(1, m.Inner(m.Unit(c.Normals[0]), next.along)))
	if turn > mostLocusTurn || next.slope*w.here.slope < 0 && length > firstLocusStep/10 {
		return false, ""
	}
	w.here = next
	w.obstacle = ""
	w.length = length * min(2, max(aimedLocusTurn/turn, 0.5))
	return true, w.visit(w.cycleLocus, next, length)
}

// step finds the curve on the plane through a prediction, at right angles to the normal.
func (w *locusWalk) step(length float64, normal []float64) (locusCrossing, bool) {
	guess := w.here.Moved(length, w.here.along)
	p, ok := w.Correct(guess, locatingTolerance, normal, w.here.across)
	if !ok || w.Metric(guess).Length(linalg.Moved(p.Z, -1, guess.Z)) > mostLocusDeviation*length {
		return locusCrossing{}, false
	}
	p, ok = w.Refine(p, locatingTolerance, p.Normals...)
	if !ok {
		return locusCrossing{}, false
	}
	c, ok := w.cross(p, w.here.slope, length)
	return c, ok && math.Abs(c.shift) < mostLocusDeviation*length
}

// admits reports whether a solution belongs to the curve, and otherwise notes what is in the way.
func (w *locusWalk) admits(c locusCrossing) bool {
	at := placeOf(c.Orbit)
	switch {
	case w.sweeps[0].excludes(at[0]) || w.sweeps[1].excludes(at[1]):
		w.obstacle = EndRange
	case !w.inDomain(at):
		w.obstacle = EndBoundary
	case w.kind == NeimarkSacker && c.angle == 0:
		w.obstacle = EndFrequency
	default:
		return true
	}
	return false
}
