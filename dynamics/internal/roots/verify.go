package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// These shares of its scale may be all that is left of a state that is zero at a root: the
	// cube root of the precision at a multiple root, and some thousands of roundings at a simple one.
	multipleRootError = 1e-5
	simpleRootError   = 1e-11
	// polishStep is the longest Newton step that leaves only rounding: the square root of the precision.
	polishStep = 1e-8
	// sameJacobian is the relative change in a Jacobian that a shift of simpleRootError can explain.
	sameJacobian = 1e-8

	// sameRoot is the relative distance within which two roots agree, as Newton's method stops there.
	sameRoot = convergedStep
	// blurredRoot is how far apart rounding can leave two copies of a root of multiplicity up to five.
	blurredRoot = 1e-3
	// wideSlack is the rounding allowed between and round roots, which may each use all of RootSlack.
	wideSlack = 4 * system.RootSlack
)

// verified returns x, with its negligible entries set to zero, if it is a root.
func (s *Solver) verified(x []float64) []float64 {
	if snapped := s.snapToZero(x); s.isRoot(snapped) {
		return snapped
	}
	return nil
}

// snapToZero returns x with the entries set to zero that differ from it only by rounding.
func (s *Solver) snapToZero(x []float64) []float64 {
	zeroed := s.zeroBelow(x, multipleRootError)
	if zeroed == nil {
		return x
	}
	if s.isRoot(zeroed) && s.Same(x, zeroed) {
		return zeroed
	}
	zeroed = s.zeroBelow(x, simpleRootError)
	if zeroed != nil && s.polish(zeroed) && !s.distinctFrom(x, zeroed) {
		return zeroed
	}
	return x
}

// zeroBelow returns a copy of x without the entries below a share of their scale, or nil if there are none.
func (s *Solver) zeroBelow(x []float64, share float64) []float64 {
	var zeroed []float64
	for i, v := range x {
		if v != 0 && math.Abs(v) < share*s.scale[i] {
			if zeroed == nil {
				zeroed = slices.Clone(x)
			}
			zeroed[i] = 0
		}
	}
	return zeroed
}

// polish takes one Newton step on x's own face, and reports whether that tiny step gave a root.
func (s *Solver) polish(x []float64) bool {
	if s.isRoot(x) {
		return true
	}
	var present []int
	for i, v := range x {
		if v != 0 {
			present = append(present, i)
		}
	}
	m := len(present)
	if m == 0 || !s.linearize(x, present) || !s.solveStep(m) {
		return false
	}
	s.move(x, x, present, variant{}, 1)
	return linalg.MaxAbs(s.step[:m]) < polishStep && s.isRoot(x)
}

// distinctFrom tells a root that is merely tiny from one that has all but met the root zeroed:
// the tiny one is a root in its own right, and the Jacobians of the two differ.
func (s *Solver) distinctFrom(x, zeroed []float64) bool {
	if !s.isRoot(x) {
		return false
	}
	a := s.system.Jacobian(x, s.scale)
	b := s.system.Jacobian(zeroed, s.scale)
	if a == nil || b == nil {
		return false
	}
	return linalg.MaxAbs(linalg.Moved(a, -1, b)) > sameJacobian*linalg.MaxAbs(a)
}

// Same reports whether two roots are one: they agree, or rounding hides the residual between them.
func (s *Solver) Same(a, b []float64) bool {
	apart := 0.0
	sameFace := true
	for i := range s.system.N {
		if a[i] == b[i] {
			continue
		}
		size := max(math.Abs(a[i]), math.Abs(b[i]))
		if a[i] == 0 || b[i] == 0 {
			size = s.scale[i]
			sameFace = false
		}
		apart = max(apart, math.Abs(a[i]-b[i])/size)
	}
	if sameFace && apart < sameRoot {
		return true
	}
	return apart < blurredRoot && s.system.IsRoot(linalg.Between(a, b, 0.5), wideSlack)
}
