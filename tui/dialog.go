package tui

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// dialog takes over the keys until it sets the session's dialog to nil.
type dialog interface {
	press(pressed tea.KeyPressMsg)
	paste(text tea.PasteMsg)
	// draw is given the whole screen, with the view already on it.
	draw(c canvas.Canvas)
}

// field is a line of text being edited.
type field struct{ textinput.Model }

func newField(text string) field {
	const longestPath = 400
	f := field{textinput.New()}
	f.CharLimit = longestPath
	f.KeyMap.Paste.SetEnabled(false) // it would read the server's clipboard
	f.SetVirtualCursor(false)
	f.Focus()
	f.SetValue(text)
	return f
}

func (f *field) edit(message tea.Msg) { f.Model, _ = f.Update(message) }

func (f *field) drawAfter(c canvas.Canvas, label string) {
	x := c.Text(0, 0, label, canvas.Bold(chart.Accent)) + 1
	text := []rune(f.Value() + " ")
	at := f.Position()
	first := max(0, at-max(0, c.Width-x-2))
	x = c.Text(x, 0, string(text[first:at]), canvas.As(chart.Plain))
	x = c.Text(x, 0, string(text[at]), canvas.Style{Reverse: true})
	c.Text(x, 0, string(text[at+1:]), canvas.As(chart.Plain))
}

// overFooter clears and returns the rows of the status line and the hints.
func overFooter(c canvas.Canvas) canvas.Canvas {
	_, rows := c.Top(c.Height - footerHeight)
	rows.Clear()
	return padded(rows)
}

// prompt asks for a line of text.
type prompt struct {
	*session
	input       field
	label, hint string
	accept      func(text string)
	// complete, if set, rewrites the text when Tab is pressed.
	complete func(text string) string
}

func (p *prompt) press(message tea.KeyPressMsg) {
	switch pressed := message.String(); {
	case pressed == "esc":
		p.dialog = nil
	case pressed == "enter":
		p.dialog = nil
		if text := strings.TrimSpace(p.input.Value()); text != "" {
			p.accept(text)
		}
	case pressed == "tab" && p.complete != nil:
		p.input.SetValue(p.complete(p.input.Value()))
		p.input.CursorEnd()
	default:
		p.input.edit(message)
	}
}

func (p *prompt) paste(text tea.PasteMsg) { p.input.edit(text) }

func (p *prompt) draw(c canvas.Canvas) {
	rows := overFooter(c)
	p.input.drawAfter(rows, p.label)
	below := p.notice
	if below.text == "" {
		below = notice{p.hint, chart.Faint}
	}
	rows.Text(0, 1, below.text, canvas.As(below.role))
}

// question asks for yes or no. Any key but y means no, which may need no action.
type question struct {
	*session
	text    string
	yes, no func()
	// urgent makes Ctrl-C a yes, so that pressing it twice always gets out.
	urgent bool
}

func (q question) press(pressed tea.KeyPressMsg) {
	q.dialog = nil
	if strings.EqualFold(pressed.String(), "y") {
		q.yes()
	} else if q.no != nil {
		q.no()
	}
}

func (question) paste(tea.PasteMsg) {}

func (q question) draw(c canvas.Canvas) {
	overFooter(c).Paragraph(0, q.text+" y/n", canvas.Bold(chart.Warning))
}
