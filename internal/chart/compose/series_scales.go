package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// timeFrame is how the screen shows a run's series.
type timeFrame struct {
	window chart.Axis
	suits  bool
	// featured indexes the series that may be shown, the most wanted first, and waves holds them.
	featured []int
	waves    []wave
	scales   []scale
	maps     []chart.HeatMap
	overview *chart.Overview
}

// scale is a vertical axis, and the series that share it.
type scale struct {
	axis    chart.Axis
	members []int
	spans   []chart.Span
}

// mostFeatured is as many series as have a colour of their own.
const mostFeatured = 5

// featured lists the series of the phase plane, then the ones after. A clock's would only hide the others.
func featured(s scene.Scene, count, room int) []int {
	var wanted []int
	add := func(i int) {
		isClock := i >= 0 && i < len(s.Model.States) && s.Model.States[i].Clock
		if i >= 0 && !isClock && len(wanted) < room && !slices.Contains(wanted, i) {
			wanted = append(wanted, i)
		}
	}
	add(s.X)
	add(s.Y)
	add(s.Z)
	for k := range count {
		add((s.X + k) % count)
	}
	return wanted
}

// frameSeries chooses each series' axis for the whole run, and the window and scales for the screen.
func (r *Run) frameSeries(previous *Run) {
	t := r.Trajectory
	for i := range t.Series {
		r.series = append(r.series, hold(r.Scene, r.spanIn(i, r.WholeTime()), previous.series[i], r.label(i)))
	}
	f := &r.time
	f.featured = featured(r.Scene, len(t.Series), mostFeatured)
	for _, i := range f.featured {
		f.waves = append(f.waves, newWave(t.Times, t.Series[i], r.leastSwing()))
	}
	f.window, f.suits = r.frameWindow(previous, f.waves)
	held := previous.time.scales
	if previous.Scene.Log != r.Scene.Log { // which series are of like size depends on it
		held = nil
	}
	r.shareScales(held)
	f.maps = r.heatMaps(f.window, previous.time.maps)
	if whole := r.WholeTime(); f.window.Min > whole.Min || f.window.Max < whole.Max {
		f.overview = overview(liveliest(f.waves), whole)
	}
}

// spanIn is the range of a series and its pins over a stretch of time.
func (r *Run) spanIn(series int, window chart.Axis) chart.Span {
	var span chart.Span
	for _, run := range append([]*Run{r}, r.Pins...) {
		first, end := samplesIn(run.Trajectory.Times, window.Min, window.Max)
		span.Add(run.Trajectory.Series[series][first:end]...)
		if e := run.Ensemble; e != nil {
			span.Add(e.Low[series][first:end]...)
			span.Add(e.High[series][first:end]...)
		}
	}
	return span
}

// vanished is the share of its former size below which a series is drawn as the zero that it has all but
// become. A scale of its own would make its last traces look like a population.
const vanished = 1e-3

func (r *Run) shownSpan(series int) chart.Span {
	span, whole := r.spanIn(series, r.time.window), r.spanIn(series, r.WholeTime())
	if !r.Scene.Log && span.Size() < vanished*whole.Size() {
		return whole
	}
	return span
}

// Series share a scale while each fills a share of it. That share depends on what they did before,
// so that a slider does not make them part and join by turns.
const (
	fillToShare = 0.45
	fillToStay  = 0.25
	fillToJoin  = 0.7
)

func fillNeeded(previous []scale, a, b int) float64 {
	for _, s := range previous {
		if slices.Contains(s.members, a) && slices.Contains(s.members, b) {
			return fillToStay
		}
	}
	if previous != nil {
		return fillToJoin
	}
	return fillToShare
}

// shareScales puts series of like size on one scale. Those of the phase plane come first, and so get the axes.
func (r *Run) shareScales(previous []scale) {
	var scales []scale
	for _, i := range r.time.featured {
		span := r.shownSpan(i)
		k := slices.IndexFunc(scales, func(s scale) bool {
			return r.leastFill(append(slices.Clone(s.spans), span)) >= fillNeeded(previous, s.members[0], i)
		})
		if k < 0 {
			k = len(scales)
			scales = append(scales, scale{})
		}
		scales[k].members = append(scales[k].members, i)
		scales[k].spans = append(scales[k].spans, span)
	}
	for k := range scales {
		s := &scales[k]
		var held chart.Axis
		if k < len(previous) && slices.Equal(previous[k].members, s.members) {
			held = previous[k].axis
		}
		s.axis = hold(r.Scene, union(s.spans), held, r.label(s.members[0]))
	}
	r.time.scales = scales
}

func union(spans []chart.Span) chart.Span {
	var all chart.Span
	for _, span := range spans {
		all.Add(span.Min, span.Max)
		if axis := span.LogAxis(""); axis.Log && span.Min == 0 {
			all.Add(axis.Min) // stands for its least positive value
		}
	}
	return all
}

// leastFill is the least share of a common axis that one of the spans covers.
func (r *Run) leastFill(spans []chart.Span) float64 {
	axis := hold(r.Scene, union(spans), chart.Axis{}, "")
	least := 1.0
	for _, span := range spans {
		least = min(least, chart.Clamp(axis.Share(span.Max))-chart.Clamp(axis.Share(span.Min)))
	}
	return least
}

// overviewBins is one for each dot across a very wide terminal.
const overviewBins = 400

func overview(w wave, whole chart.Axis) *chart.Overview {
	o := &chart.Overview{Time: whole}
	all := w.span(whole.Min, whole.Max)
	share := func(v float64) float64 { return (v - all.Min) / cmp.Or(all.Max-all.Min, 1) }
	for bin := range overviewBins {
		from, to := whole.At(float64(bin)/overviewBins), whole.At(float64(bin+1)/overviewBins)
		low, high := math.NaN(), math.NaN()
		if from <= w.times[len(w.times)-1] {
			span := w.span(from, to)
			low, high = share(span.Min), share(span.Max)
		}
		o.Low = append(o.Low, low)
		o.High = append(o.High, high)
	}
	o.Level = o.High
	if len(w.peaks) > 2 {
		period := w.period()
		if w.irregular() {
			period *= irregularOscillations / 2
		}
		o.Level = swings(o, int(math.Ceil(overviewBins*period/(whole.Max-whole.Min))))
	}
	return o
}

// swings measures the series' range over a sliding stretch of bins, as a share of the largest.
func swings(o *chart.Overview, bins int) []float64 {
	levels := slices.Clone(o.High)
	count := len(slices.DeleteFunc(slices.Clone(o.High), math.IsNaN))
	var all chart.Span
	for bin := range count {
		first := max(0, min(bin-bins/2, count-bins-1))
		end := min(first+bins+1, count)
		levels[bin] = slices.Max(o.High[first:end]) - slices.Min(o.Low[first:end])
		all.Add(levels[bin])
	}
	for bin := range count {
		levels[bin] /= cmp.Or(all.Max, 1)
	}
	return levels
}
