package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are in the weighted units of cycleLocus.
const (
	// cycleCurveNewton is the last Newton step. The error is a hundredth of it, or less.
	cycleCurveNewton = 1e-5
	// leastCycleCurveStep is where a curve has stalled. Each halving on the way there costs a whole Newton's method.
	leastCycleCurveStep = 1e-4
	// mostCycleCurveStep keeps the drawn curve smooth.
	mostCycleCurveStep = 0.2
	// mostCycleCurvePoints, in one direction, is enough to cross the plane many times.
	mostCycleCurvePoints = 400

	// A mesh is renewed once a segment magnifies staleGrowth times more than it was allowed, or takes up
	// staleShare of the period.
	staleGrowth = 10
	staleShare  = 0.4

	// vanishedSize is the amplitude of a cycle, the gap between its two loops, or a torus's angle, that counts as
	// gone. The parameters lie about its square from the end, and the equations grow singular there.
	vanishedSize = 0.02
	// A size that has always been small must fall to dwindledShare of its largest.
	dwindledShare = 0.1
	// vanishingApproach of such a size is the longest step, so that none passes through zero.
	vanishingApproach = 0.6
	// fadedLog is the logarithm of a population, against its size at the start, that counts as none: a millionth.
	fadedLog = -14

	// A period grows without bound if the parameters move by less than settledPlace, a tenth of a dot, while it grows
	// by settlingGrowth. Where the curve fails, nearlySettledPlace is enough.
	settlingGrowth     = 1.25
	settledPlace       = 2e-3
	nearlySettledPlace = 5e-2
	// haltedSpeed is the share of its greatest speed below which an orbit has all but stopped.
	haltedSpeed = 1e-2

	// A mark lies on a stretch of curve within markSlack of its length, twice the bend of a step, and markNoise.
	markSlack = 0.04
	markNoise = 1e-4
)

// curveMark is what tells a point of a curve of cycles from others, whatever its mesh and its phase.
// A cycle and its mirror image have the same.
type curveMark struct {
	at        [2]float64
	logPeriod float64
	// step is the length of the step that led here.
	step float64
}

// offset is the way from m to other, in weighted units.
func (m curveMark) offset(other curveMark, sweeps []Sweep) []float64 {
	way := []float64{0, 0, other.logPeriod - m.logPeriod}
	for k, value := range m.at {
		way[k] = (other.at[k] - value) / sweeps[k].weight(value) * cyclePlaneUnits
	}
	return way
}

// between reports whether m lies on the stretch of curve from a to b.
func (m curveMark) between(a, b curveMark, sweeps []Sweep) bool {
	from, to := m.offset(a, sweeps), m.offset(b, sweeps)
	chord := linalg.Moved(to, -1, from)
	share := 0.0
	if square := linalg.Dot(chord, chord); square > 0 {
		share = min(max(-linalg.Dot(from, chord)/square, 0), 1)
	}
	return linalg.MaxAbs(linalg.Moved(from, share, chord)) < markSlack*max(a.step, b.step)+markNoise
}

// vanishing watches a size of the cycle whose zero ends a curve.
type vanishing struct {
	end           End
	size, largest float64
	shrinks       bool
}

func (v *vanishing) see(size float64) {
	v.shrinks = size < v.size
	v.size = size
	v.largest = max(v.largest, size)
}

// gone reports whether the size has vanished. A curve that has failed need not come so near.
func (v *vanishing) gone(failed bool) bool {
	if failed {
		return v.shrinks && v.size < 2*vanishedSize
	}
	return v.shrinks && v.size < min(vanishedSize, dwindledShare*v.largest)
}

// cycleCurveWalk follows a curve of cycles in one direction, on one mesh after another.
type cycleCurveWalk struct {
	*cycleLocus
	inDomain func(at [2]float64) bool
	marks    []curveMark
	// end is set once the curve has one.
	end                     End
	amplitude, gap, turning vanishing
	// halts says that the last cycle all but stops somewhere.
	halts bool
}

