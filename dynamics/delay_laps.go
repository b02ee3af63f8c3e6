package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A cycle is reached once what remains of the approach is within repeatTolerances of the run's tolerance,
	// as a share of the swing. A change of noiseTolerances is the run's own error, and shows no trend.
	repeatTolerances = 100
	noiseTolerances  = 5
	// mapTolerance stands in for a map's, whose steps are exact.
	mapTolerance = 1e-11
	// shorterSlack times that accuracy is how well a part of the period must repeat to be the true one.
	// An alternating approach repeats better after two periods than after one.
	shorterSlack = 100
	// leastSwing, in tolerances of the state, is clear of the solver's own jitter round an equilibrium.
	leastSwing = 1000
	// steadyShare of its value counts towards each state's swing, so that one which hardly moves can repeat.
	steadyShare = 0.01
	// irregularChange is the least change, after any number of laps, of a run that is not nearing a cycle.
	irregularChange = 2e-3
	// dyingShare of its size is where a state that falls by the same factor in each period is taken to die out.
	// steadyFall is how well the logarithms of those factors must agree.
	dyingShare = 1e-6
	steadyFall = 0.05
	// levelMargin is the share of a round's range at each end in which the section is moved back to the middle.
	levelMargin = 0.15
	// keptLaps hold three of the longest periods, each with as long a history.
	keptLaps = 8 * longestLag
	// crossingShare of a step is how well a crossing is located: to rounding.
	crossingShare = 1e-13
	// turnShare of a step is how well a peak is located. Its height is then right to the square of that.
	turnShare = 1e-6
)

// delayedLap is a flow's run from one upward crossing of a level to the next, or one step of a map.
type delayedLap struct {
	end, duration float64
	// state is the one at its end. peak is the highest value of the state that crosses.
	state []float64
	peak  float64
	span  extent
}

// delayedLaps cuts a run into laps, and tells when they repeat for longer than the lag.
type delayedLaps struct {
	search *delayedSearch
	// A lap ends where the state rises through level. state is -1 until a round has shown one that swings.
	state int
	level float64
	done  []delayedLap
	// open is the lap in progress, which began at a crossing if begun is set.
	open  delayedLap
	begun bool
	// time and value are those of the last sample, and rising says that the one before was lower.
	time, value float64
	rising      bool
	x           []float64

	// period, dying and outline describe the cycle, once the laps repeat.
	period  float64
	dying   []int
	outline delayedOutline
}

func newDelayedLaps(s *delayedSearch) delayedLaps {
	return delayedLaps{search: s, state: -1, x: make([]float64, s.system.N)}
}

// aim puts the section in the middle of the widest swing of a round, unless it is well placed already.
func (l *delayedLaps) aim(round extent) {
	s := l.search
	if s.Discrete {
		return
	}
	swing := func(i int) float64 { return (round.high[i] - round.low[i]) / s.sizes[i] }
	widest := 0
	for i := range s.n {
		if swing(i) > swing(widest) {
			widest = i
		}
	}
	if i := l.state; i >= 0 && swing(i) > levelMargin*swing(widest) {
		share := (l.level - round.low[i]) / (round.high[i] - round.low[i])
		if share > levelMargin && share < 1-levelMargin {
			return
		}
	}
	l.state = widest
	l.level = (round.low[widest] + round.high[widest]) / 2
	l.done = l.done[:0]
	l.begun = false
	l.time = s.stepper.Progress().To
	l.value = s.stepper.Now()[widest]
	l.open = delayedLap{span: extentOf(s.stepper.Now()[:s.n])}
}

