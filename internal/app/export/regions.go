package export

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nullcline/nullcline/internal/chart"
)

// Lengths are in points.
const (
	regionLabelSize vg.Length = 9
	// Labels are placed on a grid whose cells hold about one character.
	labelCellWidth, labelCellHeight vg.Length = 5, 10
	// overlap is how far a region's box reaches right and up, under the next box, or viewers show seams.
	overlap vg.Length = 0.8
)

// borders returns the shares of an axis at which the cells round some values begin and end.
func borders(a chart.Axis, values []float64) []float64 {
	shares := []float64{0}
	for i := 1; i < len(values); i++ {
		shares = append(shares, chart.Clamp((a.Share(values[i-1])+a.Share(values[i]))/2))
	}
	return append(shares, 1)
}

// drawRegions fills one box for each run of equal cells in a row.
func (l layers) drawRegions(c draw.Canvas) {
	r := l.Regions
	across, up := borders(l.X, r.X), borders(l.Y, r.Y)
	for row, cells := range r.Cells {
		first := 0
		for last, class := range cells {
			if last+1 < len(cells) && cells[last+1] == class {
				continue
			}
			to := place(c, across[last+1], up[row+1])
			to = vg.Point{X: min(to.X+overlap, c.Max.X), Y: min(to.Y+overlap, c.Max.Y)}
			if role := r.Classes[class].Role; role.IsFill() {
				fillBox(c, place(c, across[first], up[row]), to, role)
			}
			first = last + 1
		}
	}
}

func (l layers) drawRegionLabels(c draw.Canvas) {
	columns, rows := int(c.Size().X/labelCellWidth), int(c.Size().Y/labelCellHeight)
	if columns < 1 || rows < 1 {
		return
	}
	style := textStyle(regionLabelSize, color.Black)
	measure := func(text string) int { return int(math.Ceil(float64(style.Width(text) / labelCellWidth))) }
	for _, label := range l.raster(columns, rows).Labels(l.Regions.Classes, measure) {
		x := (float64(label.Column) + float64(label.Width)/2) / float64(columns)
		drawLetter(c, place(c, x, centreOf(label.Row, rows)), label.Text, chart.Plain, regionLabelSize)
	}
}

// centreOf is the share of an axis at the centre of one of its cells.
func centreOf(cell, cells int) float64 { return (float64(cell) + 0.5) / float64(cells) }

// raster samples the regions, and notes the cells that curves and marks pass through. Its rows run upwards.
func (l layers) raster(columns, rows int) chart.Raster {
	raster := chart.NewRaster(columns, rows)
	for i := range raster.Classes {
		raster.Classes[i] = l.ClassAt(centreOf(i%columns, columns), centreOf(i/columns, rows))
	}
	cross := func(x, y float64) {
		column, row := min(int(x*float64(columns)), columns-1), min(int(y*float64(rows)), rows-1)
		raster.Crossed[row*columns+column] = true
	}
	for k := range l.Curves {
		curve := &l.Curves[k]
		for i := 1; i < len(curve.X); i++ {
			from, to, visible := chart.Clip(l.Share(curve, i-1), l.Share(curve, i))
			if !visible {
				continue
			}
			dx, dy := to[0]-from[0], to[1]-from[1]
			steps := math.Ceil(math.Abs(dx)*float64(columns)+math.Abs(dy)*float64(rows)) + 1
			for step := 0.0; step <= steps; step++ {
				cross(from[0]+dx*step/steps, from[1]+dy*step/steps)
			}
		}
	}
	for _, mark := range l.Marks {
		if at, inside := l.Locate(mark); inside {
			cross(at.X, at.Y)
		}
	}
	return raster
}
