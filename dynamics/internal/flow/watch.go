package flow

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/ivp"
)

// largestQuietLogarithm keeps a state within Bound, whatever its unit: it is under ln(Bound/mostUnit).
const largestQuietLogarithm = 650

// Watch tells StepUntil which step the caller wants to see, and keeps a tally of the steps on the way.
// Its components are the coordinates, and its turns those that Turning finds.
type Watch = ivp.Watch

// StepUntil is Step, repeated until a step is one that w wants, reaches end or changes Status, or until ctx is done.
// It takes at least one step, and is much faster than calling Step for each.
func (r *Run) StepUntil(ctx context.Context, end float64, w *Watch) {
	for {
		r.step(end, w)
		if r.Status != Running {
			return
		}
		turned := r.T > r.T0 && w.Record(r.Solver)
		arrived := r.T >= min(end, w.Time) || r.Solver.Attempts >= w.Work
		if turned || arrived || ctx.Err() != nil {
			return
		}
	}
}

// hurry implements hurrier.
func (r *Run) hurry(w Watch) {
	w.Context = nil // an abandoned step would be diagnosed as a singularity
	r.step(w.Time, &w)
}

// solve has the solver take a step. Given a Watch, a kernel may first pass steps on which neither that nor
// any check of the run would act.
func (r *Run) solve(end float64, w *Watch) bool {
	s := r.Solver
	if w == nil || !s.Compiled() || !r.setGuards() {
		return s.Step(end)
	}
	paced := *w
	paced.Work = min(w.Work, r.nextCheck)
	stepped := s.StepPast(end, &paced, &r.guards)
	if s.T0 != r.T {
		r.T0, r.T = s.T0, s.T0
		r.retries = 0
		r.State(s.Y0, r.X)
	}
	return stepped
}

// setGuards describes the steps after which accept would only move the run and update Peak and the tolerances.
// It reports false if any step may need more.
func (r *Run) setGuards() bool {
	if r.switches != nil {
		return false
	}
	if r.guards.Components == nil {
		r.guards = ivp.Guards{Components: make([]ivp.Guard, len(r.X)), Peak: r.Peak}
	}
	for i := range r.X {
		if r.accuracy[i] == relaxed {
			return false
		}
		guard := &r.guards.Components[i]
		guard.Least, guard.Most = r.quietRange(i)
		guard.Positive = r.nonNegative[i] && !r.Log[i]
		guard.AbsPerPeak, guard.AbsBase = r.absoluteTolerance(i)
	}
	return true
}

// quietRange is where coordinate i may end a step and set off no check.
func (r *Run) quietRange(i int) (least, most float64) {
	switch {
	case r.Log[i]:
		return r.extraordinaryRange(i, r.floor[i], largestQuietLogarithm)
	case r.logPutOff(i):
		return r.plainRange(i)
	case r.accuracy[i] == dormant && r.Peak[i] > 0:
		return math.Inf(1), 0
	case r.Peak[i] == 0:
		return 0, 0
	case r.nonNegative[i]:
		return underflowSize, Bound
	}
	return -Bound, Bound
}
