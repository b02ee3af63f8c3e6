package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// offCentreWeight makes the distance from the middle of an orbit count only among equilibria that it encloses.
	offCentreWeight = 0.1
	// unlikelyFactor is how many times nearer an equilibrium must be, if its kind does not suit the run.
	unlikelyFactor = 10
)

// central returns the index of the equilibrium that the run ends at or circles, or -1.
// For a run that breaks off, it is the one that the run first circles or leaves.
func (r *Run) central() int {
	if periodic := r.nearestPeriodic(); periodic >= 0 {
		return periodic
	}
	from, to := r.decisiveSamples()
	var stretch, whole []chart.Span
	for _, c := range r.courses {
		stretch = append(stretch, spanOf(c.values[from:to]...))
		whole = append(whole, spanOf(c.values...))
	}
	best, bestScore := -1, math.Inf(1)
	for k, e := range r.Equilibria.Points {
		if e.Negative {
			continue
		}
		score := 0.0
		for i, span := range stretch {
			size := max(whole[i].Size(), math.Abs(e.State[i]), math.SmallestNonzeroFloat64)
			offCentre := math.Abs(e.State[i] - (span.Min+span.Max)/2)
			score += (beyond(span, e.State[i]) + offCentreWeight*offCentre) / size
		}
		if !r.suits(e) {
			score *= unlikelyFactor
		}
		if score < bestScore {
			best, bestScore = k, score
		}
	}
	return best
}

func (r *Run) brokeOff() bool {
	return r.Trajectory.Stop != dynamics.StopFinished && r.Trajectory.Stop != dynamics.StopBudget
}

// decisiveSamples bounds the late part of a run, or the first turn of one that breaks off.
func (r *Run) decisiveSamples() (from, to int) {
	count := len(r.Trajectory.Times)
	i := slices.IndexFunc(r.courses, course.oscillates)
	switch {
	case r.Scene.Model.Noisy && !r.brokeOff():
		end := r.beforeFirstLoss()
		return end / 2, end
	case r.brokeOff() && i >= 0:
		return 0, r.courses[i].turns[turnsOfOscillation-1] + 1
	case r.brokeOff():
		return 0, 1
	case i >= 0:
		return count / 2, count
	}
	return count - 1, count
}

// beforeFirstLoss counts the samples before a state falls to zero for good. The equilibria are those of the
// model without noise, so what follows a loss by chance says nothing of them.
func (r *Run) beforeFirstLoss() int {
	count := len(r.Trajectory.Times)
	for _, c := range r.courses {
		end := len(c.values)
		for end > 0 && c.values[end-1] == 0 {
			end--
		}
		if end > 0 {
			count = min(count, end)
		}
	}
	return count
}

// suits reports whether an equilibrium is of a kind that the run could circle, end at or leave.
func (r *Run) suits(e dynamics.Equilibrium) bool {
	rotates := slices.ContainsFunc(e.Eigenvalues, func(v complex128) bool { return imag(v) != 0 })
	switch {
	case r.brokeOff():
		return e.Stability != dynamics.Stable || rotates
	case r.Scene.Model.Noisy: // its swings need no rotation
		return e.Stability != dynamics.Unstable || rotates
	case slices.ContainsFunc(r.courses, course.lasts):
		return rotates || r.Scene.Model.Discrete
	}
	return e.Stability != dynamics.Unstable || rotates && r.oscillates()
}

func (r *Run) oscillates() bool { return slices.ContainsFunc(r.courses, course.oscillates) }
