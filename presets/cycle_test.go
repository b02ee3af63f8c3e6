package presets_test

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// The multiplier is 0.999994, and eps1 moves by a ten-thousandth of itself while the period grows by a tenth.
// The period is the one on which the branches of nine other parameters agree.
func TestACycleIsFoundWhereItsParameterBarelyMoves(t *testing.T) {
	m, v := open(t, "switching-harvest/set1")
	v.Parameters[must(m.Parameter("beta1"))(t)] = 0.01988403
	d := must(m.Bifurcations(t.Context(), v, sweep(t, m, "eps1", 0.01, 0.020001)))(t)
	cycles := must(m.FollowCycles(t.Context(), v, d))(t).At(0.02)
	if len(cycles) != 1 {
		t.Fatalf("got %d cycles", len(cycles))
	}
	if !near(cycles[0].Period, 18189.806, 1e-5) {
		t.Errorf("got the period %v", cycles[0].Period)
	}
}

func TestACascadeIsFollowedThroughFourDoublings(t *testing.T) {
	m, v := open(t, "hastings-powell/cycle")
	d := must(m.Bifurcations(t.Context(), v, sweep(t, m, "b1", 2, 2.4)))(t)
	c := must(m.FollowCycles(t.Context(), v, d))(t)
	var doublings []float64
	for _, p := range c.Points {
		if p.Kind == dynamics.Flip && p.Converged {
			doublings = append(doublings, p.Value)
		}
	}
	if len(c.Points) != 4 || !allNear(doublings, []float64{2.2908832, 2.3780024, 2.3907953, 2.3937381}, 1e-7) {
		t.Errorf("got %+v", c.Points)
	}
	cycles := c.At(2.392)
	if len(c.Branches) != 4 || len(cycles) != 4 {
		t.Fatalf("got %d branches and %d cycles", len(c.Branches), len(cycles))
	}
	for k, cycle := range cycles {
		if (cycle.Stability == dynamics.Stable) != (k == 3) {
			t.Errorf("the cycle of period %v is %s", cycle.Period, cycle.Stability)
		}
	}
}

// The run reaches the cycles of one and of two laps. Longer ones are found only by leaving those.
func TestASketchFollowsNoForkAndSaysSo(t *testing.T) {
	m, v := open(t, "hastings-powell/cycle")
	d := must(m.Bifurcations(t.Context(), v, sweep(t, m, "b1", 2, 2.4)))(t)
	c := must(m.SketchCycles(t.Context(), v, d))(t)
	if len(c.Points) != 2 || !near(c.Points[0].Value, 2.2908832, 1e-7) || !near(c.Points[1].Value, 2.3780024, 1e-7) {
		t.Errorf("got %+v", c.Points)
	}
	if len(c.Caveats) == 0 {
		t.Error("it does not say that the doubled cycles are left out")
	}
}

func TestCyclesGoOnToAHundredThousand(t *testing.T) {
	m, v := open(t, "switching-harvest/set1")
	d := must(m.Bifurcations(t.Context(), v, sweep(t, m, "c1", 0.19, 0.21)))(t)
	c := must(m.FollowCycles(t.Context(), v, d))(t)
	if len(c.Branches) != 1 || len(c.Points) != 1 || !near(c.Points[0].Value, 0.195688485, 1e-8) {
		t.Fatalf("got %d branches, and the points %+v", len(c.Branches), c.Points)
	}
	// The value has seven digits, and the period changes by a two-thousandth over the last.
	if cycles := c.At(0.1974462); len(cycles) != 2 || !near(cycles[1].Period, 100_000, 5e-4) {
		t.Errorf("got %d cycles", len(cycles))
	}
}
