package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
)

func drawHeader(c canvas.Canvas, s *session, views []view) {
	const brand = "nullcline"
	title := s.scene.Title()
	if !s.scene.Values.Equal(s.scene.Base()) {
		title += " *"
	}
	if s.draft.unsaved() {
		title += " (unsaved)"
	}
	var tabs []string
	for i, v := range views {
		tabs = append(tabs, fmt.Sprintf(" %d %s ", i+1, describe.Capital(v.name().String())))
	}
	const margins = 2 // a blank on each side of the title
	spare := func() int { return c.Width - len(strings.Join(tabs, "")) - c.Measure(title) - margins }
	for i, v := range slices.Backward(views) {
		if spare() < 0 && v.name() != s.scene.View {
			tabs[i] = fmt.Sprintf(" %d ", i+1)
		}
	}
	left, right := c.Left(c.Width - len(strings.Join(tabs, "")))
	left, _ = left.Left(left.Width - 1)
	x := 1
	if spare() > len(brand)+2 {
		x = left.Text(x, 0, brand, canvas.Bold(chart.Accent)) + 2
	}
	left.Text(x, 0, title, canvas.Bold(chart.Plain))
	for i, v := range views {
		var tab canvas.Canvas
		tab, right = right.Left(len(tabs[i]))
		style := canvas.As(chart.Faint)
		if v.name() == s.scene.View {
			style = canvas.Style{Role: chart.Accent, Bold: true, Reverse: true}
		}
		tab.Text(0, 0, tabs[i], style)
		s.mouse.onClick(tab, func() { s.showView(v.name()) })
	}
}
