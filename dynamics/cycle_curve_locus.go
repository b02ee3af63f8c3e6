package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are those of colloc.Metric.
const (
	// cyclePlaneUnits is the length of a side of the plane.
	cyclePlaneUnits = 5
	// lastSecant is the last step across a curve, which is taken along the tangent. It leaves a hundredth of itself.
	lastSecant = 2e-5
	// mostSecants is twice what a fair slope needs.
	mostSecants = 8
	// slopeStep is that of a forward difference, which the multipliers' error leaves three digits.
	slopeStep = 3e-4
	// Both are cut to detailShare of a small cycle's amplitude, or of a short step round a tight bend.
	detailShare = 0.01
)

// cycleLocus solves for the cycles that bifurcate in one way, as two parameters vary. The cycles of a flow then form
// a surface, on which collocation moves. The curve is where a test function of their multipliers vanishes.
type cycleLocus struct {
	*colloc.Problem
	kind PointKind
	// budget is the Work at which every solution fails.
	budget int
	// stride is the length of the steps now being taken.
	stride float64
}

// locusPoint is a cycle on the curve.
type locusPoint struct {
	*colloc.Orbit
	// along and across are tangents of the surface, of length one and at right angles.
	along, across []float64
	// slope is the test function's, across the curve.
	slope float64
	// angle is that of a torus's multipliers, from the real axis.
	angle float64
}

func placeOf(o *colloc.Orbit) [2]float64 { return [2]float64(o.Parameters()) }

func (l *cycleLocus) spent() bool { return l.Work >= l.budget }

func (l *cycleLocus) amplitude(o *colloc.Orbit) float64 { return l.Metric(o).Length(o.Swelling()) }

// test is zero on the curve, and NaN if it could not be found. angle is 0 unless a complex pair decides it.
func (l *cycleLocus) test(o *colloc.Orbit) (value, angle float64) {
	isOther := func(m colloc.Multiplier) bool { return m.Invades != (l.kind == Transcritical) }
	multipliers := slices.DeleteFunc(l.Floquet(o).Multipliers, isOther)
	switch {
	case len(multipliers) == 0:
		return math.NaN(), 0
	case l.kind == NeimarkSacker:
		return torusTest(multipliers)
	case l.kind == Flip:
		return realMultiplierTest(multipliers, -1), 0
	}
	return realMultiplierTest(multipliers, 1), 0
}

// realMultiplierTest is ∏(μ - target)/(|μ| + 1), which stays smooth where two multipliers meet. The factor of a
// critical one is tanh(ln|μ|/2). That is straightened to ln|μ|/2, since along a canard ln|μ| soon runs into dozens.
func realMultiplierTest(multipliers []colloc.Multiplier, target complex128) float64 {
	product := complex(1, 0)
	nearest := math.Inf(1)
	for _, m := range multipliers {
		value := m.Value()
		product *= (value - target) / complex(cmplx.Abs(value)+1, 0)
		nearest = min(nearest, math.Abs(m.Log)/2)
	}
	if nearest == 0 {
		return real(product)
	}
	return real(product) * nearest / math.Tanh(nearest)
}

// torusTest is ln|μ₁μ₂| for the real or conjugate pair that brings it nearest to zero.
func torusTest(multipliers []colloc.Multiplier) (value, angle float64) {
	const rounding = 1e-9 // of the product of two conjugate numbers of modulus one
	value = math.Inf(1)
	for i, a := range multipliers {
		for _, b := range multipliers[:i] {
			if cmplx.Abs(a.Unit*b.Unit-1) < rounding && math.Abs(a.Log+b.Log) < math.Abs(value) {
				value = a.Log + b.Log
				angle = math.Atan2(math.Abs(imag(a.Unit)), math.Abs(real(a.Unit)))
			}
		}
	}
	if math.IsInf(value, 0) {
		return math.NaN(), 0
	}
	return value, angle
}

// slide moves a solved cycle along one of its tangents, on its own mesh.
func (l *cycleLocus) slide(p colloc.Point, tangent int, step float64) (colloc.Point, bool) {
	if l.spent() {
		return p, false
	}
	return l.Correct(p.Moved(step, p.Tangents[tangent]), locatingTolerance, p.Normals...)
}

