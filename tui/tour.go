package tui

import (
	"cmp"
	"fmt"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

type tour struct {
	// step indexes the model's tour, or is -1 outside it.
	step int
}

func (m *model) tourBindings() []binding {
	if m.tour.step < 0 {
		hint := "tour"
		if len(m.scene.Model.Tour) == 0 {
			hint = ""
		}
		return []binding{bind("t", "guided tour", hint, func() { m.goToStep(0) }, "t")}
	}
	return []binding{
		bind("t", "next step of the tour", "next", func() { m.goToStep(m.tour.step + 1) }, "t"),
		bind("T", "previous step", "back", func() { m.goToStep(max(m.tour.step-1, 0)) }, "T"),
		bind("Esc", "leave the tour", "leave", func() { m.tour.step = -1 }, "esc"),
	}
}

func (m *model) goToStep(i int) {
	steps := m.scene.Model.Tour
	switch {
	case len(steps) == 0:
		m.inform(`This model has no tour. Lines such as  " {a=1} What to notice  in its file make one.`)
	case i >= len(steps):
		m.tour.step = -1
		m.inform("That was the tour. The sliders are yours.")
	default:
		step := steps[i]
		step.Display.View, step.Display.Show = cmp.Or(step.Display.View, scene.Explore.String()), cmp.Or(step.Display.Show, "none")
		m.change(m.scene.WithPreset(step))
		m.tour.step, m.focus, m.pane, m.slider = i, nil, allPanes, max(m.scene.Vary, 0)
	}
}

// drawTour puts the current step at the bottom of c, and returns the rest.
func (m *model) drawTour(c canvas.Canvas) canvas.Canvas {
	if m.tour.step < 0 {
		return c
	}
	steps := m.scene.Model.Tour
	text := steps[m.tour.step].Note
	lines := len(c.Part(0, 0, c.Width-4, 1).Wrap(text))
	rest, panel := c.Top(c.Height - min(lines, max(c.Height/5, 2)) - 2)
	inside := panel.Box(fmt.Sprintf("Tour, step %d of %d", m.tour.step+1, len(steps)), "")
	inside.Part(1, 0, inside.Width-2, inside.Height).Paragraph(0, text, canvas.As(chart.Accent))
	return rest
}
