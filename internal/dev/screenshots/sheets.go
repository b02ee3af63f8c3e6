//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"golang.org/x/image/draw"

	"github.com/nullcline/nullcline/internal/dev/termtest"
	"github.com/nullcline/nullcline/presets"
)

const (
	// sheetSide, in pixels, is about the most that can be looked at whole.
	sheetSide = 2000
	// smallestScale keeps text legible and braille dots apart.
	smallestScale = 0.8
	// gutter, in pixels, parts neighbouring screens.
	gutter = 6
)

func (p painter) paintPresetSheets() error {
	all, err := everyPreset()
	if err != nil {
		return err
	}
	sizes := []string{"80x24", "120x36", "200x55"}
	if p.size != "" {
		sizes = []string{p.size}
	}
	for _, size := range sizes {
		err = errors.Join(err, p.paintSheets("presets", all, size, cmp.Or(p.look, "dark")))
	}
	return err
}

func everyPreset() ([]shot, error) {
	var all []shot
	for _, name := range presets.Names() {
		m, err := presets.Load(name)
		if err != nil {
			return nil, err
		}
		for _, preset := range m.Presets {
			all = append(all, shot{arguments: name + "/" + preset.Name, name: preset.Note})
		}
	}
	return all, nil
}

func (p painter) paintViewSheets() error {
	looks := []string{"light", "dark", "no-color", "ascii"}
	if p.look != "" {
		looks = []string{p.look}
	}
	var err error
	for _, look := range looks {
		err = errors.Join(err, p.paintSheets("views", views(), cmp.Or(p.size, "80x24"), look))
	}
	return err
}

// paintSheets paints the matching screens in one size and look, on as many numbered sheets as they need.
func (p painter) paintSheets(title string, all []shot, size, look string) error {
	terminal, err := shot{size: size, look: look}.terminal()
	if err != nil {
		return err
	}
	all = p.matching(slices.Clone(all))
	for i := range all {
		all[i].size = size
		all[i].look = look
	}
	g := gridFor(termtest.PictureSize(terminal.Width, terminal.Height))
	var faults []error
	for i, page := range slices.Collect(slices.Chunk(all, g.columns*g.rows)) {
		pictures, unsettled := p.takeAll(page)
		sheet, err := g.paste(page, pictures)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%s-%s-%s-%02d.png", title, size, look, i+1)
		faults = append(faults, unsettled, writePNG(p.path("sheets", name), sheet))
	}
	return errors.Join(faults...)
}

// grid is the layout of a sheet. Each place holds a caption, and below it a screen of the size tile.
type grid struct {
	columns, rows int
	tile          image.Point
}

// gridFor fits as many screens as stay legible, and then makes them as large as that number allows.
func gridFor(screen image.Point) grid {
	width := float64(screen.X)
	height := float64(screen.Y)
	columns := max(1, int(sheetSide/(width*smallestScale+gutter)))
	rows := max(1, int(sheetSide/(height*smallestScale+termtest.CaptionHeight)))
	if height+termtest.CaptionHeight < sheetSide && float64(columns)*(width+gutter) <= sheetSide {
		rows = int(sheetSide / (height + termtest.CaptionHeight)) // at full size, which is sharpest
	}
	scale := min(1, float64(sheetSide/columns-gutter)/width, float64(sheetSide/rows-termtest.CaptionHeight)/height)
	return grid{columns: columns, rows: rows, tile: image.Pt(int(width*scale), int(height*scale))}
}

func (g grid) paste(page []shot, pictures []image.Image) (image.Image, error) {
	pitch := g.tile.Add(image.Pt(gutter, termtest.CaptionHeight))
	rows := (len(page) + g.columns - 1) / g.columns
	sheet := image.NewRGBA(image.Rect(0, 0, min(g.columns, len(page))*pitch.X, rows*pitch.Y))
	draw.Draw(sheet, sheet.Bounds(), image.White, image.Point{}, draw.Src)
	for i, s := range page {
		corner := image.Pt(i%g.columns*pitch.X, i/g.columns*pitch.Y)
		caption, err := termtest.Caption(strings.TrimSpace(s.arguments+"  "+s.keys+"  ("+s.name+")"), g.tile.X)
		if err != nil {
			return nil, err
		}
		draw.Copy(sheet, corner, caption, caption.Bounds(), draw.Src, nil)
		place := image.Rectangle{Max: g.tile}.Add(corner).Add(image.Pt(0, termtest.CaptionHeight))
		switch picture := pictures[i]; {
		case picture == nil:
		case picture.Bounds().Size() == g.tile:
			draw.Copy(sheet, place.Min, picture, picture.Bounds(), draw.Src, nil)
		default:
			draw.BiLinear.Scale(sheet, place, picture, picture.Bounds(), draw.Src, nil)
		}
	}
	return sheet, nil
}
