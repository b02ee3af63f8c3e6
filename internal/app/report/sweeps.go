package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

type sweepJSON struct {
	Parameter string    `json:"parameter"`
	Range     [2]real64 `json:"range"`
}

func sweepOf(m *dynamics.Model, s dynamics.Sweep) sweepJSON {
	return sweepJSON{m.Parameters[s.Parameter].Name, [2]real64{real64(s.Min), real64(s.Max)}}
}

func (t *text) sweepTitle(s scene.Scene, sweeps ...dynamics.Sweep) {
	title := s.Title()
	for _, sweep := range sweeps {
		title += fmt.Sprintf(", %s from %s to %s", s.Model.Parameters[sweep.Parameter].Name, number.Short(sweep.Min, 9), number.Short(sweep.Max, 9))
	}
	t.line(title, "\n")
}

type branchPointJSON struct {
	Value     real64             `json:"value"`
	State     named              `json:"state"`
	Stability dynamics.Stability `json:"stability"`
}

type branchJSON struct {
	Points []branchPointJSON `json:"points"`
	Ends   [2]dynamics.End   `json:"ends"`
}

// Bifurcations reports a diagram. focus, which may be nil, is the equilibrium whose branch the plot frames.
func (o Output) Bifurcations(s scene.Scene, d *dynamics.Diagram, focus []float64) error {
	m := s.Model
	if o.JSON {
		return writeJSON(o, struct {
			sweepJSON
			Branches []branchJSON `json:"branches"`
			Points   []pointJSON  `json:"points"`
			Notes    []string     `json:"notes"`
		}{sweepOf(m, d.Sweep), mapped(d.Branches, func(b dynamics.Branch) branchJSON {
			return branchJSON{mapped(b.Points, func(p dynamics.BranchPoint) branchPointJSON {
				return branchPointJSON{real64(p.Value), named{m.States, p.State}, p.Stability}
			}), b.Ends}
		}), pointList(m, d.Points), list(d.Caveats)})
	}
	t := &text{Output: o}
	t.sweepTitle(s, d.Sweep)
	t.plot(18, compose.Branches(s, d, nil, focus))
	if !m.Parameters[s.Vary].Integer {
		t.points(m, s.Vary, d.Points)
	}
	rows := [][]string{{"branch", m.Parameters[s.Vary].Name, "stability"}}
	for _, b := range d.Branches {
		place := describe.Place(m, b.Points[len(b.Points)/2].State)
		if p := b.Points[0]; len(b.Points) == 1 {
			rows = append(rows, []string{place, number.Short(p.Value, 7), string(p.Stability)})
		}
		rows = append(rows, stretches(place, mapped(b.Points, func(p dynamics.BranchPoint) float64 { return p.Value }),
			mapped(b.Points, func(p dynamics.BranchPoint) dynamics.Stability { return p.Stability }))...)
	}
	t.line()
	t.table(rows)
	t.notes(d.Caveats)
	return t.flush()
}

// stretches has a row for each part of a branch that keeps one stability and one direction.
func stretches(name string, values []float64, stabilities []dynamics.Stability) [][]string {
	var rows [][]string
	segment := func(i int) dynamics.Stability { return compose.SegmentStability(stabilities[i-1], stabilities[i]) }
	// Against the branch's whole extent, a value this small is noise about zero.
	noise := 1e-8 * (slices.Max(values) - slices.Min(values))
	short := func(value float64) string {
		if math.Abs(value) < noise {
			value = 0
		}
		return number.Short(value, 7)
	}
	for first, i := 0, 1; i < len(values); i++ {
		if i+1 == len(values) || segment(i+1) != segment(i) || (values[i+1]-values[i])*(values[i]-values[first]) < 0 {
			if from, to := short(values[first]), short(values[i]); from != to {
				rows, name = append(rows, []string{name, from + " to " + to, string(segment(i))}), ""
			}
			first = i
		}
	}
	return rows
}

type columnJSON struct {
	Value            real64               `json:"value"`
	Kind             dynamics.OutcomeKind `json:"kind"`
	Period           *real64              `json:"period"`
	LyapunovExponent real64               `json:"lyapunov_exponent"`
	Points           []real64             `json:"points"`
}

// columnPeriod counts a map's fixed point as period 1.
func columnPeriod(m *dynamics.Model, o dynamics.Outcome) float64 {
	if m.Discrete && o.Kind == dynamics.OutcomeEquilibrium {
		return 1
	}
	return o.Period
}

