package presets_test

import "testing"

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
