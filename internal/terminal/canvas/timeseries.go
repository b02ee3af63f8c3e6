package canvas

import (
	"image"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// lowestStacked is the fewest rows in which a plot of its own still shows a wave's shape.
	lowestStacked = 6
	// scalesPerPlot is one on each side.
	scalesPerPlot = 2
	// In a pane under narrowestWithTwoAxes, a second axis would take too much from the plot. The legend has its scale.
	narrowestWithTwoAxes = 40
	// leastSpanOfWholeTicks holds enough whole numbers to choose ticks from.
	leastSpanOfWholeTicks = 10
)

// Series draws time series over one time axis, under their legend. It draws in braille, or if lines is
// set with box characters. It returns where the data lie.
func (c Canvas) Series(all chart.TimeSeries, lines bool) Area {
	if all.Maps != nil {
		return c.heatMaps(all)
	}
	lines = lines || c.Theme.ASCII
	legend := c.Part(1, 0, c.Width-1, c.Height)
	// The legend needs most room if all the scales lie in one plot, where their strokes differ most.
	legendRows := legend.LegendRows(legend.seriesLegend(c.distinguished(all.Scales, lines), lines))
	_, c = c.Top(legendRows)
	rows := c.Height - 1
	plots := stack(all.Scales, rows, lines)
	for i, scales := range plots {
		plots[i] = c.distinguished(scales, lines)
	}
	legend, _ = legend.Top(legendRows)
	legend.Legend(legend.seriesLegend(slices.Concat(plots...), lines))
	if len(plots) == 0 || rows < 2 {
		return Area{}
	}
	left, right := 0, 0
	for _, scales := range plots {
		left = max(left, gutter(rows/len(plots), scales[0]))
		if len(scales) > 1 && c.Width >= narrowestWithTwoAxes {
			right = max(right, gutter(rows/len(plots), scales[1]))
		}
	}
	axis := c.Part(0, rows, c.Width-right, 1)
	across := axis.horizontalRuler(all.Time, left)
	// A map has no half steps, and a long run reads better without half years.
	if all.Steps || all.Time.Max-all.Time.Min >= leastSpanOfWholeTicks {
		across.choices = slices.DeleteFunc(across.choices, func(ticks []float64) bool {
			return slices.ContainsFunc(ticks, func(t float64) bool { return t != math.Round(t) })
		})
	}
	width := across.length(axis.Width - left)
	axis.horizontalAxisWith(all.Time, across.ticks(width), gap{left, width})
	c, _ = c.Left(left + width + right)
	for i, scales := range plots {
		top, bottom := i*(rows+1)/len(plots), (i+1)*(rows+1)/len(plots)-1
		height := verticalRuler(scales[0].Y, bottom-top).length(bottom - top)
		c.Part(0, bottom-height, c.Width, height).overlay(scales, all, gutters{left, right}, lines)
	}
	return Area{Rectangle: c.Part(left, 0, width, rows).Bounds(), X: all.Time, Y: all.Scales[0].Y}
}

// Beneath draws a chart in the columns of a plot above it, whose horizontal axis serves both.
func (c Canvas) Beneath(above Area, ch chart.Chart) {
	left := above.Min.X - c.origin.X
	margin := gutters{left: left, right: c.Width - left - above.Dx()}
	c, _ = c.Top(verticalRuler(ch.Y, c.Height).length(c.Height))
	c.overlay([]chart.Chart{ch}, chart.TimeSeries{Time: ch.X, Cursor: math.NaN()}, margin, c.Theme.ASCII)
}

// stack shares scales out among plots. Dots lie over each other in pairs, since that shows a lag.
// Lines cross badly and bands hide each other, so they part wherever there is room.
func stack(scales []chart.Chart, rows int, lines bool) [][]chart.Chart {
	perPlot := scalesPerPlot
	if lines || slices.ContainsFunc(scales, func(scale chart.Chart) bool { return scale.Bands != nil }) {
		perPlot = 1
	}
	for perPlot < len(scales) && (len(scales)+perPlot-1)/perPlot*lowestStacked > rows {
		perPlot++
	}
	return slices.Collect(slices.Chunk(scales, perPlot))
}

// gutters are the widths of the vertical axes on either side.
type gutters struct{ left, right int }

