package compose

import (
	"cmp"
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
// The shading is the scene's own; pins add their curves.
func Regimes(
	s scene.Scene, x, y dynamics.Sweep, survey *dynamics.Survey, d dynamics.CurveDiagram, pins ...DiagramPin,
) chart.Chart {
	c := chart.Chart{X: sweepAxis(s.Model, x), Y: sweepAxis(s.Model, y)}
	if survey != nil {
		c.Regions = regimeRegions(s.Model, survey)
	}
	var labels []chart.Mark
	for _, p := range pins {
		for _, curve := range bifurcationCurves(p.Curves) {
			c.Curves = append(c.Curves, p.claimCurve(curve.line))
			labels = append(labels, p.claimMark(curve.label))
		}
	}
	for _, curve := range bifurcationCurves(d.Curves) {
		c.Curves = append(c.Curves, curve.line)
		labels = append(labels, curve.label)
	}
	for _, p := range d.Points {
		c.Marks = append(c.Marks, planeMark(p))
	}
	c.Marks = negativeBehind(c.Marks)
	tags := newTagger(&c)
	for i, label := range slices.Backward(labels) { // the scene's own choose first
		tags.add(i, label)
	}
	for _, p := range pins {
		tag := p.tag()
		if p.located {
			tag.X, tag.Y = p.Scene.Values.Parameters[x.Parameter], p.Scene.Values.Parameters[y.Parameter]
		}
		c.Marks = append(c.Marks, tag)
	}
	here := chart.Mark{Role: chart.Accent, Symbol: chart.Plus, Selected: true}
	here.X, here.Y = s.Values.Parameters[x.Parameter], s.Values.Parameters[y.Parameter]
	c.Marks = append(c.Marks, here)
	return c
}

func regimeRegions(m *dynamics.Model, survey *dynamics.Survey) *chart.Regions {
	if divider := levelDivider(m, survey); divider > 0 {
		return levelRegions(m, survey, divider)
	}
	return regions(survey, sameRegime(m), func(o dynamics.Outcome) chart.Class { return regimeClass(m, o) })
}

const (
	// steady names an equilibrium of states that are not populations.
	steady = "steady"
	// preyLetters mark the loss of each state but the last. No regime has one of them.
	preyLetters = "fgijlmn"
)

func regimeFill(r describe.Regime) chart.Role { return chart.FillRole(int(r)) }

// alikeness reports whether two outcomes surely have one class. Most cells are like their neighbour.
type alikeness func(a, b *dynamics.Outcome) bool

func neverAlike(_, _ *dynamics.Outcome) bool { return false }

func sameRegime(m *dynamics.Model) alikeness {
	return func(a, b *dynamics.Outcome) bool {
		sameMotion := a.Kind == b.Kind && a.Samples == b.Samples
		if !sameMotion || len(a.State) != len(b.State) || !slices.Equal(a.Extinct, b.Extinct) {
			return false
		}
		return a.Kind != dynamics.OutcomeEquilibrium || coexists(m, a.State) == coexists(m, b.State)
	}
}

func regimeClass(m *dynamics.Model, o dynamics.Outcome) chart.Class {
	regime := describe.RegimeOf(o)
	class := chart.Class{Name: regime.String(), Letter: regime.Letter(), Role: regimeFill(regime)}
	switch {
	case regime == describe.Coexistence && !coexists(m, o.State):
		class.Name = steady
	case regime == describe.Coexistence:
		class.Name = describe.AllPresent(m)
	case regime == describe.Oscillation && o.Samples > 0:
		return periodClass(o.Samples)
	case regime == describe.DiesOut && len(o.Extinct) == 1:
		lost := o.Extinct[0]
		class.Name = describe.Loss(m.States[lost])
		// Predators come last by custom, and keep the regime's own letter.
		if lost < len(m.States)-1 {
			class.Letter = rune(preyLetters[lost%len(preyLetters)])
			class.Role = regimeFill(describe.Extinction)
		}
	case regime == describe.DiesOut:
		class.Name = "several die out"
		class.Letter = 's'
	}
	return class
}

// periodClass tells apart the cycles of a forced or pulsed model by their number of samples.
// They borrow the colours of regimes that such a model seldom has.
func periodClass(samples int) chart.Class {
	switch samples {
	case 1:
		return chart.Class{Name: "period 1", Letter: '1', Role: regimeFill(describe.Coexistence)}
	case 2:
		return chart.Class{Name: "period 2", Letter: '2', Role: regimeFill(describe.Unbounded)}
	case 3:
		return chart.Class{Name: "period 3", Letter: '3', Role: regimeFill(describe.GrowingOscillation)}
	}
	return chart.Class{Name: "period 4 or more", Letter: '4', Role: regimeFill(describe.Heteroclinic)}
}

// Two outcomes are one attractor within these relative distances, which allow for a survey's quick runs.
const (
	samePeriod = 1e-3
	sameState  = 1e-4
)

func sameAttractor(a, b dynamics.Outcome) bool {
	switch {
	case a.Kind != b.Kind || a.Samples != b.Samples:
		return false
	case b.Samples == 1: // a forcing gives all such cycles one period
		return describe.Apart(a.State, b.State) < sameState
	case b.Period > 0:
		return math.Abs(a.Period-b.Period) < samePeriod*b.Period && slices.Equal(a.Extinct, b.Extinct)
	}
	return describe.Apart(a.State, b.State) < sameState
}

func attractorName(o dynamics.Outcome) string {
	const statesNamed = 3
	if o.Period > 0 && o.Samples != 1 {
		return "period " + number.Short(o.Period, 4)
	}
	var parts []string
	for _, x := range o.State[:min(statesNamed, len(o.State))] {
		parts = append(parts, number.Short(x, 3))
	}
	return "to (" + strings.Join(parts, ", ") + ")"
}

// attractorFill colours the n-th attractor of one regime.
func attractorFill(n int) chart.Role {
	unlike := []describe.Regime{
		describe.Coexistence, describe.Chaos, describe.Oscillation, describe.DiesOut, describe.Unbounded,
	}
	return regimeFill(unlike[n%len(unlike)])
}

// mostAttractors is how many a digit can mark. A line of equilibria has one for every start.
const mostAttractors = 9

// basinRegions tells apart the attractors that share a class.
func basinRegions(m *dynamics.Model, survey *dynamics.Survey) *chart.Regions {
	type attractor struct {
		dynamics.Outcome
		regime, class chart.Class
	}
	var known []attractor
	return regions(survey, neverAlike, func(o dynamics.Outcome) chart.Class {
		regime := regimeClass(m, o)
		class := regime
		isolated := o.Kind == dynamics.OutcomeEquilibrium || o.Kind == dynamics.OutcomeCycle
		if !isolated || o.Neutral {
			return class
		}
		siblings := 0
		for _, a := range known {
			if sameAttractor(a.Outcome, o) {
				return a.class
			}
			if a.regime == regime || a.Samples > 0 && o.Samples > 0 {
				siblings++
			}
		}
		if len(known) >= mostAttractors {
			return chart.Class{Name: "others", Letter: '*', Role: regimeFill(describe.Undecided)}
		}
		if siblings > 0 || class.Name == steady || o.Samples > 0 {
			class = chart.Class{Name: attractorName(o), Letter: rune('1' + len(known)), Role: attractorFill(siblings)}
		}
		known = append(known, attractor{Outcome: o, regime: regime, class: class})
		return class
	})
}

// regions classes a survey's cells. The classes are in order of their colours.
func regions(survey *dynamics.Survey, alike alikeness, classOf func(dynamics.Outcome) chart.Class) *chart.Regions {
	r := &chart.Regions{X: survey.X, Y: survey.Y, Cells: make([][]int, len(survey.Y))}
	var found []chart.Class
	var examples []*dynamics.Outcome // one for each class found, since naming a class costs far more than comparing
	indexOf := func(o *dynamics.Outcome) int {
		if i := slices.IndexFunc(examples, func(example *dynamics.Outcome) bool { return alike(o, example) }); i >= 0 {
			return i
		}
		class := classOf(*o)
		if i := slices.Index(found, class); i >= 0 {
			return i
		}
		found = append(found, class)
		examples = append(examples, o)
		return len(found) - 1
	}
	// From the far corner, so that the axes, where states are absent, name no attractor first.
	for row, outcomes := range slices.Backward(survey.Cells) {
		r.Cells[row] = make([]int, len(outcomes))
		for column := len(outcomes) - 1; column >= 0; column-- {
			if next := column + 1; next < len(outcomes) && alike(&outcomes[column], &outcomes[next]) {
				r.Cells[row][column] = r.Cells[row][next]
				continue
			}
			r.Cells[row][column] = indexOf(&outcomes[column])
		}
	}
	r.Classes = slices.Clone(found)
	slices.SortStableFunc(r.Classes, func(a, b chart.Class) int { return cmp.Compare(a.Role, b.Role) })
	sorted := make([]int, len(found))
	for i, class := range found {
		sorted[i] = slices.Index(r.Classes, class)
	}
	for _, cells := range r.Cells {
		for column, i := range cells {
			cells[column] = sorted[i]
		}
	}
	return r
}

// coexists reports whether "coexistence" is the word for an equilibrium. A lone state earns it only by its mark.
func coexists(m *dynamics.Model, state []float64) bool {
	several := len(m.States) > 1
	return m.States[0].Population || several && describe.Amounts(m, state)
}
