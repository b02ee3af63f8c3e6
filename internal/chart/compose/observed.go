package compose

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Fitted is a fit, with the scene at its result.
type Fitted struct {
	*dynamics.Fit
	Scene scene.Scene
}

// compare measures the run against the scene's data. Data that it cannot be compared with leave the run to be shown.
func (r *Run) compare(ctx context.Context, st *study.Study) error {
	if r.Scene.Observed() != nil {
		r.Misfit, r.MisfitFault = st.Misfit(ctx, r.Scene)
	}
	return ctx.Err()
}

// observedIn returns what was observed of a series within a stretch of time.
func (r *Run) observedIn(series int, window chart.Axis) chart.Curve {
	var points chart.Curve
	for _, o := range r.Scene.Observed() {
		for k := 0; o.Series == series && k < len(o.Times); k++ {
			if t := o.Times[k]; window.Min <= t && t <= window.Max {
				extend(&points, t, o.Values[k])
			}
		}
	}
	return points
}

// allObserved returns every value that was observed of a series.
func (r *Run) allObserved(series int) []float64 {
	return r.observedIn(series, chart.Axis{Min: math.Inf(-1), Max: math.Inf(1)}).Y
}

// mostCountMarks is about one for each column. More would hide the curves, and are drawn as dots.
const mostCountMarks = 100

// addCounts draws points in the manner of a mark.
func addCounts(c *chart.Chart, mark chart.Mark, points chart.Curve) {
	if len(points.X) > mostCountMarks {
		points.Name = mark.Name
		points.Role = mark.Role
		points.Stroke = chart.Points
		c.Curves = append(c.Curves, points)
		return
	}
	for k := range points.X {
		mark.X, mark.Y = points.X[k], points.Y[k]
		c.Marks = append(c.Marks, mark)
	}
}

// countMark is how the observations of a series are drawn. Its name says which column they came from.
func (r *Run) countMark(series int) chart.Mark {
	name := r.series[series].Name()
	for i, o := range r.Scene.Observed() {
		if o.Series == series {
			name += ": " + r.Scene.Data.Columns[i]
		}
	}
	return chart.Mark{Name: name, Role: chart.SeriesRole(series), Symbol: chart.CountSymbol(series)}
}

// addObserved adds the moments at which all the states of the plane were observed. A cobweb has successive steps.
func (p *phasePlot) addObserved() {
	r := p.run
	var points chart.Curve
	switch {
	case r.Scene.Y >= 0:
		for _, state := range r.observedStates() {
			x, y := p.place(state)
			extend(&points, x, y)
		}
	case r.Scene.Model.Discrete && !r.isLagPlane():
		steps := r.observedIn(0, r.WholeTime())
		for k := 1; k < len(steps.X); k++ {
			if math.Round(steps.X[k]-steps.X[k-1]) == 1 {
				extend(&points, steps.Y[k-1], steps.Y[k])
			}
		}
	}
	addCounts(&p.Chart, chart.Mark{Name: "observed", Role: chart.Plain, Symbol: chart.Dot}, points)
}

// sameSitting is the share of the mean time between counts within which two species count as counted together.
// Times that were read off a figure differ by less.
const sameSitting = 0.25

// observedStates pairs each observation of the first shown state with the nearest of the others.
func (r *Run) observedStates() [][]float64 {
	shown := r.shownStates()
	if !InSpace(r.Scene) {
		shown = shown[:2]
	}
	var counts []chart.Curve
	for _, i := range shown {
		points := r.observedIn(i, r.WholeTime())
		if points.X == nil {
			return nil
		}
		counts = append(counts, points)
	}
	times := counts[0].X
	tolerance := sameSitting * (times[len(times)-1] - times[0]) / float64(len(times))
	var states [][]float64
	for k, t := range times {
		first, _ := slices.BinarySearch(times, t)
		state := make([]float64, len(r.Scene.Model.States))
		together := true
		for j, i := range shown {
			nearest := nearestCount(counts[j].X, t, k-first)
			state[i] = counts[j].Y[nearest]
			together = together && math.Abs(counts[j].X[nearest]-t) <= tolerance
		}
		if together {
			states = append(states, state)
		}
	}
	return states
}

// nearestCount indexes the time that is nearest to t. Where that repeats, it takes the given replicate if it can.
func nearestCount(times []float64, t float64, replicate int) int {
	k, _ := slices.BinarySearch(times, t)
	if k == len(times) || k > 0 && t-times[k-1] < times[k]-t {
		k--
	}
	if other := k + replicate; other < len(times) && times[other] == times[k] {
		return other
	}
	return k
}

// Residuals returns the observed less the fitted values against time, or their logarithms'. The run needs a Misfit.
func (r *Run) Residuals() chart.Chart {
	window := r.time.window
	c := chart.Chart{X: window}
	zero := chart.Curve{Role: chart.Faint, Stroke: chart.Dotted, Guide: true}
	extend(&zero, window.Min, 0)
	extend(&zero, window.Max, 0)
	c.Curves = append(c.Curves, zero)
	var span chart.Span
	for source, o := range r.Scene.Observed() {
		var points chart.Curve
		for k, residual := range r.Misfit.Residuals[source] {
			if t := o.Times[k]; !math.IsNaN(residual) && window.Min <= t && t <= window.Max {
				extend(&points, t, residual)
				span.Add(residual, -residual)
			}
		}
		addCounts(&c, r.countMark(o.Series), points)
	}
	label := "residual"
	if r.Scene.Fitting.OnLogs {
		label = "residual of the logarithm"
	}
	c.Y = span.Hold(chart.Axis{}, label)
	return c
}
