package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// mostDefect lies far above the integrator's error, and far below the effect of a missed jump.
const mostDefect = 1e-3

// Multipliers returns the non-trivial Floquet multipliers of the orbit last linearized, within
// the states keep. Each segment's Jacobian is first projected across the flow, which removes
// the trivial multiplier exactly, even at a fold of cycles where another meets it.
func (s *Shooting) Multipliers(keep []int) []complex128 {
	m := len(keep)
	if m < 2 || len(s.rates) < s.Segments {
		return nil
	}
	// After a reflection, axis 0 lies along the flow and these lie across it.
	across := make([]int, m-1)
	for i := range across {
		across[i] = i + 1
	}
	monodromy := linalg.Identity(m - 1)
	half := make([]float64, m*m)
	reflected := make([]float64, m*m)
	before := s.reflector(s.rates[s.Segments-1], keep)
	for k, transition := range s.transitions {
		after := s.reflector(s.rates[k], keep)
		linalg.Multiply(half, s.scaled(transition, keep), before, m, m, m)
		linalg.Multiply(reflected, after, half, m, m, m)
		linalg.Multiply(monodromy, linalg.Submatrix(reflected, m, across), slices.Clone(monodromy), m-1, m-1, m-1)
		before = after
	}
	return linalg.Eigenvalues(monodromy, m-1)
}

// scaled returns a segment's Jacobian within the states keep, each in units of its size.
func (s *Shooting) scaled(transition []float64, keep []int) []float64 {
	matrix := linalg.Submatrix(transition, s.System.N, keep)
	for row, i := range keep {
		for column, j := range keep {
			matrix[row*len(keep)+column] *= s.scale[j] / s.scale[i]
		}
	}
	return matrix
}

// reflector returns the Householder matrix I - 2vvᵀ/vᵀv that maps the first axis onto the flow's direction.
func (s *Shooting) reflector(rate []float64, keep []int) []float64 {
	m := len(keep)
	v := make([]float64, m)
	for k, i := range keep {
		v[k] = rate[i] / s.scale[i]
	}
	v[0] += math.Copysign(math.Sqrt(linalg.Dot(v, v)), v[0])
	square := linalg.Dot(v, v)
	matrix := linalg.Identity(m)
	for row := range m {
		for column := range m {
			matrix[row*m+column] -= 2 * v[row] * v[column] / square
		}
	}
	return matrix
}

// Defect is the relative error with which the variations last computed carry the flow's direction along:
// V·f(start) should be f(end). On a closed orbit it measures their accuracy,
// and is large if the equations jump on the way.
func (s *Shooting) Defect() float64 {
	if len(s.rates) == 0 {
		return 0
	}
	n := s.System.N
	image := make([]float64, n)
	origin := make([]float64, n)
	defect := 0.0
	before := s.rates[len(s.rates)-1]
	for k, after := range s.rates {
		linalg.Multiply(image, s.transitions[k], before, n, n, 1)
		defect = max(defect, linalg.Distance(image, after, s.scale)/linalg.Distance(origin, after, s.scale))
		before = after
	}
	return defect
}

// FollowsFlow reports whether the variations last computed can be trusted.
func (s *Shooting) FollowsFlow() bool { return !s.System.Piecewise() || s.Defect() < mostDefect }
