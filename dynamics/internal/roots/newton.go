package roots

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Newton's method. Steps are relative to the states.
const (
	// maxIterations lets a triple root, whose error shrinks by 2/3 a step, be reached from far away.
	maxIterations = 100
	// A step over slowRatio times the one before makes no real progress. A start is allowed
	// maxSlowSteps of them, enough to cross the whole Reach in bounded steps.
	slowRatio    = 0.85
	maxSlowSteps = 13
	// convergedStep leaves an error of its square, which is below rounding.
	convergedStep = 1e-9
	// smallStep is well inside the basin of a root, where no damping is needed.
	smallStep = 1e-4
	// linearRatio tells quadratic convergence from a multiple root's, whose ratio is 1/2 or more.
	linearRatio = 0.2
	// singularRank is the singular value that counts as zero. It exceeds singularPivot, so that
	// a matrix which LU refused does lose a rank.
	singularRank = 1e-11
	// vanished is the share of its scale at which a state is heading for another face. It lies
	// beyond the Reach, to allow an overshoot.
	vanished = 1 / Reach / 100
)

// Newton's method in logarithms.
const (
	// maxLogIterations lets the steps add up to the Reach, which is e^28.
	maxLogIterations = 14
	// maxLogStep is a factor of about 50. After logStepHalfLife iterations it has shrunk to half,
	// which breaks the cycles that full steps fall into.
	maxLogStep      = 4
	logStepHalfLife = 5
	// logConverged is a change of 5%, from where the ordinary method is safe.
	logConverged = 0.05
)

// Shortened steps.
const (
	// A step is divided by dampingDivisor at most maxDampings times, down to 0.4% of its length.
	dampingDivisor = 3
	maxDampings    = 5
	// cornerHalvings ends a step within 1e-7 of its length past a corner, inside even a narrow ramp.
	cornerHalvings = 24
	// A state that keeps its sign changes by a factor between these, so that one wild step cannot
	// lose it. minFactor is where the exponential in boundedFactor leaves off.
	minFactor = 0.025
	maxFactor = 30
)

// variant selects a form of Newton's method. No one form reaches every root.
type variant struct {
	// keepSigns never lets a state cross zero, and divides each equation by its state,
	// which stops the origin from attracting the iteration.
	keepSigns bool
	// damped shortens steps that overshoot, and stops them at a corner of the rule.
	damped bool
	// logarithmic first approaches the root on the system's LogRatio. It needs a positive start.
	logarithmic bool
	// undivided divides no equation by its state, and goes with no other option. Newton's method is unchanged by
	// sums of equations, so a fast exchange between states then cancels, and no longer narrows a root's basin.
	undivided bool
}

// newton iterates on x in place and returns a verified root. It returns nil on failure, and in a known basin.
func (s *Solver) newton(x []float64, present []int, v variant) []float64 {
	m := len(present)
	if m == 0 || v.logarithmic && !s.approach(x, present) {
		return nil
	}
	floor := 0.0
	if v.keepSigns {
		floor = vanished
	}
	form := s.balance
	if v.undivided {
		form = s.system.Residual
	}
	previous := math.Inf(1)
	slowSteps := 0
	wasSingular := false
	for iteration := 0; iteration < maxIterations && slowSteps < maxSlowSteps; iteration++ {
		if !s.linearizeForm(form, x, present, v.keepSigns) {
			return nil
		}
		regular := s.solveStep(m)
		if !regular {
			if root := s.verified(x); root != nil {
				return root
			}
			affordable := wasSingular || s.spendSingularTry(m)
			if !affordable || !s.solveLeastSquares(m) {
				return nil
			}
			wasSingular = true
		}
		size := linalg.MaxAbs(s.step[:m])
		s.move(s.trial, x, present, v, 1)
		if s.captured(s.trial, present, size) {
			return nil
		}
		if v.damped && regular && size > smallStep {
			s.move(s.trial, x, present, v, s.damping(x, present, v))
		}
		copy(x, s.trial)
		if !s.withinReach(x, present, floor) || v.undivided && s.leavesForSmallerFace(x, present) {
			return nil
		}
		if mayHaveConverged(size, previous) {
			if root := s.verified(x); root != nil {
				return root
			}
		}
		if size > slowRatio*previous {
			slowSteps++
		}
		previous = size
	}
	return nil
}

// leavesForSmallerFace reports whether a Factor state has vanished. Its undivided equation would keep it so.
func (s *Solver) leavesForSmallerFace(x []float64, present []int) bool {
	for _, i := range present {
		if s.system.Factor[i] && math.Abs(x[i]) < vanished*s.scale[i] {
			return true
		}
	}
	return false
}