// slopeAlong is that of the test function, which has a value at p, along one of p's tangents. It may be NaN.
func (l *cycleLocus) slopeAlong(p colloc.Point, tangent int, value float64) float64 {
	step := min(
		slopeStep,
		detailShare*min(l.stride, l.amplitude(p.Orbit)),
	) / l.Metric(
		p.Orbit,
	).Length(
		p.Tangents[tangent],
	)
	beside, ok := l.slide(p, tangent, step)
	if !ok {
		return math.NaN()
	}
	there, _ := l.test(beside.Orbit)
	return (there - value) / step
}

// locusCrossing is where a cycle has met the curve, after a shift along its second tangent.
type locusCrossing struct {
	colloc.Point
	shift, slope, angle float64
}

// cross slides a cycle along its second tangent to the curve, by the secant method from a first slope.
// It gives up beyond a reach.
func (l *cycleLocus) cross(p colloc.Point, slope, reach float64) (locusCrossing, bool) {
	length := l.Metric(p.Orbit).Length(p.Tangents[1])
	shift := 0.0
	value, angle := l.test(p.Orbit)
	for range mostSecants {
		step := -value / slope
		shift += step
		if !(math.Abs(shift)*length < reach) {
			break
		}
		if math.Abs(step)*length < min(lastSecant, detailShare*l.stride) {
			p.Orbit = p.Moved(step, p.Tangents[1])
			return locusCrossing{Point: p, shift: shift, slope: slope, angle: angle}, true
		}
		next, ok := l.slide(p, 1, step)
		if !ok {
			break
		}
		before := value
		p = next
		value, angle = l.test(p.Orbit)
		slope = (value - before) / step
	}
	return locusCrossing{}, false
}

// framed describes a crossing at which the curve runs along a mixture of the two tangents.
func (l *cycleLocus) framed(c locusCrossing, first, second float64) locusPoint {
	m := l.Metric(c.Orbit)
	along := m.Unit(linalg.Moved(linalg.Moved(c.Tangents[0], first-1, c.Tangents[0]), second, c.Tangents[1]))
	across := linalg.Moved(c.Tangents[1], -m.Inner(c.Tangents[1], along), along)
	slope := c.slope / m.Length(across)
	return locusPoint{Orbit: c.Orbit, along: along, across: m.Unit(across), slope: slope, angle: c.angle}
}

// aimed is framed with the curve's direction from the gradient of the test function. It keeps to the side of
// the first tangent.
func (l *cycleLocus) aimed(c locusCrossing) (locusPoint, bool) {
	value, _ := l.test(c.Orbit)
	c.slope = l.slopeAlong(c.Point, 1, value)
	lean := -l.slopeAlong(c.Point, 0, value) / c.slope
	if !linalg.Finite([]float64{lean}) {
		return locusPoint{}, false
	}
	return l.framed(c, 1, lean), true
}

// pickUp finds the curve within a reach of a guess. It keeps to the plane at right angles to the normal, and moves
// by whichever of some other directions tells the cycles there apart best.
func (l *cycleLocus) pickUp(
	guess *colloc.Orbit,
	reach float64,
	normal []float64,
	others ...[]float64,
) (locusPoint, bool) {
	var best colloc.Point
	shortest := math.Inf(1)
	for _, other := range others {
		if other == nil {
			continue
		}
		m := l.Metric(guess)
		if p, ok := l.Correct(
			guess,
			locatingTolerance,
			normal,
			m.Unit(other),
		); ok &&
			m.Length(p.Tangents[1]) < shortest {
			best = p
			shortest = m.Length(p.Tangents[1])
		}
	}
	if best.Orbit == nil {
		return locusPoint{}, false
	}
	best, ok := l.Refine(best, locatingTolerance, best.Normals...)
	if !ok {
		return locusPoint{}, false
	}
	value, _ := l.test(best.Orbit)
	c, ok := l.cross(best, l.slopeAlong(best, 1, value), reach)
	if !ok || l.kind == NeimarkSacker && c.angle == 0 {
		return locusPoint{}, false
	}
	return l.aimed(c)
}

// reaimed finds the curve's direction at p afresh.
func (l *cycleLocus) reaimed(p locusPoint) (locusPoint, bool) {
	solved, ok := l.Correct(p.Orbit, locatingTolerance, p.along, p.across)
	if !ok {
		return p, false
	}
	return l.aimed(locusCrossing{Point: solved, angle: p.angle})
}
