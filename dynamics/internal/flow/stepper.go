// Package flow follows the solutions of a system of differential equations, and solves for its cycles.
package flow

import "context"

// Status says whether a solution can go on, and if not, why.
type Status int

// The statuses of a solution.
const (
	Running Status = iota
	Collapsed
	Unbounded
	Undefined
	// PiledUp is for events that come ever faster, and Halted for one that ends the run.
	PiledUp
	Halted
)

// Progress is how far a Stepper has come.
type Progress struct {
	// From and To are the ends of the last step. They are equal if it stayed put.
	From, To float64
	// Jumped reports that the last step was an event, at which the state jumped and no time passed.
	Jumped bool
	// Work counts the steps tried, with a costly one counting as several.
	Work   int
	Status Status
	// FailedAt is when a Status other than Running was met: To, or for a map the step after.
	FailedAt float64
	// Culprit is the state that collapsed or grew without bound.
	Culprit int
	// Stiff reports that an implicit method was used, and Slid that the solution slid along a jump.
	Stiff, Slid bool
	// Coarse reports that the tiny values of a non-negative state were given up to rounding.
	Coarse bool
	// Grazed reports that the solution lingered within its own error of a jump, and so may have crossed it wrongly.
	Grazed bool
	// Underflowed reports that a state fell too low for floating point where its size still mattered.
	Underflowed bool
	// OutOfRange reports that the run ended because Culprit, or its rate, left the range of floating point.
	OutOfRange bool
	// StepTooLong reports that noise is held for too long a step, beside the fastest changes of the solution.
	StepTooLong bool
}

// A Stepper is one solution that advances in time. Simulation and shooting see a system only as
// steppers, so a new kind of system is a new implementation. Add it to TestSteppersConform.
type Stepper interface {
	// Step moves towards end, and never past it. It may stay put to try again, so bound the calls by
	// Progress.Work. Call it only before end, and while the Status is Running.
	Step(end float64)
	Progress() Progress
	// Now returns the state at Progress.To. It is the stepper's own, and the next Step changes it.
	Now() []float64
	// Dense reports whether the solution exists between the ends of a step, as a map's does not.
	Dense() bool
	// At fills x with the state at a time within the last step, or at its end if not Dense.
	At(t float64, x []float64)
}

// A Resettable stepper lets an event change its state.
type Resettable interface {
	Stepper
	// Reset cuts the last step short at t, and goes on from the state x, with the system's parameters as they
	// now are. From and To become t. What has passed before t stays, as a delay needs it. Work goes on counting.
	Reset(t float64, x []float64)
}

// A TermStepper steps a system that has delays or noise.
type TermStepper interface {
	Stepper
	// SetTerms fills the system's Terms with their values at the state x and a time within the last step,
	// so that auxiliaries and events can be evaluated there. It must not change the rest of the run.
	SetTerms(t float64, x []float64)
}

// A TurningStepper also finds the peaks and troughs within a step.
type TurningStepper interface {
	Stepper
	// Turning returns the time in the last step at which state i had a Maximum or a Minimum.
	Turning(i int, sign float64) (t float64, found bool)
}

// The signs that Turning takes: that of the state's rate before the turn.
const (
	Maximum = 1
	Minimum = -1
)

// A VariationalStepper advances coordinates u together with V, their derivative by the start and by
// the free parameters. Its state is u, followed by the rows of V.
type VariationalStepper interface {
	Stepper
	// Restart begins at (t, u), with V the identity. Work goes on counting.
	Restart(t float64, u []float64)
	// SetTolerance sets the relative accuracy of u and of V.
	SetTolerance(solution, variations float64)
	// Velocity is du/dt at Progress.To.
	Velocity() []float64
}

// Steppers makes the steppers of one kind of system.
type Steppers interface {
	// Solution starts at (t, x).
	Solution(t float64, x []float64, options Options) TurningStepper
	// Variations has width columns of V. scale gives the sizes of the coordinates.
	Variations(c *Coordinates, width int, scale []float64) VariationalStepper
}

// A hurrier can take many steps at once, when nobody looks at them.
type hurrier interface {
	// hurry is one Step or more, to w.Time. Only the last may be one that w wants, or change the Status.
	hurry(w Watch)
}

// Advance steps until s reaches end, and reports whether it did. It gives up if s fails, its Work reaches
// the budget, or ctx is done. observe, if set, sees the progress after each step that moved.
// Without it, steps are faster.
func Advance(ctx context.Context, s Stepper, end float64, budget int, observe func(Progress)) bool {
	fast, canHurry := s.(hurrier)
	p := s.Progress()
	for p.To < end && p.Status == Running {
		if p.Work >= budget || ctx.Err() != nil {
			return false
		}
		if canHurry && observe == nil {
			fast.hurry(Watch{Time: end, Work: budget, Context: ctx})
		} else {
			s.Step(end)
		}
		p = s.Progress()
		if observe != nil && p.To > p.From {
			observe(p)
		}
	}
	return p.Status == Running
}
