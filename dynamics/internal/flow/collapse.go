package flow

import "github.com/nullcline/nullcline/dynamics/internal/linalg"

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

// overshotZero handles a step in which a population fell below zero. If its rate at zero is
// negative, that is a collapse. Otherwise it is numerical error, and the step is taken back.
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
	if r.rate[culprit] < 0 || keepsFalling {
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

// firstZeroCrossing returns the population that first fell below zero in the last step, or -1.
func (r *Run) firstZeroCrossing() (when float64, culprit int) {
	when = r.Solver.T
	culprit = -1
	for i, isPopulation := range r.System.Population {
		if !isPopulation || r.Log[i] {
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
	value := func(t float64) float64 {
		s.At(t, r.scratch)
		return r.scratch[i]
	}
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

// clamp sets to zero the populations of x that lie below it.
func (r *Run) clamp(x []float64) {
	for i, isPopulation := range r.System.Population {
		if isPopulation && !r.Log[i] && x[i] < 0 {
			x[i] = 0
		}
	}
}
