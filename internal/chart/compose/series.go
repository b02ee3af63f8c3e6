package compose

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Cursor is a moment of a run.
type Cursor struct {
	Time  float64
	Shown bool
}

// SampleAt is the index of the sample nearest to a cursor, or -1 if that is not shown.
func (r *Run) SampleAt(c Cursor) int {
	if !c.Shown {
		return -1
	}
	times := r.Trajectory.Times
	k, _ := slices.BinarySearch(times, c.Time)
	if k == len(times) || k > 0 && c.Time-times[k-1] < times[k]-c.Time {
		k--
	}
	return k
}

// Series returns one chart for each state and auxiliary, each with its own scale. They show the
// whole run, unless the scene has a window.
func (r *Run) Series(o Overlay) []chart.Chart {
	window, chosen := r.chosenWindow()
	if !chosen {
		window = r.WholeTime()
	}
	charts := make([]chart.Chart, len(r.series))
	for i, axis := range r.series {
		if chosen {
			axis = hold(r.Scene, r.shownSpan(i), chart.Axis{}, axis.Label)
		}
		charts[i] = chart.Chart{X: window, Y: axis}
		r.addPinnedSeries(&charts[i], i)
		r.addSeries(&charts[i], i, o.Cursor)
	}
	return charts
}

// Featured picks at most room of a run's series: those of the phase plane, then the ones after.
func Featured(s scene.Scene, series []chart.Chart, room int) []chart.Chart {
	var picked []chart.Chart
	for _, i := range slices.Sorted(slices.Values(featured(s, len(series), room))) {
		picked = append(picked, series[i])
	}
	return picked
}

// TimeSeries returns up to room of the series on one time axis, within the window.
func (r *Run) TimeSeries(room int, cursor Cursor) chart.TimeSeries {
	f := r.time
	all := chart.TimeSeries{Time: f.window, Overview: f.overview, Cursor: math.NaN(), Steps: r.Scene.Model.Discrete}
	if k := r.SampleAt(cursor); k >= 0 {
		all.Cursor = r.Trajectory.Times[k]
	}
	all.Maps = f.maps
	shown := f.featured[:min(room, len(f.featured))]
	for _, s := range f.scales {
		c := chart.Chart{X: f.window, Y: s.axis}
		members := slices.DeleteFunc(slices.Clone(s.members), func(i int) bool { return !slices.Contains(shown, i) })
		if s.constant && all.Scales != nil {
			r.nameConstants(&all.Scales[0], members)
			continue
		}
		for _, i := range members {
			r.addPinnedSeries(&c, i)
			r.nameHiddenPins(&c, i, members)
		}
		for _, i := range members {
			r.addSeries(&c, i, cursor)
			c.Marks = append(c.Marks, r.nameMark(i, shown))
		}
		if len(members) > 0 {
			all.Scales = append(all.Scales, c)
		}
	}
	return all
}

func seriesCurve(t *dynamics.Trajectory, i int, window chart.Axis) chart.Curve {
	first, end := samplesIn(t.Times, window.Min, window.Max)
	return chart.Curve{X: t.Times[first:end], Y: t.Series[i][first:end]}
}

func (r *Run) addPinnedSeries(c *chart.Chart, i int) {
	for k, pin := range r.Pins {
		curve := seriesCurve(pin.Trajectory, i, c.X)
		curve.Name = strings.TrimSpace("pinned " + r.Scene.PinName(k))
		curve.Role = chart.Faint
		curve.Stroke = chart.Dotted
		c.Curves = append(c.Curves, curve)
	}
}

func (r *Run) addSeries(c *chart.Chart, i int, cursor Cursor) {
	t := r.Trajectory
	curve := seriesCurve(t, i, c.X)
	r.addBand(c, i)
	addCounts(c, r.countMark(i), r.observedIn(i, c.X))
	if r.Scene.Model.HasEvents {
		curve = partAtJumps(c, curve)
	}
	curve.Name = r.label(i)
	curve.Role = chart.SeriesRole(i)
	c.Curves = append(c.Curves, curve)
	addMark := func(mark chart.Mark, sample int) {
		mark.X, mark.Y = t.Times[sample], t.Series[i][sample]
		c.Marks = append(c.Marks, mark)
	}
	if k := r.SampleAt(cursor); k >= 0 {
		addMark(chart.Mark{Role: curve.Role, Symbol: chart.Diamond}, k)
	}
	if t.Stop == dynamics.StopCollapse && t.Culprit == i {
		addMark(chart.Mark{Name: "collapse", Label: "!", Role: chart.Unstable, Symbol: chart.Letter}, len(t.Times)-1)
	}
}

// partAtJumps returns a curve with a gap at each jump, and adds the jumps to a chart as faint upright lines.
// A curve whose jumps are too crowded to show apart stays whole.
func partAtJumps(c *chart.Chart, whole chart.Curve) chart.Curve {
	const mostJumps = 40
	var parted chart.Curve
	jumps := chart.Curve{Role: chart.Faint, Stroke: chart.Dotted, Guide: true}
	count := 0
	for k, t := range whole.X {
		if k > 0 && t == whole.X[k-1] && whole.Y[k] != whole.Y[k-1] {
			count++
			extend(&parted, t, math.NaN())
			extend(&jumps, t, whole.Y[k-1])
			extend(&jumps, t, whole.Y[k])
			extend(&jumps, t, math.NaN())
		}
		extend(&parted, t, whole.Y[k])
	}
	if count == 0 || count > mostJumps {
		return whole
	}
	c.Curves = append(c.Curves, jumps)
	return parted
}

// clearGap is how far, as a share of the plot, other series must stay from one for its name to be unmistakable.
const clearGap = 0.3

// nameMark names a series at its first peak that stands clear of the others, or else where it is clearest.
func (r *Run) nameMark(i int, shown []int) chart.Mark {
	const placesTried = 8
	w, window := r.time.waves[slices.Index(shown, i)], r.time.window
	candidates := w.peaksIn(window)
	for k := 1; k < placesTried; k++ {
		candidates = append(candidates, r.SampleAt(Cursor{Time: window.At(float64(k) / placesTried), Shown: true}))
	}
	gap := func(sample int) float64 {
		least := clearGap
		for _, other := range shown {
			if other != i {
				least = min(least, math.Abs(r.level(i, sample)-r.level(other, sample)))
			}
		}
		return least
	}
	sample := slices.MaxFunc(candidates, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
	return chart.Mark{
		Label: r.series[i].Name(), Role: chart.SeriesRole(i), Symbol: chart.Text, Guide: true,
		X: w.times[sample], Y: w.values[sample],
	}
}

// level is where a sample of a featured series lies on its scale.
func (r *Run) level(series, sample int) float64 {
	k := slices.IndexFunc(r.time.scales, func(s scale) bool { return slices.Contains(s.members, series) })
	return r.time.scales[k].axis.Share(r.Trajectory.Series[series][sample])
}

// Readout gives the time and every series at a cursor.
func (r *Run) Readout(cursor Cursor) []string {
	const timeDigits, valueDigits = 6, 4 // a drawn run has about five digits right
	k := r.SampleAt(cursor)
	if k < 0 {
		return nil
	}
	values := []string{"t = " + number.Short(r.Trajectory.Times[k], timeDigits)}
	for i, series := range r.Trajectory.Series {
		values = append(values, r.series[i].Name()+" = "+number.Short(series[k], valueDigits))
	}
	return values
}
