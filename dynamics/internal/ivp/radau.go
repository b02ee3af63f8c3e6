package ivp

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// radau is the implicit three-stage Radau IIA method of order 5.
type radau struct {
	jacobian, matrix []float64
	single, pair     linalg.LU
	// z holds the stages' offsets from Y0, w the same in the eigenbasis, f their rates.
	z, w, f       [3][]float64
	change, point []float64
	// radius estimates the Jacobian's largest eigenvalue.
	radius float64
}

func newRadau(n int) *radau {
	r := &radau{
		jacobian: make([]float64, n*n), matrix: make([]float64, 4*n*n),
		change: make([]float64, 3*n), point: make([]float64, n),
	}
	for s := range 3 {
		r.z[s], r.w[s], r.f[s] = make([]float64, n), make([]float64, n), make([]float64, n)
	}
	return r
}

// attempt steps from Y0 to Y and returns the error in units of the tolerance.
func (r *radau) attempt(s *Solver, h float64, retry bool) float64 {
	n := s.n
	copy(s.Y, s.Y0)
	if !retry {
		if !s.problem.Jacobian(s.T0, s.Y0, r.jacobian) {
			clear(r.jacobian)
		}
		r.estimateRadius(s)
	}
	if !r.factor(n, h) || !r.solveStages(s, h) {
		return math.Inf(1)
	}
	for i := range n {
		z := [3]float64{r.z[0][i], r.z[1][i], r.z[2][i]}
		s.Y[i] = s.Y0[i] + z[2]
		cubic := linalg.Dot(radauDense[2][:], z[:])
		c := s.dense[8*i : 8*i+8]
		clear(c)
		c[0], c[1], c[2], c[3] = s.Y0[i], z[2], linalg.Dot(radauDense[0][:], z[:])-z[2], -cubic
	}
	size := r.estimateError(s, h, s.F0)
	if size > 1 && retry { // very stiff components need the estimate filtered twice
		for i := range n {
			r.point[i] = s.Y0[i] + r.change[i]
		}
		if s.problem.Rate(s.T0, r.point, r.f[0]) {
			size = r.estimateError(s, h, r.f[0])
		}
	}
	return size
}

func (r *radau) factor(n int, h float64) bool {
	for i, v := range r.jacobian {
		r.matrix[i] = -v
	}
	for i := range n {
		r.matrix[i*n+i] += radauReal / h
	}
	if !r.single.Factor(r.matrix, n, 0) {
		return false
	}
	linalg.Shifted(r.matrix, r.jacobian, n, radauComplex/complex(h, 0))
	return r.pair.Factor(r.matrix, 2*n, 0)
}

// solveStages runs the simplified Newton iteration on the collocation equations.
func (r *radau) solveStages(s *Solver, h float64) bool {
	n := s.n
	for stage := range 3 {
		clear(r.z[stage])
		clear(r.w[stage])
	}
	previous := math.Inf(1)
	for range 10 {
		for stage := range 3 {
			for i := range n {
				r.point[i] = s.Y0[i] + r.z[stage][i]
			}
			if !s.problem.Rate(s.T0+radauC[stage]*h, r.point, r.f[stage]) {
				return false
			}
		}
		for i := range n {
			f := [3]float64{r.f[0][i], r.f[1][i], r.f[2][i]}
			turned := radauComplex * complex(r.w[1][i]/h, r.w[2][i]/h)
			r.change[i] = linalg.Dot(radauTInverse[0][:], f[:]) - radauReal*r.w[0][i]/h
			r.change[n+i] = linalg.Dot(radauTInverse[1][:], f[:]) - real(turned)
			r.change[2*n+i] = linalg.Dot(radauTInverse[2][:], f[:]) - imag(turned)
		}
		r.single.Solve(r.change[:n])
		r.pair.Solve(r.change[n:])
		size := 0.0
		for i := range n {
			var w [3]float64
			for stage := range 3 {
				r.w[stage][i] += r.change[stage*n+i]
				w[stage] = r.w[stage][i]
			}
			for stage := range 3 {
				r.z[stage][i] = linalg.Dot(radauT[stage][:], w[:])
			}
			s.Y[i] = s.Y0[i] + r.z[2][i]
			size = max(size, (math.Abs(r.change[i])+math.Abs(r.change[n+i])+math.Abs(r.change[2*n+i]))/s.tolerance(i))
		}
		rate := size / previous
		if size < 0.01 || rate > 0 && rate < 1 && rate/(1-rate)*size < 0.01 {
			return true
		}
		if !(rate < 1) {
			return size < 1 // rounding, not divergence
		}
		previous = size
	}
	return false
}

func (r *radau) estimateError(s *Solver, h float64, rate []float64) float64 {
	// The estimate is of order 3 and the method of order 5, so it overstates the error.
	const overstatement = 10
	for i := range s.n {
		r.change[i] = rate[i] + (radauError[0]*r.z[0][i]+radauError[1]*r.z[1][i]+radauError[2]*r.z[2][i])/h
	}
	r.single.Solve(r.change[:s.n])
	sum := 0.0
	for i := range s.n {
		e := r.change[i] / s.tolerance(i)
		sum += e * e
	}
	return math.Sqrt(sum/float64(s.n)) / overstatement
}

// estimateRadius applies the Jacobian a few times and measures the growth of the last two.
func (r *radau) estimateRadius(s *Solver) {
	v, next := r.point, r.change[:s.n]
	for i := range v {
		v[i] = 1 / float64(i+2)
	}
	previous := 0.0
	for range 4 {
		linalg.Multiply(next, r.jacobian, v, s.n, s.n, 1)
		growth := linalg.MaxAbs(next)
		r.radius, previous = math.Sqrt(growth*previous), growth
		if growth == 0 {
			return
		}
		for i := range v {
			v[i] = next[i] / growth
		}
	}
}
