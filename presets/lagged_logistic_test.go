package presets_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

func TestLaggedLogisticTour(t *testing.T) {
	m := must(presets.Load("lagged-logistic"))(t)
	tau := must(m.Parameter("tau"))(t)
	if len(m.Warnings) > 0 {
		t.Errorf("it warns: %q", m.Warnings)
	}
	for k, want := range []dynamics.Kind{dynamics.Node, dynamics.Focus, dynamics.Focus} {
		v := m.Tour[k].Values
		run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
		e := must(m.Equilibria(t.Context(), v, run))(t).Points[0]
		o := must(m.Outcome(t.Context(), v, run))(t)
		if e.Kind != want || e.Stability != dynamics.Stable || o.Kind != dynamics.OutcomeEquilibrium {
			t.Errorf("step %d: got %+v and %+v", k+1, e, o)
		}
		if overshoots := slices.Max(run.Series[0]) > 1+1e-7; overshoots != (want == dynamics.Focus) {
			t.Errorf("step %d: it rises to %v", k+1, slices.Max(run.Series[0]))
		}
	}

	sweep := dynamics.Sweep{Parameter: tau, Range: m.Parameters[tau].Range}
	points := must(m.Bifurcations(t.Context(), m.Tour[2].Values, sweep))(t).Points
	if len(points) != 1 || points[0].Criticality != dynamics.Supercritical ||
		math.Abs(points[0].Value-math.Pi/2) > 1e-9 {
		t.Errorf("got %+v", points)
	}

	cycleAt := func(v dynamics.Values) dynamics.Cycle {
		c, found := m.CycleOf(v, must(m.Outcome(t.Context(), v, nil))(t))
		if !found || c.Stability != dynamics.Stable {
			t.Fatalf("got %+v", c)
		}
		return c
	}
	near, far := cycleAt(m.Tour[3].Values), cycleAt(m.Tour[4].Values)
	if math.Abs(near.Period/1.8-4.183534) > 1e-6 {
		t.Errorf("the period is %v", near.Period)
	}
	if far.Period/2.5 < 5 || far.Max[0] < near.Max[0] || far.Min[0] > near.Min[0]/10 {
		t.Errorf("at the longer lag, the period is %v and the range %v to %v", far.Period, far.Min, far.Max)
	}
}
