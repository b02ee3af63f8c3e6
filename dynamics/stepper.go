package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// smallestIterate is the size below which a map's state is set to zero.
// Just below it lie the subnormal numbers, which are slow, and stop shrinking.
const smallestIterate = 1e-305

const (
	// A state that underflows from above suddenSize has crashed, and not faded. It is watched for watchedSteps,
	// within which what made it crash has passed, to see whether it would grow again.
	suddenSize   = 1e-290
	watchedSteps = 100
	// seedSize stands in for such a state: negligible, and with room to shrink.
	seedSize = 1e-250
)

// startRun starts the solution of s from v, with the stepper for the model's kind. s comes from runningSystem.
func (m *Model) startRun(s *system.System, v Values, options flow.Options) (flow.Stepper, error) {
	var inner flow.Resettable
	var err error
	switch {
	case m.Noisy:
		inner, err = m.newNoisyStepper(s, v, options)
	case m.Delayed:
		inner, err = m.newDelayStepper(s, v, options)
	case m.HasEvents:
		inner = flow.NewResettableRun(s, m.StartTime(), v.Start, options)
	default:
		return newStepper(s, m.StartTime(), v.Start, options), nil
	}
	if err != nil || !m.HasEvents {
		return inner, err
	}
	events := m.definition.Events
	if written := m.definition.Written; written != nil {
		events = written.Events
	}
	run := flow.NewEventRun(inner, s, s.Events(events), options.Span)
	run.FireAtStart()
	return run, nil
}

// newStepper starts a solution at (t, x) of a system that has neither terms nor events.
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
		From:       m.from,
		To:         m.to,
		Work:       m.steps,
		Status:     m.iterator.status,
		FailedAt:   m.to + 1,
		Culprit:    m.iterator.culprit,
		OutOfRange: m.iterator.outOfRange,
	}
}

func (m *mapStepper) Now() []float64 { return m.iterator.x }

func (m *mapStepper) Dense() bool { return false }

func (m *mapStepper) At(_ float64, x []float64) { copy(x, m.iterator.x) }

// iterator applies a map again and again, and keeps no time.
type iterator struct {
	system  *system.System
	x, next []float64
	start   []float64
	// time is that of the last step.
	time float64
	// status says whether the last step ended the run, and culprit is the state that did.
	status  flow.Status
	culprit int
	// outOfRange says that it did so by leaving the range of floating point.
	outOfRange bool
	// crashed lists the states that have underflowed, which are watched for watchFor more steps.
	crashed  []int
	watchFor int
}

func newIterator(s *system.System, start []float64) *iterator {
	return &iterator{
		system: s,
		x:      slices.Clone(start),
		next:   make([]float64, s.N),
		start:  slices.Clone(start),
	}
}

// step applies the map as it is at time t. StopFinished means that the run can go on.
func (it *iterator) step(t float64) Stop {
	it.time = t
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
	if it.watchFor > 0 && it.wouldRecover() {
		it.outOfRange = true
		return flow.Undefined
	}
	for i, v := range next {
		size := math.Abs(v)
		switch {
		case v < 0 && it.system.Population[i]:
			it.culprit = i
			return flow.Collapsed
		case !(size <= flow.Bound):
			return it.endAt(i, v)
		case size < smallestIterate:
			it.watchIfCrashed(i, v)
			next[i] = 0
		}
	}
	copy(it.x, next)
	return flow.Running
}

// endAt is the status of a run whose state i is to become v, which is too large or no number.
func (it *iterator) endAt(i int, v float64) flow.Status {
	it.culprit = i
	it.outOfRange = math.Abs(v) <= math.MaxFloat64 || it.system.BeyondRange(it.time, it.x, i)
	if !it.outOfRange {
		return flow.Undefined
	}
	last := it.x[i]
	if last == 0 { // a cohort passes from one state to the next, so the others show its growth
		last = linalg.MaxAbs(it.x)
	}
	return flow.LeavingRange(linalg.MaxAbs(it.start), last)
}

// watchIfCrashed notes state i if its next value v is lost to underflow all at once.
func (it *iterator) watchIfCrashed(i int, v float64) {
	if math.Abs(it.x[i]) < suddenSize || !it.system.Factor[i] || slices.Contains(it.crashed, i) {
		return
	}
	if v != 0 || it.system.BeyondRange(it.time, it.x, i) {
		it.crashed = append(it.crashed, i)
		it.watchFor = watchedSteps
	}
}

// wouldRecover reports whether a crashed state would now grow, were it not stuck at zero. It sets culprit.
func (it *iterator) wouldRecover() bool {
	it.watchFor--
	image := make([]float64, len(it.x))
	for _, i := range it.crashed {
		seeded := slices.Clone(it.x)
		seeded[i] = seedSize
		it.system.Map.Step(it.time, seeded, image)
		if math.Abs(image[i]) > seedSize {
			it.culprit = i
			return true
		}
	}
	return false
}
