package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// style selects a variant of Newton's method. No one variant reaches every root.
type style struct {
	// keepSigns never lets a state cross zero, and divides each equation by its state,
	// which stops the origin from attracting the iteration.
	keepSigns bool
	// damped shortens steps that overshoot, and stops them at a corner of the rule.
	damped bool
	// logarithmic first approaches the root on the system's Odds. It needs a positive start.
	logarithmic bool
}

// Solver runs Newton's method on one system.
type Solver struct {
	system               *system.System
	scale                []float64
	lu                   linalg.LU
	matrix, step, weight []float64
	trial, check         []float64
	// singularTries is how many more starts may use the slow least-squares step.
	singularTries int
	work          int
}

// NewSolver returns a solver for s, whose states have the usual sizes scale.
func NewSolver(s *system.System, scale []float64) *Solver {
	n := s.N
	vector := func() []float64 { return make([]float64, n) }
	return &Solver{system: s, scale: scale, matrix: make([]float64, n*n), step: vector(), weight: vector(), trial: vector(), check: vector()}
}

// Near returns the equilibrium that Newton's method reaches from x on x's own face, or nil.
func (s *Solver) Near(x []float64) []float64 {
	x = slices.Clone(x[:s.system.N])
	if s.system.IsRoot(x, system.RootSlack) {
		return s.settle(x)
	}
	s.singularTries = 1
	return s.newton(x, system.Present(s.system.Absent(x, s.scale)), style{})
}

// linearize fills matrix and step with the equations of the present states, in units of weight.
func (s *Solver) linearize(x []float64, present []int, perCapita bool) bool {
	m, stride := len(present), s.system.Stride()
	s.work += s.system.Balance.Size() + m*m*m/3 + 100
	values, jacobian, ok := s.system.Balance.Linearize(0, x)
	for k, i := range present {
		s.weight[k] = math.Abs(x[i])
		if floor := 1e-3 * s.scale[i]; !perCapita && s.weight[k] < floor {
			s.weight[k] = floor
		}
	}
	for row, i := range present {
		s.step[row] = -values[i]
		for k, j := range present {
			s.matrix[row*m+k] = jacobian[i*stride+j] * s.weight[k]
		}
		if perCapita && !s.system.Factor[i] {
			s.matrix[row*m+row] -= values[i] * math.Copysign(1, x[i])
		}
	}
	// An absent state's own equation may be undefined without harm.
	return ok || linalg.Finite(s.matrix[:m*m]) && linalg.Finite(s.step[:m])
}

// linearizeOdds is linearize for the Odds, by the logarithms of the states.
func (s *Solver) linearizeOdds(x []float64, present []int) bool {
	m, stride, odds := len(present), s.system.Stride(), s.system.Odds()
	s.work += odds.Size() + m*m*m/3 + 200
	values, jacobian, _ := odds.Linearize(0, x)
	for row, i := range present {
		s.step[row] = -values[i]
		for k, j := range present {
			s.matrix[row*m+k] = jacobian[i*stride+j] * x[j]
		}
	}
	return linalg.Finite(s.step[:m])
}

// approach runs Newton's method on the Odds, in the logarithms of the states, until it is near a root.
func (s *Solver) approach(x []float64, present []int) bool {
	const longestStep = 4
	m := len(present)
	for iteration := range 14 {
		if !s.linearizeOdds(x, present) || !s.lu.Factor(s.matrix, m, 1e-13) {
			return false
		}
		s.lu.Solve(s.step[:m])
		size := linalg.MaxAbs(s.step[:m])
		for k, i := range present {
			// The limit shrinks, which breaks the cycles that full steps fall into.
			x[i] *= math.Exp(s.step[k] * min(1, longestStep/(1+float64(iteration)/5)/size))
			if ratio := x[i] / s.scale[i]; !(ratio < Reach && ratio > 1/Reach) {
				return false
			}
		}
		if size < 0.05 {
			return true
		}
	}
	return false
}

// newton iterates on x in place and returns a verified root, or nil.
func (s *Solver) newton(x []float64, present []int, st style) []float64 {
	m := len(present)
	if st.logarithmic && !s.approach(x, present) {
		return nil
	}
	previous, patience, mayBeSingular := math.Inf(1), 25, false
	for iteration := 0; iteration < 100 && patience > 0 && m > 0; iteration++ {
		if !s.linearize(x, present, st.keepSigns) {
			return nil
		}
		regular := s.lu.Factor(s.matrix, m, 1e-13)
		if regular {
			s.lu.Solve(s.step[:m])
		} else {
			if root := s.verified(x); root != nil {
				return root
			}
			if !mayBeSingular && !s.spendSingularTry(m) {
				return nil
			}
			mayBeSingular = true
			s.work += 10*m*m*m + 5000
			if svd := linalg.Decompose(s.matrix, m, 1e-11); svd == nil || !svd.Solve(s.step[:m]) {
				return nil
			}
		}
		size := linalg.MaxAbs(s.step[:m])
		s.advance(x, present, st, regular && size > 1e-4)
		for _, i := range present {
			if ratio := math.Abs(x[i]) / s.scale[i]; !(ratio < Reach) || st.keepSigns && ratio < 1/Reach/100 {
				return nil
			}
		}
		// Convergence is quadratic at a simple root, and slow but steady at a multiple one.
		if size < 1e-9 || size < 1e-4 && size > 0.2*previous {
			if root := s.verified(x); root != nil {
				return root
			}
		}
		if size > 0.85*previous {
			patience -= 2
		}
		previous = size
	}
	return nil
}

