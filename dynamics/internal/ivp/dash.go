package ivp

import "slices"

// shifted is a problem whose clock starts at origin. Its Jacobian is taken through unshifted.
type shifted struct {
	Problem
	origin float64
}

func (p *shifted) Rate(t float64, y, rate []float64) bool { return p.Problem.Rate(p.origin+t, y, rate) }

// unshifted is the problem as it was given, and the time that its clock shows when the solver's shows zero.
func (s *Solver) unshifted() (problem Problem, origin float64) {
	if p, isShifted := s.problem.(*shifted); isShifted {
		return p.Problem, p.origin
	}
	return s.problem, 0
}

// Dash moves to end, an instant ahead, through a change too fast for the digits of T. It sets its clock to zero
// before each step, so that steps of any size count. The whole is then one straight step.
//
// It reports whether it arrived. It gives up after so many attempts, or once goOn is false; Y and F then show
// how far it came, and the caller must Undo it.
func (s *Solver) Dash(end float64, attempts int, goOn func() bool) bool {
	start := s.T
	y, f := slices.Clone(s.Y), slices.Clone(s.F)
	clock := &shifted{Problem: s.problem}
	s.problem = clock
	kept := s.compiled
	s.compiled = compiled{} // a kernel knows no shifted clock
	s.h = 0
	budget := s.Attempts + attempts
	elapsed := 0.0
	arrived := false
	for !arrived && s.Attempts < budget && goOn() {
		clock.origin = start + elapsed
		remaining := end - start - elapsed
		s.T = 0
		if !s.Step(remaining) {
			break
		}
		arrived = s.T == remaining
		elapsed += s.T
	}
	s.problem = clock.Problem
	s.compiled = kept
	s.T0, s.T = start, end
	copy(s.Y0, y)
	copy(s.F0, f)
	s.interpolateLinearly()
	s.h = end - start
	s.Refused = 0
	return arrived
}
