package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// A flow is followed in legs, with a check for an equilibrium after each.
const (
	// A leg has shortestLeg steps, about two turns, plus a sixth of the steps so far, up to longestLegExtra.
	// So the checks cost little, and a run overshoots its verdict by a sixth at most.
	shortestLeg     = 30
	legDivisor      = 6
	longestLegExtra = 500
	// mostLegs ends a run whose steps grow without limit, before its time, which doubles each leg, overflows.
	mostLegs = 600
	// firstHorizon is the share of the time span at which a leg first ends, since many runs settle early.
	firstHorizon = 0.25
	// escapeFactor times the start's size is where a run stops to ask whether anything can still turn it back.
	// It is within the budget of a run that grows slowly.
	escapeFactor = 1e30
)

// flowSearch follows a flow until it can tell where it leads.
type flowSearch struct {
	*flow.Run
	// ctx is that of outcome. Once it is done, every run and trial gives up, and the verdict is void.
	ctx   context.Context
	start []float64
	span  float64
	// elapsed is the time before the clock was last restarted.
	elapsed float64
	// effort is the budget so far: a multiple of firstEffort.
	effort, firstEffort effort
	// legs counts those run, and horizon is the time at which the next one ends at the latest.
	legs    int
	horizon float64
	laws    system.Laws
	// held is the system at the start's totals, once it is needed.
	held *system.System
	// usual holds the states' usual sizes.
	usual []float64
	// living lists the states that did not start at a zero they cannot leave.
	living []int
	// closingSteps counts the steps taken to close orbits.
	closingSteps int
	// lastDistance is the distance to the equilibrium in sight at the last check.
	lastDistance float64
	peaks        peakLog
	// slowing says that the turns have been getting longer and deeper than longestTurn and deepestTurn.
	slowing                  bool
	longestTurn, deepestTurn float64
	// stretched is the last round's measurement of the Lyapunov exponent, if it made one.
	stretched *measurement
	// growing is the outcome if the swings go on growing as they last did.
	growing *Outcome
	// decline is the last trial of the run without its declining states, and declineTrials counts them.
	decline       decline
	declineTrials int
	// isTrial marks such a trial's own search, which makes no further ones, so that the work stays bounded.
	isTrial bool
	// nextDeclineCheck is a count of steps.
	nextDeclineCheck int
}

// newFlowSearch starts a flow from v's start. usual gives the states' usual sizes.
func newFlowSearch(s searchable, v Values, usual []float64, e effort) *flowSearch {
	f := &flowSearch{
		Run:          flow.NewRun(s.System, 0, v.Start, flow.Options{RelTol: e.tolerance, Span: v.Time}),
		start:        v.Start,
		span:         v.Time,
		effort:       e,
		firstEffort:  e,
		horizon:      firstHorizon * v.Time,
		usual:        usual,
		laws:         s.laws,
		lastDistance: math.Inf(1),
	}
	f.living = system.Present(s.Absent(v.Start, f.sizes()))
	f.peaks.restart(0, f.Solver.Y)
	return f
}

// outcome follows the flow to a verdict.
func (f *flowSearch) outcome(ctx context.Context) Outcome {
	f.ctx = ctx
	if f.System.IsRoot(f.start, system.RootSlack) {
		return f.restingAt(f.start)
	}
	o, found := f.searchInRounds(ctx)
	decided := found && o.Kind != OutcomeUndecided
	if !decided && f.growing != nil {
		return *f.growing
	}
	// Near a loop of saddles the solver's error can carry the run across it, to an end that it would never reach.
	crossed := f.crossedWall() || f.grazesWall(o)
	if crossed || !decided && f.mayNearLoop(ctx, o) {
		if loop, attracts := heteroclinic(ctx, f.System, f.start, f.span, f.loopEffort()); attracts {
			return loop
		}
	}
	if crossed {
		return undecided("the run comes nearer to a boundary than the solver's error")
	}
	if reason := f.doubt(o); reason != "" {
		return undecided(reason)
	}
	return o
}

// searchInRounds searches with the first budget, then with confirmFactor times that, and then doubles it for as
// long as the effort allows. Each round continues the run. Unless one finds an end, the verdict is aperiodic's.
func (f *flowSearch) searchInRounds(ctx context.Context) (o Outcome, found bool) {
	first := f.firstEffort
	for factor := 1; ; factor = max(confirmFactor, 2*factor) {
		f.effort = first.times(factor)
		o, found = f.search(ctx)
		if found {
			return o, true
		}
		if f.growing != nil || f.doubt(o) != "" || ctx.Err() != nil {
			return undecided(reasonOutOfWork), false
		}
		isLast := factor >= first.mostFactor || f.legs >= mostLegs
		confirms := factor >= confirmFactor || !first.confirm
		if isLast || confirms {
			o = withLossesConfirmed(ctx, f.invasionTrial(), f.living, f.aperiodic(ctx, isLast))
			decided := o.Kind != OutcomeUndecided
			if decided && confirms || !decided && isLast {
				return o, false
			}
		}
		// A longer trial may tell more.
		f.decline = decline{}
		f.declineTrials = 0
	}
}

