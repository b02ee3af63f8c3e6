package ivp

import "github.com/nullcline/nullcline/dynamics/internal/kernel"

const (
	// AttemptsPerAsking is how often a solver without a kernel asks for one, which costs about a tenth of an attempt.
	AttemptsPerAsking = 32
	// mostAttemptsPerCall keeps a call, which nothing can interrupt, to about a millisecond in the largest kernel.
	mostAttemptsPerCall = 256
	// suspectPause is how many attempts the kernel sits out after a suspect one, since those come in long runs.
	suspectPause = 8
)

// Compiler gives a Solver the kernel of its problem.
type Compiler interface {
	// Kernel returns the compiled Source of the problem's Formulas, or nil if it is not ready.
	Kernel() (program *kernel.Program, guarded bool)
	// Constants fills in the present values of their constants.
	Constants(values []float64)
}

// compiled is a Solver's access to a kernel. It borrows an instance for each call, so a Solver needs no closing.
type compiled struct {
	layout

	compiler Compiler
	program  *kernel.Program
	// resumeAt is the count of attempts at which to ask for the kernel, or to use it again.
	resumeAt int
}

// Use has the solver take its explicit steps in c's kernel, once there is one. No result depends on that.
func (s *Solver) Use(c Compiler) { s.compiled = compiled{layout: layout{n: s.n}, compiler: c} }

// Compiled reports whether the next attempt will be offered to a kernel.
func (s *Solver) Compiled() bool {
	c := &s.compiled
	if s.stiff || s.Attempts < c.resumeAt || c.compiler == nil {
		return false
	}
	if c.program == nil {
		c.program, c.guarded = c.compiler.Kernel()
	}
	if c.program == nil {
		c.resumeAt = s.Attempts + AttemptsPerAsking
	}
	return c.program != nil
}

// borrow returns an instance that holds the constants and the start of the step, or nil.
func (s *Solver) borrow() *kernel.Instance {
	c := &s.compiled
	in := c.program.Instance()
	if in == nil {
		*c = compiled{}
		return nil
	}
	c.compiler.Constants(in.Memory[c.firstConstant():])
	in.Memory[slotT0] = s.T0
	copy(c.vector(in.Memory, vectorY0), s.Y0)
	return in
}

func (l layout) vector(memory []float64, v vector) []float64 { return memory[l.slot(v, 0):][:l.n] }

// attemptCompiled has the kernel pass the steps that nobody needs to see, and make the attempt that follows them.
// It reports whether it made that one, with the rate at its end.
func (s *Solver) attemptCompiled(end float64, w *Watch, guards *Guards) (errorSize float64, made bool) {
	in := s.borrow()
	if in == nil {
		return 0, false
	}
	defer in.Release()
	c := &s.compiled
	m := in.Memory
	m[slotEnd] = end
	m[slotNextSize] = s.h
	m[slotMaxStep] = s.MaxStep
	m[slotSafety] = s.Safety
	copy(c.vector(m, vectorF0), s.F0)
	copy(c.vector(m, vectorAbs), s.Abs)
	copy(c.vector(m, vectorRel), s.Rel)
	if w != nil {
		s.loadController(m, end, w)
		c.loadGuards(m, w, guards)
	}
	exit := in.Call(routineSteps)
	if w != nil {
		s.readController(m)
		c.readGuards(m, w, guards)
	}
	if exit == blockAim || exit == blockAttempt {
		c.resumeAt = s.Attempts + suspectPause
		return 0, false
	}
	copy(s.Y, c.vector(m, vectorY))
	copy(s.F, c.vector(m, vectorF))
	copy(s.explicit.k, m[c.stageSlot(0, 0):])
	s.radius = m[slotRadius]
	return m[slotError], true
}

// loadController lets the kernel go on by itself. Without it, the limit on the attempts stays at zero.
func (s *Solver) loadController(m []float64, end float64, w *Watch) {
	m[slotUntilTime] = min(w.Time, end)
	m[slotUntilAttempts] = float64(min(w.Work, s.Attempts+mostAttemptsPerCall))
	m[slotAttempts] = float64(s.Attempts)
	m[slotTries] = float64(s.tries)
	m[slotRefused] = s.Refused
	m[slotEvidence] = float64(s.evidence)
	m[slotPatience] = float64(s.patience)
}

func (s *Solver) readController(m []float64) {
	s.h = m[slotNextSize]
	s.Attempts = int(m[slotAttempts])
	s.tries = int(m[slotTries])
	s.Refused = m[slotRefused]
	if m[slotPassed] == 0 {
		return
	}
	s.evidence = int(m[slotEvidence])
	s.T0 = m[slotT0]
	copy(s.Y0, s.compiled.vector(m, vectorY0))
	copy(s.F0, s.compiled.vector(m, vectorF0))
	copy(s.Abs, s.compiled.vector(m, vectorAbs))
}

func (l layout) loadGuards(m []float64, w *Watch, guards *Guards) {
	if !l.guarded {
		return
	}
	for i := range guards.Components {
		guard := &guards.Components[i]
		m[l.slot(vectorLeast, i)] = guard.Least
		m[l.slot(vectorMost, i)] = guard.Most
		m[l.slot(vectorAbsPerPeak, i)] = guard.AbsPerPeak
		m[l.slot(vectorAbsBase, i)] = guard.AbsBase
		m[l.slot(vectorPeak, i)] = guards.Peak[i]
		if guard.Positive {
			m[l.slot(vectorPositive, i)] = 1
		}
	}
	mark(l.vector(m, vectorMaxima), w.Maxima)
	mark(l.vector(m, vectorMinima), w.Minima)
	if w.Turns != nil || w.Low != nil {
		m[slotTallies] = 1
		copy(l.vector(m, vectorLow), w.Low)
		copy(l.vector(m, vectorHigh), w.High)
	}
}

func mark(slots []float64, marks []bool) {
	for i, marked := range marks {
		if marked {
			slots[i] = 1
		}
	}
}

func (l layout) readGuards(m []float64, w *Watch, guards *Guards) {
	if !l.guarded || m[slotPassed] == 0 {
		return
	}
	copy(guards.Peak, l.vector(m, vectorPeak))
	copy(w.Low, l.vector(m, vectorLow))
	copy(w.High, l.vector(m, vectorHigh))
	for i := range w.Turns {
		w.Turns[i] += int(m[l.slot(vectorTurns, i)])
	}
}

// interpolateCompiled is dop853.interpolate in the kernel. It reports whether that could do it.
func (s *Solver) interpolateCompiled() bool {
	c := &s.compiled
	if !c.guarded || s.Attempts < c.resumeAt {
		return false
	}
	in := s.borrow()
	if in == nil {
		return false
	}
	defer in.Release()
	m := in.Memory
	m[slotT] = s.T
	copy(m[c.stageSlot(0, 0):], s.explicit.k)
	if in.Call(routineDense) != kernel.Finished {
		return false
	}
	for i := range s.dense {
		copy(s.dense[i][hermiteTerms:], m[c.denseSlot(0, i):])
	}
	return true
}