func (c cycleCurveSearch) newWalk(l *cycleLocus) *cycleCurveWalk {
	return &cycleCurveWalk{
		cycleLocus: l,
		inDomain:   c.inDomain,
		amplitude:  vanishing{end: EndHopf},
		gap:        vanishing{end: EndFlip},
		turning:    vanishing{end: EndFrequency},
	}
}

func (l *cycleLocus) solver() *arc.Solver {
	return &arc.Solver{Problem: l, Tolerance: cycleCurveNewton}
}

// run walks from the solution z to the end of the curve.
func (w *cycleCurveWalk) run(z, direction []float64) {
	w.visit(z, z)
	for w.end == "" {
		path := w.tracer(len(z)).From(w.ctx, z, direction)
		tip, neighbour := path.Tip(1)
		switch reason := path.Ends[1].Reason; {
		case w.end != "":
		case reason == arc.Closed:
			w.end = EndClosed
		case reason == arc.AtBound && !w.spent():
			if tip > 0 && placeOf(path.Points[tip]) != w.marks[len(w.marks)-1].at {
				w.mark(path.Points[neighbour], path.Points[tip])
			}
			w.end = EndRange
		case tip == 0 || len(w.marks) >= mostCycleCurvePoints:
			w.fail()
		default:
			z, direction = w.remesh(path.Points[neighbour], path.Points[tip])
		}
	}
}

func (w *cycleCurveWalk) tracer(unknowns int) *arc.Tracer {
	return &arc.Tracer{
		Solver:    *w.solver(),
		Lower:     append(slices.Repeat([]float64{math.Inf(-1)}, unknowns-2), w.sweeps[0].Min, w.sweeps[1].Min),
		Upper:     append(slices.Repeat([]float64{math.Inf(1)}, unknowns-2), w.sweeps[0].Max, w.sweeps[1].Max),
		MinStep:   leastCycleCurveStep,
		MaxStep:   mostCycleCurveStep,
		MaxPoints: mostCycleCurvePoints - len(w.marks) + 1,
		Limit:     w.limit,
	}
}

// remesh returns the solution z on a new mesh, with the direction in which the curve came from previous.
// If there is none, the walk ends.
func (w *cycleCurveWalk) remesh(previous, z []float64) (again, direction []float64) {
	came := w.heading(z, linalg.Moved(z, -1, previous))
	copy(w.System.P, z[len(z)-2:])
	l, again := newCycleLocus(w.segmentShooter, w.kind, w.sweeps, w.orbit(w.onFace(z)), w.angle(z))
	if again != nil && l.settleAt(again) {
		direction = l.solver().Tangent(again)
	}
	if direction == nil {
		w.fail()
		return nil, nil
	}
	w.cycleLocus = l
	if linalg.Dot(w.heading(again, direction), came) < 0 {
		direction = linalg.Moved(direction, -2, direction)
	}
	return again, direction
}

// heading is the part of a change at z that all meshes share, in weighted units: that of the parameters,
// the angle, the period's logarithm and the first node.
func (l *cycleLocus) heading(z, change []float64) []float64 {
	weights := l.Weights(z)
	var heading []float64
	for j, entry := range change {
		if j < l.System.N || j >= l.orbitSize() {
			heading = append(heading, entry/weights[j])
		}
	}
	orbit := l.orbit(z)
	lengthening := 0.0
	for k, part := range orbit {
		lengthening += part.duration * change[l.durationIndex(k)]
	}
	return append(heading, lengthening/periodOf(orbit))
}

// limit is the tracer's Limit. It also stops the tracer for a new mesh.
func (w *cycleCurveWalk) limit(previous, z []float64) float64 {
	if !slices.Equal(previous, z) {
		stale := w.isStale(z)
		w.moveTo(z)
		w.visit(previous, z)
		if stale || w.end != "" {
			return 0
		}
	}
	step := mostCycleCurveStep
	for _, v := range w.sizes() {
		if v.shrinks || len(w.marks) == 1 {
			step = min(step, vanishingApproach*v.size)
		}
	}
	return max(min(step, w.amplitude.size), leastCycleCurveStep)
}

func (w *cycleCurveWalk) sizes() []*vanishing {
	if w.kind == NeimarkSacker {
		return []*vanishing{&w.amplitude, &w.gap, &w.turning}
	}
	return []*vanishing{&w.amplitude, &w.gap}
}

