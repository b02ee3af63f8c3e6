package roots

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// minWeight is the least unit of a state, as a share of its scale, so that it can cross zero.
	minWeight = 1e-3
	// singularPivot is a pivot of a few hundred roundings, which leaves a Newton step few digits.
	singularPivot = 1e-13

	// Besides its arithmetic, each call costs about this much work; a logarithm for each equation
	// adds to that of the LogRatio.
	linearizeOverhead = 100
	logRatioOverhead  = 200
	// A Jacobian cleared of its noise costs as much as cleanJacobianRuns plain ones.
	cleanJacobianRuns = 8
)

// luWork and svdWork estimate the multiplications in decomposing an n×n matrix. The fixed part
// stands for gonum's allocations.
func luWork(n int) int  { return n * n * n / 3 }
func svdWork(n int) int { return 10*n*n*n + 5000 }

// Solver runs Newton's method on one system.
//
// It works on one face at a time. A list called present holds the indices of the states that are
// not zero there; matrix, step, weight and nextStep have a row for each of those, in that order.
type Solver struct {
	system *system.System
	scale  []float64
	// balance and logRatio are the system's. The latter is set on first use. A search may compile both.
	balance, logRatio system.Function
	lu                linalg.LU
	// matrix·step = -residual is Newton's equation, with each unknown in units of its weight.
	// step holds the right-hand side until it is solved for.
	matrix, step, weight []float64
	// trial is where a damped step would lead, and nextStep the correction from there.
	trial, nextStep []float64
	// basins are those of the roots reached so far on the face being searched.
	basins []basin
	// singularTries is how many more starts may use the slow least-squares step.
	singularTries int
	// unresolved records a seeming root that precise arithmetic could neither confirm nor improve.
	unresolved bool
	// work counts instructions and multiplications.
	work int
	ctx  context.Context
}

// NewSolver returns a solver for s, whose states have the usual sizes scale.
func NewSolver(s *system.System, scale []float64) *Solver {
	return &Solver{
		system:   s,
		scale:    scale,
		balance:  s.Balance,
		matrix:   make([]float64, s.N*s.N),
		step:     make([]float64, s.N),
		weight:   make([]float64, s.N),
		trial:    make([]float64, s.N),
		nextStep: make([]float64, s.N),
	}
}

// StopWith makes every iteration give up once ctx is done. Results are then void.
func (s *Solver) StopWith(ctx context.Context) { s.ctx = ctx }

func (s *Solver) stopped() bool { return s.ctx != nil && s.ctx.Err() != nil }

// Near returns the equilibrium that Newton's method reaches from x on x's own face, or nil.
func (s *Solver) Near(x []float64) []float64 {
	x = slices.Clone(x[:s.system.N])
	if s.isRoot(x) {
		x = s.snapToZero(x)
	} else {
		s.singularTries = 1
		x = s.newton(x, s.presentAt(x), variant{})
	}
	if x == nil || !s.confirmed(x) {
		return nil
	}
	return x
}

// isRoot needs x finite, since a formula that compares can have a value at NaN.
func (s *Solver) isRoot(x []float64) bool {
	s.work += s.system.Balance.Size()
	return linalg.Finite(x) && s.system.IsRoot(x, system.RootSlack)
}

func (s *Solver) presentAt(x []float64) []int { return system.Present(s.system.Absent(x, s.scale)) }

// linearize sets up Newton's equation for the Balance at x.
func (s *Solver) linearize(x []float64, present []int) bool {
	return s.linearizeForm(s.balance, x, present, false)
}

// linearizeForm does so for any form of the equations. If perCapita, each equation f is divided by its own
// state x, and (f/x)' = (f' - f/x)/x.
func (s *Solver) linearizeForm(form system.Function, x []float64, present []int, perCapita bool) bool {
	if s.stopped() {
		return false
	}
	m := len(present)
	stride := s.system.Stride()
	s.work += form.Size() + luWork(m) + linearizeOverhead
	values, jacobian, ok := form.Linearize(0, x)
	for k, i := range present {
		s.weight[k] = math.Abs(x[i])
		if floor := minWeight * s.scale[i]; !perCapita && s.weight[k] < floor {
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
	if ok {
		return true
	}
	// An absent state's own equation may be undefined without harm.
	return linalg.Finite(s.matrix[:m*m]) && linalg.Finite(s.step[:m])
}

// linearizeLogRatio is linearize for the LogRatio, ln(gains/losses), by the logarithms of the states.
func (s *Solver) linearizeLogRatio(x []float64, present []int) bool {
	if s.stopped() {
		return false
	}
	m := len(present)
	stride := s.system.Stride()
	if s.logRatio == nil {
		s.logRatio = s.system.LogRatio()
	}
	s.work += s.logRatio.Size() + luWork(m) + logRatioOverhead
	values, jacobian, _ := s.logRatio.Linearize(0, x)
	for row, i := range present {
		s.step[row] = -values[i]
		for k, j := range present {
			s.matrix[row*m+k] = jacobian[i*stride+j] * x[j]
		}
	}
	return linalg.Finite(s.step[:m])
}

// solveStep solves Newton's equation for m states, unless it is singular.
func (s *Solver) solveStep(m int) bool {
	if !s.lu.Factor(s.matrix, m, singularPivot) {
		return false
	}
	s.lu.Solve(s.step[:m])
	return true
}

// withinReach reports whether no present state of x exceeds Reach times its scale, or falls below
// floor times it.
func (s *Solver) withinReach(x []float64, present []int, floor float64) bool {
	for _, i := range present {
		ratio := math.Abs(x[i]) / s.scale[i]
		within := ratio < Reach && ratio >= floor // false for NaN
		if !within {
			return false
		}
	}
	return true
}
