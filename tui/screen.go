package tui

import (
	"fmt"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
)

const smallestWidth, smallestHeight = 60, 16

// frame is the last picture drawn, and what goes with the next.
type frame struct {
	text  string
	scene scene.Scene
	// While holder runs, the last picture stays up. A quick result then appears with its values
	// in one frame, without a flash of the computing mark.
	holder lane
	// crossedFrom is the selected parameter's value before the step that led to crossedAt.
	crossedFrom float64
	crossedAt   scene.Scene
	// clipboard is text waiting to be sent to the terminal's clipboard.
	clipboard string
}

func (f *frame) shows(s scene.Scene) bool { return f.scene.Model == s.Model && f.scene.View == s.View }

func (m *model) holdFrame() {
	const longest = 25 * time.Millisecond
	if !m.frame.holder.running && m.frame.text != "" && m.run() != nil && m.frame.scene.SameBut(m.run().Scene) {
		m.start(&m.frame.holder, func(j job) error {
			j.sleep(longest)
			return nil
		})
	}
}

func (m *model) tooSmall() bool { return m.width < smallestWidth || m.height < smallestHeight }

func (m *model) View() tea.View {
	if !m.frame.holder.running || m.frame.text == "" {
		m.frame.text, m.frame.scene = m.draw(), m.scene
	}
	view := tea.NewView(m.frame.text)
	view.AltScreen, view.MouseMode = true, tea.MouseModeCellMotion
	return view
}

func (m *model) draw() string {
	c := canvas.New(m.width, m.height, m.theme)
	m.mouse.sliders, m.mouse.buttons, m.mouse.plot = nil, nil, canvas.Area{}
	if m.tooSmall() {
		c.Paragraph(0, fmt.Sprintf("The terminal is too small: nullcline needs more room, at least %dx%d. This is %dx%d. q quits.", smallestWidth, smallestHeight, m.width, m.height), canvas.As(chart.Plain))
		return c.String()
	}
	if m.scene.Model != nil {
		header, rest := c.Top(1)
		m.drawHeader(header)
		body, footer := rest.Top(rest.Height - 2)
		m.drawFooter(footer)
		body = m.drawTour(body)
		switch m.scene.View {
		case scene.Explore:
			m.drawExplore(body)
		case scene.Bifurcation:
			m.drawBifurcation(body)
		case scene.Regimes:
			m.drawRegimes(body)
		case scene.Paper:
			m.drawPapers(body)
		}
	}
	if m.dialog != nil {
		m.mouse.buttons = nil
		m.dialog.draw(m, c)
	}
	return c.String()
}

func (m *model) drawHeader(c canvas.Canvas) {
	title := m.scene.Title()
	if !m.scene.Values.Equal(m.scene.Base()) {
		title += " *"
	}
	var tabs []string
	for i, name := range scene.ViewNames() {
		tabs = append(tabs, fmt.Sprintf(" %d %s ", i+1, describe.Capital(name)))
	}
	room := func() int { return c.Width - len(strings.Join(tabs, "")) - c.Measure(title) - 1 }
	for i := len(tabs) - 1; i >= 0 && room() < 0; i-- {
		if scene.View(i) != m.scene.View {
			tabs[i] = tabs[i][:3]
		}
	}
	left, right := c.Left(c.Width - len(strings.Join(tabs, "")))
	x := 1
	if room() > 12 {
		x = left.Text(x, 0, "nullcline", canvas.Bold(chart.Accent)) + 2
	}
	left.Text(x, 0, title, canvas.Bold(chart.Plain))
	for i, text := range tabs {
		var tab canvas.Canvas
		tab, right = right.Left(len(text))
		style := canvas.As(chart.Faint)
		if scene.View(i) == m.scene.View {
			style = canvas.Style{Role: chart.Accent, Bold: true, Reverse: true}
		}
		tab.Text(0, 0, text, style)
		m.onClick(tab, func() { m.showView(scene.View(i)) })
	}
}

// drawMessage fills a pane that has nothing to plot.
func drawMessage(c canvas.Canvas, text string) {
	c.Part(1, min(1, c.Height/3), c.Width-2, c.Height).Paragraph(0, text, canvas.As(chart.Faint))
}
