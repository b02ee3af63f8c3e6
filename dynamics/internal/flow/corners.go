package flow

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// mostCornerRetries is ample, since each retry ends far nearer to the corner than the one before.
	mostCornerRetries = 4
	// cornerHalvings locates a corner to 1e-9 of a step, well within cornerMargin.
	cornerHalvings = 30
	// cornerMargin is the share of a step within which a corner counts as lying on its end.
	cornerMargin = 1e-7
)

const (
	// A step shorter than tinyStep of the span would need a million like it. One corner causes a few;
	// tinyStepsToSlide of them in a row suggest that the solution is caught on a jump.
	tinyStep         = 1e-6
	tinyStepsToSlide = 50
	// slideStep is the share of the span in one Euler step. It gives about three digits for 200,000 evaluations.
	slideStep = 5e-6
	// slideChange is the most that one of them may change a state by, as a share of its size, however long the span.
	slideChange = 5e-4
	// slideSteps of them make one step of the run, which is thus a thousandth of the span at most.
	slideSteps = 200
	// leastChatter is the fewest crossings that show sliding: one passes the jump, and two graze it.
	leastChatter = 3
)

// overshotCorner takes back a step that crossed a corner or jump of the rule,
// so that the next one ends on it.
func (r *Run) overshotCorner() bool {
	if !r.System.Piecewise() {
		return false
	}
	s := r.Solver
	r.watchForSliding(s.T - s.T0)
	pieceAt := func(share float64) uint64 {
		r.At(r.timeAt(share), r.scratch)
		return r.System.Piece(r.timeAt(share), r.scratch)
	}
	if r.retries >= mostCornerRetries {
		return false
	}
	if share, found := r.briefFlip(); found {
		r.retries++
		s.Undo(share)
		return true
	}
	last := pieceAt(1)
	if last == r.piece {
		return false
	}
	// A corner within the margin has been met already; another may follow it.
	first := pieceAt(cornerMargin)
	beforeCorner := func(share float64) bool { return share < cornerMargin || pieceAt(share) == first }
	share, _ := linalg.Edge(beforeCorner, cornerHalvings)
	if first == last || share > 1-cornerMargin {
		return false
	}
	r.retries++
	s.Undo(share)
	return true
}

// watchForSliding counts a step of size h, and has slide try its luck after a row of tiny ones.
func (r *Run) watchForSliding(h float64) {
	if h > tinyStep*r.options.Span {
		r.tinySteps = 0
		return
	}
	r.tinySteps++
	if r.tinySteps%tinyStepsToSlide == 0 {
		r.sliding = true
	}
}

// longestSlideStep is the Euler step that keeps about three digits.
func (r *Run) longestSlideStep() float64 {
	h := min(slideStep*r.options.Span, r.Solver.MaxStep)
	for i, rate := range r.Solver.F {
		size := 1.0
		if !r.Log[i] {
			size = max(r.Peak[i], r.noiseSize)
		}
		h = min(h, slideChange*size/math.Abs(rate))
	}
	return h
}

// slide follows a solution that a jump in the rule pushes back from both sides, and reports whether it did.
// Small Euler steps that chatter across the jump tend to Filippov's sliding motion.
func (r *Run) slide(end float64) bool {
	if !r.sliding {
		return false
	}
	s := r.Solver
	piece := r.piece
	crossings := 0
	h := min(r.longestSlideStep(), (end-s.T)/slideSteps)
	r.sliding = s.EulerSteps(h, slideSteps, func() {
		r.State(s.Y, r.scratch)
		if now := r.System.Piece(s.T, r.scratch); now != piece {
			piece = now
			crossings++
		}
	})
	if !r.sliding {
		return false
	}
	if crossings < leastChatter {
		s.Undo(1.0 / slideSteps)
		r.sliding = false
		return false
	}
	if end-s.T < h/2 { // the sum of the steps missed the end by rounding
		s.T = end
	}
	r.Slid = true
	return true
}
