package canvas

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/terminal/theme"
)

const (
	boldSequence    = "\x1b[1m"
	reverseSequence = "\x1b[7m"
	// bytesPerCell is a braille character's three, and a share of the escape sequences.
	bytesPerCell = 4
	// firstWide is the first character that takes two cells.
	firstWide = 0x1100
)

// pen is what the escape sequences so far have selected: a cell without its glyph.
type pen = cell

// String renders c, without blanks at the ends of lines.
func (c Canvas) String() string {
	var b strings.Builder
	b.Grow(c.Width * c.Height * bytesPerCell)
	for y := range c.Height {
		if y > 0 {
			b.WriteByte('\n')
		}
		row := c.row(y)
		end := len(row)
		for end > 0 && row[end-1] == (cell{}) {
			end--
		}
		c.renderCells(&b, row, 0, end)
	}
	return b.String()
}

func (c Canvas) row(y int) []cell {
	if c.Width == 0 {
		return nil
	}
	start := (c.origin.Y+y)*c.stride + c.origin.X
	return c.cells[start : start+c.Width]
}

// renderCells writes a stretch of a row, and leaves no style selected.
func (c Canvas) renderCells(b *strings.Builder, row []cell, from, to int) {
	var current pen
	for x := from; x < to; x++ {
		here := row[x]
		if isSecondHalf(row, x) {
			continue
		}
		glyph := c.shownGlyph(row, x)
		wanted := pen{Style: here.Style, fill: here.fill}
		if glyph == ' ' && !wanted.Reverse && !current.Reverse && !current.Role.IsFill() {
			wanted.Style = current.Style // a blank looks the same in either, so spare the sequences
		}
		if wanted != current && c.Theme.Styled {
			c.changePen(b, current, wanted)
			current = wanted
		}
		b.WriteRune(glyph)
	}
	if current != (pen{}) {
		b.WriteString(ansi.ResetStyle)
	}
}

func isWide(glyph rune) bool { return glyph >= firstWide && glyphWidth(glyph) > 1 }

// isSecondHalf reports whether a cell continues a wide character that is still whole.
func isSecondHalf(row []cell, x int) bool {
	return x > 0 && x < len(row) && row[x].glyph == continued && isWide(row[x-1].glyph)
}

// shownGlyph is what to write for a cell. Drawing over one half of a wide character blanks the other.
func (c Canvas) shownGlyph(row []cell, x int) rune {
	glyph := row[x].glyph
	switch {
	case glyph == 0, glyph == continued, isWide(glyph) && !isSecondHalf(row, x+1):
		return ' '
	case c.Theme.ASCII:
		return theme.Plain(glyph)
	}
	return glyph
}

func (c Canvas) changePen(b *strings.Builder, from, to pen) {
	if from != (pen{}) {
		b.WriteString(ansi.ResetStyle)
	}
	if to.Role.IsFill() && to.fill.IsFill() {
		b.WriteString(c.Theme.Ink(to.Role))
	} else {
		b.WriteString(c.Theme.Sequence(to.Role))
	}
	b.WriteString(c.Theme.Sequence(to.fill))
	if to.Bold {
		b.WriteString(boldSequence)
	}
	if to.Reverse {
		b.WriteString(reverseSequence)
	}
}
