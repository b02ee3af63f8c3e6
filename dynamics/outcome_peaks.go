package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// peakNoise times the solver's tolerance is the error of a peak, gathered over the steps of a few turns.
const peakNoise = 300

// peak is a maximum of one state: a return to a Poincaré section. at and swept, the box that the
// run swept since the peak before, are in the run's coordinates.
type peak struct {
	time  float64
	at    []float64
	swept extent
	// steps counts the run's steps so far.
	steps int
}

// peakLog is the run's Poincaré map so far.
type peakLog struct {
	// section is the state whose peaks are kept.
	section int
	// recent holds the peaks since the last extrapolation, and all those before it too.
	recent, all []peak
	// swept is the box round the run since the last peak, and bounds that round all of the recent turns.
	swept, bounds extent
	// retryGap and retryStep hold back the next attempt to close the orbit after one fails.
	retryGap  float64
	retryStep int
	// drift is the direction of the last extrapolation, and reversals how often that has turned.
	drift     []float64
	reversals int
	// midway is the middle of the last extrapolation.
	midway []float64
}

func (l *peakLog) restart(section int, at []float64) {
	if section != l.section {
		l.all = nil
	}
	l.section = section
	l.recent = nil
	l.bounds = extentOf(at)
	l.swept = extentOf(at)
}

func (l *peakLog) add(time float64, steps int, at []float64) {
	l.swept.add(at)
	l.bounds.include(l.swept)
	p := peak{time: time, at: at, swept: l.swept, steps: steps}
	l.all = append(l.all, p)
	l.recent = l.all[len(l.all)-len(l.recent)-1:]
	l.swept = extentOf(at)
}

// back returns the peak that came count before the last.
func (l *peakLog) back(count int) *peak { return &l.recent[len(l.recent)-1-count] }

// within reports whether the last peak lies within a distance of the one lag before it.
func (l *peakLog) within(lag int, distance float64, units []float64) bool {
	latest := l.back(0).at
	for i, earlier := range l.back(lag).at {
		if math.Abs(latest[i]-earlier) > distance*units[i] {
			return false
		}
	}
	return true
}

// last returns the last count peaks.
func (l *peakLog) last(count int) []peak { return l.recent[len(l.recent)-count:] }

// watchFor wants the steps in which one of n coordinates has a Maximum or a Minimum, or the work is spent.
func watchFor(n, coordinate int, sign float64, work int) *flow.Watch {
	marks := make([]bool, n)
	marks[coordinate] = true
	if sign == flow.Minimum {
		return &flow.Watch{Time: endless, Work: work, Minima: marks}
	}
	return &flow.Watch{Time: endless, Work: work, Maxima: marks}
}

// recordPeak reports whether the last step held a peak, and logs it.
func (f *flowSearch) recordPeak() bool {
	if f.Status != flow.Running {
		return false
	}
	t, found := f.Turning(f.peaks.section, 1)
	if !found {
		return false
	}
	at := make([]float64, f.System.N)
	f.Solver.At(t, at)
	f.peaks.add(t, f.steps(), at)
	return true
}

// chooseSection moves the section to another state if its own has stopped oscillating.
func (f *flowSearch) chooseSection(turns []int) {
	const oscillatingTurns = 3 // up, down and up again: a whole swing
	if turns[f.peaks.section] > 0 && !f.sectionIsFlat() {
		return
	}
	for k := 1; k < len(turns); k++ {
		if i := (f.peaks.section + k) % len(turns); turns[i] >= oscillatingTurns {
			f.peaks.restart(i, f.Solver.Y)
			return
		}
	}
}

// sectionIsFlat reports whether the section's state hardly moved between its last two peaks.
func (f *flowSearch) sectionIsFlat() bool {
	// flatShare of the widest swing is so little that the solver's error would move the peaks.
	const flatShare = 1e-4
	if len(f.peaks.recent) < 2 {
		return false
	}
	units := f.units(f.peaks.last(2))
	swept := f.peaks.back(0).swept
	i := f.peaks.section
	swing := (swept.high[i] - swept.low[i]) / units[i]
	return !(swing > flatShare*swept.diameter(units))
}

// units returns the sizes of the coordinates over some peaks. A state that is dying out gets an
// infinite one, so that it takes no part in distances.
func (f *flowSearch) units(peaks []peak) []float64 {
	// dyingShare of its largest value is where a falling state that keeps its sign no longer moves the others.
	const dyingShare = 1e-4
	first := peaks[0]
	last := peaks[len(peaks)-1]
	box := sweptBy(peaks[1:])
	highest := make([]float64, len(box.high))
	f.State(box.high, highest)
	units := make([]float64, len(highest))
	for i := range units {
		var size float64
		var dying bool
		if f.Log[i] {
			units[i] = 1
			size = math.Abs(highest[i])
			dying = last.at[i] < first.at[i] && size < dyingShare*f.Peak[i]
			dying = dying && !thrivesWhenRare(f.System, f.Peak, i)
		} else {
			size = box.magnitude(i)
			units[i] = size
			dying = math.Abs(last.at[i]) < math.Abs(first.at[i]) && size < vanishedShare*f.Peak[i]
		}
		if size == 0 || dying {
			units[i] = math.Inf(1)
		}
	}
	return units
}

