package flow

import (
	"cmp"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Status says whether a run can go on, and if not, why.
type Status int

// The statuses of a run.
const (
	Running Status = iota
	Collapsed
	Unbounded
	Undefined
)

// Bound is the size beyond which a state that started small counts as unbounded.
const Bound = 1e100

// Options control a run's accuracy.
type Options struct {
	RelTol float64
	// AbsTol of 0 chooses one for each state.
	AbsTol float64
	// Span is the length of time of interest.
	Span float64
}

// Run is one solution. After Step it has moved from T0 to T, and X is the state at T.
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
	// startSize is at least 1; noiseSize is the start's size, or 1 if that is zero.
	startSize, noiseSize float64
	// relaxed gives up on the relative accuracy of tiny states that rounding noise drowns.
	relaxed            bool
	checkedAt          float64
	nextCheck          int
	tinySteps, retries int
	piece              uint64
	sliding, clamp     bool
	scratch, rate      []float64
}

// NewRun starts a solution at (t, x).
func NewRun(s *system.System, t float64, x []float64, options Options) *Run {
	r := &Run{
		Coordinates: NewCoordinates(s, t, x), T0: t, T: t, options: options, checkedAt: t, nextCheck: 3000,
		X: append([]float64(nil), x...), Peak: make([]float64, s.N), scratch: make([]float64, s.N), rate: make([]float64, s.N),
		startSize: max(1, linalg.MaxAbs(x)), noiseSize: cmp.Or(linalg.MaxAbs(x), 1), piece: s.Piece(t, x),
	}
	r.Solver = ivp.New(r.Coordinates, s.N)
	if !s.Autonomous {
		r.Solver.MaxStep = options.Span / 200 // or a brief pulse could pass between two steps
	}
	r.setTolerances()
	if !r.Solver.Start(t, r.From(x)) {
		r.Status = Undefined
	}
	return r
}

func (r *Run) setTolerances() {
	s, rtol := r.Solver, r.options.RelTol
	for i, x := range r.X {
		if x = math.Abs(x); x > r.Peak[i] {
			r.Peak[i] = x
		}
		s.Rel[i] = rtol
		switch {
		case r.Log[i]:
			s.Abs[i], s.Rel[i] = rtol, 1e-14
		case r.options.AbsTol > 0:
			s.Abs[i] = r.options.AbsTol
		case r.relaxed:
			s.Abs[i] = 1e-3*rtol*r.Peak[i] + 1e-15*max(linalg.MaxAbs(r.Peak), r.noiseSize)
		case r.System.Population[i]:
			s.Abs[i] = 1e-290 // ratios of tiny populations still steer the model
		default:
			s.Abs[i] = 1e-5*rtol*r.Peak[i] + 1e-290
		}
	}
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

// Step moves towards end. It may stay put, to try again, so bound the calls by Solver.Attempts.
// When it changes Status, T is where the solution ends.
func (r *Run) Step(end float64) {
	s := r.Solver
	if r.clamp {
		r.Leap(r.T, r.clamped(s.Y))
		r.clamp = false
	}
	r.T0 = r.T
	if !r.slide(end) {
		if !s.Step(end) {
			r.diagnoseFailure()
			return
		}
		if r.overshotCorner() {
			return
		}
	}
	if r.overshotZero() || r.Status != Running {
		return
	}
	r.T, r.retries = s.T, 0
	r.State(s.Y, r.X)
	r.clamped(r.X)
	r.piece = r.System.Piece(r.T, r.X)
	for i, x := range r.X {
		if math.Abs(x) > r.limit() {
			r.endAtBound(i)
		}
	}
	if s.Attempts >= r.nextCheck {
		r.relaxed = r.relaxed || r.T-r.checkedAt < 1e-4*r.options.Span
		r.checkedAt, r.nextCheck = r.T, s.Attempts+3000
	}
	r.setTolerances()
}

func (r *Run) limit() float64 { return min(Bound*r.startSize, 1e305) }

// endAtBound cuts the last step where state i passes the limit, so the run ends on a finite state.
func (r *Run) endAtBound(i int) {
	r.Status, r.Culprit = Unbounded, i
	h := r.T - r.T0
	share, _ := linalg.Edge(func(share float64) bool {
		r.At(r.T0+share*h, r.X)
		return linalg.MaxAbs(r.X) <= r.limit()
	}, 40)
	r.T = r.T0 + share*h
	r.At(r.T, r.X)
}

// At fills x with the state at a time within the last step.
func (r *Run) At(t float64, x []float64) {
	r.Solver.At(t, x)
	r.State(x, x)
	r.clamped(x)
}

// clamped sets to zero, in place, the populations that lie below it.
func (r *Run) clamped(x []float64) []float64 {
	for i, isPopulation := range r.System.Population {
		if isPopulation && !r.Log[i] && x[i] < 0 {
			x[i] = 0
		}
	}
	return x
}

// diagnoseFailure decides what it means that no step size works.
func (r *Run) diagnoseFailure() {
	s := r.Solver
	instant := 1e-10 * max(math.Abs(r.T), 1e-6*r.options.Span)
	for i, x := range r.X {
		rate := s.F[i]
		if r.Log[i] {
			rate *= x
		}
		abrupt := math.Abs(x) < instant*math.Abs(rate)
		switch {
		case abrupt && r.System.Population[i] && !r.Log[i] && rate < 0:
			r.Status, r.Culprit, r.X[i] = Collapsed, i, 0
		case abrupt && x*rate > 0 && math.Abs(x) > 10*r.startSize:
			r.Status, r.Culprit = Unbounded, i
			return
		}
	}
	r.retries++
	switch {
	case r.Status != Running:
	case r.System.Piecewise() && r.retries < 4 && s.EulerSteps(instant/100, 1, func() {}):
		r.Leap(s.T, s.Y) // over a jump from exactly zero, where no relative error is small
	case !r.relaxed:
		r.relaxed = true
		r.setTolerances()
	default:
		r.Status = Undefined
	}
}
