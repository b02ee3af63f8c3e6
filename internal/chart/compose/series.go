package compose

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// earlyEnd is the share of the time span below which a run that ended would be a sliver on the whole axis.
const earlyEnd = 0.2

func (r *Run) timeAxis() chart.Axis {
	t := r.Trajectory
	whole := chart.Axis{Label: "t", Min: t.Times[0], Max: t.Times[0] + r.Scene.Values.Time}
	endedEarly := t.Time > whole.Min && whole.Share(t.Time) < earlyEnd
	if t.Stop != dynamics.StopBudget && !endedEarly {
		return whole
	}
	var span chart.Span
	span.Add(whole.Min, t.Time)
	return span.Axis("t")
}

// Series returns one chart for each state and auxiliary, each with its own scale.
func (r *Run) Series(o Overlay) []chart.Chart {
	t := r.Trajectory
	charts := make([]chart.Chart, len(t.Series))
	for i, series := range t.Series {
		c := chart.Chart{X: r.timeAxis(), Y: r.series[i]}
		for _, pin := range r.Pins {
			curve := chart.Curve{Name: "pinned", Role: chart.Faint, Stroke: chart.Dotted}
			curve.X, curve.Y = pin.Trajectory.Times, pin.Trajectory.Series[i]
			c.Curves = append(c.Curves, curve)
		}
		c.Curves = append(c.Curves, chart.Curve{Name: c.Y.Label, Role: chart.SeriesRole(i), X: t.Times, Y: series})
		if k := r.SampleAt(o.Cursor); k >= 0 {
			marker := chart.Mark{Role: chart.Accent, Symbol: chart.Diamond, X: t.Times[k], Y: series[k]}
			c.Marks = append(c.Marks, marker)
		}
		if last := len(series) - 1; t.Stop == dynamics.StopCollapse && t.Culprit == i {
			collapse := chart.Mark{Name: "collapse", Label: "!", Role: chart.Unstable, Symbol: chart.Letter}
			collapse.X, collapse.Y = t.Times[last], series[last]
			c.Marks = append(c.Marks, collapse)
		}
		charts[i] = c
	}
	return charts
}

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

type timeFrame struct{}

func (r *Run) frameSeries(previous *Run) {
	for i, series := range r.Trajectory.Series {
		var span chart.Span
		span.Add(series...)
		for _, pin := range r.Pins {
			span.Add(pin.Trajectory.Series[i]...)
		}
		r.series = append(r.series, hold(r.Scene, span, previous.series[i], r.label(i)))
	}
	r.time = timeFrame{}
}

// Featured picks at most room of a run's series: those of the phase plane, then the ones after.
func Featured(s scene.Scene, series []chart.Chart, room int) []chart.Chart {
	if len(series) <= room {
		return series
	}
	wanted := []int{s.X}
	if s.Y >= 0 && room > 1 {
		wanted = append(wanted, s.Y)
	}
	for k := 1; len(wanted) < room; k++ {
		if i := (s.X + k) % len(series); !slices.Contains(wanted, i) {
			wanted = append(wanted, i)
		}
	}
	slices.Sort(wanted)
	var featured []chart.Chart
	for _, i := range wanted {
		featured = append(featured, series[i])
	}
	return featured
}
