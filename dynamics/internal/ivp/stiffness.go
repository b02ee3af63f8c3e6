package ivp

const (
	// stabilityLimit bounds h·|λ| for steps that accuracy limits. It is half of DOP853's true limit on the
	// negative axis, about 6, because steps that stability limits scatter well below that.
	stabilityLimit = 3
	// worthwhileSteps is how many explicit steps must lie ahead for a change of method to pay.
	worthwhileSteps = 200
	// firstPatience is the number of stiff steps after which Hairer's DOP853 also calls a problem stiff.
	firstPatience = 15
	// mostPatience caps the patience, which doubles at each return so that a borderline problem does not flip for ever.
	mostPatience = 2000
	// returnPatience is longer than firstPatience, as a needless implicit step costs less than a stiff explicit one.
	returnPatience = 25
)

// chooseMethod goes implicit when stability, not accuracy, keeps limiting the step,
// and back when the implicit steps are no longer than explicit ones could be.
func (s *Solver) chooseMethod(h, end float64) {
	if !s.favoursOtherMethod(h, end) {
		s.evidence = max(s.evidence-1, 0)
		return
	}
	s.evidence++
	switch {
	case s.stiff && s.evidence >= returnPatience:
		s.goExplicit()
	case !s.stiff && s.evidence >= s.patience:
		s.goImplicit()
	}
}

// favoursOtherMethod judges the last step, of size h, by h times the Jacobian's spectral radius.
func (s *Solver) favoursOtherMethod(h, end float64) bool {
	if s.stiff {
		return h*s.radius < stabilityLimit
	}
	return end-s.T > worthwhileSteps*h && h*s.radius > stabilityLimit
}

func (s *Solver) goExplicit() {
	s.stiff = false
	s.evidence = 0
	s.patience = min(2*s.patience, mostPatience)
}

func (s *Solver) goImplicit() {
	if s.implicit == nil {
		problem, _ := s.unshifted()
		s.implicit = newRadau(problem, s.n)
	}
	if s.implicit == nil {
		s.goExplicit()
		return
	}
	s.stiff = true
	s.WasStiff = true
	s.evidence = 0
}
