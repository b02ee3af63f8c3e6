package canvas

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/nullcline/nullcline/internal/chart"
)

// TimeSeries draws charts as strips of equal height over one time axis.
func (c Canvas) TimeSeries(charts []chart.Chart) {
	rows := (c.Height - 1) / max(len(charts), 1)
	if rows < 2 {
		return
	}
	blankRows := 0
	if rows >= tallRows {
		blankRows = 1
	}
	left := gutter(rows, charts...)
	spareRows := c.Height - 1 - rows*len(charts) + blankRows // the last strip needs no blank row
	rest := c
	for i := range charts {
		height := rows - blankRows
		if i < spareRows {
			height++
		}
		strip, _ := rest.Top(height)
		if i < len(charts)-1 {
			height += blankRows
		}
		_, rest = rest.Top(height)
		axis, plot := strip.Left(left)
		axis.verticalAxis(charts[i].Y)
		plot.strip(&charts[i])
	}
	rest.horizontalAxis(charts[0].X, left)
}

func (c Canvas) strip(ch *chart.Chart) {
	if c.Width < 2 {
		return
	}
	for i := range ch.Curves {
		c.series(decimate(ch, &ch.Curves[i], c.Width, c.Height), &ch.Curves[i])
	}
	c.caption(ch.Y, Bold(ch.Curves[len(ch.Curves)-1].Role))
	for _, mark := range ch.Marks {
		c.mark(ch, mark)
	}
}

func (c Canvas) series(columns []column, curve *chart.Curve) {
	for y, line := range lineRows(columns, c.Height) {
		for x, glyph := range []rune(line) {
			if x < len(columns) && glyph != ' ' && columns[x].used && !columns[x].band {
				c.Set(x, y, c.restroke(glyph, curve.Stroke), As(curve.Role))
			}
		}
	}
	for x, here := range columns {
		if here.band {
			c.band(x, int(math.Round(here.low)), int(math.Round(here.high)), curve)
		}
	}
}

// lineRows draws the columns' levels with asciigraph. It is given whole row numbers within fixed bounds,
// which keeps it from panicking or choosing its own height.
func lineRows(columns []column, height int) []string {
	// asciigraph puts the first value on its own axis, so that one is given twice.
	levels := []float64{columns[0].row()}
	for _, here := range columns {
		levels = append(levels, here.row())
	}
	top := height - 1
	plot := asciigraph.Plot(levels,
		asciigraph.Height(top),
		asciigraph.LowerBound(0),
		asciigraph.UpperBound(float64(top)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	rows := strings.Split(plot, "\n")
	for y, row := range rows {
		_, rows[y], _ = strings.Cut(strings.Replace(row, "┼", "┤", 1), "┤") // drops the axis
	}
	return rows
}

// band fills a column between two rows, counted from the bottom.
func (c Canvas) band(x, low, high int, curve *chart.Curve) {
	glyph := '▒'
	if curve.Stroke != chart.Solid {
		glyph = '░'
	} else if low == high {
		glyph = '━'
	}
	for y := low; y <= high; y++ {
		c.Set(x, c.Height-1-y, glyph, As(curve.Role))
	}
}

func (c Canvas) restroke(glyph rune, stroke chart.Stroke) rune {
	switch {
	case stroke == chart.Dashed:
		return '*'
	case stroke != chart.Solid:
		return '·'
	case glyph == '╴' || glyph == '╶':
		return '─'
	case c.Theme.ASCII && (glyph == '╭' || glyph == '╮'):
		return '.'
	case c.Theme.ASCII && (glyph == '╰' || glyph == '╯'):
		return '\''
	}
	return glyph
}
