package flow

import "math"

const (
	// logRounding is the relative tolerance of a logarithm. Its absolute error is the state's relative one,
	// so this need only allow for some fifty roundings of a large u.
	logRounding = 1e-14
	// leastTolerance is as good as zero, and leaves room above the subnormal numbers.
	leastTolerance = 1e-290
	// signedFloor is the share of its peak down to which a signed state keeps its relative accuracy.
	// It needs some floor, as it passes through zero.
	signedFloor = 1e-5
	// dormantFloor is that share of the smallest start for a state that first rises from zero. It rises as a high
	// power of t, whose relative error no short step makes small, and soon leaves so early an error behind.
	dormantFloor = 1e-30
	// relaxedFloor is that share of its peak for a relaxed state: the least that a plot shows.
	relaxedFloor = 1e-3
	// roundingNoise is a few roundings of the largest state, which can leak into any other's rate.
	roundingNoise = 1e-15
	// noisyShare of the tolerance is where rounding begins to steer the step size.
	noisyShare = 0.01
)

// A run that covers less than leastPace of its span in paceInterval attempts would need 30 million,
// more than any default budget. It may be resolving noise, so its states are relaxed.
const (
	paceInterval = 3000
	leastPace    = 1e-4
)

// accuracy says how small a state may get and keep its relative accuracy.
type accuracy int

const (
	full    accuracy = iota
	dormant          // on its first rise from zero, where its rate was zero too
	relaxed          // given up on where it is tiny, as rounding drowns it there
)

// markDormant finds the states that start at zero with no rate.
func (r *Run) markDormant() {
	least := r.noiseSize
	for i, x := range r.X {
		if x != 0 {
			least = min(least, math.Abs(x))
		} else if r.Solver.F[i] == 0 {
			r.accuracy[i] = dormant
		}
	}
	r.dormantSize = dormantFloor * least
}

// setTolerances updates Peak, and fits each coordinate's tolerance to it.
func (r *Run) setTolerances() {
	s := r.Solver
	for i, x := range r.X {
		size := math.Abs(x)
		if size > r.Peak[i] {
			r.Peak[i] = size
		}
		if r.Peak[i] > r.largestPeak {
			r.largestPeak = r.Peak[i]
		}
		// Far ahead of a front, it is the steps' own error that makes a state fall.
		fell := size < r.Peak[i]/2 && !r.isLarge()
		if r.accuracy[i] == dormant && (size > r.dormantSize || fell) {
			r.accuracy[i] = full
		}
		s.Rel[i] = r.options.RelTol
		if r.Log[i] {
			s.Rel[i] = logRounding
		}
		perPeak, base := r.absoluteTolerance(i)
		s.Abs[i] = float64(perPeak*r.Peak[i]) + base // not fused, as a kernel repeats it
	}
}

// absoluteTolerance gives that of coordinate i as perPeak·Peak[i] + base.
func (r *Run) absoluteTolerance(i int) (perPeak, base float64) {
	relative := r.options.RelTol
	switch {
	case r.Log[i]:
		return 0, relative
	case r.logPutOff(i):
		return 0, leastTolerance
	case r.options.AbsTol > 0:
		return 0, r.options.AbsTol
	case r.accuracy[i] == relaxed:
		return relaxedFloor * relative, roundingNoise * max(r.largestPeak, r.noiseSize)
	case r.accuracy[i] == dormant:
		return 0, relative*r.dormantSize + leastTolerance
	case r.nonNegative[i]:
		return 0, leastTolerance // ratios of tiny populations still steer the model
	}
	return signedFloor * relative, leastTolerance
}

// checkPace relaxes a run that all but stands still. A non-negative state is spared unless rounding drowns it,
// since the span may just be long.
func (r *Run) checkPace() {
	s := r.Solver
	if s.Attempts < r.nextCheck {
		return
	}
	if r.T-r.checkedAt < leastPace*r.options.Span {
		r.crawling = true
		_, noise := r.System.Rule.WithError(r.X, false)
		for i, x := range r.X {
			drowned := noise[i]*(r.T-r.T0) > noisyShare*(s.Abs[i]+s.Rel[i]*math.Abs(x))
			if drowned || !r.nonNegative[i] {
				r.relax(i)
			}
		}
	}
	r.checkedAt = r.T
	r.nextCheck = s.Attempts + paceInterval
}

func (r *Run) relax(i int) {
	r.accuracy[i] = relaxed
	keepsDigits := r.Log[i] || r.logPutOff(i)
	if r.nonNegative[i] && !keepsDigits && r.options.AbsTol == 0 {
		r.coarse = true
	}
}

// relaxAll is the last resort of a run that cannot step. It reports whether any state was left to relax.
func (r *Run) relaxAll() bool {
	changed := false
	for i, a := range r.accuracy {
		if a != relaxed {
			r.relax(i)
			changed = true
		}
	}
	r.setTolerances()
	return changed
}
