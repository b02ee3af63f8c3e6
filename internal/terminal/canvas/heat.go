package canvas

import (
	"github.com/nullcline/nullcline/internal/chart"
)

// heatGlyph shows a level by its ink, where there are too few colours for a scale.
func (c Canvas) heatGlyph(role chart.Role) rune {
	ramp := []rune(" ·:░▒▓▓█")
	if c.Theme.ASCII {
		ramp = []rune(" .:-=+*#")
	}
	if role < chart.Heat {
		return ' '
	}
	return ramp[role-chart.Heat]
}

// heatCell shows one cell of a heat map, by the levels of its halves.
func (c Canvas) heatCell(x, y int, upper, lower chart.Class) {
	here := c.at(x, y)
	switch {
	case here == nil:
	case c.Theme.Shaded && !c.Theme.ASCII:
		c.shade(x, y, upper, lower)
	default:
		c.Set(x, y, c.heatGlyph(lower.Role), As(chart.Plain))
	}
}

// heatMaps draws maps one above the other, under a line with their scales. It returns where the data lie.
func (c Canvas) heatMaps(all chart.TimeSeries) Area {
	legend, c := c.Top(1)
	x := 1
	for _, m := range all.Maps {
		x = legend.heatScale(x, m.Scale, len(all.Maps) == 1) + entryGap
	}
	rows := c.Height - 1
	if rows < len(all.Maps) {
		return Area{}
	}
	left := 0
	for _, m := range all.Maps {
		left = max(left, c.Measure(patchLabel(m, m.Y.Max))+1)
	}
	axis := c.Part(0, rows, c.Width, 1)
	across := axis.horizontalRuler(all.Time, left)
	width := across.length(c.Width - left)
	axis.horizontalAxisWith(all.Time, across.ticks(width), gap{left, width})
	for i, m := range all.Maps {
		top, bottom := i*rows/len(all.Maps), (i+1)*rows/len(all.Maps)
		labels, plot := c.Part(0, top, left+width, bottom-top).Left(left)
		labels.patchAxis(m)
		plot.heat(&m.Chart)
		plot.cursorLine(all.Time.Share(all.Cursor))
	}
	return Area{Rectangle: c.Part(left, 0, width, rows).Bounds(), X: all.Time, Y: all.Maps[0].Y}
}

// patchLabel is the name of the state in one patch.
func patchLabel(m chart.HeatMap, patch float64) string { return m.Scale.Name() + tickLabel(patch) }

// patchAxis names the patches at both ends.
func (c Canvas) patchAxis(m chart.HeatMap) {
	for y := range c.Height {
		c.Set(c.Width-1, y, '│', As(chart.Frame))
	}
	names, _ := c.Left(c.Width - 1)
	names.TextRight(0, patchLabel(m, m.Y.Max), As(chart.Faint))
	if c.Height > 1 {
		names.TextRight(c.Height-1, patchLabel(m, m.Y.Min), As(chart.Faint))
	}
}

// heat gives every half row an equal share of the patches, the first at the bottom.
func (c Canvas) heat(ch *chart.Chart) {
	r := ch.Regions
	if c.Width < 2 {
		return
	}
	cellsAt := func(half int) []int { return r.Cells[(2*(2*c.Height-half)-1)*len(r.Cells)/(4*c.Height)] }
	for x := range c.Width {
		column := ch.X.Nearest(r.X, shareOf(x, c.Width))
		for y := range c.Height {
			c.heatCell(x, y, r.Classes[cellsAt(2 * y)[column]], r.Classes[cellsAt(2*y + 1)[column]])
		}
	}
}

// heatScale writes a map's name and its levels from x on, and returns the column after them.
func (c Canvas) heatScale(x int, scale chart.Axis, roomy bool) int {
	name := scale.Name()
	if roomy || c.Width-x > len(scale.Label)+3*chart.HeatLevels {
		name = scale.Label
	}
	x = c.Text(x, 0, name+" ", As(chart.Plain))
	x = c.Text(x, 0, labelOn(scale, scale.Min)+" ", As(chart.Faint))
	for level := range chart.HeatLevels {
		class := chart.Class{Role: chart.Heat + chart.Role(level)}
		c.heatCell(x+level, 0, class, class)
	}
	return c.Text(x+chart.HeatLevels, 0, " "+labelOn(scale, scale.Max), As(chart.Faint))
}