// overlay draws scales over each other. The first two get axes, and any more have only their legend.
func (c Canvas) overlay(scales []chart.Chart, all chart.TimeSeries, margin gutters, lines bool) {
	left, rest := c.Left(margin.left)
	plot, right := rest.Left(rest.Width - margin.right)
	if plot.Width < 2 || plot.Height < 2 {
		return
	}
	left.verticalAxis(scales[0].Y)
	if len(scales) > 1 {
		left.tint(scales[0])
		right.rightAxis(scales[1].Y)
		right.tint(scales[1])
	}
	plot.cursorLine(all.Time.Share(all.Cursor))
	for _, scale := range scales {
		plot.bands(&scale)
		plot.seriesCurves(&scale, lines, func(curve chart.Curve) bool { return !isSeries(curve) })
	}
	for _, scale := range slices.Backward(scales) {
		plot.seriesCurves(&scale, lines, isSeries)
		if all.Steps && !lines {
			plot.stepPoints(&scale)
		}
	}
	for _, scale := range scales {
		for _, m := range scale.Marks {
			if m.Symbol == chart.Text {
				plot.nameNear(&scale, m)
			} else {
				plot.mark(&scale, m)
			}
		}
	}
}

func (c Canvas) seriesCurves(scale *chart.Chart, lines bool, wanted func(chart.Curve) bool) {
	for _, curve := range slices.Backward(scale.Curves) { // so that a shared cell has the colour of the first
		switch {
		case !wanted(curve):
		case curve.Stroke == chart.Points:
			c.curve(scale, &curve)
		case lines:
			c.series(decimate(scale, &curve, c.Width, c.Height), &curve)
		default:
			c.curve(scale, &curve)
		}
	}
}

// stepPoints thickens a map's points to two dots each way, if they lie far enough apart to be counted.
// A flat series has nothing to count, and would only hide the troughs of another.
func (c Canvas) stepPoints(scale *chart.Chart) {
	const fewestColumns = 2
	for _, curve := range scale.Curves {
		var span chart.Span
		span.Add(curve.Y...)
		flat := (scale.Y.Share(span.Max)-scale.Y.Share(span.Min))*float64(c.Height) < 1
		if !isSeries(curve) || flat || len(curve.X)*fewestColumns > c.Width {
			continue
		}
		for k := range curve.X {
			place, inside := scale.Locate(chart.Mark{X: curve.X[k], Y: curve.Y[k]})
			if !inside {
				continue
			}
			at := c.dotAt([2]float64{place.X, place.Y})
			for _, d := range []dot{at, {at.x - 1, at.y}, {at.x, at.y - 1}, {at.x - 1, at.y - 1}} {
				c.plotDot(d, &curve)
			}
		}
	}
}

func (c Canvas) cursorLine(share float64) {
	for y := 0; share >= 0 && share <= 1 && y < c.Height; y++ {
		c.Set(cellOf(share, c.Width), y, '┊', As(chart.Accent))
	}
}

func (c Canvas) rightAxis(a chart.Axis) {
	for y := range c.Height {
		c.Set(0, y, '│', As(chart.Frame))
	}
	for _, tick := range verticalTicks(a, c.Height) {
		y := c.Height - 1 - cellOf(a.Share(tick), c.Height)
		c.Set(0, y, '├', As(chart.Frame))
		c.Text(1, y, labelOn(a, tick), As(chart.Faint))
	}
}

// tint gives an axis's labels the colour of its series, if it has only one.
func (c Canvas) tint(scale chart.Chart) {
	series := slices.DeleteFunc(slices.Clone(scale.Curves), func(c chart.Curve) bool { return !isSeries(c) })
	if len(series) != 1 {
		return
	}
	for y := range c.Height {
		for x := range c.Width {
			if here := c.at(x, y); here.Role == chart.Faint {
				here.Role = series[0].Role
			}
		}
	}
}

// nameNear writes a mark's label in the nearest blank cells, so that it hides none of the curves.
func (c Canvas) nameNear(scale *chart.Chart, m chart.Mark) {
	place, inside := scale.Locate(m)
	if !inside {
		return
	}
	column, row := c.cellAt(place.X, place.Y)
	size := c.Measure(m.Label)
	offsets := []image.Point{
		{-size / 2, -1}, {-size, 0}, {1, 0}, {-size - 1, 0}, {2, 0}, {-size / 2, 1}, {-size - 2, 0}, {3, 0},
	}
	for _, offset := range offsets {
		spot := c.Part(column+offset.X, row+offset.Y, size, 1)
		if spot.Width == size && spot.Height == 1 && spot.isFree(0, 0, size) {
			spot.Text(0, 0, m.Label, Bold(m.Role))
			return
		}
	}
}
