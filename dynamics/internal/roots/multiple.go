package roots

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// maxRootError caps a root's relative error, whose linear estimate grows without bound near
	// a multiple root. A fourfold root is found to about this.
	maxRootError = 1e-4
	// singularPlaceTolerance is a share of the root's error; with maxRootError it reaches rounding.
	singularPlaceTolerance = 1e-12
	// steadySlope is a relative change in a Jacobian that is far too small to undo a regularPivot.
	steadySlope = 1e-4 * regularPivot
)

// Multiple reports whether the Jacobian is singular somewhere within the root's own error.
// If so, it returns that place, which is far better determined than the root itself.
func (s *Solver) Multiple(x []float64) ([]float64, bool) {
	present := s.presentAt(x)
	if len(present) == 0 || !s.linearize(x, present) {
		return x, false
	}
	if !s.lu.Factor(s.matrix, len(present), 0) {
		return x, true
	}
	direction := s.worstError(x, present)
	if direction == nil || s.staysRegular(x, direction, present) {
		return x, false
	}
	share, found := zeroOrVertex(func(share float64) float64 {
		return s.smallestEigenvalue(linalg.Moved(x, share, direction), present)
	})
	if !found {
		return x, false
	}
	if better := s.verified(linalg.Moved(x, share, direction)); better != nil && math.Abs(share) <= 1 {
		return better, true
	}
	return x, true
}

// staysRegular reports whether the Jacobian is plainly regular at x, and hardly changes along a direction.
// That spares three spectra.
func (s *Solver) staysRegular(x, direction []float64, present []int) bool {
	if !s.isSimple(x, present) {
		return false
	}
	m := len(present)
	here := slices.Clone(s.matrix[:m*m])
	for _, side := range [...]float64{-1, 1} {
		if !s.linearize(linalg.Moved(x, side, direction), present) {
			return false
		}
		for row := 0; row < m*m; row += m {
			change := linalg.Moved(s.matrix[row:row+m], -1, here[row:])
			if linalg.MaxAbs(change) > steadySlope*linalg.MaxAbs(here[row:row+m]) {
				return false
			}
		}
	}
	return true
}

// worstError returns the root's largest response to the rounding of any one equation, or nil if
// there is no rounding. The Jacobian at x must be factorised.
func (s *Solver) worstError(x []float64, present []int) []float64 {
	_, bounds := s.system.Balance.WithError(x, false)
	response := s.step[:len(present)]
	worst := make([]float64, len(present))
	for k, i := range present {
		clear(response)
		response[k] = wideSlack * bounds[i]
		s.lu.Solve(response)
		if linalg.MaxAbs(response) > linalg.MaxAbs(worst) {
			copy(worst, response)
		}
	}
	size := linalg.MaxAbs(worst)
	if size == 0 {
		return nil
	}
	direction := make([]float64, len(x))
	for k, i := range present {
		direction[i] = worst[k] * s.weight[k] * min(1, maxRootError/size)
	}
	return direction
}

// smallestEigenvalue is the least modulus among the eigenvalues within the face. It is signed like
// the determinant, so that it passes through zero with any real eigenvalue.
func (s *Solver) smallestEigenvalue(x []float64, present []int) float64 {
	_, jacobian, _ := s.system.Residual.Linearize(0, x)
	values := linalg.Eigenvalues(linalg.Submatrix(jacobian, s.system.Stride(), present), len(present))
	if values == nil {
		return math.NaN()
	}
	smallest := cmplx.Abs(values[linalg.Nearest(values, 0)])
	for _, v := range values {
		if imag(v) == 0 && real(v) < 0 {
			smallest = -smallest
		}
	}
	return smallest
}

// zeroOrVertex finds where f changes sign in [-1, 1]. Failing that, if f varies by more than its
// own size, it may touch zero at the vertex of the parabola through its values at -1, 0 and 1.
func zeroOrVertex(f func(float64) float64) (place float64, found bool) {
	before, here, after := f(-1), f(0), f(1)
	variation := max(math.Abs(before-here), math.Abs(after-here))
	switch {
	case before*after < 0:
		place, _ = linalg.Root(f, -1, 1, before, after, singularPlaceTolerance)
		return place, true
	case variation > math.Abs(here):
		return (before - after) / (2 * (before - 2*here + after)), true
	}
	return 0, false
}
