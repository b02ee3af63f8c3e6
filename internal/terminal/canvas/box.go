package canvas

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
)

// The directions in which a frame's glyph reaches.
const (
	toLeft = 1 << iota
	toRight
	toTop
	toBottom
)

// frameGlyphs is indexed by the directions in which a glyph reaches.
const frameGlyphs = "   ─ ╯╰┴ ╮╭┬│┤├┼"

// Box draws a frame with a title and, at its top right, a note. It returns the inside.
// Where it lies on another frame, the two join.
func (c Canvas) Box(title, note string) Canvas {
	glyphs := []rune(frameGlyphs)
	join := func(x, y, directions int) {
		if here := c.at(x, y); here != nil && here.Role == chart.Frame {
			directions |= max(0, slices.Index(glyphs, here.glyph))
		}
		c.Set(x, y, glyphs[directions], As(chart.Frame))
	}
	right, bottom := c.Width-1, c.Height-1
	for x := 1; x < right; x++ {
		join(x, 0, toLeft|toRight)
		join(x, bottom, toLeft|toRight)
	}
	for y := 1; y < bottom; y++ {
		join(0, y, toTop|toBottom)
		join(right, y, toTop|toBottom)
	}
	join(0, 0, toRight|toBottom)
	join(right, 0, toLeft|toBottom)
	join(0, bottom, toRight|toTop)
	join(right, bottom, toLeft|toTop)
	edge := c.Part(1, 0, c.Width-2, 1)
	const blanks = 4
	if name, _, _ := strings.Cut(title, " "); note != "" && c.Measure(name+note)+blanks > edge.Width {
		note = "…" // sooner than cut the title's first word
	}
	if note != "" {
		edge, _ = edge.Left(edge.TextRight(0, " "+note+" ", As(chart.Warning)))
	}
	if title != "" {
		edge.Text(0, 0, " "+title+" ", Bold(chart.Plain))
	}
	return c.Part(1, 1, c.Width-2, c.Height-2)
}

// TopPane splits c into two boxes that share an edge. Draw the upper one first, since the edge bears
// the lower one's title.
func (c Canvas) TopPane(rows int) (top, rest Canvas) {
	return c.Part(0, 0, c.Width, rows), c.Part(0, rows-1, c.Width, c.Height-rows+1)
}

// LeftPane splits c into two boxes that share an edge. Draw the right one first, since the edge bears
// the left one's scroll marks.
func (c Canvas) LeftPane(columns int) (left, rest Canvas) {
	return c.Part(0, 0, columns, c.Height), c.Part(columns-1, 0, c.Width-columns+1, c.Height)
}
