package dynamics_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestWhichModelsAreOfPopulations(t *testing.T) {
	for source, want := range map[string]bool{
		coral:                              true,
		lorenz:                             false,
		"x'=x-x^3\ninit x=-0.5":            false,
		"x(t+1)=3.5*x*(1-x)\ninit x=0.2":   true,
		"x(t+1)=3.5*x*(1-x)\ninit x=-0.2":  false,
		"x(t+1)=1-1.4*x^2+y\ny(t+1)=0.3*x": false,
	} {
		if m, _ := parse(t, source); m.OfPopulations != want {
			t.Errorf("%q: got %v, want %v", source, m.OfPopulations, want)
		}
	}
}

func TestAsPopulationsIsTheMarkedFile(t *testing.T) {
	plain, v := parse(t, lorenz+"done\n")
	marked := plain.AsPopulations()
	if marked != plain.AsPopulations() || marked != marked.AsPopulations() {
		t.Error("the same reading gave two models")
	}
	v.Start[1] = -1
	if plain.Check(v) != nil || marked.Check(v) == nil {
		t.Errorf("a negative start: %v unmarked, and %v marked", plain.Check(v), marked.Check(v))
	}
	for _, text := range []string{marked.Text(), string(must(marked.Format(marked.Default))(t))} {
		for _, state := range must(dynamics.Parse("again.ode", []byte(text)))(t).States {
			if !state.Population {
				t.Errorf("%s lost its mark in:\n%s", state.Name, text)
			}
		}
	}
}

func TestCyclesThatNoRunCanReachAreFlagged(t *testing.T) {
	// The equations have a second Hopf point, a fold of cycles and a loop where both populations are negative.
	const sigmoid = "f=x^2/(1+x^2)\nx'=x*(1-x/12)/2-f*y\ny'=y*(f-d-0.07*y)\npar d=0.6\ninit x=2,y=1"
	d := cyclesAlong(t, sigmoid, "d", 0.3, 0.95)
	if len(d.Points) != 2 || !d.Points[0].Negative || !d.Points[1].Negative {
		t.Errorf("got the points %+v", d.Points)
	}
	cycles := slices.Concat(d.At(0.47), d.At(0.6))
	if len(cycles) != 2 || len(d.Branches) != 2 {
		t.Fatalf("got %d cycles on %d branches", len(cycles), len(d.Branches))
	}
	for _, c := range slices.Concat(cycles, d.Branches[0].Cycles, d.Branches[1].Cycles) {
		if c.Negative != (c.Max[1] < 0) {
			t.Fatalf("a cycle with y up to %g has Negative = %v", c.Max[1], c.Negative)
		}
	}
}

func TestADoubtAtNegativeStatesSaysWhereItLies(t *testing.T) {
	// A branch runs into the pole of the predator's mortality, at y = -1.
	m, v := parse(t, "f=x/(1+x)\nx'=x*(1-x/k)-f*y\ny'=y*(f-(d+0.812*y)/(1+y))\npar d=0.3,k=5\ninit x=2,y=0.5")
	d := must(m.Bifurcations(t.Context(), v, first(0.05, 0.9)))(t)
	isPlaced := func(caveat string) bool { return strings.HasSuffix(caveat, "that no run can reach") }
	if !slices.ContainsFunc(d.Caveats, isPlaced) {
		t.Errorf("got %q", d.Caveats)
	}
}
