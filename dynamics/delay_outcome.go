package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// A round of the search covers roundLags of the longest lag, so that it holds a whole history with room to spare.
	// It takes at least leastRoundWork steps, and a share of those so far, so that it outgrows any period.
	roundLags      = 2
	leastRoundWork = 24
	roundWorkShare = 0.25
	// longestDelayedRun, in spans or lags, leaves t seven digits for a lag.
	longestDelayedRun = 1e9
	// timedSpans are run before equations with t or events are judged, as they may yet change.
	timedSpans = 2
	// hugeGrowth times its usual size is beyond any bounded swing of a state that has no logarithm.
	hugeGrowth = 1e40
	// termCost, in instructions, is that of recalling a term or of watching a state.
	termCost = 100
	// samplesPerStep show a step's range and its crossings, as a step holds far less than a turn.
	samplesPerStep = 4
)

// delayedSearch follows one run with delays until its long-run behaviour is known.
// Its state is a history, so every verdict rests on a stretch longer than the lag.
type delayedSearch struct {
	delayed
	values  Values
	effort  effort
	system  *system.System
	stepper flow.Stepper
	// n counts the model's states. The stepper may have more.
	n     int
	sizes []float64
	// lag is the longest so far. Nothing is judged before earliest.
	lag, earliest float64
	lagsVary      bool

	// round and last are the ranges of the states in the present round and the one before.
	round, last extent
	roundStart  flow.Progress
	// peak is the largest that each state has been. One for which it is zero is absent.
	peak []float64
	rest delayedRest
	laps delayedLaps
	x    []float64
}

func (d delayed) outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	search, err := d.newSearch(v, thorough())
	if err != nil {
		return Outcome{}, err
	}
	if t != nil && (t.Stop == StopCollapse || t.Stop == StopUnbounded) && !t.OutOfRange && !t.Grazed {
		search.earliest = max(search.earliest, t.Time)
	}
	o, _ := search.outcome(ctx)
	if o.Kind == OutcomeCollapse && o.Time > d.StartTime()+v.Time {
		later := o
		o = undecided("it has not settled by the end of the time span")
		o.Later = &later
	}
	return o, ctx.Err()
}

func (d delayed) newSearch(v Values, e effort) (*delayedSearch, error) {
	s := d.runningSystem(v)
	e = e.forCost(termCost*(len(s.Terms)+s.N) + d.file.Graph.Len())
	stepper, err := d.startRun(s, v, flow.Options{RelTol: e.tolerance, Span: v.Time})
	if err != nil {
		return nil, err
	}
	return d.searchOf(v, e, s, stepper), nil
}

func (d delayed) searchOf(v Values, e effort, s *system.System, stepper flow.Stepper) *delayedSearch {
	search := &delayedSearch{
		delayed:    d,
		values:     v,
		effort:     e,
		system:     s,
		stepper:    stepper,
		n:          len(v.Start),
		sizes:      d.sizes(v),
		earliest:   d.StartTime(),
		round:      extentOf(v.Start),
		roundStart: stepper.Progress(),
		peak:       make([]float64, len(v.Start)),
		x:          make([]float64, s.N),
	}
	if d.timed() {
		search.earliest += timedSpans * v.Time
	}
	for k := range s.Terms {
		_, constant := s.Lags.Constant(k)
		search.lagsVary = search.lagsVary || !constant
	}
	search.measureLag()
	search.laps = newDelayedLaps(search)
	return search
}

// timed reports whether anything but the history moves the state.
func (d delayed) timed() bool { return d.whyNot == delayAndTime || d.whyNot == delayAndEvents }

func (s *delayedSearch) measureLag() {
	if lags, ok := s.system.Lags.Eval(s.stepper.Progress().To, s.stepper.Now()); ok {
		s.lag = max(s.lag, slices.Max(lags))
	}
}

// outcome also returns the search whose run has reached it.
func (s *delayedSearch) outcome(ctx context.Context) (Outcome, *delayedSearch) {
	budget := s.effort.steps
	if s.Discrete {
		budget *= mapStepsPerStep
	}
	o, decided := s.follow(ctx, budget, nil)
	if !decided && !s.laps.irregular() {
		o, decided = s.follow(ctx, budget*max(confirmFactor, s.effort.mostFactor), nil)
	}
	if !decided && s.laps.irregular() && ctx.Err() == nil {
		o, s = s.aperiodic(ctx, budget)
	}
	for i, x := range o.State {
		isPopulation := s.system.NonNegative[i] || s.system.Factor[i] && s.values.Start[i] >= 0
		vanishes := o.Kind == OutcomeEquilibrium || s.peak[i] == 0 || slices.Contains(s.laps.dying, i)
		if o.Kind != OutcomeUndecided && x == 0 && isPopulation && vanishes {
			o.Extinct = append(o.Extinct, i)
		}
	}
	return o, s
}

// follow goes on until there is a verdict, or the work reaches the budget. goOn, if set, sees each step, and can stop.
func (s *delayedSearch) follow(ctx context.Context, budget int, goOn func() bool) (o Outcome, decided bool) {
	for p := s.stepper.Progress(); p.Work < budget && ctx.Err() == nil; {
		horizon := s.StartTime() + longestDelayedRun*max(s.values.Time, s.lag)
		if p.Status != flow.Running {
			return s.ended(p), true
		}
		if p.To >= horizon {
			break
		}
		s.stepper.Step(s.stepEnd(p.To, horizon))
		p = s.stepper.Progress()
		if p.To == p.From || p.Status != flow.Running {
			continue
		}
		if o, decided := s.observe(ctx, p); decided && p.To >= s.earliest {
			return o, true
		}
		if goOn != nil && !goOn() {
			break
		}
	}
	o = undecided(reasonOutOfWork)
	o.State = s.now()
	return o, false
}

