package ivp

// EulerSteps takes count steps y ← y + h·f as one straight step, without error control.
// It is for a solution that slides along a jump in the rate, where no smooth method applies.
// observe sees each Euler step.
func (s *Solver) EulerSteps(h float64, count int, observe func()) bool {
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
	s.Attempts += 1 + count/stepStages
	s.interpolateLinearly()
	s.h = h
	s.stiff = false
	return true
}
