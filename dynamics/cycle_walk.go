package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
)

// The tolerances of collocation bound the error between mesh points. Periods, parameters and multipliers
// have about half as many digits again.
const (
	// walkTolerance is for a branch, which is only drawn.
	walkTolerance = 1e-5
	// locatingTolerance is for its bifurcations, and for verdicts that are in doubt.
	locatingTolerance = 1e-7
	// reportedTolerance is for a cycle whose extent is printed.
	reportedTolerance = 1e-9
)

const (
	// firstWalkStep is short, as the curvature is not yet known.
	firstWalkStep = 0.05
	// mostWalkSteps is enough to cross the sweep many times, and to lengthen a period by many powers of ten.
	mostWalkSteps = 600
	// A branch that has turned back mostWalkTurns times is likely to snake for ever, adding a spike each time.
	mostWalkTurns = 20
	// leastClosingSteps keeps the first steps, which lie beside the start, from closing a branch.
	leastClosingSteps = 4
	// closingReach is how far from a step's chord the start may lie to be worth a look, as a share of that chord.
	closingReach = 0.3
	// mergedLaps is the share of their difference a step away that is left where two laps are taken to merge.
	mergedLaps = 0.4
	// landedLaps is less of that difference than a step leaves which keeps to approachShare.
	landedLaps = 0.05
	// stillPace is less than a pitchfork has at crossingStep, and more than the error of a tangent.
	stillPace = 1e-6
	// leastMerger is the distance from a doubling within which even a tight mesh blurs the branch.
	leastMerger = 1e-4
	// Two laps whose peaks differ by less than closeLaps of the swing are beside a doubling. The error of a mesh that
	// is not the same on both then blurs the branch, unless the tolerance is tight.
	closeLaps = 0.05
	// unboundedGrowth is the logarithm of a millionfold size. If the parameter stands still by then, it has no bound.
	unboundedGrowth = 14
)

// cycleWalk follows a branch in one direction, by collocation. Its cycles are known by their places: k for the
// start of step k, and fractions in between. It stands for each by the numbers {place, ln(period), parameter}.
type cycleWalk struct {
	cycleTrend
	cycleChart
	problem *colloc.Problem
	steps   []colloc.Step
	// solved holds the cycles by place, and marks the numbers of those at the ends of the steps.
	solved map[float64]colloc.Point
	marks  [][]float64
	// between lists the other places from which a further one may be predicted.
	between []float64
	// gaps has the LapGap of each mark.
	gaps []float64
	// born says that the first cycle is the bifurcation at which the branch begins.
	// doubled says that this is a doubling.
	born, doubled bool
	end           End
	// turns counts the parameter's reversals, and lastTurn is its value at the last.
	turns    int
	lastTurn float64
	// lastShare is how much of the last step belongs to the branch.
	lastShare float64
}

// cycleChart is the state and the parameter at which the coordinates of some cycles were chosen.
type cycleChart struct {
	origin []float64
	value  float64
	// released says that the signed states which are zero at the origin need not stay so.
	released bool
}

// walkStart is where a walk begins.
type walkStart struct {
	colloc.Point
	// bornStep, if set, is the length of the first step off a bifurcation.
	// doubled says that this is a doubling.
	bornStep float64
	doubled  bool
	// history leads up to the start, if shooting has come that way.
	history *cycleVisit
	// home, if set, is the cycle at which the branch would close.
	home *cycleAtValue
	// budget is the most work for the walk.
	budget int
}

// cycleAtValue is a cycle with its parameter.
type cycleAtValue struct {
	Cycle
	value float64
}

func (c *CycleDiagram) newProblem(ctx context.Context, chart cycleChart) *colloc.Problem {
	v := c.values.with(c.sweep.Parameter, chart.value)
	p := colloc.New(ctx, c.model.system(v, c.sweep.Parameter), chart.origin, v.Start, c.model.sizes(v))
	p.Weight = func(_ int, value float64) float64 { return c.sweep.weight(value) / sweepUnits }
	if chart.released {
		p.Release()
	}
	return p
}