// mayHaveConverged looks at the last two steps. Convergence is quadratic at a simple root, and slow
// but steady at a multiple one.
func mayHaveConverged(size, previous float64) bool {
	linear := size < smallStep && size > linearRatio*previous
	return size < convergedStep || linear
}

// approach runs Newton's method on the LogRatio, in the logarithms of the states, until it is near a new root.
func (s *Solver) approach(x []float64, present []int) bool {
	m := len(present)
	for iteration := range maxLogIterations {
		if !s.linearizeLogRatio(x, present) || !s.solveStep(m) {
			return false
		}
		size := linalg.MaxAbs(s.step[:m])
		s.moveLogarithms(s.trial, x, present, 1)
		if s.captured(s.trial, present, size) {
			return false
		}
		if longest := maxLogStep / (1 + float64(iteration)/logStepHalfLife); size > longest {
			s.moveLogarithms(s.trial, x, present, longest/size)
		}
		for _, i := range present {
			x[i] = s.trial[i]
		}
		if !s.withinReach(x, present, 1/Reach) {
			return false
		}
		if size < logConverged {
			return true
		}
	}
	return false
}

// spendSingularTry reports whether this start may go on by least squares.
func (s *Solver) spendSingularTry(m int) bool {
	for row := range m {
		if s.step[row] != 0 && linalg.MaxAbs(s.matrix[row*m:row*m+m]) == 0 {
			return false // a constant equation that does not hold
		}
	}
	s.singularTries--
	return s.singularTries >= 0
}

// solveLeastSquares is solveStep for a singular matrix, by its pseudo-inverse.
func (s *Solver) solveLeastSquares(m int) bool {
	s.work += svdWork(m)
	svd := linalg.Decompose(s.matrix, m, singularRank)
	return svd != nil && svd.Solve(s.step[:m])
}

// move sets dst to x plus a share of the step.
func (s *Solver) move(dst, x []float64, present []int, v variant, share float64) {
	copy(dst, x)
	for k, i := range present {
		if v.keepSigns {
			dst[i] *= boundedFactor(share * s.step[k] * math.Copysign(1, x[i]))
		} else {
			dst[i] += share * s.step[k] * s.weight[k]
		}
	}
}

// moveLogarithms is move for a step in the logarithms. It sets only the present states.
func (s *Solver) moveLogarithms(dst, x []float64, present []int, share float64) {
	for k, i := range present {
		dst[i] = x[i] * expr.Exponential(share*s.step[k])
	}
}

// boundedFactor is 1 + change, kept positive and bounded. Below a half it bends into the
// exponential that has the same value and slope there.
func boundedFactor(change float64) float64 {
	switch {
	case change < -2:
		return minFactor
	case change < -0.5:
		return 0.5 * expr.Exponential(2*change+1)
	}
	return min(1+change, maxFactor)
}

// damping is the share of the step to take: up to just past the first corner, or else short enough
// that the next correction would be smaller (Deuflhard's natural monotonicity test).
func (s *Solver) damping(x []float64, present []int, v variant) float64 {
	if share, found := s.firstCorner(x, present, v); found {
		return share
	}
	m := len(present)
	size := linalg.MaxAbs(s.step[:m])
	share := 1.0
	for range maxDampings {
		s.move(s.trial, x, present, v, share)
		values, _ := s.system.Balance.Eval(0, s.trial)
		for k, i := range present {
			s.nextStep[k] = values[i]
			if v.keepSigns && !s.system.Factor[i] {
				s.nextStep[k] *= x[i] / s.trial[i]
			}
		}
		s.lu.Solve(s.nextStep[:m])
		if linalg.MaxAbs(s.nextStep[:m]) < size {
			break
		}
		share /= dampingDivisor
	}
	return share
}

// firstCorner returns the share of the step that just leaves x's piece of the rule, if the whole step does.
func (s *Solver) firstCorner(x []float64, present []int, v variant) (share float64, found bool) {
	if !s.system.Piecewise() {
		return 0, false
	}
	piece := s.system.Piece(0, x)
	onPiece := func(share float64) bool {
		s.move(s.trial, x, present, v, share)
		return s.system.Piece(0, s.trial) == piece
	}
	if onPiece(1) {
		return 0, false
	}
	_, share = linalg.Edge(onPiece, cornerHalvings)
	return share, true
}