// loopEffort is that of the search for a loop of saddles, which shows within its first few rounds.
func (f *flowSearch) loopEffort() effort {
	return effort{steps: min(f.effort.steps, confirmFactor*f.firstEffort.steps)}
}

// doubt says why the run that led to o cannot be trusted, if it cannot.
func (f *flowSearch) doubt(o Outcome) string {
	switch p := f.Progress(); {
	case o.Kind == OutcomeGrowingOscillation:
		return "" // its troughs are bound to underflow
	case p.Underflowed:
		return reasonOutOfRange
	case p.Grazed && !o.OnJump:
		return reasonGrazed
	}
	return ""
}

// search runs leg after leg until it has a verdict, or the budget is spent.
func (f *flowSearch) search(ctx context.Context) (Outcome, bool) {
	for f.hasBudget() && f.legs < mostLegs && ctx.Err() == nil {
		f.legs++
		turns := make([]int, f.System.N)
		if o, found := f.runLeg(ctx, f.horizon, turns); found {
			return o, true
		}
		if f.restartClock() {
			f.horizon = f.span
		}
		if o, ended := f.ended(); ended {
			return o, true
		}
		if f.T >= f.horizon {
			f.horizon = 2 * f.T
		}
		if o, found := f.settled(); found {
			return o, true
		}
		if o, found := f.restingOnJump(); found {
			return o, true
		}
		f.chooseSection(turns)
	}
	return Outcome{}, false
}

func (f *flowSearch) hasBudget() bool {
	extended := f.steps() < (1+mostExtensions)*f.firstEffort.steps && f.mayStillDieOut()
	return f.steps() < f.effort.steps || extended
}

// runLeg steps towards the horizon, and returns an oscillation if it finds one. It counts each coordinate's turns.
func (f *flowSearch) runLeg(ctx context.Context, horizon float64, turns []int) (Outcome, bool) {
	limit := f.steps() + shortestLeg + min(f.steps()/legDivisor, longestLegExtra)
	watch := watchFor(f.System.N, f.peaks.section, flow.Maximum, limit)
	watch.Turns = turns
	for f.T < horizon && f.steps() < limit && f.Status == flow.Running && ctx.Err() == nil {
		watch.Low = f.peaks.swept.low
		watch.High = f.peaks.swept.high
		f.StepUntil(ctx, horizon, watch)
		if !f.recordPeak() {
			continue
		}
		if o, found := f.oscillation(ctx); found {
			return o, true
		}
		f.extrapolate()
	}
	return Outcome{}, false
}

// oscillation looks for a verdict at a peak.
func (f *flowSearch) oscillation(ctx context.Context) (Outcome, bool) {
	const declineParts = 2 // a decline is worth a trial only after half of the budget, as most runs end sooner
	f.watchSlowing()
	if o, found := f.closed(ctx); found {
		return o, true
	}
	if o, found := f.watchGrowth(); found {
		return o, true
	}
	if f.steps() < f.firstEffort.steps/declineParts || f.steps() < f.nextDeclineCheck {
		return Outcome{}, false
	}
	f.nextDeclineCheck = f.steps() + len(f.peaks.recent) // a check costs as much as a step for each peak
	return f.dyingOut(ctx)
}

// restartClock sets the time back to zero, if the steps have failed so late that they may be lost in its rounding.
func (f *flowSearch) restartClock() bool {
	const lateSpans = 1e6 // only a run that crept for ages gets so far within its budget
	if f.Status != flow.Undefined || f.T < lateSpans*f.span {
		return false
	}
	f.elapsed += f.T
	f.Status = flow.Running
	f.Leap(0, slices.Clone(f.Solver.Y))
	f.peaks = peakLog{}
	f.peaks.restart(0, f.Solver.Y)
	return true
}

// ended returns the outcome of a run that cannot or need not go on.
func (f *flowSearch) ended() (Outcome, bool) {
	size := linalg.MaxAbs(f.X)
	switch {
	case f.Status == flow.Undefined && f.Progress().OutOfRange:
		return undecided(reasonOutOfRange), true
	case f.Status != flow.Running:
		return endedBy(stopOf(f.Status), f.elapsed+f.T, f.Culprit).givenUpAt(f.X), true
	case size > escapeFactor*max(1, linalg.MaxAbs(f.start)):
		largest := slices.IndexFunc(f.X, func(x float64) bool { return math.Abs(x) == size })
		return endedBy(StopUnbounded, f.elapsed+f.T, largest).givenUpAt(f.X), true
	case f.Slid && f.T > slidingSpans*f.span:
		return undecided("the run slides along a jump in the equations"), true
	}
	return Outcome{}, false
}

func (f *flowSearch) steps() int { return f.Solver.Attempts }

// sizes returns the largest magnitude of each state so far, or 1 for one that has stayed zero.
func (f *flowSearch) sizes() []float64 {
	sizes := slices.Clone(f.Peak)
	for i, size := range sizes {
		if size == 0 {
			sizes[i] = 1
		}
	}
	return sizes
}
