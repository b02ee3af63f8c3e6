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
	s.fill(ctx, options.Progress, func() func(p, q float64) Outcome {
		system, here := m.system(v, x.Parameter, y.Parameter), v.Clone()
		return func(p, q float64) Outcome {
			here.Parameters[x.Parameter], here.Parameters[y.Parameter] = p, q
			if err := m.checkConditions(here); err != nil {
				return undecided(err.Error())
			}
			system.P[0], system.P[1] = p, q
			return m.judge(ctx, system, here, brief())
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
	s.fill(ctx, options.Progress, func() func(p, q float64) Outcome {
		system, here := m.system(v), v.Clone()
		return func(p, q float64) Outcome {
			here.Start[x.State], here.Start[y.State] = p, q
			if !system.Admissible(here.Start) {
				return undecided("a population cannot be negative")
			}
			return m.judge(ctx, system, here, brief())
		}
	})
	return s, ctx.Err()
}

func (s *Survey) fill(ctx context.Context, progress func(*Survey), newJudge func() func(p, q float64) Outcome) {
	s.Cells = make([][]Outcome, len(s.Y))
	for row := range s.Cells {
		s.Cells[row] = make([]Outcome, len(s.X))
	}
	coarseToFine(ctx, len(s.X), len(s.Y), 8, func() func(column, row int) {
		judge := newJudge()
		return func(column, row int) { s.Cells[row][column] = judge(s.X[column], s.Y[row]) }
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
