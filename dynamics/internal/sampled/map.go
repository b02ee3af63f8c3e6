// Package sampled turns a forced or pulsed system into a map, from one sample of a run to the next:
// a period of the forcing later, or just after an event fires again.
package sampled

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Definition says what to sample, and when. Goroutines may share it.
type Definition struct {
	// System's events set only states.
	System     *system.Definition
	Parameters []float64
	// Start is the state whose conserved totals are kept, and Sizes are the states' usual ones.
	Start, Sizes []float64
	Laws         system.Laws
	// Period gives that of the forcing, whose samples begin at the time From. If it is nil, a sample follows
	// each firing of the event Section, and Usual is about the time between two.
	Period      func(parameters []float64) float64
	From, Usual float64
	Section     int
	// Tolerance is the integrator's, and Steps bounds its work from one sample to the next.
	Tolerance float64
	Steps     int
}

// Lap is a run from one sample to the next.
type Lap struct {
	flow.Progress
	Duration float64
	// Completed is false if the run failed, ran out of work, or never met the event again.
	Completed bool
}

// Map is the system.Map of a Definition.
type Map struct {
	Definition
	// Context, once done, makes every lap fail.
	Context context.Context
	// Last is the latest lap, and Reached the state at which it ended.
	Last    Lap
	Reached []float64
	// Work and Elapsed add up over all laps. Once Work reaches Budget, every lap fails.
	Work, Budget int
	Elapsed      float64
	// Found says that there are samples: the system is forced, or FindSection has succeeded.
	// With KeepSection, that takes no other event.
	Found, KeepSection bool

	system *system.System
	// events is nil if there are none.
	events *system.Events
	given  system.Parameters
	// parameters are the present values, and period that of the forcing at them.
	parameters []float64
	period     float64
	totals     []float64
	// leastSteps in a period meet its briefest pulse, at the parameters resolvedAt.
	leastSteps float64
	resolvedAt []float64
	// sensitivity is made on first use.
	sensitivity *flow.Sensitivity
	// run is that of the last Step, which the next continues if it starts where that one ended.
	run *flow.Run
}

// Source supplies the definition's maps. cost is that of system.MapSource.
func (d *Definition) Source(ctx context.Context, cost int) *system.MapSource {
	// ownError is how well the map solves its own discrete equations, which is what Newton's method meets.
	const ownError = 1e-11
	return &system.MapSource{
		New:           func(p system.Parameters) system.Map { return d.newMap(ctx, p) },
		RelativeError: ownError,
		Cost:          cost,
		Sizes:         d.Sizes,
	}
}

func (d *Definition) newMap(ctx context.Context, p system.Parameters) *Map {
	m := &Map{
		Definition: *d,
		Budget:     math.MaxInt,
		Found:      d.Period != nil,
		Context:    ctx,
		Reached:    make([]float64, len(d.Start)),
		system:     system.New(d.System, d.Parameters, p.Free...),
		given:      p,
		parameters: slices.Clone(d.Parameters),
	}
	if len(d.System.Events) > 0 {
		m.events = m.system.Events(d.System.Events)
	}
	m.refresh()
	m.BeginAt(d.Start)
	m.system.NonNegative = d.System.NonNegative(d.Start, d.Parameters, p.Free...)
	return m
}

// BeginAt makes x the start whose totals are kept, and resets the sums.
func (m *Map) BeginAt(x []float64) {
	m.follow()
	m.system.NonNegative = m.System.NonNegative(x, m.parameters)
	m.totals = m.totals[:0]
	for _, law := range m.Laws {
		m.totals = append(m.totals, dot(law.Weights, x))
	}
	m.Work = 0
	m.Elapsed = 0
	m.run = nil
}

// Factor marks the states that neither the flow nor an event can take to or from zero.
func (m *Map) Factor() []bool {
	factor := slices.Clone(m.system.Factor)
	for _, event := range m.System.Events {
		for k, target := range event.Targets {
			factor[target] = factor[target] && m.system.IsFactorOf(target, event.Values[k])
		}
	}
	return factor
}

// follow takes over the values that the free parameters now have.
func (m *Map) follow() {
	changed := false
	for k, parameter := range m.given.Free {
		value := m.given.Value(parameter)
		changed = changed || value != m.parameters[parameter]
		m.parameters[parameter] = value
		m.system.P[k] = value
	}
	if changed {
		m.refresh()
	}
}

func (m *Map) refresh() {
	m.run = nil
	if m.Period != nil {
		m.period = m.Period(m.parameters)
	}
	m.resolve()
}

// Step implements system.Map. A population that collapses is given as -1, which an iteration reads as such.
func (m *Map) Step(_ float64, x, next []float64) bool {
	m.follow()
	m.advance(x, m.Tolerance, nil)
	return m.result(next)
}

func (m *Map) result(next []float64) bool {
	copy(next, m.Reached)
	switch {
	case m.Last.Completed:
		m.keepTotals(next)
	case m.Last.Status == flow.Collapsed:
		next[m.Last.Culprit] = -1
	default:
		for i := range next {
			next[i] = math.NaN()
		}
	}
	return m.Last.Completed
}

// keepTotals gives each law's dependent state from the others, so that a fixed point is isolated.
// The law's multiplier of 1 becomes 0.
func (m *Map) keepTotals(x []float64) {
	const rounding = 1e-9 // of the total: a state that is zero stays so, and keeps its face
	for k, law := range m.Laws {
		excess := dot(law.Weights, x) - m.totals[k]
		if x[law.Dependent] != 0 || math.Abs(excess) > rounding*math.Abs(m.totals[k]) {
			x[law.Dependent] -= excess
		}
	}
}

// Trivial counts the multipliers that are zero only through the way of sampling.
func (d *Definition) Trivial() int {
	if d.Period == nil {
		return len(d.Laws) + 1 // a start a little further along the run returns to the same place
	}
	return len(d.Laws)
}

func dot(a, b []float64) float64 {
	total := 0.0
	for i, weight := range a {
		total += weight * b[i]
	}
	return total
}
