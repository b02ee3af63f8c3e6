package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// Bound is where the range of floating point ends for a state, with room for the sums within a step.
	Bound = 1e305
	// nearOverflow is so large a state or rate that a step may fail for that alone.
	nearOverflow = 1e280
	// boundHalvings locates the passing of Bound to 1e-12 of a step.
	boundHalvings = 40
	// clearGrowth is how far beyond its start a state must be for the end of a run to be put down to its growth.
	clearGrowth = 10
)

const (
	// instantShare of the time so far is an instant. Steps fail at about 1e-16 of it, so a singularity that
	// stops the solver lies well within one. Near t = 0, leastTimeShare of the span stands in for the time.
	instantShare   = 1e-10
	leastTimeShare = 1e-6
	// crawlInstants is how far ahead of a crawling run a pole may lie. The crawl slows to a stop a few instants short.
	crawlInstants = 100
	// hopsPerInstant makes the hop over a jump too short for its error to show.
	hopsPerInstant = 100
	// scoutTolerance is enough to see whether abrupt growth levels off, at about one step for each factor of e.
	scoutTolerance = 1e-4
	// These attempts take a state across the whole range of floating point, roughly and at full accuracy.
	scoutAttempts = 5000
	dashAttempts  = 50_000
)

// LeavingRange is the status of a solution whose state passes Bound from the size last. start is the largest of all
// starts, as one state may only take over another's. One that has hardly grown on the way is only too large for us.
func LeavingRange(start, last float64) Status {
	if math.Abs(last)/clearGrowth > math.Abs(start) {
		return Unbounded
	}
	return Undefined
}

func (r *Run) fail(status Status, culprit int) {
	r.Status = status
	r.Culprit = culprit
}

// leaveRange ends a run whose state i, or its rate, is too large for floating point.
func (r *Run) leaveRange(i int) {
	r.fail(LeavingRange(linalg.MaxAbs(r.start), r.X[i]), i)
	r.outOfRange = true
}

// endAtBound cuts the last step where state i passes Bound, so the run ends on a finite state.
func (r *Run) endAtBound(i int) {
	share, _ := linalg.Edge(func(share float64) bool {
		r.At(r.timeAt(share), r.X)
		return linalg.MaxAbs(r.X) <= Bound
	}, boundHalvings)
	r.T = r.timeAt(share)
	r.At(r.T, r.X)
	r.leaveRange(i)
}

// undefined ends a run whose rate is not finite, and notes whether that is an overflow.
func (r *Run) undefined() {
	r.Status = Undefined
	for i := range r.X {
		if !linalg.Finite(r.Solver.F[i:i+1]) && r.System.BeyondRange(r.T, r.X, i) {
			r.Culprit = i
			r.outOfRange = true
		}
	}
}

// diagnoseFailure decides what it means that no step size works. It ends the run, moves it, or prepares another try.
func (r *Run) diagnoseFailure(end float64) {
	if r.logsPutOff() {
		r.lazy.forGood = true
		return
	}
	instant := r.instant()
	r.retries++
	if r.switches != nil && r.Solver.CrossJump(end, r.pieceOf) {
		r.watchForSliding(r.Solver.T - r.Solver.T0)
		r.finishStep()
		return
	}
	if r.emptied(instant) {
		return
	}
	if linalg.MaxAbs(r.X) > nearOverflow {
		r.leaveRange(largest(r.X))
		return
	}
	if r.anyAbrupt(instant) && r.dash(min(r.T+instant, end), instant) {
		return
	}
	// At a jump from exactly zero no relative error is small, so hop over it.
	mayHop := r.System.Piecewise() && r.retries < mostCornerRetries
	if mayHop && r.Solver.EulerSteps(min(instant/hopsPerInstant, end-r.T), 1, func() {}) {
		r.watchForSliding(r.Solver.T - r.Solver.T0)
		r.finishStep()
		return
	}
	if r.relaxAll() {
		return
	}
	r.Status = Undefined
	r.outOfRange = linalg.MaxAbs(r.Solver.F) > nearOverflow
	r.Culprit = largest(r.Solver.F)
}

