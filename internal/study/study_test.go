package study

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

const hopfNormalForm = `x'=a*x-w*y-x*(x^2+y^2)
y'=w*x+a*y-y*(x^2+y^2)
par a=0.25,w=1
init x=0.1
#: param a range=-1:1`

func open(t *testing.T, source string) scene.Scene {
	t.Helper()
	m, err := dynamics.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return scene.New(m, "test.ode", "")
}

func TestARequestNamesTheModelsContentAndValues(t *testing.T) {
	st := New(PersonalCache)
	run := func(s scene.Scene) Run {
		r, err := st.Run(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	s := open(t, hopfNormalForm)
	first := run(s)
	if run(open(t, hopfNormalForm)) != first {
		t.Error("a second reading of the same file was computed again")
	}
	if run(s.WithParameter(1, 2)) == first || run(open(t, hopfNormalForm+"\naux r=x")) == first {
		t.Error("other values or another model got the same answer")
	}
}

func TestAMapIsSharedWhereverItsCursorIs(t *testing.T) {
	st := New(PersonalCache)
	s := open(t, hopfNormalForm)
	regimes := func(s scene.Scene, precise bool) *dynamics.Survey {
		m, err := st.Regimes(t.Context(), s, Grid{4, 3}, precise, nil)
		if err != nil || len(m.Curves) == 0 {
			t.Fatalf("%d curves, error %v", len(m.Curves), err)
		}
		return m.Survey
	}
	first := regimes(s, false)
	if regimes(s.WithParameter(0, 0.5), false) != first {
		t.Error("moving the cursor computed the map again")
	}
	if regimes(s, true) == first || regimes(s.WithZoom(0, dynamics.Range{Min: -0.5, Max: 0.5}), false) == first {
		t.Error("a precise or a zoomed map got the same answer")
	}
}

func TestEveryWayToACycleAgrees(t *testing.T) {
	st := New(PersonalCache)
	s := open(t, hopfNormalForm)
	wantRadius := func(way string, cycles []dynamics.Cycle, err error, radius float64) {
		if err != nil || len(cycles) != 1 || math.Abs(cycles[0].Max[0]-radius) > 1e-6 {
			t.Errorf("%s: got %d cycles and the error %v, want one of radius %g", way, len(cycles), err, radius)
		}
	}
	reached, err := st.ReachedCycle(t.Context(), s)
	wantRadius("reached", reached, err, 0.5)
	all, err := st.Cycles(t.Context(), s, nil)
	wantRadius("searched", all.Cycles, err, 0.5)
	for _, a := range []float64{0.25, 0.64} {
		followed, err := st.CyclesAt(t.Context(), s, 0, a)
		wantRadius("followed", followed, err, math.Sqrt(a))
	}
}
