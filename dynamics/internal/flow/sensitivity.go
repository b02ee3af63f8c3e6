package flow

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Sensitivity is a solution of smooth equations with its derivative by its start and by the free parameters,
// through any events. As a stepper, it shows only the states.
//
// At an event g(t, x) = 0 with the jump x ↦ R(t, x), a derivative S of the state moves the moment by
// δτ = -(gₓS + gₚ)/ġ. The state there moves by D = S + f·δτ, the jump turns that into RₓD + Rₚ + Rₜδτ,
// and the run goes on with S = D - f·δτ: together, the saltation matrix.
type Sensitivity struct {
	// LongestStep bounds the steps. Solution and Variations are their relative tolerances.
	LongestStep, Solution, Variations float64
	// FirstStep, if set, is tried at the start and after each event.
	FirstStep float64

	system *system.System
	events *system.Events
	sizes  []float64
	// tangents are kept by the signs of the states, which choose the coordinates.
	tangents map[string]*Tangent
	leg      *Tangent
	// origin is the state at which the leg began, and carried the derivative up to there.
	origin, carried []float64
	// atEvent is D and shift is δτ, while the events of a moment fire. firings are those still to be applied.
	atEvent, shift []float64
	firings        []Firing
	// work is that of the earlier legs, less what the present tangent had done before its own.
	work int
	x, y []float64
	// watch is that of each leg.
	watch *Watch
}

// NewSensitivity prepares solutions of s, whose events may be nil. sizes are the states' usual ones.
func NewSensitivity(s *system.System, events *system.Events, sizes []float64) *Sensitivity {
	return &Sensitivity{
		LongestStep: math.Inf(1),
		system:      s,
		events:      events,
		sizes:       sizes,
		tangents:    map[string]*Tangent{},
		x:           make([]float64, s.N),
		y:           make([]float64, s.N+s.N*s.Stride()),
	}
}

// StopWith makes a step of later solutions fail at its next rejected attempt, once ctx is done.
func (v *Sensitivity) StopWith(ctx context.Context) { v.watch = &Watch{Context: ctx} }

// Begin starts a new solution at (t, x).
func (v *Sensitivity) Begin(t float64, x []float64) {
	v.carried = nil
	v.firings = v.firings[:0]
	v.beginLeg(t, x, 0)
}

func (v *Sensitivity) beginLeg(t float64, x []float64, work int) {
	signs := make([]byte, len(x))
	for i, value := range x {
		signs[i] = signOf(value)
	}
	v.leg = v.tangents[string(signs)]
	if v.leg == nil {
		// Units of the usual size, so that the answer does not depend on which x came first.
		units := make([]float64, len(x))
		for i, value := range x {
			if value != 0 {
				units[i] = math.Copysign(v.sizes[i], value)
			}
		}
		c := NewCoordinates(v.system, t, units)
		v.leg = NewTangent(c, v.system.Stride(), c.Scale(v.sizes))
		v.tangents[string(signs)] = v.leg
	}
	v.leg.SetTolerance(v.Solution, v.Variations)
	v.leg.watch = v.watch
	v.leg.Solver.MaxStep = v.LongestStep
	v.leg.Restart(t, v.leg.From(x))
	v.leg.Solver.TryNext(v.FirstStep)
	v.origin = append(v.origin[:0], x...)
	v.work = work - v.leg.Solver.Attempts
}

func signOf(x float64) byte {
	switch {
	case x > 0:
		return '+'
	case x < 0:
		return '-'
	}
	return '0'
}

// Derivative returns S at a time in the last step. Its rows are by the start, and then by the free parameters.
func (v *Sensitivity) Derivative(t float64) []float64 {
	n, stride := v.system.N, v.system.Stride()
	v.At(t, v.x)
	leg := slices.Clone(v.y[n:])
	for _, i := range v.leg.logs { // dx = x·du, along row i and down column i
		for j := range stride {
			leg[i*stride+j] *= v.x[i]
		}
		for j := range n {
			leg[j*stride+i] /= v.origin[i]
		}
	}
	return linalg.Chained(leg, v.carried, n, stride)
}

