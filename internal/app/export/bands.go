package export

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// drawBand fills between a band's edges, up to where it has none.
func (l layers) drawBand(c draw.Canvas, band chart.Band) {
	var low, high []vg.Point
	for k, t := range band.X {
		if math.IsNaN(band.Low[k] + band.High[k]) {
			break
		}
		x := chart.Clamp(l.X.Share(t))
		low = append(low, place(c, x, chart.Clamp(l.Y.Share(band.Low[k]))))
		high = append(high, place(c, x, chart.Clamp(l.Y.Share(band.High[k]))))
	}
	slices.Reverse(high)

	c.FillPolygon(theme.Paper(chart.Tint(band.Role)), append(low, high...))
}
