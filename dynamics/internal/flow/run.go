package flow

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// forcedStepsPerSpan is the least number of steps where the rule depends on t,
	// or a brief pulse could pass between two of them.
	forcedStepsPerSpan = 200
	// A turn is located to the run's tolerance over turnDivisor, so that it adds no error of its own,
	// but to no less than finestTurn of a step, where the rate's rounding takes over.
	turnDivisor = 10
	finestTurn  = 1e-10
)

// Options control a run's accuracy.
type Options struct {
	RelTol float64
	// AbsTol of 0 chooses one for each state.
	AbsTol float64
	// Span is the length of time of interest.
	Span float64
	// ForcedSteps raises the least number of steps in the span where the rule depends on t.
	ForcedSteps int
	// LazyLogs takes logarithms only while a state is far from its start, so the run's coordinates can change
	// between steps. It is for callers who read only the states.
	LazyLogs bool
	// Safety, if set, replaces the solver's factor of that name. It must lie between 0 and 1.
	Safety float64
	// Stopped, if set, cuts the diagnosis of a blow-up short once it is true. The run is then void.
	Stopped func() bool
}

// ODE makes the steppers of ordinary differential equations: Run and Tangent.
type ODE struct{ System *system.System }

// Solution implements Steppers.
func (o ODE) Solution(t float64, x []float64, options Options) TurningStepper {
	return NewRun(o.System, t, x, options)
}

// Variations implements Steppers.
func (ODE) Variations(c *Coordinates, width int, scale []float64) VariationalStepper {
	return NewTangent(c, width, scale)
}

// Run is the Stepper of ordinary differential equations.
// After Step it has moved from T0 to T, and X is the state at T.
type Run struct {
	*Coordinates
	Solver *ivp.Solver
	T0, T  float64
	X      []float64
	// Peak is the largest magnitude of each state so far.
	Peak   []float64
	Status Status
	// Culprit is the state that collapsed or grew without bound.
	Culprit int
	// Slid reports that the solution has slid along a jump, at reduced accuracy.
	Slid bool

	options Options
	start   []float64
	// noiseSize is the start's size, or 1 if that is zero.
	noiseSize float64
	// nonNegative marks the states that may not fall below zero.
	nonNegative []bool
	accuracy    []accuracy
	// dormantSize is where a state's first rise from zero is over.
	dormantSize float64
	// These are those of Progress.
	coarse, grazed, underflowed, outOfRange bool
	// lost is room for a list of the states that have underflowed.
	lost []int
	// lostFactors is made when a large system first has some.
	lostFactors *linalg.SparseLU[float64]
	// largestPeak is that of all states.
	largestPeak float64
	// switches is nil for a smooth rule.
	switches *switches
	// lazy is nil if the coordinates never change.
	lazy *lazyLogs
	// guards is room for what a kernel must check between steps.
	guards ivp.Guards
	// The pace was last checked at the time checkedAt, and is next checked at nextCheck attempts.
	checkedAt float64
	nextCheck int
	// crawling says that the check has just found the run all but standing still.
	crawling bool
	// tinySteps and retries count steps in a row: very short ones, and those taken back.
	tinySteps, retries int
	// piece labels the smooth piece of the rule that holds at T.
	piece uint64
	// sliding says to try Euler steps next, and mustClamp to first raise negative populations to zero.
	sliding, mustClamp bool
	scratch, rate      []float64
}

// NewRun starts a solution at (t, x).
func NewRun(s *system.System, t float64, x []float64, options Options) *Run {
	r := &Run{
		Coordinates: NewCoordinates(s, t, x),
		T0:          t,
		T:           t,
		X:           slices.Clone(x),
		Peak:        make([]float64, s.N),
		options:     options,
		start:       slices.Clone(x),
		noiseSize:   cmp.Or(linalg.MaxAbs(x), 1),
		nonNegative: nonNegativeFrom(s, x),
		accuracy:    make([]accuracy, s.N),
		checkedAt:   t,
		nextCheck:   paceInterval,
		piece:       s.Piece(t, x),
		scratch:     make([]float64, s.N),
		rate:        make([]float64, s.N),
	}
	if options.LazyLogs {
		r.putOffLogs()
	}
	r.Solver = ivp.New(r.Coordinates, s.N)
	r.Solver.Safety = cmp.Or(options.Safety, r.Solver.Safety)
	useKernel(r.Solver, r.Coordinates, 0)
	if s.Piecewise() {
		r.switches = newSwitches(s)
	}
	if !r.Solver.Start(t, r.From(x)) {
		r.undefined()
	}
	r.markDormant()
	r.setTolerances()
	return r
}

