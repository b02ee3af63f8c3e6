package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// When a flow's state that is still far from zero is known to be on its way there.
const (
	// declinePeaks are the fewest that show a decline, and no more than a run has between two extrapolations.
	declinePeaks = extrapolationPeaks
	// declineRateMisfit and declineShapeMisfit are the shares by which the rate of decline and the others' swings
	// may differ from those without the state. Within them, what it does to the others is a small, linear effect.
	declineRateMisfit  = 0.3
	declineShapeMisfit = 0.1
	// mostExtensions is how many more budgets a run gets while a state keeps declining.
	mostExtensions = 4
)

// lateTurns returns the peaks of the last stretch that was followed turn by turn, or nil if they are too few.
func (l *peakLog) lateTurns() []peak {
	if len(l.recent) < declinePeaks {
		return nil
	}
	return l.last(max(declinePeaks, len(l.recent)/2))
}

// declining lists the logarithmic states that fall, and set ever lower records, over each half of some peaks.
func (f *flowSearch) declining(peaks []peak) []int {
	if peaks == nil {
		return nil
	}
	half := len(peaks) / 2
	early := extentOfPeaks(peaks[:half])
	late := extentOfPeaks(peaks[len(peaks)-half:])
	var states []int
	for i, isLog := range f.Log {
		// The fall must be large beside what the state's peaks vary by within a half.
		fall := min(early.high[i]-late.high[i], early.low[i]-late.low[i])
		scatter := max(early.high[i]-early.low[i], late.high[i]-late.low[i])
		if isLog && i != f.peaks.section && fall > scatter/2+peakNoise*f.effort.tolerance {
			states = append(states, i)
		}
	}
	return states
}

func extentOfPeaks(peaks []peak) extent {
	box := extentOf(peaks[0].at)
	for _, p := range peaks {
		box.add(p.at)
	}
	return box
}

// fastestDeclining keeps those of the declining states whose fall is of the order of the greatest. The rest
// only drift in response.
func (f *flowSearch) fastestDeclining(peaks []peak) []int {
	const leastShare = 0.2 // a response to a state that no longer matters much is smaller than this
	states := f.declining(peaks)
	fall := func(i int) float64 { return peaks[0].at[i] - peaks[len(peaks)-1].at[i] }
	greatest := 0.0
	for _, i := range states {
		greatest = max(greatest, fall(i))
	}
	return slices.DeleteFunc(states, func(i int) bool { return fall(i) < leastShare*greatest })
}

// decline is the attractor that a run would reach without some of its states, and how they fare on it.
type decline struct {
	states   []int
	outcome  Outcome
	invasion invasion
}

// dyingOut returns the attractor of the other states, if the declining ones cannot invade it and the run
// already moves as it does.
func (f *flowSearch) dyingOut(ctx context.Context) (Outcome, bool) {
	peaks := f.peaks.lateTurns()
	states := f.fastestDeclining(peaks)
	if len(states) == 0 || len(f.living)-len(states) < 2 {
		return Outcome{}, false
	}
	if !slices.Equal(states, f.decline.states) {
		// mostTrialStates bounds the trials times the living states, as each trial takes a whole budget.
		const mostTrialStates = 200
		if f.isTrial || f.declineTrials >= min(len(f.living), max(1, mostTrialStates/len(f.living))) {
			return Outcome{}, false
		}
		f.declineTrials++
		f.decline = f.without(ctx, states)
	}
	if !f.decline.invasion.fails() || !f.movesLike(f.decline, peaks) {
		return Outcome{}, false
	}
	return f.decline.outcome, true
}

// without follows the run with some states taken out, and measures their invasion rates if the rest oscillate.
func (f *flowSearch) without(ctx context.Context, states []int) decline {
	start := slices.Clone(f.X)
	for _, i := range states {
		start[i] = 0
	}
	e := f.effort
	e.mostFactor = 0 // the trial is made again in each round
	e.confirm = e.confirm && e.steps == f.firstEffort.steps
	rest := newFlowSearch(searchable{System: f.System, laws: f.laws}, Values{Start: start, Time: f.span}, f.usual, e)
	rest.isTrial = true
	d := decline{states: states, outcome: rest.outcome(ctx)}
	if d.outcome.oscillates() && !d.outcome.Neutral {
		trial := f.invasionTrial()
		trial.rare = lostStates(f.System, f.living, d.outcome.State, trial.sizes)
		if slices.Equal(trial.rare, states) {
			d.invasion = trial.on(ctx, d.outcome)
		}
	}
	return d
}

func (f *flowSearch) invasionTrial() invasionTrial {
	return invasionTrial{system: f.System, sizes: f.sizes(), effort: f.effort}
}

// movesLike reports whether the run, over some peaks, declines at d's rates and swings as d's attractor does.
func (f *flowSearch) movesLike(d decline, peaks []peak) bool {
	first := peaks[0]
	last := peaks[len(peaks)-1]
	for k, i := range d.states {
		rate := (last.at[i] - first.at[i]) / (last.time - first.time)
		expected := d.invasion.rates[k]
		if math.Abs(rate-expected) > declineRateMisfit*math.Abs(expected)+d.invasion.errors[k] {
			return false
		}
	}
	here := sweptBy(peaks[1:])
	there := extentOf(f.From(d.invasion.swept.low))
	there.add(f.From(d.invasion.swept.high))
	units := f.units(peaks)
	for _, i := range d.states {
		units[i] = math.Inf(1)
	}
	return here.distance(there, units) < declineShapeMisfit*there.diameter(units)
}

// mayStillDieOut reports whether a state keeps declining towards an attractor that it cannot invade.
func (f *flowSearch) mayStillDieOut() bool {
	if f.Status != flow.Running || !f.decline.invasion.fails() || len(f.peaks.all) < declinePeaks {
		return false
	}
	late := f.peaks.all[len(f.peaks.all)-declinePeaks:]
	return slices.Equal(f.fastestDeclining(late), f.decline.states)
}
