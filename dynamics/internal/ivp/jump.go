package ivp

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// jumpReach times the step that was refused holds the jump that refused it, with room for rounding.
	jumpReach = 2
	// jumpHalvings locates the jump to the last digit of that reach.
	jumpHalvings = 52
)

// CrossJump steps just past a jump in the rate, if one refused the last step, and reports whether it did.
// piece labels the smooth pieces of the rate.
//
// Error control alone may never cross: a step short enough for the jump's error can be too short to change y.
// So the jump is found on the tangent, and reached by one Euler step, if that is within the tolerance.
func (s *Solver) CrossJump(end float64, piece func(t float64, y []float64) uint64) bool {
	if s.Refused == 0 {
		return false
	}
	reach := min(max(jumpReach*s.Refused, timeResolution*math.Abs(s.T)), end-s.T)
	s.Refused = 0
	here := piece(s.T, s.Y)
	sameSide := func(share float64) bool { return piece(s.T+share*reach, s.alongTangent(share*reach)) == here }
	if sameSide(1) || !s.straightFor(reach, sameSide) {
		return false
	}
	before, after := linalg.Edge(sameSide, jumpHalvings)
	if !s.eulerSuffices(before * reach) {
		return false
	}
	stiff := s.stiff
	if !s.EulerSteps(after*reach, 1, func() {}) {
		return false
	}
	s.T = min(max(s.T, math.Nextafter(s.T0, end)), end)
	s.h = max(reach, s.h)
	s.stiff = stiff
	return true
}

// straightFor spares the search for a jump where Euler's method fails well before it.
func (s *Solver) straightFor(reach float64, sameSide func(share float64) bool) bool {
	const early = 1.0 / 16 // a refused step was at most five times too long, so few jumps lie nearer
	return !sameSide(early) || s.eulerSuffices(early*reach)
}

// alongTangent is y + h·f. The next call overwrites it.
func (s *Solver) alongTangent(h float64) []float64 {
	for i, f := range s.F {
		s.ahead[i] = s.Y[i] + h*f
	}
	return s.ahead
}

// eulerSuffices compares the error of an Euler step, h·|Δf|/2, with the tolerance.
func (s *Solver) eulerSuffices(h float64) bool {
	if !s.problem.Rate(s.T+h, s.alongTangent(h), s.rateAhead) {
		return false
	}
	for i, f := range s.rateAhead {
		if h*math.Abs(f-s.F[i])/2 > s.Abs[i]+s.Rel[i]*math.Abs(s.ahead[i]) {
			return false
		}
	}
	return true
}
