package export

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// Lines are in points, and as heavy as a journal's.
const (
	curveWidth vg.Length = 1.2
	thinWidth  vg.Length = 0.7 // for guides and dense curves
	dashLength vg.Length = 5
	dashGap    vg.Length = 3
	dotGap     vg.Length = 2
)

const (
	// A curve of more than densePoints points is drawn thin, or its turns would run together.
	densePoints = 3000

	// A dot's radius is cloudRadius/√count, so that a cloud takes the same ink whatever its count,
	// between the smallest dot that prints and the weight of a curve.
	cloudRadius                = 40
	minDotRadius, maxDotRadius = 0.3, 1.3

	// joinDistance is how near two ends must be to count as one: a third of a pixel.
	joinDistance = 0.1
	// joinWindow is how many of the latest pieces a segment may join. It keeps the work linear.
	joinWindow = 200

	// fieldStride takes every other arrow of a field, which keeps it in the background.
	fieldStride = 2
)

// layers draws a chart's data inside gonum's axes.
type layers struct{ *chart.Chart }

// Plot implements plot.Plotter.
func (l layers) Plot(c draw.Canvas, _ *plot.Plot) {
	if l.Regions != nil {
		l.drawRegions(c)
	}
	if l.Regions != nil && !l.Regions.Ordered {
		l.drawRegionLabels(c)
	}
	for _, band := range l.Bands {
		l.drawBand(c, band)
	}
	l.drawField(c)
	for i := range l.Curves {
		l.drawCurve(c, &l.Curves[i])
	}
	l.drawMarks(c)
}

func (l layers) drawMarks(c draw.Canvas) {
	var labels []vg.Point
	for _, mark := range l.Marks {
		nearest, inside := l.Locate(mark)
		at := place(c, nearest.X, nearest.Y)
		switch {
		case mark.Hidden:
		case !inside && mark.Pointed:
			drawArrow(c, nearest, mark.Role, arrowSize, edgeArrowWidth)
		case inside && (mark.Symbol == chart.Letter || mark.Symbol == chart.Tag):
			free := clearOf(labels, at, c.Rectangle)
			if free != at {
				c.StrokeLines(draw.LineStyle{Color: theme.Paper(mark.Role), Width: thinWidth}, []vg.Point{at, free})
			}
			drawMark(c, free, mark)
			labels = append(labels, free)
		case inside:
			drawMark(c, at, mark)
		}
	}
}

// clearOf returns a place for a label that covers no earlier one: its own, or else one beside it in the plot.
func clearOf(labels []vg.Point, at vg.Point, area vg.Rectangle) vg.Point {
	const size, directions = 2 * letterRadius, 6
	candidates := []vg.Point{at}
	for k := range directions {
		candidates = append(candidates, at.Add(polar(2*size, 2*math.Pi*(float64(k)+0.5)/directions)))
	}
	for _, p := range candidates {
		covers := func(other vg.Point) bool { return max(p.X-other.X, other.X-p.X, p.Y-other.Y, other.Y-p.Y) < size }
		inPlot := p.X >= area.Min.X && p.X <= area.Max.X && p.Y >= area.Min.Y && p.Y <= area.Max.Y
		if inPlot && !slices.ContainsFunc(labels, covers) {
			return p
		}
	}
	return at
}

// place returns the point at shares of the axes.
func place(c draw.Canvas, x, y float64) vg.Point { return vg.Point{X: c.X(x), Y: c.Y(y)} }

func (l layers) drawField(c draw.Canvas) {
	for row := 1; row < len(l.Field); row += fieldStride {
		for column := 1; column < len(l.Field[row]); column += fieldStride {
			arrow := l.Direction(l.Field[row][column])
			if arrow.X == chart.Clamp(arrow.X) && arrow.Y == chart.Clamp(arrow.Y) {
				drawArrow(c, arrow, chart.Frame, fieldArrowSize, fieldArrowWidth)
			}
		}
	}
}

func lineStyle(curve *chart.Curve) draw.LineStyle {
	style := draw.LineStyle{Color: theme.Paper(curve.Role), Width: curveWidth}
	if curve.Guide || len(curve.X) > densePoints {
		style.Width = thinWidth
	}
	switch curve.Stroke {
	case chart.Dashed:
		style.Dashes = []vg.Length{dashLength, dashGap}
	case chart.Dotted:
		style.Dashes = []vg.Length{curveWidth, dotGap}
	case chart.Sparse:
		style.Dashes = []vg.Length{curveWidth, 2*dotGap + curveWidth}
	}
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
		switch {
		case !visible:
		case curve.Stroke == chart.Points:
			dots = append(dots, place(c, to[0], to[1]))
		default:
			pieces = join(pieces, place(c, from[0], from[1]), place(c, to[0], to[1]))
		}
	}
	for _, piece := range pieces {
		strokeInParts(c, lineStyle(curve), piece)
	}
	radius := cloudRadius / math.Sqrt(float64(len(dots)+1))
	drawDots(c, dots, curve.Role, vg.Length(min(max(radius, minDotRadius), maxDotRadius)))
	if curve.Directed {
		for _, head := range l.Arrowheads(curve) {
			drawArrow(c, head, curve.Role, arrowSize, curveArrowWidth)
		}
	}
}

// longestStroke bounds the points of one path. The rasteriser's time grows with the square of a path that
// runs over itself, as a cycle of thousands of rounds does.
const longestStroke = 300

func strokeInParts(c draw.Canvas, style draw.LineStyle, points []vg.Point) {
	for first := 0; first+1 < len(points); first += longestStroke {
		c.StrokeLines(style, points[first:min(first+longestStroke+1, len(points))])
	}
}

func touches(p, q vg.Point) bool {
	return math.Abs(float64(p.X-q.X))+math.Abs(float64(p.Y-q.Y)) < joinDistance
}

// join adds a segment to a piece that ends where it begins or ends, so that dashes run on.
func join(pieces [][]vg.Point, a, b vg.Point) [][]vg.Point {
	for k := len(pieces) - 1; k >= max(0, len(pieces)-joinWindow); k-- {
		piece := pieces[k]
		first, last := piece[0], piece[len(piece)-1]
		switch {
		case touches(last, a):
			if !touches(last, b) {
				pieces[k] = append(piece, b)
			}
		case touches(last, b):
			pieces[k] = append(piece, a)
		case touches(first, b):
			pieces[k] = append([]vg.Point{a}, piece...)
		case touches(first, a):
			pieces[k] = append([]vg.Point{b}, piece...)
		default:
			continue
		}
		return pieces
	}
	return append(pieces, []vg.Point{a, b})
}
