package dynamics

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// cycleSegments is the number of shooting segments. More of them bear stronger instability.
// It is even, so that a doubled cycle's two loops can be compared node by node.
const cycleSegments = 6

const (
	// multiplierNoise is how near 1 a computed multiplier's modulus counts as 1:
	// about the error of the variations over one period.
	multiplierNoise = 1e-7
	// multiplierRounding is the share of the largest multiplier that rounding can add to the others.
	multiplierRounding = 1e-12
)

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
	Min, Max    []float64
	// Points trace the orbit once round. The cycles of a CycleBranch have none.
	Points [][]float64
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
	return m.cycleOf(context.Background(), v, o)
}

// CycleOfContext is CycleOf that can be cancelled. Its only error is ctx's.
func (m *Model) CycleOfContext(ctx context.Context, v Values, o Outcome) (Cycle, bool, error) {
	cycle, found := m.cycleOf(ctx, v, o)
	if err := ctx.Err(); err != nil {
		return Cycle{}, false, err
	}
	return cycle, found, nil
}

// cycleOf's result is void if ctx is done.
func (m *Model) cycleOf(ctx context.Context, v Values, o Outcome) (Cycle, bool) {
	if o.Kind != OutcomeCycle || m.Check(v) != nil || len(o.State) != len(m.States) {
		return Cycle{}, false
	}
	if m.Discrete {
		return mapCycle(m.system(v), o.State, int(o.Period)), true
	}
	return flowCycle(ctx, m.system(v), o, m.sizes(v)), true
}

// flowCycle refines the cycle that a run reached, by multiple shooting.
func flowCycle(ctx context.Context, s *system.System, o Outcome, sizes []float64) Cycle {
	shooting := flow.NewShooting(s, o.State, cycleSegments, sizes, preciseCycleTolerance)
	shooting.StopWith(ctx)
	shooting.Budget = preciseCycleSteps
	z := shooting.Guess(o.State, o.Period)
	if s.N > flow.MostShootingStates {
		outline := shooting.Outline(z, cycleDetail, unsolvedCycleTolerance)
		return Cycle{Period: o.Period, Stability: Undecided, Min: outline.Min, Max: outline.Max, Points: outline.Points}
	}
	if !o.Neutral { // among a family of closed orbits, Newton's method is singular
		solver := arc.Solver{Problem: shooting, Tolerance: preciseCycleNewton}
		better := solver.Correct(z, nil)
		if better != nil && linalg.Distance(better, z, shooting.Weights(z)) < mostCycleCorrection {
			z = better
		}
	}
	return cycleWithPoints(shooting, z)
}

func mapCycle(s *system.System, x []float64, period int) Cycle {
	c := Cycle{Period: float64(period), Points: orbitThrough(s, x, period)}
	box := extentOf(x)
	for _, point := range c.Points {
		box.add(point)
	}
	if _, jacobian, ok := power(s, x, period); ok {
		c.Multipliers = largestFirst(linalg.Eigenvalues(jacobian, s.N))
	}
	c.Min, c.Max = box.low, box.high
	c.Stability = stabilityOf(spectrumOf(c.Multipliers, true))
	return c
}

// cycleWithPoints describes the orbit z in full.
func cycleWithPoints(shooting *flow.Shooting, z []float64) Cycle {
	return describeCycle(shooting, z, cycleDetail, preciseCycleTolerance)
}

// describeCycle describes the orbit z, with detail points on each step of an outline at that tolerance.
func describeCycle(shooting *flow.Shooting, z []float64, detail int, tolerance float64) Cycle {
	multipliers := multipliersAt(shooting, z)
	if !shooting.FollowsFlow() {
		multipliers = nil // the variations miss a jump in the equations
	}
	outline := shooting.Outline(z, detail, tolerance)
	return Cycle{
		Period:      shooting.Period(z),
		Stability:   cycleStability(multipliers),
		Multipliers: multipliers,
		Min:         outline.Min,
		Max:         outline.Max,
		Points:      outline.Points,
	}
}

func multipliersAt(shooting *flow.Shooting, z []float64) []complex128 {
	if _, _, ok := shooting.Linearize(z, z); !ok {
		return nil
	}
	return largestFirst(allMultipliers(shooting))
}

// allMultipliers are those of the orbit last linearized, with an absent population's among them.
func allMultipliers(shooting *flow.Shooting) []complex128 {
	states := make([]int, shooting.System.N)
	for i := range states {
		states[i] = i
	}
	return shooting.Multipliers(states)
}

func largestFirst(values []complex128) []complex128 {
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	return values
}

func cycleSpectrum(multipliers []complex128) arc.Spectrum {
	s := spectrumOf(multipliers, true)
	s.Noise = multiplierNoise
	if len(s.Margins) > 0 {
		s.Noise += multiplierRounding * s.Margins[len(s.Margins)-1]
	}
	return s
}

func cycleStability(multipliers []complex128) Stability {
	return stabilityOf(cycleSpectrum(multipliers))
}
