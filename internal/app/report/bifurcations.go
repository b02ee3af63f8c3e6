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

// branchPlotRows leaves room on a screen of 24 rows for the title and the legend.
const branchPlotRows = 18

type bifurcationsJSON struct {
	sweepJSON
	Branches []branchJSON `json:"branches"`
	Points   []pointJSON  `json:"points"`
	coverageJSON
}

// coverageJSON says how far the search for points or curves went, so that an empty list is not read as none.
type coverageJSON struct {
	Searched bool     `json:"bifurcations_searched"`
	Notes    []string `json:"notes"`
	partial  bool
}

func coverageOf(m *dynamics.Model, unsearched bool, caveats []string) coverageJSON {
	notes := slices.Clone(caveats)
	if m.Noisy {
		notes = append(notes, describe.NoiseFree(m))
	}
	return coverageJSON{Searched: !unsearched, Notes: list(notes), partial: len(caveats) > 0}
}

// nothingFound words an empty list of points or curves. none is said only after a search with no caveat.
func (s coverageJSON) nothingFound(subject, none string) string {
	switch {
	case !s.Searched:
		return subject + " were not searched for; see the notes."
	case s.partial:
		return subject + " were searched for only in part, and may have been missed; see the notes."
	}
	return none
}

type branchJSON struct {
	Points []branchPointJSON `json:"points"`
	Ends   [2]dynamics.End   `json:"ends"`
}

type branchPointJSON struct {
	Value     real64             `json:"value"`
	State     named              `json:"state"`
	Stability dynamics.Stability `json:"stability"`
	Period    *real64            `json:"period,omitempty"`
	Negative  bool               `json:"negative,omitempty"`
}

type pointJSON struct {
	Kind                dynamics.PointKind   `json:"kind"`
	Value               real64               `json:"value"`
	State               named                `json:"state"`
	Period              *real64              `json:"period,omitempty"`
	Frequency           *real64              `json:"frequency,omitempty"`
	LyapunovCoefficient *real64              `json:"lyapunov_coefficient,omitempty"`
	Criticality         dynamics.Criticality `json:"criticality,omitempty"`
	Bracket             [2]real64            `json:"bracket"`
	Converged           bool                 `json:"converged"`
	Negative            bool                 `json:"negative,omitempty"`
	Loop                *loopJSON            `json:"loop,omitempty"`
}

type loopJSON struct {
	Equilibria  []named            `json:"equilibria"`
	Stability   dynamics.Stability `json:"stability"`
	CyclesAbove bool               `json:"cycles_above"`
	Description string             `json:"description"`
	Points      []named            `json:"points"`
}

// loopOf is nil for a point that has none.
func loopOf(m *dynamics.Model, p dynamics.Bifurcation) *loopJSON {
	if p.Loop == nil {
		return nil
	}
	state := func(x []float64) named { return named{m.States, x} }
	return &loopJSON{
		Equilibria:  mapped(p.Loop.Equilibria, state),
		Stability:   p.Loop.Stability,
		CyclesAbove: p.Loop.Above,
		Description: describe.LoopMeaning(m, p),
		Points:      mapped(p.Loop.Points, state),
	}
}

// Bifurcations reports a diagram. focus, which may be nil, is the equilibrium whose branch the plot frames.
func (o Output) Bifurcations(s scene.Scene, d *dynamics.Diagram, focus []float64) error {
	m := s.Model
	search := coverageOf(s.Model, d.Unsearched, d.Caveats)
	if o.JSON {
		return writeJSON(o, bifurcationsJSON{
			sweepJSON:    sweepOf(m, d.Sweep),
			Branches:     mapped(d.Branches, func(b dynamics.Branch) branchJSON { return branchOf(m, b) }),
			Points:       pointList(m, d.Points),
			coverageJSON: search,
		})
	}
	t := &text{Output: o}
	t.sweepTitle(s, d.Sweep)
	t.plot(branchPlotRows, compose.Branches(s, d, nil, focus))
	t.points(m, s.Vary, d.Points, search)
	t.branches(m, s.Vary, d.Branches)
	t.notes(search.Notes)
	if mayHaveCycles(m, d) {
		t.paragraph("", "These are the bifurcations of equilibria. For those of cycles, and for loops, run cycles.")
	}
	return t.flush()
}

