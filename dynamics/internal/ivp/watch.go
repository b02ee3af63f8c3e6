package ivp

import "context"

// Watch says which step a caller wants to see, and keeps a tally of the steps on the way.
type Watch struct {
	// A step is wanted if it reaches Time, or brings the count of attempts to Work.
	Time float64
	Work int
	// Maxima and Minima, if set, mark the components whose turns are wanted.
	Maxima, Minima []bool
	// Turns, if set, counts the steps in which each component's rate changed sign.
	Turns []int
	// Low and High, if set, are widened to hold the solution at the end of each step.
	Low, High []float64
	// Context, if set, makes a step fail at its next rejected attempt once it is done.
	Context context.Context
}

// Record tallies the last step of s, and reports whether a wanted turn lies in it.
func (w *Watch) Record(s *Solver) (turned bool) {
	for i := range w.Turns {
		if s.F0[i]*s.F[i] < 0 {
			w.Turns[i]++
		}
	}
	for i := range w.Low {
		if s.Y[i] < w.Low[i] {
			w.Low[i] = s.Y[i]
		}
		if s.Y[i] > w.High[i] {
			w.High[i] = s.Y[i]
		}
	}
	for i, wanted := range w.Maxima {
		if wanted && s.F0[i] > 0 && s.F[i] <= 0 {
			return true
		}
	}
	for i, wanted := range w.Minima {
		if wanted && s.F0[i] < 0 && s.F[i] >= 0 {
			return true
		}
	}
	return false
}

// Guard describes, for one component, the steps after which the caller would only update the tolerance.
type Guard struct {
	// Such a step ends from Least to Most.
	Least, Most float64
	// Positive excludes a step with a trough whose first tangent reaches below zero.
	Positive bool
	// After it, Abs is AbsPerPeak·peak + AbsBase.
	AbsPerPeak, AbsBase float64
}

// Guards are the checks that a caller makes between steps, in a form that a kernel can make too.
type Guards struct {
	Components []Guard
	// Peak is the largest size of each of the Evaluation's States at the end of a step.
	Peak []float64
}
