// Package arc follows the curve of solutions of m equations in m+1 unknowns,
// by pseudo-arclength continuation.
package arc

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Problem is a system of equations.
type Problem interface {
	// Linearize returns the residual at z and its Jacobian, with rows of len(z) entries.
	// anchor is the guess that the iteration began with.
	Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool)
	// Weights returns, for each unknown, the change near z that counts as a length of one.
	Weights(z []float64) []float64
}

// Solver applies Newton's method to a Problem.
type Solver struct {
	Problem Problem
	// Tolerance is the length of the last Newton step; the error is about its square.
	Tolerance float64
	// Evaluations counts the calls of Linearize.
	Evaluations int

	lu           linalg.LU
	matrix, step []float64
}

// Correct returns the solution on the plane through guess whose normal, in weighted units,
// is that of the given direction. For as many equations as unknowns, direction is nil.
// It returns nil if the iteration does not converge.
func (s *Solver) Correct(guess, direction []float64) []float64 {
	size := len(guess)
	if len(s.step) != size {
		s.matrix, s.step = make([]float64, size*size), make([]float64, size)
	}
	z, weights := slices.Clone(guess), s.Problem.Weights(guess)
	previous := math.Inf(1)
	for iteration := range 12 {
		s.Evaluations++
		residual, jacobian, ok := s.Problem.Linearize(z, guess)
		if !ok {
			return nil
		}
		for i, r := range residual {
			s.step[i] = -r
			for j, w := range weights {
				s.matrix[i*size+j] = jacobian[i*size+j] * w
			}
		}
		if direction != nil {
			s.step[size-1] = 0
			for j, w := range weights {
				s.matrix[(size-1)*size+j] = direction[j] / w
			}
		}
		if !s.lu.Factor(s.matrix, size, 1e-18) {
			return nil
		}
		s.lu.Solve(s.step)
		length := linalg.MaxAbs(s.step)
		if !(length < 2) || iteration > 1 && length > 0.7*previous {
			return nil
		}
		for j, w := range weights {
			z[j] += s.step[j] * w
		}
		if length < s.Tolerance {
			return z
		}
		previous = length
	}
	return nil
}

// tangent returns the curve's direction at the point that Correct last found from guess,
// on the same side of the plane as the direction it was given.
func (s *Solver) tangent(guess []float64) []float64 {
	t := make([]float64, len(guess))
	t[len(t)-1] = 1
	s.lu.Solve(t)
	for j, w := range s.Problem.Weights(guess) {
		t[j] *= w
	}
	return t
}

// Tangent returns a direction of the curve at its point z, or nil at a singular point.
func (s *Solver) Tangent(z []float64) []float64 {
	weights := s.Problem.Weights(z)
	// The last unknown usually serves as the curve's parameter; at a fold another does.
	for i := len(z) - 1; i >= 0; i-- {
		if s.Correct(z, axis(weights, i)) != nil {
			return s.tangent(z)
		}
	}
	return nil
}

func axis(weights []float64, i int) []float64 {
	direction := make([]float64, len(weights))
	direction[i] = weights[i]
	return direction
}

// Pin returns the solution near guess at which unknown i has the given value, or nil.
func (s *Solver) Pin(guess []float64, i int, value float64) []float64 {
	guess = slices.Clone(guess)
	guess[i] = value
	z := s.Correct(guess, axis(s.Problem.Weights(guess), i))
	if z != nil {
		z[i] = value
	}
	return z
}

func inner(a, b, weights []float64) float64 {
	sum := 0.0
	for i, w := range weights {
		sum += (a[i] / w) * (b[i] / w)
	}
	return sum
}

func length(a, weights []float64) float64 { return math.Sqrt(inner(a, a, weights)) }

func difference(a, b []float64) []float64 { return linalg.Moved(a, -1, b) }

// Across returns the part of v that is perpendicular to along, with length one, in weighted units.
func Across(v, along, weights []float64) []float64 {
	v = linalg.Moved(v, -inner(v, along, weights)/inner(along, along, weights), along)
	return Unit(v, weights)
}

// Unit returns v with length one, in weighted units.
func Unit(v, weights []float64) []float64 {
	return linalg.Moved(make([]float64, len(v)), 1/length(v, weights), v)
}