// mayHaveCycles reports whether a flow's diagram has a point at which a cycle can be born.
func mayHaveCycles(m *dynamics.Model, d *dynamics.Diagram) bool {
	mayGiveBirth := func(p dynamics.Bifurcation) bool {
		return p.Period == 0 && (p.Kind == dynamics.Hopf || p.Kind == dynamics.Fold)
	}
	return !m.Discrete && len(m.States) > 1 && slices.ContainsFunc(d.Points, mayGiveBirth)
}

func branchOf(m *dynamics.Model, b dynamics.Branch) branchJSON {
	points := mapped(b.Points, func(p dynamics.BranchPoint) branchPointJSON {
		return branchPointJSON{
			Value:     real64(p.Value),
			State:     named{m.States, p.State},
			Stability: p.Stability,
			Period:    optional(p.Period, p.Period > 0),
			Negative:  p.Negative,
		}
	})
	return branchJSON{Points: points, Ends: b.Ends}
}

func pointList(m *dynamics.Model, points []dynamics.Bifurcation) []pointJSON {
	return mapped(points, func(p dynamics.Bifurcation) pointJSON {
		rotates := p.Frequency != 0
		return pointJSON{
			Kind:                p.Kind,
			Value:               real64(p.Value),
			State:               named{m.States, p.State},
			Period:              optional(p.Period, p.Period > 0),
			Frequency:           optional(p.Frequency, rotates),
			LyapunovCoefficient: optional(p.LyapunovCoefficient, rotates && hasCoefficient(p)),
			Criticality:         p.Criticality,
			Bracket:             rangeOf(p.Bracket),
			Converged:           p.Converged,
			Negative:            p.Negative,
			Loop:                loopOf(m, p),
		}
	})
}

func (t *text) points(m *dynamics.Model, parameter int, points []dynamics.Bifurcation, search coverageJSON) {
	isNegative := func(p dynamics.Bifurcation) bool { return p.Negative }
	inReach := slices.DeleteFunc(slices.Clone(points), isNegative)
	negative := slices.DeleteFunc(slices.Clone(points), func(p dynamics.Bifurcation) bool { return !p.Negative })
	if len(points) == 0 {
		t.paragraph("", search.nothingFound("Bifurcations", "No bifurcation in this range."))
	}
	if len(inReach) > 0 {
		t.pointTable(m, parameter, inReach)
	}
	if len(negative) > 0 {
		t.setApart()
		t.pointTable(m, parameter, negative)
	}
}

// setApart heads a table of what lies at negative states.
func (t *text) setApart() {
	t.line()
	t.paragraph("", "With negative states, which no run from this start can reach:")
}

func (t *text) pointTable(m *dynamics.Model, parameter int, points []dynamics.Bifurcation) {
	rows := [][]string{headerRow([]string{"bifurcation", m.Parameters[parameter].Name}, m.States)}
	for _, p := range points {
		row := numberRow([]string{describe.PointName(p, m.Discrete), number.Short(p.Value, parameterDigits)}, p.State)
		if p.Frequency != 0 {
			row = append(row, rotation(p))
		}
		if p.Period > 0 && !m.Discrete {
			row = append(row, "period "+number.Short(p.Period, parameterDigits))
		}
		rows = append(rows, row)
	}
	t.table(rows)
	for _, p := range points {
		if p.Loop != nil {
			at := fmt.Sprintf("%s = %s: ", m.Parameters[parameter].Name, number.Short(p.Value, briefDigits))
			t.paragraph(indent, at+describe.LoopMeaning(m, p))
		}
	}
}

func hasCoefficient(p dynamics.Bifurcation) bool {
	return p.Criticality != "" && p.Criticality != dynamics.UnknownCriticality
}

// rotation gives the frequency of a Hopf or Neimark-Sacker point, and its first Lyapunov coefficient if known.
func rotation(p dynamics.Bifurcation) string {
	frequency := "frequency " + number.Short(p.Frequency, briefDigits)
	if !hasCoefficient(p) {
		return frequency
	}
	return frequency + ", l1 " + number.Short(p.LyapunovCoefficient, briefDigits)
}
