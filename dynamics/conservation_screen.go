package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// Sampled rates are independent if their pivots exceed independentPivot, and their relative errors
	// are below sampleError, which is too little to have made such a pivot.
	independentPivot = 1e-6
	sampleError      = 1e-12
)

// lawsOf is s.Laws, which is slow, unless a quick test rules them out. sizes are the states' usual ones.
func lawsOf(s *system.System, sizes []float64) system.Laws {
	if ratesIndependent(s, sizes) {
		return nil
	}
	return s.Laws()
}

// ratesIndependent samples the residuals at as many points as there are states. A law w·f = 0 would make
// that matrix singular.
func ratesIndependent(s *system.System, sizes []float64) bool {
	n := s.N
	samples := make([]float64, n*n)
	errors := make([]float64, n)
	x := make([]float64, n)
	for k := range n {
		for i, size := range sizes {
			x[i] = size * (1 + math.Sin(float64((k+1)*(i+2)*(i+k+1)))/2) // with no pattern
		}
		values, bounds := s.Residual.WithError(x, false)
		for i := range n {
			samples[i*n+k] = values[i]
			errors[i] = max(errors[i], bounds[i])
		}
	}
	for i, bound := range errors {
		if !(bound < sampleError*linalg.MaxAbs(samples[i*n:i*n+n])) { // or NaN
			return false
		}
	}
	var lu linalg.LU
	return lu.Factor(samples, n, independentPivot)
}
