package presets_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

// closedFormTolerance is absolute below 1 and relative above. It allows for the error of a whole run.
const closedFormTolerance = 1e-6

// lesson is one step of a tour, to be held against closed forms.
type lesson struct {
	scene.Scene
	t    *testing.T
	step int
}

// lessons returns a look-up of a model's tour, whose steps count from 1.
func lessons(t *testing.T, name string) func(step int) lesson {
	t.Helper()
	m := must(presets.Load(name))(t)
	return func(step int) lesson {
		return lesson{Scene: scene.New(m, name, "").AtStep(m.Tour[step-1]), t: t, step: step}
	}
}

// pinned is the step at the values of its pin.
func (l lesson) pinned() lesson {
	l.Values = l.Pins[0]
	return l
}

// with is the step with one parameter changed.
func (l lesson) with(name string, value float64) lesson {
	l.Values = l.Values.Clone()
	l.Values.Parameters[must(l.Model.Parameter(name))(l.t)] = value
	return l
}

func (l lesson) run() *dynamics.Trajectory {
	return must(l.Model.Simulate(l.t.Context(), l.Values, dynamics.Accuracy{}))(l.t)
}

func (l lesson) equilibria() []dynamics.Equilibrium {
	return must(l.Model.Equilibria(l.t.Context(), l.Values, nil))(l.t).Points
}

func (l lesson) outcome() dynamics.Outcome {
	return must(l.Model.Outcome(l.t.Context(), l.Values, nil))(l.t)
}

func (l lesson) diagram() *dynamics.Diagram {
	return must(l.Model.Bifurcations(l.t.Context(), l.Values, l.Sweep(l.Vary)))(l.t)
}

func (l lesson) want(statement string, holds bool) {
	l.t.Helper()
	if !holds {
		l.t.Errorf("step %d: it is not so that %s", l.step, statement)
	}
}

func (l lesson) wantValues(what string, got []float64, want ...float64) {
	l.t.Helper()
	agree := func(a, b float64) bool { return math.Abs(a-b) <= closedFormTolerance*max(1, math.Abs(b)) }
	if !slices.EqualFunc(got, want, agree) {
		l.t.Errorf("step %d: %s: got %v, want %v", l.step, what, got, want)
	}
}

func (l lesson) wantSettlesAt(state ...float64) {
	l.t.Helper()
	o := l.outcome()
	l.want("the run settles", o.Kind == dynamics.OutcomeEquilibrium)
	l.wantValues("where it settles", o.State, state...)
}

// wantLevels checks all equilibria of one state, in rising order.
func (l lesson) wantLevels(levels ...float64) {
	l.t.Helper()
	var got []float64
	for _, e := range l.equilibria() {
		got = append(got, e.State[0])
	}
	slices.Sort(got)
	l.wantValues("the equilibria", got, levels...)
}

// wantPoints checks all bifurcations of a kind, on the equilibria, along the step's slider.
func (l lesson) wantPoints(kind dynamics.PointKind, values ...float64) {
	l.t.Helper()
	var got []float64
	for _, p := range l.diagram().Points {
		if p.Kind == kind && p.Period == 0 {
			got = append(got, p.Value)
		}
	}
	l.wantValues(string(kind), got, values...)
}

// moduli are the sizes of an equilibrium's eigenvalues, in rising order.
func moduli(e dynamics.Equilibrium) []float64 {
	var sizes []float64
	for _, value := range e.Eigenvalues {
		sizes = append(sizes, cmplx.Abs(value))
	}
	slices.Sort(sizes)
	return sizes
}

// bisect finds the zero of f between two arguments at which its signs differ.
func bisect(f func(float64) float64, low, high float64) float64 {
	const halvings = 60 // more than a float64 has bits
	for range halvings {
		middle := (low + high) / 2
		if f(middle)*f(low) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// peaks lists the indices of a series' local maxima.
func peaks(series []float64) []int {
	var found []int
	for k := 1; k+1 < len(series); k++ {
		if series[k] > series[k-1] && series[k] >= series[k+1] {
			found = append(found, k)
		}
	}
	return found
}

func heights(series []float64) []float64 {
	var found []float64
	for _, k := range peaks(series) {
		found = append(found, series[k])
	}
	return found
}

func last(series []float64) float64 { return series[len(series)-1] }

// shareWithin is the share of a run's time that its first state spends between two levels.
func shareWithin(run *dynamics.Trajectory, low, high float64) float64 {
	time := 0.0
	for k, x := range run.Series[0][1:] {
		if x > low && x < high {
			time += run.Times[k+1] - run.Times[k]
		}
	}
	return time / last(run.Times)
}
