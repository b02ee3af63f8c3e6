package tui

import (
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

func (m *model) regimeBindings() []binding {
	s := m.scene
	if s.Versus < 0 {
		return nil
	}
	move := func(parameter int, size float64) func(float64) {
		return func(direction float64) { m.step(parameter, direction, size) }
	}
	choose := func(which *int, other int) func(float64) {
		return func(direction float64) {
			count := len(s.Model.Parameters)
			for first := true; first || *which == other; first = false {
				*which = (*which + count + int(direction)) % count
			}
			m.slider = m.scene.Vary
		}
	}
	return append([]binding{
		bindPair("←→", "move the cursor; also h l", "move", move(s.Vary, normalStep), "left", "right", "h", "l"),
		bindPair("↑↓", "up and down; also k j", "move", move(s.Versus, normalStep), "down", "up", "j", "k"),
		bindPair("H L", "coarse step; also with Shift", "", move(s.Vary, coarseStep), "shift+left", "shift+right", "H", "L"),
		bindPair("J K", "coarse step up and down", "", move(s.Versus, coarseStep), "shift+down", "shift+up", "J", "K"),
		bindPair(", .", "fine step", "", move(s.Vary, fineStep), ",", "."),
		bindPair("x", "next parameter across; X back", "across", choose(&m.scene.Vary, s.Versus), "X", "x"),
		bindPair("y", "next parameter up; Y back", "up", choose(&m.scene.Versus, s.Vary), "Y", "y"),
		bind("w", "more work on undecided cells", "", func() { m.precise = !m.precise }, "w"),
		bind("Enter", "type the value across", "", m.typeValue, "enter"),
		bindPair("[ ]", "jump across to a bifurcation", "", func(d float64) { m.jump(int(d)) }, "[", "]"),
	}, m.zoomBindings()...)
}

func (m *model) regimeSideWidth() int { return min(max(m.width*3/10, 24), 48) }

// regimeGrid is about one run for each cell of the map.
func (m *model) regimeGrid() (columns, rows int) {
	return min(m.width-m.regimeSideWidth()-7, 100), min(m.height-6, 45)
}

func (m *model) drawRegimes(c canvas.Canvas) {
	s := m.scene
	if s.Versus < 0 {
		drawMessage(c.Box("Regimes", ""), "This view needs a model with two parameters.")
		return
	}
	left, side := c.Left(c.Width - m.regimeSideWidth())
	all := m.surveys
	if !m.surveyIsCurrent() {
		all = surveys{}
	}
	title := "Regimes"
	if m.precise {
		title += ", with more work"
	}
	regimes := compose.Regimes(s, s.Sweep(s.Vary), s.Sweep(s.Versus), all.regimes, all.curves)
	m.mouse.plot = left.Box(title, m.surveyNote()).Plot(regimes)

	entries := regimes.Legend()
	key, series := side.Top(min(max(len(entries), 3)+4, side.Height-7))
	cursor, legend := key.Box("Cursor", "").Top(2)
	for y, i := range []int{s.Vary, s.Versus} {
		x := cursor.Text(1, y, []string{"→ ", "↑ "}[y], canvas.As(chart.Faint))
		cursor.Text(x, y, s.Model.Parameters[i].Name+" = "+number.Short(s.Values.Parameters[i], 6), canvas.Bold(chart.Accent))
	}
	if legend = legend.Part(1, 0, legend.Width-1, legend.Height); len(entries) > legend.Height {
		legend.Legend(entries)
	} else {
		for y := range entries {
			legend.Part(0, y, legend.Width, 1).Legend(entries[y : y+1])
		}
	}
	m.drawSeries(series)
}
