package dynamics_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestEquilibriaAtTheStartsTotals(t *testing.T) {
	type states = [][]float64
	b := math.Sqrt(103) - 1 // a = b², c = b and a + b + c = 102
	for _, c := range []struct {
		name, source string
		totals       []float64
		want         states
		// eigenvalues are those of the first equilibrium, which is stable.
		eigenvalues []complex128
	}{
		{"three species", equilibriumCase(t, "conserved"), []float64{102},
			states{{b * b, b, b}, {(b + 2) * (b + 2), -b - 2, -b - 2}}, nil},
		{"exchange", "a'=b-2*a\nb'=2*a-b\ninit a=3", []float64{3}, states{{1, 2}}, []complex128{-3}},
		{"takeover", "x'=-x*y\ny'=x*y\ninit x=1,y=1", []float64{2}, states{{0, 2}, {2, 0}}, []complex128{-2}},
		{"SIS", "n=s+i\ns'=-3*s*i/n+i\ni'=3*s*i/n-i\ninit s=2999999,i=1", []float64{3e6},
			states{{1e6, 2e6}, {3e6, 0}}, []complex128{-2}},
		{"SEIRS", "s'=r-2*s*i\ne'=2*s*i-e\ni'=e-i\nr'=i-r\ninit s=1.9,i=0.1", []float64{2},
			states{{0.5, 0.5, 0.5, 0.5}, {2, 0, 0, 0}},
			// The roots of u³ + u² + 1, with u = λ + 1.
			[]complex128{-2.4655712319, -0.7672143841 - 0.7925519925i, -0.7672143841 + 0.7925519925i}},
		{"enzyme", "s'=-s*e+c\ne'=-s*e+3*c\nc'=s*e-3*c\np'=2*c\ninit s=5,e=1", []float64{5, 1},
			states{{0, 1, 0, 5}}, []complex128{-2 - math.Sqrt2, -2 + math.Sqrt2}},
		{"dimer", "d'=m^2-d\nm'=2*d-2*m^2\ninit m=3", []float64{3}, states{{1, 1}, {2.25, -1.5}}, []complex128{-5}},
		{"Markov chain", "x(t+1)=0.7*x+0.1*y\ny(t+1)=0.3*x+0.9*y\ninit x=1", []float64{1},
			states{{0.25, 0.75}}, []complex128{0.6}},
	} {
		found := wantOnly(t, c.source, c.want...)
		hasTotal := func(law dynamics.ConservationLaw, total float64) bool { return near(law.Total, total, 1e-14) }
		if !slices.EqualFunc(found.Laws, c.totals, hasTotal) || len(found.Points) == 0 {
			t.Errorf("%s: got the laws %v", c.name, found.Laws)
			continue
		}
		e := found.Points[0]
		if e.Stability != dynamics.Stable || len(e.Eigenvalues) != len(e.State)-len(c.totals) {
			t.Errorf("%s: got %+v", c.name, e)
		}
		same := func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-9 }
		if c.eigenvalues != nil && !slices.EqualFunc(e.Eigenvalues, c.eigenvalues, same) {
			t.Errorf("%s: got the eigenvalues %v, want %v", c.name, e.Eigenvalues, c.eigenvalues)
		}
	}
}

func TestRobertsonsReactionEndsAtADoubleRoot(t *testing.T) {
	source := "a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2\ninit a=1"
	for _, e := range wantOnly(t, source, []float64{0, 0, 1}).Points {
		if e.Kind != dynamics.NonHyperbolic {
			t.Errorf("got %+v", e)
		}
	}
}

func TestASetMayRemainAtFixedTotals(t *testing.T) {
	found := search(t, "s'=-2*s*i\ni'=2*s*i-i\nr'=i\ninit s=0.99,i=0.01")
	if len(found.Laws) != 1 || len(found.Sets) != 1 || found.Sets[0].DimensionAtTotals != 1 {
		t.Errorf("got %.3v", found)
	}
}

// With a = c = 0 every rate vanishes, and the rates' second order in a and c hides the line's direction.
func TestALineIsFoundInALargerNullSpace(t *testing.T) {
	found := search(t, "a'=-0.278*a*b+0.277*c*a+3.65*d*a^2\nb'=-0.159*b*c^2\n"+
		"c'=0.278*a*b+0.159*b*c^2-0.277*c*a\nd'=-3.65*d*a^2\ninit a=0.137,b=0.0505,c=0.201,d=0.229")
	if len(found.Points) != 1 || !near(found.Points[0].State[0], 0.6175, 1e-9) || len(found.Sets) != 2 {
		t.Fatalf("got %.3v", found)
	}
	for _, set := range found.Sets {
		if set.DimensionAtTotals != 1 {
			t.Errorf("got %.3v", set)
		}
	}
}
