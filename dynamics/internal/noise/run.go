package noise

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// leastSteps in the span are needed for a path to look like noise at all.
const leastSteps = 10

// Run is the stepper of a flow with random rates. The draws are held for each step of dt.
//
// Stratonovich's white noise stays in the rates during the step, which is the approximation of Wong and Zakai.
// Itô's, and ran and normal, act as in the Euler-Maruyama method: what they add to the rates at the step's start
// is held as a push. The rest of the rates is solved accurately, so that weak noise gives the noise-free solution.
type Run struct {
	source *Source
	system *system.System
	past   *Past
	drift  *drift
	gauge  *gauge
	// pushed says that some noise acts as a push, and stageWeights how often it is drawn in a step.
	pushed       bool
	stageWeights []float64
	// quiet is the rule without that noise, and held the one that the drift follows in this step.
	quiet, held system.Function

	// The path is straight from (t0, x0) to (t1, x1), where it has the status ending. It is solved to the end of
	// a step of dt, however far the caller has asked, so that the asking does not change it.
	t0, t1 float64
	x0, x1 []float64
	ending flow.Status
	// progress.To lies in that stretch, and x is the state there.
	progress flow.Progress
	x        []float64

	start, peak []float64
	// floored marks the states that the rates never see below zero.
	floored []bool
	// tooLong is set once a step has shown itself to be too long.
	tooLong bool
	// fallen is room for a list of the states that a step has taken below zero.
	fallen                  []int
	clamped, probe, scratch []float64
}

// NewRun starts a run from x, of about the given span.
func NewRun(source *Source, x []float64, span float64) *Run {
	s := source.system
	t := source.start
	r := &Run{
		source:       source,
		system:       s,
		past:         NewPast(source.Plan, s, t, x),
		gauge:        newGauge(s.N),
		pushed:       source.ito,
		stageWeights: []float64{1},
		t0:           t,
		t1:           t,
		x0:           slices.Clone(x),
		x1:           slices.Clone(x),
		progress:     flow.Progress{From: t, To: t},
		x:            slices.Clone(x),
		start:        slices.Clone(x),
		peak:         make([]float64, s.N),
		floored:      slices.Clone(s.NonNegative),
		tooLong:      span < leastSteps*source.Step,
		clamped:      make([]float64, s.N),
		probe:        make([]float64, s.N),
		scratch:      make([]float64, s.N),
	}
	r.quiet = s.RuleWithout(source.pushedTerms())
	r.drift = newDrift(s.N, func(t float64, x, out []float64) bool { return r.evaluate(r.held, t, x, out) })
	r.drift.timed = !s.Autonomous || r.past != nil
	r.setRisingFloors()
	if source.has(inRate, equations.Uniform, equations.Normal) {
		r.pushed = true
		r.stageWeights = source.weights
	}
	return r
}

// Step implements flow.Stepper.
func (r *Run) Step(end float64) {
	p := &r.progress
	p.From = p.To
	if p.To < r.t1 {
		r.drift.work++
	} else {
		r.extend(end)
	}
	p.To = min(r.t1, end)
	r.At(p.To, r.x)
	if p.To == r.t1 {
		p.Status = r.ending
	}
}

// extend solves the next stretch of the path.
func (r *Run) extend(end float64) {
	if r.t1 > r.t0 {
		r.past.Add(r.t1, r.x1)
	}
	r.t0 = r.t1
	copy(r.x0, r.x1)
	r.notePeaks()
	step := r.source.stepFrom(r.t0)
	r.t1 = r.source.endOf(step)
	if math.Abs(r.t1-end) <= gridSlack*r.source.Step {
		r.t1 = max(r.t1, end) // leaves no sliver
	}
	if r.gauge.due() {
		r.measureStep(step)
	}
	solved := r.solve(step)
	if !solved && r.findFloors(step) {
		solved = r.solve(step)
	}
	if !solved && end < r.t1 { // the trouble may lie beyond the end
		r.t1 = end
		solved = r.solve(step)
	}
	if !solved || linalg.MaxAbs(r.x1) > flow.Bound {
		r.fail()
		return
	}
	r.meetZero(step)
}

func (r *Run) setRisingFloors() {
	least := 1.0
	for _, x := range r.start {
		if x != 0 {
			least = min(least, math.Abs(x))
		}
	}
	for i, x := range r.start {
		if x == 0 {
			r.drift.floor[i] = risingFloor * least
		}
	}
}

func (r *Run) notePeaks() {
	for i, x := range r.x0 {
		if size := math.Abs(x); size > r.peak[i] {
			r.peak[i] = size
			if !r.system.Factor[i] {
				r.drift.floor[i] = max(r.drift.floor[i], signedFloor*size)
			}
		}
	}
}

// solve finds x1, and reports whether there is one.
func (r *Run) solve(step int) bool {
	d := r.drift
	copy(r.x1, r.x0)
	copy(d.point, r.x0)
	r.source.Draw(step)
	r.held = r.system.Rule
	if !r.rate(r.t0, r.x0, d.k[0]) || r.pushed && !r.setPush(step) {
		d.work++
		return false
	}
	return d.advance(r.t0, r.t1, r.x1) && r.noiseHasValue()
}

