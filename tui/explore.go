package tui

import (
	"fmt"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// pane names the part of a view that is enlarged.
type pane int

const (
	allPanes pane = iota
	mainPane      // the phase plane, or the bifurcation diagram
	seriesPane
	equilibriaPane
)

func (m *model) enlarge() {
	if m.pane++; m.pane > equilibriaPane || m.scene.View != scene.Explore && m.pane > mainPane {
		m.pane = allPanes
	}
}

func (m *model) exploreBindings() []binding {
	return []binding{
		bind("Space", "pin the run to compare with", "pin", m.pin, "space"),
		bind("c", "clear the pins", "", func() { m.ghosts = nil }, "c"),
		bind("b", "basins and separatrices", "", func() {
			if m.scene.Y < 0 {
				m.inform("Basins need two states; the arrows on the line show them here.")
			} else {
				m.scene.Basins = !m.scene.Basins
			}
		}, "b"),
		bind("g", "play the run", "", m.play, "g"),
	}
}

func (m *model) drawExplore(c canvas.Canvas) {
	if m.pane != allPanes {
		left, right := c.Left(m.sliderPaneWidth())
		m.drawSliders(left)
		[...]func(canvas.Canvas){mainPane: m.drawPhase, seriesPane: m.drawSeries, equilibriaPane: m.drawStacked}[m.pane](right)
		return
	}
	top, bottom := c.Top(c.Height - min(max(c.Height*3/10, 4), 9))
	left, plots := top.Left(m.sliderPaneWidth())
	series, phase := plots.Left(plots.Width / 2)
	m.drawSliders(left)
	m.drawSeries(series)
	m.drawPhase(phase)
	if m.width >= 76 {
		var eigenvalues canvas.Canvas
		bottom, eigenvalues = bottom.Left(bottom.Width - min(phase.Width, 20+(m.width-80)/2))
		m.drawEigenvalues(eigenvalues)
	}
	m.drawEquilibria(bottom)
}

func (m *model) drawStacked(c canvas.Canvas) {
	list, plane := c.Top(c.Height / 2)
	m.drawEquilibria(list)
	m.drawEigenvalues(plane)
}

func (m *model) drawSeries(c canvas.Canvas) {
	run := m.run()
	if run == nil {
		c.Box("Time series", computing(false))
		return
	}
	all := run.Series(m.overlay())
	series := compose.Featured(run.Scene, all, max(min(2, (c.Height-3)/2), (c.Height-3)/3, 1))
	title := "Time series"
	if len(series) < len(all) {
		title += fmt.Sprintf(" %d/%d", len(series), len(all))
	}
	c.Box(title, computing(m.fresh())).TimeSeries(series)
}

func (m *model) drawPhase(c canvas.Canvas) {
	note := computing(m.fresh())
	if m.scene.Basins && m.scene.Y >= 0 && note == "" {
		note = m.surveyNote()
	}
	inside := c.Box(compose.PhaseTitle(m.scene.Model), note)
	if run := m.run(); run != nil {
		// The legend's last row lies on the frame.
		legend := min(2, max(inside.Height/6, 1))
		if inside.Height > 24 && inside.Width < 60 {
			legend++
		}
		m.mouse.plot = c.Part(1, 1, inside.Width, inside.Height+1).PlotWithLegend(legend, run.Phase(m.overlay()))
	}
}
