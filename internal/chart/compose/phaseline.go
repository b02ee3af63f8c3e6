package compose

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// humpReach is how far a phase line's axis reaches, in heights of its largest hump or dip.
	humpReach = 2
	// leastRateShare of the largest rate is always shown, since a hump shrinks to nothing at a fold.
	leastRateShare = 0.02
)

// framedRates is the part of a rate's graph that is worth showing: its humps and dips and the rate at zero,
// rather than the plunge beyond the last equilibrium, which would flatten them.
func framedRates(graph [][2]float64) chart.Span {
	var all, turns chart.Span
	all.Add(0)
	hasTurn := false
	for k, point := range graph {
		x, rate := point[0], point[1]
		all.Add(rate)
		isInner := k > 0 && k+1 < len(graph)
		if isInner && (rate-graph[k-1][1])*(graph[k+1][1]-rate) <= 0 && rate != graph[k-1][1] {
			hasTurn = true
			turns.Add(rate)
		}
		if x == 0 {
			turns.Add(rate)
		}
	}
	if !hasTurn {
		return all
	}
	return all.Within(math.Max(humpReach*turns.Size(), leastRateShare*all.Size()))
}
