// Package ivp integrates initial value problems step by step: explicitly while that pays,
// and implicitly while the problem is stiff. The methods are those of Hairer, Nørsett and Wanner,
// Solving Ordinary Differential Equations, volumes I and II.
package ivp

import "math"

// The step size follows h ← h·safety·error^(-1/q), where the error estimate is O(h^q).
const (
	// safety aims a little below the tolerance, so that few steps are rejected.
	safety = 0.9
	// mostGrowth and mostShrinking bound one change of size, since the estimate holds only near h.
	mostGrowth    = 6
	mostShrinking = 0.2
	// mostTries lets one step shrink by up to 5⁻⁶⁰, about 1e-42, before it counts as impossible.
	mostTries = 60
	// finalStretch lengthens a step by up to 1 % to reach the end, and so leaves no sliver.
	finalStretch = 1.01
)

// The first step is a cautious guess, which mostGrowth corrects within a few steps.
const (
	// firstStepsPerSpan keeps the step short where all rates start at zero.
	firstStepsPerSpan = 100
	// firstChange is the share by which a component may change: small enough for a near-linear step.
	firstChange = 0.05
	// leastSize is the size below which a component counts as zero, and so gives no time scale.
	leastSize = 1e-200
	// longestFirstStep serves a span that is all but infinite.
	longestFirstStep = 1e30
	// timeResolution is some fifty roundings of t, so that t+h differs from t.
	timeResolution = 1e-14
	// shortestFirstStep is clear of the subnormal numbers.
	shortestFirstStep = 1e-300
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
	// Safety is the factor of that name for explicit steps.
	Safety float64
	// Attempts counts steps, rejected ones too, with an implicit one weighted by its cost.
	Attempts int
	// WasStiff reports whether the implicit method has been used.
	WasStiff bool
	// Refused is the size of the shortest attempt that the last Step rejected, or zero.
	Refused float64

	problem Problem
	n       int
	// h is the size to try next, or zero if none is known.
	h float64
	// tries counts the failed attempts at the current step.
	tries int
	// radius is the Jacobian's spectral radius, as the last step shows it.
	radius float64
	// dense holds each component's polynomial, and hasDense says that they describe the last step.
	dense    []polynomial
	hasDense bool
	explicit dop853
	implicit *radau
	stiff    bool
	compiled compiled
	// ahead and rateAhead are room for a point on the tangent.
	ahead, rateAhead []float64
	// evidence counts steps that speak for the other method; patience is how many it takes to go implicit.
	evidence, patience int
}

// New returns a solver for n equations. Set Abs and Rel, then call Start.
func New(problem Problem, n int) *Solver {
	return &Solver{
		Y0:        make([]float64, n),
		Y:         make([]float64, n),
		F0:        make([]float64, n),
		F:         make([]float64, n),
		Abs:       make([]float64, n),
		Rel:       make([]float64, n),
		MaxStep:   math.Inf(1),
		Safety:    safety,
		problem:   problem,
		n:         n,
		dense:     make([]polynomial, n),
		explicit:  newDop853(n),
		ahead:     make([]float64, n),
		rateAhead: make([]float64, n),
	}
}

// Start begins a new solution at (t, y). It reports false if the rate is undefined there.
func (s *Solver) Start(t float64, y []float64) bool {
	s.h = 0
	s.stiff = false
	s.evidence = 0
	s.patience = firstPatience
	return s.Jump(t, y)
}

// Jump moves the solution to (t, y), keeping the step size and the method.
func (s *Solver) Jump(t float64, y []float64) bool {
	s.T0, s.T = t, t
	s.Refused = 0
	copy(s.Y, y)
	copy(s.Y0, y)
	s.hasDense = false
	return s.problem.Rate(t, s.Y, s.F)
}

// TryNext sets the size that the next step tries first. Zero leaves it to a cautious guess.
func (s *Solver) TryNext(h float64) { s.h = h }

