package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// fillsCurveUnevenly recognises an invariant curve on which a map's steps bunch, as they do near a resonance.
// A perturbation swells and shrinks by orders of magnitude on the way round, so that its size at any one step says
// little. meanGrowth is the change in its mean logarithm from one stretch to the next.
func fillsCurveUnevenly(meanGrowth float64, points [][]float64, units []float64) bool {
	half := len(points) / 2
	if half < torusSamples {
		return false
	}
	r := recurrenceOf(points, units)
	neutral := r.diameter > smallestAttractor && isNeutral([2]float64{meanGrowth, meanGrowth}, r)
	if !neutral || hasTrend(points, units) || spirals(points, units, 0) {
		return false
	}
	// On the way to a cycle the steps may slip once, but not in both halves.
	return slips(points[:half], units, r.diameter) && slips(points[half:], units, r.diameter)
}

// slips is fillsCurve for points that need be far from a repeat only somewhere, and not at their end.
func slips(points [][]float64, units []float64, diameter float64) bool {
	for lag := 1; lag <= longestLag; lag++ {
		locked := lockedReturn * diameter / float64(lag)
		widest := 0.0
		for k := lag; k < len(points) && widest < locked; k++ {
			widest = math.Max(widest, linalg.Distance(points[k], points[k-lag], units))
		}
		if widest < locked {
			return false
		}
	}
	return true
}
