package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are those of colloc.Metric.
const (
	// vanishedSize is the amplitude of a cycle, or the gap between its two laps, that counts as gone.
	// The parameters lie about its square from the end, and the equations grow singular there.
	vanishedSize = 0.02
	// A size that has always been small must fall to dwindledShare of its largest.
	dwindledShare = 0.1
	// Where a curve has failed, a size may be failedSlack times as large.
	failedSlack = 3
	// vanishingApproach of the way to where such a size is zero is the longest step.
	vanishingApproach = 0.6

	// A period grows without bound if the parameters move by less than settledPlace, a tenth of a dot, while it grows
	// by settlingGrowth. Where the curve fails, nearlySettledPlace is enough.
	settlingGrowth     = 1.25
	settledPlace       = 2e-3
	nearlySettledPlace = 5e-2

	// A mark lies on a stretch of curve within markSlack of its length, more than the bend of a step, and markNoise.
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

// apart is how far the parameters of two marks differ.
func (m curveMark) apart(other curveMark, sweeps []Sweep) float64 {
	return linalg.MaxAbs(m.offset(other, sweeps)[:2])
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
	size, largest float64
	// distance extrapolates how far on it is zero. It is infinite unless the size shrinks.
	distance float64
}

func (v *vanishing) see(size, step float64) {
	v.distance = math.Inf(1)
	if size < v.size && !math.IsInf(v.size, 0) {
		v.distance = step * size / (v.size - size)
	}
	v.size = size
	if !math.IsInf(size, 0) {
		v.largest = max(v.largest, size)
	}
}

func (v *vanishing) gone(slack float64) bool {
	return v.distance < mostLocusStep && v.size < slack*min(vanishedSize, dwindledShare*v.largest)
}

// locusTrail keeps the points of a walk, and tells from them where the cycle ceases.
type locusTrail struct {
	sweeps         []Sweep
	marks          []curveMark
	swing, lapsGap vanishing
	// lingers says that the last cycle all but stops somewhere.
	lingers bool
}

func (t *locusTrail) mark(o *colloc.Orbit, step float64) {
	t.marks = append(t.marks, curveMark{at: placeOf(o), logPeriod: math.Log(o.Period()), step: step})
}

// nearestVanishing is the longest step that passes through no size's zero.
func (t *locusTrail) nearestVanishing() float64 {
	return vanishingApproach * min(t.swing.distance, t.lapsGap.distance)
}

// visit marks the cycle that a step has reached, and returns the end if the curve has one there.
func (t *locusTrail) visit(l *cycleLocus, p locusPoint, step float64) End {
	t.mark(p.Orbit, step)
	t.swing.see(l.amplitude(p.Orbit), step)
	t.lapsGap.see(l.Outline(p.Orbit, 0).LapGap(), step)
	last := len(t.marks) - 1
	if last == 0 {
		return ""
	}
	t.lingers = t.marks[last].logPeriod > t.marks[last-1].logPeriod && l.Timed(p.Orbit).Lingers()
	standsStill := t.marks[last].apart(t.marks[last-1], t.sweeps) < stillShare*step
	switch {
	case l.FeelsFloor(p.Orbit) || l.Overflows(p.Orbit):
		return EndPrecision
	case standsStill && l.Fades(p.Orbit):
		return EndBoundary
	case standsStill && l.Growth(p.Orbit) > unboundedGrowth:
		return EndUnbounded
	case t.closes():
		t.marks[last].at, t.marks[last].logPeriod = t.marks[0].at, t.marks[0].logPeriod
		return EndClosed
	}
	return t.naturalEnd(false)
}

// naturalEnd says how the cycle is about to cease, if it is. A curve that has failed need not come so near.
func (t *locusTrail) naturalEnd(failed bool) End {
	slack, settled := 1.0, settledPlace
	if failed {
		slack, settled = failedSlack, nearlySettledPlace
	}
	switch {
	case t.swing.gone(slack):
		return EndHopf
	case t.lapsGap.gone(slack):
		return EndFlip
	}
	last := t.marks[len(t.marks)-1]
	for i := len(t.marks) - 2; i >= 0 && t.lingers && t.marks[i].logPeriod < t.marks[i+1].logPeriod; i-- {
		if last.logPeriod-t.marks[i].logPeriod > math.Log(settlingGrowth) &&
			last.apart(t.marks[i], t.sweeps) < settled {
			return EndPeriod
		}
	}
	return ""
}

// closes reports whether the last step passed the first mark again, the same way, after the curve had left it.
func (t *locusTrail) closes() bool {
	const leastMarks = 8 // fewer cannot go round, as each step turns so little
	last := len(t.marks) - 1
	if last < leastMarks {
		return false
	}
	first, a, b := t.marks[0], t.marks[last-1], t.marks[last]
	way := a.offset(b, t.sweeps)
	passed := linalg.Dot(first.offset(a, t.sweeps), way) < 0 && linalg.Dot(first.offset(b, t.sweeps), way) >= 0
	sameWay := linalg.Dot(first.offset(t.marks[1], t.sweeps), way) > 0
	hasLeft := !first.between(t.marks[last/2-1], t.marks[last/2], t.sweeps)
	return passed && sameWay && hasLeft && first.between(a, b, t.sweeps)
}
