package dynamics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Accuracy controls a simulation. Its zero value selects the defaults.
type Accuracy struct {
	// RelTol bounds each step's relative error. The default is 1e-8 for Simulate and 1e-10 for Sample.
	RelTol float64
	// AbsTol is the error that is always accepted. By default each state gets its own.
	// A state that is a factor of its own rate is held to RelTol alone.
	AbsTol float64
	// MaxSteps bounds the work. The default is 100,000 for Simulate and 20,000,000 for Sample.
	MaxSteps int
}

// Stop says why a run ended.
type Stop string

// The reasons for a run to end.
const (
	StopFinished  Stop = "finished"
	StopCollapse  Stop = "collapse"  // a population crossed zero
	StopUnbounded Stop = "unbounded" // a state grew beyond all bounds
	StopUndefined Stop = "undefined" // the equations have no finite value
	StopBudget    Stop = "budget"    // the time span needs more than MaxSteps
)

// Ending describes the end of a run.
type Ending struct {
	Stop Stop
	Time float64
	// Culprit is the index of the state that collapsed or grew.
	Culprit int
	// Stiff reports that the implicit method was used.
	Stiff bool
	// Slid reports that the solution slid along a jump in the equations, where only about
	// three digits are right.
	Slid bool
}

// Trajectory is a run, sampled finely enough to draw.
type Trajectory struct {
	Times []float64
	// Series holds one slice for each state, then each auxiliary, in step with Times.
	Series [][]float64
	Ending
}

// Simulate runs the model and keeps the whole run.
func (m *Model) Simulate(ctx context.Context, v Values, a Accuracy) (*Trajectory, error) {
	columns := len(m.States) + len(m.Auxiliaries)
	a.RelTol, a.MaxSteps = cmp.Or(a.RelTol, 1e-8), cmp.Or(a.MaxSteps, 100_000)
	if !m.Discrete {
		a.MaxSteps = min(a.MaxSteps, 2_000_000/columns) // bounds the memory
	}
	t := &Trajectory{Series: make([][]float64, columns)}
	keep := func(time float64, row []float64) error {
		if count := len(t.Times); count == cap(t.Times) { // append alone would grow in many small steps
			t.Times = slices.Grow(t.Times, max(count, 500))
			for i := range t.Series {
				t.Series[i] = slices.Grow(t.Series[i], max(count, 500))
			}
		}
		t.Times = append(t.Times, time)
		for i, value := range row {
			t.Series[i] = append(t.Series[i], value)
		}
		return nil
	}
	// Several points a step make a smooth curve; long steps and the first few get more.
	next := func(after, from, to float64) float64 {
		spacing := min((to-from)/float64(min(8, 3+2000/len(t.Times))), v.Time/300)
		if time := max(after, from) + spacing; time < to-spacing/2 && time > after {
			return time
		}
		return max(to, math.Nextafter(after, math.Inf(1)))
	}
	var err error
	t.Ending, err = m.run(ctx, v, a, next, keep)
	return t, err
}

// Sample runs the model in constant memory and passes emit the states and auxiliaries at count
// evenly spaced times, or at every step of a map. A flow that ends early adds a row at its end.
// row is reused between calls. An error from emit ends the run and is returned.
func (m *Model) Sample(ctx context.Context, v Values, a Accuracy, count int, emit func(t float64, row []float64) error) (Ending, error) {
	if count < 2 {
		return Ending{}, errors.New("at least 2 samples are needed")
	}
	a.RelTol, a.MaxSteps = cmp.Or(a.RelTol, 1e-10), cmp.Or(a.MaxSteps, 20_000_000)
	emitted, start := 0, m.startTime()
	next := func(_, _, _ float64) float64 {
		switch {
		case emitted >= count:
			return math.Inf(1)
		case emitted == count-1:
			return start + v.Time
		}
		return start + v.Time*float64(emitted)/float64(count-1)
	}
	return m.run(ctx, v, a, next, func(t float64, row []float64) error {
		emitted++
		return emit(t, row)
	})
}

