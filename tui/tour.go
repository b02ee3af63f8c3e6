package tui

import (
	"fmt"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// tour leads through the steps that a model's file gives.
type tour struct{ *session }

// bindings take what Esc does.
func (t tour) bindings(leave func()) []binding {
	if t.tourStep == outsideTour {
		start := bind("t", "guided tour", "", func() { t.goTo(0) }, "t")
		if len(t.scene.Model.Tour) > 0 {
			start.hint = "tour"
		}
		return []binding{start}
	}
	return []binding{
		bind("t", "next step of the tour", "next", func() { t.goTo(t.tourStep + 1) }, "t"),
		bind("T", "previous step", "back", func() { t.goTo(max(t.tourStep-1, 0)) }, "T"),
		bind("Esc", "leave the tour", "leave", leave, "esc"),
	}
}

func (t tour) goTo(i int) {
	steps := t.scene.Model.Tour
	switch {
	case len(steps) == 0:
		t.inform(`This model has no tour. Lines such as  " {a=1} What to notice  in its file make one.`)
	case i >= len(steps):
		t.tourStep = outsideTour
		t.inform("That was the tour. The sliders are yours.")
	default:
		t.change(t.scene.AtStep(steps[i]))
		t.tourStep = i
		t.focus = nil
		t.pane = allPanes
		t.slider = max(t.scene.Vary, 0)
	}
}

// draw puts the current step at the bottom of c, and returns the rest.
func (t tour) draw(c canvas.Canvas) canvas.Canvas {
	if t.tourStep == outsideTour {
		return c
	}
	steps := t.scene.Model.Tour
	text := steps[t.tourStep].Note
	lines := len(padded(padded(c)).Wrap(text))
	rest, panel := c.Top(c.Height - min(lines, max(c.Height/5, 2)) - 2)
	inside := panel.Box(fmt.Sprintf("Tour, step %d of %d", t.tourStep+1, len(steps)), "")
	padded(inside).Paragraph(0, text, canvas.As(chart.Accent))
	return rest
}
