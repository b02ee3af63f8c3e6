package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// XPPAUT's thresholds, which are part of what a file means.
const (
	// exactlyZero is how near zero a condition of direction 0 must be at the start.
	exactlyZero = 5e-16
	// leastCascade is the change in a condition by which one event sets off another.
	leastCascade = 1e-10
)

// pileUpShare of the span is the least time between two firings of one event. At that pace the span would hold
// ten billion, and not far below it rounding hides the next.
const pileUpShare = 1e-10

// Firing is one event at the moment that it changes the state.
type Firing struct {
	Event int
	Time  float64
	// State is what the event finds. First says that its own condition chose the moment.
	State []float64
	First bool
}

// EventRun gives a stepper events. A step that meets one ends there, and the next step is the jump.
// Events of one moment fire in the order of the file, and then those that they set off, each at most once.
type EventRun struct {
	// OnFiring, if set, sees each event just before it fires.
	OnFiring func(Firing)
	// Fired lists the events of the last jump.
	Fired []int

	inner    Resettable
	system   *system.System
	events   *system.Events
	search   *eventSearch
	span     float64
	progress Progress
	x        []float64
	// due lists the events that fire at progress.To, the one that chose the moment first.
	due []int
	// lastFired is when each event did, and jumps counts the moments.
	lastFired []float64
	jumps     int
	// cutShort says that the last step ended where the search was exhausted, and corners counts those of such steps.
	cutShort bool
	corners  int
}

// NewEventRun watches a stepper of s that has not yet moved. span is the length of time of interest.
func NewEventRun(inner Resettable, s *system.System, events *system.Events, span float64) *EventRun {
	r := &EventRun{
		inner:     inner,
		system:    s,
		events:    events,
		search:    newEventSearch(inner, s.N, events),
		span:      span,
		progress:  inner.Progress(),
		x:         slices.Clone(inner.Now()),
		lastFired: slices.Repeat([]float64{math.Inf(-1)}, len(events.Jumps)),
	}
	r.search.begin(r.progress.To, r.x)
	return r
}

// FireAtStart makes the events of direction 0 due whose condition is zero, as XPPAUT does before its first step.
func (r *EventRun) FireAtStart() {
	for k, direction := range r.events.Directions {
		if direction == equations.Exactly && math.Abs(r.search.last.conditions[k]) < exactlyZero {
			r.due = append(r.due, k)
		}
	}
}

// PassOver takes the start to lie just after an event, even if that would fire again within a brief time.
func (r *EventRun) PassOver(event int, brief float64) {
	start := r.search.last
	if wait := -start.conditions[event] / start.rates[event]; wait > 0 && wait < brief {
		r.search.passedOver = event
		r.search.passedUntil = start.t + 2*wait
	}
}

// Due reports whether the next step is a jump.
func (r *EventRun) Due() bool { return len(r.due) > 0 }

// Step implements Stepper.
func (r *EventRun) Step(end float64) {
	if r.Due() {
		r.jump()
		return
	}
	if r.cutShort {
		r.inner.Reset(r.progress.To, slices.Clone(r.x))
		r.cutShort = false
	}
	r.inner.Step(min(end, r.search.reach(r.x)))
	r.takeProgress()
	p := &r.progress
	if p.To > p.From {
		var at float64
		at, r.due = r.search.through(p.To)
		if r.Due() { // whatever ended the step lies beyond the event
			p.To = at
			p.Status = Running
			r.inner.At(at, r.x)
			return
		}
		if at < p.To {
			r.endAmongCorners(at)
			return
		}
	}
	copy(r.x, r.inner.Now())
}

// endAmongCorners ends a step whose conditions have too many corners to search at once. Each counts as work,
// and they pile up at the same pace as events do.
func (r *EventRun) endAmongCorners(at float64) {
	p := &r.progress
	r.cutShort = true
	r.corners += mostCorners
	p.Work += mostCorners
	p.To = at
	p.Status = Running
	r.inner.At(at, r.x)
	if (at-p.From)/mostCorners < pileUpShare*r.span {
		p.Status = PiledUp
		p.FailedAt = at
	}
}

