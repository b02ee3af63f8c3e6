package compose

import (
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
	// constant says that no member changes.
	constant bool
}

// mostFeatured is as many series as have a colour of their own.
const mostFeatured = 5

// featured lists the observed series, those of the phase plane, then the ones after. A clock's would only hide the
// others.
func featured(s scene.Scene, count, room int) []int {
	var wanted []int
	add := func(i int) {
		isClock := i >= 0 && i < len(s.Model.States) && s.Model.States[i].Clock
		if i >= 0 && !isClock && len(wanted) < room && !slices.Contains(wanted, i) {
			wanted = append(wanted, i)
		}
	}
	for _, o := range s.Observed() {
		add(o.Series)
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
		if r.Scene.Model.Discrete {
			f.overview.Steps = overviewSteps(liveliest(f.waves), whole)
		}
	}
}

// spanIn is the range of a series, its pins and its observations over a stretch of time.
func (r *Run) spanIn(series int, window chart.Axis) chart.Span {
	span := spanOf(r.observedIn(series, window).Y...)
	for _, run := range append([]*Run{r}, r.Pins...) {
		first, end := samplesIn(run.Trajectory.Times, window.Min, window.Max)
		if r.Scene.Log && first == 0 && run.Trajectory.Series[series][0] == 0 {
			// A rise from zero passes through every decade, which would squeeze all that follows.
			const firstRise = 0.01 // of the window: about a column
			first, _ = samplesIn(run.Trajectory.Times, window.At(firstRise), window.Max)
		}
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

// Series share a scale while each fills about a fifth of it. That share depends on what they did before,
// so that a slider does not make them part and join by turns.
const (
	fillToShare = 0.2
	fillToStay  = 0.12
	fillToJoin  = 0.3
	// On a logarithmic scale they share it unless one is below leastLogSize of another, which would leave too
	// few of the axis's decades for it.
	leastLogSize = 1e-6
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

// shareScales puts series of like size on one scale. Those of the phase plane come first, and so get the axes,
// unless they are constant.
func (r *Run) shareScales(previous []scale) {
	var changing, constant []int
	for _, i := range r.time.featured {
		if r.shownSpan(i).IsFlat() {
			constant = append(constant, i)
		} else {
			changing = append(changing, i)
		}
	}
	var scales []scale
	for _, i := range slices.Concat(changing, constant) {
		span := r.shownSpan(i)
		k := slices.IndexFunc(scales, func(s scale) bool {
			joined := scale{members: append(slices.Clone(s.members), i), spans: append(slices.Clone(s.spans), span)}
			return r.leastFill(joined) >= fillNeeded(previous, s.members[0], i)
		})
		if k < 0 {
			k = len(scales)
			scales = append(scales, scale{constant: span.IsFlat()})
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

// leastFill is the least share of a common axis that a member fills: a wave by its swing, and any other by its
// size. A series that is zero throughout suits any axis.
func (r *Run) leastFill(s scale) float64 {
	all := union(s.spans)
	axis := hold(r.Scene, all, chart.Axis{}, "")
	least := 1.0
	for k, span := range s.spans {
		size := span.Size() / all.Size()
		swings := len(r.time.waves[slices.Index(r.time.featured, s.members[k])].peaks) > 1
		switch {
		case axis.Log && size >= leastLogSize:
		case axis.Log, r.Scene.Log && span.CanBeLog():
			return 0
		case span.Size() == 0:
		case swings && !span.IsFlat():
			least = min(least, size, (span.Max-span.Min)/(all.Max-all.Min))
		default:
			least = min(least, size)
		}
	}
	return least
}
