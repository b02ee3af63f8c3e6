package export

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// Lengths are in points. A field's arrows are lighter than a curve, and the other arrows and the marks heavier.
const (
	fieldArrowSize  vg.Length = 4
	fieldArrowWidth vg.Length = 0.5
	arrowSize       vg.Length = 6
	curveArrowWidth vg.Length = 1.3
	edgeArrowWidth  vg.Length = 1.4

	markRadius    vg.Length = 3.5
	markLineWidth vg.Length = 1.5
	ringWidth     vg.Length = 1.2
	letterSize    vg.Length = 8
	letterRadius  vg.Length = 5.5 // of the ring round a letter
	tagPadding    vg.Length = 2
)

const (
	// An arrow's shaft and barbs are these multiples of its size, and barbAngle radians apart.
	shaftLength, barbLength, barbAngle = 1.7, 0.8, 0.45
	// A plus and a diamond reach this many radii, to look as large as a disc.
	plusReach, diamondReach = 1.2, 1.3
	// An observation reaches this many radii, so that many leave the curve in sight.
	countReach = 0.7
	// maxPathParts splits a cloud of dots, since some viewers choke on one huge path.
	maxPathParts = 500
)

func fillBox(c draw.Canvas, from, to vg.Point, role chart.Role) {
	c.FillPolygon(theme.Paper(role), []vg.Point{from, {X: to.X, Y: from.Y}, to, {X: from.X, Y: to.Y}})
}

// drawDots draws small squares, leaving out those that an earlier one all but covers.
func drawDots(c draw.Canvas, dots []vg.Point, role chart.Role, radius vg.Length) {
	c.SetColor(theme.Paper(role))
	corner := vg.Point{X: radius, Y: radius}
	covered := map[image.Point]bool{}
	var path vg.Path
	for _, p := range dots {
		if spot := image.Pt(int(p.X/radius), int(p.Y/radius)); !covered[spot] {
			covered[spot] = true
			path = append(path, vg.Rectangle{Min: p.Sub(corner), Max: p.Add(corner)}.Path()...)
		}
		if len(path) > maxPathParts {
			c.Fill(path)
			path = nil
		}
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

// drawArrow centres an arrow on a vector, whose place and direction are in shares of the axes.
func drawArrow(c draw.Canvas, v chart.Vector, role chart.Role, size, width vg.Length) {
	if v.DX == 0 && v.DY == 0 || math.IsNaN(v.DX+v.DY) {
		return
	}
	angle := math.Atan2(v.DY*float64(c.Size().Y), v.DX*float64(c.Size().X))
	tip := place(c, v.X, v.Y).Add(polar(size/2, angle))
	shaft := []vg.Point{tip.Sub(polar(shaftLength*size, angle)), tip}
	barbs := []vg.Point{
		tip.Sub(polar(barbLength*size, angle+barbAngle)),
		tip,
		tip.Sub(polar(barbLength*size, angle-barbAngle)),
	}
	c.StrokeLines(draw.LineStyle{Color: theme.Paper(role), Width: width}, shaft, barbs)
}

func polar(length vg.Length, angle float64) vg.Point {
	return vg.Point{X: length * vg.Length(math.Cos(angle)), Y: length * vg.Length(math.Sin(angle))}
}

func drawLetter(c draw.Canvas, at vg.Point, letter string, role chart.Role, size vg.Length) {
	style := textStyle(size, theme.Paper(role))
	style.XAlign = draw.XCenter
	c.FillText(style, at, letter)
}

func drawDisc(c draw.Canvas, at vg.Point, ink color.Color, radius vg.Length) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}

func drawMark(c draw.Canvas, at vg.Point, m chart.Mark) {
	ink := theme.Paper(m.Role)
	line := draw.LineStyle{Color: ink, Width: markLineWidth}
	offset := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x * markRadius, Y: y * markRadius}) }
	switch m.Symbol {
	case chart.Disc:
		drawDisc(c, at, ink, markRadius)
	case chart.Ring:
		drawDisc(c, at, ink, markRadius)
		drawDisc(c, at, color.White, markRadius-ringWidth)
	case chart.Cross:
		c.StrokeLines(line, []vg.Point{offset(-1, -1), offset(1, 1)}, []vg.Point{offset(-1, 1), offset(1, -1)})
	case chart.Plus:
		across := []vg.Point{offset(-plusReach, 0), offset(plusReach, 0)}
		upright := []vg.Point{offset(0, -plusReach), offset(0, plusReach)}
		c.StrokeLines(line, across, upright)
	case chart.Diamond:
		c.FillPolygon(ink, []vg.Point{
			offset(-diamondReach, 0), offset(0, diamondReach), offset(diamondReach, 0), offset(0, -diamondReach),
		})
	case chart.Dot:
		drawDisc(c, at, ink, countReach*markRadius)
	case chart.Triangle:
		c.FillPolygon(ink, []vg.Point{offset(-1, -countReach), offset(0, 1), offset(1, -countReach)})
	case chart.Square:
		fillBox(c, offset(-countReach, -countReach), offset(countReach, countReach), m.Role)
	case chart.Text:
		drawLetter(c, at, m.Label, m.Role, tickLabelSize)
	case chart.Tag:
		corner := vg.Point{X: textStyle(letterSize, ink).Width(m.Label)/2 + tagPadding, Y: letterRadius}
		box := vg.Rectangle{Min: at.Sub(corner), Max: at.Add(corner)}.Path()
		c.SetColor(color.White)
		c.Fill(box)
		c.SetLineStyle(draw.LineStyle{Color: ink, Width: thinWidth})
		c.Stroke(box)
		drawLetter(c, at, m.Label, m.Role, letterSize)
	case chart.Letter:
		drawDisc(c, at, color.White, letterRadius)
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: letterRadius, Shape: draw.RingGlyph{}}, at)
		drawLetter(c, at, m.Label, m.Role, letterSize)
	}
}
