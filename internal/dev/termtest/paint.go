//go:build unix

package termtest

import (
	"errors"
	"image"
	"image/color"
	"image/draw"
	"unicode/utf8"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	uv "github.com/charmbracelet/ultraviolet"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Lengths are in pixels.
const (
	cellWidth, cellHeight = 10, 20
	border                = 12
	// fontSize makes a character of DejaVu Sans Mono as wide as a cell, and baseline centres it there.
	fontSize = 16.6
	baseline = 15
	// Braille dots are drawn, not typeset, so that they are evenly spaced across cells.
	dotSize, dotSpacing = 3, 5
)

// CaptionHeight is the height of a Caption.
const CaptionHeight = cellHeight

// PictureSize is the size in which Paint paints a screen of so many cells.
func PictureSize(width, height int) image.Point {
	return image.Pt(width*cellWidth+2*border, height*cellHeight+2*border)
}

// braille is the character without dots. Each of its low eight bits raises one.
const braille, brailleBits = 0x2800, 0xff

type fonts struct{ regular, bold font.Face }

func loadFace(data []byte) (font.Face, error) {
	parsed, err := opentype.Parse(data)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: fontSize, DPI: 72}) // a point is then a pixel
}

// Paint returns a picture of the screen.
func (t *Terminal) Paint() (image.Image, error) {
	regular, regularErr := loadFace(dejavusansmono.TTF)
	bold, boldErr := loadFace(dejavusansmonobold.TTF)
	if err := errors.Join(regularErr, boldErr); err != nil {
		return nil, err
	}
	var ink color.Color = color.RGBA{R: 0xdc, G: 0xe0, B: 0xe8, A: 0xff}
	var paper color.Color = color.RGBA{R: 0x16, G: 0x18, B: 0x1e, A: 0xff}
	if t.light {
		ink = color.RGBA{R: 0x20, G: 0x24, B: 0x2c, A: 0xff}
		paper = color.White
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	width, height := t.emulator.Width(), t.emulator.Height()
	picture := image.NewRGBA(image.Rectangle{Max: PictureSize(width, height)})
	fill(picture, picture.Bounds(), paper)
	for y := range height {
		for x := range width {
			if cell := t.emulator.CellAt(x, y); cell != nil {
				box := image.Rect(0, 0, cellWidth, cellHeight).Add(image.Pt(border+x*cellWidth, border+y*cellHeight))
				paintCell(picture, box, cell, ink, paper, fonts{regular, bold})
			}
		}
	}
	return picture, nil
}

func fill(picture draw.Image, box image.Rectangle, shade color.Color) {
	draw.Draw(picture, box, image.NewUniform(shade), image.Point{}, draw.Src)
}

func paintCell(picture draw.Image, box image.Rectangle, cell *uv.Cell, ink, paper color.Color, faces fonts) {
	if cell.Style.Fg != nil {
		ink = cell.Style.Fg
	}
	if cell.Style.Attrs&uv.AttrFaint != 0 {
		ink = color.Gray{0x80}
	}
	if cell.Style.Bg != nil {
		paper = cell.Style.Bg
	}
	if cell.Style.Attrs&uv.AttrReverse != 0 {
		ink, paper = paper, ink
	}
	fill(picture, box, paper)
	if glyph, _ := utf8.DecodeRuneInString(cell.Content); paintShape(picture, box, glyph, ink) {
		return
	}
	face := faces.regular
	if cell.Style.Attrs&uv.AttrBold != 0 {
		face = faces.bold
	}
	start := fixed.P(box.Min.X, box.Min.Y+baseline)
	pen := font.Drawer{Dst: picture, Src: image.NewUniform(ink), Face: face, Dot: start}
	pen.DrawString(cell.Content)
}

// Caption returns a line of text as a picture, black on light grey.
func Caption(text string, width int) (image.Image, error) {
	face, err := loadFace(dejavusansmonobold.TTF)
	if err != nil {
		return nil, err
	}
	picture := image.NewRGBA(image.Rect(0, 0, width, CaptionHeight))
	fill(picture, picture.Bounds(), color.Gray{Y: 0xd8})
	pen := font.Drawer{Dst: picture, Src: image.Black, Face: face, Dot: fixed.P(border, baseline)}
	pen.DrawString(text)
	return picture, nil
}
