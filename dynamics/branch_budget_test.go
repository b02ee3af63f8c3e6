package dynamics

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func mustParse(t *testing.T, source string) *Model {
	t.Helper()
	m, err := Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Oscillator k has a Hopf point at p = k.
func TestSpentBudgetKeepsTheFirstLossesOfStability(t *testing.T) {
	const oscillators = leastCrossings + 2
	var text strings.Builder
	for k := 1; k <= oscillators; k++ {
		fmt.Fprintf(&text, "x%[1]d'=(p-%[1]d)*x%[1]d-%[2]g*y%[1]d\n", k, 1+math.Sqrt(float64(k)))
		fmt.Fprintf(&text, "y%[1]d'=(p-%[1]d)*y%[1]d+x%[1]d\n", k)
	}
	m := mustParse(t, text.String()+"par p=0.5\n")
	for budget, want := range map[int64]int{crossingBudget: oscillators, 0: leastCrossings} {
		c := m.newContinuation(m.Default.Values, Sweep{Range: Range{0.3, oscillators + 0.4}})
		c.budget.crossings = budget
		origin := make([]float64, 2*oscillators)
		c.follow(t.Context(), seed{state: origin, value: 0.5, period: 1}, make([]bool, len(origin)))
		d := c.finish()
		if len(d.Points) != want || slices.Contains(d.Caveats, manyPointsCaveat) != (want < oscillators) {
			t.Fatalf("budget %d: %d points, with %q", budget, len(d.Points), d.Caveats)
		}
		for k, p := range d.Points {
			if p.Kind != Hopf || math.Abs(p.Value-float64(k+1)) > 1e-8 {
				t.Errorf("budget %d: point %d is %s at %g", budget, k, p.Kind, p.Value)
			}
		}
	}
}

func TestRootsBeyondTheBudgetAreListedUnclassified(t *testing.T) {
	m := mustParse(t, "x'=sin(x)\n")
	v := m.Default.Values
	var found [][]float64
	for k := range alwaysClassified + 2 {
		found = append(found, []float64{float64(k) * math.Pi})
	}
	l := linearizer{model: m, values: v, system: m.system(v), usual: m.sizes(v)}
	points, all := l.equilibria(t.Context(), found, 0)
	if all || len(points) != len(found) {
		t.Fatalf("%d points; all classified: %v", len(points), all)
	}
	for k, e := range points {
		if (e.Kind == Unclassified) != (k >= alwaysClassified) {
			t.Errorf("root %d is %s", k, e.Kind)
		}
	}
}

// The logistic map's window of period 4 is narrow, and its orbit's points split by very different amounts.
func TestCascadeInANarrowWindow(t *testing.T) {
	m := mustParse(t, "x(t+1)=r*x*(1-x)\npar r=3.96\n")
	sweep := Sweep{Range: Range{2.5, 4}}
	x := 0.5
	const inWindow = 3.9603
	for step := range 404 {
		x = inWindow * x * (1 - x)
		if step < 400 {
			continue
		}
		c := m.newContinuation(m.Default.Values, sweep)
		c.seeds = []seed{{state: []float64{x}, value: inWindow, period: 4}}
		c.drain(t.Context())
		var periods []float64
		for _, p := range c.finish().Points {
			if p.Kind == Flip {
				periods = append(periods, p.Period)
			}
		}
		if !slices.Equal(periods, []float64{4, 8, 16}) {
			t.Errorf("from %g: flips of periods %v", x, periods)
		}
	}
}
