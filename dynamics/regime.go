package dynamics

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Survey is the outcome at each point of a grid: of two parameters, or of two start values.
type Survey struct {
	X, Y []float64
	// Cells[row][column] belongs to (X[column], Y[row]). A point outside the model's domain is
	// OutcomeUndecided, with the broken condition as its Reason.
	Cells [][]Outcome
	// Spacing is 1 when the survey is complete. Before that, only every Spacing-th row and column
	// is computed, and the other cells repeat them.
	Spacing int
}

// SurveyOptions shape a survey.
type SurveyOptions struct {
	Columns, Rows int
	// Precise spends ten times the work on each cell that does not settle at once.
	Precise bool
	// Progress, if set, is given each coarse picture on the way.
	Progress func(*Survey)
}

func (o SurveyOptions) check() error {
	const most = 500 // each way: finer than a figure shows, and it bounds the memory
	if min(o.Columns, o.Rows) < 2 || max(o.Columns, o.Rows) > most {
		return fmt.Errorf("a grid takes from 2 to %d points each way, not %dx%d", most, o.Columns, o.Rows)
	}
	return nil
}

func (m *Model) checkPlane(v Values, x, y Sweep) error {
	for _, sweep := range []Sweep{x, y} {
		if err := m.CheckSweep(v, sweep); err != nil {
			return err
		}
	}
	if x.Parameter == y.Parameter {
		return errors.New("the two parameters must differ")
	}
	return nil
}

// Regimes surveys the long-run behaviour from v's start over a plane of two parameters.
// Each cell has a work budget, so the slowest runs beside a bifurcation stay undecided.
func (m *Model) Regimes(ctx context.Context, v Values, x, y Sweep, options SurveyOptions) (*Survey, error) {
	if err := errors.Join(m.checkPlane(v, x, y), options.check()); err != nil {
		return nil, err
	}
	s := &Survey{X: m.spaced(x, options.Columns), Y: m.spaced(y, options.Rows)}
	kind := m.analyst(v, x.Parameter, y.Parameter)
	s.fill(ctx, options, func() cellOutcome {
		runs := kind.surveyor(v, x.Parameter, y.Parameter)
		here := v.Clone()
		return func(p, q float64, e effort) Outcome {
			here.Parameters[x.Parameter] = p
			here.Parameters[y.Parameter] = q
			if err := m.checkConditions(here); err != nil {
				return undecided(err.Error())
			}
			return runs.outcome(ctx, here, e)
		}
	})
	return s, ctx.Err()
}

// Slice is a state, by its index, and a range of it.
type Slice struct {
	State int
	Range
}

func (m *Model) checkSlices(v Values, x, y Slice) error {
	isValid := func(s Slice) bool { return s.State >= 0 && s.State < len(m.States) && s.Min < s.Max }
	if !isValid(x) || !isValid(y) || x.State == y.State {
		return errors.New("two different states with ranges in order are needed")
	}
	return m.Check(v)
}

// Basins surveys where each start in a plane of two states leads. The other states start as in v.
func (m *Model) Basins(ctx context.Context, v Values, x, y Slice, options SurveyOptions) (*Survey, error) {
	if err := errors.Join(m.checkSlices(v, x, y), options.check()); err != nil {
		return nil, err
	}
	s := &Survey{X: x.spaced(options.Columns), Y: y.spaced(options.Rows)}
	kind := m.analyst(v)
	s.fill(ctx, options, func() cellOutcome {
		runs := kind.surveyor(v)
		here := v.Clone()
		return func(p, q float64, e effort) Outcome {
			here.Start[x.State] = p
			here.Start[y.State] = q
			if m.States[x.State].Population && p < 0 || m.States[y.State].Population && q < 0 {
				return undecided("a population cannot be negative")
			}
			return runs.outcome(ctx, here, e)
		}
	})
	return s, ctx.Err()
}

// cellOutcome finds the outcome at the point (p, q) of a survey. It belongs to one goroutine.
type cellOutcome func(p, q float64, e effort) Outcome

// fill computes the cells, coarse ones first. Each goroutine calls newOutcome once.
func (s *Survey) fill(ctx context.Context, options SurveyOptions, newOutcome func() cellOutcome) {
	// patientFactor times the budget follows a flow through a few dozen periods of a hundred steps or more, as
	// a slow species gives them.
	const patientFactor = 12
	e := brief()
	if options.Precise {
		e = e.times(preciseFactor)
	}
	patient := e
	patient.mostFactor = patientFactor
	s.Cells = make([][]Outcome, len(s.Y))
	for row := range s.Cells {
		s.Cells[row] = make([]Outcome, len(s.X))
	}
	newWorker := func() func(gridCell) { return s.worker(e, newOutcome()) }
	coarseToFine(ctx, len(s.X), len(s.Y), newWorker, func(spacing int) {
		s.Spacing = spacing
		if options.Progress != nil && spacing > 1 {
			options.Progress(s.coarse())
		}
		if spacing == coarsestSpacing && s.repays(ctx, patient, newOutcome) {
			e = patient
		}
	})
}

// repays gives more effort to the cells of the first pass that ran out of work. It reports whether the other
// cells should have it too: whether it decides a fair share of these, or leaves too few to matter.
func (s *Survey) repays(ctx context.Context, e effort, newOutcome func() cellOutcome) bool {
	const (
		// Where fewer than one in decidedOneIn is decided, nearly all of the extra work would be lost.
		decidedOneIn = 3
		// A handful of cells, or one in fewOneIn, are as few as those along a bifurcation curve.
		handful  = 2
		fewOneIn = 14
	)
	sample := cellsOfPass(len(s.X), len(s.Y), coarsestSpacing)
	tried := s.needingWork(sample)
	visitCells(ctx, tried, func() func(gridCell) { return s.worker(e, newOutcome()) })
	left := len(s.needingWork(tried))
	return left <= max(handful, len(sample)/fewOneIn) || (len(tried)-left)*decidedOneIn >= len(tried)
}

// worker computes cells with a given effort.
func (s *Survey) worker(e effort, outcomeAt cellOutcome) func(gridCell) {
	return func(c gridCell) { s.Cells[c.row][c.column] = outcomeAt(s.X[c.column], s.Y[c.row], e) }
}

// coarse returns a copy of an unfinished survey, in which each cell repeats the computed one before it.
func (s *Survey) coarse() *Survey {
	coarse := &Survey{X: s.X, Y: s.Y, Spacing: s.Spacing}
	for row := range s.Cells {
		cells := slices.Clone(s.Cells[row-row%s.Spacing])
		for column := range cells {
			cells[column] = cells[column-column%s.Spacing]
		}
		coarse.Cells = append(coarse.Cells, cells)
	}
	return coarse
}

// needingWork lists those of the cells that a longer run might decide.
func (s *Survey) needingWork(cells []gridCell) []gridCell {
	isDone := func(c gridCell) bool { return !s.Cells[c.row][c.column].needsMoreWork() }
	return slices.DeleteFunc(slices.Clone(cells), isDone)
}
