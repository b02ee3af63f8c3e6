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
	before, trivial := s.frame(s.Segments-1, keep)
	var across []int
	for i := trivial; i < m; i++ {
		across = append(across, i)
	}
	size := len(across)
	if size == 0 {
		return nil
	}
	monodromy := linalg.Identity(size)
	half := make([]float64, m*m)
	reflected := make([]float64, m*m)
	for k, transition := range s.transitions {
		after, _ := s.frame(k, keep)
		linalg.Multiply(half, s.scaled(transition, keep), transposed(before, m), m, m, m)
		linalg.Multiply(reflected, after, half, m, m, m)
		linalg.Multiply(monodromy, linalg.Submatrix(reflected, m, across), slices.Clone(monodromy), size, size, size)
		before = after
	}
	return linalg.Eigenvalues(monodromy, size)
}

// frame returns an orthogonal matrix at the end of segment k, by Householder's QR factorisation. Its first
// rows, as many as trivial, span the flow's direction and the laws' gradients. The others lie across the
// flow at fixed totals.
func (s *Shooting) frame(k int, keep []int) (matrix []float64, trivial int) {
	m := len(keep)
	heading := make([]float64, m)
	for row, i := range keep {
		heading[row] = s.rates[k][i] / s.scale[i]
	}
	matrix = reflector(heading, 0)
	trivial = 1
	x := make([]float64, s.System.N)
	s.State(s.ends[k], x)
	for _, law := range s.laws {
		full := s.lawGradient(law, x)
		gradient := make([]float64, m)
		for row, i := range keep {
			gradient[row] = full[i]
		}
		turned := make([]float64, m)
		linalg.Multiply(turned, matrix, gradient, m, m, 1)
		if linalg.MaxAbs(turned[trivial:]) == 0 { // the law says nothing new about the states kept
			continue
		}
		linalg.Multiply(matrix, reflector(turned, trivial), slices.Clone(matrix), m, m, m)
		trivial++
	}
	return matrix, trivial
}

func transposed(matrix []float64, n int) []float64 {
	result := make([]float64, n*n)
	for row := range n {
		for column := range n {
			result[column*n+row] = matrix[row*n+column]
		}
	}
	return result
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

// reflector returns the Householder matrix I - 2vvᵀ/vᵀv that clears a vector's entries after
// the given axis, and leaves the earlier axes alone.
func reflector(vector []float64, axis int) []float64 {
	m := len(vector)
	v := slices.Clone(vector)
	clear(v[:axis])
	v[axis] += math.Copysign(math.Sqrt(linalg.Dot(v, v)), v[axis])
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
