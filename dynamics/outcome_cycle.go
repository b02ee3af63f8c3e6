package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// When a flow's peaks repeat well enough to solve for a cycle. Gaps are shares of the amplitude.
const (
	// unitPeaks is the most turns over which the states' sizes are taken, so that they are the current ones.
	unitPeaks = 8
	// smallestAmplitude is relative to the states. Below it, a spiral is left to the test for an equilibrium.
	smallestAmplitude = 1e-5
	// remainingGap is well within the reach of Newton's method, and earlierGap keeps out a chance return.
	remainingGap = 0.02
	earlierGap   = 0.05
	// sensitiveGap is for a sensitive orbit. Newton's method fails from further off, and a shot costs as much as
	// several more periods of the run.
	sensitiveGap = 3e-4
	// After an attempt fails, the next waits until the gap is retryShrink times smaller, or the run half
	// as long again. So attempts cost a bounded share of the work.
	retryShrink = 10
	// mostPeaks in one period is more than a thorough run can follow for the three periods that show a cycle.
	mostPeaks = 512
)

// cycleGuess is an orbit that nearly closes.
type cycleGuess struct {
	x      []float64
	period float64
	// lag counts the peaks in a period, and amplitude is relative to the states' sizes.
	lag       int
	amplitude float64
	// steps is how many the run took for a period.
	steps int
	// gap is the share of the amplitude by which it misses. repeats says that this is within the solver's error.
	gap     float64
	repeats bool
	// sensitive marks an orbit of several peaks in a flow that may be chaotic.
	sensitive bool
}

// closed looks for a lag after which the peaks nearly repeat, and tries to prove a cycle there.
func (f *flowSearch) closed(ctx context.Context) (Outcome, bool) {
	peaks := &f.peaks
	turns := len(peaks.recent) - 1
	if turns < 2 {
		return Outcome{}, false
	}
	units := f.units(peaks.last(1 + min(turns, unitPeaks, 1+turns/4))) // a short run's last quarter
	guess, found := f.nearRepeat(units)
	if !found || !f.mayAttempt(guess.gap) {
		return Outcome{}, false
	}
	guess.x = f.survivors(units)
	o, stability := f.solvedCycle(guess)
	ok := stability == Stable
	if stability == Undecided && guess.repeats {
		o, ok = f.closedOrbit(guess)
		ok = ok && withLossesConfirmed(ctx, f.invasionTrial(), f.living, o).Kind == OutcomeCycle
	}
	if ok {
		o, ok = f.withLeastPeriod(o, guess)
	}
	peaks.retryGap = guess.gap / retryShrink
	peaks.retryStep = f.steps() * 3 / 2
	return o, ok
}

// nearRepeat finds the least lag after which the peaks repeat, or converge to peaks that do.
func (f *flowSearch) nearRepeat(units []float64) (cycleGuess, bool) {
	peaks := &f.peaks
	latest := peaks.back(0)
	noise := peakNoise * f.effort.tolerance
	// No amplitude exceeds that of all the turns, so most lags are ruled out without their own.
	widestGap := max(remainingGap, noise) * peaks.bounds.diameter(units)
	swept := extentOf(latest.at)
	included := 0
	for lag := 1; lag <= min(mostPeaks, (len(peaks.recent)-1)/2); lag++ {
		if !peaks.within(lag, widestGap, units) {
			continue
		}
		for ; included < lag; included++ {
			swept.include(peaks.back(included).swept)
		}
		amplitude := swept.diameter(units)
		gapAt := func(periods int) float64 {
			return linalg.Distance(peaks.back(periods*lag).at, peaks.back((periods+1)*lag).at, units) / amplitude
		}
		gap := gapAt(0)
		before := gapAt(1)
		repeats := max(gap, before) < noise
		converging := converges(before, gap)
		sensitive := lag > 1 && f.mayBeChaotic()
		if sensitive {
			// Chaos often comes near an unstable cycle, but seldom very near, and seldom stays for another period.
			if 3*lag >= len(peaks.recent) {
				break
			}
			converging = converging && gap < sensitiveGap && converges(gapAt(2), before)
			repeats = repeats && gapAt(2) < noise
		}
		if amplitude < smallestAmplitude || !converging && !repeats {
			continue
		}
		return cycleGuess{
			period:    latest.time - peaks.back(lag).time,
			lag:       lag,
			amplitude: amplitude,
			steps:     latest.steps - peaks.back(lag).steps,
			gap:       gap,
			repeats:   repeats,
			sensitive: sensitive,
		}, true
	}
	return cycleGuess{}, false
}

// converges reports whether two successive gaps leave little way to go. Gaps that shrink geometrically
// sum to gap/(1 - gap/before).
func converges(before, gap float64) bool {
	return gap < before && gap/(1-gap/before) < remainingGap && before < earlierGap
}

// attemptSteps is the quarter of the budget that one attempt to close the orbit may take.
func (f *flowSearch) attemptSteps() int { return f.effort.steps / 4 }

