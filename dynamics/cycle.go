package dynamics

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// cycleSegments is the number of shooting segments. More of them bear stronger instability.
// It is even, so that a doubled cycle's two loops can be compared node by node.
const cycleSegments = 6

// Two results describe one orbit if they agree this well. A cycle from a branch is right to about
// 1e-6, so these leave a wide margin, and still tell apart two cycles close to a fold.
const (
	samePeriodShare = 1e-4
	sameExtentShare = 1e-3
	// A state that barely moves is given a swing of steadySwingShare of its size, or steadySwing if it is zero.
	steadySwingShare = 1e-6
	steadySwing      = 1e-12
)

const (
	// preciseCycleTolerance is the integrator's for a cycle that is reported, whose period is printed to ten digits.
	preciseCycleTolerance = 1e-11
	// preciseCycleNewton is the last Newton step for such a cycle. It leaves an error of about its square.
	preciseCycleNewton = 1e-7
	// preciseCycleSteps bounds one segment. It is generous, as the cycle is known to exist and may be stiff.
	preciseCycleSteps = 20_000
	// mostCycleCorrection is how far Newton's method may move a run's cycle. Any further, and it has found another.
	mostCycleCorrection = 1e-3
	// unsolvedCycleTolerance serves a cycle with too many states to solve for. It is as good as the run that found it.
	unsolvedCycleTolerance = 1e-10
	// mostCycleGap is the share of its swing by which a cycle may fail to close: the last of the digits
	// that a sharp spike keeps when it is integrated a second time.
	mostCycleGap = 1e-4
	// cycleDetail points on each step hide the corners of a drawn cycle.
	cycleDetail = 6
)

// Cycle is a periodic orbit.
type Cycle struct {
	Period    float64
	Stability Stability
	// Multipliers are the Floquet multipliers, largest first, without a flow's trivial one.
	// They are nil where they could not be computed.
	Multipliers []complex128
	// MultiplierError estimates the error of a multiplier near the unit circle. Within it, Stability is Undecided.
	MultiplierError float64
	// Neutral reports that the orbit is one of a family of closed orbits. Stability is then Undecided.
	Neutral bool
	// Approximate reports that the orbit did not close when it was integrated again, so its figures are rough.
	Approximate bool
	Min, Max    []float64
	// LogMin is the natural logarithm of Min, which still holds where a trough is so deep that Min reads 0.
	// It is NaN for a state that does not stay positive, and nil for a map.
	LogMin []float64
	// Peaks counts each state's peaks in one period. It is nil for a map, and at a Hopf point.
	Peaks []int
	// Points trace the orbit once round. The cycles of a CycleBranch have none.
	Points [][]float64
	// Jumps index those of the Points that an event leads to.
	Jumps []int
	// Samples are the states of a forced or pulsed model at the start of each period of the forcing,
	// or just after each return of an event. Such a cycle has neither LogMin nor Peaks.
	Samples [][]float64
	// Forced says that the cycle keeps step with a forcing, and so has no trivial multiplier.
	Forced bool
	// Negative says that a state which cannot become negative is negative on it, so that no run comes near.
	Negative bool
}

// isOutOfReach reports whether a cycle at v is Negative, by more than the error of its troughs.
func (m *Model) isOutOfReach(v Values, c Cycle) bool {
	const troughError = 1e-3 // of the swing, which allows for a trough that lies between two samples
	return m.outOfReach(v, linalg.Between(c.Min, c.Max, troughError), m.sizes(v))
}

// Same reports whether two results describe one orbit.
func (c Cycle) Same(other Cycle) bool {
	if !(math.Abs(c.Period-other.Period) < samePeriodShare*c.Period) {
		return false
	}
	swing := linalg.Moved(c.Max, -1, c.Min)
	for i := range swing {
		swing[i] += steadySwingShare*math.Abs(c.Max[i]) + steadySwing
	}
	return max(linalg.Distance(c.Min, other.Min, swing), linalg.Distance(c.Max, other.Max, swing)) < sameExtentShare
}

// CycleOf describes the cycle of an outcome at v, if it has one.
func (m *Model) CycleOf(v Values, o Outcome) (Cycle, bool) {
	cycle, found, _ := m.CycleOfContext(context.Background(), v, o)
	return cycle, found
}

// CycleOfContext is CycleOf that can be cancelled. Its only error is ctx's.
func (m *Model) CycleOfContext(ctx context.Context, v Values, o Outcome) (Cycle, bool, error) {
	if o.Kind != OutcomeCycle || m.Check(v) != nil || len(o.State) != len(m.States) {
		return Cycle{}, false, ctx.Err()
	}
	cycle, found := m.analyst(v).cycleOf(ctx, v, o)
	if err := ctx.Err(); err != nil {
		return Cycle{}, false, err
	}
	return cycle, found, nil
}

