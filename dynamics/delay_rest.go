package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// A history within a relative distance d of a stable equilibrium is taken to reach it if the decay outweighs
	// the other terms by the inverse of captureShare. They are of order d beside a real root, and d² beside a pair.
	captureShare = 0.02
	// stillTolerances is the change over a round, in the run's tolerances, of a state that has plainly settled.
	stillTolerances = 30
	// fadedAway times its usual size is where a state that keeps falling counts as zero, if no roots can tell.
	fadedAway = 1e-12
)

// delayedRest holds what tells whether a run has come to rest, made on first use.
type delayedRest struct {
	solver    *roots.Solver
	equations *delay.Equations
	// conserves says that there are conservation laws, at whose totals Newton's method would have to stay.
	conserves bool
	// state is the equilibrium last looked at, and capture the relative distance from within which it attracts.
	// judged says that its roots could be found, and neutral that they do not decide.
	state   []float64
	capture float64
	// exponent is the growth rate of its least stable root.
	exponent        float64
	judged, neutral bool
}

// settled reports the equilibrium that the last two rounds lead to, if they do.
func (s *delayedSearch) settled() (Outcome, bool) {
	x := s.roughRest()
	if x == nil {
		return Outcome{}, false
	}
	o := Outcome{Kind: OutcomeEquilibrium, State: x, LyapunovExponent: math.NaN()}
	if !s.lookAt(x) {
		return o, s.plainlyStill()
	}
	r := &s.rest
	o.State = slices.Clone(r.state)
	o.LyapunovExponent = r.exponent
	distance := s.distanceTo(r.state, s.round)
	nears := distance < s.distanceTo(r.state, s.last) || distance < stillTolerances*s.effort.tolerance
	switch {
	case distance < r.capture && nears:
		return o, true
	case distance == 0 && !s.anyUnderflowed():
		return o, true // it started there
	}
	return o, r.neutral && s.plainlyStill()
}

// anyUnderflowed reports whether a state that was present has been zero for the whole round, as in a deep trough.
func (s *delayedSearch) anyUnderflowed() bool {
	for i, peak := range s.peak {
		if peak > 0 && magnitude(s.round, i) == 0 {
			return true
		}
	}
	return false
}

// roughRest is the present state with the faded states at zero, or nil if any other still swings.
func (s *delayedSearch) roughRest() []float64 {
	x := s.now()
	for i, size := range s.sizes {
		largest := magnitude(s.round, i)
		swings := s.round.high[i]-s.round.low[i] > 2*captureShare*largest
		switch {
		case swings && largest > fadedShare*size:
			return nil
		case swings:
			x[i] = 0
		}
	}
	return x
}

// distanceTo is the furthest that a range lies from x. A state that is zero there is measured against a faded one.
func (s *delayedSearch) distanceTo(x []float64, e extent) float64 {
	distance := 0.0
	for i, value := range x {
		unit := math.Abs(value)
		if value == 0 {
			unit = fadedShare * s.sizes[i]
		}
		distance = max(distance, (e.high[i]-value)/unit, (value-e.low[i])/unit)
	}
	return distance
}

// plainlyStill reports whether each state has kept its value for two rounds, or is all but gone and still falling.
func (s *delayedSearch) plainlyStill() bool {
	for i, size := range s.sizes {
		before, now := magnitude(s.last, i), magnitude(s.round, i)
		change := max(s.last.high[i], s.round.high[i]) - min(s.last.low[i], s.round.low[i])
		still := change < stillTolerances*s.effort.tolerance*now
		fading := now > 0 && now < before/2 && before < fadedAway*size
		// A state that can change sign keeps no relative accuracy so far below its peak, and only jitters.
		keepsSign := s.system.Factor[i] || s.system.NonNegative[i]
		drowned := !keepsSign && max(before, now) < fadedAway*s.peak[i]
		if s.peak[i] > 0 && !still && !fading && !drowned {
			return false
		}
	}
	return true
}

// lookAt finds the equilibrium near x and its roots, and reports whether it could.
func (s *delayedSearch) lookAt(x []float64) bool {
	r := &s.rest
	if s.whyNot != "" {
		return false
	}
	if r.solver == nil {
		skeleton := s.Model.system(s.values)
		r.solver = roots.NewSolver(skeleton, s.sizes)
		r.equations = delay.NewEquations(s.definition, s.values.Parameters)
		r.conserves = len(lawsOf(skeleton, s.sizes)) > 0
	}
	if r.conserves {
		return false
	}
	found := r.solver.Near(x)
	if found == nil {
		return false
	}
	if r.state == nil || linalg.Distance(found, r.state, s.sizes) > boundaryWidth {
		r.state = slices.Clone(found)
		s.judgeRest()
	}
	return r.judged
}

// judgeRest finds the capture of the equilibrium, for the states that the run has.
func (s *delayedSearch) judgeRest() {
	r := &s.rest
	r.judged = false
	r.capture = 0
	linear := r.equations.At(r.state, s.sizes)
	if linear == nil {
		return
	}
	absent := make([]bool, s.n)
	for i, peak := range s.peak {
		absent[i] = peak == 0
	}
	linear = linear.Among(system.Present(absent))
	spectrum := linear.Rightmost(linear.N+extraListedRoots, 0)
	if len(spectrum.Roots) == 0 {
		return
	}
	rate := spectrum.Rate
	if s.Discrete {
		rate = 1
	}
	growth := margin(spectrum.Roots[0], s.Discrete)
	r.exponent = growth
	if s.Discrete {
		r.exponent = math.Log1p(growth)
	}
	r.neutral = math.Abs(growth) <= rootRounding*rate
	r.judged = spectrum.Complete || growth > 0
	if growth > 0 || r.neutral {
		return
	}
	r.capture = captureShare
	for _, root := range spectrum.Roots {
		decay := -margin(root, s.Discrete)
		if imag(root) == 0 {
			r.capture = min(r.capture, captureShare*decay/min(rate, 1/s.lag))
		} else {
			r.capture = min(r.capture, captureShare*math.Sqrt(decay/cmplx.Abs(root)))
		}
	}
}
