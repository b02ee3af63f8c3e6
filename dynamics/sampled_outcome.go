package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/sampled"
)

const (
	// A search takes a lap for each stepsPerLap of its effort, and fewer if one has over usualLapSteps.
	stepsPerLap   = 2
	usualLapSteps = 40
	// leastLaps leave room for two of the longest period, and mostLaps give an exponent to a few per cent.
	leastLaps = 256
	mostLaps  = 6000
	// aperiodicLaps show which states are absent from an attractor, and the usual time between its samples.
	aperiodicLaps = 16
	// leastSampledSwing, as a share of a state's size, is far above the error of a solved one that stands still.
	leastSampledSwing = 1e-6
	// mostSections is how often a run may go over to other events before it is given up.
	mostSections = 4
	// restingShare of its size is how near an equilibrium a run must have come, to meet no event on the rest of
	// its way.
	restingShare = 1e-2

	reasonLongLap = "it takes too many steps to get from one sample to the next"
)

// samplePoint is where an outcome's samples lie in the whole model, and which event gives them.
type samplePoint struct {
	state   []float64
	section int
	usual   float64
}

func (a *sampledAnalyst) outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	return a.model.outcomeBy(ctx, v, t, func() Outcome { return a.surveyor(v).outcome(ctx, v, thorough()) })
}

// sampledSurveyor keeps one map for all its runs.
type sampledSurveyor struct {
	sampler
	search searchable
	free   []int
	// other answered the last run, if this one did not.
	other surveyor
}

func (a *sampledAnalyst) surveyor(v Values, free ...int) surveyor {
	v = a.widened(v)
	source := a.sampling(v, 0, free...).Source(context.Background(), 0)
	m := a.asMap(source, a.whole.definition.Population)
	s := &sampledSurveyor{sampler: a.samplerOf(m, m.system(v, free...)), free: free}
	s.system.Factor = s.laps.Factor()
	s.search = newSearchable(s.system)
	return s
}

func (s *sampledSurveyor) outcome(ctx context.Context, here Values, e effort) Outcome {
	a := s.analyst
	s.other = nil
	// At zero a parameter may switch the forcing off, and a cycle then has a period of its own.
	if slices.ContainsFunc(s.free, func(i int) bool { return here.Parameters[i] == 0 }) {
		s.other = a.model.analyst(here).surveyor(here)
		return s.other.outcome(ctx, here, e)
	}
	if a.period != nil && a.period(here.Parameters) == 0 {
		return undecided(reasonIncommensurate)
	}
	v := a.widened(here)
	for k, parameter := range s.free {
		s.system.P[k] = v.Parameters[parameter]
	}
	s.laps.Context = ctx
	s.laps.Tolerance = e.tolerance
	s.laps.BeginAt(v.Start)
	s.system.NonNegative = a.whole.nonNegative(v)
	if a.period != nil {
		o, _ := s.follow(ctx, v, e)
		return o
	}
	for range mostSections {
		pilot := s.laps.FindSection(v.Start, v.Time, e.steps)
		v.Start = pilot.State
		if !pilot.Found {
			return s.withoutEvents(ctx, v, pilot, e)
		}
		o, returned := s.follow(ctx, v, e)
		if returned {
			return o
		}
		v.Start = slices.Clone(s.laps.Reached)
	}
	return undecided(reasonOutOfWork)
}

// follow iterates the samples from v's start. returned is false if the event that gives them stopped firing.
func (s *sampledSurveyor) follow(ctx context.Context, v Values, e effort) (o Outcome, returned bool) {
	s.laps.Step(0, v.Start, make([]float64, len(v.Start)))
	laps := min(e.steps/stepsPerLap, mostLaps) * usualLapSteps / max(s.laps.Last.Work, usualLapSteps)
	e.steps = max(laps, leastLaps) / mapStepsPerStep
	o = s.model.quickOutcome(ctx, s.search, v, e)
	last := s.laps.Last
	switch {
	case o.Kind == OutcomeCollapse:
		return s.failed(last.Progress), true
	case o.State != nil || last.Completed:
		return s.inTime(o), true
	case last.Status != flow.Running:
		return s.failed(last.Progress), true
	}
	return undecided(reasonLongLap), s.analyst.period != nil
}

// failed is the outcome of a run that broke off. Its time is an upper bound, since it counts every lap.
func (s *sampledSurveyor) failed(p flow.Progress) Outcome {
	if p.Culprit >= len(s.analyst.model.States) {
		return undecided(reasonOutOfRange)
	}
	o := endedBy(stopOf(p.Status), s.laps.From+s.laps.Elapsed, p.Culprit)
	if o.Kind == OutcomeUndecided {
		o.Reason = reasonBeyondSpan(stopOf(p.Status))
	}
	return o
}

