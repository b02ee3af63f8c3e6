package dynamics_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func cyclesAcross(t *testing.T, source string, sweep dynamics.Sweep) *dynamics.CycleDiagram {
	t.Helper()
	m, v := parse(t, source)
	equilibria := must(m.Bifurcations(t.Context(), v, sweep))(t)
	return must(m.FollowCycles(t.Context(), v, equilibria))(t)
}

func wantCyclePoints(t *testing.T, c *dynamics.CycleDiagram, kind dynamics.PointKind, at []float64, tolerance float64) {
	t.Helper()
	matches := func(p dynamics.Bifurcation, value float64) bool {
		return p.Kind == kind && near(p.Value, value, tolerance)
	}
	if !slices.EqualFunc(c.Points, at, matches) {
		t.Errorf("got %+v, %v, want %s at %v", c.Points, c.Caveats, kind, at)
	}
}

func TestCyclesOfTheBautinForm(t *testing.T) {
	// r' = r(p + r² - r⁴) has cycles at r² = (1 ± √(1+4p))/2, with multipliers exp(2π·2r²(1 - 2r²)).
	const bautin = "rr=x^2+y^2\ng=p+rr-rr^2\nx'=x*g-y\ny'=y*g+x\npar p=-0.1\ninit x=0.1"
	c := cyclesAcross(t, bautin, first(-1, 1))
	wantCyclePoints(t, c, dynamics.CycleFold, []float64{-0.25}, 1e-8)
	if end := c.Branches[0].Ends[1]; end != dynamics.EndRange {
		t.Errorf("the branch ends at %s", end)
	}

	m, v := parse(t, bautin)
	found := must(m.Cycles(t.Context(), v, nil))(t).Cycles
	if len(found) != 2 {
		t.Fatalf("got %d cycles", len(found))
	}
	slices.SortFunc(found, func(a, b dynamics.Cycle) int { return cmp.Compare(a.Max[0], b.Max[0]) })
	for i, rr := range []float64{(1 - math.Sqrt(0.6)) / 2, (1 + math.Sqrt(0.6)) / 2} {
		got := []float64{found[i].Period, found[i].Max[0], real(found[i].Multipliers[0])}
		want := []float64{2 * math.Pi, math.Sqrt(rr), math.Exp(4 * math.Pi * rr * (1 - 2*rr))}
		if !allNear(got, want, 1e-6) {
			t.Errorf("got the period, radius and multiplier %v, want %v", got, want)
		}
	}
}

// Rössler's system has no Hopf point in this range, so its cycles must be found from runs.
func TestPeriodDoublingsWhateverTheCurrentValue(t *testing.T) {
	const rossler = "x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-c)\ninit x=1\n@ total=200\n"
	bornAtFlip := func(b dynamics.CycleBranch) bool { return slices.Contains(b.Ends[:], dynamics.EndFlip) }
	for _, current := range []string{"c=2.5", "c=3.5", "c=5.7"} {
		t.Run(current, func(t *testing.T) {
			c := cyclesAcross(t, rossler+"par "+current, first(2, 4))
			wantCyclePoints(t, c, dynamics.Flip, []float64{2.8324, 3.8374}, 1e-4)
			if undoubled := slices.DeleteFunc(c.Branches, bornAtFlip); len(undoubled) != 1 {
				t.Errorf("%d branches are not born at a flip, want 1", len(undoubled))
			}
		})
	}
}

func TestACycleThatMeetsItsMirrorImageDoesNotFold(t *testing.T) {
	const source = "x'=10*(y-x)\ny'=x*(r-z)-y\nz'=x*y-8/3*z\npar r=260\ninit x=1,y=1,z=200"
	wantCyclePoints(t, cyclesAcross(t, source, first(240, 400)), dynamics.CycleBranchPoint, []float64{313}, 1e-3)
}
