package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A cycle is given at a peak, so its period is measured from a little later: by a share that is
	// not round, so that no other peak falls on the ends.
	lateShare = 0.0137
	// sensitivePartGap is a hundred times the last Newton step of a sensitive cycle, in a survey. A lap that misses
	// by more after a part of its period has truly doubled.
	sensitivePartGap = 3e-3
	// endless is a time that the solver can still add a step to.
	endless = math.MaxFloat64 / 4
)

// lap is one period of a flow's cycle.
type lap struct {
	// tops holds the coordinates at each maximum of each state, in order. A state that hardly moves has none.
	tops [][][]float64
	// units measure distances in the coordinates as shares of the cycle's amplitude.
	units []float64
}

// lapOf goes once round the cycle through x.
func (f *flowSearch) lapOf(x []float64, period float64) (lap, bool) {
	r := flow.NewRun(f.System, 0, x, flow.Options{RelTol: f.effort.tolerance, Span: period})
	l := lap{tops: make([][][]float64, len(x))}
	swept := extentOf(r.Solver.Y)
	all := slices.Repeat([]bool{true}, len(x))
	watch := flow.Watch{Time: endless, Work: 2*f.effort.steps + 1, Maxima: all, Low: swept.low, High: swept.high}
	if slices.Min(x) < 0 {
		watch.Minima = all // a negative state is highest where ln|x| is lowest
	}
	for _, end := range []float64{lateShare * period, (1 + lateShare) * period} {
		clear(l.tops)
		for r.T < end {
			if r.Status != flow.Running || r.Solver.Attempts >= watch.Work || f.ctx.Err() != nil {
				return l, false
			}
			r.StepUntil(f.ctx, end, &watch)
			l.record(r, x)
		}
	}
	l.measure(r, swept, peakNoise*f.effort.tolerance)
	return l, true
}

func (l *lap) record(r *flow.Run, x []float64) {
	for i := range l.tops {
		sign := 1.0
		if r.Log[i] && x[i] < 0 {
			sign = -1 // a negative state is highest where ln|x| is lowest
		}
		if t, found := r.Turning(i, sign); found {
			at := make([]float64, len(x))
			r.Solver.At(t, at)
			l.tops[i] = append(l.tops[i], at)
		}
	}
}

func (l *lap) peaks() []int {
	counts := make([]int, len(l.tops))
	for i, tops := range l.tops {
		counts[i] = len(tops)
	}
	return counts
}

// measure sets the units, and forgets the peaks of states whose swing is within the relative noise.
func (l *lap) measure(r *flow.Run, swept extent, noise float64) {
	l.units = r.Scale(r.Peak)
	amplitude := swept.diameter(l.units)
	for i, unit := range l.units {
		if (swept.high[i]-swept.low[i])/unit < min(noise, amplitude/2) {
			l.tops[i] = nil
		}
		l.units[i] *= amplitude
	}
}

// gapAfter is how far the lap misses closing after one of so many equal parts. It goes by the state
// whose peaks agree best, since a flat peak is ill located.
func (l *lap) gapAfter(parts int) float64 {
	least := math.Inf(1)
	for _, tops := range l.tops {
		if tops == nil || len(tops)%parts != 0 {
			continue
		}
		lag := len(tops) / parts
		gap := 0.0
		for k := lag; k < len(tops); k++ {
			gap = max(gap, linalg.Distance(tops[k], tops[k-lag], l.units))
		}
		least = min(least, gap)
	}
	return least
}

// withLeastPeriod gives a cycle its least period and its peaks. One approached from alternate sides first
// shows at a multiple of its period. A cycle that has truly doubled lies clear of its parent, which is unstable.
func (f *flowSearch) withLeastPeriod(o Outcome, guess cycleGuess) (Outcome, bool) {
	l, ok := f.lapOf(o.State, o.Period)
	if !ok {
		return o, false
	}
	o.Peaks = l.peaks()
	widestGap := earlierGap
	if guess.sensitive {
		widestGap = sensitivePartGap
	}
	for parts := slices.Max(o.Peaks); parts > 1; parts-- {
		gap := l.gapAfter(parts)
		if gap > widestGap {
			continue
		}
		guess.x = o.State
		guess.period = o.Period / float64(parts)
		shorter, stability := f.solvedCycle(guess)
		stable := stability == Stable
		withinError := gap*guess.amplitude < peakNoise*f.effort.tolerance
		if stability == Unstable || !stable && !withinError {
			continue
		}
		if stable {
			o.State = shorter.State
			guess.period = shorter.Period
		}
		o.Period = guess.period
		l, ok = f.lapOf(o.State, o.Period)
		o.Peaks = l.peaks()
		return o, ok
	}
	return o, true
}
