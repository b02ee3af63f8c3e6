//go:build unix

package termtest

import (
	"image"
	"image/color"
	"testing"
)

func inked(glyph rune, x, y int) bool {
	cell := image.NewGray(image.Rect(0, 0, cellWidth, cellHeight))
	paintShape(cell, cell.Bounds(), glyph, color.White)
	return cell.GrayAt(x, y).Y == 0xff
}

func TestLinesMeetTheEdgesOfTheirCells(t *testing.T) {
	for _, edge := range []struct {
		reachedBy, missedBy string
		x, y                int
	}{
		{reachedBy: "─━╮╯┤┼", missedBy: "│╭╰", x: 0, y: middleY},
		{reachedBy: "─━╭╰├┼", missedBy: "│╮╯", x: cellWidth - 1, y: middleY},
		{reachedBy: "│┃╰╯┤┼▀█", missedBy: "─╭╮▄▇", x: middleX, y: 0},
		{reachedBy: "│┃╭╮┤┼▁▄█", missedBy: "─╰╯▀", x: middleX, y: cellHeight - 1},
	} {
		for _, glyph := range edge.reachedBy {
			if !inked(glyph, edge.x, edge.y) {
				t.Errorf("%c leaves a gap at %d,%d", glyph, edge.x, edge.y)
			}
		}
		for _, glyph := range edge.missedBy {
			if inked(glyph, edge.x, edge.y) {
				t.Errorf("%c reaches %d,%d", glyph, edge.x, edge.y)
			}
		}
	}
}

func TestHalfBlocksShareACell(t *testing.T) {
	for y := range cellHeight {
		for x := range cellWidth {
			if inked('▀', x, y) == inked('▄', x, y) {
				t.Fatalf("the halves overlap or leave a gap at %d,%d", x, y)
			}
		}
	}
}
