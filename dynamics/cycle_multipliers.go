package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

const (
	// multiplierNoise is how near 1 a computed multiplier's modulus always counts as 1:
	// about the error of the variations over one period.
	multiplierNoise = 1e-7
	// multiplierRounding is the share of the largest multiplier that rounding can add to the others.
	multiplierRounding = 1e-12
	// A multiplier is doubted by noisePerDefect times the variations' measured error, which is only a sample of it.
	// mostDefectNoise caps that factor's effect, so that a plain verdict stands unless the defect itself outweighs it.
	noisePerDefect  = 100
	mostDefectNoise = 0.1
	// noisePerMiss turns the error of a multiplier that is known exactly into a bound on that of the others.
	noisePerMiss = 2
	// nearCircle is the margin below which a multiplier is computed at a second tolerance. The defect sees only
	// errors along the flow, and understates those across it by up to a few thousand where the flow shears.
	nearCircle = 0.05
	// secondTolerance times a reported cycle's tolerance changes the multipliers by more than their error.
	secondTolerance = 10
	// tightenedShare of the change from a branch's tolerance to the tightest bounds what error is left.
	// It is a hundred times the ratio of the tolerances.
	tightenedShare = 100 * cycleAtTolerance / cycleTraceTolerance
	// unconfirmedNoise is the error of a branch's multiplier that could not be computed again:
	// some twenty times the worst that the built-in models show.
	unconfirmedNoise = 1e-3
)

// multipliersAt returns the multipliers of the orbit z, and the error of a modulus near 1. That comes from
// the trivial multiplier's defect, which shows both the variations' error and the orbit's failure to close.
func multipliersAt(shooting *flow.Shooting, z []float64) (multipliers []complex128, noise float64) {
	if !shooting.Cover(z) {
		return nil, 0
	}
	return lastMultipliers(shooting)
}

// lastMultipliers is multipliersAt for the last shots.
func lastMultipliers(shooting *flow.Shooting) (multipliers []complex128, noise float64) {
	if !shooting.FollowsFlow() {
		return nil, 0 // the variations miss a jump in the equations
	}
	multipliers = largestFirst(allMultipliers(shooting))
	defect := shooting.Defect()
	if math.IsNaN(defect) {
		return nil, 0
	}
	doubt := max(min(mostDefectNoise, noisePerDefect*defect), defect/(1+defect))
	return multipliers, cycleSpectrum(multipliers).Noise + doubt
}

// allMultipliers are those of the orbit last linearized, with an absent population's among them.
func allMultipliers(shooting *flow.Shooting) []complex128 {
	states := make([]int, shooting.System.N)
	for i := range states {
		states[i] = i
	}
	return shooting.Multipliers(states)
}

func largestFirst(values []complex128) []complex128 {
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	return values
}

// cycleSpectrum has the least noise that any computed multipliers have.
func cycleSpectrum(multipliers []complex128) arc.Spectrum {
	s := spectrumOf(multipliers, true)
	s.Noise = multiplierNoise
	if len(s.Margins) > 0 {
		s.Noise += multiplierRounding * s.Margins[len(s.Margins)-1]
	}
	return s
}

func (c Cycle) spectrum() arc.Spectrum {
	s := spectrumOf(c.Multipliers, true)
	s.Noise = c.MultiplierError
	return s
}

// judge sets the multipliers, their error, and the verdict that is clear of it.
func (c *Cycle) judge(multipliers []complex128, noise float64) {
	c.Multipliers = multipliers
	c.MultiplierError = noise
	c.Stability = stabilityOf(c.spectrum())
}

// judgeAsNeutral is for one of a family of closed orbits. A multiplier is then exactly 1,
// so its miss measures the error.
func (c *Cycle) judgeAsNeutral() {
	if len(c.Multipliers) > 0 {
		miss := leastMargin(c.Multipliers)
		c.judge(c.Multipliers, max(c.MultiplierError, noisePerMiss*miss))
	}
	c.Neutral = c.Stability == Undecided
}

// isDelicate reports whether a multiplier lies so near the unit circle that a second tolerance must confirm its side.
func isDelicate(multipliers []complex128, noise float64) bool {
	return len(multipliers) > 0 && leastMargin(multipliers) < max(nearCircle, noise)
}

// changeNearCircle is the most by which the moduli near 1 differ between two computations of the same multipliers.
func changeNearCircle(multipliers, others []complex128) float64 {
	if len(others) != len(multipliers) {
		return unconfirmedNoise
	}
	change := 0.0
	for k, multiplier := range multipliers {
		if math.Abs(margin(multiplier, true)) < nearCircle {
			change = max(change, math.Abs(cmplx.Abs(multiplier)-cmplx.Abs(others[k])))
		}
	}
	return change
}

// confirmedMultipliers is multipliersAt, with the error also measured at a looser tolerance where that matters.
func confirmedMultipliers(shooting *flow.Shooting, z []float64) (multipliers []complex128, noise float64) {
	multipliers, noise = multipliersAt(shooting, z)
	if !isDelicate(multipliers, noise) {
		return multipliers, noise
	}
	tolerance := shooting.Tolerance()
	defer shooting.SetTolerance(tolerance)
	shooting.SetTolerance(secondTolerance * tolerance)
	rougher, _ := multipliersAt(shooting, z)
	return multipliers, noise + changeNearCircle(multipliers, rougher)
}
