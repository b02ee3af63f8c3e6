package flow

import "context"

// Watch tells StepUntil which step the caller wants to see, and keeps a tally of the steps on the way.
type Watch struct {
	// A step is wanted if it reaches Time, or brings Progress.Work to Work.
	Time float64
	Work int
	// Maxima and Minima, if set, mark the states whose turns are wanted: those that Turning finds.
	Maxima, Minima []bool
	// Turns, if set, counts the steps in which each coordinate's rate changed sign.
	Turns []int
	// Low and High, if set, are widened to hold the coordinates at the end of each step.
	Low, High []float64
}

// StepUntil is Step, repeated until a step is one that w wants, reaches end or changes Status, or until ctx is done.
// It takes at least one step, and is much faster than calling Step for each.
func (r *Run) StepUntil(ctx context.Context, end float64, w *Watch) {
	for {
		r.Step(end)
		if r.Status != Running {
			return
		}
		turned := r.T > r.T0 && w.record(r.Solver.Y, r.Solver.F0, r.Solver.F)
		arrived := r.T >= min(end, w.Time) || r.Solver.Attempts >= w.Work
		if turned || arrived || ctx.Err() != nil {
			return
		}
	}
}

// record tallies a step that ended at u, given the rates at both ends. It reports whether a wanted turn lies in it.
func (w *Watch) record(u, before, after []float64) (turned bool) {
	for i := range w.Turns {
		if before[i]*after[i] < 0 {
			w.Turns[i]++
		}
	}
	for i := range w.Low {
		w.Low[i] = min(w.Low[i], u[i])
		w.High[i] = max(w.High[i], u[i])
	}
	for i, wanted := range w.Maxima {
		turned = turned || wanted && before[i] > 0 && after[i] <= 0
	}
	for i, wanted := range w.Minima {
		turned = turned || wanted && before[i] < 0 && after[i] >= 0
	}
	return turned
}
