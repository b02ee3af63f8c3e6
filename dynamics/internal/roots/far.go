package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// Scouts stay between 1/farthest and farthest, where the product of two states is still in range.
	farthest = 1e150
	// A scout's first step is at most a factor of e^46, or 1e20. The bound halves whenever a state turns
	// back, so maxScoutSteps can cross the range and then bisect down to logConverged.
	firstScoutStep = 46
	maxScoutSteps  = 24
	// maxFarScales bounds the cost, as each brings a whole search.
	maxFarScales = 4
	// attractionProbe is a relative distance far beyond rounding, and well within a simple root's basin.
	attractionProbe = 1e-3
)

// scoutFactors multiply the scale to give the scouts' starts. Far out one term rules each side of an
// equation, so few are needed. They are never changed.
var scoutFactors = [...]float64{1e14, 1e-14, 1e60, 1e-60}

// farScales scouts each face for roots beyond the reach of the known scales, and returns their sizes.
func (f *search) farScales(faces [][]bool, known [][]float64) [][]float64 {
	usual := known[0]
	all := slices.Clone(known)
	for _, absent := range faces {
		present := system.Present(absent)
		for _, x := range f.scoutStarts(present, usual) {
			if len(all)-len(known) == maxFarScales || f.work > f.mostWork {
				break
			}
			if !f.scout(x, present, usual) {
				continue
			}
			f.scale = f.unitsAt(x)
			reaches := func(scale []float64) bool { return factorBetween(scale, f.scale) < Reach }
			if !slices.ContainsFunc(all, reaches) && f.isFarRoot(x, present) {
				all = append(all, f.scale)
				f.hints = append(slices.Clip(f.hints), x)
			}
		}
	}
	f.scale = usual
	return all[len(known):]
}

// scoutStarts are positive, and again with the states that may be so negative.
func (f *search) scoutStarts(present []int, scale []float64) [][]float64 {
	if len(present) == 0 {
		return nil
	}
	var starts [][]float64
	for _, factor := range scoutFactors {
		positive := make([]float64, len(scale))
		mirrored := make([]float64, len(scale))
		for _, i := range present {
			positive[i] = factor * scale[i]
			mirrored[i] = positive[i]
			if !f.system.Population[i] {
				mirrored[i] = -positive[i]
			}
		}
		starts = append(starts, positive)
		if !slices.Equal(positive, mirrored) {
			starts = append(starts, mirrored)
		}
	}
	return starts
}

// scout is Newton's method in logarithms with no Reach. It moves x, and reports whether it came near a root.
// With a negative state there is no LogRatio, so only the direction of each step is used (as in Rprop).
func (s *Solver) scout(x []float64, present []int, usual []float64) bool {
	m := len(present)
	positive := slices.Min(x) >= 0
	longest := slices.Repeat([]float64{firstScoutStep}, m)
	previous := make([]float64, m)
	s.scale = usual
	for range maxScoutSteps {
		if !s.scoutStep(x, present, positive) {
			return false
		}
		if linalg.MaxAbs(s.step[:m]) < logConverged {
			return true
		}
		for k, i := range present {
			step := s.step[k]
			if !positive && step < -pastZeroStep && !s.system.Population[i] {
				x[i] = -x[i]
				previous[k] = 0
				continue
			}
			if step*previous[k] < 0 {
				longest[k] /= 2
			}
			previous[k] = step
			length := min(math.Abs(step), longest[k])
			if !positive && math.Abs(step) > logConverged {
				length = longest[k]
			}
			x[i] *= math.Exp(math.Copysign(length, step))
			if size := math.Abs(x[i]); !(size < farthest && size > 1/farthest) { // or NaN
				return false
			}
		}
	}
	return false
}

// scoutStep sets step to Newton's change in the logarithm of each state's size.
func (s *Solver) scoutStep(x []float64, present []int, positive bool) bool {
	if positive {
		return s.linearizeLogRatio(x, present) && s.solveStep(len(present))
	}
	if !s.linearize(x, present) || !s.solveStep(len(present)) {
		return false
	}
	for k, i := range present {
		s.step[k] *= s.weight[k] / x[i]
	}
	return true
}

// isFarRoot moves x to a root, and checks that Newton's step from beside it leads back. Far out a step
// can be small beside the state for no better reason than that the state is large, as with sin(x).
func (s *Solver) isFarRoot(x []float64, present []int) bool {
	// A root of multiplicity k draws a step 1/k of the way back.
	const leastShare, mostShare = 0.15, 2
	s.singularTries = 0
	root := s.newton(x, present, variant{keepSigns: true})
	if root == nil || !s.confirmed(root) || !s.scoutStep(linalg.Moved(root, attractionProbe, root), present, false) {
		return false
	}
	return !slices.ContainsFunc(s.step[:len(present)], func(step float64) bool {
		share := -step / attractionProbe
		return share < leastShare || share > mostShare
	})
}

// factorBetween is the largest factor between the sizes of a state in two scales.
func factorBetween(a, b []float64) float64 {
	largest := 1.0
	for i := range a {
		largest = max(largest, a[i]/b[i], b[i]/a[i])
	}
	return largest
}

// bridged returns the scales, with others on the way to each from usual, so that their reaches leave no gap.
func bridged(usual []float64, scales [][]float64) [][]float64 {
	var all [][]float64
	for _, scale := range scales {
		all = append(all, scale)
		parts := int(math.Ceil(math.Log(min(factorBetween(usual, scale), math.MaxFloat64)) / math.Log(Reach*Reach)))
		for part := 1; part < parts; part++ {
			share := float64(part) / float64(parts)
			between := make([]float64, len(usual))
			for i := range between {
				between[i] = math.Pow(usual[i], 1-share) * math.Pow(scale[i], share)
			}
			all = append(all, between)
		}
	}
	return all
}
