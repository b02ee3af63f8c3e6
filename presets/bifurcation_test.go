package presets_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestCycles(t *testing.T) {
	for target, want := range map[string]struct {
		period, low, high, multiplier float64
		stability                     dynamics.Stability
	}{
		"crime-effort/limit-cycle": {
			period: 21.18452, low: 0.231819, high: 2.956453, multiplier: 0.894535, stability: dynamics.Stable,
		},
		"dispersal-harvest/orbits": {
			period: 53.084485, low: 0.216964, high: 0.494713, multiplier: 2.510265, stability: dynamics.Unstable,
		},
	} {
		m, v := open(t, target)
		found := must(m.Cycles(t.Context(), v, nil))(t).Cycles
		if len(found) != 1 {
			t.Fatalf("%s: %d cycles", target, len(found))
		}
		c := found[0]
		got := []float64{c.Period, c.Min[0], c.Max[0], real(c.Multipliers[0])}
		wanted := []float64{want.period, want.low, want.high, want.multiplier}
		agree := func(a, b float64) bool { return math.Abs(a-b) < sixDecimals }
		if c.Stability != want.stability || !slices.EqualFunc(got, wanted, agree) {
			t.Errorf("%s: got %v %s, want %+v", target, got, c.Stability, want)
		}
	}
}

func sweep(t testing.TB, m *dynamics.Model, name string, low, high float64) dynamics.Sweep {
	t.Helper()
	return dynamics.Sweep{Parameter: must(m.Parameter(name))(t), Range: dynamics.Range{Min: low, Max: high}}
}

func TestCycleFoldsBackToTheSecondHopfPoint(t *testing.T) {
	m, v := open(t, "crime-effort/dataset1")
	d := must(m.Bifurcations(t.Context(), v, sweep(t, m, "eps1", 0, 2)))(t)
	c := must(m.FollowCycles(t.Context(), v, d))(t)
	if len(c.Branches) != 1 || len(c.Points) != 1 {
		t.Fatalf("%d branches, points %+v", len(c.Branches), c.Points)
	}
	if fold := c.Points[0]; fold.Kind != dynamics.CycleFold || !near(fold.Value, 1.000515, sixDecimals) {
		t.Errorf("got %+v, want a fold of cycles", fold)
	}
	b := c.Branches[0]
	ends := []float64{b.Values[0], b.Values[len(b.Values)-1]}
	joinsHopfPoints := b.Ends == [2]dynamics.End{dynamics.EndHopf, dynamics.EndHopf}
	if !joinsHopfPoints || !allNear(ends, []float64{0.908067, 0.982621}, sixDecimals) {
		t.Errorf("it ends at %v, as %v", ends, b.Ends)
	}
	for value, want := range map[float64]int{0.9: 0, 0.90807: 1, 0.95: 1, 0.99: 2, 1.0005: 2, 1.001: 0} {
		if got := c.At(value); len(got) != want || want == 2 && got[0].Stability == got[1].Stability {
			t.Errorf("eps1 = %g: %d cycles, want %d of unlike stability", value, len(got), want)
		}
	}
}

func TestCycleEndsInAGrowingPeriod(t *testing.T) {
	m, v := open(t, "refuge-constant/focus")
	d := must(m.Bifurcations(t.Context(), v, sweep(t, m, "h", 0, 0.2)))(t)
	c := must(m.FollowCycles(t.Context(), v, d))(t)
	if len(c.Branches) != 1 || c.Branches[0].Ends[1] != dynamics.EndPeriod {
		t.Errorf("got %d branches, caveats %v", len(c.Branches), c.Caveats)
	}
}

func TestKnownBifurcations(t *testing.T) {
	type point struct {
		kind          dynamics.PointKind
		value, period float64
	}
	for _, c := range []struct {
		target, parameter string
		low, high         float64
		want              []point
	}{
		{target: "refuge-constant/focus", parameter: "h", low: 0, high: 0.2, want: []point{
			{kind: dynamics.Hopf, value: 0.12774348422},
			{kind: dynamics.Transcritical, value: 0.14917695473},
			{kind: dynamics.Fold, value: 0.15},
		}},
		{target: "refuge-constant/focus", parameter: "h", low: 0.1495, high: 0.15, want: []point{
			{kind: dynamics.Fold, value: 0.15},
		}},
		{target: "refuge-constant/focus", parameter: "h", low: 0.16, high: 0.2},
		{target: "refuge-constant/saddle-node", parameter: "h", low: 0.14, high: 100, want: []point{
			{kind: dynamics.Fold, value: 0.15},
		}},
		{target: "refuge-threshold/above", parameter: "T2", low: 0.25, high: 0.7, want: []point{
			{kind: dynamics.Border, value: 0.462962963},
		}},
		{target: "dispersal/double-transcritical", parameter: "D1", low: 0, high: 2, want: []point{
			{kind: dynamics.Transcritical, value: 1.152777778},
			{kind: dynamics.Transcritical, value: 1.5},
		}},
		{target: "group-defense/row1", parameter: "delta1", low: 0, high: 1},
		{target: "group-defense/row3", parameter: "delta2", low: 0, high: 1},
		{target: "discrete-harvest/coexistence", parameter: "b", low: 2, high: 3, want: []point{
			{kind: dynamics.NeimarkSacker, value: 2.722267},
		}},
		{target: "discrete-harvest/stationary", parameter: "r", low: 2.6, high: 3.576, want: []point{
			{kind: dynamics.Flip, value: 3.01},
			{kind: dynamics.Flip, value: 3.459489743, period: 2},
			{kind: dynamics.Transcritical, value: 3.479516},
			{kind: dynamics.Flip, value: 3.55409036, period: 4},
			{kind: dynamics.Flip, value: 3.574407266, period: 8},
		}},
		{target: "discrete-harvest/stationary", parameter: "r", low: 3.8, high: 3.85, want: []point{
			{kind: dynamics.Fold, value: 3.838427125, period: 3},
		}},
	} {
		m, v := open(t, c.target)
		d := must(m.Bifurcations(t.Context(), v, sweep(t, m, c.parameter, c.low, c.high)))(t)
		matches := func(p dynamics.Bifurcation, w point) bool {
			return p.Kind == w.kind && p.Period == w.period && near(p.Value, w.value, pointTolerance)
		}
		if d.Caveats != nil || !slices.EqualFunc(d.Points, c.want, matches) {
			t.Errorf("%s in %s: got %+v %v, want %v", c.target, c.parameter, d.Points, d.Caveats, c.want)
		}
	}
}

func TestHopfCurveIsAStraightLine(t *testing.T) {
	m, v := open(t, "switching-harvest/set1")
	curves := must(m.Curves(t.Context(), v, sweep(t, m, "c1", 0.01, 1), sweep(t, m, "c2", 0.01, 1)))(t)
	edgeToEdge := [2]dynamics.End{dynamics.EndRange, dynamics.EndRange}
	if len(curves) != 1 || curves[0].Kind != dynamics.Hopf || curves[0].Ends != edgeToEdge {
		t.Fatalf("got %+v", curves)
	}
	for _, p := range curves[0].Points {
		if !near(p[1], 0.499679*p[0], sixDecimals) {
			t.Errorf("%v is off the line", p)
		}
	}
}