// Fire is for EventRun.OnFiring.
func (v *Sensitivity) Fire(f Firing) {
	f.State = slices.Clone(f.State)
	v.firings = append(v.firings, f)
}

// AtEvent returns D after the last jump: the derivative of the state there, with the moment free to move.
func (v *Sensitivity) AtEvent() []float64 { return v.atEvent }

// Reset implements Resettable, for the jump whose events were passed to Fire.
func (v *Sensitivity) Reset(t float64, x []float64) {
	before := v.firings[0].State
	first := v.firings[slices.IndexFunc(v.firings, func(f Firing) bool { return f.First })]
	derivative := v.Derivative(t)
	v.shift = v.momentShift(first.Event, t, before, derivative)
	v.atEvent = v.moved(derivative, t, before, 1)
	for _, f := range v.firings {
		v.atEvent = v.jumped(f)
	}
	v.firings = v.firings[:0]
	v.carried = v.moved(v.atEvent, t, x, -1)
	v.beginLeg(t, x, v.Progress().Work)
}

// momentShift is δτ.
func (v *Sensitivity) momentShift(event int, t float64, x, derivative []float64) []float64 {
	values, jacobian, _ := v.events.Conditions.Linearize(t, x)
	shift := v.through(jacobian[event*v.system.Stride():], derivative)
	rate := values[len(v.events.Jumps)+event]
	for j, change := range shift {
		if change != 0 { // a condition that jumps through zero at a fixed time has no rate
			shift[j] = -change / rate
		}
	}
	return shift
}

// through is the derivative of a formula, given its slopes by the states and the free parameters.
func (v *Sensitivity) through(slopes, derivative []float64) []float64 {
	n, stride := v.system.N, v.system.Stride()
	row := make([]float64, stride)
	copy(row[n:], slopes[n:stride])
	for i, slope := range slopes[:n] {
		for j := range row {
			row[j] += slope * derivative[i*stride+j]
		}
	}
	return row
}

// moved is derivative + sign·f·δτ.
func (v *Sensitivity) moved(derivative []float64, t float64, x []float64, sign float64) []float64 {
	rates, _ := v.system.Rule.Eval(t, x)
	result := make([]float64, 0, len(derivative))
	for i, rate := range rates {
		row := derivative[i*len(v.shift):][:len(v.shift)]
		result = append(result, linalg.Moved(row, sign*rate, v.shift)...)
	}
	return result
}

// jumped is D after one event.
func (v *Sensitivity) jumped(f Firing) []float64 {
	stride := v.system.Stride()
	jump := v.events.Jumps[f.Event]
	values, jacobian, _ := jump.Values.Linearize(f.Time, f.State)
	result := slices.Clone(v.atEvent)
	for k, target := range jump.Targets {
		byTime := values[len(jump.Targets)+k]
		copy(result[target*stride:], linalg.Moved(v.through(jacobian[k*stride:], v.atEvent), byTime, v.shift))
	}
	return result
}

// Step implements Stepper.
func (v *Sensitivity) Step(end float64) { v.leg.Step(end) }

// hurry implements hurrier.
func (v *Sensitivity) hurry(w Watch) {
	w.Work -= v.work
	v.leg.hurry(w)
}

// Progress implements Stepper.
func (v *Sensitivity) Progress() Progress {
	p := v.leg.Progress()
	p.Work += v.work
	return p
}

// Now implements Stepper.
func (v *Sensitivity) Now() []float64 {
	v.At(v.leg.Solver.T, v.x)
	return v.x
}

// Dense implements Stepper.
func (v *Sensitivity) Dense() bool { return true }

// At implements Stepper.
func (v *Sensitivity) At(t float64, x []float64) {
	if s := v.leg.Solver; t >= s.T {
		copy(v.y, s.Y)
	} else {
		s.At(t, v.y)
	}
	v.leg.State(v.y, x)
}