// inTime turns the outcome of the samples into that of the run.
func (s *sampledSurveyor) inTime(o Outcome) Outcome {
	a := s.analyst
	repeats := o.Kind == OutcomeEquilibrium || o.Kind == OutcomeCycle
	laps := aperiodicLaps
	if repeats {
		laps = int(max(o.Period, 1))
	}
	o.Extinct = nil
	if o.State == nil || o.Kind == OutcomeUndecided || o.Kind == OutcomeGrowingOscillation {
		o.State = a.own(o.State)
		o.LyapunovExponent = math.NaN()
		return o
	}
	outline := s.laps.Outline(o.State, laps, 0)
	if outline.End == nil {
		return undecided(reasonLongLap)
	}
	o.sample = &samplePoint{state: o.State, section: s.laps.Section, usual: s.laps.Usual}
	o.State = a.own(o.State)
	o.Saddles = a.allOwn(o.Saddles)
	o.LyapunovExponent *= float64(laps) / outline.Duration
	for i := range o.State {
		returns := slices.ContainsFunc(o.Saddles, func(saddle []float64) bool { return saddle[i] != 0 })
		if s.system.NonNegative[i] && !a.isClock(i) && outline.Min[i] == 0 && outline.Max[i] == 0 && !returns {
			o.Extinct = append(o.Extinct, i)
		}
	}
	if repeats {
		s.describeRepeat(&o, outline)
	}
	return o
}

func (s *sampledSurveyor) describeRepeat(o *Outcome, outline sampled.Outline) {
	moves, ticks := s.motion(outline)
	if !moves && !ticks {
		o.Kind = OutcomeEquilibrium
		o.Period = 0
		return
	}
	o.Kind = OutcomeCycle
	o.Period = outline.Duration
	if moves {
		o.Samples = len(outline.Samples)
	}
	if s.analyst.period == nil {
		o.LyapunovExponent = 0 // that of a step along the cycle
	}
}

// motion reports whether any of the model's states changes over an outline, and whether any of its clocks does.
func (s sampler) motion(outline sampled.Outline) (moves, ticks bool) {
	for i := range s.analyst.model.States {
		size := max(math.Abs(outline.Min[i]), math.Abs(outline.Max[i]))
		if !s.system.Population[i] && !s.system.NonNegative[i] {
			size = max(size, s.laps.Sizes[i])
		}
		if outline.Max[i]-outline.Min[i] > leastSampledSwing*size {
			isClock := s.analyst.isClock(i)
			moves = moves || !isClock
			ticks = ticks || isClock
		}
	}
	return moves, ticks
}

// withoutEvents judges a run on which no event keeps firing, from where its pilot ended.
func (s *sampledSurveyor) withoutEvents(ctx context.Context, v Values, pilot sampled.Pilot, e effort) Outcome {
	a := s.analyst
	if pilot.Status != flow.Running {
		s.laps.Elapsed += pilot.To
		return s.failed(pilot.Progress)
	}
	if !pilot.Quiet || len(a.alarms) > 0 {
		return undecided(reasonOutOfWork)
	}
	s.other = a.betweenEvents().surveyor(v)
	o := s.other.outcome(ctx, v, e)
	var confirmed bool
	switch {
	case o.Kind == OutcomeEquilibrium:
		confirmed = linalg.Distance(o.State, v.Start, s.laps.Sizes) < restingShare
	case o.oscillates():
		confirmed = s.laps.FindSection(o.State, v.Time, e.steps).Quiet
	default:
		confirmed = o.Kind == OutcomeUnbounded || o.Kind == OutcomeUndecided
	}
	if !confirmed {
		return undecided(reasonOutOfWork)
	}
	o.sample = &samplePoint{state: o.State, section: noSection}
	o.State = a.own(o.State)
	o.Extinct = slices.DeleteFunc(o.Extinct, func(i int) bool { return i >= len(o.State) })
	o.Peaks = o.Peaks[:min(len(o.Peaks), len(o.State))]
	return o
}

// noSection marks an attractor that meets no event.
const noSection = -1

func (s *sampledSurveyor) points(ctx context.Context, o Outcome, state int, e effort) []float64 {
	if s.other != nil {
		if o.sample != nil && o.sample.section == noSection {
			o.State = o.sample.state
		}
		return s.other.points(ctx, o, state, e)
	}
	if o.sample == nil {
		return nil
	}
	o.State = o.sample.state
	o.Period = float64(max(o.Samples, 1))
	return attractorPoints(ctx, s.system, o, state, e.steps)
}
