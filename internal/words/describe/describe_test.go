package describe

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// populations returns a model whose states x, y, ... have the given meanings.
func populations(meanings ...string) *dynamics.Model {
	m := &dynamics.Model{}
	for i, meaning := range meanings {
		m.States = append(m.States, dynamics.Variable{Name: "xyzw"[i : i+1], Meaning: meaning, Population: true})
	}
	return m
}

type wording struct{ got, want string }

func checkWording(t *testing.T, cases []wording) {
	t.Helper()
	for _, c := range cases {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestPlace(t *testing.T) {
	chain := populations("grass", "hare", "lynx", "whatever eats a lynx")
	oscillator := &dynamics.Model{States: []dynamics.Variable{{Name: "x"}, {Name: "v"}}}
	checkWording(t, []wording{
		{Place(chain, []float64{1, 1, 1, 1}), "coexistence"},
		{Place(chain, []float64{1, 1, 0, 1}), "no lynx"},
		{Place(chain, []float64{1, 1, 1, 0}), "no w"},
		{Place(chain, []float64{1, 1, 0, 0}), "2 absent"},
		{Place(chain, []float64{1, 0, 0, 0}), "grass alone"},
		{Place(chain, []float64{0, 0, 0, 0}), "extinction"},
		{Place(populations("fish"), []float64{1}), "equilibrium"},
		{Place(oscillator, []float64{0, 0}), "origin"},
		{Place(oscillator, []float64{1, 0}), "equilibrium"},
	})
}

func TestKindsAndEigenvalues(t *testing.T) {
	kind := func(k dynamics.Kind, s dynamics.Stability) string {
		return Kind(dynamics.Equilibrium{Kind: k, Stability: s})
	}
	checkWording(t, []wording{
		{kind(dynamics.Focus, dynamics.Stable), "stable focus"},
		{kind(dynamics.Saddle, dynamics.Unstable), "saddle"},
		{kind(dynamics.Center, dynamics.Undecided), "center"},
		{kind(dynamics.Center, dynamics.Unstable), "unstable center"},
		{Eigenvalues([]complex128{-3, -1 - 2i, -1 + 2i}, 3), "-3, -1 ± 2i"},
		{Eigenvalues([]complex128{1e-15 - 1i, 1e-15 + 1i}, 3), "0 ± 1i"},
		{Eigenvalues([]complex128{1e-9 - 1i, 1e-9 + 1i}, 3), "1e-9 ± 1i"},
		{Eigenvalues([]complex128{-1, 1e-15}, 3), "-1, 1e-15"},
	})
}

func TestPlanarOf(t *testing.T) {
	got, ok := PlanarOf(&dynamics.Model{}, dynamics.Equilibrium{Eigenvalues: []complex128{-1 - 2i, -1 + 2i}})
	if want := (Planar{Trace: -2, Determinant: 5, Discriminant: -16}); !ok || got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got, ok := PlanarOf(&dynamics.Model{}, dynamics.Equilibrium{Eigenvalues: []complex128{1, 2, 3}}); ok {
		t.Errorf("three states gave %+v", got)
	}
}

func TestSetsAndSearches(t *testing.T) {
	m := populations("prey", "predator")
	set := func(dimension int, points ...[]float64) string {
		return Set(m, dynamics.EquilibriumSet{Dimension: dimension, Points: points})
	}
	searched := &dynamics.Equilibria{Region: []dynamics.Range{{Min: 0.001, Max: 120}, {Min: 1, Max: 9}}}
	checkWording(t, []wording{
		{set(1, []float64{1, 0.5}, []float64{2, 0.5}), "a line of equilibria with y = 0.5"},
		{set(1, []float64{1, 0}), "a line of equilibria with y = 0"},
		{set(2, []float64{1, 2}, []float64{2, 1}), "a surface of equilibria"},
		{set(3, []float64{1, 2}), "a 3-dimensional set of equilibria"},
		{Notes(m, searched)[0], "no equilibrium at these values"},
		{
			Notes(m, &dynamics.Equilibria{TimeDependent: true})[0],
			"equilibria were not searched for: the equations depend on t",
		},
		{Notes(m, &dynamics.Equilibria{Caveat: "cut short"})[1], "cut short"},
		{Region(m, searched), "Searched zero, and x from 0.001 to 100, y from 1 to 9."},
		{Region(m, &dynamics.Equilibria{}), ""},
	})
}

func TestBifurcations(t *testing.T) {
	hopf := dynamics.Bifurcation{Kind: dynamics.Hopf, Criticality: dynamics.Subcritical, Converged: true}
	flip := dynamics.Bifurcation{Kind: dynamics.Flip, Period: 2, Converged: true}
	checkWording(t, []wording{
		{PointName(hopf, false), "subcritical Hopf"},
		{PointName(flip, true), "flip of period 2"},
		{PointName(flip, false), "flip of a cycle"},
		{PointName(dynamics.Bifurcation{Kind: dynamics.CycleFold, Period: 9}, false), "fold of cycles (not converged)"},
		{Letter(dynamics.Fold) + Letter(dynamics.Flip) + Letter(dynamics.Hopf), "FDH"},
		{End(dynamics.EndStalled), "a failure to converge"},
	})
}

func TestSentence(t *testing.T) {
	checkWording(t, []wording{
		{Sentence(""), ""},
		{Sentence("it cycles"), "It cycles."},
		{Sentence("λ is zero."), "λ is zero."},
	})
}

func TestNearestPrefersTheSameAbsentStates(t *testing.T) {
	points := []dynamics.Equilibrium{{State: []float64{1, 0}}, {State: []float64{50, 50}}}
	if got := Nearest(points, []float64{1, 1e-9}); got != 1 {
		t.Errorf("got %d, want 1", got)
	}
	if got := Nearest(nil, []float64{1, 1}); got != -1 {
		t.Errorf("got %d among none", got)
	}
	if got := Apart([]float64{1, 0, 0}, []float64{3, 0, 1}); got != 3.5 {
		t.Errorf("got a distance of %v, want 2/4 + 0 + 3", got)
	}
}

func TestOutcome(t *testing.T) {
	values := dynamics.Values{Start: []float64{3, 3}, Time: 100}
	focus := []float64{1, 2}
	equilibria := []dynamics.Equilibrium{{State: focus, Eigenvalues: []complex128{-1 - 1i, -1 + 1i}}}
	const settles = dynamics.OutcomeEquilibrium
	for want, o := range map[string]dynamics.Outcome{
		"Spirals in to coexistence.":                {Kind: settles, State: focus, LyapunovExponent: -0.02},
		"Spirals very slowly in to coexistence.":    {Kind: settles, State: focus, LyapunovExponent: -0.005},
		"Settles at coexistence.":                   {Kind: settles, State: []float64{1, 2.1}},
		"Starts on an equilibrium and stays there.": {Kind: settles, State: values.Start},
		"Everything dies out.":                      {Kind: settles, State: []float64{0, 0}, Extinct: []int{0, 1}},

		"The predator dies out. Settles at x = 1, y = 0.": {Kind: settles, State: []float64{1, 0}, Extinct: []int{1}},

		"Cycles with period 6.28319.":                   {Kind: dynamics.OutcomeCycle, Period: 6.2831853},
		"A closed orbit of period 2, set by the start.": {Kind: dynamics.OutcomeCycle, Period: 2, Neutral: true},
		"Chaotic, with Lyapunov exponent 0.69.":         {Kind: dynamics.OutcomeChaotic, LyapunovExponent: 0.693},
		"Collapse: prey reaches zero at t = 7.25.":      {Kind: dynamics.OutcomeCollapse, Time: 7.25},
		"Unbounded: predator grows without limit.":      {Kind: dynamics.OutcomeUnbounded, Culprit: 1},
		"Undecided: too slow.":                          {Kind: dynamics.OutcomeUndecided, Reason: "too slow"},

		"Not settled by t = 100; run on, it collapses near t = 1200.": {
			Kind: dynamics.OutcomeUndecided, Later: &dynamics.Outcome{Time: 1234},
		},
	} {
		if got := Outcome(parsed(t, "prey", "predator"), values, o, equilibria); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSeveralExtinctionsAreListed(t *testing.T) {
	m := populations("plant", "grazer", "hunter", "parasite")
	got := extinctions(m, dynamics.Values{Start: []float64{1, 1, 1, 1}}, dynamics.Outcome{Extinct: []int{1, 2, 3}})
	if want := "The grazer, hunter and parasite die out."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRegimes(t *testing.T) {
	for want, o := range map[string]dynamics.Outcome{
		"c coexistence": {Kind: dynamics.OutcomeEquilibrium},
		"o oscillation": {Kind: dynamics.OutcomeQuasiPeriodic},
		"d dies-out":    {Kind: dynamics.OutcomeCycle, State: []float64{1, 0}, Extinct: []int{1}},
		"e extinction":  {Kind: dynamics.OutcomeEquilibrium, State: []float64{0, 0}, Extinct: []int{0, 1}},
		"x collapse":    {Kind: dynamics.OutcomeCollapse},
		"k chaos":       {Kind: dynamics.OutcomeChaotic, State: []float64{1, 0}, Extinct: []int{1}},
		"u unbounded":   {Kind: dynamics.OutcomeUnbounded},
		"? undecided":   {Kind: dynamics.OutcomeUndecided},
	} {
		regime := RegimeOf(o)
		if got := string(regime.Letter()) + " " + regime.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
