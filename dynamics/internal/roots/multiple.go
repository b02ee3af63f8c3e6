package roots

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Multiple reports whether the Jacobian is singular somewhere within the root's own error.
// If so, it returns that place, which is far better determined than the root itself.
func (s *Solver) Multiple(x []float64) ([]float64, bool) {
	present := system.Present(s.system.Absent(x, s.scale))
	m := len(present)
	if m == 0 || !s.linearize(x, present, false) {
		return x, false
	}
	if !s.lu.Factor(s.matrix, m, 0) {
		return x, true
	}
	// The worst error is the largest response to the rounding of any one equation.
	_, bounds := s.system.Balance.WithError(x, false)
	worst := make([]float64, m)
	for k, i := range present {
		clear(s.step)
		s.step[k] = 4 * system.RootSlack * bounds[i]
		if s.lu.Solve(s.step[:m]); linalg.MaxAbs(s.step[:m]) > linalg.MaxAbs(worst) {
			copy(worst, s.step)
		}
	}
	size := linalg.MaxAbs(worst)
	if size == 0 {
		return x, false
	}
	direction := make([]float64, len(x))
	for k, i := range present {
		direction[i] = worst[k] * s.weight[k] * min(1, 1e-4/size)
	}
	smallest := func(share float64) float64 {
		_, jacobian, _ := s.system.Residual.Linearize(0, linalg.Moved(x, share, direction))
		values := linalg.Eigenvalues(linalg.Submatrix(jacobian, s.system.Stride(), present), m)
		if values == nil {
			return math.NaN()
		}
		// Signed like the determinant, so that it passes through zero with any real eigenvalue.
		sign := 1.0
		for _, v := range values {
			if imag(v) == 0 && real(v) < 0 {
				sign = -sign
			}
		}
		return sign * cmplx.Abs(slices.MinFunc(values, func(a, b complex128) int { return int(math.Copysign(1, cmplx.Abs(a)-cmplx.Abs(b))) }))
	}
	before, here, after := smallest(-1), smallest(0), smallest(1)
	var share float64
	switch {
	case before*after < 0:
		share, _ = linalg.Root(smallest, -1, 1, before, after, 1e-12)
	case max(math.Abs(before-here), math.Abs(after-here)) > math.Abs(here):
		share = (before - after) / (2 * (before - 2*here + after)) // the vertex of a parabola
	default:
		return x, false
	}
	if better := s.verified(linalg.Moved(x, share, direction)); better != nil && math.Abs(share) <= 1 {
		return better, true
	}
	return x, true
}
