package dynamics_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// followRings follows the cycles of a plane that turns once in 2π, while its radius grows at the
// per-capita rate given. That is a formula in the parameter mu and in q, the radius squared.
func followRings(t *testing.T, growth string, sweep dynamics.Sweep) *dynamics.CycleDiagram {
	t.Helper()
	m, v := parse(t, "q=x^2+y^2\ng="+growth+"\nx'=g*x-y\ny'=x+g*y\npar mu=0.5\ninit x=1")
	equilibria := must(m.Bifurcations(t.Context(), v, sweep))(t)
	diagram := must(m.FollowCycles(t.Context(), v, equilibria))(t)
	if len(diagram.Branches) != 1 || len(diagram.Caveats) != 0 {
		t.Fatalf("got %d branches, and the caveats %q", len(diagram.Branches), diagram.Caveats)
	}
	return diagram
}

func TestCycleBranchJoinsTwoHopfPoints(t *testing.T) {
	branch := followRings(t, "mu*(1-mu)-q", first(-0.5, 1.5)).Branches[0]
	if branch.Ends != [2]dynamics.End{dynamics.EndHopf, dynamics.EndHopf} {
		t.Errorf("got the ends %v", branch.Ends)
	}
	if from, to := branch.Values[0], branch.Values[len(branch.Values)-1]; !near(from, 0, 1e-8) || !near(to, 1, 1e-8) {
		t.Errorf("it runs from %v to %v", from, to)
	}
	for i, cycle := range branch.Cycles {
		mu := branch.Values[i]
		radius := cycle.Max[0]
		if math.Abs(radius*radius-mu*(1-mu)) > 1e-6 || !near(cycle.Period, 2*math.Pi, 1e-6) {
			t.Errorf("at mu = %v: radius %v, period %v", mu, radius, cycle.Period)
		}
	}
}

// Bautin's normal form has cycles where mu + q - q² = 0, which fold at mu = -1/4.
func TestCycleBranchTurnsAtAFold(t *testing.T) {
	diagram := followRings(t, "mu+q-q^2", first(-1, 1))
	if ends := diagram.Branches[0].Ends; ends != [2]dynamics.End{dynamics.EndHopf, dynamics.EndRange} {
		t.Errorf("got the ends %v", ends)
	}
	if len(diagram.Points) != 1 {
		t.Fatalf("got the points %+v", diagram.Points)
	}
	if p := diagram.Points[0]; p.Kind != dynamics.CycleFold || !p.Converged || !near(p.Value, -0.25, 1e-7) {
		t.Errorf("got %+v", p)
	}
	wanted := map[dynamics.Stability]float64{dynamics.Unstable: math.Sqrt(0.2), dynamics.Stable: math.Sqrt(0.8)}
	for _, cycle := range diagram.At(-0.16) {
		if !near(cycle.Max[0], wanted[cycle.Stability], 1e-7) {
			t.Errorf("got a cycle of radius %v that is %v", cycle.Max[0], cycle.Stability)
		}
		delete(wanted, cycle.Stability)
	}
	if len(wanted) > 0 {
		t.Errorf("missed the cycles %v", wanted)
	}
}