// stepEnd is where the next step aims. The solver sizes its first step by that, so it is not the horizon.
func (s *delayedSearch) stepEnd(t, horizon float64) float64 {
	return min(horizon, t+max(s.values.Time, s.lag, t-s.StartTime()))
}

func (s *delayedSearch) now() []float64 { return slices.Clone(s.stepper.Now()[:s.n]) }

// ended is the outcome of a run that cannot go on.
func (s *delayedSearch) ended(p flow.Progress) Outcome {
	if run, isRun := s.stepper.(*delay.Run); isRun && run.MetNegativeLag() {
		return undecided(fmt.Sprintf("a lag becomes negative at t = %.6g", p.FailedAt))
	}
	swingsBack := p.OutOfRange && p.To < s.StartTime()+roundLags*s.lag // before the lag could turn it
	switch {
	case p.Grazed:
		return undecided(reasonGrazed)
	case p.Culprit >= s.n || swingsBack:
		return undecided(reasonOutOfRange)
	}
	return endedBy(stopOf(p.Status), p.FailedAt, p.Culprit)
}

// observe takes in a step that has moved.
func (s *delayedSearch) observe(ctx context.Context, p flow.Progress) (Outcome, bool) {
	if s.lagsVary {
		s.measureLag()
	}
	repeats := false
	if s.stepper.Dense() {
		for k := 1.0; k <= samplesPerStep; k++ {
			t := min(p.From+(p.To-p.From)*k/samplesPerStep, p.To)
			s.stepper.At(t, s.x)
			s.round.add(s.x)
			repeats = s.laps.sample(p.From, t, s.x) || repeats
		}
	} else {
		s.round.add(s.stepper.Now())
		repeats = s.laps.iterate(p.To, s.stepper.Now())
	}
	if repeats && p.To >= s.earliest {
		return s.repeating(ctx), true
	}
	longEnough := p.To-s.roundStart.To >= roundLags*s.lag
	work := float64(p.Work - s.roundStart.Work)
	if !longEnough || work < max(leastRoundWork, roundWorkShare*float64(s.roundStart.Work)) && !s.strides(p) {
		return Outcome{}, false
	}
	return s.endRound(p)
}

// strides reports whether the round has outlasted all before it, as when steps grow at a rest.
func (s *delayedSearch) strides(p flow.Progress) bool {
	return s.last.low != nil && p.To-s.roundStart.To > max(s.values.Time, s.roundStart.To-s.StartTime())
}

func (s *delayedSearch) endRound(p flow.Progress) (o Outcome, decided bool) {
	s.notePeaks()
	if s.last.low != nil {
		o, decided = s.settled()
		if i := s.escaping(); i >= 0 {
			o, decided = endedBy(StopUnbounded, p.To, i), true
		}
	}
	s.laps.aim(s.round)
	s.last = s.round
	s.round = extentOf(s.stepper.Now()[:s.n])
	s.roundStart = p
	return o, decided
}

func (s *delayedSearch) notePeaks() {
	for i := range s.peak {
		s.peak[i] = max(s.peak[i], magnitude(s.round, i))
	}
}

// escaping returns a state that is huge and still growing, or -1.
func (s *delayedSearch) escaping() int {
	if slices.Contains(s.system.Factor[:s.n], true) { // a logarithm can swing as far, and soon overflows if it escapes
		return -1
	}
	for i, size := range s.sizes {
		if before := magnitude(s.last, i); before > hugeGrowth*size && magnitude(s.round, i) > 2*before {
			return i
		}
	}
	return -1
}

// magnitude is the largest that state i is within a range.
func magnitude(e extent, i int) float64 { return max(math.Abs(e.low[i]), math.Abs(e.high[i])) }

// repeating is the outcome of a run whose laps repeat.
func (s *delayedSearch) repeating(ctx context.Context) Outcome {
	s.notePeaks()
	o := Outcome{Kind: OutcomeCycle, Period: s.laps.period, State: s.now()}
	if s.Discrete || s.timed() { // only a free flow's cycle is neutral along itself
		o.LyapunovExponent = math.NaN()
	}
	if s.Discrete {
		if o.Period == 1 {
			o.Kind = OutcomeEquilibrium
			o.Period = 0
		}
	} else {
		s.laps.outline = s.outline(ctx, o.Period)
		for _, peaks := range s.laps.outline.peaks {
			o.Peaks = append(o.Peaks, len(peaks))
		}
	}
	for _, i := range s.laps.dying {
		o.State[i] = 0
	}
	return o
}

// delayedSurveyor starts each run afresh, since the lags are folded into its system.
type delayedSurveyor struct {
	delayed
	// search is the one that found the last outcome.
	search *delayedSearch
}

func (d delayed) surveyor(Values, ...int) surveyor { return &delayedSurveyor{delayed: d} }

func (s *delayedSurveyor) outcome(ctx context.Context, here Values, e effort) Outcome {
	e.confirm = true
	search, err := s.newSearch(here, e)
	if err != nil {
		return undecided(err.Error())
	}
	var o Outcome
	o, s.search = search.outcome(ctx)
	return o
}

func (s *delayedSurveyor) points(ctx context.Context, o Outcome, state int, e effort) []float64 {
	switch {
	case o.State == nil:
		return nil
	case o.Kind == OutcomeEquilibrium || slices.Contains(o.Extinct, state):
		return []float64{o.State[state]}
	}
	points := s.search.attractorPoints(ctx, o, state, e.steps)
	if len(points) == 0 || !linalg.Finite(points) {
		return []float64{o.State[state]}
	}
	return points
}
