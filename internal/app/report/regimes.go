package report

import (
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// regimePlotRows is one screen, since the map is the report's main result.
const regimePlotRows = 24

type regimesJSON struct {
	Grid   gridJSON    `json:"grid"`
	Curves []curveJSON `json:"curves"`
	coverageJSON
}

type axisJSON struct {
	Parameter string   `json:"parameter"`
	Values    []real64 `json:"values"`
}

type gridJSON struct {
	X     axisJSON   `json:"x"`
	Y     axisJSON   `json:"y"`
	Cells [][]string `json:"cells"`
}

type curveJSON struct {
	Kind     dynamics.PointKind `json:"kind"`
	Points   [][2]float64       `json:"points"`
	Ends     [2]dynamics.End    `json:"ends"`
	Negative bool               `json:"negative,omitempty"`
}

// Regimes reports a map over two parameters.
func (o Output) Regimes(s scene.Scene, x, y dynamics.Sweep, survey *dynamics.Survey, d dynamics.CurveDiagram) error {
	search := coverageOf(s.Model, d.Unsearched, d.Caveats)
	noted := search.withUndecided(slices.Concat(survey.Cells...))
	xName := s.Model.Parameters[x.Parameter].Name
	yName := s.Model.Parameters[y.Parameter].Name
	if o.JSON {
		grid := gridJSON{
			X:     axisJSON{Parameter: xName, Values: reals(survey.X)},
			Y:     axisJSON{Parameter: yName, Values: reals(survey.Y)},
			Cells: mapped(survey.Cells, regimeNames),
		}
		return writeJSON(o, regimesJSON{Grid: grid, Curves: mapped(d.Curves, curveOf), coverageJSON: noted})
	}
	t := &text{Output: o}
	t.sweepTitle(s, x, y)
	t.plot(regimePlotRows, compose.Regimes(s, x, y, survey, d.Curves))
	t.curves(xName, yName, d.Curves, search)
	t.notes(noted.Notes)
	return t.flush()
}

func regimeNames(row []dynamics.Outcome) []string {
	return mapped(row, func(o dynamics.Outcome) string { return describe.RegimeOf(o).String() })
}

func curveOf(c dynamics.Curve) curveJSON {
	return curveJSON{Kind: c.Kind, Points: c.Points, Ends: c.Ends, Negative: c.Negative}
}

func (t *text) curves(xName, yName string, curves []dynamics.Curve, search coverageJSON) {
	if len(curves) == 0 {
		t.paragraph(indent, search.nothingFound("Bifurcation curves", "No bifurcation curve was found."))
	}
	// The negative curves come last.
	inReach := slices.IndexFunc(curves, func(c dynamics.Curve) bool { return c.Negative })
	if inReach < 0 {
		inReach = len(curves)
	}
	if inReach > 0 {
		t.curveTable(xName, yName, curves[:inReach])
	}
	if inReach < len(curves) {
		t.setApart()
		t.curveTable(xName, yName, curves[inReach:])
	}
}

func (t *text) curveTable(xName, yName string, curves []dynamics.Curve) {
	rows := [][]string{{"curve", fmt.Sprintf("from (%s, %s)", xName, yName), "to"}}
	for _, c := range curves {
		from := curveEnd(c.Points[0], c.Ends[0])
		to := curveEnd(c.Points[len(c.Points)-1], c.Ends[1])
		rows = append(rows, []string{describe.KindName(c.Kind), from, to})
	}
	t.table(rows)
}

func curveEnd(point [2]float64, end dynamics.End) string {
	x, y := number.Short(point[0], briefDigits), number.Short(point[1], briefDigits)
	return fmt.Sprintf("(%s, %s), %s", x, y, describe.End(end))
}
