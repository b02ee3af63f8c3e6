package noise

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

const (
	// smallestState is the size below which a state is zero. Just below it lie the subnormal numbers, which are slow.
	smallestState = 1e-305
	// A rate per head that is singularGrowth times larger at nearZero of a state than at farFromZero of it grows
	// like a power, as that of x·w/sqrt(x) does.
	nearZero       = 1e-40
	farFromZero    = 1e-20
	singularGrowth = 10
)

// rateAt is the rate of state i at the start of the step, were it of the given size.
func (r *Run) rateAt(i int, size float64) float64 {
	copy(r.probe, r.x0)
	r.probe[i] = size
	r.rate(r.t0, r.probe, r.scratch)
	return r.scratch[i]
}

// findFloors follows a step that had no value. It floors the states that had just fallen below zero although
// their rate vanishes or is positive there, as that of sqrt(x)·w does, and reports whether there are any.
func (r *Run) findFloors() bool {
	found := false
	for i, x := range r.drift.point {
		if x < 0 && r.x0[i] >= 0 && !r.floored[i] && r.pushAtZero(i) >= 0 {
			r.floored[i] = true
			found = true
		}
	}
	return found
}

// pushAtZero is the rate of state i at zero, with the draws of the step.
func (r *Run) pushAtZero(i int) float64 {
	r.source.Draw(r.source.stepFrom(r.t0))
	return r.rateAt(i, 0)
}

// meetZero handles the floored states that end the step below zero. A population that is pushed on through
// collapses, and the step is cut there. Any other stays at zero, until its own rate lifts it.
func (r *Run) meetZero(step int) {
	share := math.Inf(1)
	for i, x := range r.x1 {
		if math.Abs(x) < smallestState {
			r.x1[i] = 0
			continue
		}
		if x > 0 || !r.floored[i] {
			continue
		}
		crossing := r.x0[i] / (r.x0[i] - x)
		if r.system.Population[i] && crossing < share && r.isPushedThrough(i, step) {
			share = crossing
			r.progress.Culprit = i
		}
		r.tooLong = r.tooLong || r.cannotReachZero(i, step)
	}
	if share <= 1 {
		r.collapse(share)
	}
	for i, x := range r.x1 {
		if x < 0 && r.floored[i] {
			r.x1[i] = 0
		}
	}
}

// isPushedThrough reports whether state i has a negative rate at zero, at either end of the step.
func (r *Run) isPushedThrough(i, step int) bool {
	if r.system.Factor[i] && r.pushAtZero(i) == 0 {
		return false
	}
	r.source.Draw(step)
	for stage := range r.stageWeights {
		r.source.drawStage(step, stage)
		if r.rateAt(i, 0) < 0 {
			return true
		}
	}
	copy(r.probe, r.x1)
	r.probe[i] = 0
	r.rate(r.t1, r.probe, r.scratch)
	return r.scratch[i] < 0
}

// cannotReachZero reports whether state i has a bounded rate per head, so that only too long a step takes it there.
func (r *Run) cannotReachZero(i, step int) bool {
	if !r.system.Factor[i] {
		return false
	}
	r.source.Draw(step)
	perHead := func(size float64) float64 { return math.Abs(r.rateAt(i, size)) / size }
	return perHead(nearZero*r.peak[i]) <= singularGrowth*perHead(farFromZero*r.peak[i])
}

func (r *Run) collapse(share float64) {
	r.t1 = between(r.t0, r.t1, share)
	for i, from := range r.x0 {
		r.x1[i] = between(from, r.x1[i], share)
	}
	r.x1[r.progress.Culprit] = 0
	r.ending = flow.Collapsed
}
