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
	const most = 500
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
// Each cell has a small work budget, so slow runs beside a bifurcation stay undecided.
func (m *Model) Regimes(ctx context.Context, v Values, x, y Sweep, options SurveyOptions) (*Survey, error) {
	if err := errors.Join(m.checkPlane(v, x, y), options.check()); err != nil {
		return nil, err
	}
	s := &Survey{X: m.spaced(x, options.Columns), Y: m.spaced(y, options.Rows)}
	s.fill(ctx, options, func() cellJudge {
		system, here := m.system(v, x.Parameter, y.Parameter), v.Clone()
		return func(p, q float64, e effort) Outcome {
			here.Parameters[x.Parameter], here.Parameters[y.Parameter] = p, q
			if err := m.checkConditions(here); err != nil {
				return undecided(err.Error())
			}
			system.P[0], system.P[1] = p, q
			return m.judge(ctx, system, here, e)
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
	for _, s := range []Slice{x, y} {
		if s.State < 0 || s.State >= len(m.States) || !(s.Min < s.Max) || x.State == y.State {
			return errors.New("two different states with ranges in order are needed")
		}
	}
	return m.Check(v)
}

// Basins surveys where each start in a plane of two states leads. The other states start as in v.
func (m *Model) Basins(ctx context.Context, v Values, x, y Slice, options SurveyOptions) (*Survey, error) {
	if err := errors.Join(m.checkSlices(v, x, y), options.check()); err != nil {
		return nil, err
	}
	s := &Survey{X: x.spaced(options.Columns), Y: y.spaced(options.Rows)}
	s.fill(ctx, options, func() cellJudge {
		system, here := m.system(v), v.Clone()
		return func(p, q float64, e effort) Outcome {
			here.Start[x.State], here.Start[y.State] = p, q
			if !system.Admissible(here.Start) {
				return undecided("a population cannot be negative")
			}
			return m.judge(ctx, system, here, e)
		}
	})
	return s, ctx.Err()
}

// cellJudge judges the cell at (p, q). It belongs to one goroutine.
type cellJudge func(p, q float64, e effort) Outcome

func (s *Survey) fill(ctx context.Context, options SurveyOptions, newJudge func() cellJudge) {
	e, progress := brief(), options.Progress
	if options.Precise {
		e = e.times(10)
	}
	defer s.retryUndecided(ctx, e.times(6), newJudge)
	s.Cells = make([][]Outcome, len(s.Y))
	for row := range s.Cells {
		s.Cells[row] = make([]Outcome, len(s.X))
	}
	coarseToFine(ctx, len(s.X), len(s.Y), 8, func() func(column, row int) {
		judge := newJudge()
		return func(column, row int) { s.Cells[row][column] = judge(s.X[column], s.Y[row], e) }
	}, func(spacing int) {
		if s.Spacing = spacing; progress == nil || spacing == 1 {
			return
		}
		coarse := &Survey{X: s.X, Y: s.Y, Spacing: spacing}
		for row := range s.Cells {
			cells := slices.Clone(s.Cells[row-row%spacing])
			for column := range cells {
				cells[column] = cells[column-column%spacing]
			}
			coarse.Cells = append(coarse.Cells, cells)
		}
		progress(coarse)
	})
}

// retryUndecided gives the undecided cells more work, if they are as few as those along a bifurcation curve.
func (s *Survey) retryUndecided(ctx context.Context, e effort, newJudge func() cellJudge) {
	var cells [][2]int
	for row, outcomes := range s.Cells {
		for column, o := range outcomes {
			if o.Kind == OutcomeUndecided {
				cells = append(cells, [2]int{column, row})
			}
		}
	}
	if len(cells) > max(20, len(s.X)*len(s.Y)/14) {
		return
	}
	inParallel(ctx, len(cells), func() func(int) {
		judge := newJudge()
		return func(k int) {
			column, row := cells[k][0], cells[k][1]
			s.Cells[row][column] = judge(s.X[column], s.Y[row], e)
		}
	})
}
