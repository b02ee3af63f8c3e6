package tui

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

func (m *model) bifurcationBindings() []binding {
	bindings := m.zoomBindings()
	if !m.scene.Model.Discrete {
		bindings = append(bindings, bind("o", "branches, or peaks of orbits", "orbits", func() { m.scene.Peaks = !m.scene.Peaks }, "o"))
	}
	return bindings
}

func (m *model) drawBifurcation(c canvas.Canvas) {
	s := m.scene
	if s.Vary < 0 {
		drawMessage(c.Box("Bifurcation", ""), "This model has no parameter to vary. Declare one with par.")
		return
	}
	t, known := m.track(s.Vary)
	if m.pane == allPanes {
		var left canvas.Canvas
		left, c = c.Left(m.sliderPaneWidth())
		sliders, points := left.Top(left.Height * 3 / 5)
		m.drawSliders(sliders)
		if inside := points.Box("Points", computing(known)); known {
			m.drawPointList(points, inside, t)
		}
	}
	switch {
	case m.showsOrbits():
		m.drawOrbits(c, t, known)
	case known:
		note := computing(t.cycles != nil || !m.tracks.running)
		if note == "" && (len(t.diagram.Caveats) > 0 || t.cycles != nil && len(t.cycles.Caveats) > 0) {
			note = "incomplete: see i"
		}
		inside := c.Box("Bifurcation diagram", note)
		var selected []float64
		if m.fresh() {
			selected = m.selectedState()
		}
		m.mouse.plot = inside.PlotWithLegend(min(2, inside.Height/8), compose.Branches(s, t.diagram, t.cycles, selected))
	default:
		c.Box("Bifurcation diagram", computing(false))
	}
}

func (m *model) drawOrbits(c canvas.Canvas, t track, known bool) {
	s := m.scene
	title := "Orbit diagram"
	if o := m.explore.outcome; o != nil && m.fresh() {
		title += ": " + string(o.Kind)
		if o.Kind == dynamics.OutcomeCycle || o.Kind == dynamics.OutcomeEquilibrium && s.Model.Discrete {
			title = "Orbit diagram: period " + number.Short(cmp.Or(o.Period, 1), 5)
		}
		if !math.IsNaN(o.LyapunovExponent) {
			title += ", exponent " + number.Short(o.LyapunovExponent, 3)
		}
	}
	inside := c.Box(title, m.surveyNote())
	if !m.surveyIsCurrent() || m.surveys.orbits == nil {
		return
	}
	if !known {
		t.diagram = nil
	}
	m.mouse.plot = inside.Plot(compose.Orbits(s, m.surveys.key.sweeps[0], m.surveys.orbits, t.diagram)...)
}

func (m *model) drawPointList(box, c canvas.Canvas, t track) {
	s := m.scene
	points := slices.SortedStableFunc(slices.Values(t.points()), func(a, b dynamics.Bifurcation) int { return cmp.Compare(a.Value, b.Value) })
	if len(points) == 0 {
		text := "None in this range."
		if len(t.diagram.Caveats) > 0 {
			text = describe.Sentence(t.diagram.Caveats[0])
		}
		drawMessage(c, text)
		return
	}
	value := s.Values.Parameters[s.Vary]
	nearestValue := describe.NearestPoint(points, value).Value
	nearest := slices.IndexFunc(points, func(p dynamics.Bifurcation) bool { return p.Value == nearestValue })
	first := scrollTo(nearest, len(points), c.Height)
	for y, p := range points[first:min(len(points), first+c.Height)] {
		row := c.Part(0, y, c.Width, 1)
		if isAt(p, value, t.diagram.Sweep) {
			row.Set(0, 0, '▸', canvas.Bold(chart.Accent))
		}
		row.Text(1, 0, describe.Letter(p.Kind), canvas.Bold(chart.Warning))
		row.Text(3, 0, number.Fit(p.Value, 8), canvas.Style{Bold: first+y == nearest})
		row.Text(12, 0, shortPointName(p, s.Model.Discrete, row.Width-12), canvas.As(chart.Faint))
		m.onClick(row, func() { m.setSlider(s.Vary, p.Value) })
	}
	drawScrollMarks(box, first > 0, first+c.Height < len(points), c.Height)
}

func shortPointName(p dynamics.Bifurcation, discrete bool, width int) string {
	switch name := describe.PointName(p, discrete); {
	case len(name) <= width || !p.Converged:
		return name
	case p.Kind == dynamics.Hopf:
		return string(p.Criticality)
	case p.Period > 0 && discrete:
		return fmt.Sprintf("%s of %g", p.Kind, p.Period)
	}
	return describe.KindName(p.Kind)
}
