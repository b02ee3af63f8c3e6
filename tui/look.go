package tui

import "github.com/nullcline/nullcline/dynamics"

// lookBindings are the keys that change every plot of a model.
func (s *session) lookBindings() []binding {
	return []binding{
		bind("Space", "pin the values, to compare", "pin", s.pin, "space"),
		bind("c", "clear the pins", "", s.clearPins, "c"),
		bind("n", "logarithmic populations", "", s.toggleLog, "n"),
		bind("d", "dots, lines or a heat map", "", func() { s.scene = s.scene.WithNextPlots() }, "d"),
	}
}

func (s *session) pin() {
	s.change(s.scene.WithPin(s.scene.Values))
	s.inform("Pinned. Move a slider to compare; c clears the pins.")
}

func (s *session) clearPins() {
	next := s.scene
	next.Pins = nil
	s.change(next)
}

func (s *session) toggleLog() {
	s.scene.Log = !s.scene.Log
	s.scene.Frame = [2]dynamics.Range{} // one that reaches zero has no logarithm
}
