package sampled

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// afterPulse is the share of a period by which the samples come late where there are events. One that
	// fires on the very stroke of the period then falls plainly before its sample.
	afterPulse = 1e-11
	// longestWait, in usual returns, is where an event is taken never to come again.
	longestWait = 1e6
	// sameFiring, in usual returns, is far more than Newton's method strays from the place of an event.
	sameFiring = 1e-3
	// shortestReturn, in usual returns, is where events have piled up.
	shortestReturn = 1e-9
)

// observer sees a stepper after each of its steps.
type observer func(flow.Stepper)

// times returns when a lap begins, and when it ends at the latest.
func (m *Map) times() (from, to float64) {
	if m.Period == nil {
		return 0, longestWait * m.Usual
	}
	from = m.From
	if m.events != nil {
		from += afterPulse * max(m.period, math.Abs(from))
	}
	return from, from + m.period
}

func (m *Map) scale() float64 {
	if m.Period == nil {
		return m.Usual
	}
	return m.period
}

// advance runs a lap from x, and sets Last and Reached. observe may be nil.
func (m *Map) advance(x []float64, tolerance float64, observe observer) {
	from, _ := m.times()
	options := flow.Options{RelTol: tolerance, Span: flow.SpanFor(m.scale() / m.leastSteps)}
	switch {
	case m.Work >= m.Budget:
		m.record(Lap{}, x)
	case !linalg.Finite(x) || !(m.scale() > 0 && m.scale() < math.MaxFloat64):
		m.record(Lap{Progress: flow.Progress{Status: flow.Undefined}}, x)
	case m.system.Discrete:
		m.iterate(x, observe)
	case m.events != nil:
		m.run = nil
		m.lapOf(m.withEvents(flow.NewResettableRun(m.system, from, x, options)), observe)
	case m.run != nil && m.Last.Completed && tolerance == m.Tolerance && slices.Equal(x, m.Reached):
		m.run.Leap(from, m.run.Solver.Y) // which keeps the step size
		m.lapOf(m.run, observe)
	default:
		m.run = flow.NewRun(m.system, from, x, options)
		m.lapOf(m.run, observe)
	}
	if tolerance != m.Tolerance {
		m.run = nil
	}
}

func (m *Map) withEvents(inner flow.Resettable) *flow.EventRun {
	run := flow.NewEventRun(inner, m.system, m.events, m.scale())
	if m.Period == nil {
		run.PassOver(m.Section, sameFiring*m.Usual)
	}
	return run
}

// lapOf takes a stepper that stands at the lap's start to its end.
func (m *Map) lapOf(s flow.Stepper, observe observer) {
	from, to := m.times()
	before := s.Progress().Work
	var lap Lap
	if pulsed, hasEvents := s.(*flow.EventRun); hasEvents {
		lap.Completed = m.throughEvents(pulsed, to, observe)
	} else if observe == nil {
		lap.Completed = flow.Advance(m.Context, s, to, before+m.Steps, nil)
	} else {
		lap.Completed = flow.Advance(m.Context, s, to, before+m.Steps, func(flow.Progress) { observe(s) })
	}
	lap.Progress = s.Progress()
	lap.Work -= before
	lap.Duration = lap.To - from
	if lap.Completed && lap.Duration < shortestReturn*m.scale() {
		lap.Completed = false
		lap.Status = flow.PiledUp
	}
	m.record(lap, s.Now())
}

func (m *Map) throughEvents(run *flow.EventRun, end float64, observe observer) (completed bool) {
	for p := run.Progress(); p.To < end || run.Due(); {
		if p.Status != flow.Running || p.Work >= m.Steps || m.Context.Err() != nil {
			return false
		}
		run.Step(end)
		p = run.Progress()
		if observe != nil && (p.To > p.From || p.Jumped) {
			observe(run)
		}
		if m.Period == nil && p.Jumped && slices.Contains(run.Fired, m.Section) {
			return p.Status == flow.Running
		}
	}
	return m.Period != nil && run.Progress().Status == flow.Running
}

func (m *Map) record(lap Lap, reached []float64) {
	m.Last = lap
	copy(m.Reached, reached)
	m.Work += lap.Work + 1
	m.Elapsed += lap.Duration
}

// Duration is the time that some laps from x take.
func (m *Map) Duration(x []float64, laps int) float64 {
	m.follow()
	if m.Period != nil {
		return float64(laps) * m.period
	}
	return m.Outline(x, laps, 0).Duration
}

// iterate is the lap of a forced map.
func (m *Map) iterate(start []float64, observe observer) {
	x := slices.Clone(start)
	next := make([]float64, len(x))
	lap := Lap{Completed: true}
	for ; lap.Duration < m.period && lap.Completed; lap.Duration++ {
		if observe != nil {
			observe(still(x))
		}
		lap.Work++
		if !m.system.Map.Step(m.From+lap.Duration, x, next) {
			lap.Status = flow.Undefined
		}
		for i, value := range next {
			if m.system.Population[i] && value < 0 {
				lap.Status, lap.Culprit = flow.Collapsed, i
			}
		}
		lap.Completed = lap.Status == flow.Running
		copy(x, next)
	}
	m.record(lap, x)
}

// still is the Stepper of one state of a map, for an observer.
type still []float64

func (still) Step(float64)                {}
func (still) Progress() flow.Progress     { return flow.Progress{} }
func (s still) Now() []float64            { return s }
func (still) Dense() bool                 { return false }
func (s still) At(_ float64, x []float64) { copy(x, s) }
