package canvas

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/number"
)

// The ends of an axis lie at the centres of the first and last cell, so ticks and marks line up.
func cellOf(share float64, cells int) int { return int(math.Round(share * float64(cells-1))) }

func tickLabel(v float64) string {
	if size := math.Abs(v); size >= 1e4 && size < 1e6 && math.Mod(size, 1000) == 0 {
		return number.Short(v/1000, 6) + "k"
	}
	return number.Short(v, 7)
}

func verticalTicks(a chart.Axis, rows int) []float64 {
	ticks := a.Ticks(max(1, (rows-1)/3+min(1, rows/7)))
	// A short axis is easiest to read by its ends, if they are round.
	if isRound := len(tickLabel(a.Min)) <= 6 && len(tickLabel(a.Max)) <= 6; isRound && len(ticks) == 2 {
		return []float64{a.Min, a.Max}
	}
	return ticks
}

// gutter is the width of the charts' vertical axes, labels included.
func gutter(rows int, charts ...chart.Chart) int {
	width := 4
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

// horizontalAxis labels a row whose plot starts at column left. The axis's name goes in the widest gap.
func (c Canvas) horizontalAxis(a chart.Axis, left int) {
	width := c.Width - left
	ticks := a.Ticks(max(1, width/min(max(9, c.Measure(a.Name())+6), 18)))
	if len(ticks) == 2 && len(tickLabel(a.Min))+len(tickLabel(a.Max)) <= 12 {
		ticks = []float64{a.Min, a.Max}
	}
	end, gapStart, gapWidth := -1, 0, 0
	for _, tick := range ticks {
		label := tickLabel(tick)
		x := min(left+cellOf(a.Share(tick), width)-len(label)/2, c.Width-len(label))
		if x <= end {
			continue
		}
		if end >= 0 && x-end >= gapWidth-2 {
			gapStart, gapWidth = end, x-end
		}
		end = c.Text(x, 0, label, As(chart.Faint))
	}
	if c.Width-end > gapWidth {
		gapStart, gapWidth = end, c.Width-end
	}
	name := a.Label
	if c.Measure(name) > gapWidth-2 {
		name = a.Name()
	}
	if size := c.Measure(name); size <= gapWidth-2 {
		c.Text(gapStart+(gapWidth-size+1)/2, 0, name, As(chart.Plain))
	} else {
		c.Part(0, 0, left-1, 1).Text(0, 0, name, As(chart.Plain))
	}
}

// caption writes a vertical axis's name along the top of its plot, where it hides the least.
func (c Canvas) caption(a chart.Axis, style Style) {
	for _, text := range []string{a.Label, a.Name()} {
		size := c.Measure(text)
		for _, x := range []int{1, c.Width - size, (c.Width - size) / 2} {
			if x >= 0 && c.isFree(x-1, 0, size+2) {
				c.Text(x-1, 0, " "+text+" ", style) // set apart from a region's letters
				return
			}
		}
	}
	c.TextRight(0, a.Name(), style)
}

// isFree reports whether a stretch of a row holds nothing but background.
func (c Canvas) isFree(x, y, width int) bool {
	for ; width > 0; x, width = x+1, width-1 {
		if here := c.at(x, y); here != nil && here.glyph != 0 && here.Role != chart.Frame && here.Role < chart.Fill && (here.fill == 0 || here.Role != chart.Faint) {
			return false
		}
	}
	return true
}
