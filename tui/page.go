package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// page shows text that scrolls. Any other key closes it.
type page struct {
	*session
	title string
	// write draws the text from the top of a tall canvas, and returns the rows it used.
	write func(c canvas.Canvas) int
	top   int
}

// pageRows is how far Page Up and Page Down go: less than the smallest terminal shows.
const pageRows = 10

func (p *page) press(pressed tea.KeyPressMsg) {
	switch pressed.String() {
	case "up", "k":
		p.top--
	case "down", "j":
		p.top++
	case "pgup":
		p.top -= pageRows
	case "pgdown", "space":
		p.top += pageRows
	case "q":
		p.dialog = nil
		p.typeAhead = append(p.typeAhead, pressed)
	default:
		p.dialog = nil
	}
}

func (*page) paste(tea.PasteMsg) {}

func (p *page) draw(c canvas.Canvas) {
	c.Clear()
	box, hints := c.Top(c.Height - 1)
	inside := padded(box.Box(p.title, ""))
	rows := p.write(inside.Part(0, 0, inside.Width, 0))
	p.top = max(0, min(p.top, rows-inside.Height))
	p.write(inside.Scrolled(p.top))
	drawScrollMarks(box, inside, p.top > 0, p.top+inside.Height < rows)
	x := 1
	if rows > inside.Height {
		x = drawHint(hints, x, "↑↓", "scroll")
	}
	x = drawHint(hints, x, "Esc", "back")
	drawHint(hints, x, "q", "quit")
	p.mouse.onClick(c, func() { p.dialog = nil })
}

// section writes a heading and its paragraphs, if it has any, and returns the next free row.
func section(c canvas.Canvas, y int, heading string, role chart.Role, paragraphs ...string) int {
	paragraphs = withoutBlanks(paragraphs)
	if len(paragraphs) == 0 {
		return y
	}
	if heading != "" {
		y = c.Paragraph(y, heading, canvas.Bold(chart.Plain))
	}
	for _, text := range paragraphs {
		y = c.Paragraph(y, text, canvas.As(role))
	}
	return y + 1
}

func withoutBlanks(texts []string) []string {
	return slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
}