// mayAttempt keeps the attempts to close the orbit from costing much more than the run itself.
func (f *flowSearch) mayAttempt(gap float64) bool {
	tooSoon := gap > f.peaks.retryGap && f.steps() < f.peaks.retryStep
	tooCostly := f.closingSteps > f.steps()+f.attemptSteps()
	return !tooSoon && !tooCostly
}

// closedOrbit checks, at a tolerance near rounding, whether the guess closes. This finds the cycles
// that shooting cannot: neutral, stiff or discontinuous ones.
func (f *flowSearch) closedOrbit(guess cycleGuess) (Outcome, bool) {
	const (
		// These are about the tightest that the explicit method, and the implicit one or a corner, can keep.
		smoothTolerance = 1e-12
		roughTolerance  = 1e-10
		// The orbit may miss by swingError tolerances for each unit of amplitude, which is what the steps of
		// a period gather, and by baseError for a swing of any size.
		swingError = 3000
		baseError  = 10
		// periodMisfit is far beyond the error of the guess's period. Chatter along a jump, whose peaks
		// also repeat, misses it by orders of magnitude.
		periodMisfit = 0.5
	)
	smooth := !f.Solver.WasStiff && !f.System.Piecewise()
	tolerance := roughTolerance
	if smooth {
		tolerance = smoothTolerance
	}
	r := flow.NewRun(f.System, 0, guess.x, flow.Options{RelTol: tolerance, Span: guess.period})
	peaks := f.peaksOfTwoPeriods(r, guess.period)
	f.closingSteps += r.Solver.Attempts
	if len(peaks) <= guess.lag {
		return Outcome{}, false
	}
	latest := peaks[len(peaks)-1]
	earlier := peaks[len(peaks)-1-guess.lag]
	gap := linalg.Distance(latest.at, earlier.at, r.Scale(r.Peak))
	// The allowance for a deep swing is wide enough for a very slow spiral, whose gaps do not shrink.
	before := linalg.Distance(earlier.at, r.From(guess.x), r.Scale(r.Peak))
	creeps := gap > tolerance*swingError && gap > before/2
	if gap > tolerance*(swingError*guess.amplitude+baseError) {
		return Outcome{}, false
	}
	o := Outcome{Kind: OutcomeCycle, State: guess.x, Period: latest.time - earlier.time}
	if math.Abs(o.Period-guess.period) > periodMisfit*guess.period {
		return Outcome{}, false
	}
	o.Neutral = smooth && f.System.N <= flow.MostShootingStates && f.isNeutralCycle(o.State, o.Period)
	return o, o.Neutral || !creeps
}

// peaksOfTwoPeriods follows r, which starts at a peak, and returns the peaks after that one.
func (f *flowSearch) peaksOfTwoPeriods(r *flow.Run, period float64) []peak {
	const (
		periods    = 2.5  // two, and room for the error of the period
		firstShare = 1e-3 // of a period: a peak so early is the start's own
		budgets    = 8    // the tight tolerance takes several times the run's steps
	)
	var peaks []peak
	end := periods * period
	watch := watchFor(f.System.N, f.peaks.section, flow.Maximum, budgets*f.effort.steps)
	for r.T < end && r.Status == flow.Running && r.Solver.Attempts < watch.Work && f.ctx.Err() == nil {
		r.StepUntil(f.ctx, end, watch)
		if t, found := r.Turning(f.peaks.section, 1); found && t > firstShare*period {
			at := make([]float64, f.System.N)
			r.Solver.At(t, at)
			peaks = append(peaks, peak{time: t, at: at})
		}
	}
	return peaks
}

// isNeutralCycle reports whether the largest Floquet multiplier of the cycle through x lies on the unit circle.
// Its error comes from a second tolerance. The defect overstates that, and would hide a weak attraction.
func (f *flowSearch) isNeutralCycle(x []float64, period float64) bool {
	const (
		// usualTolerance keeps the multipliers' error inside the width of the circle, unless the troughs are deep.
		usualTolerance = 1e-11
		// tightTolerance is about the best that the method can keep.
		tightTolerance = 1e-12
		// errorPerChange allows for an error that has not fallen with the tolerance.
		errorPerChange = 2
	)
	usual := f.cycleSpectrumAt(x, period, usualTolerance)
	if len(usual.Margins) == 0 {
		return false
	}
	if stabilityOf(usual) == Undecided {
		return true
	}
	tight := f.cycleSpectrumAt(x, period, tightTolerance)
	if len(tight.Margins) == 0 {
		return false
	}
	tight.Noise += errorPerChange * math.Abs(slices.Max(tight.Margins)-slices.Max(usual.Margins))
	return stabilityOf(tight) == Undecided
}

// cycleSpectrumAt is that of the cycle through x. It has no margins if the shot fails.
func (f *flowSearch) cycleSpectrumAt(x []float64, period, tolerance float64) arc.Spectrum {
	shooting := flow.NewShooting(f.System.DrawnToTotals(f.laws, f.start, 1/period), x, 1, f.sizes(), tolerance)
	shooting.StopWith(f.ctx)
	z := shooting.Guess(x, period)
	if _, _, ok := shooting.Linearize(z, z); !ok {
		return arc.Spectrum{}
	}
	return cycleSpectrum(shooting.Multipliers(f.living))
}
