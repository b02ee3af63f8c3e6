package report

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// branchPlotRows leaves room on a screen of 24 rows for the title and the legend.
	branchPlotRows = 18
	// zeroNoise is the share of a branch's extent below which a value is shown as zero. It is about the square root
	// of the rounding error, which is as well as a branch point can be located.
	zeroNoise = 1e-8
)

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
}

func coverageOf(unsearched bool, notes []string) coverageJSON {
	return coverageJSON{Searched: !unsearched, Notes: list(notes)}
}

// nothingFound words an empty list of points or curves. none is said only after a search with no caveat.
func (s coverageJSON) nothingFound(subject, none string) string {
	switch {
	case !s.Searched:
		return subject + " were not searched for; see the notes."
	case len(s.Notes) > 0:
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
}

// Bifurcations reports a diagram. focus, which may be nil, is the equilibrium whose branch the plot frames.
func (o Output) Bifurcations(s scene.Scene, d *dynamics.Diagram, focus []float64) error {
	m := s.Model
	search := coverageOf(d.Unsearched, d.Caveats)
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
	rows := [][]string{{"branch", m.Parameters[s.Vary].Name, "stability"}}
	for _, b := range d.Branches {
		rows = append(rows, branchRows(m, b)...)
	}
	if len(d.Branches) > 0 {
		t.line()
		t.table(rows)
	}
	t.notes(d.Caveats)
	return t.flush()
}

func branchOf(m *dynamics.Model, b dynamics.Branch) branchJSON {
	points := mapped(b.Points, func(p dynamics.BranchPoint) branchPointJSON {
		return branchPointJSON{Value: real64(p.Value), State: named{m.States, p.State}, Stability: p.Stability}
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
			LyapunovCoefficient: optional(p.LyapunovCoefficient, rotates && p.Criticality != ""),
			Criticality:         p.Criticality,
			Bracket:             rangeOf(p.Bracket),
			Converged:           p.Converged,
		}
	})
}

func (t *text) points(m *dynamics.Model, parameter int, points []dynamics.Bifurcation, search coverageJSON) {
	if len(points) == 0 {
		t.paragraph("", search.nothingFound("Bifurcations", "No bifurcation in this range."))
		return
	}
	rows := [][]string{headerRow([]string{"bifurcation", m.Parameters[parameter].Name}, m.States)}
	for _, p := range points {
		row := numberRow([]string{describe.PointName(p, m.Discrete), number.Short(p.Value, parameterDigits)}, p.State)
		if p.Frequency != 0 {
			row = append(row, rotation(p))
		}
		rows = append(rows, row)
	}
	t.table(rows)
}

// rotation gives the frequency of a Hopf or Neimark-Sacker point, and its first Lyapunov coefficient if known.
func rotation(p dynamics.Bifurcation) string {
	frequency := "frequency " + number.Short(p.Frequency, briefDigits)
	if p.Criticality == "" {
		return frequency
	}
	return frequency + ", l1 " + number.Short(p.LyapunovCoefficient, briefDigits)
}

func branchRows(m *dynamics.Model, b dynamics.Branch) [][]string {
	middle := b.Points[len(b.Points)/2]
	place := describe.Place(m, middle.State)
	if len(b.Points) == 1 {
		return [][]string{{place, number.Short(middle.Value, cellDigits), string(middle.Stability)}}
	}
	values := mapped(b.Points, func(p dynamics.BranchPoint) float64 { return p.Value })
	stabilities := mapped(b.Points, func(p dynamics.BranchPoint) dynamics.Stability { return p.Stability })
	return stretches(place, values, stabilities)
}

// stretches has a row for each part of a branch that keeps one stability and one direction.
// Only the first row bears the name.
func stretches(name string, values []float64, stabilities []dynamics.Stability) [][]string {
	stabilityUpTo := func(i int) dynamics.Stability {
		return compose.SegmentStability(stabilities[i-1], stabilities[i])
	}
	noise := zeroNoise * (slices.Max(values) - slices.Min(values))
	var rows [][]string
	first := 0
	for last := 1; last < len(values); last++ {
		if next := last + 1; next < len(values) {
			turnsBack := (values[next]-values[last])*(values[last]-values[first]) < 0
			if !turnsBack && stabilityUpTo(next) == stabilityUpTo(last) {
				continue
			}
		}
		from, to := denoised(values[first], noise), denoised(values[last], noise)
		if from != to {
			rows = append(rows, []string{name, from + " to " + to, string(stabilityUpTo(last))})
			name = ""
		}
		first = last
	}
	return rows
}

func denoised(value, noise float64) string {
	if math.Abs(value) < noise {
		return "0"
	}
	return number.Short(value, cellDigits)
}
