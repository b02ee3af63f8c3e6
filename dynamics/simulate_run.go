package dynamics

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// A run is given up once its pace says that it needs hopelessBudgets times its budget, which leaves room
	// for it to speed up. paceWork steps come first, so that a slow start is not taken for the pace.
	hopelessBudgets = 3
	paceWork        = 300_000
	// workPerPaceCheck is the most steps between two looks at the pace, which changes far more slowly.
	workPerPaceCheck = 10_000
	// Equations that use t take at least pulseSteps, whose stages lie about 1e-4 of the span apart, so that they
	// meet a smooth pulse as narrow as that. This may use one of pulseBudgetParts of the budget.
	pulseSteps       = 2000
	pulseBudgetParts = 4
	// stepsPerCancelCheck keeps the check's cost out of a map's steps and a flow's rows, which take only nanoseconds.
	stepsPerCancelCheck = 64
)

// schedule picks the time of the next row, given the last row's and the ends of the current step.
// A time beyond the step waits for a later one.
type schedule func(after, from, to float64) float64

// simulation turns a stepper's solution into rows of states and auxiliaries.
type simulation struct {
	stepper     flow.Stepper
	system      *system.System
	start, span float64
	// budget bounds the stepper's work.
	budget int
	emit   func(t float64, row []float64) error
	// fixedTimes says that the schedule does not depend on the steps.
	fixedTimes bool
	// showsJumps adds a row just after each event.
	showsJumps bool
	// lagged, if set, is the value of a term that ends each row.
	lagged *float64
	// row is the one being filled. rows counts those sent, the last of them at lastTime.
	row      []float64
	rows     int
	lastTime float64
}

// newSimulation starts a run. It adds to options what follows from v and a.
func (m *Model) newSimulation(v Values, a Accuracy, options flow.Options) (*simulation, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	if err := a.check(); err != nil {
		return nil, err
	}
	s := m.runningSystem(v)
	start := m.StartTime()
	options.RelTol = a.RelTol
	options.AbsTol = a.AbsTol
	options.Span = v.Time
	options.ForcedSteps = min(pulseSteps, a.MaxSteps/pulseBudgetParts)
	stepper, err := m.startRun(s, v, options)
	if err != nil {
		return nil, err
	}
	return &simulation{
		stepper: stepper,
		system:  s,
		start:   start,
		span:    v.Time,
		budget:  a.MaxSteps,
		row:     make([]float64, s.N+len(m.Auxiliaries)),
	}, nil
}

// addLagged ends each row with the first of the terms that is a delay.
func (s *simulation) addLagged(terms []equations.Term) {
	first := slices.IndexFunc(terms, func(term equations.Term) bool { return term.Kind == equations.Delayed })
	s.lagged = &s.system.Terms[first]
	s.row = append(s.row, 0)
}

// sample runs to the end. It emits the start, the times that next picks, and the last state.
// A stepper that is not dense gives a row at each step instead.
func (s *simulation) sample(ctx context.Context, next schedule, emit func(float64, []float64) error) (Ending, error) {
	s.emit = emit
	dense := s.stepper.Dense()
	if err := s.sendNow(s.start); err != nil {
		return Ending{}, err
	}
	end := s.start + s.span
	p := s.stepper.Progress()
	for calls := 0; p.To < end && p.Status == flow.Running && p.Work < s.budget; calls++ {
		checks := dense || calls%stepsPerCancelCheck == 0
		if checks && ctx.Err() != nil {
			return Ending{}, ctx.Err()
		}
		// Where each step is a row of the answer, no step is wasted.
		if dense && s.hopeless(p.Work, p.To) {
			break
		}
		s.step(ctx, end, next)
		p = s.stepper.Progress()
		var err error
		switch {
		case p.Jumped && (s.showsJumps || p.Status != flow.Running):
			err = s.sendNow(p.To)
		case dense:
			err = s.sendStep(ctx, next, p.From, p.To)
		case p.To > p.From:
			err = s.sendNow(p.To)
		}
		if err != nil {
			return Ending{}, err
		}
	}
	if s.lastTime < p.To {
		return endingOf(p, end), s.sendNow(p.To)
	}
	return endingOf(p, end), nil
}

// step takes one step, or as many as hold no row.
func (s *simulation) step(ctx context.Context, end float64, next schedule) {
	run, isFlow := s.stepper.(*flow.Run)
	if !isFlow || !s.fixedTimes {
		s.stepper.Step(end)
		return
	}
	work := min(s.budget, run.Solver.Attempts+workPerPaceCheck)
	run.StepUntil(ctx, end, &flow.Watch{Time: next(s.lastTime, run.T0, run.T), Work: work})
}

// hopeless reports whether a run that took so much work to reach t will plainly overspend its budget.
func (s *simulation) hopeless(work int, t float64) bool {
	if work <= paceWork {
		return false
	}
	done := (t - s.start) / s.span
	return float64(work) > hopelessBudgets*done*float64(s.budget)
}

// sendStep emits the rows that next picks within the last step.
func (s *simulation) sendStep(ctx context.Context, next schedule, from, to float64) error {
	state := s.row[:s.system.N]
	for t := next(s.lastTime, from, to); t <= to; t = next(s.lastTime, from, to) {
		if s.rows%stepsPerCancelCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if t < to {
			s.stepper.At(t, state)
		}
		if t == to || !linalg.Finite(state) { // interpolation can overflow at absurd rates
			copy(state, s.stepper.Now())
		}
		if err := s.send(t); err != nil {
			return err
		}
	}
	return nil
}

// sendNow emits the stepper's own state, which is that at t.
func (s *simulation) sendNow(t float64) error {
	copy(s.row, s.stepper.Now())
	return s.send(t)
}

// send adds the auxiliaries to the state in row, and emits it.
func (s *simulation) send(t float64) error {
	if n := s.system.N; len(s.row) > n {
		if supplier, hasTerms := s.stepper.(flow.TermStepper); hasTerms {
			supplier.SetTerms(t, s.row[:n])
		}
		s.system.Aux.Into(t, s.row, s.row[n:])
	}
	if s.lagged != nil {
		s.row[len(s.row)-1] = *s.lagged
	}
	s.rows++
	s.lastTime = t
	return s.emit(t, s.row)
}

// endingOf describes a run that was to reach end, and stopped at p.
func endingOf(p flow.Progress, end float64) Ending {
	ending := Ending{
		Stop:        stopOf(p.Status),
		Time:        p.To,
		Culprit:     p.Culprit,
		Stiff:       p.Stiff,
		Slid:        p.Slid,
		StepTooLong: p.StepTooLong,
		Coarse:      p.Coarse && p.Status == flow.Running,
		Grazed:      p.Grazed,
		Underflowed: p.Underflowed,
		OutOfRange:  p.OutOfRange,
	}
	switch {
	case p.Status != flow.Running:
		ending.Time = p.FailedAt
	case p.To < end:
		ending.Stop = StopBudget
	}
	return ending
}

func stopOf(status flow.Status) Stop {
	switch status {
	case flow.Collapsed:
		return StopCollapse
	case flow.Unbounded:
		return StopUnbounded
	case flow.Undefined:
		return StopUndefined
	case flow.PiledUp:
		return StopPiledUp
	case flow.Halted:
		return StopHalted
	default:
		return StopFinished
	}
}