// Recast changes the problem to the same one in other variables. Jump to the solution in those next.
func (s *Solver) Recast(problem Problem) {
	s.problem = problem
	s.implicit = nil
	if s.stiff {
		s.implicit = newRadau(problem, s.n)
		s.stiff = s.implicit != nil
	}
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
func (s *Solver) Step(end float64) bool { return s.StepPast(end, nil, nil) }

// StepPast is Step, except that a kernel may first take steps that w does not want and that break no guard.
// T0 then shows how far those came. Only the kernel of Guarded formulas needs guards.
func (s *Solver) StepPast(end float64, w *Watch, guards *Guards) bool {
	if s.h == 0 {
		s.h = s.firstStep(end - s.T)
	}
	s.Refused = 0
	s.T0 = s.T
	s.Y0, s.Y = s.Y, s.Y0
	s.F0, s.F = s.F, s.F0
	for s.tries = 0; s.tries < mostTries; s.tries++ {
		var errorSize float64
		made := false
		if s.Compiled() {
			errorSize, made = s.attemptCompiled(end, w, guards)
		}
		final := s.aim(end)
		h := s.T - s.T0
		if !(h > 0) {
			s.Attempts++ // so that every call counts against a budget
			s.Refused = max(s.Refused, s.h)
			break
		}
		s.Attempts += s.attemptCost()
		if !made {
			errorSize = s.attempt(h)
		}
		factor := s.factor(errorSize)
		if errorSize <= 1 && (made || s.finishAttempt()) {
			s.planNextStep(h, factor, s.tries > 0, final)
			s.hasDense = s.stiff // Radau's polynomial comes with its step
			s.chooseMethod(h, end)
			return true
		}
		if !(factor > mostShrinking && factor < 1) {
			factor = mostShrinking
		}
		s.Refused = h
		s.h = h * factor
		if w != nil && w.Context != nil && w.Context.Err() != nil {
			break
		}
	}
	s.Undo(0)
	return false
}

// aim sets T to the end of the next attempt, and reports whether that is the given end.
func (s *Solver) aim(end float64) (final bool) {
	h := min(s.h, s.MaxStep)
	if s.T0+float64(finalStretch*h) >= end {
		s.T = end
		return true
	}
	s.T = s.T0 + h
	return false
}

func (s *Solver) attemptCost() int {
	if s.stiff {
		return s.implicit.matrices.cost()
	}
	return 1
}

// attempt steps from Y0 to Y, and returns the error in units of the tolerance.
func (s *Solver) attempt(h float64) float64 {
	if s.stiff {
		return s.implicit.attempt(s, h, s.tries > 0)
	}
	return s.explicit.attempt(s, h)
}

// finishAttempt finds the rate at the end of an attempt that is accurate enough, and reports whether there is one.
func (s *Solver) finishAttempt() bool {
	if !s.problem.Rate(s.T, s.Y, s.F) {
		return false
	}
	if s.stiff {
		s.radius = s.implicit.radius
	} else {
		s.radius = s.explicit.radius(s)
	}
	return true
}

// factor is the change of h that would suit an error.
func (s *Solver) factor(errorSize float64) float64 {
	if s.stiff {
		return safety / math.Sqrt(math.Sqrt(errorSize)) // q = 4
	}
	return s.Safety / math.Sqrt(math.Sqrt(math.Sqrt(errorSize))) // q = 8
}

// planNextStep sizes the step after an accepted one of size h.
func (s *Solver) planNextStep(h, factor float64, retry, final bool) {
	if retry {
		factor = min(factor, 1) // a longer step has just failed
	}
	// A final step was cut short, so it is no reason to shorten the next.
	if next := h * min(factor, mostGrowth); !final || next > s.h {
		s.h = next
	}
}

// tolerance is the error that component i may have in the current step.
func (s *Solver) tolerance(i int) float64 {
	size := math.Abs(s.Y0[i])
	if after := math.Abs(s.Y[i]); after > size {
		size = after
	}
	return s.Abs[i] + float64(s.Rel[i]*size)
}

// firstStep is a time over which no component changes by more than a few per cent.
func (s *Solver) firstStep(span float64) float64 {
	h := span / firstStepsPerSpan
	for i, y := range s.Y {
		size := math.Abs(y) + min(1, s.Abs[i]/s.Rel[i])
		if size > leastSize && s.F[i] != 0 {
			h = min(h, firstChange*size/math.Abs(s.F[i]))
		}
	}
	return max(min(h, longestFirstStep), timeResolution*math.Abs(s.T), shortestFirstStep)
}
