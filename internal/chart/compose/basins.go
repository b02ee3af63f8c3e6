package compose

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/describe"
)

const (
	// sliverShare of a map is about its diagonal: the starts on a separatrix.
	sliverShare = 0.05
	// longestBriefName is as long as "predator".
	longestBriefName = 8
)

// shortenLegend makes the basins' names fit a small pane. It leaves unnamed what lies only on the axes, or is
// an undecided sliver, and calls a state by its symbol if its meaning is long.
func shortenLegend(m *dynamics.Model, r *chart.Regions) {
	inside := make([]int, len(r.Classes))
	for row, cells := range r.Cells {
		for column, class := range cells {
			if r.Y[row] != 0 && r.X[column] != 0 {
				inside[class]++
			}
		}
	}
	for k := range r.Classes {
		class := &r.Classes[k]
		isSliver := float64(inside[k]) < sliverShare*float64(len(r.X)*len(r.Y))
		lost := slices.IndexFunc(m.States, func(v dynamics.Variable) bool { return describe.Loss(v) == class.Name })
		switch {
		case inside[k] == 0, isSliver && class.Name == describe.Undecided.String():
			class.Name = ""
		case lost >= 0 && len(describe.State(m.States[lost])) > longestBriefName:
			class.Name = describe.Loss(dynamics.Variable{Name: m.States[lost].Name})
		}
	}
}
