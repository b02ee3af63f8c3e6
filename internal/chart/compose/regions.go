package compose

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Regimes returns the map of long-run behaviour over two parameters, with its bifurcation curves.
func Regimes(s scene.Scene, x, y dynamics.Sweep, survey *dynamics.Survey, curves []dynamics.Curve) chart.Chart {
	c := chart.Chart{X: sweepAxis(s.Model, x), Y: sweepAxis(s.Model, y)}
	if survey != nil {
		c.Regions = regions(survey, func(o dynamics.Outcome) chart.Class { return regimeClass(s.Model, o) })
	}
	for _, curve := range curves {
		line := chart.Curve{Name: describe.KindName(curve.Kind), Role: chart.Plain}
		switch curve.Kind {
		case dynamics.Fold, dynamics.Flip:
			line.Stroke = chart.Dashed
		case dynamics.Transcritical, dynamics.Pitchfork:
			line.Stroke = chart.Dotted
		}
		for _, p := range curve.Points {
			line.X, line.Y = append(line.X, p[0]), append(line.Y, p[1])
		}
		middle := curve.Points[len(curve.Points)*2/3]
		c.Curves = append(c.Curves, line)
		c.Marks = append(c.Marks, chart.Mark{Name: line.Name, Label: describe.Letter(curve.Kind), Role: chart.Plain, Symbol: chart.Letter, Guide: true, X: middle[0], Y: middle[1]})
	}
	c.Marks = append(c.Marks, chart.Mark{Role: chart.Accent, Symbol: chart.Plus, Selected: true, X: s.Values.Parameters[x.Parameter], Y: s.Values.Parameters[y.Parameter]})
	return c
}

func regimeClass(m *dynamics.Model, o dynamics.Outcome) chart.Class {
	regime := describe.RegimeOf(o)
	class := chart.Class{Name: regime.String(), Letter: regime.Letter(), Role: chart.FillRole(int(regime))}
	switch {
	case regime == describe.Coexistence && !m.States[0].Population:
		class.Name = "steady"
	case regime == describe.DiesOut && len(o.Extinct) == 1:
		// Predators come last by custom, and keep the regime's own letter.
		if i := o.Extinct[0]; i < len(m.States)-1 {
			class.Letter, class.Role = rune("fgijlmn"[i%7]), chart.FillRole(int(describe.Extinction))
		}
		class.Name = describe.State(m.States[o.Extinct[0]]) + " dies out"
	case regime == describe.DiesOut:
		class.Name, class.Letter = "several die out", 's'
	}
	return class
}

// basinRegions tells apart the attractors that share a regime.
func basinRegions(m *dynamics.Model, survey *dynamics.Survey) *chart.Regions {
	type attractor struct {
		dynamics.Outcome
		class chart.Class
	}
	var known []attractor
	return regions(survey, func(o dynamics.Outcome) chart.Class {
		class := regimeClass(m, o)
		if o.Kind != dynamics.OutcomeEquilibrium && o.Kind != dynamics.OutcomeCycle || o.Neutral {
			return class
		}
		siblings := 0
		for _, a := range known {
			if a.Kind == o.Kind && (o.Period > 0 && math.Abs(a.Period-o.Period) < 1e-3*o.Period && slices.Equal(a.Extinct, o.Extinct) || o.Period == 0 && describe.Apart(a.State, o.State) < 1e-4) {
				return a.class
			}
			if describe.RegimeOf(a.Outcome) == describe.RegimeOf(o) {
				siblings++
			}
		}
		if len(known) >= 9 { // a line of equilibria has one for every start
			return chart.Class{Name: "others", Letter: '*', Role: chart.FillRole(int(describe.Undecided))}
		}
		if siblings > 0 || class.Name == "steady" {
			class.Letter = rune('1' + len(known))
			class.Role = chart.FillRole([...]int{0, 5, 1, 2, 6}[siblings%5])
			if class.Name = "period " + number.Short(o.Period, 4); o.Period == 0 {
				var parts []string
				for _, x := range o.State[:min(3, len(o.State))] {
					parts = append(parts, number.Short(x, 3))
				}
				class.Name = fmt.Sprintf("to (%s)", strings.Join(parts, ", "))
			}
		}
		known = append(known, attractor{o, class})
		return class
	})
}

func regions(survey *dynamics.Survey, classOf func(dynamics.Outcome) chart.Class) *chart.Regions {
	r := &chart.Regions{X: survey.X, Y: survey.Y, Cells: make([][]int, len(survey.Y))}
	// From the far corner, so that the axes, where states are absent, name no attractor first.
	for row, outcomes := range slices.Backward(survey.Cells) {
		r.Cells[row] = make([]int, len(outcomes))
		for column, o := range slices.Backward(outcomes) {
			class := classOf(o)
			i := slices.Index(r.Classes, class)
			if i < 0 {
				i, r.Classes = len(r.Classes), append(r.Classes, class)
			}
			r.Cells[row][column] = i
		}
	}
	found := slices.Clone(r.Classes)
	slices.SortStableFunc(r.Classes, func(a, b chart.Class) int { return cmp.Compare(a.Role, b.Role) })
	for _, cells := range r.Cells {
		for column, i := range cells {
			cells[column] = slices.Index(r.Classes, found[i])
		}
	}
	return r
}
