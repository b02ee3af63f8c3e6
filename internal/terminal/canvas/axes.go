package canvas

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// tickDigits tells apart the ticks of a closely zoomed axis.
	tickDigits = 7
	// Whole thousands from minThousands to below maxThousands are written as 20k, which is shorter.
	minThousands, maxThousands = 1e4, 1e6
	// roundLabelWidth is the longest label that still reads as a round number.
	roundLabelWidth = 6
	// minLabelWidth is the room that vertical labels always get, so that the plot keeps still as they change.
	minLabelWidth = 4
	// rowsPerTick leaves two blank rows between labels. From tallRows on, a plot has room for one more tick,
	// and for a blank row beneath it.
	rowsPerTick, tallRows = 3, 7
	// Horizontal ticks leave room for a label and the axis's name, but lie neither crowded nor far apart.
	minTickSpacing, maxTickSpacing = 9, 18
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

func tickLabel(v float64) string {
	if size := math.Abs(v); size >= minThousands && size < maxThousands && math.Mod(size, 1000) == 0 {
		return number.Short(v/1000, tickDigits) + "k"
	}
	return number.Short(v, tickDigits)
}

func verticalTicks(a chart.Axis, rows int) []float64 {
	gaps := (rows - 1) / rowsPerTick
	if rows >= tallRows {
		gaps++
	}
	ticks := a.Ticks(max(1, gaps))
	// A short axis is easiest to read by its ends, if they are round.
	endsAreRound := len(tickLabel(a.Min)) <= roundLabelWidth && len(tickLabel(a.Max)) <= roundLabelWidth
	if endsAreRound && len(ticks) == 2 {
		return []float64{a.Min, a.Max}
	}
	return ticks
}

// gutter is the width of the charts' vertical axes, labels included.
func gutter(rows int, charts ...chart.Chart) int {
	width := minLabelWidth
	for _, c := range charts {
		for _, tick := range verticalTicks(c.Y, rows) {
			width = max(width, len(tickLabel(tick)))
		}
	}
	return width + 1
}

func (c Canvas) verticalAxis(a chart.Axis) {
	for y := range c.Height {
		c.Set(c.Width-1, y, '│', As(chart.Frame))
	}
	labels, _ := c.Left(c.Width - 1)
	for _, tick := range verticalTicks(a, c.Height) {
		y := c.Height - 1 - cellOf(a.Share(tick), c.Height)
		labels.TextRight(y, tickLabel(tick), As(chart.Faint))
		c.Set(c.Width-1, y, '┤', As(chart.Frame))
	}
}

func (c Canvas) horizontalTicks(a chart.Axis, width int) []float64 {
	spacing := min(max(c.Measure(a.Name())+roundLabelWidth, minTickSpacing), maxTickSpacing)
	ticks := a.Ticks(max(1, width/spacing))
	endsAreRound := len(tickLabel(a.Min))+len(tickLabel(a.Max)) <= 2*roundLabelWidth
	if endsAreRound && len(ticks) == 2 {
		return []float64{a.Min, a.Max}
	}
	return ticks
}

// gap is a blank stretch of a row.
type gap struct{ start, width int }

// horizontalAxis labels a row whose plot starts at column left. The axis's name goes in the widest gap.
func (c Canvas) horizontalAxis(a chart.Axis, left int) {
	widest := c.labelTicks(a, left)
	for _, name := range []string{a.Label, a.Name()} {
		if size := c.Measure(name); size+padding <= widest.width {
			c.Text(widest.start+(widest.width-size+1)/2, 0, name, As(chart.Plain))
			return
		}
	}
	c.Part(0, 0, left-1, 1).Text(0, 0, a.Name(), As(chart.Plain))
}

// labelTicks writes the labels that do not touch, and returns the widest gap that follows one.
func (c Canvas) labelTicks(a chart.Axis, left int) (widest gap) {
	// Evenly spaced labels leave gaps that differ by up to this much. Of those, the last is taken.
	const unevenness = 2
	width := c.Width - left
	end := -1
	for _, tick := range c.horizontalTicks(a, width) {
		label := tickLabel(tick)
		centre := left + cellOf(a.Share(tick), width)
		x := min(centre-len(label)/2, c.Width-len(label))
		if x <= end {
			continue
		}
		if end >= 0 && x-end >= widest.width-unevenness {
			widest = gap{start: end, width: x - end}
		}
		end = c.Text(x, 0, label, As(chart.Faint))
	}
	if c.Width-end > widest.width {
		widest = gap{start: end, width: c.Width - end}
	}
	return widest
}

// caption writes a vertical axis's name along the top of its plot, where it hides the least.
func (c Canvas) caption(a chart.Axis, style Style) {
	for _, text := range []string{a.Label, a.Name()} {
		size := c.Measure(text)
		for _, x := range []int{1, c.Width - size, (c.Width - size) / 2} {
			if x >= 0 && c.isFree(x-1, 0, size+padding) {
				c.Text(x-1, 0, " "+text+" ", style) // set apart from a region's letters
				return
			}
		}
	}
	c.TextRight(0, a.Name(), style)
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

// isBackground reports whether a cell is blank, or holds a field's arrow or a region's letter.
func (c *cell) isBackground() bool {
	isRegionLetter := c.Role.IsFill() || c.fill.IsFill() && c.Role == chart.Faint
	return c.glyph == 0 || c.Role == chart.Frame || isRegionLetter
}
