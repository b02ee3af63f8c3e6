package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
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
	// From previous, the next point is a correction back to the curve, plus a step of h along heading.
	tangent, heading, correction, weight := make([]float64, m), make([]float64, m), make([]float64, m), make([]float64, m)
	h, longest := 0.02, 0.25
	var last [2]float64
	for steps := 0; steps < 200 && h > 1e-4; steps++ {
		value, off, ok := s.bearings(x, present, dropped, logarithmic, tangent)
		turn := linalg.Dot(tangent, heading)
		if !ok && steps == 0 {
			return
		}
		if steps > 0 && (!ok || off > 0.15 || math.Abs(turn) < 0.8) {
			h /= 3
		} else {
			switch {
			case steps > 1 && value*last[1] < 0:
				found(s.signChange(previous, x, present[dropped], last[1]/(last[1]-value)))
			case steps > 2 && math.Abs(last[1]) < min(math.Abs(last[0]), math.Abs(value)) && math.Abs(last[1]) < 0.6*max(math.Abs(last[0]), math.Abs(value)):
				found(previous)
			}
			if last = [2]float64{last[1], value}; steps == 0 {
				turn = side
			}
			for k, t := range tangent {
				heading[k] = t * math.Copysign(1, turn)
			}
			copy(previous, x)
			copy(correction, s.step)
			copy(weight, s.weight)
			// Far from the root, one term rules each equation and the curve is straight.
			if logarithmic && steps > 20 {
				longest = 2
			}
			h = min(longest, h*min(2, math.Sqrt(0.02/off)))
		}
		for k, i := range present {
			if change := correction[k] + h*heading[k]; logarithmic {
				x[i] = previous[i] * expr.Exponential(change)
			} else {
				x[i] = previous[i] + change*weight[k]
			}
			if ratio := math.Abs(x[i]) / s.scale[i]; !(ratio < Reach) || logarithmic && ratio < 1/Reach {
				return
			}
		}
	}
}

// bearings fills tangent with the curve's direction near x, and step with the shortest way back to
// it, both from one factorisation. It returns the dropped equation's value there, and that way's length.
func (s *Solver) bearings(x []float64, present []int, dropped int, logarithmic bool, tangent []float64) (value, off float64, ok bool) {
	m := len(present)
	if logarithmic && !s.linearizeOdds(x, present) || !logarithmic && !s.linearize(x, present, false) || !s.lu.Factor(s.matrix, m, 0) {
		return 0, 0, false
	}
	value = s.step[dropped]
	clear(tangent)
	tangent[dropped], s.step[dropped] = 1, 0
	s.lu.Solve(tangent)
	s.lu.Solve(s.step[:m])
	length := math.Sqrt(linalg.Dot(tangent, tangent))
	along := linalg.Dot(tangent, s.step) / length
	for k := range tangent {
		tangent[k] /= length
		s.step[k] -= along * tangent[k]
	}
	off = linalg.MaxAbs(s.step[:m])
	return value + along/length, off, !math.IsNaN(off)
}

// signChange narrows down where equation i changes sign between a and b, since a narrow ramp hides
// its root from Newton's method. Failing that, it goes by the share given.
func (s *Solver) signChange(a, b []float64, i int, share float64) []float64 {
	positive := func(share float64) bool {
		values, _ := s.system.Balance.Eval(0, linalg.Between(a, b, share))
		return values[i] > 0
	}
	if first := positive(0); first != positive(1) {
		share, _ = linalg.Edge(func(share float64) bool { return positive(share) == first }, 20)
	}
	return linalg.Between(a, b, share)
}
