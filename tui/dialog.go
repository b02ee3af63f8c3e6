package tui

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// dialog takes over the keys until it sets the model's dialog to nil.
type dialog interface {
	press(m *model, key tea.KeyPressMsg)
	paste(m *model, text tea.PasteMsg)
	// draw is given the whole screen, with the view already on it.
	draw(m *model, c canvas.Canvas)
}

// field is a line of text being edited.
type field struct{ textinput.Model }

func newField(text string) field {
	f := field{textinput.New()}
	f.CharLimit = 400
	f.KeyMap.Paste.SetEnabled(false) // it would read the server's clipboard
	f.SetVirtualCursor(false)
	f.Focus()
	f.SetValue(text)
	return f
}

func (f *field) edit(message tea.Msg) { f.Model, _ = f.Update(message) }

func (f *field) paste(_ *model, text tea.PasteMsg) { f.edit(text) }

func (f *field) drawAfter(c canvas.Canvas, label string) {
	x := c.Text(0, 0, label, canvas.Bold(chart.Accent)) + 1
	text := []rune(f.Value() + " ")
	at := f.Position()
	first := max(0, at-(c.Width-x-2))
	x = c.Text(x, 0, string(text[first:at]), canvas.As(chart.Plain))
	x = c.Text(x, 0, string(text[at]), canvas.Style{Reverse: true})
	c.Text(x, 0, string(text[at+1:]), canvas.As(chart.Plain))
}

// footerOf clears and returns the two rows of the status line and the hints.
func footerOf(c canvas.Canvas) canvas.Canvas {
	_, footer := c.Top(c.Height - 2)
	footer.Clear()
	return footer.Part(1, 0, c.Width-2, 2)
}

// prompt asks for a line of text.
type prompt struct {
	field
	label, hint string
	accept      func(text string)
	// complete, if set, rewrites the text when Tab is pressed.
	complete func(text string) string
}

func newPrompt(label, text, hint string, accept func(string)) *prompt {
	return &prompt{field: newField(text), label: label, hint: hint, accept: accept}
}

func (p *prompt) press(m *model, key tea.KeyPressMsg) {
	switch pressed := key.String(); {
	case pressed == "esc":
		m.dialog = nil
	case pressed == "enter":
		m.dialog = nil
		if text := strings.TrimSpace(p.Value()); text != "" {
			p.accept(text)
		}
	case pressed == "tab" && p.complete != nil:
		p.SetValue(p.complete(p.Value()))
		p.CursorEnd()
	default:
		p.edit(key)
	}
}

func (p *prompt) draw(m *model, c canvas.Canvas) {
	footer := footerOf(c)
	p.drawAfter(footer, p.label)
	if m.notice.text != "" {
		footer.Text(0, 1, m.notice.text, canvas.As(m.notice.role))
	} else {
		footer.Text(0, 1, p.hint, canvas.As(chart.Faint))
	}
}

// question asks for yes or no. Any key but y means no.
type question struct {
	text    string
	yes, no func()
}

func (q question) press(m *model, key tea.KeyPressMsg) {
	if m.dialog = nil; strings.EqualFold(key.String(), "y") {
		q.yes()
	} else {
		q.no()
	}
}

func (question) paste(*model, tea.PasteMsg) {}

func (q question) draw(_ *model, c canvas.Canvas) {
	footerOf(c).Paragraph(0, q.text+" y/n", canvas.Bold(chart.Warning))
}

// page shows text that scrolls. Any other key closes it.
type page struct {
	title string
	// write draws the text from the top of a tall canvas, and returns the rows it used.
	write func(c canvas.Canvas) int
	top   int
}

func (p *page) press(m *model, key tea.KeyPressMsg) {
	switch key.String() {
	case "up", "k":
		p.top--
	case "down", "j":
		p.top++
	case "pgup":
		p.top -= 10
	case "pgdown", "space":
		p.top += 10
	case "q":
		m.cancel(nil)
	default:
		m.dialog = nil
	}
}

func (*page) paste(*model, tea.PasteMsg) {}

func (p *page) draw(m *model, c canvas.Canvas) {
	c.Clear()
	box, hints := c.Top(c.Height - 1)
	inside := box.Box(p.title, "")
	inside = inside.Part(1, 0, inside.Width-2, inside.Height)
	rows := p.write(inside.Part(0, 0, inside.Width, 0))
	p.top = max(0, min(p.top, rows-inside.Height))
	p.write(inside.Scrolled(p.top))
	drawScrollMarks(box, p.top > 0, p.top+inside.Height < rows, inside.Height)
	x := 1
	if rows > inside.Height {
		x = drawHint(hints, x, "↑↓", "scroll")
	}
	drawHint(hints, drawHint(hints, x, "Esc", "back"), "q", "quit")
	m.onClick(c, func() { m.dialog = nil })
}
