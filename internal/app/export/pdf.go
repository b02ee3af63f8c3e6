package export

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas draws a page of PDF whose text is Unicode, in an embedded subset of its font.
// It stands in for gonum's vgpdf, which passes UTF-8 to a font encoded in Windows-1252.
type pdfCanvas struct {
	document *fpdf.Fpdf
	size     vg.Point
	// fonts holds the names of those that the document has.
	fonts map[string]bool
}

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	paper := fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}
	c := &pdfCanvas{
		document: fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: paper}),
		size:     vg.Point{X: width, Y: height},
		fonts:    map[string]bool{},
	}
	c.document.AddPage()
	c.Push() // fpdf allows transformations only after one
	vg.Initialize(c)
	return c
}

// fromTop converts to fpdf's coordinates, which run down the page. Those of vg and of PDF itself run up.
func (c *pdfCanvas) fromTop(p vg.Point) (x, y float64) {
	return p.X.Points(), (c.size.Y - p.Y).Points()
}

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.size.X, c.size.Y }

func (c *pdfCanvas) Push() { c.document.TransformBegin() }

func (c *pdfCanvas) Pop() { c.document.TransformEnd() }

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.document.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.document.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.document.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.document.SetLineWidth(width.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := make([]float64, len(pattern))
	for i, length := range pattern {
		lengths[i] = length.Points()
	}
	c.document.SetDashPattern(lengths, offset.Points())
}

// SetColor ignores transparency, which no figure has.
func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	r, g, b, _ := ink.RGBA()
	red, green, blue := int(r>>8), int(g>>8), int(b>>8)
	c.document.SetDrawColor(red, green, blue)
	c.document.SetFillColor(red, green, blue)
	c.document.SetTextColor(red, green, blue)
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	// To vg a width of zero means no line, and to PDF the thinnest.
	if c.document.GetLineWidth() > 0 {
		c.trace(path)
		c.document.DrawPath("D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.trace(path)
	c.document.DrawPath("F")
}

func (c *pdfCanvas) trace(path vg.Path) {
	const degrees = 180 / math.Pi
	for _, part := range path {
		x, y := c.fromTop(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			c.document.MoveTo(x, y)
		case vg.LineComp:
			c.document.LineTo(x, y)
		case vg.ArcComp:
			radius := part.Radius.Points()
			c.document.ArcTo(x, y, radius, radius, 0, part.Start*degrees, (part.Start+part.Angle)*degrees)
		case vg.CloseComp:
			c.document.ClosePath()
		default:
			c.document.SetError(errors.New("a PDF figure cannot hold Bézier curves"))
		}
	}
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	name := face.Name()
	if !c.fonts[name] {
		var source bytes.Buffer
		if _, err := face.Face.WriteSourceTo(nil, &source); err != nil {
			c.document.SetError(err)
			return
		}
		c.document.AddUTF8FontFromBytes(name, "", source.Bytes())
		c.fonts[name] = true
	}
	c.document.SetFont(name, "", face.Font.Size.Points())
	x, y := c.fromTop(at)
	c.document.Text(x, y, text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.document.SetError(errors.New("a PDF figure cannot hold images"))
}

// WriteTo ends the page, and reports any error met in drawing it.
func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	c.Pop()
	var out bytes.Buffer
	if err := c.document.Output(&out); err != nil {
		return 0, err
	}
	return out.WriteTo(w)
}
