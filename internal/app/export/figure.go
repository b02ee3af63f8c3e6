package export

import (
	"bytes"
	"cmp"
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Lengths are in points. The page is ten inches wide, to fill a slide or shrink to a column of text.
const (
	pageWidth  vg.Length = 720
	plotHeight vg.Length = 340
	pageMargin vg.Length = 18
	lineHeight vg.Length = 13
	lineWidth            = pageWidth - 2*pageMargin

	titleSize     vg.Length = 12
	noteSize      vg.Length = 9.5
	axisLabelSize vg.Length = 10
	tickLabelSize vg.Length = 9

	columnGap  vg.Length = 14
	chartGap   vg.Length = 4
	axisHeight vg.Length = 28 // of the name and ticks under a column's last chart
	axisGap    vg.Length = 4  // keeps marks on the edge clear of the axis
	tickLength vg.Length = 4
)

const (
	// pngDPI makes a page 2000 pixels wide, which is sharp on a projector.
	pngDPI = 200
	// svgTextShare is how much of a line SVG text may fill, since a viewer may put a wider font in place of ours.
	svgTextShare = 0.85
	// spacerLines is one blank line under the title, and half of one on each side of the legend.
	spacerLines = 2
	// leadingShares is the room of a leading chart, where each other has one.
	leadingShares = 3
	// A chart is wider than high, so it has more gaps between ticks across than up.
	xTickGaps, yTickGaps = 7, 5
	// tickDigits tells apart the ticks of a closely zoomed axis.
	tickDigits = 8
)

func sansFont(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, shade color.Color) text.Style {
	return text.Style{Color: shade, Font: sansFont(size), Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
}

// wrap breaks paragraphs into lines, but never within "name = value".
func wrap(paragraphs []string, style text.Style, width vg.Length) []string {
	const glue = "\x00" // stands for a space that must not break
	var lines []string
	for _, paragraph := range paragraphs {
		line := ""
		for word := range strings.FieldsSeq(strings.ReplaceAll(paragraph, " = ", glue+"="+glue)) {
			word = strings.ReplaceAll(word, glue, " ")
			if line == "" || style.Width(line+" "+word) <= width {
				line = strings.TrimSpace(line + " " + word)
			} else {
				lines = append(lines, line)
				line = word
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// pageLayout is a page's text, broken into lines, and the height of its charts or table.
type pageLayout struct {
	title, notes []string
	legend       [][]chart.Entry
	body         vg.Length
}

func (p page) layOut(textWidth vg.Length) pageLayout {
	small := textStyle(noteSize, color.Black)
	layout := pageLayout{
		title: wrap([]string{p.title}, textStyle(titleSize, color.Black), textWidth),
		notes: wrap(p.notes, small, textWidth),
		body:  lineHeight * vg.Length(len(p.table)+1),
	}
	if p.table == nil {
		layout.legend = layOutLegend(p.legend(), small, textWidth)
		layout.body = plotHeight
	}
	return layout
}

func (l pageLayout) height() vg.Length {
	lines := len(l.title) + len(l.legend) + len(l.notes) + spacerLines
	return 2*pageMargin + l.body + lineHeight*vg.Length(lines)
}

// write draws the page in the format of a file ending.
func (p page) write(w io.Writer, ending string) error {
	if ending == ".svg" {
		return p.writeSVG(w)
	}
	layout := p.layOut(lineWidth)
	surface := &glyphChecker{CanvasWriterTo: newSurface(ending, layout.height())}
	p.paint(draw.New(surface), layout)
	if _, err := surface.WriteTo(w); err != nil {
		return err
	}
	if surface.missing != nil {
		return surface.missing
	}
	return nil
}

// writeSVG keeps every character, since the viewer finds the fonts.
func (p page) writeSVG(w io.Writer) error {
	layout := p.layOut(lineWidth * svgTextShare)
	surface := vgsvg.New(pageWidth, layout.height())
	p.paint(draw.New(surface), layout)

	var out bytes.Buffer
	if _, err := surface.WriteTo(&out); err != nil {
		return err
	}
	const family = "font-family:Liberation Sans"
	_, err := w.Write(bytes.ReplaceAll(out.Bytes(), []byte(family+";"), []byte(family+",Arial,Helvetica,sans-serif;")))
	return err
}

func newSurface(ending string, height vg.Length) vg.CanvasWriterTo {
	if ending == ".pdf" {
		return newPDFCanvas(pageWidth, height)
	}
	return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(pageWidth, height), vgimg.UseDPI(pngDPI))}
}

// paint draws from the top down: title, table or charts, legend and notes.
func (p page) paint(c draw.Canvas, layout pageLayout) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	small := textStyle(noteSize, color.Black)
	y := layout.height() - pageMargin
	nextLine := func() vg.Point {
		y -= lineHeight
		return vg.Point{X: pageMargin, Y: y + lineHeight/2}
	}
	for _, line := range layout.title {
		c.FillText(textStyle(titleSize, color.Black), nextLine(), line)
	}
	y -= lineHeight
	columnStarts := tableColumns(p.table, small)
	for _, row := range p.table {
		drawTableRow(c, nextLine(), row, columnStarts, small)
	}
	if p.table == nil {
		p.drawCharts(draw.Crop(c, pageMargin, -pageMargin, y-layout.body, y-layout.height()))
		y -= layout.body
	}
	y -= lineHeight / 2
	for _, row := range layout.legend {
		drawLegendRow(c, nextLine(), row, small)
	}
	y -= lineHeight / 2
	for _, line := range layout.notes {
		c.FillText(small, nextLine(), line)
	}
}

// tableColumns places a table's columns: each as wide as its longest cell, with the rest of the line between them.
func tableColumns(table [][]string, style text.Style) []vg.Length {
	if len(table) == 0 {
		return nil
	}
	widths := make([]vg.Length, len(table[0]))
	spare := vg.Length(lineWidth * svgTextShare)
	for i := range widths {
		for _, row := range table {
			widths[i] = max(widths[i], style.Width(row[i]))
		}
		spare -= widths[i]
	}
	gap := max(spare/vg.Length(len(widths)-1), style.Width(" "))
	starts := []vg.Length{0}
	for i, width := range widths[:len(widths)-1] {
		starts = append(starts, starts[i]+width+gap)
	}
	return starts
}

func drawTableRow(c draw.Canvas, start vg.Point, row []string, columnStarts []vg.Length, style text.Style) {
	for i, x := range columnStarts {
		c.FillText(style, start.Add(vg.Point{X: x}), row[i])
	}
}

func (p page) drawCharts(c draw.Canvas) {
	columns := p.columns
	if p.closeUp != nil {
		columns = append(slices.Clone(columns), p.closeUp)
	}
	width := (c.Size().X + columnGap) / vg.Length(len(columns))
	for k, column := range columns {
		area := c
		area.Min.X += vg.Length(k) * width
		area.Max.X = area.Min.X + width - columnGap
		drawStacked(column, p.splitColumn(area, len(column)))
	}
}

// splitColumn divides a column among its charts, from the top down.
func (p page) splitColumn(c draw.Canvas, count int) []draw.Canvas {
	shares := vg.Length(count)
	if p.leading {
		shares += leadingShares - 1
	}
	areas := make([]draw.Canvas, count)
	top := c.Max.Y
	for i := range areas {
		height := (c.Size().Y - axisHeight) / shares
		if p.leading && i == 0 {
			height *= leadingShares
		}
		if i == count-1 {
			height += axisHeight
		}
		areas[i] = c
		areas[i].Min.Y = top - height
		areas[i].Max.Y = top - chartGap
		top -= height
	}
	return areas
}

// drawStacked draws each chart in its area, indented so that their data line up.
func drawStacked(charts []chart.Chart, areas []draw.Canvas) {
	plots := make([]*plot.Plot, len(charts))
	var left vg.Length
	for i := range charts {
		plots[i] = newPlot(&charts[i], i == len(charts)-1)
		left = max(left, plots[i].DataCanvas(areas[i]).Min.X)
	}
	for i, area := range areas {
		area.Min.X += left - plots[i].DataCanvas(area).Min.X
		plots[i].Draw(area)
	}
}

func newPlot(c *chart.Chart, labelX bool) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Add(layers{c})
	if c.Bare {
		p.HideAxes()
		return p
	}
	configureAxis(&p.X, c.X, xTickGaps)
	configureAxis(&p.Y, c.Y, yTickGaps)
	p.Y.Label.Text = c.Y.Label
	if labelX {
		p.X.Label.Text = c.X.Label
	}
	return p
}

func configureAxis(axis *plot.Axis, from chart.Axis, gaps int) {
	axis.Min, axis.Max = from.Min, from.Max
	if from.Log {
		axis.Scale = plot.LogScale{}
	}
	axis.Padding = axisGap
	axis.Label.TextStyle.Font = sansFont(axisLabelSize)
	axis.Tick.Label.Font = sansFont(tickLabelSize)
	axis.Tick.Length = tickLength
	var ticks plot.ConstantTicks
	for _, value := range from.Ticks(gaps) {
		label := cmp.Or(from.LogLabel(value), number.Short(value, tickDigits))
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	axis.Tick.Marker = ticks
}