func (w *cycleCurveWalk) isStale(z []float64) bool {
	orbit := w.orbit(z)
	longest := staleShare * periodOf(orbit)
	isLong := func(part segment) bool { return part.duration > longest }
	return w.last.growth > staleGrowth*w.meshGrowth || slices.ContainsFunc(orbit, isLong)
}

func (w *cycleCurveWalk) mark(previous, z []float64) {
	step := linalg.Moved(z, -1, previous)
	for j, weight := range w.Weights(z) {
		step[j] /= weight
	}
	logPeriod := math.Log(periodOf(w.orbit(z)))
	w.marks = append(w.marks, curveMark{at: placeOf(z), logPeriod: logPeriod, step: math.Sqrt(linalg.Dot(step, step))})
}

// visit marks the solution z, and sees whether the curve ends there.
func (w *cycleCurveWalk) visit(previous, z []float64) {
	if len(w.marks) > 0 && !w.inDomain(placeOf(z)) {
		w.end = EndBoundary
		return
	}
	w.mark(previous, z)
	copy(w.System.P, z[len(z)-2:])
	w.amplitude.see(w.amplitudeOf(z))
	w.gap.see(w.loopGap(z))
	w.turning.see(min(w.angle(z), math.Pi-w.angle(z)))
	w.halts = w.comesToRest(z)
	w.end = w.naturalEnd(false)
	switch {
	case w.end != "":
	case w.fades(z) && w.travel(len(w.marks)-2) < settledPlace:
		w.end = EndBoundary
	case w.closes():
		w.marks[len(w.marks)-1].at = w.marks[0].at
		w.end = EndClosed
	}
}

// naturalEnd says how the cycle is about to cease, if it is.
func (w *cycleCurveWalk) naturalEnd(failed bool) End {
	for _, v := range w.sizes() {
		// A shrinking cycle's gap shrinks with it.
		if v.gone(failed) && (v != &w.gap || v.size < w.amplitude.size/2) {
			return v.end
		}
	}
	settled := settledPlace
	if failed {
		settled = nearlySettledPlace
	}
	last := len(w.marks) - 1
	for i := last - 1; i >= 0 && w.halts && w.marks[i].logPeriod < w.marks[i+1].logPeriod; i-- {
		if w.marks[last].logPeriod-w.marks[i].logPeriod > math.Log(settlingGrowth) && w.travel(i) < settled {
			return EndPeriod
		}
	}
	return ""
}

// travel is how far the parameters have moved since mark i. It is infinite if there is no such mark.
func (w *cycleCurveWalk) travel(i int) float64 {
	if i < 0 {
		return math.Inf(1)
	}
	return linalg.MaxAbs(w.marks[len(w.marks)-1].offset(w.marks[i], w.sweeps)[:2])
}

// fail ends a walk that can go no further.
func (w *cycleCurveWalk) fail() {
	w.end = w.naturalEnd(true)
	switch {
	case w.end != "":
	case w.spent() || len(w.marks) >= mostCycleCurvePoints:
		w.end = EndBudget
	default:
		w.end = EndStalled
	}
}

// closes reports whether the last step passed the first mark again, the same way, after the curve had left it.
func (w *cycleCurveWalk) closes() bool {
	const leastMarks = 8 // fewer cannot go round, as a step turns by less than half a radian
	last := len(w.marks) - 1
	if last < leastMarks {
		return false
	}
	first, a, b := w.marks[0], w.marks[last-1], w.marks[last]
	way := a.offset(b, w.sweeps)
	passed := linalg.Dot(first.offset(a, w.sweeps), way) < 0 && linalg.Dot(first.offset(b, w.sweeps), way) >= 0
	sameWay := linalg.Dot(first.offset(w.marks[1], w.sweeps), way) > 0
	hasLeft := linalg.MaxAbs(first.offset(w.marks[last/2], w.sweeps)) > 2*markSlack*mostCycleCurveStep
	return passed && sameWay && hasLeft && first.between(a, b, w.sweeps)
}
