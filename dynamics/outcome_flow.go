package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// A flow is followed in legs, with a check for an equilibrium after each.
const (
	// A leg has shortestLeg steps, about two turns, plus a sixth of the steps so far, up to longestLegExtra.
	// So the checks cost little, and a run overshoots its verdict by a sixth at most.
	shortestLeg     = 30
	legDivisor      = 6
	longestLegExtra = 500
	// mostLegs ends a run whose steps grow without limit, before its time, which doubles each leg, overflows.
	mostLegs = 600
	// firstHorizon is the share of the time span at which a leg first ends, since many runs settle early.
	firstHorizon = 0.25
	// escapeFactor times the start's size counts as unbounded: far beyond the search for equilibria,
	// yet within the budget of a run that grows slowly.
	escapeFactor = 1e30
)

// flowSearch follows a flow until it can tell where it leads.
type flowSearch struct {
	*flow.Run
	effort effort
	// usual holds the states' usual sizes.
	usual []float64
	// living lists the states that did not start at a zero they cannot leave.
	living []int
	// closingSteps counts the steps taken to close orbits.
	closingSteps int
	// lastDistance is the distance to the equilibrium in sight at the last check.
	lastDistance float64
	peaks        peakLog
}

// flowOutcome follows a flow from v's start. usual gives the states' usual sizes.
func flowOutcome(ctx context.Context, s *system.System, v Values, usual []float64, e effort) Outcome {
	f := &flowSearch{
		Run:          flow.NewRun(s, 0, v.Start, flow.Options{RelTol: e.tolerance, Span: v.Time}),
		effort:       e,
		usual:        usual,
		lastDistance: math.Inf(1),
	}
	f.living = system.Present(s.Absent(v.Start, f.sizes()))
	f.peaks.restart(0, f.Solver.Y)
	if s.IsRoot(v.Start, system.RootSlack) {
		return f.restingAt(v.Start)
	}
	horizon := firstHorizon * v.Time
	for legs := 0; f.steps() < e.steps && legs < mostLegs && ctx.Err() == nil; legs++ {
		turns := make([]int, s.N)
		if o, found := f.runLeg(horizon, turns); found {
			return o
		}
		if o, ended := f.ended(v); ended {
			return o
		}
		if f.T >= horizon {
			horizon = 2 * f.T
		}
		if o, found := f.settled(); found {
			return o
		}
		f.chooseSection(turns)
	}
	return f.aperiodic(ctx)
}

// runLeg steps towards the horizon, and returns a cycle if it finds one. It counts each coordinate's turns.
func (f *flowSearch) runLeg(horizon float64, turns []int) (Outcome, bool) {
	limit := f.steps() + shortestLeg + min(f.steps()/legDivisor, longestLegExtra)
	for f.T < horizon && f.steps() < limit && f.Status == flow.Running {
		f.Step(horizon)
		if !f.recordStep(turns) {
			continue
		}
		if o, found := f.closed(); found {
			return o, true
		}
		f.extrapolate()
	}
	return Outcome{}, false
}

// ended returns the outcome of a run from v that cannot or need not go on.
func (f *flowSearch) ended(v Values) (Outcome, bool) {
	size := linalg.MaxAbs(f.X)
	switch {
	case f.Status != flow.Running:
		return endedBy(stopOf(f.Status), f.T, f.Culprit), true
	case size > escapeFactor*max(1, linalg.MaxAbs(v.Start)):
		largest := slices.IndexFunc(f.X, func(x float64) bool { return math.Abs(x) == size })
		return endedBy(StopUnbounded, f.T, largest), true
	case f.Slid && f.T > v.Time:
		return undecided("the run slides along a jump in the equations"), true
	}
	return Outcome{}, false
}

func (f *flowSearch) steps() int { return f.Solver.Attempts }

// sizes returns the largest magnitude of each state so far, or 1 for one that has stayed zero.
func (f *flowSearch) sizes() []float64 {
	sizes := slices.Clone(f.Peak)
	for i, size := range sizes {
		if size == 0 {
			sizes[i] = 1
		}
	}
	return sizes
}

// aperiodic classifies a run that used its whole budget, by its largest Lyapunov exponent (Benettin's method).
func (f *flowSearch) aperiodic(ctx context.Context) Outcome {
	const (
		// fewestStates follows from the Poincaré-Bendixson theorem: a planar flow has no chaos and no torus.
		fewestStates = 3
		// The exponent is a long average, so its tolerance may be looser than the run's, up to a limit.
		loosening        = 100
		loosestTolerance = 1e-5
	)
	o := undecided(reasonOutOfWork)
	o.State = slices.Clone(f.X)
	if f.peaks.keepRising() {
		o.Reason = "the swings were still growing when the work budget ran out"
	}
	recent := f.peaks.all[len(f.peaks.all)/4:] // the first quarter is the transient
	if len(f.living) < fewestStates || len(recent) < 2*fewestSamples {
		return o
	}
	units := f.units(recent)
	o.State = f.survivors(units)
	coordinates := flow.NewCoordinates(f.System, 0, o.State)
	start := coordinates.From(o.State)
	tolerance := min(loosening*f.effort.tolerance, loosestTolerance)
	stretching, ok := flow.Stretch(ctx, coordinates, start, coordinates.Scale(f.sizes()), f.effort.stretch, tolerance)
	if !ok {
		return o
	}
	points := make([][]float64, len(recent))
	for k, p := range recent {
		points[k] = p.at
	}
	o.LyapunovExponent = stretching.Exponent()
	return o.decidedAs(aperiodicKind(stretching.Growth, points, units))
}

// keepRising reports whether each peak of the run's second half is as high as the one before.
func (l *peakLog) keepRising() bool {
	const fewestPeaks = 4 // so that the second half has two to compare
	byHeight := func(a, b peak) int { return cmp.Compare(a.at[l.section], b.at[l.section]) }
	return len(l.all) >= fewestPeaks && slices.IsSortedFunc(l.all[len(l.all)/2:], byHeight)
}
