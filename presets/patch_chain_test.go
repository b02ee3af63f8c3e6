package presets_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

func chainAtStep(t *testing.T, step int) *dynamics.Trajectory {
	t.Helper()
	m := must(presets.Load("patch-chain"))(t)
	return must(m.Simulate(t.Context(), m.Tour[step-1].Values, dynamics.Accuracy{}))(t)
}

// halfFull returns the time at which a patch, counted from 1, passes one half, and the density two patches on.
func halfFull(t *testing.T, run *dynamics.Trajectory, patch int) (time, ahead float64) {
	t.Helper()
	series := run.Series[patch-1]
	k := slices.IndexFunc(series, func(x float64) bool { return x > 0.5 })
	if k < 1 {
		t.Fatalf("patch %d does not fill", patch)
	}
	share := (0.5 - series[k-1]) / (series[k] - series[k-1])
	between := func(values []float64) float64 { return values[k-1] + share*(values[k]-values[k-1]) }
	return between(run.Times), between(run.Series[patch+1])
}

func TestTheChainsWaveIsSteadyAndQuickensWithDispersal(t *testing.T) {
	var lags, fronts []float64
	for step := 1; step <= 2; step++ {
		run := chainAtStep(t, step)
		fifth, _ := halfFull(t, run, 5)
		seventh, ahead := halfFull(t, run, 7)
		ninth, _ := halfFull(t, run, 9)
		if ratio := (ninth - seventh) / (seventh - fifth); math.Abs(ratio-1) > 0.1 {
			t.Errorf("step %d: the speed changes by a factor of %g", step, ratio)
		}
		lags = append(lags, ninth-fifth)
		fronts = append(fronts, ahead)
	}
	if lags[1] > lags[0]/1.5 || fronts[1] < 1.5*fronts[0] {
		t.Errorf("four patches take %v, and the density ahead is %v", lags, fronts)
	}
}

func TestTheChainsRangeHasABorder(t *testing.T) {
	run := chainAtStep(t, 3)
	last := func(patch int) float64 { return run.Series[patch-1][len(run.Times)-1] }
	if last(6) < 0.1 || last(8) <= 0 || last(8) > 0.03 {
		t.Errorf("the sixth patch holds %g, and the eighth %g", last(6), last(8))
	}
}
