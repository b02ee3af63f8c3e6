package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/number"
)

// nameConstants gives the values of series that do not change in a chart's legend, in place of an axis.
func (r *Run) nameConstants(c *chart.Chart, constants []int) {
	const digits = 3 // a flat series may differ in the next
	for _, i := range constants {
		c.Marks = append(c.Marks, chart.Mark{
			Name:  r.series[i].Name() + " stays at " + number.Short(r.shownSpan(i).Max, digits),
			Label: "=", Role: chart.SeriesRole(i), Symbol: chart.Letter, X: math.NaN(), Y: math.NaN(), Guide: true,
		})
	}
}

// nameHiddenPins names a pin's series where it lies under another series of the run, as when two species swap parts.
func (r *Run) nameHiddenPins(c *chart.Chart, series int, members []int) {
	const (
		compared = 16   // moments, which curves that differ are unlikely all to share
		sameDot  = 0.02 // of the axis
		namedAt  = compared * 7 / 8
	)
	var times []float64
	for k := range compared {
		times = append(times, c.X.At(float64(k)/compared))
	}
	valuesOf := func(run *Run, i int) []float64 { return run.meanAt(run.moments(times), []int{i}) }
	near := func(a, b float64) bool { return math.Abs(c.Y.Share(a)-c.Y.Share(b)) < sameDot }
	for _, pin := range r.Pins {
		pinned := valuesOf(pin, series)
		hides := func(i int) bool { return slices.EqualFunc(valuesOf(r, i), pinned, near) }
		if !hides(series) && slices.ContainsFunc(members, hides) {
			c.Marks = append(c.Marks, chart.Mark{
				Label: "pinned " + r.series[series].Name(), Role: chart.Faint, Symbol: chart.Text, Guide: true,
				X: times[namedAt], Y: pinned[namedAt],
			})
		}
	}
}
