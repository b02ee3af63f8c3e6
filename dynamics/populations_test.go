package dynamics_test

import (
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
