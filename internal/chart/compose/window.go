package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// This file chooses the stretch of time that the screen shows.

const (
	// mostOscillations is as many as 72 columns of braille keep apart.
	mostOscillations = 8
	// A window shows regularOscillations of a simple wave. A pattern of unequal peaks needs more, to repeat in.
	regularOscillations, irregularOscillations = 5, 8
	// mostHeldOscillations is where a window that is being held has become a smear.
	mostHeldOscillations = 14
	// leastHeldWidth is the share of the natural window below which a held one shows too little: two of five swings.
	leastHeldWidth = 0.4
	// fewestSteps of a map hold three rounds of period 8, at three columns a step.
	fewestSteps = 24

	// visibleSwing is the share of a series' range that makes one dot in the lowest plot.
	visibleSwing = 0.04
	// noiseSwing, as a share of a series' size, is well above the error of a run that is drawn.
	noiseSwing = 1e-4
	// firstRush is the share of a run in which a far start can dwarf all that follows.
	firstRush = 0.1
	// A run that is at rest for all but briefActivity of its span, or whose swings crowd into the start of it, is
	// shown until it rests, and half as long again.
	briefActivity, restShown = 0.2, 1.5
	// earlyEnd is the share of the time span below which a run that ended would be a sliver on the whole axis.
	earlyEnd = 0.2
	// A wave has died down when its last swings are under fadedSwing of its first. It has grown when its
	// first are under grownSwing of its last.
	fadedSwing, grownSwing = 0.5, 0.7
)

// wave is one series of a run, with its visible peaks.
type wave struct {
	times, values []float64
	// peaks index the samples.
	peaks []int
	// threshold is the least swing that counts.
	threshold float64
}

// leastSwing is the share of a series' range that counts as a swing. Noise makes many small ones.
func (r *Run) leastSwing() float64 {
	const clearOfNoise = 0.6
	if r.Scene.Model.Noisy {
		return clearOfNoise
	}
	return visibleSwing
}

func newWave(times, values []float64, leastSwing float64) wave {
	w := wave{times: times, values: values}
	start, end := times[0], times[len(times)-1]
	late := w.span(start+firstRush*(end-start), end)
	w.threshold = max(leastSwing*(late.Max-late.Min), noiseSwing*late.Size())
	w.peaks = findPeaks(values, w.threshold)
	return w
}

// findPeaks returns the maxima that the values rise to and fall from by more than a threshold.
func findPeaks(values []float64, threshold float64) []int {
	var peaks []int
	rising, extreme := false, 0
	for k, v := range values {
		change := v - values[extreme]
		switch {
		case rising && change > 0, !rising && change < 0, math.IsNaN(values[extreme]):
			extreme = k
		case math.Abs(change) > threshold:
			if rising {
				peaks = append(peaks, extreme)
			}
			rising = !rising
			extreme = k
		}
	}
	return peaks
}

// samplesIn returns the bounds of the samples from one time to another, with the one just outside each.
func samplesIn(times []float64, from, to float64) (first, end int) {
	first, onEdge := slices.BinarySearch(times, from)
	if !onEdge {
		first--
	}
	end, _ = slices.BinarySearch(times, to)
	return max(first, 0), min(end+1, len(times))
}

func (w wave) span(from, to float64) chart.Span {
	var span chart.Span
	first, end := samplesIn(w.times, from, to)
	span.Add(w.values[first:end]...)
	return span
}

func (w wave) swing(from, to float64) float64 {
	span := w.span(from, to)
	return span.Max - span.Min
}

func (w wave) peaksIn(window chart.Axis) []int {
	return slices.DeleteFunc(slices.Clone(w.peaks), func(k int) bool {
		return w.times[k] < window.Min || w.times[k] > window.Max
	})
}

// period is the mean time between the last few peaks, or 0 if there are not two.
func (w wave) period() float64 {
	last := w.peaks[max(0, len(w.peaks)-1-irregularOscillations):]
	if len(last) < 2 {
		return 0
	}
	return (w.times[last[len(last)-1]] - w.times[last[0]]) / float64(len(last)-1)
}

// irregular reports whether the last peaks go visibly both up and down.
func (w wave) irregular() bool {
	var rises, falls bool
	last := w.peaks[max(0, len(w.peaks)-irregularOscillations):]
	for k := 1; k < len(last); k++ {
		change := w.values[last[k]] - w.values[last[k-1]]
		rises = rises || change > w.threshold/2
		falls = falls || change < -w.threshold/2
	}
	return rises && falls
}

// restTime is when the series last differs visibly from where it ends.
func (w wave) restTime() float64 {
	final := w.values[len(w.values)-1]
	threshold := visibleSwing / 2 * w.swing(w.times[0], w.times[len(w.times)-1])
	for k, v := range slices.Backward(w.values) {
		if math.Abs(v-final) > threshold {
			return w.times[k]
		}
	}
	return w.times[0]
}

// WholeTime is the time axis that holds the whole run.
func (r *Run) WholeTime() chart.Axis {
	t := r.Trajectory
	whole := chart.Axis{
		Label: describe.TimeLabel(r.Scene.Model),
		Min:   t.Times[0],
		Max:   t.Times[0] + r.Scene.Values.Time,
	}
	end := t.Time
	for _, pin := range r.Pins {
		end = max(end, min(pin.Trajectory.Time, whole.Max))
	}
	endedEarly := end > whole.Min && whole.Share(end) < earlyEnd
	if t.Stop != dynamics.StopBudget && !endedEarly {
		return whole
	}
	return roundWindow(whole.Min, end, whole)
}

