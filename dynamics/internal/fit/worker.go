package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// mostStops bounds the times at which steps are made to end. Between those, denser data are interpolated.
	mostStops = 100
	// uncontrolled lets the variations take the solution's own steps, whatever their units are.
	uncontrolled = 1e100
	// stagesPerStep are those of the explicit method, and stepOverhead is what a step costs beside them.
	stagesPerStep = 12
	stepOverhead  = 500
	// belowZero of its size is how far rounding may take a population below zero.
	belowZero = 1e-9
	// stepsPerCancelCheck keeps the check's cost out of a map's steps.
	stepsPerCancelCheck = 64
	// leastSteps is the least number of steps over the data, so that none is long where the solution rests.
	leastSteps = 10
	// stepsPerScale sizes a run's first step, which spares each short segment the cautious ones.
	stepsPerScale = 2
	// errorPerTolerance allows for the errors of the steps adding up.
	errorPerTolerance = 10
)

// visitor sees the states, and any observed auxiliaries, at the time of an index. slopes has a row for each,
// by the run's start and then by the free parameters. It is nil if they were not asked for.
type visitor func(k int, row, slopes []float64)

// worker follows one start. It is made anew for each, so that no result depends on which came before.
type worker struct {
	*search

	ctx         context.Context //nolint:containedctx // a worker lives within one call
	system      *system.System
	events      *system.Events
	sensitivity *flow.Sensitivity
	conditions  *conditions
	accuracy    accuracy
	// work counts arithmetic operations, roughly, up to budget. stepCost is that of a step.
	work, budget, stepCost int
	// stepsLeft is what remains for the present evaluation.
	stepsLeft int
	// unjoined is a fit of segments that only rounding keeps from being one run.
	unjoined *candidate
	// These are room for the stages.
	rows, spare *chain
	elimination elimination
	row, slopes []float64
}

// accuracy is that of a run.
type accuracy struct {
	solution, variations float64
	// steps bounds a run, for each time that it passes and for each of the data's time scales.
	steps int
	// forcedSteps is the least number of steps over the data where the rates hold t, so that they meet a pulse.
	forcedSteps int
}

// negligible is the cost that the error of a run alone may reach.
func (a accuracy) negligible(d *Data) float64 {
	noise := errorPerTolerance * a.solution
	return noise * noise * float64(len(d.Observations))
}

func (s *search) newWorker(ctx context.Context, budget int, a accuracy) *worker {
	w := &worker{
		search:   s,
		ctx:      ctx,
		system:   system.New(s.Definition, s.Parameters, s.Free...),
		accuracy: a,
		budget:   budget,
		rows:     &chain{},
		spare:    &chain{},
	}
	n := w.system.N
	w.conditions = newConditions(s.Problem, w.system)
	w.stepCost = w.system.Rule.Size() + n*n*w.system.Stride()
	if !w.system.Discrete {
		w.stepCost = stagesPerStep*(w.stepCost+n*w.system.Stride()) + stepOverhead
	}
	if s.Simulate == nil && !w.system.Discrete {
		if len(s.Definition.Events) > 0 {
			w.events = w.system.Events(s.Definition.Events)
		}
		w.sensitivity = flow.NewSensitivity(w.system, w.events, s.typical[:n])
		w.sensitivity.StopWith(ctx)
		w.sensitivity.Solution = a.solution
		w.sensitivity.Variations = a.variations
		w.sensitivity.FirstStep = s.timeScale / stepsPerScale
		w.sensitivity.LongestStep = s.Data.span() / leastSteps
		if !w.system.Autonomous {
			w.sensitivity.LongestStep = s.Data.span() / float64(a.forcedSteps)
		}
	}
	return w
}

func (w *worker) mayGoOn() bool { return w.work < w.budget && w.ctx.Err() == nil }

