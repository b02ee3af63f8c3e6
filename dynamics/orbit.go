package dynamics

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// OrbitColumn is the long-run behaviour at one value of a parameter.
type OrbitColumn struct {
	Value   float64
	Outcome Outcome
	// Points are values of one state on the attractor: a map's steps, or a flow's peaks.
	// A cycle gives one period of them.
	Points []float64
}

// OrbitOptions shape an orbit diagram.
type OrbitOptions struct {
	// Columns is the number of evenly spaced values, both ends included.
	Columns int
	// State is the index of the state to record.
	State int
	// Precise spends ten times the work on each column that does not repeat.
	Precise bool
	// Progress, if set, is given the columns known so far, coarse ones first.
	Progress func(columns []OrbitColumn)
}

// Orbits computes an orbit diagram. Every column starts from v's start.
func (m *Model) Orbits(ctx context.Context, v Values, sweep Sweep, options OrbitOptions) ([]OrbitColumn, error) {
	const mostColumns = 20_000
	if err := m.CheckSweep(v, sweep); err != nil {
		return nil, err
	}
	if options.Columns < 2 || options.Columns > mostColumns {
		return nil, fmt.Errorf("an orbit diagram takes from 2 to %d samples, not %d", mostColumns, options.Columns)
	}
	if options.State < 0 || options.State >= len(m.States) {
		return nil, errors.New("no such state")
	}
	values := m.spaced(sweep, options.Columns)
	e := effort{steps: 3000, stretch: 4000, tolerance: 1e-7}
	if m.Discrete {
		e.steps = 600
	}
	if options.Precise {
		e = e.times(10)
	}
	columns := make([]OrbitColumn, len(values))
	coarseToFine(ctx, len(values), 1, 8, func() func(int, int) {
		s := m.system(v, sweep.Parameter)
		return func(k, _ int) {
			s.P[0] = values[k]
			o := m.judge(ctx, s, v, e)
			columns[k] = OrbitColumn{values[k], o, attractorPoints(s, o, options.State, e.steps)}
		}
	}, func(spacing int) {
		if options.Progress != nil && spacing > 1 {
			var known []OrbitColumn
			for k := 0; k < len(columns); k += spacing {
				known = append(known, columns[k])
			}
			options.Progress(known)
		}
	})
	return columns, ctx.Err()
}

// spaced returns count values across a sweep, or each whole number of an integer's.
func (m *Model) spaced(sweep Sweep, count int) []float64 {
	if m.Parameters[sweep.Parameter].Integer {
		count = int(sweep.Max-sweep.Min) + 1
	}
	return sweep.spaced(count)
}

func (r Range) spaced(count int) []float64 {
	values := make([]float64, count)
	for k := range values {
		values[k] = r.Min + (r.Max-r.Min)*float64(k)/float64(count-1)
	}
	values[count-1] = r.Max
	return values
}

func attractorPoints(s *system.System, o Outcome, state, budget int) []float64 {
	const most = 160
	var points []float64
	switch {
	case o.State == nil:
	case o.Kind == OutcomeEquilibrium:
		points = append(points, o.State[state])
	case s.Discrete:
		count := most
		if o.Kind == OutcomeCycle {
			count = int(o.Period)
		}
		for it := newIterator(s, o.State); len(points) < count && it.step(0) == StopFinished; {
			points = append(points, it.x[state])
		}
	default:
		// A cycle is given at a peak, so its period is measured from a little later.
		from, end := 0.0137*o.Period, 1.0137*o.Period
		if o.Kind != OutcomeCycle {
			end = math.MaxFloat64 / 4
		}
		r := flow.NewRun(s, 0, o.State, flow.Options{RelTol: 1e-8, Span: max(o.Period, 1)})
		x := make([]float64, s.N)
		for r.T < end && r.Status == flow.Running && r.Solver.Attempts < budget && len(points) < most {
			r.Step(end)
			sign := 1.0
			if r.Log[state] && o.State[state] < 0 {
				sign = -1
			}
			if t, found := r.Turning(state, sign); found && t > from {
				r.At(t, x)
				points = append(points, x[state])
			}
		}
		if points == nil {
			points = append(points, r.X[state])
		}
	}
	return points
}
