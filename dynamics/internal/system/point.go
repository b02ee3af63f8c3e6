package system

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// RootSlack is how many rounding-error bounds a residual may reach at an equilibrium. The root is
// itself rounded, and Newton's method stops a few units in the last place from it.
const RootSlack = 32

const (
	// noiseSlack is how many rounding-error bounds an entry of a Jacobian may reach and still be read as
	// zero. It is less than RootSlack, since a true entry lost is worse than noise kept.
	noiseSlack = 8
	// limitSkew makes one state far smaller than the others, so that a ratio of them takes its extreme value.
	limitSkew = 1e-40
	// slopeSkew is mild, because any change of direction shows in the slopes of a ratio.
	slopeSkew = 0.1
	// zeroLimit is the most that a value of order one can keep through rounding alone, in some fifty operations.
	zeroLimit = 1e-14
	// cornerReach is how near a corner, relative to a state's size, counts as on it: beyond a root's error.
	cornerReach = 1e-10
	// slopeTolerance is the relative change in a Jacobian's row that counts as a jump. It is a thousand
	// times what a smooth rule changes over cornerReach.
	slopeTolerance = 1e-7
)

// IsRoot reports whether the residual at x is zero to within slack times its rounding error.
// The test has no absolute tolerance, so it suits models of any scale.
func (s *System) IsRoot(x []float64, slack float64) bool {
	values, bounds := s.Residual.WithError(x, false)
	var undefined []int
	for i, v := range values {
		if math.IsNaN(v) {
			undefined = append(undefined, i)
		} else if math.Abs(v) > slack*bounds[i] || math.IsInf(v, 0) {
			return false
		}
	}
	return undefined == nil || s.tendToZero(x, undefined)
}

// tendToZero reports whether the listed equations, which are 0/0 at x, tend to zero from every side.
func (s *System) tendToZero(x []float64, equations []int) bool {
	anyFinite := false
	for _, near := range s.approaches(x, limitSkew) {
		values, finite := s.Residual.raw(0, near, false)
		anyFinite = anyFinite || finite
		for _, i := range equations {
			if math.Abs(values[i]) > zeroLimit {
				return false
			}
		}
	}
	return anyFinite
}

// approaches returns points beside x, whose zero entries are raised evenly or with one of them
// smaller by the factor skew.
func (s *System) approaches(x []float64, skew float64) [][]float64 {
	even := slices.Clone(x[:s.N])
	for i, v := range even {
		if v == 0 {
			even[i] = nudge
		}
	}
	points := [][]float64{even}
	for i, v := range x[:s.N] {
		if v == 0 {
			lopsided := slices.Clone(even)
			lopsided[i] *= skew
			points = append(points, lopsided)
		}
	}
	return points
}

// Jacobian returns the rule's n×n Jacobian at x with rounding noise set to zero,
// or nil if the rule has no derivative there. scale gives the states' usual sizes.
func (s *System) Jacobian(x, scale []float64) []float64 {
	_, defined := s.Rule.raw(0, x, true)
	_, full, _ := s.Rule.Linearize(0, x)
	jacobian := linalg.Square(full, s.N, s.Stride())
	if !linalg.Finite(jacobian) {
		return nil
	}
	var sides [][]float64
	if !defined && slices.Contains(x[:s.N], 0) {
		sides = s.approaches(x, slopeSkew)
	}
	for _, side := range append(sides, s.acrossCorners(x, scale)...) {
		if _, other, ok := s.Rule.Linearize(0, side); ok && !s.sameSlopes(jacobian, other, x, scale) {
			return nil
		}
	}
	if defined {
		s.clearNoise(jacobian, x)
	}
	return jacobian
}

// clearNoise sets to zero the entries of the n×n Jacobian at x that lie within their rounding error.
func (s *System) clearNoise(jacobian, x []float64) {
	values, bounds := s.Rule.WithError(x, true)
	slopes := values[s.N:]
	slopeBounds := bounds[s.N:]
	for i := range s.N {
		for j := range s.N {
			if k := i*s.Stride() + j; math.Abs(slopes[k]) <= noiseSlack*slopeBounds[k] {
				jacobian[i*s.N+j] = 0
			}
		}
	}
}

// acrossCorners returns the points just beside x that lie on another piece of the rule.
func (s *System) acrossCorners(x, scale []float64) [][]float64 {
	if !s.Piecewise() {
		return nil
	}
	var points [][]float64
	here := s.Piece(0, x)
	for i := range s.N {
		size := math.Abs(x[i])
		if size == 0 {
			size = scale[i]
		}
		for _, sign := range []float64{-1, 1} {
			side := slices.Clone(x[:s.N])
			side[i] += sign * cornerReach * size
			if s.Admissible(side) && s.Piece(0, side) != here {
				points = append(points, side)
			}
		}
	}
	return points
}

// sameSlopes compares an n×n Jacobian at x with one whose rows lie Stride apart.
// Each state counts in units of its own size, so that none hides another's jump.
func (s *System) sameSlopes(square, strided, x, scale []float64) bool {
	n := s.N
	size := func(j int) float64 { return max(math.Abs(x[j]), scale[j]) }
	for i := range n {
		var largest, change float64
		for j, v := range square[i*n : i*n+n] {
			largest = max(largest, math.Abs(v)*size(j))
			change = max(change, math.Abs(v-strided[i*s.Stride()+j])*size(j))
		}
		if change > slopeTolerance*largest+zeroLimit*size(i) {
			return false
		}
	}
	return true
}