// sample takes in the state x at a time t of the step that began at from, and reports whether the laps now repeat.
func (l *delayedLaps) sample(from, t float64, x []float64) (repeats bool) {
	if l.state < 0 {
		return false
	}
	stepper := l.search.stepper
	value := x[l.state]
	if l.value < l.level && value >= l.level {
		above := func(t float64) float64 {
			stepper.At(t, l.x)
			return l.x[l.state] - l.level
		}
		crossing := l.time // where an event has made it jump
		if before := above(l.time); before < 0 {
			crossing, _ = linalg.Root(above, l.time, t, before, value-l.level, crossingShare*(t-l.time))
		}
		above(crossing)
		repeats = l.cross(crossing, l.x[:l.search.n])
	}
	// A peak lies beside the highest sample. The part before a step's end cannot be looked at later.
	falls := value <= l.value
	endsStep := t == stepper.Progress().To
	if value > l.level || l.value > l.level {
		switch {
		case falls && l.rising:
			l.open.peak = max(l.open.peak, highest(stepper, l.x, l.state, 1, max(from, 2*l.time-t), t))
		case !falls && endsStep && value > l.open.peak:
			l.open.peak = highest(stepper, l.x, l.state, 1, l.time, t)
		}
	}
	l.open.span.add(x)
	l.rising = !falls
	l.time = t
	l.value = value
	return repeats
}

// highest is the largest value of sign times state i between two times of the last step. x is room for a state.
func highest(stepper flow.Stepper, x []float64, i int, sign, from, to float64) float64 {
	value := func(t float64) float64 {
		stepper.At(t, x)
		return sign * x[i]
	}
	h := turnShare * (to - from)
	slope := func(t float64) float64 { return value(t+h) - value(t) }
	best := max(value(from), value(to))
	if first, last := slope(from), slope(to-h); first > 0 && last < 0 {
		t, _ := linalg.Root(slope, from, to-h, first, last, h)
		best = max(best, value(t))
	}
	return best
}

// cross ends a lap at time t in the state x.
func (l *delayedLaps) cross(t float64, x []float64) (repeats bool) {
	if l.begun {
		l.open.duration = t - l.open.end
		l.open.end = t
		l.open.state = slices.Clone(x)
		repeats = l.add(l.open)
	}
	l.begun = true
	l.open = delayedLap{end: t, peak: l.level, span: extentOf(x)}
	return repeats
}

// iterate is sample for a step of a map.
func (l *delayedLaps) iterate(t float64, x []float64) bool {
	span := extentOf(x[:l.search.n])
	return l.add(delayedLap{end: t, duration: 1, state: span.low, span: span})
}

func (l *delayedLaps) add(done delayedLap) (repeats bool) {
	if len(l.done) >= 2*keptLaps && done.end-l.done[keptLaps].end > keptLaps/longestLag*l.search.lag {
		l.done = slices.Delete(l.done, 0, keptLaps)
	}
	l.done = append(l.done, done)
	if l.search.Discrete && len(l.done)%leastRoundWork != 0 { // a step costs far less than a look
		return false
	}
	goal := repeatTolerances * l.tolerance()
	for count := 1; count <= longestLag; count++ {
		if l.converged(count, goal) {
			return l.adopt(count, goal)
		}
	}
	return false
}

func (l *delayedLaps) tolerance() float64 {
	if l.search.Discrete {
		return mapTolerance
	}
	return l.search.effort.tolerance
}

// block is the number of laps, in whole periods of count, that cover the lag. It is 0 if there are too few for three.
func (l *delayedLaps) block(count int) int {
	last := len(l.done) - 1
	for block := count; 3*block <= last; block += count {
		if l.done[last].end-l.done[last-block].end > l.search.lag {
			return block
		}
	}
	return 0
}

// converged reports whether the laps tend to a period of count, and are within goal of it.
// The changes of a geometric approach add up to the last one over 1 - ratio.
func (l *delayedLaps) converged(count int, goal float64) bool {
	last := len(l.done) - 1
	if last < count {
		return false
	}
	now, then := &l.done[last], &l.done[last-count]
	if math.Abs(now.duration-then.duration) > goal*(now.end-then.end) { // a quick look, which rules out most
		return false
	}
	block := l.block(count)
	if block == 0 {
		return false
	}
	change := l.change(last, block, count, goal)
	if change > goal {
		return false
	}
	ratio := math.Pow(change/l.change(last-block, block, count, math.Inf(1)), float64(count)/float64(block))
	return change < noiseTolerances*l.tolerance() || change < goal*(1-ratio)
}

