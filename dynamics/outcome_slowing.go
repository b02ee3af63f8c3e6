package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// mayNearLoop reports whether a run that aperiodic took for o is worth a search for a loop of saddles.
func (f *flowSearch) mayNearLoop(ctx context.Context, o Outcome) bool {
	// probeParts of the budget hold several turns, since a verdict of chaos takes some twenty.
	const probeParts = 6
	if !f.slowing && !f.reachedDepths() {
		return false
	}
	if o.Kind == OutcomeUndecided {
		return true
	}
	// The run has become stationary. If it is only the solver's error that keeps it off a loop, it passes the saddles.
	route := itinerary{system: f.System, peaks: slices.Clone(f.Peak)}
	r := flow.NewRun(f.System, 0, f.X, flow.Options{RelTol: f.effort.tolerance, Span: f.span})
	return route.followToVisit(ctx, r, f.loopEffort().steps/probeParts)
}

// watchSlowing notes, at a peak, whether the last turn was the longest and deepest yet, and deep enough for a saddle.
func (f *flowSearch) watchSlowing() {
	if len(f.peaks.recent) < 2 {
		return
	}
	depth := f.depthOf(f.peaks.back(0))
	duration := f.peaks.back(0).time - f.peaks.back(1).time
	if depth > f.deepestTurn && duration > f.longestTurn {
		f.slowing = f.longestTurn > 0 && depth > -math.Log(saddleDistance)
	}
	f.deepestTurn = max(f.deepestTurn, depth)
	f.longestTurn = max(f.longestTurn, duration)
}

// reachedDepths reports whether a state is now, or was in the last turn, as rare as a loop of saddles soon makes it.
func (f *flowSearch) reachedDepths() bool {
	const depth = 20 // in ln x: twice that of saddleDistance, and beyond the troughs of most chaos
	for i, isLog := range f.Log {
		if isLog && math.Abs(f.X[i]) < math.Exp(-depth)*f.Peak[i] {
			return true
		}
	}
	peaks := f.peaks.all
	return len(peaks) > 0 && f.depthOf(&peaks[len(peaks)-1]) > depth
}