// noiseHasValue checks the whole rule at the end of a step that took a state below zero, as the drift may not have.
func (r *Run) noiseHasValue() bool {
	for i, x := range r.x1 {
		if x < 0 && r.x0[i] >= 0 && !r.floored[i] {
			copy(r.drift.point, r.x1)
			return r.rate(r.t1, r.x1, r.scratch)
		}
	}
	return true
}

// setPush takes the noise that acts as a push out of the rates, and out of the first stage.
func (r *Run) setPush(step int) bool {
	d := r.drift
	noisy := d.k[0]
	if len(r.stageWeights) > 1 && !r.averageStages(step, noisy) {
		return false
	}
	r.source.Quieten(r.source.ito)
	if !r.evaluate(r.quiet, r.t0, r.x0, r.scratch) { // as for ln(abs(w)), so the draws must stay in the rates
		clear(d.push)
		r.source.Draw(step)
		return r.rate(r.t0, r.x0, noisy)
	}
	r.held = r.quiet
	for i, quiet := range r.scratch {
		d.push[i] = noisy[i] - quiet
		noisy[i] = quiet
	}
	return true
}

// averageStages turns the rates with the first stage's draws into their weighted mean over all stages.
func (r *Run) averageStages(step int, rates []float64) bool {
	total := r.stageWeights[0]
	for stage := 1; stage < len(r.stageWeights); stage++ {
		r.source.drawStage(step, stage)
		if !r.rate(r.t0, r.x0, r.scratch) {
			return false
		}
		total += r.stageWeights[stage]
		for i, rate := range r.scratch {
			rates[i] = between(rates[i], rate, r.stageWeights[stage]/total)
		}
	}
	return true
}

// rate evaluates the whole rule, with the random terms as they are.
func (r *Run) rate(t float64, x, out []float64) bool { return r.evaluate(r.system.Rule, t, x, out) }

// evaluate floors the states and looks up the past. It keeps just inside the step,
// so that a jump at either end, in t or in the past, is seen from the right side.
func (r *Run) evaluate(rule system.Function, t float64, x, out []float64) bool {
	if r.drift.timed {
		margin := float64(gridSlack * (r.t1 - r.t0))
		t = max(r.t0+margin, min(t, r.t1-margin))
	}
	for i, v := range x {
		if v < 0 && r.floored[i] {
			v = 0
		}
		r.clamped[i] = v
	}
	r.past.Set(t, r.clamped)
	return rule.Into(t, r.clamped, out)
}

// fail ends the run at the start of a step that has no finite end.
func (r *Run) fail() {
	const hugeSize = 1e100 // whose cube is near the end of floating point
	r.ending = flow.Undefined
	largest := hugeSize
	for i, last := range r.x1 {
		size := max(math.Abs(last), math.Abs(r.drift.point[i]))
		if size > largest {
			largest = size
			r.ending = flow.LeavingRange(linalg.MaxAbs(r.start), size)
			r.progress.Culprit = i
			r.progress.OutOfRange = math.Abs(r.x0[i]) > hugeSize
		}
	}
	r.t1 = r.t0
	copy(r.x1, r.x0)
}

// Progress implements flow.Stepper.
func (r *Run) Progress() flow.Progress {
	p := r.progress
	p.Work = r.drift.work
	p.FailedAt = p.To
	p.StepTooLong = r.tooLong || r.gauge.tooLong()
	return p
}

// Now implements flow.Stepper.
func (r *Run) Now() []float64 { return r.x }

// Dense implements flow.Stepper.
func (r *Run) Dense() bool { return true }

// At implements flow.Stepper.
func (r *Run) At(t float64, x []float64) {
	if t >= r.t1 {
		copy(x, r.x1)
		return
	}
	share := (t - r.t0) / (r.t1 - r.t0)
	for i, from := range r.x0 {
		x[i] = between(from, r.x1[i], share)
	}
}

// SetTerms implements flow.TermStepper.
func (r *Run) SetTerms(t float64, x []float64) {
	r.source.DrawAt(t)
	r.past.Set(t, x)
}

// Reset implements flow.Resettable. The rest of the step keeps its draws.
func (r *Run) Reset(t float64, x []float64) {
	r.At(t, r.scratch)
	r.past.Add(t, r.scratch)
	r.past.Add(t, x)
	r.source.CountEvent()
	copy(r.x0, x)
	copy(r.x1, x)
	copy(r.x, x)
	r.t0, r.t1 = t, t
	r.ending = flow.Running
	r.progress = flow.Progress{From: t, To: t}
	for i, v := range r.x {
		if v < 0 && r.system.Population[i] {
			r.progress.Status = flow.Collapsed
			r.progress.Culprit = i
		}
		r.floored[i] = r.floored[i] && v >= 0
	}
}
