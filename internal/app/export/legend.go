package export

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nullcline/nullcline/internal/chart"
)

// An entry is a sample of how its layer is drawn, then its name. Lengths are in points.
const (
	sampleWidth  vg.Length = 18 // holds two dashes
	sampleHeight vg.Length = 10
	sampleRadius vg.Length = 1.5 // of a dot that stands alone
	nameOffset             = sampleWidth + 4
	entryGap     vg.Length = 16
)

// legend lists each name on the page once, those of the last column first.
func (p page) legend() []chart.Entry {
	var entries []chart.Entry
	for _, column := range slices.Backward(p.columns) {
		for i := range column {
			for _, entry := range column[i].Legend() {
				if !slices.ContainsFunc(entries, func(e chart.Entry) bool { return e.Name == entry.Name }) {
					entries = append(entries, entry)
				}
			}
		}
	}
	return entries
}

func entryWidth(e chart.Entry, style text.Style) vg.Length {
	return nameOffset + style.Width(e.Name) + entryGap
}

// layOutLegend breaks entries into rows.
func layOutLegend(entries []chart.Entry, style text.Style, width vg.Length) [][]chart.Entry {
	var rows [][]chart.Entry
	var used vg.Length
	for _, e := range entries {
		size := entryWidth(e, style)
		if rows == nil || used+size > width {
			rows = append(rows, nil)
			used = 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
		used += size
	}
	return rows
}

func drawLegendRow(c draw.Canvas, at vg.Point, entries []chart.Entry, style text.Style) {
	for _, e := range entries {
		drawSample(c, at, e)
		c.FillText(style, at.Add(vg.Point{X: nameOffset}), e.Name)
		at.X += entryWidth(e, style)
	}
}

func drawSample(c draw.Canvas, left vg.Point, e chart.Entry) {
	centre := left.Add(vg.Point{X: sampleWidth / 2})
	right := left.Add(vg.Point{X: sampleWidth})
	switch {
	case e.Class != nil:
		halfHeight := vg.Point{Y: sampleHeight / 2}
		fillBox(c, left.Sub(halfHeight), right.Add(halfHeight), e.Class.Role)
		drawLetter(c, centre, string(e.Class.Letter), chart.Faint, letterSize)
	case e.Mark != nil:
		drawMark(c, centre, *e.Mark)
	case e.Curve.Stroke == chart.Points:
		drawDots(c, []vg.Point{centre}, e.Curve.Role, sampleRadius)
	default:
		c.StrokeLines(lineStyle(e.Curve), []vg.Point{left, right})
	}
}
