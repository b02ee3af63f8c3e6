package canvas

import (
	"image"
	"math"
	"unicode"

	"github.com/nullcline/nullcline/internal/chart"
)

// Each set of pointers turns counterclockwise from the right.
const (
	arrowheads  = "▶▲◀▼"
	fourArrows  = "→↑←↓"
	eightArrows = "→↗↑↖←↙↓↘"
)

const (
	// leadingShares is the room of the first of several charts, where each other has one.
	leadingShares = 3
	// A field has about fieldArrows arrows each way, but spaced widely enough to stay in the background.
	fieldArrows                   = 9
	minArrowColumns, minArrowRows = 5, 2
	// levelSlack is how far beyond an edge, as a share of the axis, is only rounding.
	levelSlack = 1e-9
)

// Area is where a chart's data were drawn.
type Area struct {
	image.Rectangle
	X, Y chart.Axis
}

// Value returns the data coordinates of the cell nearest to a place in the whole grid.
func (a Area) Value(p image.Point) (x, y float64) {
	across := chart.Clamp(shareOf(p.X-a.Min.X, a.Dx()))
	up := chart.Clamp(shareOf(a.Max.Y-1-p.Y, a.Dy()))
	return a.X.At(across), a.Y.At(up)
}

// Plot draws charts one above the other, with their axes. They share the first one's horizontal
// axis, and the first gets the room of three. It returns where the first one's data lie.
func (c Canvas) Plot(charts ...chart.Chart) Area {
	if charts[0].Bare {
		c.Sketch(charts[0])
		return Area{Rectangle: c.Bounds(), X: charts[0].X, Y: charts[0].Y}
	}
	rows := c.Height - 1
	small := rows / (leadingShares + len(charts) - 1)
	left := gutter(rows, charts...)
	rest, bottom := c.Top(rows)
	across := bottom.horizontalRuler(charts[0].X, left)
	width := across.length(c.Width - left)
	bottom.horizontalAxisWith(charts[0].X, across.ticks(width), gap{left, width})

	rest, _ = rest.Left(left + width)
	strip, rest := rest.Top(rows - small*(len(charts)-1))
	area := Area{Rectangle: strip.plotBesideAxis(charts[0], left), X: charts[0].X, Y: charts[0].Y}
	for _, ch := range charts[1:] {
		strip, rest = rest.Top(small)
		strip.plotBesideAxis(ch, left)
	}
	return area
}

// plotBesideAxis draws a chart with its vertical axis, and returns where its data lie.
// The axis's name gets a row of its own if one is spare, or if it would hide data anywhere else.
func (c Canvas) plotBesideAxis(ch chart.Chart, left int) image.Rectangle {
	up := verticalRuler(ch.Y, c.Height)
	draw := func(height int) (axis, plot Canvas) {
		_, body := c.Top(c.Height - height)
		axis, plot = body.Left(left)
		axis.verticalAxisWith(ch.Y, up.ticks(height))
		plot.Sketch(ch)
		return axis, plot
	}
	height := up.length(c.Height)
	if height == c.Height {
		axis, plot := draw(height)
		if plot.captionIfFree(ch.Y, As(chart.Plain)) || axis.nameBetweenLabels(ch.Y) {
			return plot.Bounds()
		}
		c.Clear()
		height = up.length(c.Height - 1)
	}
	_, plot := draw(height)
	name := ch.Y.Label
	if c.Measure(name) > c.Width {
		name = ch.Y.Name()
	}
	c.Text(max(0, min(left-1, c.Width-c.Measure(name))), c.Height-height-1, name, As(chart.Plain))
	return plot.Bounds()
}

// Sketch draws a chart's data over all of c, without axes.
func (c Canvas) Sketch(ch chart.Chart) {
	if c.Width < 2 || c.Height < 2 {
		return
	}
	var raster chart.Raster
	if ch.Regions != nil {
		raster = c.regions(&ch)
	}
	if len(ch.Field) > 0 {
		c.field(&ch)
	}
	for i := range ch.Curves {
		c.curve(&ch, &ch.Curves[i])
	}
	for i := range ch.Curves {
		if curve := &ch.Curves[i]; curve.Directed {
			for _, head := range ch.Arrowheads(curve) {
				column, row := c.cellAt(head.X, head.Y)
				c.Set(column, row, c.pointer(head.DX, head.DY, arrowheads), As(curve.Role))
			}
		}
	}
	for _, mark := range ch.Marks {
		c.mark(&ch, mark)
	}
	if ch.Regions != nil {
		c.labelRegions(ch.Regions.Classes, raster)
	}
}

