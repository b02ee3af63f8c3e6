package export

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// layers draws a chart's data inside gonum's axes.
type layers struct{ *chart.Chart }

// Plot implements plot.Plotter.
func (l layers) Plot(c draw.Canvas, _ *plot.Plot) {
	if l.Regions != nil {
		l.drawRegions(c)
	}
	for row := 1; row < len(l.Field); row += 2 {
		for column := 1; column < len(l.Field[row]); column += 2 {
			v := l.Field[row][column]
			drawArrow(c, l.point(c, v.X, v.Y), v.DX/(l.X.Max-l.X.Min), v.DY/(l.Y.Max-l.Y.Min), chart.Frame, 4, 0.5)
		}
	}
	for i := range l.Curves {
		l.drawCurve(c, &l.Curves[i])
	}
	for _, mark := range l.Marks {
		x, y := l.X.Share(mark.X), l.Y.Share(mark.Y)
		inside := [2]float64{min(max(x, 0), 1), min(max(y, 0), 1)}
		if math.Abs(x-inside[0])+math.Abs(y-inside[1]) < 1e-6 {
			drawMark(c, place(c, inside), mark)
		} else if mark.Pointed {
			drawArrow(c, place(c, inside), x-inside[0], y-inside[1], mark.Role, 6, 1.4)
		}
	}
}

func place(c draw.Canvas, share [2]float64) vg.Point {
	return vg.Point{X: c.X(share[0]), Y: c.Y(share[1])}
}

func (l layers) point(c draw.Canvas, x, y float64) vg.Point {
	return place(c, [2]float64{min(max(l.X.Share(x), 0), 1), min(max(l.Y.Share(y), 0), 1)})
}

func (l layers) drawRegions(c draw.Canvas) {
	r := l.Regions
	dx, dy := (r.X[1]-r.X[0])/2, (r.Y[1]-r.Y[0])/2
	for row, cells := range r.Cells {
		for first, column := 0, 1; column <= len(cells); column++ {
			if column == len(cells) || cells[column] != cells[first] {
				// The boxes overlap a little, or viewers show seams.
				fillBox(c, l.point(c, r.X[first]-dx, r.Y[row]-dy), l.point(c, r.X[column-1]+1.3*dx, r.Y[row]+1.5*dy), r.Classes[cells[first]].Role)
				first = column
			}
		}
	}
	for row := len(r.Y) / 24; row < len(r.Y); row += max(1, len(r.Y)/12) {
		for column := len(r.X) / 32; column < len(r.X); column += max(1, len(r.X)/16) {
			drawLetter(c, l.point(c, r.X[column], r.Y[row]), string(r.Classes[r.Cells[row][column]].Letter), chart.Faint, 7)
		}
	}
}

func fillBox(c draw.Canvas, from, to vg.Point, role chart.Role) {
	c.FillPolygon(theme.Paper(role), []vg.Point{from, {X: to.X, Y: from.Y}, to, {X: from.X, Y: to.Y}})
}

func lineStyle(curve *chart.Curve) draw.LineStyle {
	style := draw.LineStyle{Color: theme.Paper(curve.Role), Width: 1.2}
	if curve.Guide || len(curve.X) > 3000 {
		style.Width = 0.7
	}
	style.Dashes = map[chart.Stroke][]vg.Length{chart.Dashed: {5, 3}, chart.Dotted: {1.2, 2}}[curve.Stroke]
	return style
}

func (l layers) drawCurve(c draw.Canvas, curve *chart.Curve) {
	var pieces [][]vg.Point
	var dots []vg.Point
	for i := range curve.X {
		previous := i - 1
		if curve.Stroke == chart.Points || i == 0 {
			previous = i
		}
		from, to, visible := chart.Clip(l.Share(curve, previous), l.Share(curve, i))
		switch a, b := place(c, from), place(c, to); {
		case !visible:
		case curve.Stroke == chart.Points:
			dots = append(dots, b)
		default:
			pieces = join(pieces, a, b)
		}
	}
	c.StrokeLines(lineStyle(curve), pieces...)
	drawDots(c, dots, curve.Role, vg.Length(min(1.3, max(0.3, 40/math.Sqrt(float64(len(dots)+1))))))
	if curve.Directed {
		for _, head := range l.Arrowheads(curve) {
			drawArrow(c, place(c, [2]float64{head.X, head.Y}), head.DX, head.DY, curve.Role, 6, 1.3)
		}
	}
}