// Orbits reports an orbit diagram, with the bifurcations of d.
func (o Output) Orbits(s scene.Scene, columns []dynamics.OrbitColumn, d *dynamics.Diagram) error {
	m := s.Model
	if o.JSON {
		return writeJSON(o, struct {
			sweepJSON
			State   string       `json:"state"`
			Columns []columnJSON `json:"columns"`
			Points  []pointJSON  `json:"points"`
		}{sweepOf(m, d.Sweep), m.States[s.X].Name, mapped(columns, func(c dynamics.OrbitColumn) columnJSON {
			period := columnPeriod(m, c.Outcome)
			return columnJSON{real64(c.Value), c.Outcome.Kind, optional(period, period > 0), real64(c.Outcome.LyapunovExponent), reals(c.Points)}
		}), pointList(m, d.Points)})
	}
	t := &text{Output: o}
	t.sweepTitle(s, d.Sweep)
	t.plot(25, compose.Orbits(s, d.Sweep, columns, d)...)
	t.points(m, s.Vary, d.Points)
	label := func(c dynamics.OrbitColumn) string {
		if c.Outcome.Kind != dynamics.OutcomeCycle {
			return string(c.Outcome.Kind)
		} else if m.Discrete {
			return fmt.Sprint("period ", c.Outcome.Period)
		}
		return fmt.Sprintf("cycle with %d peak(s)", len(c.Points))
	}
	rows := [][]string{{m.Parameters[s.Vary].Name, "long run", "largest Lyapunov exponent"}}
	for first, i := 0, 0; i < len(columns); i++ {
		if i+1 < len(columns) && label(columns[i+1]) == label(columns[i]) {
			continue
		}
		row := []string{number.Short(columns[first].Value, 6), label(columns[i]), ""}
		if i > first {
			row[0] += " to " + number.Short(columns[i].Value, 6)
		}
		if largest := slices.Max(mapped(columns[first:i+1], func(c dynamics.OrbitColumn) float64 { return c.Outcome.LyapunovExponent })); !math.IsNaN(largest) {
			row[2] = number.Short(largest, 3)
		}
		rows, first = append(rows, row), i+1
	}
	t.line()
	t.table(rows)
	return t.flush()
}

func reals(values []float64) []real64 {
	return mapped(values, func(v float64) real64 { return real64(v) })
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
	Kind   dynamics.PointKind `json:"kind"`
	Points [][2]float64       `json:"points"`
	Ends   [2]dynamics.End    `json:"ends"`
}

// Regimes reports a map over two parameters.
func (o Output) Regimes(s scene.Scene, x, y dynamics.Sweep, survey *dynamics.Survey, curves []dynamics.Curve) error {
	names := [2]string{s.Model.Parameters[x.Parameter].Name, s.Model.Parameters[y.Parameter].Name}
	if o.JSON {
		cells := mapped(survey.Cells, func(row []dynamics.Outcome) []string {
			return mapped(row, func(o dynamics.Outcome) string { return describe.RegimeOf(o).String() })
		})
		return writeJSON(o, struct {
			Grid   gridJSON    `json:"grid"`
			Curves []curveJSON `json:"curves"`
		}{gridJSON{axisJSON{names[0], reals(survey.X)}, axisJSON{names[1], reals(survey.Y)}, cells}, mapped(curves, func(c dynamics.Curve) curveJSON { return curveJSON(c) })})
	}
	t := &text{Output: o}
	t.sweepTitle(s, x, y)
	t.plot(24, compose.Regimes(s, x, y, survey, curves))
	end := func(c dynamics.Curve, side int) string {
		p := c.Points[side*(len(c.Points)-1)]
		return fmt.Sprintf("(%s, %s), %s", number.Short(p[0], 6), number.Short(p[1], 6), describe.End(c.Ends[side]))
	}
	rows := [][]string{{"curve", fmt.Sprintf("from (%s, %s)", names[0], names[1]), "to"}}
	for _, c := range curves {
		rows = append(rows, []string{describe.KindName(c.Kind), end(c, 0), end(c, 1)})
	}
	if len(curves) == 0 {
		rows = [][]string{{"No bifurcation curve was found."}}
	}
	t.table(rows)
	return t.flush()
}
