package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// orbitPlotRows is shared by two plots: the attractor, and its Lyapunov exponent.
const orbitPlotRows = 25

type orbitsJSON struct {
	sweepJSON
	State   string       `json:"state"`
	Columns []columnJSON `json:"columns"`
	Points  []pointJSON  `json:"points"`
	coverageJSON
}

type columnJSON struct {
	Value            real64               `json:"value"`
	Kind             dynamics.OutcomeKind `json:"kind"`
	Period           *real64              `json:"period"`
	LyapunovExponent real64               `json:"lyapunov_exponent"`
	Points           []real64             `json:"points"`
	Extinct          []string             `json:"extinct,omitempty"`
	Reason           string               `json:"reason,omitempty"`
}

// Orbits reports an orbit diagram, with the bifurcations of d.
func (o Output) Orbits(s scene.Scene, columns []dynamics.OrbitColumn, d *dynamics.Diagram) error {
	m := s.Model
	search := orbitCoverage(m, columns, d)
	noted := search.withUndecided(mapped(columns, outcomeOfColumn))
	if o.JSON {
		return writeJSON(o, orbitsJSON{
			sweepJSON:    sweepOf(m, d.Sweep),
			State:        m.States[s.X].Name,
			Columns:      mapped(columns, func(c dynamics.OrbitColumn) columnJSON { return columnOf(m, c) }),
			Points:       pointList(m, d.Points),
			coverageJSON: noted,
		})
	}
	t := &text{Output: o}
	t.sweepTitle(s, d.Sweep)
	t.plot(orbitPlotRows, compose.Orbits(s, d.Sweep, columns, d)...)
	t.points(m, s.Vary, d.Points, search)
	rows := [][]string{{m.Parameters[s.Vary].Name, "long run", "largest Lyapunov exponent"}}
	first := 0
	for next := 1; next <= len(columns); next++ {
		if next == len(columns) || longRun(m, columns[next]) != longRun(m, columns[first]) {
			rows = append(rows, windowRow(m, columns[first:next]))
			first = next
		}
	}
	t.line()
	t.table(rows)
	t.notes(noted.Notes)
	return t.flush()
}

// orbitCoverage adds that a flow's points are only those of its equilibria, if it does more than settle.
func orbitCoverage(m *dynamics.Model, columns []dynamics.OrbitColumn, d *dynamics.Diagram) coverageJSON {
	notes := slices.Clone(d.Caveats)
	moves := func(c dynamics.OrbitColumn) bool { return c.Outcome.Kind != dynamics.OutcomeEquilibrium }
	isSampled := func(c dynamics.OrbitColumn) bool { return c.Outcome.Samples > 0 }
	followsCycles := m.Discrete || slices.ContainsFunc(columns, isSampled)
	if !followsCycles && !d.Unsearched && slices.ContainsFunc(columns, moves) {
		notes = append(notes, "the bifurcations of cycles are not searched for here; the command cycles follows them")
	}
	return coverageOf(m, d.Unsearched, notes)
}

func columnOf(m *dynamics.Model, c dynamics.OrbitColumn) columnJSON {
	period := c.Outcome.Period
	if m.Discrete && c.Outcome.Kind == dynamics.OutcomeEquilibrium {
		period = 1 // a map's fixed point
	}
	return columnJSON{
		Value:            real64(c.Value),
		Kind:             c.Outcome.Kind,
		Period:           optional(period, period > 0),
		LyapunovExponent: real64(c.Outcome.LyapunovExponent),
		Points:           reals(c.Points),
		Extinct:          mapped(c.Outcome.Extinct, func(i int) string { return m.States[i].Name }),
		Reason:           c.Outcome.Reason,
	}
}

func outcomeOfColumn(c dynamics.OrbitColumn) dynamics.Outcome { return c.Outcome }

// withUndecided adds notes on how many outcomes are undecided, for the commonest few reasons.
func (c coverageJSON) withUndecided(outcomes []dynamics.Outcome) coverageJSON {
	const mostReasons = 3 // a reason that names a time or a value differs from point to point
	counts := map[string]int{}
	for _, o := range outcomes {
		if o.Reason != "" {
			counts[o.Reason]++
		}
	}
	reasons := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(reasons, func(a, b string) int { return counts[b] - counts[a] })
	notes := mapped(reasons[:min(mostReasons, len(reasons))], func(reason string) string {
		return fmt.Sprintf("undecided at %d of %d points: %s", counts[reason], len(outcomes), reason)
	})
	c.Notes = list(slices.Concat(c.Notes, notes))
	return c
}

// longRun names a column's behaviour, and the states that are missing from it.
func longRun(m *dynamics.Model, c dynamics.OrbitColumn) string {
	name := motion(m, c)
	for _, i := range c.Outcome.Extinct {
		name += ", no " + m.States[i].Name
	}
	return name
}

func motion(m *dynamics.Model, c dynamics.OrbitColumn) string {
	o := c.Outcome
	switch {
	case o.Kind != dynamics.OutcomeCycle:
		return string(o.Kind)
	case m.Discrete:
		return fmt.Sprint("period ", o.Period)
	case len(c.Points) > 1 && o.Samples == 0:
		return fmt.Sprintf("period-%d cycle with %d peaks", describe.Turns(o), len(c.Points))
	}
	return fmt.Sprintf("period-%d cycle", describe.Turns(o))
}

// windowRow sums up neighbouring columns that behave alike.
func windowRow(m *dynamics.Model, window []dynamics.OrbitColumn) []string {
	values := number.Short(window[0].Value, briefDigits)
	if len(window) > 1 {
		values += " to " + number.Short(window[len(window)-1].Value, briefDigits)
	}
	row := []string{values, longRun(m, window[0])}
	exponents := mapped(window, func(c dynamics.OrbitColumn) float64 { return c.Outcome.LyapunovExponent })
	if largest := slices.Max(exponents); !math.IsNaN(largest) {
		row = append(row, number.Short(largest, exponentDigits))
	}
	return row
}