// run emits the start, then the times that next picks, given the last one and the current step.
func (m *Model) run(ctx context.Context, v Values, a Accuracy, next func(after, from, to float64) float64, emit func(float64, []float64) error) (Ending, error) {
	if err := m.Check(v); err != nil {
		return Ending{}, err
	}
	if !(a.RelTol >= 1e-14 && a.RelTol <= 0.1) || !(a.AbsTol >= 0) || math.IsInf(a.AbsTol, 0) {
		return Ending{}, fmt.Errorf("the relative tolerance must be from 1e-14 to 0.1, and the absolute one finite and not negative; got %g and %g", a.RelTol, a.AbsTol)
	}
	s, start := m.system(v), m.startTime()
	row := make([]float64, s.N+len(m.Auxiliaries))
	copy(row, v.Start)
	last := start
	send := func(t float64) error {
		if len(row) > s.N {
			s.Aux.Into(t, row, row[s.N:])
		}
		last = t
		return emit(t, row)
	}
	if err := send(start); err != nil {
		return Ending{}, err
	}
	if m.Discrete {
		return iterate(ctx, s, row[:s.N], start, int(v.Time), a.MaxSteps, send)
	}
	end := start + v.Time
	r := flow.NewRun(s, start, v.Start, flow.Options{RelTol: a.RelTol, AbsTol: a.AbsTol, Span: v.Time})
	for calls := 1; r.T < end && r.Status == flow.Running && !hopeless(r.Solver.Attempts, a.MaxSteps, (r.T-start)/v.Time); calls++ {
		if calls%64 == 0 && ctx.Err() != nil {
			return Ending{}, ctx.Err()
		}
		r.Step(end)
		for t := next(last, r.T0, r.T); t <= r.T; t = next(last, r.T0, r.T) {
			r.At(t, row[:s.N])
			if t == r.T || !linalg.Finite(row[:s.N]) { // interpolation can overflow at absurd rates
				copy(row, r.X)
			}
			if err := send(t); err != nil {
				return Ending{}, err
			}
		}
	}
	ending := Ending{Stop: stopOf(r.Status), Time: r.T, Culprit: r.Culprit, Stiff: r.Solver.WasStiff, Slid: r.Slid}
	if ending.Stop == StopFinished && r.T < end {
		ending.Stop = StopBudget
	}
	if last < r.T {
		copy(row, r.X)
		return ending, send(r.T)
	}
	return ending, nil
}

// hopeless reports whether the budget is spent, or at this pace plainly will be.
func hopeless(steps, budget int, done float64) bool {
	return steps >= budget || steps > 300_000 && float64(steps) > 3*done*float64(budget)
}

func stopOf(status flow.Status) Stop {
	return [...]Stop{StopFinished, StopCollapse, StopUnbounded, StopUndefined}[status]
}

// iterate applies a map to x in place, and calls send after each good step.
func iterate(ctx context.Context, s *system.System, x []float64, start float64, steps, budget int, send func(float64) error) (Ending, error) {
	it := newIterator(s, x)
	for k := range min(steps, budget) {
		t := start + float64(k)
		if k%1024 == 0 && ctx.Err() != nil {
			return Ending{}, ctx.Err()
		}
		if stop := it.step(t); stop != StopFinished {
			return Ending{Stop: stop, Time: t + 1, Culprit: it.culprit}, nil
		}
		copy(x, it.x)
		if err := send(t + 1); err != nil {
			return Ending{}, err
		}
	}
	if steps > budget {
		return Ending{Stop: StopBudget, Time: start + float64(budget)}, nil
	}
	return Ending{Stop: StopFinished, Time: start + float64(steps)}, nil
}

// iterator steps a map.
type iterator struct {
	system  *system.System
	x, next []float64
	limit   float64
	culprit int
}

func newIterator(s *system.System, start []float64) *iterator {
	size := max(1, slices.Max(start), -slices.Min(start))
	return &iterator{system: s, x: slices.Clone(start), next: make([]float64, s.N), limit: min(flow.Bound*size, 1e305)}
}

func (it *iterator) step(t float64) Stop {
	it.system.Rule.Into(t, it.x, it.next)
	return it.accept(it.next)
}

// accept moves to next, unless the run must end there.
func (it *iterator) accept(next []float64) Stop {
	for i, v := range next {
		size := math.Abs(v)
		switch it.culprit = i; {
		case v < 0 && it.system.Population[i]:
			return StopCollapse
		case size > it.limit:
			return StopUnbounded
		case math.IsNaN(v):
			return StopUndefined
		case size < 1e-305: // subnormal numbers are slow, and stop shrinking
			next[i] = 0
		}
	}
	copy(it.x, next)
	return StopFinished
}