// roundWindow widens a stretch of time to round ends, within the whole.
func roundWindow(from, to float64, whole chart.Axis) chart.Axis {
	const grains = 12 // rounding then adds less than one oscillation
	if !(to > from) {
		return whole
	}
	grain := number.RoundUp((to - from) / grains)
	whole.Min = max(whole.Min, number.RoundTo(math.Floor(from/grain)*grain, grain))
	whole.Max = min(whole.Max, number.RoundTo(math.Ceil(to/grain)*grain, grain))
	return whole
}

// chosenWindow is the scene's own window, if it has one that overlaps the run.
func (r *Run) chosenWindow() (chart.Axis, bool) {
	w, start := r.Scene.Window, r.Trajectory.Times[0]
	overlaps := w.Min < w.Max && w.Max > start && w.Min < start+r.Scene.Values.Time
	return chart.Axis{Label: describe.TimeLabel(r.Scene.Model), Min: w.Min, Max: w.Max}, overlaps
}

// liveliest is the wave with the most peaks, or the first of several.
func liveliest(waves []wave) wave {
	return slices.MaxFunc(waves, func(a, b wave) int { return cmp.Compare(len(a.peaks), len(b.peaks)) })
}

// naturalWindow is the stretch of time in which the run is best seen.
func (r *Run) naturalWindow(waves []wave) chart.Axis {
	whole, w := r.WholeTime(), liveliest(waves)
	if r.Ensemble != nil || r.Scene.Observed() != nil {
		return whole
	}
	shortest := 0.0
	if r.Scene.Model.Discrete {
		shortest = fewestSteps
	}
	if len(w.peaks) <= mostOscillations {
		rest := whole.Min
		for _, each := range waves {
			rest = max(rest, each.restTime())
		}
		active := whole.Share(rest)
		brief := active <= briefActivity
		crowded := float64(len(w.peaks)) > mostOscillations*active
		mayRestEarly := r.Trajectory.Stop == dynamics.StopFinished && !r.Scene.ShowsHeatMap()
		if !mayRestEarly || !brief && !crowded {
			return whole
		}
		return roundWindow(whole.Min, whole.Min+max(shortest, restShown*(rest-whole.Min)), whole)
	}
	width := regularOscillations * w.period()
	if w.irregular() {
		width = irregularOscillations * w.period()
	}
	width = max(width, shortest)
	if r.startTellsAll(w, width) {
		return roundWindow(whole.Min, whole.Min+width, whole)
	}
	return roundWindow(r.Trajectory.Time-width, r.Trajectory.Time, whole)
}

// startTellsAll reports whether an oscillation is better seen at its start than at its end: because it
// fades, or is a simple wave from early on. The start also goes on telling most as a slider moves.
func (r *Run) startTellsAll(w wave, width float64) bool {
	start, end := w.times[0], r.Trajectory.Time
	if r.Trajectory.Stop != dynamics.StopFinished {
		return false
	}
	first := w.span(start+width/2, start+width)
	last := w.span(end-width/2, end)
	before := w.swing(end-width, end-width/2)
	firstSwing, lastSwing := first.Max-first.Min, last.Max-last.Min
	stillFading := lastSwing < (1-visibleSwing)*before || lastSwing <= w.threshold
	if lastSwing < fadedSwing*firstSwing && stillFading {
		return true
	}
	opening := w.swing(start, start+width)
	alike := firstSwing > grownSwing*lastSwing && lastSwing > grownSwing*opening
	return alike && !w.irregular() && !r.Scene.Model.Discrete
}

// windowSuits reports whether a window shows something of what the run does, and no smear.
func (r *Run) windowSuits(window chart.Axis, waves []wave) bool {
	natural := r.naturalWindow(waves)
	if window == natural {
		return true
	}
	moves := slices.ContainsFunc(waves, func(w wave) bool {
		return w.swing(window.Min, window.Max) > visibleSwing*w.swing(w.times[0], r.Trajectory.Time)
	})
	peaks := len(liveliest(waves).peaksIn(window))
	missesOscillation := peaks < 2 && len(liveliest(waves).peaks) > mostOscillations
	endsAtOnce := r.Trajectory.Stop != dynamics.StopFinished && window.Share(r.Trajectory.Time) < earlyEnd
	tooShort := window.Max-window.Min < leastHeldWidth*(natural.Max-natural.Min)
	return moves && peaks <= mostHeldOscillations && !missesOscillation && !endsAtOnce && !tooShort
}

// frameWindow returns the scene's window, or else the last one, which holds still while a slider moves.
func (r *Run) frameWindow(previous *Run, waves []wave) (window chart.Axis, suits bool) {
	if chosen, ok := r.chosenWindow(); ok {
		return chosen, true
	}
	held := previous.time.window
	automatic := held.Max > held.Min && previous.Scene.Window == dynamics.Range{}
	if automatic && previous.Scene.Values.Time == r.Scene.Values.Time && held.Min < r.Trajectory.Time {
		return held, r.windowSuits(held, waves)
	}
	return r.naturalWindow(waves), true
}

// TimeWindow is the stretch of time that the screen shows.
func (r *Run) TimeWindow() chart.Axis { return r.time.window }

// WindowSuits is false where a window that was held no longer shows what the run does.
func (r *Run) WindowSuits() bool { return r.time.suits }

// WithoutWindow returns a copy of the run whose successor chooses its window afresh.
func (r *Run) WithoutWindow() *Run {
	released := *r
	released.time = timeFrame{}
	return &released
}
