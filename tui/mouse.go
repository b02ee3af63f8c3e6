package tui

import (
	"image"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

// mouse holds where the last frame put things, and any drag in progress.
type mouse struct {
	sliders []sliderArea
	buttons []button
	plot    canvas.Area
	// drag, if set, follows the pointer until the button is released.
	drag func(image.Point)
	// merging makes a whole drag one step to undo.
	merging bool
}

type sliderArea struct {
	index     int
	row, rail image.Rectangle
}

type button struct {
	area  image.Rectangle
	click func()
}

func (m *model) onClick(c canvas.Canvas, click func()) {
	m.mouse.buttons = append(m.mouse.buttons, button{c.Bounds(), click})
}

func (m *model) point(message tea.MouseMsg) {
	event := message.Mouse()
	at := image.Pt(event.X, event.Y)
	switch message.(type) {
	case tea.MouseWheelMsg:
		if code, ok := map[tea.MouseButton]rune{tea.MouseWheelUp: tea.KeyUp, tea.MouseWheelDown: tea.KeyDown}[event.Button]; ok {
			m.press(tea.KeyPressMsg{Code: code})
		}
	case tea.MouseClickMsg:
		if m.mouse.drag, m.mouse.merging = nil, false; event.Button == tea.MouseLeft {
			m.notice = notice{}
			m.click(at)
		}
	case tea.MouseReleaseMsg:
		m.mouse.drag, m.mouse.merging = nil, false
	}
	// The areas belong to the last frame, which may show another model.
	if _, isWheel := message.(tea.MouseWheelMsg); m.mouse.drag != nil && !isWheel && m.frame.shows(m.scene) {
		steps := len(m.history)
		m.mouse.drag(at)
		m.mouse.merging = m.mouse.merging || len(m.history) != steps
	} else {
		m.mouse.drag = nil
	}
}

func (m *model) click(at image.Point) {
	if !m.frame.shows(m.scene) {
		return
	}
	for _, b := range m.mouse.buttons {
		if at.In(b.area) {
			b.click()
			return
		}
	}
	if m.dialog != nil {
		return
	}
	for _, area := range m.mouse.sliders {
		if !at.In(area.row) {
			continue
		}
		m.selectSlider(area.index)
		if s := sliderOf(m.scene, area.index); at.In(area.rail.Inset(-1)) {
			m.mouse.drag = func(at image.Point) {
				share := float64(at.X-area.rail.Min.X) / float64(max(1, area.rail.Dx()-1))
				m.setSlider(area.index, s.rounded(s.at(min(max(share, 0), 1))))
			}
		}
	}
	if plot := m.mouse.plot; at.In(plot.Rectangle) {
		m.mouse.drag = func(at image.Point) { m.pick(plot, at) }
	}
}

// pick sets the values that a plot's axes stand for.
func (m *model) pick(plot canvas.Area, at image.Point) {
	s := m.scene
	x, y := plot.Value(at)
	starts := len(s.Model.Parameters)
	sliders := map[scene.View][2]int{scene.Explore: {starts + s.X, starts + s.Y}, scene.Bifurcation: {s.Vary, -1}, scene.Regimes: {s.Vary, s.Versus}}[s.View]
	if s.View == scene.Explore && s.Y < 0 {
		sliders[1] = -1
	}
	for k, i := range sliders {
		if i < 0 {
			continue
		}
		value, grain := []float64{x, y}[k], number.RoundUp([]float64{plot.X.Max - plot.X.Min, plot.Y.Max - plot.Y.Min}[k]/500)
		if sliderOf(s, i).Integer {
			grain = 1
		}
		s = withSlider(s, i, number.RoundTo(value, grain)+0)
	}
	m.change(s)
}
