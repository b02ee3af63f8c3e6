package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// smallestIterate is the size below which a map's state is set to zero.
// Just below it lie the subnormal numbers, which are slow, and stop shrinking.
const smallestIterate = 1e-305

// newStepper starts a solution at (t, x), with the stepper for the system's kind.
func newStepper(s *system.System, t float64, x []float64, options flow.Options) flow.Stepper {
	if s.Discrete {
		return &mapStepper{iterator: newIterator(s, x), start: t, from: t, to: t}
	}
	return flow.NewRun(s, t, x, options)
}

// mapStepper is the flow.Stepper of a map. Each step takes one unit of time,
// so an end must be a whole number of them from the start.
type mapStepper struct {
	iterator        *iterator
	start, from, to float64
	steps           int
}

func (m *mapStepper) Step(float64) {
	m.from = m.to
	m.steps++
	if stop := m.iterator.step(m.from); stop == StopFinished {
		m.to = m.start + float64(m.steps)
	}
}

func (m *mapStepper) Progress() flow.Progress {
	return flow.Progress{
		From:     m.from,
		To:       m.to,
		Work:     m.steps,
		Status:   m.iterator.status,
		FailedAt: m.to + 1,
		Culprit:  m.iterator.culprit,
	}
}

func (m *mapStepper) Now() []float64 { return m.iterator.x }

func (m *mapStepper) Dense() bool { return false }

func (m *mapStepper) At(_ float64, x []float64) { copy(x, m.iterator.x) }

// iterator applies a map again and again, and keeps no time.
type iterator struct {
	system  *system.System
	x, next []float64
	// limit is the size beyond which a state is unbounded.
	limit float64
	// status says whether the last step ended the run, and culprit is the state that did.
	status  flow.Status
	culprit int
}

func newIterator(s *system.System, start []float64) *iterator {
	return &iterator{system: s, x: slices.Clone(start), next: make([]float64, s.N), limit: flow.Limit(start)}
}

// step applies the map as it is at time t. StopFinished means that the run can go on.
func (it *iterator) step(t float64) Stop {
	it.system.Map.Step(t, it.x, it.next)
	return it.accept(it.next)
}

// accept is step for an image of x that the caller has computed.
func (it *iterator) accept(next []float64) Stop {
	it.status = it.moveTo(next)
	return stopOf(it.status)
}

// moveTo makes next the state, unless the run must end there.
func (it *iterator) moveTo(next []float64) flow.Status {
	for i, v := range next {
		size := math.Abs(v)
		switch {
		case v < 0 && it.system.Population[i]:
			it.culprit = i
			return flow.Collapsed
		case size > it.limit:
			it.culprit = i
			return flow.Unbounded
		case math.IsNaN(v):
			it.culprit = i
			return flow.Undefined
		case size < smallestIterate:
			next[i] = 0
		}
	}
	copy(it.x, next)
	return flow.Running
}
