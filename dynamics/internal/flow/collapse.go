package flow

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// A step that error took below zero is tried again at zeroRetryShare of its size. After mostZeroRetries
	// it is some 15,000 times shorter, and shortening it further will not help.
	zeroRetryShare  = 0.3
	mostZeroRetries = 8
	// clearlyNegative is how many tolerances below zero are beyond any numerical error.
	clearlyNegative = 1e3
	// underflowSize is so near leastTolerance that a smaller population's sign is noise.
	underflowSize = 1e-280
	// crossingHalvings locates a collapse to 1e-15 of a step, which is rounding.
	crossingHalvings = 50
)

// nonNegativeFrom marks the states that may not fall below zero on a run from x.
// The system's proof for the unmarked ones holds only if none of them starts there.
func nonNegativeFrom(s *system.System, x []float64) []bool {
	for i, proved := range s.NonNegative {
		if proved && x[i] < 0 {
			return s.Population
		}
	}
	return s.NonNegative
}

// emptied handles a state that is within an instant of zero, and reports whether there is one.
// A population collapses there. Any other non-negative state is set to zero, and the run goes on.
func (r *Run) emptied(instant float64) bool {
	for i, nonNegative := range r.nonNegative {
		falling := nonNegative && !r.Log[i] && r.Solver.F[i] < 0 && r.abrupt(i, instant)
		if !falling || !r.drains(i) {
			continue
		}
		if r.System.Population[i] {
			r.fail(Collapsed, i)
			r.X[i] = 0
			return true
		}
		if r.X[i] > 0 {
			r.Solver.Y[i] = 0
			r.Leap(r.T, r.Solver.Y)
			return true
		}
	}
	return false
}

// drains reports whether state i reaches zero in a finite time, and does not just fall fast towards a small value:
// its loss per head grows like a power as it shrinks.
func (r *Run) drains(i int) bool {
	copy(r.scratch, r.X)
	loss := func(size float64) float64 {
		r.scratch[i] = size
		r.System.Rule.Into(r.T, r.scratch, r.rate)
		return -r.rate[i]
	}
	near := max(nearProbe*r.Peak[i], leastTolerance)
	far := near * (farProbe / nearProbe)
	perHead := loss(near) / near
	return perHead > 0 && perHead >= singularGrowth*loss(far)/far
}

// overshotZero handles a step in which a non-negative state fell below zero. If it is a population whose rate at
// zero is negative, that is a collapse. Otherwise it is numerical error, and the step is taken back.
func (r *Run) overshotZero() bool {
	when, culprit := r.firstZeroCrossing()
	if culprit < 0 {
		return false
	}
	s := r.Solver
	before, after := s.Y0[culprit], s.Y[culprit]
	r.At(when, r.scratch)
	r.scratch[culprit] = 0
	r.System.Rule.Into(when, r.scratch, r.rate)
	// A rate that is zero now and negative just after shows only in steps that keep falling from zero.
	keepsFalling := before == 0 && after < -clearlyNegative*s.Abs[culprit] && r.retries >= mostZeroRetries
	if r.System.Population[culprit] && (r.rate[culprit] < 0 || keepsFalling) {
		r.fail(Collapsed, culprit)
		r.T = when
		copy(r.X, r.scratch)
		return false
	}
	r.retries++
	underflowed := before < underflowSize && after > -underflowSize
	if underflowed || r.retries > mostZeroRetries {
		r.mustClamp = true
		return false
	}
	s.Undo(zeroRetryShare)
	return true
}

// firstZeroCrossing returns the non-negative state that first fell below zero in the last step, or -1.
func (r *Run) firstZeroCrossing() (when float64, culprit int) {
	when = r.Solver.T
	culprit = -1
	for i, nonNegative := range r.nonNegative {
		if !nonNegative || r.Log[i] {
			continue
		}
		if t, crossed := r.zeroCrossing(i); crossed && t <= when {
			when = t
			culprit = i
		}
	}
	return when, culprit
}

// zeroCrossing returns when, in the last step, component i fell below zero.
func (r *Run) zeroCrossing(i int) (float64, bool) {
	s := r.Solver
	h := s.T - s.T0
	hasTrough := s.F0[i] < 0 && s.F[i] > 0
	mayDip := hasTrough && s.Y0[i] < -h*s.F0[i] // its first tangent reaches zero
	if s.Y[i] >= 0 && !mayDip {
		return 0, false
	}
	negligible := r.isLarge() && max(s.Y0[i], math.Abs(s.Y[i])) < s.Abs[i]
	if negligible {
		return 0, false
	}
	value := func(t float64) float64 { return s.Component(t, i) }
	below := s.T
	if s.Y[i] >= 0 {
		dip, found := linalg.BelowZero(value, s.T0, s.T)
		if !found {
			return 0, false
		}
		below = dip
	}
	share, _ := linalg.Edge(func(share float64) bool { return value(s.T0+share*(below-s.T0)) >= 0 }, crossingHalvings)
	return s.T0 + share*(below-s.T0), true
}

// clamp sets to zero the non-negative states of x that lie below it.
func (r *Run) clamp(x []float64) {
	for i, nonNegative := range r.nonNegative {
		if nonNegative && !r.Log[i] && x[i] < 0 {
			x[i] = 0
		}
	}
}
