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
	Grid   gridJSON         `json:"grid"`
	Curves []curveJSON      `json:"curves"`
	Points []planePointJSON `json:"points"`
	coverageJSON
}

type planePointJSON struct {
	Kind        dynamics.PointKind `json:"kind"`
	Values      [2]float64         `json:"values"`
	State       named              `json:"state"`
	Frequencies []real64           `json:"frequencies,omitempty"`
	Converged   bool               `json:"converged"`
	Negative    bool               `json:"negative,omitempty"`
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
	Kind          dynamics.PointKind     `json:"kind"`
	Points        [][2]float64           `json:"points"`
	Ends          [2]dynamics.End        `json:"ends"`
	Negative      bool                   `json:"negative,omitempty"`
	Criticalities []dynamics.Criticality `json:"criticalities,omitempty"`
	Period        int                    `json:"period,omitempty"`
	OfCycles      bool                   `json:"of_cycles,omitempty"`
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
		return writeJSON(o, regimesJSON{
			Grid:         grid,
			Curves:       mapped(d.Curves, curveOf),
			Points:       planePointList(s.Model, d.Points),
			coverageJSON: noted,
		})
	}
	t := &text{Output: o}
	t.sweepTitle(s, x, y)
	t.plot(regimePlotRows, compose.Regimes(s, x, y, survey, d))
	t.curves(xName, yName, d, search)
	t.planePoints(s.Model, xName, yName, d.Points)
	t.notes(noted.Notes)
	return t.flush()
}

func regimeNames(row []dynamics.Outcome) []string {
	return mapped(row, func(o dynamics.Outcome) string { return describe.RegimeOf(o).String() })
}

func curveOf(c dynamics.Curve) curveJSON {
	return curveJSON{
		Kind:          c.Kind,
		Points:        c.Points,
		Ends:          c.Ends,
		Negative:      c.Negative,
		Criticalities: c.Criticalities,
		Period:        c.Period,
		OfCycles:      c.OfCycles,
	}
}

func planePointList(m *dynamics.Model, points []dynamics.PlanePoint) []planePointJSON {
	return mapped(points, func(p dynamics.PlanePoint) planePointJSON {
		return planePointJSON{
			Kind:        p.Kind,
			Values:      p.Values,
			State:       named{m.States, p.State},
			Frequencies: reals(p.Frequencies),
			Converged:   p.Converged,
			Negative:    p.Negative,
		}
	})
}

func (t *text) planePoints(m *dynamics.Model, xName, yName string, points []dynamics.PlanePoint) {
	if len(points) == 0 {
		return
	}
	rows := [][]string{headerRow([]string{"point", xName, yName}, m.States)}
	for _, p := range points {
		x, y := number.Short(p.Values[0], parameterDigits), number.Short(p.Values[1], parameterDigits)
		rows = append(rows, numberRow([]string{describe.PlanePointName(p), x, y}, p.State))
	}
	t.line()
	t.table(rows)
}

func (t *text) curves(xName, yName string, d dynamics.CurveDiagram, search coverageJSON) {
	curves := d.Curves
	if len(curves) == 0 {
		t.paragraph(indent, search.nothingFound("Bifurcation curves", "No bifurcation curve was found."))
	}
	// The negative curves come last.
	inReach := slices.IndexFunc(curves, func(c dynamics.Curve) bool { return c.Negative })
	if inReach < 0 {
		inReach = len(curves)
	}
	if inReach > 0 {
		t.curveTable(xName, yName, curves[:inReach], d.Points)
	}
	if inReach < len(curves) {
		t.setApart()
		t.curveTable(xName, yName, curves[inReach:], d.Points)
	}
}

func (t *text) curveTable(xName, yName string, curves []dynamics.Curve, points []dynamics.PlanePoint) {
	rows := [][]string{{"curve", fmt.Sprintf("from (%s, %s)", xName, yName), "to"}}
	for _, c := range curves {
		from := curveEnd(c.Points[0], c.Ends[0], points)
		to := curveEnd(c.Points[len(c.Points)-1], c.Ends[1], points)
		rows = append(rows, []string{describe.CurveName(c), from, to})
	}
	t.table(rows)
}

// curveEnd names the point of codimension two that a curve ends at, or else the way that it ends.
func curveEnd(at [2]float64, end dynamics.End, points []dynamics.PlanePoint) string {
	how := describe.End(end)
	isHere := func(p dynamics.PlanePoint) bool { return briefPlace(p.Values) == briefPlace(at) }
	if i := slices.IndexFunc(points, isHere); i >= 0 {
		how = describe.KindName(points[i].Kind)
	}
	return briefPlace(at) + ", " + how
}

func briefPlace(at [2]float64) string {
	return fmt.Sprintf("(%s, %s)", number.Short(at[0], briefDigits), number.Short(at[1], briefDigits))
}
