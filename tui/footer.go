package tui

import (
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

const footerHeight = 2

// footer is the status line and, in the room that it leaves, the class's note and the hints.
type footer struct {
	status   notice
	note     string
	bindings []binding
}

func (f footer) draw(c canvas.Canvas) {
	c = padded(c)
	style := canvas.As(f.status.role)
	firstLine, _, _ := strings.Cut(f.status.text, "\n")
	lines := wrapSentences(c, firstLine)
	c.Text(0, 0, lines[0], style)
	hints := rowOf(c, 1)
	if f.note != "" { // it comes before the end of a long status
		hints, _ = hints.Left(hints.TextRight(0, "  "+f.note, canvas.Bold(chart.Accent)))
	}
	if end := hints.Text(0, 0, strings.Join(lines[1:], " "), style); end > 0 {
		_, hints = hints.Left(end + 3)
	}
	f.drawHints(hints)
}

// wrapSentences breaks text between sentences if that makes two lines of it, else between words.
func wrapSentences(c canvas.Canvas, text string) []string {
	if c.Measure(text) <= c.Width {
		return []string{text}
	}
	for end := strings.LastIndex(text, ". "); end > 0; end = strings.LastIndex(text[:end], ". ") {
		first, second := text[:end+1], text[end+2:]
		if max(c.Measure(first), c.Measure(second)) <= c.Width {
			return []string{first, second}
		}
	}
	return c.Wrap(text)
}

func (f footer) drawHints(c canvas.Canvas) {
	const help = "? help"
	x := 0
	for _, b := range f.bindings {
		if b.hint != "" && x+c.Measure(b.label+" "+b.hint+"  "+help) <= c.Width {
			x = drawHint(c, x, b.label, b.hint)
		}
	}
	if len(f.bindings) > 0 && x+len(help) <= c.Width {
		drawHint(c, x, "?", "help")
	}
}

// drawHint returns the column for the next hint.
func drawHint(c canvas.Canvas, x int, keys, does string) int {
	x = c.Text(x, 0, keys, canvas.Bold(chart.Faint))
	return c.Text(x+1, 0, does, canvas.As(chart.Faint)) + 2
}
