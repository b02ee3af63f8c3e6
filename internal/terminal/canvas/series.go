package canvas

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/nullcline/nullcline/internal/chart"
)

// series draws a curve with box characters, and as a band where it turns too often for them.
func (c Canvas) series(columns []column, curve *chart.Curve) {
	for y, line := range lineRows(columns, c.Height) {
		for x, glyph := range []rune(line) {
			if x < len(columns) && glyph != ' ' && columns[x].used && !columns[x].band {
				c.Set(x, y, c.rounded(lineGlyph(glyph, curve)), As(curve.Role))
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

// lineGlyph is what a curve shows in place of one of asciigraph's glyphs.
func lineGlyph(glyph rune, curve *chart.Curve) rune {
	switch {
	case curve.Stroke == chart.Dashed:
		return 'o'
	case curve.Stroke != chart.Solid && isSeries(*curve):
		return '*'
	case curve.Stroke != chart.Solid:
		return '·'
	case glyph == '╴' || glyph == '╶':
		return '─'
	}
	return glyph
}

// rounded keeps a line's corners round in ASCII, where a frame's become plus signs.
func (c Canvas) rounded(glyph rune) rune {
	switch {
	case c.Theme.ASCII && (glyph == '╭' || glyph == '╮'):
		return '.'
	case c.Theme.ASCII && (glyph == '╰' || glyph == '╯'):
		return '\''
	}
	return glyph
}
