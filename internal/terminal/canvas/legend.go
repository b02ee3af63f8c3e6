package canvas

import "github.com/nullcline/nullcline/internal/chart"

// entryGap is wider than the blank within an entry, so that each key goes with its own name.
const entryGap = 2

// Legend writes as many entries as fit, wrapping over c's rows.
func (c Canvas) Legend(entries []chart.Entry) {
	x, y := 0, 0
	for _, e := range entries {
		key, style := c.legendKey(e)
		size := c.Measure(key + " " + e.Name)
		if x > 0 && x+size > c.Width {
			if y+1 >= c.Height {
				continue
			}
			x = 0
			y++
		}
		c.Part(x-1, y, size+padding, 1).Clear()
		x = c.Text(x, y, key, style) + 1
		x = c.Text(x, y, e.Name, As(chart.Faint)) + entryGap
	}
}

// LegendRows is the number of rows that Legend needs for all the entries, at c's width.
func (c Canvas) LegendRows(entries []chart.Entry) int {
	rows, x := 0, 0
	for _, e := range entries {
		key, _ := c.legendKey(e)
		size := c.Measure(key + " " + e.Name)
		if x == 0 || x+size > c.Width {
			rows++
			x = 0
		}
		x += size + entryGap
	}
	return rows
}

// legendKey is a sample of how an entry is drawn.
func (c Canvas) legendKey(e chart.Entry) (string, Style) {
	switch {
	case e.Class != nil:
		return string(e.Class.Letter), As(e.Class.Role)
	case e.Mark != nil:
		return string(Glyph(*e.Mark)), Bold(e.Mark.Role)
	case c.Theme.ASCII:
		return string(asciiPen(e.Curve.Stroke)), As(e.Curve.Role)
	}
	samples := [...]string{chart.Solid: "⠒⠒", chart.Dashed: "⠒⠀⠒", chart.Dotted: "⠂⠂", chart.Points: "⠢"}
	return samples[e.Curve.Stroke], As(e.Curve.Role)
}

// PlotWithLegend is Plot with up to the given rows of the first chart's legend beneath.
func (c Canvas) PlotWithLegend(rows int, charts ...chart.Chart) Area {
	plot, _ := c.Top(c.Height - rows)
	c.Part(1, plot.Height, c.Width-1, rows).Legend(charts[0].Legend())
	return plot.Plot(charts...)
}
