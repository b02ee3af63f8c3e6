package export

import (
	"bytes"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Lengths are in points.
const (
	pageWidth  vg.Length = 720
	plotHeight vg.Length = 340
	pageMargin vg.Length = 18
	lineHeight vg.Length = 13
)

func textStyle(size vg.Length, shade color.Color) text.Style {
	return text.Style{Color: shade, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
}

func wrap(paragraphs []string, style text.Style, width vg.Length) []string {
	var lines []string
	for _, paragraph := range paragraphs {
		lines = append(lines, "")
		for word := range strings.FieldsSeq(strings.ReplaceAll(paragraph, " = ", "\x00=\x00")) {
			word = strings.ReplaceAll(word, "\x00", " ")
			if last := &lines[len(lines)-1]; *last == "" || style.Width(*last+" "+word) <= width {
				*last = strings.TrimSpace(*last + " " + word)
			} else {
				lines = append(lines, word)
			}
		}
	}
	return lines
}

func (p page) write(w io.Writer, ending string) error {
	inner := pageWidth - 2*pageMargin
	if ending == ".svg" {
		inner *= 0.85 // a viewer may put a wider font in place of ours
	}
	small, large := textStyle(9.5, color.Black), textStyle(12, color.Black)
	title, notes := wrap([]string{p.title}, large, inner), wrap(p.notes, small, inner)
	var entries []chart.Entry
	body := lineHeight * vg.Length(len(p.table)+1)
	if p.table == nil {
		entries, body = p.columns[len(p.columns)-1][0].Legend(), plotHeight
	}
	legend := layOutLegend(entries, small, inner)
	height := 2*pageMargin + body + lineHeight*vg.Length(len(title)+len(legend)+len(notes)+2)

	var surface vg.CanvasWriterTo
	switch ending {
	case ".svg":
		surface = vgsvg.New(pageWidth, height)
	case ".pdf":
		surface = vgpdf.New(pageWidth, height)
	default:
		surface = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(pageWidth, height), vgimg.UseDPI(200))}
	}
	c := draw.New(surface)
	c.SetColor(color.White)
	c.Fill(c.Path())
	y := height - pageMargin
	nextLine := func() vg.Point {
		y -= lineHeight
		return vg.Point{X: pageMargin, Y: y + lineHeight/2}
	}
	for _, line := range title {
		c.FillText(large, nextLine(), line)
	}
	y -= lineHeight
	for _, row := range p.table {
		start := nextLine()
		for i, x := range []vg.Length{0, 230, 420, 520, 620} {
			c.FillText(small, start.Add(vg.Point{X: x}), row[i])
		}
	}
	if p.table == nil {
		p.drawCharts(draw.Crop(c, pageMargin, -pageMargin, y-body, y-height))
		y -= body
	}
	y -= lineHeight / 2
	for _, row := range legend {
		drawLegendRow(c, nextLine(), row, small)
	}
	y -= lineHeight / 2
	for _, line := range notes {
		c.FillText(small, nextLine(), line)
	}
	var out bytes.Buffer
	if _, err := surface.WriteTo(&out); err != nil {
		return err
	}
	data := out.Bytes()
	if ending == ".svg" {
		data = bytes.ReplaceAll(data, []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif;"))
	}
	_, err := w.Write(data)
	return err
}

func (p page) drawCharts(c draw.Canvas) {
	const gap = 14
	width := (c.Size().X + gap) / vg.Length(len(p.columns))
	for k, column := range p.columns {
		plots := make([]*plot.Plot, len(column))
		areas := make([]draw.Canvas, len(column))
		shares := vg.Length(len(column))
		if p.leading {
			shares += 2
		}
		const axisHeight = 28
		top, left := c.Max.Y, vg.Length(0)
		for i := range column {
			height := (c.Size().Y - axisHeight) / shares
			if p.leading && i == 0 {
				height *= 3
			}
			last := i == len(column)-1
			if last {
				height += axisHeight
			}
			plots[i], areas[i] = newPlot(&column[i], last), c
			areas[i].Min = vg.Point{X: c.Min.X + vg.Length(k)*width, Y: top - height}
			areas[i].Max = vg.Point{X: areas[i].Min.X + width - gap, Y: top - 4}
			top, left = top-height, max(left, plots[i].DataCanvas(areas[i]).Min.X)
		}
		for i, area := range areas { // so that the data of stacked charts line up
			area.Min.X += left - plots[i].DataCanvas(area).Min.X
			plots[i].Draw(area)
		}
	}
}

func newPlot(c *chart.Chart, labelX bool) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Add(layers{c})
	configure := func(axis *plot.Axis, from chart.Axis, gaps int) {
		axis.Min, axis.Max, axis.Padding = from.Min, from.Max, 4
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = textStyle(10, nil).Font, textStyle(9, nil).Font
		axis.Tick.Length = 4
		var ticks plot.ConstantTicks
		for _, value := range from.Ticks(gaps) {
			ticks = append(ticks, plot.Tick{Value: value, Label: number.Short(value, 8)})
		}
		axis.Tick.Marker = ticks
	}
	configure(&p.X, c.X, 7)
	configure(&p.Y, c.Y, 5)
	if p.Y.Label.Text = c.Y.Label; labelX {
		p.X.Label.Text = c.X.Label
	}
	return p
}

const keyWidth vg.Length = 22

func entryWidth(e chart.Entry, style text.Style) vg.Length {
	return keyWidth + style.Width(e.Name) + 16
}

func layOutLegend(entries []chart.Entry, style text.Style, width vg.Length) [][]chart.Entry {
	var rows [][]chart.Entry
	used := width
	for _, e := range entries {
		if used += entryWidth(e, style); used > width {
			rows, used = append(rows, nil), entryWidth(e, style)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
	}
	return rows
}

func drawLegendRow(c draw.Canvas, at vg.Point, entries []chart.Entry, style text.Style) {
	for _, e := range entries {
		centre := at.Add(vg.Point{X: 9})
		switch {
		case e.Class != nil:
			fillBox(c, at.Add(vg.Point{Y: -5}), at.Add(vg.Point{X: 18, Y: 5}), e.Class.Role)
			drawLetter(c, centre, string(e.Class.Letter), chart.Faint, 8)
		case e.Mark != nil:
			drawMark(c, centre, *e.Mark)
		case e.Curve.Stroke == chart.Points:
			drawDots(c, []vg.Point{centre}, e.Curve.Role, 1.5)
		default:
			c.StrokeLines(lineStyle(e.Curve), []vg.Point{at, at.Add(vg.Point{X: 18})})
		}
		c.FillText(style, at.Add(vg.Point{X: keyWidth}), e.Name)
		at.X += entryWidth(e, style)
	}
}
