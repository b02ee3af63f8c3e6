package dynamics

import (
	"context"
	"errors"
	"fmt"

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

const (
	// mostOrbitColumns is more than any figure can show, and bounds the memory.
	mostOrbitColumns = 20_000
	// mostOrbitPoints fill a column as high as a terminal has dots.
	mostOrbitPoints = 160
)

func (o OrbitOptions) check(states int) error {
	if o.Columns < 2 || o.Columns > mostOrbitColumns {
		return fmt.Errorf("an orbit diagram takes from 2 to %d samples, not %d", mostOrbitColumns, o.Columns)
	}
	if o.State < 0 || o.State >= states {
		return errors.New("no such state")
	}
	return nil
}

// effort lies between that of a survey and of a single run, as a diagram has hundreds of columns.
func (o OrbitOptions) effort(discrete bool) effort {
	const mapSteps = 600 // each step of a map gives a point, where a flow takes dozens to reach a peak
	e := effort{steps: 3000, stretch: 4000, tolerance: 1e-7}
	if discrete {
		e.steps = mapSteps
	}
	if o.Precise {
		return e.times(preciseFactor)
	}
	return e
}

// Orbits computes an orbit diagram. Every column starts from v's start.
func (m *Model) Orbits(ctx context.Context, v Values, sweep Sweep, options OrbitOptions) ([]OrbitColumn, error) {
	if err := m.CheckSweep(v, sweep); err != nil {
		return nil, err
	}
	if err := options.check(len(m.States)); err != nil {
		return nil, err
	}
	values := m.spaced(sweep, options.Columns)
	columns := make([]OrbitColumn, len(values))
	kind := m.analyst(v, sweep.Parameter)
	e := options.effort(m.Discrete)
	newWorker := func() func(gridCell) {
		runs := kind.surveyor(v, sweep.Parameter)
		return func(cell gridCell) {
			value := values[cell.column]
			o := runs.outcome(ctx, v.with(sweep.Parameter, value), e)
			points := runs.points(ctx, o, options.State, e)
			columns[cell.column] = OrbitColumn{Value: value, Outcome: o, Points: points}
		}
	}
	coarseToFine(ctx, len(values), 1, newWorker, func(spacing int) {
		if options.Progress == nil || spacing == 1 {
			return
		}
		var known []OrbitColumn
		for k := 0; k < len(columns); k += spacing {
			known = append(known, columns[k])
		}
		options.Progress(known)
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

// attractorPoints returns values of one state on the outcome's attractor. budget bounds a flow's steps.
func attractorPoints(ctx context.Context, s *system.System, o Outcome, state, budget int) []float64 {
	switch {
	case o.State == nil || o.Kind == OutcomeGrowingOscillation:
		return nil
	case o.Kind == OutcomeHeteroclinic:
		var points []float64
		for _, saddle := range o.Saddles {
			points = append(points, saddle[state])
		}
		return points
	case o.Kind == OutcomeEquilibrium:
		return []float64{o.State[state]}
	case s.Discrete:
		return attractorSteps(s, o, state)
	}
	return attractorPeaks(ctx, s, o, state, budget)
}

func attractorSteps(s *system.System, o Outcome, state int) []float64 {
	count := mostOrbitPoints
	if o.Kind == OutcomeCycle {
		count = int(o.Period)
	}
	var points []float64
	it := newIterator(s, o.State)
	for range count {
		if stop := it.step(0); stop != StopFinished {
			break
		}
		points = append(points, it.x[state])
	}
	return points
}

// attractorPeaks returns the state's maxima, or its last value if it has none.
func attractorPeaks(ctx context.Context, s *system.System, o Outcome, state, budget int) []float64 {
	const tolerance = 1e-8 // tighter than the search's, so that the run stays on the cycle that it found
	from := lateShare * o.Period
	end := endless
	if o.Kind == OutcomeCycle {
		end = (1 + lateShare) * o.Period
	}
	r := flow.NewRun(s, 0, o.State, flow.Options{RelTol: tolerance, Span: max(o.Period, 1)})
	sign := 1.0
	if r.Log[state] && o.State[state] < 0 {
		sign = -1 // a negative state is highest where ln|x| is lowest
	}
	var points []float64
	x := make([]float64, s.N)
	watch := watchFor(s.N, state, sign, budget)
	for r.T < end && r.Status == flow.Running && r.Solver.Attempts < budget && len(points) < mostOrbitPoints {
		if ctx.Err() != nil {
			break
		}
		r.StepUntil(ctx, end, watch)
		if t, found := r.Turning(state, sign); found && t > from {
			r.At(t, x)
			points = append(points, x[state])
		}
	}
	if points == nil {
		return []float64{r.X[state]}
	}
	return points
}
