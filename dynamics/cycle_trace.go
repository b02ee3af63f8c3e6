package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// Lengths here are in the weighted units of flow.Shooting.Weights.
const (
	// A branch is only drawn, so its tolerances are loose: the integrator's, and the last Newton step.
	// The points and cycles that are reported are solved for again.
	cycleTraceTolerance = 1e-8
	cycleTraceNewton    = 1e-5
	// leastCycleStep is Newton's tolerance, below which a step cannot be told from standing still.
	leastCycleStep = cycleTraceNewton
	// mostCycleStep keeps the drawn branch smooth. With sweepUnits, it takes at least twenty steps across the sweep.
	mostCycleStep = 0.2
	sweepUnits    = 4
	// mostCyclePoints is enough to cross the sweep many times.
	mostCyclePoints = 300
	// birthAmplitude is the size of a branch's first cycle. The parameter lies only about its square from
	// the Hopf point, yet the cycle stands well clear of Newton's tolerance.
	birthAmplitude = 2e-3
	// vanishingAmplitude is the size at which a shrinking cycle, or the gap between two loops, counts as gone.
	vanishingAmplitude = 2 * birthAmplitude
	// approachShare of the way to a vanishing point is the longest step, so that none passes through it.
	approachShare = 0.7
	// growthShare of its own amplitude is a growing cycle's longest step, as a branch bends most while it is small.
	growthShare = 2
)

// Shooting hands a branch over to collocation at these limits.
const (
	// legSteps of integration are for one direction of a branch, and cycleSteps for getting to its next cycle.
	// Collocation is cheaper by then.
	legSteps   = 30_000
	cycleSteps = 2000
	// hugeMultiplier leaves few digits of the small multipliers, and shrinks the reach of Newton's method.
	hugeMultiplier = 1e6
	// neutralNearness to 1 magnifies the error of a shot to Newton's tolerance and beyond.
	neutralNearness = 1e-5
	// A multiplier below lostMultiplier of the largest, or of 1, may be all error in an ordinary shot.
	lostMultiplier = 1e-10
)

// cycleTrace follows one family of cycles by shooting. Its unknowns are the nodes, ln(period) and the parameter.
type cycleTrace struct {
	arc.Tracer
	shooting *flow.Shooting
	cycleChart
	cycleTrend
	// legEnd and cycleEnd, unless zero, are the counts of steps at which shooting gives up this direction.
	legEnd, cycleEnd int
	// predict, if set, turns the guess that Newton's method is given into a better one, or returns nil.
	predict func(guess []float64) []float64
}

func cycleParameter(z []float64) float64 { return z[len(z)-1] }

func cycleLogPeriod(z []float64) float64 { return z[len(z)-2] }

func (c *CycleDiagram) newTrace(ctx context.Context, chart cycleChart) *cycleTrace {
	s := c.model.system(c.values.with(c.sweep.Parameter, chart.value), c.sweep.Parameter)
	shooting := c.model.newShooting(ctx, s, c.values, chart.origin, cycleTraceTolerance)
	shooting.Vary(func(value float64) float64 { return c.sweep.weight(value) / sweepUnits }, cycleTraceTolerance)
	t := &cycleTrace{shooting: shooting, cycleChart: chart, cycleTrend: cycleTrend{sweep: c.sweep}}
	unbounded := cycleSegments*s.N + 1 // every unknown but the parameter
	t.Tracer = arc.Tracer{
		Solver:    arc.Solver{Problem: t, Tolerance: cycleTraceNewton},
		Lower:     append(slices.Repeat([]float64{math.Inf(-1)}, unbounded), c.sweep.Min),
		Upper:     append(slices.Repeat([]float64{math.Inf(1)}, unbounded), c.sweep.Max),
		MinStep:   leastCycleStep,
		MaxStep:   mostCycleStep,
		MaxPoints: mostCyclePoints,
		Limit:     t.limitStep,
	}
	return t
}

// follow traces the branch from start in one direction, with a budget of its own.
func (t *cycleTrace) follow(ctx context.Context, start, direction []float64) *arc.Path {
	t.predict = t.extrapolate
	t.legEnd = t.shooting.Steps() + legSteps
	defer func() { t.legEnd, t.cycleEnd = 0, 0 }()
	return t.From(ctx, start, direction)
}

// isTooCostly reports whether collocation should take over.
func (t *cycleTrace) isTooCostly() bool {
	return t.cycleEnd > 0 && t.shooting.Steps() > min(t.legEnd, t.cycleEnd)
}

