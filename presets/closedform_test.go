package presets_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

// onThreshold is how near a closed form's threshold counts as on it: far above rounding, far below a slider's step.
const onThreshold = 1e-9

// byName returns a look-up of the parameters in v.
func byName(t *rapid.T, m *dynamics.Model, v dynamics.Values) func(string) float64 {
	return func(name string) float64 {
		i, err := m.Parameter(name)
		if err != nil {
			t.Fatal(err)
		}
		return v.Parameters[i]
	}
}

// The refuge models have closed forms, which show that nothing is missed.
func TestRefugeEquilibriaMatchTheClosedForm(t *testing.T) {
	m := must(presets.Load("refuge-constant"))(t)
	rapid.Check(t, func(t *rapid.T) {
		v := drawValues(t, m)
		p := byName(t, m, v)
		atFold := math.Abs(p("alpha")-4*p("h")) < onThreshold
		if slices.Contains(v.Parameters, 0) || p("m") == 1 || atFold {
			t.Skip("degenerate")
		}
		var want [][]float64
		x := p("d") / ((p("b") - p("c")*p("d")) * (1 - p("m")))
		y := p("b") * (p("alpha")*x*(1-x) - p("h")) / (p("a") * p("d"))
		if x > 0 && y > 0 {
			want = append(want, []float64{x, y})
		}
		if root := math.Sqrt(1 - 4*p("h")/p("alpha")); root > 0 {
			want = append(want, []float64{(1 - root) / 2, 0}, []float64{(1 + root) / 2, 0})
		}
		liesAt := func(e dynamics.Equilibrium, x []float64) bool { return allNear(e.State, x, stateTolerance) }
		if got := equilibria(t, m, v).Points; !slices.EqualFunc(got, want, liesAt) {
			t.Fatalf("at %v: got %+v, want %v", v, got, want)
		}
	})
}

func TestTheSlidesGeneralStatements(t *testing.T) {
	const roundingArea = 1e-20 // a step in the parameter times a prey that is constant but for rounding
	m := must(presets.Load("refuge-threshold"))(t)
	refuge := sweep(t, m, "m", 0, 0.99)
	rapid.Check(t, func(t *rapid.T) {
		v := drawValues(t, m)
		d := bifurcations(t, m, v, refuge)
		if slices.Contains(v.Parameters, 0) {
			t.Skip("the statements are for positive parameters")
		}
		for _, b := range d.Branches {
			for k := 1; k < len(b.Points); k++ {
				p, q := b.Points[k-1], b.Points[k]
				falls := (q.State[0]-p.State[0])*(q.Value-p.Value) < -roundingArea
				if p.State[1] > 0 && falls {
					t.Fatalf("prey at coexistence falls with the refuge at %v", v)
				}
			}
		}
		parameter := byName(t, m, v)
		for _, p := range d.Points {
			onRamp := p.State[0] > parameter("T1") && p.State[0] < parameter("T2")
			if p.Kind == dynamics.Hopf && onRamp && parameter("c")*(1-p.Value) < 1 {
				t.Fatalf("a Hopf point on the ramp at %v", v)
			}
		}
	})
}

// Propositions 1 and 2 of the discrete paper, from the eigenvalues that they rest on.
func TestDiscretePropositions(t *testing.T) {
	m := must(presets.Load("discrete-harvest"))(t)
	rapid.Check(t, func(t *rapid.T) {
		v := drawValues(t, m)
		v.Parameters[0] = rapid.Float64Range(0.1, 4).Draw(t, "r")
		p := byName(t, m, v)
		for _, e := range equilibria(t, m, v).Points {
			x := e.State[0]
			values := []float64{math.Abs(p("r") - p("h")), p("a")}
			if x > 0 {
				values = []float64{math.Abs(2 + p("h") - p("r")), math.Abs(p("b")*x/(p("c")+x) - p("a"))}
			}
			want := dynamics.Saddle
			switch {
			case slices.ContainsFunc(values, func(size float64) bool { return math.Abs(size-1) < onThreshold }):
				want = dynamics.NonHyperbolic
			case slices.Max(values) < 1:
				want = dynamics.Sink
			case slices.Min(values) > 1:
				want = dynamics.Source
			}
			if e.State[1] == 0 && e.Kind != want {
				t.Fatalf("at %v: %+v, want a %s", v, e, want)
			}
		}
	})
}