func sweptBy(peaks []peak) extent {
	box := extentOf(peaks[0].at)
	for _, p := range peaks {
		box.include(p.swept)
	}
	return box
}

// survivors returns the state at the last peak, without what is dying out.
func (f *flowSearch) survivors(units []float64) []float64 {
	x := make([]float64, len(units))
	f.State(f.peaks.all[len(f.peaks.all)-1].at, x)
	for i, unit := range units {
		if math.IsInf(unit, 1) {
			x[i] = 0
		}
	}
	return x
}

// When and how far a spiral's peaks are extrapolated.
const (
	// extrapolationPeaks are the three that give a ratio, and one before them for the run to regain its spiral.
	extrapolationPeaks = 4
	// mostReversals stops the extrapolation of bursts, which drift to and fro and must be followed turn by turn.
	mostReversals = 3
	// A spiral whose changes have a ratio outside these bounds is quick enough to follow.
	leastSlowRatio = 0.7
	mostSlowRatio  = 1.1
	// geometricMisfit is the share by which a change may miss the line of the one before: about two degrees.
	geometricMisfit = 0.03
	// longestSkip is a share of the amplitude, short enough that the ratio holds over it.
	longestSkip = 0.12
	// mostLengthening is the share by which a skip may lengthen a turn. Turns lengthen towards a loop of saddles,
	// which a longer skip would cross.
	mostLengthening = 0.08
	// fewestSkippedTurns repays the turns that it takes to gather fresh peaks.
	fewestSkippedTurns = 3
)

// extrapolate skips many turns of a spiral whose peaks change slowly, in a geometric series. It goes
// no further than their limit (Aitken's Δ² process), nor than a share of the amplitude.
func (f *flowSearch) extrapolate() {
	peaks := &f.peaks
	if len(peaks.recent) < extrapolationPeaks || peaks.reversals > mostReversals {
		return
	}
	a, b, c := peaks.back(2), peaks.back(1), peaks.back(0)
	units := f.units(peaks.last(3))
	size := linalg.Distance(c.at, b.at, units)
	ratio := size / linalg.Distance(b.at, a.at, units)
	predicted := linalg.Moved(b.at, ratio, linalg.Moved(b.at, -1, a.at))
	noise := size < peakNoise*f.effort.tolerance
	quick := ratio < leastSlowRatio || ratio > mostSlowRatio
	irregular := linalg.Distance(predicted, c.at, units) > geometricMisfit*size
	if noise || quick || irregular {
		return
	}
	// The skip is this multiple of the last change.
	multiple := longestSkip * c.swept.diameter(units) / size
	if ratio < 1 {
		multiple = min(multiple, ratio/(1-ratio))
	}
	turn := c.time - b.time
	if lengthening := turn - (b.time - a.time); lengthening > 0 {
		multiple = min(multiple, mostLengthening*turn/lengthening)
	}
	change := linalg.Moved(c.at, -1, b.at)
	target, admissible := f.atTotals(linalg.Moved(c.at, multiple, change))
	if multiple < fewestSkippedTurns || !admissible || !peaks.mayLeap(c.at, target) {
		return
	}
	f.Leap(c.time+termsToSum(multiple, ratio)*turn, target)
	peaks.restart(peaks.section, target)
}

// mayLeap notes an extrapolation, and refuses it if the run has come back to drift the same way again, as bursts do.
func (l *peakLog) mayLeap(from, to []float64) bool {
	change := linalg.Moved(to, -1, from)
	switch {
	case l.drift == nil:
	case linalg.Dot(l.drift, change) < 0:
		l.reversals++
	case linalg.Dot(l.drift, linalg.Moved(from, -1, l.midway)) < 0:
		l.reversals = mostReversals + 1
		return false
	}
	l.drift = change
	l.midway = linalg.Between(from, to, 0.5)
	return true
}

// atTotals moves the coordinates u back to the start's totals, which a line in logarithms leaves.
// It reports whether the run can be there.
func (f *flowSearch) atTotals(u []float64) ([]float64, bool) {
	x := make([]float64, len(u))
	f.State(u, x)
	for _, law := range f.laws {
		i := law.Dependent
		before := x[i]
		x[i] += linalg.Dot(law.Weights, f.start) - linalg.Dot(law.Weights, x)
		if !(x[i]*before > 0) {
			return nil, false
		}
		u[i] = f.From(x)[i]
	}
	for i, nonNegative := range f.System.NonNegative {
		if nonNegative && x[i] < 0 && f.X[i] >= 0 {
			return nil, false
		}
	}
	return u, true
}

// termsToSum solves r + r² + … + rⁿ = sum for n: n = ln(1 + sum·(r-1)/r) / ln r.
// Where that is ill-conditioned, it takes r for 1.
func termsToSum(sum, r float64) float64 {
	const (
		leastGrowth = 1e-3  // below it, n is within a thousandth of sum
		nearLimit   = -0.99 // at -1 the sum is the series' limit, and n is infinite
	)
	if growth := sum * (r - 1) / r; math.Abs(growth) > leastGrowth && growth > nearLimit {
		return math.Log1p(growth) / math.Log(r)
	}
	return sum
}
