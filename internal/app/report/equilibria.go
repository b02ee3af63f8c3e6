package report

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

type equilibriumJSON struct {
	State        named              `json:"state"`
	Kind         dynamics.Kind      `json:"kind"`
	Stability    dynamics.Stability `json:"stability"`
	Eigenvalues  []complexJSON      `json:"eigenvalues"`
	Trace        *real64            `json:"trace,omitempty"`
	Determinant  *real64            `json:"determinant,omitempty"`
	Discriminant *real64            `json:"discriminant,omitempty"`
	Note         string             `json:"note,omitempty"`
	Negative     bool               `json:"negative,omitempty"`
}

type periodicJSON struct {
	Sample      named              `json:"sample"`
	Period      real64             `json:"period"`
	Kind        dynamics.Kind      `json:"kind"`
	Stability   dynamics.Stability `json:"stability"`
	Multipliers []complexJSON      `json:"multipliers"`
}

// trueEquilibria leaves out the periodic solutions that a run lists among its equilibria.
func trueEquilibria(found *dynamics.Equilibria) []dynamics.Equilibrium {
	return slices.DeleteFunc(slices.Clone(found.Points), func(e dynamics.Equilibrium) bool { return e.Period > 0 })
}

func periodicList(m *dynamics.Model, points []dynamics.Equilibrium) []periodicJSON {
	return mapped(points, func(e dynamics.Equilibrium) periodicJSON {
		return periodicJSON{
			Sample:      named{m.States, e.State},
			Period:      real64(e.Period),
			Kind:        e.Kind,
			Stability:   e.Stability,
			Multipliers: complexList(e.Eigenvalues),
		}
	})
}

func (t *text) periodicTable(m *dynamics.Model, points []dynamics.Equilibrium) {
	var rows [][]string
	for _, e := range points {
		words := []string{describe.PlaceOf(m, e.State, e.Period), describe.Kind(e), number.Short(e.Period, briefDigits)}
		rows = append(rows, numberRow(words, e.State, describe.Eigenvalues(e.Eigenvalues, briefDigits)))
	}
	t.tableIfAny(headerRow([]string{"periodic solution", "kind", "period"}, m.States, "multipliers"), rows)
}

type setJSON struct {
	Dimension   int     `json:"dimension"`
	Description string  `json:"description"`
	Points      []named `json:"points"`
	// Min and Max are null for a state without that bound.
	Min               named `json:"min,omitzero"`
	Max               named `json:"max,omitzero"`
	DimensionAtTotals int   `json:"dimension_at_totals,omitempty"`
}

type lawJSON struct {
	Sum     string `json:"sum"`
	Weights named  `json:"weights"`
	Total   real64 `json:"total"`
}

type searchJSON struct {
	Complete bool  `json:"complete"`
	Smallest named `json:"smallest,omitzero"`
	Largest  named `json:"largest,omitzero"`
}

func equilibriumList(m *dynamics.Model, points []dynamics.Equilibrium) []equilibriumJSON {
	return mapped(points, func(e dynamics.Equilibrium) equilibriumJSON {
		planar, isPlanar := describe.PlanarOf(m, e)
		return equilibriumJSON{
			State:        named{m.States, e.State},
			Kind:         e.Kind,
			Stability:    e.Stability,
			Eigenvalues:  complexList(e.Eigenvalues),
			Trace:        optional(planar.Trace, isPlanar),
			Determinant:  optional(planar.Determinant, isPlanar),
			Discriminant: optional(planar.Discriminant, isPlanar),
			Note:         describe.KindNote(e),
			Negative:     e.Negative,
		}
	})
}

func setList(m *dynamics.Model, sets []dynamics.EquilibriumSet) []setJSON {
	return mapped(sets, func(set dynamics.EquilibriumSet) setJSON {
		low, high := rangeEnds(m, set.Bounds)
		return setJSON{
			Dimension:         set.Dimension,
			Description:       describe.Set(m, set),
			Points:            mapped(set.Points, func(x []float64) named { return named{m.States, x} }),
			Min:               low,
			Max:               high,
			DimensionAtTotals: set.DimensionAtTotals,
		}
	})
}

func lawList(m *dynamics.Model, laws []dynamics.ConservationLaw) []lawJSON {
	return mapped(laws, func(law dynamics.ConservationLaw) lawJSON {
		return lawJSON{Sum: describe.Conserved(m, law), Weights: named{m.States, law.Weights}, Total: real64(law.Total)}
	})
}

func searchOf(m *dynamics.Model, found *dynamics.Equilibria) searchJSON {
	smallest, largest := rangeEnds(m, found.Region)
	return searchJSON{Complete: found.Caveat == "" && !found.Unsearched, Smallest: smallest, Largest: largest}
}

// rangeEnds names the lower and the upper ends of a range for each state.
func rangeEnds(m *dynamics.Model, ranges []dynamics.Range) (low, high named) {
	low.variables = m.States
	high.variables = m.States
	for _, r := range ranges {
		low.values = append(low.values, r.Min)
		high.values = append(high.values, r.Max)
	}
	return low, high
}

// equilibria sets those with negative states, which come last, apart from the others.
func (t *text) equilibria(m *dynamics.Model, points []dynamics.Equilibrium) {
	first := slices.IndexFunc(points, func(e dynamics.Equilibrium) bool { return e.Negative })
	if first < 0 {
		first = len(points)
	}
	t.equilibriumTable(m, points[:first])
	t.invariants(m, points[:first])
	if first < len(points) {
		t.paragraph("", "With negative states, which no run from this start can reach:")
		t.equilibriumTable(m, points[first:])
	}
}

func (t *text) equilibriumTable(m *dynamics.Model, points []dynamics.Equilibrium) {
	var rows [][]string
	for _, e := range points {
		words := []string{describe.Place(m, e.State), describe.Kind(e)}
		rows = append(rows, numberRow(words, e.State, describe.Spectrum(m, e, briefDigits)))
	}
	last := "eigenvalues"
	if m.Delayed && !m.Discrete {
		last = "rightmost roots"
	}
	t.tableIfAny(headerRow([]string{"equilibrium", "kind"}, m.States, last), rows)
}

func (t *text) invariants(m *dynamics.Model, points []dynamics.Equilibrium) {
	var rows [][]string
	for _, e := range points {
		if p, ok := describe.PlanarOf(m, e); ok {
			place := describe.Place(m, e.State)
			rows = append(rows, numberRow([]string{place}, []float64{p.Trace, p.Determinant, p.Discriminant}))
		}
	}
	t.tableIfAny([]string{"equilibrium", "trace", "determinant", "discriminant"}, rows)
}

// kindNotes qualifies the kinds that are easily misread, once for each place.
func kindNotes(m *dynamics.Model, points []dynamics.Equilibrium) []string {
	var notes []string
	for _, e := range points {
		if note := describe.KindNote(e); note != "" {
			notes = appendNew(notes, describe.Place(m, e.State)+": "+note)
		}
	}
	return notes
}