// walk follows a branch along the start's tangent, until it ends.
func (c *CycleDiagram) walk(ctx context.Context, chart cycleChart, start walkStart) *cycleWalk {
	w := &cycleWalk{
		cycleTrend: cycleTrend{sweep: c.sweep},
		cycleChart: chart,
		problem:    c.newProblem(ctx, chart),
		solved:     map[float64]colloc.Point{},
		born:       start.bornStep > 0,
		doubled:    start.doubled,
		lastShare:  1,
	}
	for v := start.history; v != nil; v = v.previous {
		w.visits = append(w.visits, v)
	}
	slices.Reverse(w.visits)
	walker := &colloc.Walker{
		Problem:   w.problem,
		Min:       c.sweep.Min,
		Max:       c.sweep.Max,
		Tolerance: walkTolerance,
		Here:      start.Point,
		Length:    firstWalkStep,
		Singular:  w.born,
	}
	if w.born {
		walker.Length = start.bornStep
		walker.Tolerance = locatingTolerance
	}
	w.arrive(start.Point)
	for w.end == "" {
		w.end = w.advance(walker, start)
	}
	return w
}

// advance takes one step, and returns the end if the branch has one.
func (w *cycleWalk) advance(walker *colloc.Walker, start walkStart) End {
	if w.problem.Work > start.budget || len(w.steps) >= mostWalkSteps || w.turns > mostWalkTurns {
		return w.giveUp(EndBudget)
	}
	limit := math.Inf(1)
	if !walker.Singular {
		var end End
		limit, end = w.longestStep(walker.Here)
		if end != "" {
			return end
		}
		walker.Tolerance = w.toleranceAt(walker.Here)
	}
	before := *walker
	step, ok := walker.Advance(limit)
	if share, passed := w.passesMerger(step, walker.Here); ok && passed && !before.Singular {
		*walker = before
		walker.Length = approachShare * share * step.Length
		return ""
	}
	if !ok {
		return w.giveUp(EndStalled)
	}
	w.steps = append(w.steps, step)
	reverses := cycleParameter(step.Direction)*cycleParameter(walker.Here.Tangents[0]) < 0
	if reverses && w.hasSwung(walker.Here.Parameters()[0]) {
		w.turns++
	}
	return w.endAt(w.arrive(walker.Here), walker.AtBound, start.home)
}

// hasSwung reports whether the parameter has plainly moved since the last turn, and if so makes this one the last.
func (w *cycleWalk) hasSwung(value float64) bool {
	swung := math.Abs(value-w.lastTurn) > stillShare*w.sweep.weight(value)
	if swung {
		w.lastTurn = value
	}
	return swung
}

// toleranceAt is tighter where the parameter barely moves, as along a canard. Its error would hide which way it goes.
func (w *cycleWalk) toleranceAt(p colloc.Point) float64 {
	if paceAt(w.problem, p) < stillShare || w.gaps[len(w.steps)] < closeLaps {
		return locatingTolerance
	}
	return walkTolerance
}

// standsStillAt reports whether the parameter's move along the tangent is all but lost in its error.
func (w *cycleWalk) standsStillAt(p colloc.Point) bool { return paceAt(w.problem, p) < stillPace }

// paceAt is the parameter's part of a tangent of length one.
func paceAt(problem *colloc.Problem, p colloc.Point) float64 {
	return math.Abs(cycleParameter(problem.Metric(p.Orbit).Unit(p.Tangents[0]))) / problem.Weight(0, p.Parameters()[0])
}

// arrive records the cycle at the end of the last step.
func (w *cycleWalk) arrive(p colloc.Point) *cycleVisit {
	z := w.keep(float64(len(w.steps)), p)
	w.marks = append(w.marks, z)
	w.gaps = append(w.gaps, w.problem.LapGap(p.Orbit))
	visit := &cycleVisit{z: z, lap: w.problem.Timed(p.Orbit)}
	if len(w.steps) == 0 && len(w.visits) > 0 { // shooting's last cycle is this one
		w.visits = w.visits[:len(w.visits)-1]
	}
	if len(w.visits) > 0 {
		visit.previous = w.visits[len(w.visits)-1]
	}
	w.visits = append(w.visits, visit)
	return visit
}

// keep returns the numbers that stand for a cycle from now on.
func (w *cycleWalk) keep(place float64, p colloc.Point) []float64 {
	w.solved[place] = p
	return []float64{place, math.Log(p.Period()), p.Parameters()[0]}
}

func (w *cycleWalk) pointOf(z []float64) colloc.Point { return w.solved[z[0]] }

// hasMultiplierNearOne reports whether any lies within a distance of 1.
func hasMultiplierNearOne(multipliers []complex128, distance float64) bool {
	return slices.ContainsFunc(multipliers, func(m complex128) bool { return cmplx.Abs(m-1) < distance })
}
