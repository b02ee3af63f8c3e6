package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// crossings walks each way along each curve through a root, and returns the places worth a try.
func (s *Solver) crossings(root []float64, present []int) [][]float64 {
	var places [][]float64
	found := func(near []float64) { places = append(places, slices.Clone(near)) }
	positive := !slices.ContainsFunc(present, func(i int) bool { return root[i] <= 0 })
	signed := slices.ContainsFunc(present, func(i int) bool { return !s.system.Population[i] })
	for k := range 2 * min(len(present), 6) {
		dropped, side := len(present)-1-k/2, float64(k%2*2-1)
		if positive {
			s.walk(root, present, dropped, side, true, found)
		}
		if signed {
			s.walk(root, present, dropped, side, false, found)
		}
	}
	return places
}

// walk follows, from a root, the curve on which all equations hold but the one dropped, and calls
// found wherever that one changes sign or dips towards zero. Roots whose own basins under Newton's
// method are tiny usually lie on such a curve through another root (Branin's idea).
func (s *Solver) walk(root []float64, present []int, dropped int, side float64, logarithmic bool, found func(near []float64)) {
	m := len(present)
	x, previous := slices.Clone(root), slices.Clone(root)
	tangent, heading := make([]float64, m), make([]float64, m)
	h, longest := 0.02, 0.25
	var last [2]float64
	for steps := range 150 {
		if logarithmic && !s.linearizeOdds(x, present) || !logarithmic && !s.linearize(x, present, false) || !s.lu.Factor(s.matrix, m, 0) {
			return
		}
		value := s.step[dropped]
		switch {
		case steps > 1 && value*last[1] < 0:
			found(linalg.Between(previous, x, last[1]/(last[1]-value)))
		case steps > 2 && math.Abs(last[1]) < min(math.Abs(last[0]), math.Abs(value)) && math.Abs(last[1]) < 0.6*max(math.Abs(last[0]), math.Abs(value)):
			found(previous)
		}
		last = [2]float64{last[1], value}
		copy(previous, x)

		// One factorisation gives both the tangent and the way back to the curve.
		clear(tangent)
		tangent[dropped], s.step[dropped] = 1, 0
		s.lu.Solve(tangent)
		s.lu.Solve(s.step[:m])
		length := math.Sqrt(linalg.Dot(tangent, tangent))
		if turn := linalg.Dot(tangent, heading); turn < 0 || steps == 0 && side < 0 {
			length = -length
		}
		along := linalg.Dot(tangent, s.step) / length
		for k := range tangent {
			heading[k] = tangent[k] / length
			s.step[k] -= along * heading[k]
		}
		off := linalg.MaxAbs(s.step[:m])
		if !(off < 1) {
			return
		}
		// Far from the usual sizes, one term rules each equation and the curve is straight.
		if size := linalg.Distance(x, root, s.scale); logarithmic && (size > 30 || steps > 25) {
			longest = 1
		}
		h = min(longest, h*min(2, math.Sqrt(0.01/off)))
		for k, i := range present {
			if change := s.step[k] + h*heading[k]; logarithmic {
				x[i] *= math.Exp(change)
			} else {
				x[i] += change * s.weight[k]
			}
			if ratio := math.Abs(x[i]) / s.scale[i]; !(ratio < Reach) || logarithmic && ratio < 1/Reach {
				return
			}
		}
	}
}
