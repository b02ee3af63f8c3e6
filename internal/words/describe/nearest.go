package describe

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

// Nearest returns the index of the equilibrium nearest to x, in relative terms, or -1 if there
// is none. Those with the same states at zero come first. A negative one counts only from its own side of zero.
func Nearest(points []dynamics.Equilibrium, x []float64) int {
	best, bestScore := -1, math.Inf(1)
	for i, e := range points {
		if e.Negative && !sameSides(e.State, x) {
			continue
		}
		if score := Apart(e.State, x); score < bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// NearestPoint returns the bifurcation nearest to a value of its parameter. There must be one.
func NearestPoint(points []dynamics.Bifurcation, value float64) dynamics.Bifurcation {
	return slices.MinFunc(points, func(a, b dynamics.Bifurcation) int {
		return cmp.Compare(math.Abs(a.Value-value), math.Abs(b.Value-value))
	})
}

// Apart is the Canberra distance between states, Σ |a-b| / (|a|+|b|), whose terms are at most 1.
// A state that is zero in only one of them counts as much as all the others can together.
func Apart(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		switch {
		case a[i] == b[i]:
		case a[i] == 0 || b[i] == 0:
			sum += float64(len(a))
		default:
			sum += math.Abs(a[i]-b[i]) / (math.Abs(a[i]) + math.Abs(b[i]))
		}
	}
	return sum
}
