package dynamics_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestAStagedPopulationDiesOutToExactZero(t *testing.T) {
	m, v := parse(t, "x(t+1)=3.74*y*exp(-y)\ny(t+1)=0.164*x+0.323*y\ninit x=1.06,y=1.79\n@ total=300")
	o := must(m.Outcome(t.Context(), v, nil))(t)
	if o.Kind != dynamics.OutcomeEquilibrium || !slices.Equal(o.State, []float64{0, 0}) || len(o.Extinct) != 2 {
		t.Errorf("got %+v", o)
	}
}

func TestADegenerateEquilibriumInACornerOfTheTotals(t *testing.T) {
	equations := []string{
		"a'=-2.94*a*a+0.904*b*a+3.94*c*a*a-4.16*a+1.8*b*c",
		"b'=-0.904*b*a+4.16*a-1.8*b*c",
		"c'=2.94*a*a-3.94*c*a*a",
	}
	for range equations { // each state is in turn the one that the law gives
		equations = append(equations[1:], equations[0])
		m, v := parse(t, strings.Join(equations, "\n")+"\ninit a=0.2,b=0.4,c=0.05")
		b := must(m.State("b"))(t)
		found := must(m.Equilibria(t.Context(), v, nil))(t).Points
		if !slices.ContainsFunc(found, func(e dynamics.Equilibrium) bool { return near(e.State[b], 0.65, 1e-9) }) {
			t.Errorf("with %s first, b alone is missing from %+v", m.States[0].Name, found)
		}
	}
}

func TestAFoldAndAHopfPointThatCoincideAreBothListed(t *testing.T) {
	// On the branch x² = p, the eigenvalues are -2x and kx ± i.
	for _, k := range []string{"0.3", "-0.5", "3"} {
		source := "x'=p-x^2\ny'=k*x*y-z\nz'=y+k*x*z\npar p=1,k=" + k + "\ninit x=1"
		points := diagramOf(t, source, first(-1, 2)).Points
		hasFold := slices.ContainsFunc(points, pointAt(dynamics.Fold, 0).matches)
		hasHopf := slices.ContainsFunc(points, pointAt(dynamics.Hopf, 0).matches)
		if len(points) != 2 || !hasFold || !hasHopf {
			t.Errorf("at k = %s: got %+v", k, points)
		}
	}
}