// change is the largest difference between a block of laps that ends with last, and those count laps before.
// It may stop looking once that passes enough. It sets dying.
func (l *delayedLaps) change(last, block, count int, enough float64) float64 {
	s := l.search
	l.dying = l.dying[:0]
	change := 0.0
	for i := range s.n {
		low, high := l.rangeOf(i, last, count)
		largest := max(math.Abs(low), math.Abs(high))
		if i != l.state && largest > 0 && l.dies(i, count) {
			l.dying = append(l.dying, i)
			continue
		}
		if i == l.state && high-low < leastSwing*l.tolerance()*largest {
			return math.Inf(1)
		}
		unit := high - low + steadyShare*largest
		if i == l.state {
			unit = high - low
		}
		for k := last; k > last-block && largest > 0; k-- {
			now, then := &l.done[k], &l.done[k-count]
			change = max(change, math.Abs(now.state[i]-then.state[i])/unit)
			if i == l.state {
				period := now.end - then.end
				change = max(change, math.Abs(now.peak-then.peak)/unit, math.Abs(now.duration-then.duration)/period)
			}
		}
		if largest == 0 && s.peak[i] > 0 {
			l.dying = append(l.dying, i)
		}
		if change > enough {
			break
		}
	}
	return change
}

// rangeOf is that of state i over count laps that end with last.
func (l *delayedLaps) rangeOf(i, last, count int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for k := last - count + 1; k <= last; k++ {
		low = min(low, l.done[k].span.low[i])
		high = max(high, l.done[k].span.high[i])
	}
	return low, high
}

// dies reports whether state i has been tiny for longer than the lag, and falls by one factor in each period
// of count laps.
func (l *delayedLaps) dies(i, count int) bool {
	last := len(l.done) - 1
	block := l.block(count)
	low, high := l.rangeOf(i, last, 2*block)
	if block == 0 || max(-low, high) > dyingShare*l.search.sizes[i] {
		return false
	}
	fall := func(k int) float64 { return math.Log(math.Abs(l.done[k-count].state[i] / l.done[k].state[i])) }
	now := fall(last)
	for k := last - count; k >= last-block; k -= count {
		if !(math.Abs(fall(k)-now) < steadyFall*now) {
			return false
		}
	}
	return now > shorterSlack*repeatTolerances*l.tolerance()
}

// adopt takes the shortest part of count laps that repeats as the period, and reports whether that is converged.
func (l *delayedLaps) adopt(count int, goal float64) bool {
	last := len(l.done) - 1
	for part := 1; part < count; part++ {
		if count%part == 0 && l.change(last, count, part, math.Inf(1)) < shorterSlack*goal {
			if l.change(last, count, part, math.Inf(1)) > goal {
				return false
			}
			count = part
		}
	}
	l.change(last, count, count, math.Inf(1))
	l.period = l.done[last].end - l.done[last-count].end
	// A map that seems to rest without some state may be in a trough. The roots tell, where there are any.
	seemsToRest := l.search.Discrete && (count == 1 || len(l.dying) == l.search.n)
	return !seemsToRest || len(l.dying) == 0
}

// irregular reports whether the run swings, and its laps are far from repeating.
func (l *delayedLaps) irregular() bool {
	const leastLaps = 8 // for two periods of up to four laps
	last := len(l.done) - 1
	if last < leastLaps {
		return false
	}
	defer func() { l.dying = nil }()
	for count := 1; count <= longestLag && 2*count <= last; count++ {
		block := min(max(count, leastLaps), last-count)
		if l.change(last, block, count, irregularChange) < irregularChange {
			return false
		}
	}
	return !l.monotone(leastLaps)
}

// monotone reports whether a flow's last peaks all rise or all fall, as on a spiral.
func (l *delayedLaps) monotone(count int) bool {
	recent := l.done[len(l.done)-count:]
	rises, falls := false, false
	for k := 1; k < count; k++ {
		rises = rises || recent[k].peak > recent[k-1].peak
		falls = falls || recent[k].peak < recent[k-1].peak
	}
	return rises != falls
}
