package report

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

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

func cycleOf(m *dynamics.Model, c dynamics.Cycle) cycleJSON {
	multipliers := complexList(c.Multipliers)
	if !m.Discrete && len(multipliers) > 0 {
		multipliers = append(multipliers, complexJSON{Re: 1, Trivial: true})
	}
	return cycleJSON{nil, real64(c.Period), c.Stability, multipliers, named{m.States, c.Min}, named{m.States, c.Max}}
}

// Cycles reports the cycles at the scene's values. If d is not nil, it also reports their
// branches, which are drawn over d's equilibria.
func (o Output) Cycles(s scene.Scene, here *dynamics.Cycles, d *dynamics.Diagram, followed *dynamics.CycleDiagram, focus []float64) error {
	m := s.Model
	if followed == nil {
		followed = &dynamics.CycleDiagram{}
	}
	points := followed.Points
	if d != nil {
		points = slices.Concat(slices.DeleteFunc(slices.Clone(d.Points), func(p dynamics.Bifurcation) bool {
			return p.Kind != dynamics.Hopf && p.Kind != dynamics.Flip && p.Period == 0
		}), points)
	}
	notes := slices.Clone(here.Caveats)
	for _, note := range followed.Caveats {
		if !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	if o.JSON {
		return writeJSON(o, struct {
			Cycles   []cycleJSON       `json:"cycles"`
			Points   []pointJSON       `json:"points"`
			Branches []cycleBranchJSON `json:"branches"`
			Notes    []string          `json:"notes"`
		}{mapped(here.Cycles, func(c dynamics.Cycle) cycleJSON { return cycleOf(m, c) }), pointList(m, points), mapped(followed.Branches, func(b dynamics.CycleBranch) cycleBranchJSON {
			cycles := mapped(b.Cycles, func(c dynamics.Cycle) cycleJSON { return cycleOf(m, c) })
			for i, value := range b.Values {
				cycles[i].Value = optional(value, true)
			}
			return cycleBranchJSON{cycles, b.Ends}
		}), list(notes)})
	}
	t := &text{Output: o}
	if d == nil {
		t.line(s.Title(), "\n")
	} else {
		t.sweepTitle(s, d.Sweep)
		t.plot(18, compose.Branches(s, d, followed, focus))
		t.points(m, s.Vary, points)
		t.cycleBranches(m.Parameters[s.Vary].Name, followed.Branches)
	}
	rows := [][]string{header([]string{"cycle", "period"}, m.States, "multipliers")}
	for _, c := range here.Cycles {
		row := []string{string(c.Stability), number.Short(c.Period, 8)}
		for i := range c.Min {
			row = append(row, number.Short(c.Min[i], 6)+" to "+number.Short(c.Max[i], 6))
		}
		rows = append(rows, append(row, describe.Eigenvalues(c.Multipliers, 7)))
	}
	if len(here.Cycles) == 0 {
		t.line("No cycle was found at the current values.")
	} else {
		t.table(rows)
	}
	t.notes(notes)
	return t.flush()
}

func (t *text) cycleBranches(parameter string, branches []dynamics.CycleBranch) {
	t.line()
	for _, b := range branches {
		t.paragraph("", "Cycles run from "+describe.End(b.Ends[0])+" to "+describe.End(b.Ends[1])+":")
		t.table(stretches(parameter, b.Values, mapped(b.Cycles, func(c dynamics.Cycle) dynamics.Stability { return c.Stability })))
		t.line()
	}
}
