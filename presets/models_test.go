package presets_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
	"github.com/nullcline/nullcline/presets"
)

const (
	// sixDecimals is for references that are given to six decimals or seven digits.
	sixDecimals = 1e-6
	// pointTolerance allows for the rounding of 2.722267, the shortest reference of a bifurcation point.
	pointTolerance = 2e-7
	// xppautTolerance allows for XPPAUT's own integration error, and its output in single precision.
	xppautTolerance = 2e-5
)

func TestModelsAreFullyDescribed(t *testing.T) {
	for _, name := range presets.Names() {
		m := must(presets.Load(name))(t)
		if m.Title == "" || m.Source == "" || m.Warnings != nil || m.Default.Name != m.Presets[0].Name {
			t.Errorf("%s: title %q, source %q, warnings %v, default %q",
				name, m.Title, m.Source, m.Warnings, m.Default.Name)
		}
		for i, p := range m.Parameters {
			below := m.Default.Values.Clone()
			below.Parameters[i] = -1
			if p.Meaning == "" || m.Check(below) == nil {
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

// figureOf is the number that describes an outcome, if there is one.
func figureOf(o dynamics.Outcome) float64 {
	switch o.Kind {
	case dynamics.OutcomeCycle:
		return o.Period
	case dynamics.OutcomeCollapse:
		return o.Time
	case dynamics.OutcomeChaotic:
		return o.LyapunovExponent
	}
	return 0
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
		{
			target: "refuge-constant/focus", start: []float64{0.5, 0.6},
			kind: dynamics.OutcomeCollapse, figure: 7.25229, within: sixDecimals,
		},
		{target: "refuge-constant/focus", start: []float64{0, 0.6}, kind: dynamics.OutcomeCollapse},
		{
			target: "refuge-constant/focus", start: []float64{0.6, 0},
			kind: dynamics.OutcomeEquilibrium, extinct: []int{1},
		},
		{target: "refuge-constant/center", kind: dynamics.OutcomeUndecided},
		{
			target: "refuge-constant/saddle-node", start: []float64{0.8, 0},
			kind: dynamics.OutcomeEquilibrium, extinct: []int{1},
		},
		{target: "dispersal/boundary-node", kind: dynamics.OutcomeEquilibrium, extinct: []int{2}},
		{target: "crime-effort/dataset1", start: []float64{100, 120, 0.01}, kind: dynamics.OutcomeEquilibrium},
		{
			target: "crime-effort/dataset1", start: []float64{0, 0, 5},
			kind: dynamics.OutcomeEquilibrium, extinct: []int{0, 1, 2},
		},
		{target: "crime-effort/dataset3", kind: dynamics.OutcomeEquilibrium},
		{target: "crime-effort/limit-cycle", kind: dynamics.OutcomeCycle, figure: 21.18452, within: sixDecimals},
		{target: "group-defense/row5", kind: dynamics.OutcomeEquilibrium},
		{target: "switching-harvest/set2", kind: dynamics.OutcomeGrowingOscillation},
		{target: "discrete-harvest/period8", kind: dynamics.OutcomeCycle, figure: 8, extinct: []int{1}},
		{target: "discrete-harvest/period3", kind: dynamics.OutcomeCycle, figure: 3, extinct: []int{1}},
		{
			target: "discrete-harvest/chaos",
			kind:   dynamics.OutcomeChaotic, figure: 0.391, within: 0.02, extinct: []int{1},
		},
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
		figureAgrees := c.figure == 0 || near(figureOf(o), c.figure, c.within)
		if o.Kind != c.kind || !figureAgrees || !slices.Equal(o.Extinct, c.extinct) {
			t.Errorf("%s from %v: got %+v, want %s %g", c.target, v.Start, o, c.kind, c.figure)
		}
	}
}

func TestPreyFallsBelowAnyToleranceAndStaysPositive(t *testing.T) {
	m, v := open(t, "crime-yield/dataset1")
	v.Start = []float64{10, 10, 5}
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	const belowAnyTolerance = 1e-12
	least := slices.Min(run.Series[0])
	tinyButPositive := least > 0 && least < belowAnyTolerance
	if !tinyButPositive || run.Stop != dynamics.StopCollapse || run.Culprit != 2 {
		t.Errorf("least prey %g, ending %+v", least, run.Ending)
	}
}

func TestXPPAUTRunsEachFileAndAgrees(t *testing.T) {
	for _, name := range presets.Names() {
		m := must(presets.Load(name))(t)
		runs := xpptest.Run(t, "models/"+name+".ode")
		for _, p := range m.Presets {
			v := p.Values
			v.Time /= 10 // rounding sets chaotic runs apart after that
			if worst := xpptest.Compare(t, m, v, runs[p.Name]); worst > xpptest.Tolerance(m, xppautTolerance) {
				t.Errorf("%s/%s differs by %g", name, p.Name, worst)
			}
		}
	}
}