func (s *Solver) spendSingularTry(m int) bool {
	for row := range m {
		if s.step[row] != 0 && linalg.MaxAbs(s.matrix[row*m:row*m+m]) == 0 {
			return false // a constant equation that does not hold
		}
	}
	s.singularTries--
	return s.singularTries >= 0
}

func (s *Solver) advance(x []float64, present []int, st style, mayDamp bool) {
	share := 1.0
	if st.damped && mayDamp {
		share = s.damping(x, present, st)
	}
	s.move(x, x, present, st, share)
}

func (s *Solver) move(dst, x []float64, present []int, st style, share float64) {
	copy(dst, x)
	for k, i := range present {
		if !st.keepSigns {
			dst[i] += share * s.step[k] * s.weight[k]
			continue
		}
		// A change of more than a half bends smoothly into a bounded factor.
		switch change := share * s.step[k] * math.Copysign(1, x[i]); {
		case change < -2:
			dst[i] *= 0.025
		case change < -0.5:
			dst[i] *= 0.5 * math.Exp(2*change+1)
		default:
			dst[i] *= min(1+change, 30)
		}
	}
}

// damping is the share of the step to take: up to just past the first corner, and short enough
// that the next correction would be smaller (Deuflhard's natural monotonicity test).
func (s *Solver) damping(x []float64, present []int, st style) float64 {
	m, share := len(present), 1.0
	if s.system.Piecewise() {
		piece := s.system.Piece(0, x)
		onPiece := func(share float64) bool {
			s.move(s.trial, x, present, st, share)
			return s.system.Piece(0, s.trial) == piece
		}
		if !onPiece(1) {
			_, share = linalg.Edge(onPiece, 24)
			return share
		}
	}
	size := linalg.MaxAbs(s.step[:m])
	for range 5 {
		s.move(s.trial, x, present, st, share)
		values, _ := s.system.Balance.Eval(0, s.trial)
		for k, i := range present {
			if s.check[k] = values[i]; st.keepSigns && !s.system.Factor[i] {
				s.check[k] *= x[i] / s.trial[i]
			}
		}
		if s.lu.Solve(s.check[:m]); linalg.MaxAbs(s.check[:m]) < size {
			break
		}
		share /= 3
	}
	return share
}

// verified returns x, with its negligible entries set to zero, if it is a root.
func (s *Solver) verified(x []float64) []float64 {
	if settled := s.settle(x); s.system.IsRoot(settled, system.RootSlack) {
		return settled
	}
	return nil
}

// settle returns x with the entries set to zero that differ from it only by rounding.
func (s *Solver) settle(x []float64) []float64 {
	for _, limit := range [...]float64{1e-5, 1e-11} {
		var zeroed []float64
		for i, v := range x {
			if v != 0 && math.Abs(v) < limit*s.scale[i] {
				if zeroed == nil {
					zeroed = slices.Clone(x)
				}
				zeroed[i] = 0
			}
		}
		switch {
		case zeroed == nil:
			return x
		case limit > 1e-10:
			if s.system.IsRoot(zeroed, system.RootSlack) && s.Same(x, zeroed) {
				return zeroed
			}
		case s.polish(zeroed) && s.sameFate(x, zeroed):
			return zeroed
		}
	}
	return x
}

// polish takes one Newton step on x's own face, and reports whether that tiny step gave a root.
func (s *Solver) polish(x []float64) bool {
	if s.system.IsRoot(x, system.RootSlack) {
		return true
	}
	var present []int
	for i, v := range x {
		if v != 0 {
			present = append(present, i)
		}
	}
	m := len(present)
	if m == 0 || !s.linearize(x, present, false) || !s.lu.Factor(s.matrix, m, 1e-13) {
		return false
	}
	s.lu.Solve(s.step[:m])
	s.move(x, x, present, style{}, 1)
	return linalg.MaxAbs(s.step[:m]) < 1e-8 && s.system.IsRoot(x, system.RootSlack)
}

// sameFate tells a root that has all but met the root zeroed from one that is merely tiny:
// the tiny one is a root in its own right, and the Jacobians of the two differ.
func (s *Solver) sameFate(x, zeroed []float64) bool {
	if !s.system.IsRoot(x, system.RootSlack) {
		return true
	}
	a, b := s.system.Jacobian(x, s.scale), s.system.Jacobian(zeroed, s.scale)
	return a == nil || b == nil || linalg.MaxAbs(linalg.Moved(a, -1, b)) <= 1e-8*linalg.MaxAbs(a)
}
