package canvas

import "github.com/nullcline/nullcline/internal/chart"

const (
	upperHalf = '▀'
	// quarter is how far, in rows, the centre of a half block lies from that of its cell.
	quarter = 0.25
	// firstRepeatedFill is the first that must share its colour with an earlier one, where there are only 16.
	firstRepeatedFill = chart.Fill + 6
)

// regions shades c, and returns the class of each cell.
func (c Canvas) regions(ch *chart.Chart) chart.Raster {
	r := ch.Regions
	raster := chart.NewRaster(c.Width, c.Height)
	columns := make([]int, c.Width)
	for x := range columns {
		columns[x] = ch.X.Nearest(r.X, shareOf(x, c.Width))
	}
	cellsAt := func(row float64) []int { return r.Cells[ch.Y.Nearest(r.Y, 1-row/float64(c.Height-1))] }
	offset := 0.0
	if c.Theme.Shaded && !c.Theme.ASCII {
		offset = quarter
	}
	for y := range c.Height {
		upper, lower := cellsAt(float64(y)-offset), cellsAt(float64(y)+offset)
		for x, column := range columns {
			c.shade(x, y, r.Classes[upper[column]], r.Classes[lower[column]])
			raster.Classes[y*c.Width+x] = lower[column]
		}
	}
	return raster
}

// shade shows one cell of a map: by the colours of its halves, in 16 colours by a stipple, or else by its letter.
func (c Canvas) shade(x, y int, upper, lower chart.Class) {
	switch {
	case c.Theme.Shaded:
		c.at(x, y).fill = lower.Role
		if upper.Role != lower.Role {
			c.Set(x, y, upperHalf, As(upper.Role))
		}
	case c.spellsRegions():
		c.Set(x, y, lower.Letter, As(lower.Role))
	case lower.Role >= firstRepeatedFill:
		c.Set(x, y, '▒', As(lower.Role))
	default:
		c.Set(x, y, '░', As(lower.Role))
	}
}

// spellsRegions reports whether each cell of a region must show its letter.
func (c Canvas) spellsRegions() bool { return !c.Theme.Shaded && (c.Theme.ASCII || !c.Theme.Coloured) }

// labelRegions names each patch once, clear of what has been drawn over the map.
func (c Canvas) labelRegions(classes []chart.Class, raster chart.Raster) {
	// In a lower map, a name would take the place of most of its region.
	const lowestNamed = 4
	if c.spellsRegions() && c.Height < lowestNamed {
		return
	}
	for i := range raster.Classes {
		here := c.at(i%c.Width, i/c.Width)
		isShade := here.glyph == 0 || here.Role.IsFill() && here.glyph != upperHalf
		raster.Marked[i] = here.Bold
		raster.Crossed[i] = !isShade && !here.Bold
	}
	for _, label := range raster.Labels(classes, c.Measure) {
		switch {
		case label.Width > 1:
			c.Text(label.Column-1, label.Row, " "+label.Text+" ", As(chart.Plain))
		case !c.spellsRegions():
			c.Text(label.Column, label.Row, label.Text, As(chart.Plain))
		}
	}
}
