package tui

import (
	"errors"
	"fmt"
	"image"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

const (
	// narrowestEditor holds most equations, and fullViewWidth is what a view needs to be complete beside it.
	narrowestEditor, fullViewWidth = 52, 80
	// lowestEditor is a frame and four lines. Under fullViewHeight, the Explore view has one row of panes.
	lowestEditor, fullViewHeight = 6, 18
	// editorShare is the editor's part of the rows, or of a wide screen's columns.
	editorShare = 0.4
)

// drawWith draws the editor beside or above a view, whose sliders and plots the mouse then does not reach.
func (e editor) drawWith(c canvas.Canvas, shown view) {
	var text, rest canvas.Canvas
	if c.Width >= narrowestEditor+fullViewWidth {
		text, rest = c.Left(max(narrowestEditor, int(editorShare*float64(c.Width))))
	} else {
		text, rest = c.Top(max(lowestEditor, int(editorShare*float64(c.Height))+1))
	}
	if explore, ok := shown.(*exploreView); ok && rest.Height < fullViewHeight {
		explore.drawInOneRow(rest)
	} else {
		shown.draw(rest)
	}
	e.mouse.targets = nil
	e.draw(text)
}

func (v *exploreView) drawInOneRow(c canvas.Canvas) {
	sliders, plots := c.LeftPane(v.sliders.paneWidth())
	phase, series := plots.LeftPane(plots.Width / 2)
	v.sliders.draw(sliders)
	v.phase.draw(phase)
	v.series.draw(series)
}

func (e editor) draw(c canvas.Canvas) {
	d := e.draft
	line, column := d.position()
	lines := strings.Count(d.text, "\n") + 1
	inside := c.Box("Equations", fmt.Sprintf("line %d of %d, column %d", line+1, lines, column+1))
	d.rows = max(1, inside.Height)
	d.top = max(0, line-d.rows+1, min(d.top, line))
	if lines <= d.rows {
		d.top = 0
	}
	faultLine, faultPlace := -1, -1
	if fault, placed := errors.AsType[*dynamics.ParseError](d.fault); placed && d.read == d.text {
		faultLine = fault.Line - 1
		faultPlace = d.placeOf(faultLine, fault.Column-1)
	}
	gutter, area := inside.Left(len(strconv.Itoa(lines)) + 2)
	start := d.placeOf(d.top, 0)
	for y := range min(inside.Height, lines-d.top) {
		if d.top+y == faultLine {
			gutter.TextRight(y, fmt.Sprint("!", faultLine+1, " "), canvas.Bold(chart.Unstable))
		} else {
			gutter.TextRight(y, fmt.Sprint(d.top+y+1, " "), canvas.As(chart.Faint))
		}
		e.drawLine(rowOf(area, y), start, faultPlace)
		start = d.lineEnd(start) + 1
	}
	e.drawHints(padded(rowOf(c, c.Height-1)), faultLine >= 0)
}

func (e editor) drawHints(c canvas.Canvas, faulty bool) {
	hints := [][2]string{{"Esc", "done"}, {"Ctrl-S", "save"}, {"Ctrl-Z", "undo"}, {"Ctrl-A", "select all"}}
	if faulty {
		hints[len(hints)-1] = [2]string{"Ctrl-G", "go to the error"}
	}
	x := 0
	for _, hint := range hints {
		keys, does := " "+hint[0], " "+hint[1]+" "
		if x+len(keys+does) <= c.Width {
			x = c.Text(x, 0, keys, canvas.Bold(chart.Faint))
			x = c.Text(x, 0, does, canvas.As(chart.Faint))
		}
	}
}

// glyphFor is what stands on the screen for a character of the text. It takes at least one cell, for the cursor.
func glyphFor(c canvas.Canvas, r rune) string {
	switch {
	case unicode.IsSpace(r):
		return " "
	case c.Measure(string(r)) == 0:
		return "·"
	}
	return string(r)
}

// firstShown is the place from which the line at start is drawn. The cursor's line slides, to keep that in sight.
func (d *draft) firstShown(c canvas.Canvas, start int) int {
	const lookAhead = 8 // cells that stay free for what follows the cursor
	if d.cursor < start || d.cursor > d.lineEnd(start) {
		return start
	}
	first := d.cursor
	for room := c.Width - lookAhead; first > start && room > 0; {
		r, size := utf8.DecodeLastRuneInString(d.text[start:first])
		room -= c.Measure(glyphFor(c, r))
		first -= size
	}
	return first
}

// drawLine draws the line that starts at a place, and lets a click on it move the cursor.
func (e editor) drawLine(c canvas.Canvas, start, faultPlace int) {
	d := e.draft
	first, end := d.firstShown(c, start), d.lineEnd(start)
	from, to := d.selection()
	role := chart.Plain
	if strings.HasPrefix(d.text[start:end], "#") {
		role = chart.Faint
	}
	var places []int // of each cell
	for place := first; place <= end && len(places) <= c.Width; {
		r, size := ' ', 1
		if place < end {
			r, size = utf8.DecodeRuneInString(d.text[place:])
		}
		style := canvas.As(role)
		if place == faultPlace {
			style = canvas.Style{Role: chart.Unstable, Bold: true, Reverse: true}
		}
		if place == d.cursor || from <= place && place < to {
			style = canvas.Style{Role: chart.Accent, Reverse: true}
		}
		glyph := glyphFor(c, r)
		c.Text(len(places), 0, glyph, style)
		for range c.Measure(glyph) {
			places = append(places, place)
		}
		place += size
	}
	if len(places) > c.Width && places[c.Width] < end {
		c.Set(c.Width-1, 0, '…', canvas.As(chart.Faint))
	}
	if first > start {
		c.Part(0, 0, 1, 1).Clear()
		c.Set(0, 0, '…', canvas.As(chart.Faint))
	}
	drawn := d.text
	e.mouse.targets = append(e.mouse.targets, target{area: c.Bounds(), drag: func(at image.Point) {
		if d.text == drawn {
			d.moveTo(places[max(0, min(at.X-c.Bounds().Min.X, len(places)-1))], false)
		}
	}})
}
