package tui

import (
	"image"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

// mouse holds where the last frame put things, and any drag in progress.
type mouse struct {
	targets []target
	// drag, if set, follows the pointer until the button is released.
	drag func(image.Point)
	// merging makes a whole drag one step to undo.
	merging bool
}

// target is an area that answers a click, a drag, or both.
type target struct {
	area  image.Rectangle
	click func()
	drag  func(image.Point)
}

func (m *mouse) onClick(c canvas.Canvas, click func()) {
	m.targets = append(m.targets, target{area: c.Bounds(), click: click})
}

// onPick passes on the place in a plot that is clicked or dragged over, rounded to about a cell.
func (m *mouse) onPick(plot canvas.Area, pick func(x, y float64)) {
	const places = 500 // more than any plot has cells, so each cell gets a value of its own
	rounded := func(value float64, axis chart.Axis) float64 {
		return number.RoundTo(value, number.RoundUp((axis.Max-axis.Min)/places)) + 0
	}
	m.targets = append(m.targets, target{area: plot.Rectangle, drag: func(at image.Point) {
		x, y := plot.Value(at)
		pick(rounded(x, plot.X), rounded(y, plot.Y))
	}})
}

func (m *mouse) release() {
	m.drag = nil
	m.merging = false
}

// click goes to the first target under the pointer.
func (m *mouse) click(at image.Point) {
	i := slices.IndexFunc(m.targets, func(t target) bool { return at.In(t.area) })
	if i < 0 {
		return
	}
	m.drag = m.targets[i].drag
	if click := m.targets[i].click; click != nil {
		click()
	}
}

// point handles the mouse. The targets belong to the last frame, which is not current if it shows
// another model or view.
func (s *session) point(message tea.MouseMsg, current bool) {
	event := message.Mouse()
	at := image.Pt(event.X, event.Y)
	switch message.(type) {
	case tea.MouseWheelMsg:
		s.mouse.release()
		s.scroll(event.Button)
	case tea.MouseClickMsg:
		s.mouse.release()
		if event.Button == tea.MouseLeft && current {
			s.notice = notice{}
			s.mouse.click(at)
		}
	case tea.MouseReleaseMsg:
		s.mouse.release()
	}
	if s.mouse.drag == nil || !current {
		s.mouse.drag = nil
		return
	}
	before := s.scene
	s.mouse.drag(at)
	s.mouse.merging = s.mouse.merging || !s.scene.Equal(before)
}

func (s *session) scroll(wheel tea.MouseButton) {
	switch wheel {
	case tea.MouseWheelUp:
		s.typeAhead = append(s.typeAhead, tea.KeyPressMsg{Code: tea.KeyUp})
	case tea.MouseWheelDown:
		s.typeAhead = append(s.typeAhead, tea.KeyPressMsg{Code: tea.KeyDown})
	}
}
