// Package arc follows the curve of solutions of m equations in m+1 unknowns, by Keller's
// pseudo-arclength continuation: predict along the tangent, then correct at right angles to it.
//
// Lengths and angles are in weighted units: each unknown is divided by its Problem's weight.
package arc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// maxCorrections is twice what Newton's method needs from a fair guess.
	maxCorrections = 12
	// maxCorrection is a Newton step so long that it has left the region its guess was made for.
	maxCorrection = 2
	// maxContraction bounds the ratio of successive Newton steps. It admits the 1/2 of a double root.
	maxContraction = 0.7
	// freeCorrections is how many steps may pass before they must contract.
	freeCorrections = 2
	// minPivot lies below rounding, so that a point beside a branch point can still be corrected.
	minPivot = 1e-18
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
	ctx          context.Context
}

// StopWith makes Newton's method fail once ctx is done, also on the paths that s has traced.
func (s *Solver) StopWith(ctx context.Context) { s.ctx = ctx }

func (s *Solver) stopped() bool { return s.ctx != nil && s.ctx.Err() != nil }

// Correct returns the solution on the plane through guess whose normal, in weighted units,
// is that of the given direction. For as many equations as unknowns, direction is nil.
// It returns nil if the iteration does not converge.
func (s *Solver) Correct(guess, direction []float64) []float64 {
	return s.correctTo(s.Tolerance, guess, direction)
}

func (s *Solver) correctTo(tolerance float64, guess, direction []float64) []float64 {
	z := slices.Clone(guess)
	weights := s.Problem.Weights(guess)
	previous := math.Inf(1)
	for iteration := range maxCorrections {
		if !s.newtonStep(z, guess, direction, weights) {
			return nil
		}
		size := linalg.MaxAbs(s.step)
		bounded := size < maxCorrection // false for NaN
		contracts := iteration < freeCorrections || size <= maxContraction*previous
		if !bounded || !contracts {
			return nil
		}
		for j, w := range weights {
			z[j] += s.step[j] * w
		}
		if size < tolerance {
			return z
		}
		previous = size
	}
	return nil
}

// newtonStep solves the bordered system J·step = -F, direction·step = 0 at z, in weighted units.
func (s *Solver) newtonStep(z, anchor, direction, weights []float64) bool {
	if s.stopped() {
		return false
	}
	n := len(z)
	if len(s.step) != n {
		s.matrix = make([]float64, n*n)
		s.step = make([]float64, n)
	}
	s.Evaluations++
	residual, jacobian, ok := s.Problem.Linearize(z, anchor)
	if !ok {
		return false
	}
	for i, r := range residual {
		s.step[i] = -r
		for j, w := range weights {
			s.matrix[i*n+j] = jacobian[i*n+j] * w
		}
	}
	if direction != nil {
		border := s.matrix[(n-1)*n:]
		for j, w := range weights {
			border[j] = direction[j] / w
		}
		s.step[n-1] = 0
	}
	if !s.lu.Factor(s.matrix, n, minPivot) {
		return false
	}
	s.lu.Solve(s.step)
	return true
}

// lastTangent returns the curve's direction at the point that Correct last found from guess.
// It solves J·t = 0, direction·t = 1 with that call's factors, so t keeps to direction's side.
func (s *Solver) lastTangent(guess []float64) []float64 {
	t := make([]float64, len(guess))
	t[len(t)-1] = 1
	s.lu.Solve(t)
	floats.Mul(t, s.Problem.Weights(guess))
	return t
}

// Tangent returns a direction of the curve at its point z, or nil at a singular point.
func (s *Solver) Tangent(z []float64) []float64 {
	weights := s.Problem.Weights(z)
	// The last unknown usually serves as the curve's parameter; at a fold another does.
	for i := range slices.Backward(z) {
		if s.Correct(z, axis(weights, i)) != nil {
			return s.lastTangent(z)
		}
	}
	return nil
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
