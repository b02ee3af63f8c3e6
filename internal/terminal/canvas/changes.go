package canvas

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// shortestSkip is the number of unchanged cells from which moving the cursor takes fewer bytes than writing them.
const shortestSkip = 6

// ChangesFrom returns what to send to a terminal that shows previous, so that it shows c. Both are whole grids.
// If they differ in size or theme, as the zero Canvas does from any other, the screen is erased first.
func (c Canvas) ChangesFrom(previous Canvas) string {
	var b strings.Builder
	if previous.Width != c.Width || previous.Height != c.Height || previous.Theme != c.Theme {
		b.WriteString(ansi.EraseEntireScreen)
		previous = New(c.Width, c.Height, c.Theme)
	}
	for y := range c.Height {
		row, old := c.row(y), previous.row(y)
		for from, to := changedSpan(row, old, 0); from < to; from, to = changedSpan(row, old, to) {
			b.WriteString(ansi.CursorPosition(from+1, y+1))
			c.renderCells(&b, row, from, to)
		}
	}
	return b.String()
}

// changedSpan finds the next stretch of a row to write, at or after start. It is empty if there is none.
func changedSpan(row, old []cell, start int) (from, to int) {
	from = start
	for from < len(row) && row[from] == old[from] {
		from++
	}
	if from == len(row) {
		return from, from
	}
	to = from + 1
	for x := to; x < len(row) && x < to+shortestSkip; x++ {
		if row[x] != old[x] {
			to = x + 1
		}
	}
	// A wide character is shown or blanked by its neighbour, and a terminal erases both halves of one.
	for from > 0 && (isWide(row[from-1].glyph) || isWide(old[from-1].glyph)) {
		from--
	}
	for to < len(row) && (row[to].glyph == continued || old[to].glyph == continued) {
		to++
	}
	return from, to
}
