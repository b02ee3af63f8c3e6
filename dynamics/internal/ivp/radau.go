package ivp

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	radauStages = 3
	// mostNewtonSteps is where a shorter step becomes cheaper than more iterations.
	mostNewtonSteps = 10
	// newtonTolerance is the share of the step's tolerance left to the iteration, so that its error does not show.
	newtonTolerance = 0.01
	// errorOverstatement discounts the error estimate, which is of order 3 where the method is of order 5.
	errorOverstatement = 10
	// powerIterations give the spectral radius roughly, which is all that the choice of method needs.
	powerIterations = 4
)

// radau is the implicit three-stage Radau IIA method of order 5 (volume II, section IV.8).
type radau struct {
	matrices newtonMatrices
	// z holds the stages' offsets from Y0, w the same in that matrix's eigenbasis, f their rates.
	z, w, f       [radauStages][]float64
	change, point []float64
	// radius estimates the Jacobian's largest eigenvalue.
	radius float64
}

// newRadau returns nil if the problem is too large for it.
func newRadau(problem Problem, n int) *radau {
	matrices := newNewtonMatrices(problem, n)
	if matrices == nil {
		return nil
	}
	r := &radau{
		matrices: matrices,
		change:   make([]float64, radauStages*n),
		point:    make([]float64, n),
	}
	for stage := range radauStages {
		r.z[stage] = make([]float64, n)
		r.w[stage] = make([]float64, n)
		r.f[stage] = make([]float64, n)
	}
	return r
}

// attempt steps from Y0 to Y and returns the error in units of the tolerance.
func (r *radau) attempt(s *Solver, h float64, retry bool) float64 {
	copy(s.Y, s.Y0)
	if !retry {
		_, origin := s.unshifted()
		r.matrices.linearize(origin+s.T0, s.Y0)
		r.estimateRadius(s.n)
	}
	if !r.matrices.factor(h) || !r.solveStages(s, h) {
		return math.Inf(1)
	}
	r.interpolate(s)
	errorSize := r.estimateError(s, h, s.F0)
	if errorSize > 1 && retry { // very stiff components need the estimate filtered twice
		for i := range s.n {
			r.point[i] = s.Y0[i] + r.change[i]
		}
		if s.problem.Rate(s.T0, r.point, r.f[0]) {
			errorSize = r.estimateError(s, h, r.f[0])
		}
	}
	return errorSize
}

// solveStages runs the simplified Newton iteration on the collocation equations z = h·A·f(y₀ + z), and sets Y.
func (r *radau) solveStages(s *Solver, h float64) bool {
	for stage := range radauStages {
		clear(r.z[stage])
		clear(r.w[stage])
	}
	previous := math.Inf(1)
	for range mostNewtonSteps {
		if !r.evaluateStages(s, h) {
			return false
		}
		r.findCorrection(s.n, h)
		size := r.applyCorrection(s)
		// Corrections that shrink by a ratio θ leave an error of θ/(1-θ) times the last.
		ratio := size / previous
		contracts := ratio > 0 && ratio < 1
		if size < newtonTolerance || contracts && ratio/(1-ratio)*size < newtonTolerance {
			return true
		}
		if !(ratio < 1) {
			return size < 1 // rounding, not divergence
		}
		previous = size
	}
	return false
}

func (r *radau) evaluateStages(s *Solver, h float64) bool {
	for stage := range radauStages {
		for i := range s.n {
			r.point[i] = s.Y0[i] + r.z[stage][i]
		}
		if !s.problem.Rate(s.T0+radauC[stage]*h, r.point, r.f[stage]) {
			return false
		}
	}
	return true
}

// findCorrection solves (Λ/h - J)·change = T⁻¹·f - Λ·w/h, where A⁻¹ = T·Λ·T⁻¹.
func (r *radau) findCorrection(n int, h float64) {
	for i := range n {
		f := [radauStages]float64{r.f[0][i], r.f[1][i], r.f[2][i]}
		rotated := radauComplex * complex(r.w[1][i]/h, r.w[2][i]/h)
		r.change[i] = linalg.Dot(radauTInverse[0][:], f[:]) - radauReal*r.w[0][i]/h
		r.change[n+i] = linalg.Dot(radauTInverse[1][:], f[:]) - real(rotated)
		r.change[2*n+i] = linalg.Dot(radauTInverse[2][:], f[:]) - imag(rotated)
	}
	r.matrices.solveReal(r.change[:n])
	r.matrices.solveComplex(r.change[n:])
}

// applyCorrection updates w, z = T·w and Y, and returns the correction's size in units of the tolerance.
func (r *radau) applyCorrection(s *Solver) float64 {
	size := 0.0
	for i := range s.n {
		var w [radauStages]float64
		moved := 0.0
		for stage := range radauStages {
			change := r.change[stage*s.n+i]
			r.w[stage][i] += change
			w[stage] = r.w[stage][i]
			moved += math.Abs(change)
		}
		for stage := range radauStages {
			r.z[stage][i] = linalg.Dot(radauT[stage][:], w[:])
		}
		s.Y[i] = s.Y0[i] + r.z[2][i] // the last node is the end of the step
		size = max(size, moved/s.tolerance(i))
	}
	return size
}

// interpolate stores the collocation polynomial as the step's dense output.
func (r *radau) interpolate(s *Solver) {
	for i := range s.n {
		z := [radauStages]float64{r.z[0][i], r.z[1][i], r.z[2][i]}
		linear := linalg.Dot(radauDense[0][:], z[:])
		cubic := linalg.Dot(radauDense[2][:], z[:])
		s.dense[i] = polynomial{s.Y0[i], z[2], linear - z[2], -cubic}
	}
}

// estimateError is the root mean square, in units of the tolerance, of (λ/h - J)⁻¹·(rate + e·z/h).
// The inverse damps the stiff components. The vector itself is left in change.
func (r *radau) estimateError(s *Solver, h float64, rate []float64) float64 {
	for i := range s.n {
		r.change[i] = rate[i] + (radauError[0]*r.z[0][i]+radauError[1]*r.z[1][i]+radauError[2]*r.z[2][i])/h
	}
	r.matrices.solveReal(r.change[:s.n])
	sum := 0.0
	for i := range s.n {
		e := r.change[i] / s.tolerance(i)
		sum += e * e
	}
	return math.Sqrt(sum/float64(s.n)) / errorOverstatement
}

// estimateRadius is the power method. It takes the geometric mean of the last two growths,
// which alternate if the largest eigenvalues are a complex pair.
func (r *radau) estimateRadius(n int) {
	v := r.point
	next := r.change[:n]
	for i := range v {
		v[i] = 1 / float64(i+2) // unequal entries, so that symmetry does not make it an eigenvector
	}
	previous := 0.0
	for range powerIterations {
		r.matrices.multiply(next, v)
		growth := linalg.MaxAbs(next)
		r.radius = math.Sqrt(growth * previous)
		if growth == 0 {
			return
		}
		for i := range v {
			v[i] = next[i] / growth
		}
		previous = growth
	}
}
