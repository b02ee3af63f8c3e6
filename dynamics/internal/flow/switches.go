package flow

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// mostRadians is how far a sine within a condition may turn in one step, which so holds one extreme of it at most.
	mostRadians = 1
	// dipReach allows for a margin that falls faster within a step than at either end.
	dipReach = 2
)

// switches watches the comparisons in a rule, so that none flips and flips back unseen within a step.
type switches struct {
	margins, frequencies *system.Form
	// start holds the margins and their rates at the start of a step, and end those at its end.
	start, end []float64
}

func newSwitches(s *system.System) *switches {
	margins, frequencies := s.Switches()
	return &switches{margins: margins, frequencies: frequencies}
}

// limitStep bounds the next step where the rule depends on t.
func (r *Run) limitStep() {
	if r.System.Autonomous {
		return
	}
	longest := r.options.Span / float64(max(forcedStepsPerSpan, r.options.ForcedSteps))
	if r.switches != nil {
		frequencies, ok := r.switches.frequencies.Eval(r.T, r.X)
		if fastest := linalg.MaxAbs(frequencies); ok && fastest > 0 {
			longest = min(longest, mostRadians/fastest)
		}
	}
	r.Solver.MaxStep = longest
}

// marginsAt evaluates the margins and their rates at a share of the solver's last step.
func (r *Run) marginsAt(share float64) []float64 {
	t := r.timeAt(share)
	r.At(t, r.scratch)
	values, _ := r.switches.margins.Eval(t, r.scratch)
	return values
}

// briefFlip returns a share of the last step at which a comparison differs from what it is at both ends.
func (r *Run) briefFlip() (share float64, found bool) {
	w := r.switches
	atStart, _ := w.margins.Eval(r.T, r.X)
	w.start = append(w.start[:0], atStart...)
	w.end = append(w.end[:0], r.marginsAt(1)...)
	start, end := w.start, w.end
	count := len(start) / 2
	h := r.Solver.T - r.Solver.T0
	for i := range count {
		side := math.Copysign(1, start[i])
		falling, rising := -side*start[count+i], side*end[count+i]
		hasTrough := side*end[i] > 0 && falling > 0 && rising > 0
		if !hasTrough || side*start[i] > dipReach*h*max(falling, rising) {
			continue
		}
		margin := func(share float64) float64 { return side * r.marginsAt(share)[i] }
		if share, found := linalg.BelowZero(margin, 0, 1); found {
			return share, true
		}
	}
	return 0, false
}
