package presets_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
	"github.com/nullcline/nullcline/presets"
)

func TestModelsAreFullyDescribed(t *testing.T) {
	for _, name := range presets.Names() {
		m := must(presets.Load(name))(t)
		if m.Title == "" || m.Source == "" || m.Warnings != nil || m.Default.Name != m.Presets[0].Name {
			t.Errorf("%s: title %q, source %q, warnings %v, default %q", name, m.Title, m.Source, m.Warnings, m.Default.Name)
		}
		for i, p := range m.Parameters {
			below := m.Default.Values.Clone()
			if below.Parameters[i] = -1; p.Meaning == "" || m.Check(below) == nil {
				t.Errorf("%s: %s lacks a meaning or a domain", name, p.Name)
			}
			for _, preset := range m.Presets {
				if value := preset.Values.Parameters[i]; value < p.Range.Min || value > p.Range.Max {
					t.Errorf("%s/%s: %s = %g is off its slider", name, preset.Name, p.Name, value)
				}
			}
		}
		for _, preset := range m.Presets {
			if !strings.HasPrefix(preset.Note, "From the") && !strings.Contains(strings.ToLower(preset.Note), "ours") {
				t.Errorf("%s/%s does not say where it is from", name, preset.Name)
			}
		}
	}
}

func TestOutcomes(t *testing.T) {
	for _, c := range []struct {
		target  string
		start   []float64
		kind    dynamics.OutcomeKind
		figure  float64 // the period, the time of a collapse, or the Lyapunov exponent
		within  float64
		extinct []int
	}{
		{target: "refuge-constant/focus", kind: dynamics.OutcomeEquilibrium},
		{target: "refuge-constant/focus", start: []float64{0.5, 0.6}, kind: dynamics.OutcomeCollapse, figure: 7.25229, within: 1e-6},
		{target: "refuge-constant/focus", start: []float64{0, 0.6}, kind: dynamics.OutcomeCollapse},
		{target: "refuge-constant/focus", start: []float64{0.6, 0}, kind: dynamics.OutcomeEquilibrium, extinct: []int{1}},
		{target: "refuge-constant/center", kind: dynamics.OutcomeUndecided},
		{target: "refuge-constant/saddle-node", start: []float64{0.8, 0}, kind: dynamics.OutcomeEquilibrium, extinct: []int{1}},
		{target: "dispersal/boundary-node", kind: dynamics.OutcomeEquilibrium, extinct: []int{2}},
		{target: "crime-effort/dataset1", start: []float64{100, 120, 0.01}, kind: dynamics.OutcomeEquilibrium},
		{target: "crime-effort/dataset1", start: []float64{0, 0, 5}, kind: dynamics.OutcomeEquilibrium, extinct: []int{0, 1, 2}},
		{target: "crime-effort/dataset3", kind: dynamics.OutcomeEquilibrium},
		{target: "crime-effort/limit-cycle", kind: dynamics.OutcomeCycle, figure: 21.18452, within: 1e-6},
		{target: "group-defense/row5", kind: dynamics.OutcomeEquilibrium},
		{target: "switching-harvest/set2", kind: dynamics.OutcomeUndecided},
		{target: "discrete-harvest/period8", kind: dynamics.OutcomeCycle, figure: 8, extinct: []int{1}},
		{target: "discrete-harvest/period3", kind: dynamics.OutcomeCycle, figure: 3, extinct: []int{1}},
		{target: "discrete-harvest/chaos", kind: dynamics.OutcomeChaotic, figure: 0.391, within: 0.02, extinct: []int{1}},
		{target: "discrete-harvest/chaos", start: []float64{0.5, 2}, kind: dynamics.OutcomeCollapse, figure: 1},
		{target: "discrete-harvest/invariant-circle", kind: dynamics.OutcomeQuasiPeriodic},
		{target: "lotka-volterra/deep-troughs", kind: dynamics.OutcomeCycle, figure: 83.24017, within: 1e-7},
		{target: "hastings-powell/chaos", kind: dynamics.OutcomeChaotic},
	} {
		m, v := open(t, c.target)
		if c.start != nil {
			v.Start = c.start
		}
		o := must(m.Outcome(t.Context(), v, nil))(t)
		figure := map[dynamics.OutcomeKind]float64{dynamics.OutcomeCycle: o.Period, dynamics.OutcomeCollapse: o.Time, dynamics.OutcomeChaotic: o.LyapunovExponent}[o.Kind]
		if o.Kind != c.kind || c.figure != 0 && !near(figure, c.figure, c.within) || !slices.Equal(o.Extinct, c.extinct) {
			t.Errorf("%s from %v: got %+v, want %s %g", c.target, v.Start, o, c.kind, c.figure)
		}
	}
}

func TestPreyFallsBelowAnyToleranceAndStaysPositive(t *testing.T) {
	m, v := open(t, "crime-yield/dataset1")
	v.Start = []float64{10, 10, 5}
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	if least := slices.Min(run.Series[0]); !(least > 0 && least < 1e-12) || run.Stop != dynamics.StopCollapse || run.Culprit != 2 {
		t.Errorf("least prey %g, ending %+v", least, run.Ending)
	}
}

