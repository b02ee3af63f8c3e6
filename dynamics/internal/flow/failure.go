package flow

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// Bound is the size beyond which a state that started small counts as unbounded. Its cube is still finite.
	Bound = 1e100
	// largestState is the limit for any start, a little short of overflow.
	largestState = 1e305
	// limitHalvings locates the passing of the limit to 1e-12 of a step.
	limitHalvings = 40
)

const (
	// instantShare of the time so far is an instant. Steps fail at about 1e-16 of it, so a singularity that
	// stops the solver lies well within one. Near t = 0, leastTimeShare of the span stands in for the time.
	instantShare   = 1e-10
	leastTimeShare = 1e-6
	// blowUpGrowth is how far beyond the start a state must be for abrupt growth to mean a blow-up, and not a pole.
	blowUpGrowth = 10
	// hopsPerInstant makes the hop over a jump too short for its error to show.
	hopsPerInstant = 100
)

// Limit is the size beyond which a solution from start counts as unbounded.
func Limit(start []float64) float64 { return min(Bound*max(1, linalg.MaxAbs(start)), largestState) }

func (r *Run) fail(status Status, culprit int) {
	r.Status = status
	r.Culprit = culprit
}

// endAtLimit cuts the last step where state i passes the limit, so the run ends on a finite state.
func (r *Run) endAtLimit(i int) {
	r.fail(Unbounded, i)
	h := r.T - r.T0
	share, _ := linalg.Edge(func(share float64) bool {
		r.At(r.T0+share*h, r.X)
		return linalg.MaxAbs(r.X) <= r.limit
	}, limitHalvings)
	r.T = r.T0 + share*h
	r.At(r.T, r.X)
}

// diagnoseFailure decides what it means that no step size works. It ends the run, or prepares another try.
func (r *Run) diagnoseFailure() {
	instant := instantShare * max(math.Abs(r.T), leastTimeShare*r.options.Span)
	r.findSingularity(instant)
	r.retries++
	if r.Status != Running {
		return
	}
	// At a jump from exactly zero no relative error is small, so hop over it.
	mayHop := r.System.Piecewise() && r.retries < mostCornerRetries
	if mayHop && r.hop(instant/hopsPerInstant) {
		return
	}
	if r.relaxed {
		r.Status = Undefined
		return
	}
	r.relaxed = true
	r.setTolerances()
}

// findSingularity ends the run if a state is within an instant of zero or of infinity.
func (r *Run) findSingularity(instant float64) {
	for i, x := range r.X {
		rate := r.Solver.F[i]
		if r.Log[i] {
			rate *= x
		}
		abrupt := math.Abs(x) < instant*math.Abs(rate)
		dying := r.System.Population[i] && !r.Log[i] && rate < 0
		soaring := x*rate > 0 && math.Abs(x) > blowUpGrowth*r.startSize
		switch {
		case abrupt && dying:
			r.fail(Collapsed, i)
			r.X[i] = 0
		case abrupt && soaring:
			r.fail(Unbounded, i)
			return
		}
	}
}

// hop takes one Euler step of size h, and reports whether the rate is defined after it.
func (r *Run) hop(h float64) bool {
	if !r.Solver.EulerSteps(h, 1, func() {}) {
		return false
	}
	r.Leap(r.Solver.T, r.Solver.Y)
	return true
}
