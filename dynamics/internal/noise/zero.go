package noise

import (
	"math"
	"slices"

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

// ratesAtZero gives the rates at (t, x), were the fallen states a share of their peaks. All are moved at once,
// so that the work does not grow with their number. The next evaluation overwrites the result.
func (r *Run) ratesAtZero(t float64, x []float64, share float64) []float64 {
	copy(r.probe, x)
	for _, i := range r.fallen {
		r.probe[i] = share * r.peak[i]
	}
	r.rate(t, r.probe, r.scratch)
	return r.scratch
}

// findFloors follows a step that had no value. It floors the states that had just fallen below zero although
// their rate vanishes or is positive there, as that of sqrt(x)·w does, and reports whether there are any.
func (r *Run) findFloors(step int) bool {
	r.fallen = r.fallen[:0]
	for i, x := range r.drift.point {
		if x < 0 && r.x0[i] >= 0 && !r.floored[i] {
			r.fallen = append(r.fallen, i)
		}
	}
	r.source.Draw(step)
	rates := r.ratesAtZero(r.t0, r.x0, 0)
	found := false
	for _, i := range r.fallen {
		r.floored[i] = rates[i] >= 0
		found = found || r.floored[i]
	}
	return found
}

// meetZero handles the floored states that end the step below zero. A population that is pushed on through
// collapses, and the step is cut there. Any other stays at zero, until its own rate lifts it.
func (r *Run) meetZero(step int) {
	r.fallen = r.fallen[:0]
	for i, x := range r.x1 {
		if math.Abs(x) < smallestState {
			r.x1[i] = 0
		} else if x < 0 && r.floored[i] {
			r.fallen = append(r.fallen, i)
		}
	}
	if len(r.fallen) == 0 {
		return
	}
	r.tooLong = r.tooLong || r.fellByError(step)
	if culprit, share := r.firstPushedThrough(step); culprit >= 0 {
		r.progress.Culprit = culprit
		r.collapse(share)
	}
	for _, i := range r.fallen {
		r.x1[i] = max(r.x1[i], 0)
	}
}

// firstPushedThrough returns the first population to fall whose rate at zero is negative, at either end of the step,
// and the share of the step at which it did. It returns -1 if there is none.
func (r *Run) firstPushedThrough(step int) (culprit int, share float64) {
	culprit = -1
	share = math.Inf(1)
	note := func(rates []float64) {
		for _, i := range r.fallen {
			if crossing := r.x0[i] / (r.x0[i] - r.x1[i]); rates[i] < 0 && r.system.Population[i] && crossing < share {
				culprit = i
				share = crossing
			}
		}
	}
	r.source.Draw(step)
	for stage := range r.stageWeights {
		r.source.drawStage(step, stage)
		note(r.ratesAtZero(r.t0, r.x0, 0))
	}
	note(r.ratesAtZero(r.t1, r.x1, 0))
	return culprit, share
}

// fellByError reports whether a fallen state has a bounded rate per head, and so cannot truly reach zero.
func (r *Run) fellByError(step int) bool {
	if !slices.ContainsFunc(r.fallen, func(i int) bool { return r.system.Factor[i] }) {
		return false
	}
	r.source.Draw(step)
	near := slices.Clone(r.ratesAtZero(r.t0, r.x0, nearZero))
	far := r.ratesAtZero(r.t0, r.x0, farFromZero)
	return slices.ContainsFunc(r.fallen, func(i int) bool {
		return r.system.Factor[i] && math.Abs(near[i])/nearZero <= singularGrowth*math.Abs(far[i])/farFromZero
	})
}

func (r *Run) collapse(share float64) {
	r.t1 = between(r.t0, r.t1, share)
	for i, from := range r.x0 {
		r.x1[i] = between(from, r.x1[i], share)
	}
	r.x1[r.progress.Culprit] = 0
	r.ending = flow.Collapsed
}
