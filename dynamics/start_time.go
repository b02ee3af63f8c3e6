package dynamics

import (
	"fmt"
	"math"
)

// StartingAt returns the model as if its file gave t0 as the time at which runs start. That is part of its Text,
// and of what Format writes. It is m itself if that starts then already.
func (m *Model) StartingAt(t0 float64) (*Model, error) {
	if t0 == m.StartTime() {
		return m, nil
	}
	if math.IsNaN(t0) || math.IsInf(t0, 0) {
		return nil, fmt.Errorf("a run cannot start at t = %g", t0)
	}
	editor, err := m.file.Edit()
	if err != nil {
		return nil, err
	}
	editor.SetStartTime(t0)
	_, moved, err := m.parseEdited(editor)
	return moved, err
}