func (m ordinary) cycleOf(ctx context.Context, v Values, o Outcome) (Cycle, bool) {
	if m.Discrete {
		return mapCycle(m.system(v), o.State, int(o.Period)), true
	}
	return m.flowCycle(ctx, v, o), true
}

// flowCycle refines the cycle that a run reached, by multiple shooting or else by collocation.
func (m *Model) flowCycle(ctx context.Context, v Values, o Outcome) Cycle {
	shooting := m.newShooting(ctx, m.system(v), v, o.State, preciseCycleTolerance)
	shooting.Budget = preciseCycleSteps
	cycle, laps := refineCycle(shooting, o)
	if laps > 1 {
		o.Period = cycle.Period / float64(laps)
		if shorter, _ := refineCycle(shooting, o); !shorter.Approximate {
			return shorter
		}
	}
	solvable := !o.Neutral && len(m.States) <= flow.MostShootingStates && shooting.System.Autonomous
	if solvable && (!cycle.isSound() || cycle.hasLostMultiplier()) && ctx.Err() == nil {
		p := colloc.New(ctx, shooting.System, o.State, v.Start, m.sizes(v))
		return recollocated(p, p.FromRun(o.State, cycle.Period), cycle)
	}
	return cycle
}

// newShooting prepares to solve for cycles of s near the state x, at the totals of v's start.
func (m *Model) newShooting(
	ctx context.Context, s *system.System, v Values, x []float64, tolerance float64,
) *flow.Shooting {
	shooting := flow.NewShooting(s, x, cycleSegments, m.sizes(v), tolerance)
	shooting.StopWith(ctx)
	shooting.KeepTotals(s.Laws(), v.Start)
	return shooting
}

// refineCycle also returns how many times the result goes round its loop.
func refineCycle(shooting *flow.Shooting, o Outcome) (cycle Cycle, laps int) {
	z := shooting.Guess(o.State, o.Period)
	if shooting.System.N > flow.MostShootingStates {
		outline := shooting.Outline(z, cycleDetail, unsolvedCycleTolerance)
		return outlinedCycle(o.Period, outline), outline.Laps()
	}
	if !o.Neutral { // among a family of closed orbits, Newton's method is singular
		solver := arc.Solver{Problem: shooting, Tolerance: preciseCycleNewton}
		better := solver.Correct(z, nil)
		if better != nil && linalg.Distance(better, z, shooting.Weights(z)) < mostCycleCorrection {
			z = better
		}
	}
	cycle, laps = cycleWithPoints(shooting, z)
	if o.Neutral {
		cycle.judgeAsNeutral()
	}
	return cycle, laps
}

func mapCycle(s *system.System, x []float64, period int) Cycle {
	c := Cycle{Period: float64(period), Points: orbitThrough(s, x, period)}
	box := extentOf(x)
	for _, point := range c.Points {
		box.add(point)
	}
	if _, jacobian, ok := power(s, x, period); ok {
		laws := s.Laws()
		jacobian = laws.Reduce(linalg.Square(jacobian, s.N, s.Stride()), s.N)
		c.Multipliers = largestFirst(linalg.Eigenvalues(jacobian, s.N-len(laws)))
	}
	c.Min, c.Max = box.low, box.high
	c.judge(c.Multipliers, spectrumOf(c.Multipliers, true).Noise)
	return c
}

// cycleWithPoints describes the orbit z in full, and says how many times it goes round its loop.
func cycleWithPoints(shooting *flow.Shooting, z []float64) (cycle Cycle, laps int) {
	outline := shooting.Outline(z, cycleDetail, preciseCycleTolerance)
	cycle = outlinedCycle(shooting.Period(z), outline)
	if !cycle.Approximate { // the multipliers of an orbit that does not close mean nothing
		cycle.judge(confirmedMultipliers(shooting, z))
	}
	return cycle, outline.Laps()
}

// outlinedCycle is a cycle without multipliers.
func outlinedCycle(period float64, outline flow.Outline) Cycle {
	c := Cycle{
		Period:      period,
		Stability:   Undecided,
		Approximate: !(outline.Gap < mostCycleGap),
		Min:         outline.Min,
		Max:         outline.Max,
		LogMin:      outline.LogMin,
		Points:      outline.Points,
	}
	for _, peaks := range outline.Peaks {
		c.Peaks = append(c.Peaks, len(peaks))
	}
	return c
}
