package flow

import "github.com/nullcline/nullcline/dynamics/internal/system"

// resettableRun begins a new Run at each reset, since a jump may call for other coordinates and tolerances.
type resettableRun struct {
	*Run
	// earlier sums up the runs before this one.
	earlier Progress
}

// NewResettableRun starts a solution of ordinary differential equations at (t, x).
func NewResettableRun(s *system.System, t float64, x []float64, options Options) Resettable {
	return &resettableRun{Run: NewRun(s, t, x, options)}
}

// Reset implements Resettable.
func (r *resettableRun) Reset(t float64, x []float64) {
	r.earlier = r.Progress()
	r.Run = NewRun(r.System, t, x, r.options)
}

// Progress implements Stepper.
func (r *resettableRun) Progress() Progress {
	p := r.Run.Progress()
	p.Work += r.earlier.Work
	p.Stiff = p.Stiff || r.earlier.Stiff
	p.Slid = p.Slid || r.earlier.Slid
	p.Coarse = p.Coarse || r.earlier.Coarse
	p.Grazed = p.Grazed || r.earlier.Grazed
	p.Underflowed = p.Underflowed || r.earlier.Underflowed
	return p
}

// SpanFor is the Options.Span at which a run whose rule depends on t takes steps up to a given length.
func SpanFor(longestStep float64) float64 { return forcedStepsPerSpan * longestStep }
