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
	gap := min(1, rows/7)
	left := gutter(rows, charts...)
	spare, rest := c.Height-1-rows*len(charts)+gap, c
	for i := range charts {
		height := rows - gap
		if i < spare {
			height++
		}
		strip, _ := rest.Top(height)
		if i < len(charts)-1 {
			height += gap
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

// column sums up the samples under one cell column, in rows from the bottom.
type column struct {
	low, high, level float64
	turns            int
	used, band       bool
}

// decimate reduces a series to one entry a column. Picking single samples would turn fast
// oscillations into a false slow wave, so columns with too many turns become a band.
func decimate(ch *chart.Chart, curve *chart.Curve, width, height int) []column {
	columns := make([]column, width)
	previousX, previousY := math.NaN(), math.NaN()
	extreme, extremeAt, direction := math.NaN(), 0, 0.0
	for i, t := range curve.X {
		x, y := ch.X.Share(t)*float64(width-1), min(max(ch.Y.Share(curve.Y[i]), 0), 1)*float64(height-1)
		if math.IsNaN(y) {
			previousX = math.NaN()
			continue
		}
		// The line passes through every column centre since the last sample.
		for k := math.Floor(previousX) + 1; k <= x && k < float64(width); k++ {
			columns[int(k)].add(previousY+(y-previousY)*(k-previousX)/(x-previousX), true)
		}
		if x > float64(width)-0.5 {
			break
		}
		k := int(x + 0.5)
		columns[k].add(y, false)
		// A turn counts once the series has come back by a visible amount.
		switch change := y - extreme; {
		case math.IsNaN(extreme), change*direction > 0:
			extreme, extremeAt = y, k
		case math.Abs(change) > 0.25:
			if direction != 0 {
				columns[extremeAt].turns++
				columns[extremeAt].level = extreme // which the centre would miss
			}
			extreme, extremeAt, direction = y, k, math.Copysign(1, change)
		}
		previousX, previousY = x, y
	}
	return withBands(columns)
}

func (c *column) add(y float64, atCentre bool) {
	if !c.used {
		*c = column{low: y, high: y, level: y, used: true}
	}
	if y < c.low {
		c.low = y
	} else if y > c.high {
		c.high = y
	}
	if atCentre && c.turns == 0 {
		c.level = y
	}
}

func withBands(columns []column) []column {
	result := append([]column(nil), columns...)
	for k := range columns {
		turns := 0
		for _, near := range columns[max(k-2, 0):min(k+3, len(columns))] {
			turns += near.turns
		}
		if turns < 5 && columns[k].turns < 3 || !columns[k].used {
			continue
		}
		result[k].band = true
		// With few turns a column holds only part of a period; its neighbours have the rest.
		for _, near := range columns[max(k-1, 0):min(k+2, len(columns))] {
			if near.used && columns[k].turns < 3 {
				result[k].low, result[k].high = min(result[k].low, near.low), max(result[k].high, near.high)
			}
		}
	}
	return result
}

// series draws with asciigraph. It is given whole row numbers within fixed bounds, which keeps
// it from panicking or choosing its own height.
func (c Canvas) series(columns []column, curve *chart.Curve) {
	style, top := As(curve.Role), c.Height-1
	levels := make([]float64, len(columns)+1)
	for k := range levels {
		here := columns[max(k-1, 0)]
		if levels[k] = math.Round(here.level); !here.used {
			levels[k] = math.NaN()
		}
	}
	plot := asciigraph.Plot(levels, asciigraph.Height(top), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(top)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for y, line := range strings.Split(plot, "\n") {
		_, line, _ = strings.Cut(strings.Replace(line, "┼", "┤", 1), "┤")
		for x, glyph := range []rune(line) {
			if x < len(columns) && glyph != ' ' && columns[x].used && !columns[x].band {
				c.Set(x, y, c.restroke(glyph, curve.Stroke), style)
			}
		}
	}
	for x, here := range columns {
		for y := int(math.Round(here.low)); here.band && y <= int(math.Round(here.high)); y++ {
			glyph := '▒'
			if curve.Stroke != chart.Solid {
				glyph = '░'
			} else if math.Round(here.low) == math.Round(here.high) {
				glyph = '━'
			}
			c.Set(x, top-y, glyph, style)
		}
	}
}

func (c Canvas) restroke(glyph rune, stroke chart.Stroke) rune {
	switch {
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
