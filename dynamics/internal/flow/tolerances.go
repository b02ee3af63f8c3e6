package flow

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// logRounding is the relative tolerance of a logarithm. Its absolute error is the state's relative one,
	// so this need only allow for some fifty roundings of a large u.
	logRounding = 1e-14
	// leastTolerance is as good as zero, and leaves room above the subnormal numbers.
	leastTolerance = 1e-290
	// signedFloor is the share of its peak down to which a signed state keeps its relative accuracy.
	// It needs some floor, as it passes through zero.
	signedFloor = 1e-5
	// relaxedFloor is that share for every state of a relaxed run: the least that a plot shows.
	relaxedFloor = 1e-3
	// roundingNoise is a few roundings of the largest state, which can leak into any other's rate.
	roundingNoise = 1e-15
)

// A run that covers less than leastPace of its span in paceInterval attempts would need 30 million,
// more than any default budget. It is probably resolving noise, so it is relaxed.
const (
	paceInterval = 3000
	leastPace    = 1e-4
)

// setTolerances updates Peak, and fits each coordinate's tolerance to it.
func (r *Run) setTolerances() {
	s := r.Solver
	relative := r.options.RelTol
	for i, x := range r.X {
		if size := math.Abs(x); size > r.Peak[i] {
			r.Peak[i] = size
		}
		s.Rel[i] = relative
		switch {
		case r.Log[i]:
			s.Abs[i] = relative
			s.Rel[i] = logRounding
		case r.options.AbsTol > 0:
			s.Abs[i] = r.options.AbsTol
		case r.relaxed:
			s.Abs[i] = relaxedFloor*relative*r.Peak[i] + roundingNoise*max(linalg.MaxAbs(r.Peak), r.noiseSize)
		case r.System.Population[i]:
			s.Abs[i] = leastTolerance // ratios of tiny populations still steer the model
		default:
			s.Abs[i] = signedFloor*relative*r.Peak[i] + leastTolerance
		}
	}
}

// checkPace relaxes a run that all but stands still.
func (r *Run) checkPace() {
	if r.Solver.Attempts < r.nextCheck {
		return
	}
	if r.T-r.checkedAt < leastPace*r.options.Span {
		r.relaxed = true
	}
	r.checkedAt = r.T
	r.nextCheck = r.Solver.Attempts + paceInterval
}