// allowSteps begins an evaluation. Values that need far more steps than the data have turns are no fit.
func (w *worker) allowSteps() {
	turns := float64(min(len(w.Data.Times), mostStops)) + w.Data.span()/w.timeScale
	steps := float64(w.accuracy.steps)*turns + float64(w.accuracy.forcedSteps)
	w.stepsLeft = int(min(steps, float64(w.budget/w.stepCost)))
}

func (w *worker) spend(steps int) {
	w.stepsLeft -= steps
	w.work += steps * w.stepCost
}

// run goes from x at the time of one index to that of another, with the system's parameters.
// It reports whether it arrived.
func (w *worker) run(from, to int, x []float64, withSlopes bool, visit visitor) bool {
	switch {
	case w.Simulate != nil:
		return w.runByDifferences(to, x, withSlopes, visit)
	case w.system.Discrete:
		return w.runMap(from, to, x, visit)
	}
	return w.runFlow(from, to, x, visit)
}

func (w *worker) runFlow(from, to int, x []float64, visit visitor) bool {
	times := w.Data.Times
	v := w.sensitivity
	v.Begin(times[from], x)
	stepper := w.withEvents(from == 0)
	defer func() { w.spend(stepper.Progress().Work + 1) }()
	stride := 1 + len(times)/mostStops
	state := slices.Clone(x)
	p := stepper.Progress()
	for k := from; k <= to; k++ {
		for p.To < times[k] {
			if p.Status != flow.Running || p.Work >= w.stepsLeft || w.ctx.Err() != nil {
				return false
			}
			stepper.Step(times[min(to, k+stride-1)])
			p = stepper.Progress()
		}
		v.At(times[k], state)
		if p.Status != flow.Running || !w.show(k, state, v.Derivative(times[k]), visit) {
			return false
		}
	}
	return true
}

func (w *worker) withEvents(atStart bool) flow.Stepper {
	if w.events == nil {
		return w.sensitivity
	}
	run := flow.NewEventRun(w.sensitivity, w.system, w.events, w.Data.span())
	run.OnFiring = w.sensitivity.Fire
	if atStart {
		run.FireAtStart()
	}
	return run
}

// runMap multiplies the Jacobians of the steps.
func (w *worker) runMap(from, to int, x []float64, visit visitor) bool {
	times := w.Data.Times
	n, stride := w.system.N, w.system.Stride()
	x = slices.Clone(x)
	slopes := make([]float64, n*stride)
	for i := range n {
		slopes[i*stride+i] = 1
	}
	steps := 0
	for k := from; k <= to; k++ {
		for ; float64(steps) < math.Round(times[k]-times[from]); steps++ {
			if steps%stepsPerCancelCheck == 0 && !w.mayGoOn() {
				return false
			}
			w.work += w.stepCost + stepOverhead
			next, jacobian, ok := w.system.Map.Linearize(times[from]+float64(steps), x)
			if !ok || !w.system.Admissible(next) {
				return false
			}
			copy(x, next)
			slopes = linalg.Chained(jacobian, slopes, n, stride)
		}
		if !w.show(k, x, slopes, visit) {
			return false
		}
	}
	return true
}

// show adds the auxiliaries by the chain rule, and visits. It reports whether x is a state.
func (w *worker) show(k int, x, slopes []float64, visit visitor) bool {
	for i, isPopulation := range w.system.Population {
		if isPopulation && x[i] < -belowZero*w.typical[i] {
			return false
		}
	}
	if !w.auxObserved {
		visit(k, x, slopes)
		return true
	}
	n, stride := w.system.N, w.system.Stride()
	values, jacobian, _ := w.system.Aux.Linearize(w.Data.Times[k], x) // one that is not observed may be undefined
	w.row = append(append(w.row[:0], x...), values...)
	w.slopes = append(append(w.slopes[:0], slopes...), jacobian...)
	for a := range values {
		total := w.slopes[(n+a)*stride:][:stride]
		clear(total[:n])
		for i, slope := range jacobian[a*stride:][:n] {
			floats.AddScaled(total, slope, slopes[i*stride:][:stride])
		}
	}
	visit(k, w.row, w.slopes)
	return true
}