// join adds a segment to a piece that ends where it begins or ends, so that dashes run on.
func join(pieces [][]vg.Point, a, b vg.Point) [][]vg.Point {
	touches := func(p, q vg.Point) bool { return math.Abs(float64(p.X-q.X))+math.Abs(float64(p.Y-q.Y)) < 0.1 }
	for k := len(pieces) - 1; k >= max(0, len(pieces)-200); k-- {
		switch piece := pieces[k]; {
		case touches(piece[len(piece)-1], a):
			if !touches(piece[len(piece)-1], b) {
				pieces[k] = append(piece, b)
			}
		case touches(piece[len(piece)-1], b):
			pieces[k] = append(piece, a)
		case touches(piece[0], b):
			pieces[k] = append([]vg.Point{a}, piece...)
		case touches(piece[0], a):
			pieces[k] = append([]vg.Point{b}, piece...)
		default:
			continue
		}
		return pieces
	}
	return append(pieces, []vg.Point{a, b})
}

func drawDots(c draw.Canvas, dots []vg.Point, role chart.Role, radius vg.Length) {
	const batch = 500 // some viewers choke on one huge path
	c.SetColor(theme.Paper(role))
	seen := map[[2]int]bool{}
	var path vg.Path
	for i, p := range dots {
		if spot := [2]int{int(p.X / radius), int(p.Y / radius)}; !seen[spot] {
			seen[spot] = true
			path = append(path, vg.Rectangle{Min: p.Sub(vg.Point{X: radius, Y: radius}), Max: p.Add(vg.Point{X: radius, Y: radius})}.Path()...)
		}
		if len(path) > 0 && (len(path) > batch || i == len(dots)-1) {
			c.Fill(path)
			path = nil
		}
	}
}

// drawArrow centres an arrow on a point. Its direction is in shares of the axes.
func drawArrow(c draw.Canvas, at vg.Point, dx, dy float64, role chart.Role, size, width vg.Length) {
	if dx == 0 && dy == 0 || math.IsNaN(dx+dy) {
		return
	}
	angle := math.Atan2(dy*float64(c.Size().Y), dx*float64(c.Size().X))
	toward := func(from vg.Point, angle float64, length vg.Length) vg.Point {
		return from.Add(vg.Point{X: length * vg.Length(math.Cos(angle)), Y: length * vg.Length(math.Sin(angle))})
	}
	tip := toward(at, angle, size/2)
	c.StrokeLines(draw.LineStyle{Color: theme.Paper(role), Width: width},
		[]vg.Point{toward(tip, angle, -1.7*size), tip}, []vg.Point{toward(tip, angle+0.45, -0.8*size), tip, toward(tip, angle-0.45, -0.8*size)})
}

func drawLetter(c draw.Canvas, at vg.Point, letter string, role chart.Role, size vg.Length) {
	style := textStyle(size, theme.Paper(role))
	style.XAlign = draw.XCenter
	c.FillText(style, at, letter)
}

func drawMark(c draw.Canvas, at vg.Point, m chart.Mark) {
	const radius = 3.5
	style := draw.GlyphStyle{Color: theme.Paper(m.Role), Radius: radius, Shape: draw.CircleGlyph{}}
	line := draw.LineStyle{Color: style.Color, Width: 1.5}
	offset := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x * radius, Y: y * radius}) }
	switch m.Symbol {
	case chart.Disc:
		c.DrawGlyphNoClip(style, at)
	case chart.Ring:
		c.DrawGlyphNoClip(style, at)
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: radius - 1.2, Shape: draw.CircleGlyph{}}, at)
	case chart.Cross:
		c.StrokeLines(line, []vg.Point{offset(-1, -1), offset(1, 1)}, []vg.Point{offset(-1, 1), offset(1, -1)})
	case chart.Plus:
		c.StrokeLines(line, []vg.Point{offset(-1.2, 0), offset(1.2, 0)}, []vg.Point{offset(0, -1.2), offset(0, 1.2)})
	case chart.Diamond:
		c.FillPolygon(style.Color, []vg.Point{offset(-1.3, 0), offset(0, 1.3), offset(1.3, 0), offset(0, -1.3)})
	case chart.Letter:
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: 5.5, Shape: draw.CircleGlyph{}}, at)
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: style.Color, Radius: 5.5, Shape: draw.RingGlyph{}}, at)
		drawLetter(c, at, m.Label, m.Role, 8)
	}
}
