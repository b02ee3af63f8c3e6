package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// touchingPlaces is the share of a step within which two crossings of one kind are the same.
	// True ones are seldom so close.
	touchingPlaces = 1e-2
	// touchingPeriods is the share by which theirs differ at most, where they lie a little further apart.
	touchingPeriods = 1e-6
	// largestFactor bounds one multiplier's part in a test function, which so stays within floating point.
	largestFactor = 1e8
	// A test function above farFromZero at the bottom of a dip hides no pair of crossings there.
	farFromZero = 0.5
)

// crossingTests are the functions whose zeros are a cycle's bifurcations. The logarithms of the multipliers' moduli
// show every kind, but not a real multiplier that passes through the whole unit circle within a step. So ∏(1 - μ)
// and ∏(1 + μ) come after them. logError is the error of a logarithm near zero.
func crossingTests(multipliers []colloc.Multiplier, logError float64) arc.Spectrum {
	s := arc.Spectrum{Noise: logError, DipsBelow: farFromZero}
	for _, m := range slices.Backward(multipliers) {
		// The modulus may pass from 1e-300 to 1e300 within a step of a canard.
		s.Margins = append(s.Margins, math.Asinh(m.Log))
		s.Errors = append(s.Errors, logError)
	}
	if len(multipliers) < 2 { // a lone multiplier is positive
		return s
	}
	for _, crossing := range []complex128{1, -1} {
		product, least := complex(1, 0), math.Inf(1)
		for _, m := range multipliers {
			m.Log = min(m.Log, math.Log(largestFactor))
			factor := 1 - crossing*m.Value()
			product *= factor
			least = min(least, cmplx.Abs(factor))
		}
		s.Margins = append(s.Margins, real(product))
		s.Errors = append(s.Errors, logError*cmplx.Abs(product)/max(least, math.SmallestNonzeroFloat64))
	}
	return s
}

// shotCrossingTests is crossingTests for the multipliers of shooting, largest first.
func shotCrossingTests(values []complex128, noise float64) arc.Spectrum {
	var multipliers []colloc.Multiplier
	for _, value := range values {
		size := max(cmplx.Abs(value), lostMultiplier)
		multipliers = append(
			multipliers,
			colloc.Multiplier{Log: math.Log(size), Unit: cmplx.Rect(1, cmplx.Phase(value))},
		)
	}
	return crossingTests(multipliers, -math.Log1p(-min(noise, 1)))
}

// describedCrossing is a crossing with its cycle.
type describedCrossing struct {
	arc.Crossing
	cycle Cycle
	// reach is the share of a step to either side that is clear of any other crossing of +1.
	reach float64
}

// describeCrossings keeps one of the like crossings at each place: two test functions may find the same, or noise make
// several. It drops those at which a multiplier only touches 1, as it does where a cycle meets its mirror image.
func describeCrossings(
	method cycleMethod,
	path *arc.Path,
	cycles []Cycle,
	crossings []arc.Crossing,
) []describedCrossing {
	var described []describedCrossing
	for _, crossing := range crossings {
		next := describedCrossing{Crossing: crossing, cycle: method.describe(crossing.Z), reach: pitchforkProbe}
		switch last := len(described) - 1; {
		case last < 0 || !described[last].isLike(next):
			described = append(described, next)
		case leastMargin(next.cycle.Multipliers) < leastMargin(described[last].cycle.Multipliers):
			described[last] = next
		}
	}
	for k := range described {
		for other, c := range described {
			if other != k && c.isAtOne() {
				described[k].reach = min(described[k].reach, pitchforkProbe*math.Abs(c.Place-described[k].Place))
			}
		}
	}
	return slices.DeleteFunc(
		described,
		func(c describedCrossing) bool { return c.isAtOne() && c.onlyTouches(path, cycles) },
	)
}

// isAtOne reports whether the multiplier that crosses is +1.
func (c describedCrossing) isAtOne() bool {
	return c.cycle.Multipliers != nil && cmplx.Abs(critical(c.cycle.Multipliers, true)-1) < mostCrossingMargin
}

// onlyTouches reports whether the parameter turns beside a lone crossing of +1, though as many real multipliers,
// give or take pairs, exceed 1 at both ends of its step.
func (c describedCrossing) onlyTouches(path *arc.Path, cycles []Cycle) bool {
	k := path.Segment(c.Place)
	if c.reach < pitchforkProbe || !turnsAt(path, k) && !turnsAt(path, k+1) {
		return false
	}
	beyond := 0
	for side, cycle := range cycles[k : k+2] {
		if further := k - 1 + 3*side; cycle.clearanceFromOne() <= 0 && further >= 0 && further < len(cycles) {
			cycle = cycles[further]
		}
		if len(cycle.Multipliers) < 2 || cycle.clearanceFromOne() <= 0 {
			return false
		}
		for _, multiplier := range cycle.Multipliers {
			if imag(multiplier) == 0 && real(multiplier) > 1 {
				beyond++
			}
		}
	}
	return beyond%2 == 0
}

// interpolateBranchPoint improves a branch point, at which Newton's method is singular, from the cycles a safe way to
// either side. It reads the value off a polynomial in the critical multiplier, and its error off one of lower degree.
func (c *CycleDiagram) interpolateBranchPoint(
	method cycleMethod, path *arc.Path, crossing describedCrossing, p *Bifurcation,
) {
	const spacing = 0.15 // of the crossing's reach
	var knots []knot
	for _, offset := range []float64{-1, 1, -2, 2, -3, 3} {
		z := path.At(crossing.Place + offset*spacing*crossing.reach)
		if z == nil {
			return
		}
		multipliers := method.describe(z).Multipliers
		if multipliers == nil {
			return
		}
		nearest := multipliers[linalg.Nearest(multipliers, 1)]
		knots = append(knots, knot{at: real(nearest) - 1, value: z[len(z)-2:]})
	}
	const cubic = 4
	fine, rough := lagrange(knots, 0), lagrange(knots[:cubic], 0)
	value := cycleParameter(fine)
	spread := math.Abs(value - cycleParameter(rough))
	if knots[0].at*knots[1].at < 0 && spread < cycleCrossingTolerance*c.sweep.weight(value) {
		p.Value = value
		p.Period = math.Exp(cycleLogPeriod(fine))
		p.Bracket = Range{Min: value - spread, Max: value + spread}
		p.Converged = true
	}
}

func (c describedCrossing) isLike(next describedCrossing) bool {
	// Beside a pitchfork, the period and the multiplier change only as the square of the way.
	apart := next.Place - c.Place
	samePeriod := math.Abs(next.cycle.Period/c.cycle.Period-1) < touchingPeriods
	samePlace := apart < touchingPlaces || apart < pitchforkProbe && samePeriod
	if !samePlace || c.cycle.Multipliers == nil || next.cycle.Multipliers == nil {
		return false
	}
	return cmplx.Abs(critical(c.cycle.Multipliers, true)-critical(next.cycle.Multipliers, true)) < foldNearness
}
