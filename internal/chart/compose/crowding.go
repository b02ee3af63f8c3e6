package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

const (
	// mostCyclePoints is as many letters as leave a diagram's curves in sight.
	mostCyclePoints = 8
	// crowdedShare of a sweep is about two cells of the shortest slider.
	crowdedShare = 0.15
)

// CrowdedOut marks the bifurcations of cycles that go without a letter, where there are many, as within chaos.
// Those of the shortest periods keep theirs.
func CrowdedOut(points []dynamics.Bifurcation, sweep dynamics.Sweep) []bool {
	var ofCycles []int
	for i, p := range points {
		if p.Period > 0 {
			ofCycles = append(ofCycles, i)
		}
	}
	crowded := make([]bool, len(points))
	if len(ofCycles) <= mostCyclePoints {
		return crowded
	}
	slices.SortStableFunc(ofCycles, func(a, b int) int { return cmp.Compare(points[a].Period, points[b].Period) })
	var kept []float64
	for _, i := range ofCycles {
		crowded[i] = slices.ContainsFunc(kept, func(value float64) bool {
			return math.Abs(value-points[i].Value) < crowdedShare*(sweep.Max-sweep.Min)
		})
		if !crowded[i] {
			kept = append(kept, points[i].Value)
		}
	}
	return crowded
}
