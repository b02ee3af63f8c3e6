package canvas

import "github.com/nullcline/nullcline/internal/chart"

// entryGap is wider than the blank within an entry, so that each key goes with its own name.
const entryGap = 2

// legendItem is an entry in its place. A name that is wider than the legend takes several lines.
type legendItem struct {
	x, y  int
	key   string
	style Style
	lines []string
}

func (c Canvas) layOutLegend(entries []chart.Entry) []legendItem {
	var items []legendItem
	x, y := 0, 0
	for _, e := range entries {
		key, style := c.legendKey(e)
		size := c.Measure(key + " " + e.Name)
		if x > 0 && x+size > c.Width {
			x = 0
			y++
		}
		item := legendItem{x: x, y: y, key: key, style: style, lines: []string{e.Name}}
		if size > c.Width {
			_, beside := c.Left(c.Measure(key) + 1)
			item.lines = beside.Wrap(e.Name)
		}
		items = append(items, item)
		x += size + entryGap
		y += len(item.lines) - 1
	}
	return items
}

// Legend writes the entries, wrapping over c's rows, of which it needs LegendRows.
func (c Canvas) Legend(entries []chart.Entry) {
	for _, item := range c.layOutLegend(entries) {
		x := c.Text(item.x, item.y, item.key, item.style)
		for i, line := range item.lines {
			c.Text(x, item.y+i, " "+line, As(chart.Faint))
		}
	}
}

// LegendRows is the number of rows that Legend needs for all the entries, at c's width.
func (c Canvas) LegendRows(entries []chart.Entry) int {
	items := c.layOutLegend(entries)
	if len(items) == 0 {
		return 0
	}
	last := items[len(items)-1]
	return last.y + len(last.lines)
}

// legendKey is a sample of how an entry is drawn.
func (c Canvas) legendKey(e chart.Entry) (string, Style) {
	switch {
	case e.Class != nil:
		return string(e.Class.Letter), As(e.Class.Role)
	case e.Mark != nil && e.Mark.Symbol == chart.Tag:
		return e.Mark.Label, Bold(e.Mark.Role)
	case e.Mark != nil:
		return string(Glyph(*e.Mark)), Bold(e.Mark.Role)
	case c.Theme.ASCII:
		return string(asciiPen(e.Curve.Stroke)), As(e.Curve.Role)
	}
	samples := [...]string{
		chart.Solid: "⠒⠒", chart.Dashed: "⠒⠀⠒", chart.Dotted: "⠂⠂", chart.Points: "⠢", chart.Sparse: "⠂⠀⠂",
	}
	return samples[e.Curve.Stroke], As(e.Curve.Role)
}

// RowsBeneath is the number of rows that PlotWithLegend needs for a chart's whole legend.
func (c Canvas) RowsBeneath(ch chart.Chart) int {
	_, indented := c.Left(1)
	return indented.LegendRows(ch.Legend())
}

// PlotWithLegend is Plot with up to the given rows of the first chart's legend beneath.
func (c Canvas) PlotWithLegend(rows int, charts ...chart.Chart) Area {
	plot, _ := c.Top(c.Height - rows)
	c.Part(1, plot.Height, c.Width-1, rows).Legend(charts[0].Legend())
	return plot.Plot(charts...)
}
