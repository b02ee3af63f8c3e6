package compose

import (
	"cmp"
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// HasPortrait reports whether a scene asks for a portrait, and has a plane to draw it in.
func HasPortrait(s scene.Scene) bool {
	return s.Portrait && s.Y >= 0 && len(s.Model.States) <= MostPortraitStates
}

// MostPortraitStates keeps the dozens of runs of a portrait to about a second.
const MostPortraitStates = 200

// PortraitGrid spaces the runs of a portrait to suit a plot of some cells, or a figure if they are 0.
func PortraitGrid(columns, rows int) study.Grid {
	const (
		// A square of the grid is about as wide as high, and leaves a blank cell or two between runs.
		columnsPerSquare, rowsPerSquare = 4, 2
		// Fewer squares would show no pattern, and more take long and add nothing.
		fewest, most = 6, 22
	)
	if rows == 0 {
		return study.Grid{Columns: most, Rows: most}
	}
	return study.Grid{
		Columns: min(max(columns/columnsPerSquare, fewest), most),
		Rows:    min(max(rows/rowsPerSquare, fewest), most),
	}
}

func (p *phasePlot) addPortrait() {
	s := p.run.Scene
	portrait := cmp.Or(p.overlay.Portrait, p.run.portrait)
	if portrait == nil || !HasPortrait(s) {
		return
	}
	style := chart.Curve{Name: portraitName(s, portrait), Role: chart.Faint, Directed: !s.Model.Discrete}
	if s.Model.Discrete {
		style.Stroke = chart.Points
	}
	for _, run := range portrait.Runs {
		p.addCurve(style, run)
	}
}

// portraitName says where the states start that do not span the plane.
func portraitName(s scene.Scene, portrait *study.Portrait) string {
	const digits, mostNamed = 3, 2 // more would not fit one line of a small legend
	var others []string
	for i, state := range s.Model.States {
		if i != s.X && i != s.Y {
			others = append(others, state.Name+" = "+number.Short(s.Values.Start[i], digits))
		}
	}
	name := "other runs"
	switch {
	case len(others) > mostNamed:
		name = "other runs, projected"
	case len(others) > 0:
		name = "runs via " + strings.Join(others, ", ")
	}
	if portrait.Unfinished {
		name += " (cut short)"
	}
	return name
}
