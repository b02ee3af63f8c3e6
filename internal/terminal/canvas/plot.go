package canvas

import (
	"image"
	"math"
	"unicode"

	"github.com/nullcline/nullcline/internal/chart"
)

// Area is where a chart's data were drawn.
type Area struct {
	image.Rectangle
	X, Y chart.Axis
}

// Value returns the data coordinates of the cell nearest to a place in the whole grid.
func (a Area) Value(p image.Point) (x, y float64) {
	share := func(offset, cells int) float64 { return min(max(float64(offset)/float64(max(cells-1, 1)), 0), 1) }
	return a.X.At(share(p.X-a.Min.X, a.Dx())), a.Y.At(share(a.Max.Y-1-p.Y, a.Dy()))
}

// Plot draws charts one above the other, with their axes. They share the first one's horizontal
// axis, and the first gets the room of three. It returns where the first one's data lie.
func (c Canvas) Plot(charts ...chart.Chart) Area {
	rows := c.Height - 1
	small := rows / (len(charts) + 2)
	left := gutter(rows, charts...)
	var area Area
	rest := c
	for i := range charts {
		height := small
		if i == 0 {
			height = rows - small*(len(charts)-1)
		}
		var strip Canvas
		strip, rest = rest.Top(height)
		axis, plot := strip.Left(left)
		axis.verticalAxis(charts[i].Y)
		plot.Sketch(charts[i])
		plot.caption(charts[i].Y, As(chart.Plain))
		if i == 0 {
			area = Area{plot.Bounds(), charts[i].X, charts[i].Y}
		}
	}
	rest.horizontalAxis(charts[0].X, left)
	return area
}

// Sketch draws a chart's data over all of c, without axes.
func (c Canvas) Sketch(ch chart.Chart) {
	if c.Width < 2 || c.Height < 2 {
		return
	}
	if ch.Regions != nil {
		c.regions(&ch)
	}
	if ch.Field != nil {
		c.field(&ch)
	}
	for i := range ch.Curves {
		c.curve(&ch, &ch.Curves[i])
	}
	for i := range ch.Curves {
		if curve := &ch.Curves[i]; curve.Directed {
			for _, head := range ch.Arrowheads(curve) {
				c.Set(cellOf(head.X, c.Width), c.Height-1-cellOf(head.Y, c.Height), c.pointer(head.DX, head.DY, "▶▲◀▼"), As(curve.Role))
			}
		}
	}
	for _, mark := range ch.Marks {
		c.mark(&ch, mark)
	}
}

// pointer picks, of glyphs that point counterclockwise from the right, the one for a direction
// given in shares of the axes. A cell is twice as high as wide.
func (c Canvas) pointer(dx, dy float64, glyphs string) rune {
	choices := []rune(glyphs)
	turn := math.Atan2(2*dy*float64(c.Height), dx*float64(c.Width)) / (2 * math.Pi)
	if math.IsNaN(turn) {
		return ' '
	}
	return choices[(int(math.Round(turn*float64(len(choices))))+len(choices))%len(choices)]
}

func (c Canvas) regions(ch *chart.Chart) {
	r := ch.Regions
	nearest := func(values []float64, v float64) int {
		return min(max(cellOf((v-values[0])/(values[len(values)-1]-values[0]), len(values)), 0), len(values)-1)
	}
	for y := range c.Height {
		cells := r.Cells[nearest(r.Y, ch.Y.At(1-float64(y)/float64(c.Height-1)))]
		previous := -1
		for x := range c.Width {
			i := cells[nearest(r.X, ch.X.At(float64(x)/float64(c.Width-1)))]
			class, here := r.Classes[i], c.at(x, y)
			if !c.Theme.Shaded {
				c.Set(x, y, class.Letter, As(class.Role))
			} else if here.fill = class.Role; (x+3*y)%6 == 2 || i != previous && x > 0 {
				c.Set(x, y, class.Letter, As(chart.Faint)) // enough letters to read it without the colour
			}
			previous = i
		}
	}
}

