package compose

import (
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestOnlyACrowdOfCyclesLosesLetters(t *testing.T) {
	sweep := dynamics.Sweep{Range: dynamics.Range{Max: 1}}
	points := []dynamics.Bifurcation{{Kind: dynamics.Hopf, Value: 0.5}, {Kind: dynamics.Flip, Value: 0.9, Period: 99}}
	for period := 8.0; period > 0; period-- {
		points = append(points, dynamics.Bifurcation{Kind: dynamics.Flip, Value: 0.5 + period/1000, Period: period})
	}
	want := []bool{false, false, true, true, true, true, true, true, true, false}
	if got := CrowdedOut(points, sweep); !slices.Equal(got, want) {
		t.Errorf("crowded out: %v", got)
	}
	if slices.Contains(CrowdedOut(points[:6], sweep), true) {
		t.Error("a few points lost letters")
	}
}
