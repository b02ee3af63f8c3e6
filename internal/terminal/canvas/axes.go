package canvas

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// minLabelWidth is the room that vertical labels always get, so that the plot keeps still as they change.
	minLabelWidth = 4
	// padding is a blank on each side of a name.
	padding = 2
)

// The ends of an axis lie at the centres of the first and last cell, so ticks and marks line up.
func cellOf(share float64, cells int) int { return int(math.Round(share * float64(cells-1))) }

// cellAt returns the column and row of a place given in shares of the axes.
func (c Canvas) cellAt(x, y float64) (column, row int) {
	return cellOf(x, c.Width), c.Height - 1 - cellOf(y, c.Height)
}

// shareOf is the inverse of cellOf.
func shareOf(index, cells int) float64 { return float64(index) / float64(max(cells-1, 1)) }

// gutter is the width of the charts' vertical axes, labels included, at any height up to rows.
func gutter(rows int, charts ...chart.Chart) int {
	width := minLabelWidth
	for _, c := range charts {
		for _, ticks := range append(verticalRuler(c.Y, rows).choices, outerTicks(c.Y)) {
			width = max(width, widestLabel(c.Y, ticks))
		}
	}
	return width + 1
}

func widestLabel(a chart.Axis, ticks []float64) int {
	width := 0
	for _, tick := range ticks {
		width = max(width, len(labelOn(a, tick)))
	}
	return width
}

func (c Canvas) verticalAxis(a chart.Axis) { c.verticalAxisWith(a, verticalTicks(a, c.Height)) }

func (c Canvas) verticalAxisWith(a chart.Axis, ticks []float64) {
	for y := range c.Height {
		c.Set(c.Width-1, y, '│', As(chart.Frame))
	}
	labels, _ := c.Left(c.Width - 1)
	for _, tick := range ticks {
		y := c.Height - 1 - cellOf(a.Share(tick), c.Height)
		labels.Part(0, y, labels.Width, 1).Clear() // in a single row, the last label stands alone
		labels.TextRight(y, labelOn(a, tick), As(chart.Faint))
		c.Set(c.Width-1, y, '┤', As(chart.Frame))
	}
}

// gap is a stretch of a row.
type gap struct{ start, width int }

func (g gap) end() int { return g.start + g.width }

// labelPlaces centres each label on its tick, as far as the row allows. The plot covers the given columns.
func (c Canvas) labelPlaces(a chart.Axis, ticks []float64, plot gap) []gap {
	places := make([]gap, len(ticks))
	for i, tick := range ticks {
		size := len(labelOn(a, tick))
		centre := plot.start + cellOf(a.Share(tick), plot.width)
		places[i] = gap{start: max(0, min(centre-size/2, c.Width-size)), width: size}
	}
	return places
}

// gapsAfter returns the narrowest gap between two labels, and the widest that follows any.
func (c Canvas) gapsAfter(labels []gap) (narrowest int, widest gap) {
	// Evenly spaced labels leave gaps that differ by up to this much. Of those, the last is taken.
	const unevenness = 2
	narrowest = c.Width
	most := 0
	for i := 1; i < len(labels); i++ {
		between := gap{start: labels[i-1].end(), width: labels[i].start - labels[i-1].end()}
		narrowest = min(narrowest, between.width)
		most = max(most, between.width)
		if between.width >= most-unevenness {
			widest = between
		}
	}
	if end := labels[len(labels)-1].end(); c.Width-end > widest.width {
		widest = gap{start: end, width: c.Width - end}
	}
	return narrowest, widest
}

// horizontalRuler takes only ticks whose labels stand apart and leave room for the axis's name.
func (c Canvas) horizontalRuler(a chart.Axis, left int) ruler {
	fits := func(ticks []float64, cells int) bool {
		narrowest, widest := c.gapsAfter(c.labelPlaces(a, ticks, gap{left, cells}))
		return narrowest >= padding && widest.width >= c.Measure(a.Name())+padding
	}
	return ruler{axis: a, choices: a.TickChoices(min((c.Width-left)/columnsPerTick, mostGaps)), fits: fits}
}

// horizontalAxisWith labels a row under a plot. The axis's name goes in the widest gap.
func (c Canvas) horizontalAxisWith(a chart.Axis, ticks []float64, plot gap) {
	places := c.labelPlaces(a, ticks, plot)
	if narrowest, _ := c.gapsAfter(places); narrowest < 1 {
		places = places[:1] // not even the two ends have room
	}
	for i, place := range places {
		c.Text(place.start, 0, labelOn(a, ticks[i]), As(chart.Faint))
	}
	_, widest := c.gapsAfter(places)
	for _, name := range []string{a.Label, a.Name()} {
		if size := c.Measure(name); size+padding <= widest.width {
			c.Text(widest.start+(widest.width-size+1)/2, 0, name, As(chart.Plain))
			return
		}
	}
	c.Part(0, 0, places[0].start-1, 1).Text(0, 0, a.Name(), As(chart.Plain))
}

// captionIfFree writes a vertical axis's name along the top of its plot, and reports whether it found a place
// that hides no data.
func (c Canvas) captionIfFree(a chart.Axis, style Style) bool {
	for _, text := range []string{a.Label, a.Name()} {
		size := c.Measure(text)
		for _, x := range []int{1, c.Width - size, (c.Width - size) / 2} {
			if x >= 0 && x+size <= c.Width && c.isFree(x-1, 0, size+padding) {
				c.Text(x-1, 0, " "+text+" ", style) // set apart from a field's arrows
				return true
			}
		}
	}
	return false
}

// nameBetweenLabels writes a short name in a vertical axis's gutter, and reports whether it had room.
func (c Canvas) nameBetweenLabels(a chart.Axis) bool {
	for y := range c.Height {
		if c.Measure(a.Name()) < c.Width && c.isFree(0, y, c.Width-1) {
			c.Text(0, y, a.Name(), As(chart.Plain))
			return true
		}
	}
	return false
}

// isFree reports whether a stretch of a row holds nothing but background.
func (c Canvas) isFree(x, y, width int) bool {
	for offset := range width {
		if here := c.at(x+offset, y); here != nil && !here.isBackground() {
			return false
		}
	}
	return true
}

// isBackground reports whether a cell is blank, or holds a field's arrow.
func (c *cell) isBackground() bool {
	return !c.fill.IsFill() && (c.glyph == 0 || c.Role == chart.Frame)
}