func (r *Run) instant() float64 {
	return instantShare * max(math.Abs(r.T), leastTimeShare*r.options.Span)
}

// dashAtPole serves a run that crawls towards a pole in t. There the rounding of t keeps the steps tiny,
// though none may fail. It reports whether the run moved or ended.
func (r *Run) dashAtPole(end float64) bool {
	r.crawling = false
	instant := crawlInstants * r.instant()
	return r.drivenToInfinity(instant) >= 0 && r.dash(min(r.T+instant, end), instant)
}

func largest(x []float64) int {
	size := linalg.MaxAbs(x)
	return max(0, slices.IndexFunc(x, func(v float64) bool { return math.Abs(v) == size }))
}

// abrupt reports whether state i changes by its own size within an instant.
func (r *Run) abrupt(i int, instant float64) bool {
	change := instant * math.Abs(r.Solver.F[i])
	if r.Log[i] {
		return change > 1
	}
	return change > math.Abs(r.X[i])
}

func (r *Run) anyAbrupt(instant float64) bool {
	for i := range r.X {
		if r.abrupt(i, instant) {
			return true
		}
	}
	return false
}

// growing reports whether state i, which is x at the solver's point, moves away from zero.
func (r *Run) growing(i int, x float64) bool {
	if r.Log[i] {
		return r.Solver.F[i] > 0
	}
	return x*r.Solver.F[i] > 0
}

// dash follows a change that is too fast for the digits of t, up to end. Growth that levels off is passed, and
// growth that goes on to the end of floating point is a blow-up. It reports whether the run moved or ended.
func (r *Run) dash(end, instant float64) bool {
	s := r.Solver
	blownUp, divisor := r.dashLimits()
	inRange := func() bool {
		r.State(s.Y, r.scratch)
		stopped := r.options.Stopped != nil && r.options.Stopped()
		return linalg.MaxAbs(r.scratch) < blownUp && !stopped
	}
	looser := max(1, scoutTolerance/r.options.RelTol)
	for i := range s.Y {
		s.Abs[i] *= looser
		s.Rel[i] *= looser
	}
	levelsOff := s.Dash(end, scoutAttempts/divisor, inRange)
	culprit := r.overflowing(min(blownUp, nearOverflow))
	s.Undo(0)
	r.setTolerances()
	if levelsOff {
		if s.Dash(end, dashAttempts/divisor, inRange) {
			r.finishStep()
			return true
		}
		s.Undo(0)
		return false
	}
	if culprit < 0 {
		culprit = r.drivenToInfinity(instant)
	}
	if culprit >= 0 {
		r.fail(Unbounded, culprit)
	}
	return culprit >= 0
}

// overflowing returns the largest growing state at the solver's point, if a state has reached a size or a rate
// is about to overflow there, or else -1.
func (r *Run) overflowing(size float64) int {
	r.State(r.Solver.Y, r.scratch)
	if linalg.MaxAbs(r.scratch) < size && linalg.MaxAbs(r.Solver.F) < nearOverflow {
		return -1
	}
	culprit := -1
	for i, x := range r.scratch {
		if r.growing(i, x) && (culprit < 0 || math.Abs(x) > math.Abs(r.scratch[culprit])) {
			culprit = i
		}
	}
	return culprit
}

// drivenToInfinity returns a state that soars at a pole in t, which no dash can come nearer to, or else -1.
func (r *Run) drivenToInfinity(instant float64) int {
	if r.System.Autonomous {
		return -1
	}
	for i, x := range r.X {
		if r.abrupt(i, instant) && r.growing(i, x) && math.Abs(x) > clearGrowth*r.noiseSize {
			return i
		}
	}
	return -1
}