// staysNeutral reports whether a multiplier has been all but 1 for a whole step. The equations are then so nearly
// singular that the error of a shot can carry it to another branch.
func (v *cycleVisit) staysNeutral() bool {
	return v.previous != nil && hasMultiplierNearOne(v.multipliers, neutralNearness) &&
		hasMultiplierNearOne(v.previous.multipliers, neutralNearness)
}

// areSound reports whether shooting has multipliers, largest first, that its errors have not outgrown.
// By Liouville's formula their product is positive.
func areSound(multipliers []complex128) bool {
	if len(multipliers) == 0 || cmplx.Abs(multipliers[0]) > hugeMultiplier {
		return false
	}
	sign := complex(1, 0)
	for _, multiplier := range multipliers {
		if cmplx.Abs(multiplier) < lostMultiplier*max(1, cmplx.Abs(multipliers[0])) {
			return true
		}
		sign *= multiplier / complex(cmplx.Abs(multiplier), 0)
	}
	return real(sign) > 0
}

func (t *cycleTrace) setTolerances(integrator, newton float64) {
	t.shooting.SetTolerance(integrator)
	t.Tolerance = newton
}

// state implements cycleMethod.
func (t *cycleTrace) state(z []float64) []float64 { return t.shooting.Shallowest(z) }

// invaded implements cycleMethod.
func (t *cycleTrace) invaded(z []float64) bool {
	if !t.shooting.OnFace() || !t.shooting.Cover(z) {
		return false
	}
	within := t.shooting.Multipliers(t.shooting.Present())
	return len(within) == 0 || leastMargin(within) > 2*leastMargin(allMultipliers(t.shooting))+multiplierNoise
}

// amplitude is the root mean square distance of the nodes from their mean, in weighted units.
func (t *cycleTrace) amplitude(z []float64) float64 {
	n := len(t.origin)
	weights := t.shooting.Weights(z)
	sum := 0.0
	for i := range n {
		mean := 0.0
		for k := range cycleSegments {
			mean += z[k*n+i] / cycleSegments
		}
		for k := range cycleSegments {
			apart := (z[k*n+i] - mean) / weights[i]
			sum += apart * apart
		}
	}
	return math.Sqrt(sum)
}

// loopGap is how far the cycle is from repeating after half its period, in the units of amplitude.
func (t *cycleTrace) loopGap(z []float64) float64 {
	half := len(t.origin) * cycleSegments / 2
	weights := t.shooting.Weights(z)
	sum := 0.0
	for i := range half {
		apart := (z[i] - z[half+i]) / weights[i]
		sum += apart * apart / 2
	}
	return math.Sqrt(sum)
}

// limitStep is the tracer's Limit. At a branch's first point, previous is z.
func (t *cycleTrace) limitStep(previous, z []float64) float64 {
	visit := t.visit(previous, z)
	visit.multipliers, visit.noise = t.multipliersOfSolved(z)
	step, end := t.nextStep(previous, visit)
	visit.end = end
	t.cycleEnd = t.shooting.Steps() + cycleSteps
	return step
}

// nextStep returns the longest step after z, which shortens as the cycle shrinks or its two loops merge.
// Where the cycle is lost, it returns zero and the reason.
func (t *cycleTrace) nextStep(previous []float64, visit *cycleVisit) (float64, End) {
	z := visit.z
	first := visit.previous == nil
	amplitude := t.amplitude(z)
	shrinking := amplitude < t.amplitude(previous)
	gap := t.loopGap(z)
	merging := gap < amplitude/2 && gap <= t.loopGap(previous)
	switch {
	case merging && gap < vanishingAmplitude && !first:
		return 0, EndFlip
	case shrinking && amplitude < vanishingAmplitude:
		return 0, EndHopf
	case t.periodHasDiverged(visit, func() []complex128 { return visit.multipliers }):
		return 0, EndPeriod
	case !areSound(visit.multipliers), amplitude > smallCycle && visit.staysNeutral():
		return 0, EndStalled
	case t.shooting.FeelsFloor(z):
		return 0, EndPrecision
	case t.shooting.Fades(z) && t.standsStill(visit):
		return 0, EndBoundary
	case merging:
		return approachShare * gap, ""
	case shrinking:
		return approachShare * amplitude, ""
	default:
		return growthShare * amplitude, ""
	}
}
