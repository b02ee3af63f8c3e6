package report

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

type cyclesJSON struct {
	Cycles   []cycleJSON       `json:"cycles"`
	Points   []pointJSON       `json:"points"`
	Branches []cycleBranchJSON `json:"branches"`
	coverageJSON
}

type cycleJSON struct {
	Value       *real64            `json:"value,omitempty"`
	Period      real64             `json:"period"`
	Stability   dynamics.Stability `json:"stability"`
	Multipliers []complexJSON      `json:"multipliers"`
	Min         named              `json:"min"`
	Max         named              `json:"max"`
}

type cycleBranchJSON struct {
	Cycles []cycleJSON     `json:"cycles"`
	Ends   [2]dynamics.End `json:"ends"`
}

// Cycles reports the cycles at the scene's values. If d is not nil, it also reports their
// branches, which are drawn over d's equilibria.
func (o Output) Cycles(
	s scene.Scene, here *dynamics.Cycles, d *dynamics.Diagram, followed *dynamics.CycleDiagram, focus []float64,
) error {
	m := s.Model
	if followed == nil {
		followed = &dynamics.CycleDiagram{}
	}
	points := slices.Concat(pointsOfCycles(d), followed.Points)
	notes := appendNew(slices.Clone(here.Caveats), followed.Caveats...)
	if d != nil {
		notes = appendNew(notes, d.Caveats...)
	}
	search := coverageOf(d == nil || d.Unsearched, notes)
	if o.JSON {
		return writeJSON(o, cyclesJSON{
			Cycles:       cycleList(m, here.Cycles),
			Points:       pointList(m, points),
			Branches:     cycleBranchList(m, followed.Branches),
			coverageJSON: search,
		})
	}
	t := &text{Output: o}
	if d == nil {
		t.line(s.Title(), "\n")
	} else {
		t.sweepTitle(s, d.Sweep)
		t.plot(branchPlotRows, compose.Branches(s, d, followed, focus))
		t.points(m, s.Vary, points, search)
		t.cycleBranches(m.Parameters[s.Vary].Name, followed.Branches)
	}
	t.cycles(m, here.Cycles)
	t.notes(notes)
	return t.flush()
}

// pointsOfCycles picks the bifurcations at which a cycle is born or changes. d may be nil.
func pointsOfCycles(d *dynamics.Diagram) []dynamics.Bifurcation {
	if d == nil {
		return nil
	}
	var points []dynamics.Bifurcation
	for _, p := range d.Points {
		if p.Kind == dynamics.Hopf || p.Kind == dynamics.Flip || p.Period != 0 {
			points = append(points, p)
		}
	}
	return points
}

func cycleList(m *dynamics.Model, cycles []dynamics.Cycle) []cycleJSON {
	return mapped(cycles, func(c dynamics.Cycle) cycleJSON {
		multipliers := complexList(c.Multipliers)
		if !m.Discrete && len(multipliers) > 0 {
			multipliers = append(multipliers, complexJSON{Re: 1, Trivial: true})
		}
		return cycleJSON{
			Period:      real64(c.Period),
			Stability:   c.Stability,
			Multipliers: multipliers,
			Min:         named{m.States, c.Min},
			Max:         named{m.States, c.Max},
		}
	})
}

func cycleBranchList(m *dynamics.Model, branches []dynamics.CycleBranch) []cycleBranchJSON {
	return mapped(branches, func(b dynamics.CycleBranch) cycleBranchJSON {
		cycles := cycleList(m, b.Cycles)
		for i, value := range b.Values {
			cycles[i].Value = new(real64(value))
		}
		return cycleBranchJSON{Cycles: cycles, Ends: b.Ends}
	})
}

func (t *text) cycles(m *dynamics.Model, cycles []dynamics.Cycle) {
	if len(cycles) == 0 {
		t.line("No cycle was found at the current values.")
		return
	}
	rows := [][]string{headerRow([]string{"cycle", "period"}, m.States, "multipliers")}
	for _, c := range cycles {
		row := []string{string(c.Stability), number.Short(c.Period, periodDigits)}
		for i := range c.Min {
			row = append(row, number.Short(c.Min[i], briefDigits)+" to "+number.Short(c.Max[i], briefDigits))
		}
		row = append(row, describe.Eigenvalues(c.Multipliers, cellDigits))
		rows = append(rows, row)
	}
	t.table(rows)
}

func (t *text) cycleBranches(parameter string, branches []dynamics.CycleBranch) {
	t.line()
	for _, b := range branches {
		t.paragraph("", "Cycles run from "+describe.End(b.Ends[0])+" to "+describe.End(b.Ends[1])+":")
		stabilities := mapped(b.Cycles, func(c dynamics.Cycle) dynamics.Stability { return c.Stability })
		t.table(stretches(parameter, b.Values, stabilities))
		t.line()
	}
}
