// Package canvas draws text, boxes and charts on a grid of terminal cells. Everything is clipped,
// so no line can be wider than the grid.
package canvas

import (
	"image"
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// Style is the look of a cell.
type Style struct {
	Role          chart.Role
	Bold, Reverse bool
}

// As is the plain style of a role.
func As(role chart.Role) Style { return Style{Role: role} }

// Bold is the bold style of a role.
func Bold(role chart.Role) Style { return Style{Role: role, Bold: true} }

// continued is the glyph in the second cell of a wide character.
const continued = -1

type cell struct {
	glyph rune
	Style
	fill chart.Role
}

// Canvas is a rectangle of a grid. Its methods take coordinates from its own top left corner.
type Canvas struct {
	Width, Height int
	Theme         *theme.Theme

	origin image.Point
	// scroll is the number of rows hidden above the top.
	scroll int
	stride int
	cells  []cell
}

// New returns a blank grid.
func New(width, height int, t *theme.Theme) Canvas {
	width, height = max(width, 0), max(height, 0)
	return Canvas{Width: width, Height: height, Theme: t, stride: width, cells: make([]cell, width*height)}
}

// Part returns the part of c that lies in a rectangle.
func (c Canvas) Part(x, y, width, height int) Canvas {
	left := min(max(x, 0), c.Width)
	top := min(max(y, 0), c.Height)
	c.origin = c.origin.Add(image.Pt(left, top))
	c.Width = max(0, min(x+width, c.Width)-left)
	c.Height = max(0, min(y+height, c.Height)-top)
	return c
}

// Scrolled returns c as a window on taller text, whose first rows are hidden.
func (c Canvas) Scrolled(rows int) Canvas {
	c.scroll = rows
	return c
}

// Top splits off the first rows.
func (c Canvas) Top(rows int) (top, rest Canvas) {
	return c.Part(0, 0, c.Width, rows), c.Part(0, rows, c.Width, c.Height-rows)
}

// Left splits off the first columns.
func (c Canvas) Left(columns int) (left, rest Canvas) {
	return c.Part(0, 0, columns, c.Height), c.Part(columns, 0, c.Width-columns, c.Height)
}

// Bounds is where c lies in the whole grid.
func (c Canvas) Bounds() image.Rectangle { return image.Rect(0, 0, c.Width, c.Height).Add(c.origin) }

// at returns a cell, or nil outside c.
func (c Canvas) at(x, y int) *cell {
	y -= c.scroll
	if x < 0 || y < 0 || x >= c.Width || y >= c.Height {
		return nil
	}
	return &c.cells[(c.origin.Y+y)*c.stride+c.origin.X+x]
}

// Set puts a glyph of width one in a cell.
func (c Canvas) Set(x, y int, glyph rune, style Style) {
	if target := c.at(x, y); target != nil {
		target.glyph = glyph
		target.Style = style
	}
}

// Clear blanks c.
func (c Canvas) Clear() {
	for y := range c.Height {
		for x := range c.Width {
			*c.at(x, y) = cell{}
		}
	}
}

func glyphWidth(r rune) int {
	switch {
	case unicode.IsControl(r):
		return 0
	case isKnownNarrow(r):
		return 1
	}
	return ansi.StringWidth(string(r))
}

// isKnownNarrow spares the glyphs that fill most of a screen the slow look-up of their width.
func isKnownNarrow(r rune) bool {
	const softHyphen, firstCombiningMark = 0xad, 0x300
	isLatin := r < firstCombiningMark && r != softHyphen
	isArrowOrOperator := r >= '←' && r <= '⋿'
	isLineOrShape := r >= '─' && r <= '◼'
	return isLatin || isArrowOrOperator || isLineOrShape || isBraille(r)
}

// Measure is the number of cells that Text takes.
func (c Canvas) Measure(text string) int {
	width := 0
	for _, r := range c.Theme.Text(text) {
		width += glyphWidth(r)
	}
	return width
}

// Text writes one line and returns the column after it. What does not fit ends in an ellipsis.
func (c Canvas) Text(x, y int, text string, style Style) int {
	for _, r := range c.Theme.Text(text) {
		width := glyphWidth(r)
		if x+width > c.Width {
			if r != ' ' {
				c.Set(c.Width-1, y, '…', style)
			}
			return max(x, c.Width)
		}
		if width > 0 {
			c.Set(x, y, r, style)
		}
		if width > 1 {
			c.Set(x+1, y, continued, style)
		}
		x += width
	}
	return x
}

// TextRight writes one line that ends at the right edge, and returns the column it starts at.
func (c Canvas) TextRight(y int, text string, style Style) int {
	x := max(0, c.Width-c.Measure(text))
	c.Text(x, y, text, style)
	return x
}

// Wrap breaks text into lines that fit c.
func (c Canvas) Wrap(text string) []string {
	return strings.Split(ansi.Wrap(c.Theme.Text(text), max(c.Width, 1), ""), "\n")
}

// Paragraph writes wrapped text from row y, and returns the row after it.
func (c Canvas) Paragraph(y int, text string, style Style) int {
	lines := c.Wrap(text)
	for i, line := range lines {
		isLastRow := y+i-c.scroll == c.Height-1
		if isLastRow && i+1 < len(lines) {
			line += " " + lines[i+1] // overflows, and so ends in an ellipsis
		}
		c.Text(0, y+i, line, style)
	}
	return y + len(lines)
}

// WrapItems breaks a list into lines that fit c, only between its items.
func (c Canvas) WrapItems(items []string) []string {
	const gap = "  "
	var lines []string
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && c.Measure(lines[last]+gap+item) <= c.Width {
			lines[last] += gap + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}
