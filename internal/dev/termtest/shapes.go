//go:build unix

package termtest

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strings"
)

// paintShape draws the characters that terminals draw themselves, so that they fill their cells and join.
// It reports whether glyph is one of them.
func paintShape(picture draw.Image, box image.Rectangle, glyph rune, ink color.Color) bool {
	if glyph&^brailleBits == braille {
		paintBraille(picture, box.Min, glyph, ink)
		return true
	}
	if strings.ContainsRune("╭╮╰╯", glyph) {
		paintRoundCorner(picture, box, glyph, ink)
		return true
	}
	if strings.ContainsRune("░▒▓", glyph) {
		const quarter = 0x40
		cover := color.Alpha{A: quarter * uint8(glyph-'░'+1)} //nolint:gosec // one to three
		draw.DrawMask(picture, box, image.NewUniform(ink), image.Point{}, image.NewUniform(cover), box.Min, draw.Over)
		return true
	}
	parts := append(blockParts(glyph), lineParts(glyph)...)
	for _, part := range parts {
		fill(picture, part.Add(box.Min), ink)
	}
	return len(parts) > 0
}

func paintBraille(picture draw.Image, corner image.Point, glyph rune, ink color.Color) {
	firstDot := image.Rect(1, 1, 1+dotSize, 1+dotSize).Add(corner)
	for bit, place := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
		if glyph>>bit&1 == 1 {
			fill(picture, firstDot.Add(place.Mul(dotSpacing)), ink)
		}
	}
}

const middleX, middleY = cellWidth / 2, cellHeight / 2

// part is a piece of a cell, and the characters that ink it.
type part struct {
	glyphs string
	area   image.Rectangle
}

func partsOf(glyph rune, all []part) []image.Rectangle {
	var areas []image.Rectangle
	for _, p := range all {
		if strings.ContainsRune(p.glyphs, glyph) {
			areas = append(areas, p.area)
		}
	}
	return areas
}

func blockParts(glyph rune) []image.Rectangle {
	const eighths = 8
	switch {
	case '▁' <= glyph && glyph <= '█':
		top := cellHeight * int('█'-glyph) / eighths
		return []image.Rectangle{image.Rect(0, top, cellWidth, cellHeight)}
	case '▉' <= glyph && glyph <= '▏':
		right := cellWidth * (eighths - int(glyph-'█')) / eighths
		return []image.Rectangle{image.Rect(0, 0, right, cellHeight)}
	}
	return partsOf(glyph, []part{
		{"▀▘▙▚▛▜", image.Rect(0, 0, middleX, middleY)},
		{"▀▐▝▛▜▞▟", image.Rect(middleX, 0, cellWidth, middleY)},
		{"▖▙▛▞▟", image.Rect(0, middleY, middleX, cellHeight)},
		{"▐▗▙▚▜▟", image.Rect(middleX, middleY, cellWidth, cellHeight)},
		{"▔", image.Rect(0, 0, cellWidth, cellHeight/eighths)},
		{"▕", image.Rect(cellWidth-cellWidth/eighths, 0, cellWidth, cellHeight)},
	})
}

// lineParts returns the arms of a box-drawing character. A light line is one pixel wide, and a heavy one three.
func lineParts(glyph rune) []image.Rectangle {
	return partsOf(glyph, []part{
		{"─┐┘┤┬┴┼╴", image.Rect(0, middleY, middleX+1, middleY+1)},
		{"─┌└├┬┴┼╶", image.Rect(middleX, middleY, cellWidth, middleY+1)},
		{"│└┘├┤┴┼╵", image.Rect(middleX, 0, middleX+1, middleY+1)},
		{"│┌┐├┤┬┼╷", image.Rect(middleX, middleY, middleX+1, cellHeight)},
		{"━┓┛┫┳┻╋╸", image.Rect(0, middleY-1, middleX+2, middleY+2)},
		{"━┏┗┣┳┻╋╺", image.Rect(middleX-1, middleY-1, cellWidth, middleY+2)},
		{"┃┗┛┣┫┻╋╹", image.Rect(middleX-1, 0, middleX+2, middleY+2)},
		{"┃┏┓┣┫┳╋╻", image.Rect(middleX-1, middleY-1, middleX+2, cellHeight)},
	})
}

// paintRoundCorner draws a quarter circle from the cell's side, and a line from there to its top or bottom.
func paintRoundCorner(picture draw.Image, box image.Rectangle, glyph rune, ink color.Color) {
	const radius = middleX - 1
	towards := image.Pt(1, 1)
	if strings.ContainsRune("╮╯", glyph) {
		towards.X = -1
	}
	if strings.ContainsRune("╰╯", glyph) {
		towards.Y = -1
	}
	centre := image.Pt(middleX, middleY).Add(towards.Mul(radius))
	cover := image.NewAlpha(image.Rect(0, 0, cellWidth, cellHeight))
	for y := range cellHeight {
		for x := range cellWidth {
			// Beyond the centre the distance stops counting, which makes the arms straight.
			across := max(0, (centre.X-x)*towards.X)
			down := max(0, (centre.Y-y)*towards.Y)
			offLine := math.Abs(math.Hypot(float64(across), float64(down)) - radius)
			cover.SetAlpha(x, y, color.Alpha{A: uint8(math.MaxUint8 * max(0, 1-offLine))})
		}
	}
	draw.DrawMask(picture, box, image.NewUniform(ink), image.Point{}, cover, image.Point{}, draw.Over)
}
