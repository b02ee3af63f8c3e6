package canvas

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

// bands shades the cells between each band's edges, and gives a cell that two share a neutral tint.
// Where there are too few colours for a tint, it dots the edges.
func (c Canvas) bands(ch *chart.Chart) {
	for _, band := range ch.Bands {
		if !c.Theme.Shaded {
			for _, edge := range [][]float64{band.Low, band.High} {
				c.curve(ch, &chart.Curve{Role: chart.Faint, Stroke: chart.Dotted, X: band.X, Y: edge})
			}
			continue
		}
		for x := range c.Width {
			k, _ := slices.BinarySearch(band.X, ch.X.At(shareOf(x, c.Width)))
			k = min(k, len(band.X)-1)
			low, high := ch.Y.Share(band.Low[k]), ch.Y.Share(band.High[k])
			if !math.IsNaN(low + high) {
				c.tintColumn(x, chart.Clamp(low), chart.Clamp(high), chart.Tint(band.Role))
			}
		}
	}
}

func (c Canvas) tintColumn(x int, low, high float64, tint chart.Role) {
	for y := cellOf(1-high, c.Height); y <= cellOf(1-low, c.Height); y++ {
		if here := c.at(x, y); here.fill.IsFill() {
			here.fill = chart.Tint(chart.Faint)
		} else {
			here.fill = tint
		}
	}
}
