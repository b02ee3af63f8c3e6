package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are those of colloc.Metric.
const (
	// vanishedSize is how near a curve comes to where the amplitude of its cycle, or the gap between two laps, is zero.
	// The parameters lie about its square from the end, and the equations grow singular there.
	vanishedSize = 0.02
	// That size must also have fallen to dwindledShare of its largest, as it may have been small all along.
	dwindledShare = 0.1
	// At remnantShare of its largest it is gone, however the metric stretches the rest of the way.
	remnantShare = 0.03
	// Where a curve has failed, a size may be failedSlack times as large.
	failedSlack = 5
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
	// leastClosingMarks have left the start behind. Fewer cannot go round, as each step turns so little.
	leastClosingMarks = 8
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
	// rate is that at which it shrank in the last step.
	rate float64
}

func (v *vanishing) see(size, step float64) {
	v.rate = 0
	if size < v.size {
		v.rate = (v.size - size) / step
	}
	v.size = size
	v.largest = max(v.largest, size)
}

// distance extrapolates how far on the size is zero. It is infinite unless that shrinks.
func (v *vanishing) distance() float64 {
	if v.rate == 0 {
		return math.Inf(1)
	}
	return v.size / v.rate
}

func (v *vanishing) gone(slack float64) bool {
	isNear := v.distance() < slack*vanishedSize && v.size < slack*dwindledShare*v.largest
	isLost := v.rate > 0 && v.size < min(vanishedSize, remnantShare*v.largest)
	return isNear || isLost
}

// locusTrail keeps the points of a walk, and tells from them where the cycle ceases.
type locusTrail struct {
	sweeps         []Sweep
	marks          []curveMark
	swing, lapsGap vanishing
	// lingers says that the last cycle all but stops somewhere.
	lingers bool
	// brokenOff, if set, is where a walk from the same start in the other direction had to stop.
	brokenOff *curveMark
}

func (t *locusTrail) mark(o *colloc.Orbit, step float64) {
	t.marks = append(t.marks, curveMark{at: placeOf(o), logPeriod: math.Log(o.Period()), step: step})
}

// nearestVanishing is the longest step that passes through no size's zero.
func (t *locusTrail) nearestVanishing() float64 {
	return vanishingApproach * min(t.swing.distance(), t.lapsGap.distance())
}

// visit marks the cycle that a step has reached, and returns the end if the curve has one there.
func (t *locusTrail) visit(l *cycleLocus, p locusPoint, step float64) End {
	t.mark(p.Orbit, step)
	t.swing.see(l.amplitude(p.Orbit), step)
	if l.kind != Flip { // laps merge at a multiplier of 1, so a doubling's can only come close
		t.lapsGap.see(l.LapDistance(p.Orbit), step)
	}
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
	case t.brokenOff != nil && t.reaches(*t.brokenOff):
		t.marks[last].at, t.marks[last].logPeriod = t.brokenOff.at, t.brokenOff.logPeriod
		return EndClosed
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
	case t.lapsGap.gone(slack) && t.lapsGap.size < t.swing.size/2: // a shrinking cycle's gap shrinks with it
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

// reaches reports whether the last step passed a mark, after the curve had left its start.
func (t *locusTrail) reaches(m curveMark) bool {
	last := len(t.marks) - 1
	return last >= leastClosingMarks && m.between(t.marks[last-1], t.marks[last], t.sweeps)
}

// closes reports whether the last step passed the first mark again, the same way, after the curve had left it.
func (t *locusTrail) closes() bool {
	last := len(t.marks) - 1
	if last < leastClosingMarks {
		return false
	}
	first, a, b := t.marks[0], t.marks[last-1], t.marks[last]
	way := a.offset(b, t.sweeps)
	passed := linalg.Dot(first.offset(a, t.sweeps), way) < 0 && linalg.Dot(first.offset(b, t.sweeps), way) >= 0
	sameWay := linalg.Dot(first.offset(t.marks[1], t.sweeps), way) > 0
	hasLeft := !first.between(t.marks[last/2-1], t.marks[last/2], t.sweeps)
	return passed && sameWay && hasLeft && first.between(a, b, t.sweeps)
}
