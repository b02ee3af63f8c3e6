//go:build unix

package termtest

import (
	"image"
	"image/color"
	"image/draw"
	"strings"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	uv "github.com/charmbracelet/ultraviolet"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

const cellWidth, cellHeight, border = 10, 20, 12

// Paint returns a picture of the screen.
func (t *Terminal) Paint() (image.Image, error) {
	var faces [2]font.Face
	for i, data := range [][]byte{dejavusansmono.TTF, dejavusansmonobold.TTF} {
		parsed, err := opentype.Parse(data)
		if err != nil {
			return nil, err
		}
		if faces[i], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: 16.6, DPI: 72}); err != nil {
			return nil, err
		}
	}
	var ink, paper color.Color = color.RGBA{0xdc, 0xe0, 0xe8, 0xff}, color.RGBA{0x16, 0x18, 0x1e, 0xff}
	if t.light {
		ink, paper = color.RGBA{0x20, 0x24, 0x2c, 0xff}, color.White
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	width, height := t.emulator.Width(), t.emulator.Height()
	picture := image.NewRGBA(image.Rect(0, 0, width*cellWidth+2*border, height*cellHeight+2*border))
	fill(picture, picture.Bounds(), paper)
	for i := range width * height {
		if cell := t.emulator.CellAt(i%width, i/width); cell != nil {
			box := image.Rect(0, 0, cellWidth, cellHeight).Add(image.Pt(border+i%width*cellWidth, border+i/width*cellHeight))
			paintCell(picture, box, cell, ink, paper, faces)
		}
	}
	return picture, nil
}

func fill(picture draw.Image, box image.Rectangle, shade color.Color) {
	draw.Draw(picture, box, image.NewUniform(shade), image.Point{}, draw.Src)
}

func paintCell(picture draw.Image, box image.Rectangle, cell *uv.Cell, ink, paper color.Color, faces [2]font.Face) {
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
	if glyph := []rune(cell.Content + " ")[0]; glyph&^0xff == 0x2800 {
		for bit, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if glyph>>bit&1 == 1 {
				fill(picture, image.Rect(0, 0, 3, 3).Add(box.Min).Add(image.Pt(1+5*at.X, 1+5*at.Y)), ink)
			}
		}
		return
	}
	face := faces[0]
	if cell.Style.Attrs&uv.AttrBold != 0 && !strings.ContainsAny(cell.Content, "─│") {
		face = faces[1]
	}
	(&font.Drawer{Dst: picture, Src: image.NewUniform(ink), Face: face, Dot: fixed.P(box.Min.X, box.Min.Y+15)}).DrawString(cell.Content)
}