// pointer picks, of glyphs that point counterclockwise from the right, the one for a direction
// given in shares of the axes.
func (c Canvas) pointer(dx, dy float64, glyphs string) rune {
	choices := []rune(glyphs)
	turn := math.Atan2(cellAspect*dy*float64(c.Height), dx*float64(c.Width)) / (2 * math.Pi)
	if math.IsNaN(turn) {
		return ' '
	}
	nearest := int(math.Round(turn * float64(len(choices))))
	return choices[(nearest+len(choices))%len(choices)]
}

func (c Canvas) field(ch *chart.Chart) {
	glyphs := eightArrows
	if c.Theme.ASCII {
		glyphs = fourArrows
	}
	across := max(minArrowColumns, c.Width/fieldArrows)
	down := max(minArrowRows, c.Height/fieldArrows)
	var xs, ys []float64
	for _, v := range ch.Field[0] {
		xs = append(xs, v.X)
	}
	for _, row := range ch.Field {
		ys = append(ys, row[0].Y)
	}
	for y := down / 2; y < c.Height-1; y += down {
		row := ch.Field[ch.Y.Nearest(ys, 1-shareOf(y, c.Height))]
		for x := across / 2; x < c.Width; x += across {
			v := ch.Direction(row[ch.X.Nearest(xs, shareOf(x, c.Width))])
			// On a logarithmic axis the nearest vector may lie too far off to speak for this cell.
			offset := max(math.Abs(v.X-shareOf(x, c.Width)), math.Abs(v.Y-1+shareOf(y, c.Height)))
			isStill := v.DX == 0 && v.DY == 0
			if offset < 1.0/fieldArrows && !isStill {
				c.Set(x, y, c.pointer(v.DX, v.DY, glyphs), As(chart.Frame))
			}
		}
	}
}

// Glyph is the character of a mark.
func Glyph(m chart.Mark) rune {
	if m.Symbol == chart.Letter || m.Symbol == chart.Text || m.Symbol == chart.Tag {
		return []rune(m.Label)[0]
	}
	glyphs := [...]rune{
		chart.Disc: '●', chart.Ring: '○', chart.Cross: '×', chart.Diamond: '◆', chart.Plus: '+',
		chart.Dot: '•', chart.Triangle: '▲', chart.Square: '■',
	}
	return glyphs[m.Symbol]
}

func (c Canvas) mark(ch *chart.Chart, m chart.Mark) {
	place, inside := ch.Locate(m)
	if m.Hidden || math.IsNaN(place.DX+place.DY) || !inside && !m.Pointed {
		return
	}
	glyph := Glyph(m)
	if !inside {
		glyph = c.edgeArrow(place)
	}
	column, row := c.cellAt(place.X, place.Y)
	if m.Symbol == chart.Text || m.Symbol == chart.Tag {
		c.markText(column, row, m)
		return
	}
	// Two labelled points in one cell both show, one above the other.
	if m.Symbol == chart.Letter && c.holdsOtherLetter(column, row, glyph, m.Role) {
		if row == 0 {
			row++
		} else {
			row--
		}
	}
	c.Set(column, row, glyph, Style{Role: m.Role, Bold: true, Reverse: m.Selected && m.Symbol == chart.Plus})
}

// markText centres a mark's label on a cell. A tag moves to a nearby row sooner than cover another mark.
func (c Canvas) markText(column, row int, m chart.Mark) {
	size := c.Measure(m.Label)
	x := max(0, min(column-size/2, c.Width-size))
	if m.Symbol == chart.Text {
		c.Text(x, row, m.Label, As(m.Role))
		return
	}
	for _, y := range []int{row, row - 1, row + 1, row - 2, row + 2} {
		if y >= 0 && y < c.Height && !c.holdsMark(x-1, y, size+padding) {
			row = y
			break
		}
	}
	c.Text(x, row, m.Label, Bold(m.Role))
}

func (c Canvas) holdsMark(x, y, width int) bool {
	for offset := range width {
		if here := c.at(x+offset, y); here != nil && here.Bold {
			return true
		}
	}
	return false
}

// edgeArrow points across the edge, or the corner, that a mark lies beyond, however far.
func (c Canvas) edgeArrow(place chart.Vector) rune {
	side := func(beyond float64) float64 { return min(max(beyond/levelSlack, -1), 1) }
	return c.pointer(side(place.DX)/float64(c.Width), side(place.DY)/float64(cellAspect*c.Height), eightArrows)
}

func (c Canvas) holdsOtherLetter(x, y int, letter rune, role chart.Role) bool {
	here := c.at(x, y)
	return here != nil && here.Role == role && unicode.IsUpper(here.glyph) && here.glyph != letter
}
