package presets_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

func TestSmallPopulationLosesWhatItsTourSays(t *testing.T) {
	m := must(presets.Load("small-population"))(t)
	shares := []dynamics.Range{{}, {Min: 0.2, Max: 0.4}, {Max: 0.02}, {Min: 0.6, Max: 0.9}, {Min: 0.95, Max: 1}}
	if len(m.Tour) != len(shares) {
		t.Fatalf("%d steps", len(m.Tour))
	}
	for k, step := range m.Tour {
		e := must(m.Ensemble(t.Context(), step.Values, dynamics.EnsembleOptions{Samples: 11}))(t)
		if lost := e.LostByState[1]; lost < shares[k].Min || lost > shares[k].Max {
			t.Errorf("step %d loses the predator in %v of the runs, want %v", k+1, lost, shares[k])
		}
		if e.Going[10] != e.Runs || e.StepTooLong > 0 {
			t.Errorf("step %d: %d runs reach the end, and dt is too long in %d", k+1, e.Going[10], e.StepTooLong)
		}
	}
}

// Without noise, n = m·area/(e·a) and p = (r·area/a)(1 - n/(K·area)), which is positive up to m = e·a·K.
func TestSmallPopulationPersistsWithoutNoise(t *testing.T) {
	m := must(presets.Load("small-population"))(t)
	want := [][2]float64{{150, 15.625}, {150, 15.625}, {450, 46.875}, {450, 46.875}, {300, 6.25}}
	for k, step := range m.Tour {
		o := must(m.Outcome(t.Context(), step.Values, nil))(t)
		if o.Kind != dynamics.OutcomeEquilibrium || math.Hypot(o.State[0]-want[k][0], o.State[1]-want[k][1]) > 1e-6 {
			t.Errorf("step %d: got %+v, want %v", k+1, o, want[k])
		}
	}
	sweep := dynamics.Sweep{Parameter: must(m.Parameter("m"))(t), Range: dynamics.Range{Min: 0.1, Max: 2}}
	points := must(m.Bifurcations(t.Context(), m.Default.Values, sweep))(t).Points
	if len(points) != 1 || math.Abs(points[0].Value-1.6) > 1e-8 {
		t.Errorf("the marks are %+v", points)
	}
}