// Step implements Stepper. When it changes Status, T is where the solution ends.
func (r *Run) Step(end float64) { r.step(end, nil) }

// step is Step. Given a Watch, it may first pass steps that are of no interest to that.
func (r *Run) step(end float64, w *Watch) {
	if r.mustClamp {
		r.clamp(r.Solver.Y)
		r.Leap(r.T, r.Solver.Y)
		r.mustClamp = false
	}
	r.chooseCoordinates()
	r.T0 = r.T
	r.limitStep()
	switch {
	case r.slide(end):
		r.finishStep()
	case r.switches != nil && r.Solver.CrossJump(end, r.pieceOf):
		r.watchForSliding(r.Solver.T - r.Solver.T0)
		r.finishStep()
	case r.crawling && r.dashAtPole(end):
	case !r.solve(end, w):
		r.diagnoseFailure(end)
	case !r.leftPlainRange() && !r.overshotCorner():
		r.finishStep()
	}
}

// finishStep accepts the solver's step, unless it took a state below zero.
func (r *Run) finishStep() {
	if r.isLarge() {
		r.settleTinyValues()
	}
	if !r.overshotZero() && r.Status == Running {
		r.accept()
	}
}

// timeAt is the time at a share of the solver's last step.
func (r *Run) timeAt(share float64) float64 {
	if share == 1 {
		return r.Solver.T
	}
	return r.Solver.T0 + share*(r.Solver.T-r.Solver.T0)
}

// accept moves the run to the end of the solver's step.
// What it does after a step, setGuards must foresee.
func (r *Run) accept() {
	r.T = r.Solver.T
	r.retries = 0
	r.State(r.Solver.Y, r.X)
	r.clamp(r.X)
	if piece := r.System.Piece(r.T, r.X); piece != r.piece {
		r.piece = piece
		r.grazed = r.grazed || r.grazes()
	}
	r.underflowed = r.underflowed || r.lostStatesGrow() || r.floorMatters()
	for i, x := range r.X {
		if math.Abs(x) > Bound {
			r.endAtBound(i)
			break
		}
	}
	r.checkPace()
	r.setTolerances()
}

// Progress implements Stepper.
func (r *Run) Progress() Progress {
	return Progress{
		From:        r.T0,
		To:          r.T,
		Work:        r.Solver.Attempts,
		Status:      r.Status,
		FailedAt:    r.T,
		Culprit:     r.Culprit,
		Stiff:       r.Solver.WasStiff,
		Slid:        r.Slid,
		Coarse:      r.coarse,
		Grazed:      r.grazed,
		Underflowed: r.underflowed,
		OutOfRange:  r.outOfRange,
	}
}

// Now implements Stepper.
func (r *Run) Now() []float64 { return r.X }

// Dense implements Stepper.
func (r *Run) Dense() bool { return true }

// At implements Stepper.
func (r *Run) At(t float64, x []float64) {
	r.Solver.At(t, x)
	r.State(x, x)
	r.clamp(x)
}

// Turning implements TurningStepper, for coordinate i.
func (r *Run) Turning(i int, sign float64) (float64, bool) {
	s := r.Solver
	turns := sign*s.F0[i] > 0 && sign*s.F[i] <= 0
	if r.T == r.T0 || !turns {
		return 0, false
	}
	rateAt := func(t float64) float64 {
		s.At(t, r.scratch)
		r.Rate(t, r.scratch, r.rate)
		return r.rate[i]
	}
	tolerance := max(finestTurn, r.options.RelTol/turnDivisor) * (s.T - s.T0)
	t, _ := linalg.Root(rateAt, s.T0, s.T, s.F0[i], s.F[i], tolerance)
	return t, true
}

// Leap moves the solution to the coordinates u at time t.
func (r *Run) Leap(t float64, u []float64) {
	if !r.Solver.Jump(t, u) {
		r.Status = Undefined
	}
	r.T0, r.T = t, t
	r.State(u, r.X)
	r.piece = r.System.Piece(t, r.X)
}