func (c Canvas) field(ch *chart.Chart) {
	glyphs := "→↗↑↖←↙↓↘"
	if c.Theme.ASCII {
		glyphs = "→↑←↓"
	}
	across, down := max(5, c.Width/9), max(2, c.Height/9)
	for y := down / 2; y < c.Height-1; y += down {
		row := ch.Field[cellOf(1-float64(y)/float64(c.Height-1), len(ch.Field))]
		for x := across / 2; x < c.Width; x += across {
			if v := row[cellOf(float64(x)/float64(c.Width-1), len(row))]; v.DX != 0 || v.DY != 0 {
				c.Set(x, y, c.pointer(v.DX/(ch.X.Max-ch.X.Min), v.DY/(ch.Y.Max-ch.Y.Min), glyphs), As(chart.Frame))
			}
		}
	}
}

// Glyph is the character of a mark.
func Glyph(m chart.Mark) rune {
	if m.Symbol == chart.Letter {
		return []rune(m.Label)[0]
	}
	return [...]rune{chart.Disc: '●', chart.Ring: '○', chart.Cross: '×', chart.Diamond: '◆', chart.Plus: '+'}[m.Symbol]
}

func (c Canvas) mark(ch *chart.Chart, m chart.Mark) {
	x, y := ch.X.Share(m.X), ch.Y.Share(m.Y)
	insideX, insideY := min(max(x, 0), 1), min(max(y, 0), 1)
	glyph := Glyph(m)
	if math.IsNaN(x + y) {
		return
	}
	if beyondX, beyondY := x-insideX, y-insideY; math.Abs(beyondX)+math.Abs(beyondY) > 1e-6 {
		if !m.Pointed {
			return
		}
		sign := func(v float64) float64 { return min(max(v*1e9, -1), 1) }
		glyph = c.pointer(sign(beyondX)/float64(c.Width), sign(beyondY)/float64(2*c.Height), "→↗↑↖←↙↓↘")
	}
	column, row := cellOf(insideX, c.Width), c.Height-1-cellOf(insideY, c.Height)
	// Two labelled points in one cell both show, one above the other.
	if under := c.at(column, row); under != nil && m.Symbol == chart.Letter && under.Role == m.Role && unicode.IsUpper(under.glyph) && under.glyph != glyph {
		if row--; row < 0 {
			row = 1
		}
	}
	c.Set(column, row, glyph, Style{Role: m.Role, Bold: true, Reverse: m.Selected && m.Symbol == chart.Plus})
}

// Legend writes as many entries as fit, wrapping over c's rows.
func (c Canvas) Legend(entries []chart.Entry) {
	x, y := 0, 0
	for _, e := range entries {
		var key string
		var style Style
		switch {
		case e.Class != nil:
			key, style = string(e.Class.Letter), As(e.Class.Role)
		case e.Mark != nil:
			key, style = string(Glyph(*e.Mark)), Bold(e.Mark.Role)
		case c.Theme.ASCII:
			key, style = string(asciiPen(e.Curve.Stroke)), As(e.Curve.Role)
		default:
			key, style = [...]string{chart.Solid: "⠒⠒", chart.Dashed: "⠒⠀⠒", chart.Dotted: "⠂⠂", chart.Points: "⠢"}[e.Curve.Stroke], As(e.Curve.Role)
		}
		size := c.Measure(key + " " + e.Name)
		if x > 0 && x+size > c.Width {
			if y+1 >= c.Height {
				continue
			}
			x, y = 0, y+1
		}
		c.Part(x-1, y, size+2, 1).Clear()
		x = c.Text(c.Text(x, y, key, style)+1, y, e.Name, As(chart.Faint)) + 2
	}
}

// PlotWithLegend is Plot with up to the given rows of the first chart's legend beneath.
func (c Canvas) PlotWithLegend(rows int, charts ...chart.Chart) Area {
	entries := charts[0].Legend()
	legend := c.Part(1, 0, c.Width-1, c.Height)
	plot, _ := c.Top(c.Height - rows)
	legend.Part(0, plot.Height, legend.Width, rows).Legend(entries)
	return plot.Plot(charts...)
}