func TestCycles(t *testing.T) {
	for target, want := range map[string]struct {
		period, low, high, multiplier float64
		stability                     dynamics.Stability
	}{
		"crime-effort/limit-cycle": {21.18452, 0.231819, 2.956453, 0.894535, dynamics.Stable},
		"dispersal-harvest/orbits": {53.084485, 0.216964, 0.494713, 2.510265, dynamics.Unstable},
	} {
		m, v := open(t, target)
		found := must(m.Cycles(t.Context(), v, nil))(t).Cycles
		if len(found) != 1 {
			t.Fatalf("%s: %d cycles", target, len(found))
		}
		c := found[0]
		got := []float64{c.Period, c.Min[0], c.Max[0], real(c.Multipliers[0])}
		if c.Stability != want.stability || !slices.EqualFunc(got, []float64{want.period, want.low, want.high, want.multiplier}, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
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
	c := must(m.FollowCycles(t.Context(), v, must(m.Bifurcations(t.Context(), v, sweep(t, m, "eps1", 0, 2)))(t)))(t)
	if len(c.Branches) != 1 || len(c.Points) != 1 || c.Points[0].Kind != dynamics.CycleFold || !near(c.Points[0].Value, 1.000515, 1e-6) {
		t.Fatalf("%d branches, points %+v", len(c.Branches), c.Points)
	}
	b := c.Branches[0]
	if !allNear([]float64{b.Values[0], b.Values[len(b.Values)-1]}, []float64{0.908067, 0.982621}, 1e-6) || b.Ends != [2]dynamics.End{dynamics.EndHopf, dynamics.EndHopf} {
		t.Errorf("from %g to %g, ends %v", b.Values[0], b.Values[len(b.Values)-1], b.Ends)
	}
	for value, want := range map[float64]int{0.9: 0, 0.90807: 1, 0.95: 1, 0.99: 2, 1.0005: 2, 1.001: 0} {
		if got := c.At(value); len(got) != want || want == 2 && got[0].Stability == got[1].Stability {
			t.Errorf("eps1 = %g: %d cycles, want %d of unlike stability", value, len(got), want)
		}
	}
}

func TestCycleEndsInAGrowingPeriod(t *testing.T) {
	m, v := open(t, "refuge-constant/focus")
	c := must(m.FollowCycles(t.Context(), v, must(m.Bifurcations(t.Context(), v, sweep(t, m, "h", 0, 0.2)))(t)))(t)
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
		{"refuge-constant/focus", "h", 0, 0.2, []point{{dynamics.Hopf, 0.12774348422, 0}, {dynamics.Transcritical, 0.14917695473, 0}, {dynamics.Fold, 0.15, 0}}},
		{"refuge-constant/focus", "h", 0.1495, 0.15, []point{{dynamics.Fold, 0.15, 0}}},
		{"refuge-constant/focus", "h", 0.16, 0.2, nil},
		{"refuge-constant/saddle-node", "h", 0.14, 100, []point{{dynamics.Fold, 0.15, 0}}},
		{"refuge-threshold/above", "T2", 0.25, 0.7, []point{{dynamics.Border, 0.462962963, 0}}},
		{"dispersal/double-transcritical", "D1", 0, 2, []point{{dynamics.Transcritical, 1.152777778, 0}, {dynamics.Transcritical, 1.5, 0}}},
		{"group-defense/row1", "delta1", 0, 1, nil},
		{"group-defense/row3", "delta2", 0, 1, nil},
		{"discrete-harvest/coexistence", "b", 2, 3, []point{{dynamics.NeimarkSacker, 2.722267, 0}}},
		{"discrete-harvest/stationary", "r", 2.6, 3.576, []point{
			{dynamics.Flip, 3.01, 0}, {dynamics.Flip, 3.459489743, 2}, {dynamics.Transcritical, 3.479516, 0}, {dynamics.Flip, 3.55409036, 4}, {dynamics.Flip, 3.574407266, 8},
		}},
		{"discrete-harvest/stationary", "r", 3.8, 3.85, []point{{dynamics.Fold, 3.838427125, 3}}},
	} {
		m, v := open(t, c.target)
		d := must(m.Bifurcations(t.Context(), v, sweep(t, m, c.parameter, c.low, c.high)))(t)
		if d.Caveats != nil || !slices.EqualFunc(d.Points, c.want, func(p dynamics.Bifurcation, w point) bool {
			return p.Kind == w.kind && p.Period == w.period && near(p.Value, w.value, 2e-7)
		}) {
			t.Errorf("%s in %s: got %+v %v, want %v", c.target, c.parameter, d.Points, d.Caveats, c.want)
		}
	}
}

func TestHopfCurveIsAStraightLine(t *testing.T) {
	m, v := open(t, "switching-harvest/set1")
	curves := must(m.Curves(t.Context(), v, sweep(t, m, "c1", 0.01, 1), sweep(t, m, "c2", 0.01, 1)))(t)
	if len(curves) != 1 || curves[0].Kind != dynamics.Hopf || curves[0].Ends != [2]dynamics.End{dynamics.EndRange, dynamics.EndRange} {
		t.Fatalf("got %+v", curves)
	}
	for _, p := range curves[0].Points {
		if !near(p[1], 0.499679*p[0], 1e-6) {
			t.Errorf("%v is off the line", p)
		}
	}
}

func TestXPPAUTRunsEachFileAndAgrees(t *testing.T) {
	for _, name := range presets.Names() {
		m := must(presets.Load(name))(t)
		runs := xpptest.Run(t, "models/"+name+".ode")
		for _, p := range m.Presets {
			v := p.Values
			v.Time /= 10 // rounding sets chaotic runs apart after that
			if worst := xpptest.Compare(t, m, v, runs[p.Name]); worst > 2e-5 {
				t.Errorf("%s/%s differs by %g", name, p.Name, worst)
			}
		}
	}
}
