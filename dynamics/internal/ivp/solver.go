// Package ivp integrates initial value problems step by step: explicitly while that pays,
// and implicitly while the problem is stiff.
package ivp

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Problem is y' = f(t, y). Both methods report false where the result is undefined.
type Problem interface {
	Rate(t float64, y, rate []float64) bool
	// Jacobian fills the n×n matrix ∂f/∂y. An approximation only slows the solver down.
	Jacobian(t float64, y, jacobian []float64) bool
}

// Solver holds one solution. After Step, it has moved from (T0, Y0) to (T, Y).
type Solver struct {
	T0, T float64
	Y0, Y []float64
	// F0 and F are the rates at both ends of the step.
	F0, F []float64
	// A step's error in component i is held below Abs[i] + Rel[i]·|y[i]|.
	Abs, Rel []float64
	MaxStep  float64
	// Attempts counts steps, rejected ones too, with an implicit one weighted by its cost.
	Attempts int
	// WasStiff reports whether the implicit method has been used.
	WasStiff bool

	problem Problem
	n       int
	h       float64 // the size to try next
	dense   []float64
	// hasDense says that dense describes the last step.
	hasDense bool
	explicit dop853
	implicit *radau
	stiff    bool
	// evidence counts steps that speak for the other method; patience is how many it takes.
	evidence, patience int
}

// New returns a solver for n equations. Set Abs and Rel, then call Start.
func New(problem Problem, n int) *Solver {
	s := &Solver{problem: problem, n: n}
	for _, v := range []*[]float64{&s.Y0, &s.Y, &s.F0, &s.F, &s.Abs, &s.Rel} {
		*v = make([]float64, n)
	}
	s.dense = make([]float64, 8*n)
	s.explicit = newDop853(n)
	s.MaxStep = math.Inf(1)
	return s
}

// Start begins a new solution at (t, y). It reports false if the rate is undefined there.
func (s *Solver) Start(t float64, y []float64) bool {
	s.h, s.stiff, s.evidence, s.patience = 0, false, 0, 15
	return s.Jump(t, y)
}

// Jump moves the solution to (t, y), keeping the step size and the method.
func (s *Solver) Jump(t float64, y []float64) bool {
	s.T0, s.T = t, t
	copy(s.Y, y)
	copy(s.Y0, y)
	s.hasDense = false
	return s.problem.Rate(t, s.Y, s.F)
}

// Undo takes the last step back; the next one will try the given share of its size.
func (s *Solver) Undo(share float64) {
	s.h = share * (s.T - s.T0)
	s.T = s.T0
	copy(s.Y, s.Y0)
	copy(s.F, s.F0)
	s.hasDense = false
}

// Step takes one step towards end. It reports false, and stays put, if no step size works.
func (s *Solver) Step(end float64) bool {
	if s.h == 0 {
		s.h = s.firstStep(end - s.T)
	}
	s.T0 = s.T
	s.Y0, s.Y = s.Y, s.Y0
	s.F0, s.F = s.F, s.F0
	for tries := range 60 {
		h := min(s.h, s.MaxStep)
		s.T = s.T0 + h
		last := s.T0+1.01*h >= end
		if last {
			s.T = end
		}
		if h = s.T - s.T0; !(h > 0) {
			break
		}
		var size, factor float64
		if s.stiff {
			s.Attempts += 2 + s.n/10
			size = s.implicit.attempt(s, h, tries > 0)
			factor = 0.9 / math.Sqrt(math.Sqrt(size))
		} else {
			s.Attempts++
			size = s.explicit.attempt(s, h)
			factor = 0.9 / math.Sqrt(math.Sqrt(math.Sqrt(size)))
		}
		if size <= 1 && s.problem.Rate(s.T, s.Y, s.F) {
			if tries > 0 {
				factor = min(factor, 1)
			}
			if next := h * min(factor, 6); !last || next > s.h {
				s.h = next
			}
			s.hasDense = s.stiff
			s.chooseMethod(h, end)
			return true
		}
		if !(factor > 0.2 && factor < 1) {
			factor = 0.2
		}
		s.h = h * factor
	}
	s.Undo(0)
	return false
}

func (s *Solver) tolerance(i int) float64 {
	a, b := math.Abs(s.Y0[i]), math.Abs(s.Y[i])
	if b > a {
		a = b
	}
	return s.Abs[i] + s.Rel[i]*a
}

// firstStep is a time over which no component changes by more than a few per cent.
func (s *Solver) firstStep(span float64) float64 {
	h := span / 100
	for i, y := range s.Y {
		if size := math.Abs(y) + min(1, s.Abs[i]/s.Rel[i]); size > 1e-200 && s.F[i] != 0 {
			h = min(h, 0.05*size/math.Abs(s.F[i]))
		}
	}
	return max(min(h, 1e30), 1e-14*math.Abs(s.T), 1e-300)
}

// chooseMethod goes implicit when stability, not accuracy, keeps limiting the step,
// and back when the implicit steps are no longer than explicit ones could be.
func (s *Solver) chooseMethod(h, end float64) {
	var other bool
	if s.stiff {
		other = h*s.implicit.radius < 3
	} else {
		other = end-s.T > 200*h && h*s.explicit.radius(s) > 3
	}
	if !other {
		s.evidence = max(s.evidence-1, 0)
		return
	}
	s.evidence++
	if s.stiff && s.evidence >= 25 {
		s.stiff, s.evidence = false, 0
		s.patience = min(2*s.patience, 2000)
	} else if !s.stiff && s.evidence >= s.patience {
		if s.implicit == nil {
			s.implicit = newRadau(s.n)
		}
		s.stiff, s.WasStiff, s.evidence = true, true, 0
	}
}

// Coast takes count Euler steps of size h as one straight step, without error control.
// It is for a solution that slides along a jump in the rate, where no smooth method applies.
// observe sees each Euler step.
func (s *Solver) Coast(h float64, count int, observe func()) bool {
	s.T0 = s.T
	copy(s.Y0, s.Y)
	copy(s.F0, s.F)
	for range count {
		for i, f := range s.F {
			s.Y[i] += h * f
		}
		s.T += h
		if !s.problem.Rate(s.T, s.Y, s.F) {
			s.Undo(0)
			return false
		}
		observe()
	}
	s.Attempts += 1 + count/12
	s.straighten()
	s.h, s.stiff = h, false
	return true
}

func (s *Solver) straighten() {
	clear(s.dense)
	for i := range s.n {
		s.dense[8*i], s.dense[8*i+1] = s.Y0[i], s.Y[i]-s.Y0[i]
	}
	s.hasDense = true
}

// At fills y with the solution at a time t within the last step.
func (s *Solver) At(t float64, y []float64) {
	if t >= s.T {
		copy(y, s.Y)
		return
	}
	if !s.hasDense {
		s.explicit.interpolate(s)
		s.hasDense = true
		if !linalg.Finite(s.dense) {
			s.straighten()
		}
	}
	a := (t - s.T0) / (s.T - s.T0)
	b := 1 - a
	for i := range s.n {
		c := (*[8]float64)(s.dense[8*i:])
		y[i] = c[0] + a*(c[1]+b*(c[2]+a*(c[3]+b*(c[4]+a*(c[5]+b*(c[6]+a*c[7]))))))
	}
}