func (r *EventRun) takeProgress() {
	r.progress = r.inner.Progress()
	r.progress.Work += r.jumps + r.corners
}

// jump fires the events that are due, and those that they set off.
func (r *EventRun) jump() {
	t := r.progress.To
	before := slices.Clone(r.search.conditionsAt(t, r.x))
	first := r.due[0]
	round := slices.Sorted(slices.Values(r.due))
	r.due = nil
	r.Fired = r.Fired[:0]
	x := slices.Clone(r.x)
	halts := false
	for len(round) > 0 {
		halts = r.fire(round, first, t, x) || halts
		round = r.setOff(before, r.search.conditionsAt(t, x))
	}
	r.jumps++
	if status, culprit := r.verdict(t, x, halts); status != Running {
		r.stopAt(t, x, status, culprit)
		return
	}
	copy(r.x, x)
	r.inner.Reset(t, x)
	r.takeProgress()
	r.progress.Jumped = true
	r.search.begin(t, x)
}

// fire applies one round of events to x, and reports whether one halts the run. Parameters change only at its end.
func (r *EventRun) fire(round []int, first int, t float64, x []float64) (halts bool) {
	parameters := map[int]float64{}
	for _, k := range round {
		if r.OnFiring != nil {
			r.OnFiring(Firing{Event: k, Time: t, State: x, First: k == first})
		}
		jump := r.events.Jumps[k]
		r.SetTerms(t, x)
		values, _ := jump.Values.Eval(t, x)
		for i, target := range jump.Targets {
			if target < len(x) {
				x[target] = values[i]
			} else {
				parameters[target-len(x)] = values[i]
			}
		}
		halts = halts || values[len(values)-1] > 0
	}
	for i, value := range parameters {
		r.system.P[i] = value
	}
	r.Fired = append(r.Fired, round...)
	return halts
}

// setOff lists the events yet to fire whose condition the jumps have taken through zero.
func (r *EventRun) setOff(before, after []float64) []int {
	var round []int
	for k, direction := range r.events.Directions {
		rose := before[k] <= 0 && after[k] >= 0 && direction != equations.Falling
		fell := before[k] >= 0 && after[k] <= 0 && direction != equations.Rising
		moved := math.Abs(after[k]-before[k]) > leastCascade
		if (rose || fell) && moved && !slices.Contains(r.Fired, k) {
			round = append(round, k)
		}
	}
	return round
}

// verdict says whether the run can go on from the state x after a jump at t.
func (r *EventRun) verdict(t float64, x []float64, halts bool) (status Status, culprit int) {
	piledUp := false
	for _, k := range r.Fired {
		piledUp = piledUp || t-r.lastFired[k] < pileUpShare*r.span
		r.lastFired[k] = t
	}
	if !linalg.Finite(x) {
		return Undefined, 0
	}
	for i, isPopulation := range r.system.Population {
		if isPopulation && x[i] < 0 {
			return Collapsed, i
		}
	}
	switch {
	case halts:
		return Halted, 0
	case piledUp:
		return PiledUp, 0
	}
	return Running, 0
}

// stopAt ends the run at a jump to x, which is shown as far as it is a state.
func (r *EventRun) stopAt(t float64, x []float64, status Status, culprit int) {
	p := &r.progress
	p.From, p.FailedAt = t, t
	p.Work++
	p.Status = status
	p.Culprit = culprit
	if status == Undefined {
		return
	}
	p.Jumped = true
	for i, isPopulation := range r.system.Population {
		r.x[i] = x[i]
		if isPopulation {
			r.x[i] = max(x[i], 0)
		}
	}
}

// Progress implements Stepper.
func (r *EventRun) Progress() Progress { return r.progress }

// Now implements Stepper.
func (r *EventRun) Now() []float64 { return r.x }

// Dense implements Stepper.
func (r *EventRun) Dense() bool { return true }

// At implements Stepper.
func (r *EventRun) At(t float64, x []float64) {
	if t >= r.progress.To {
		copy(x, r.x)
		return
	}
	r.inner.At(t, x)
}

// SetTerms implements TermStepper, for an inner stepper that does.
func (r *EventRun) SetTerms(t float64, x []float64) { r.search.setTerms(t, x) }
