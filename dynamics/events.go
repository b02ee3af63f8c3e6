package dynamics

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// markClocks finds the states that run at a fixed rate, and are reset by an event of their own that does more.
func (m *Model) markClocks() {
	d := m.definition
	var clocks []int
	for _, event := range d.Events {
		for _, i := range event.Targets {
			if i >= len(m.States) || len(event.Targets) == 1 || slices.Contains(clocks, i) {
				continue
			}
			if _, steady := d.Graph.Value(d.Rates[i]); steady && d.Graph.Uses([]expr.Ref{event.Condition}, i) {
				clocks = append(clocks, i)
			}
		}
	}
	for _, i := range clocks {
		m.States[i].Clock = len(clocks) < len(m.States) // or they are the phases that the model is about
	}
}

// emptied marks the states that an event sets to zero. They are zero at a sample, and yet not absent.
func (m *Model) emptied() []bool {
	emptied := make([]bool, len(m.States))
	for _, event := range m.definition.Events {
		for k, i := range event.Targets {
			if i < len(emptied) && event.Values[k] == expr.Zero {
				emptied[i] = true
			}
		}
	}
	return emptied
}

// hasResetState reports whether an event empties a state other than a clock, whose zero is then no extinction.
func (m *Model) hasResetState() bool {
	for i, isEmptied := range m.emptied() {
		if isEmptied && !m.States[i].Clock {
			return true
		}
	}
	return false
}
