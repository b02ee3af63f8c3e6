package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/loop"
)

const (
	// loopSteps is the budget for one end of a branch, in steps of integration. A plain loop takes
	// a hundredth of it, and a stiff one a third.
	loopSteps = 250_000
	// loopValueTolerance is the error, in weights of the sweep, up to which a loop's value counts as converged.
	loopValueTolerance = 1e-8
	// leastLoopError of the value is what the integrator's tolerance leaves, whatever the depth.
	leastLoopError = 1e-10
	// sameLoopValue, in weights, is ten times the tolerance.
	sameLoopValue = 10 * loopValueTolerance
	// sameLoopShape is the share of the swing by which the extents of one loop may differ, as drawn twice.
	sameLoopShape = 1e-2
	// edgeShare of the sweep is less than a dot of a plot.
	edgeShare = 1e-3
	// A branch that was given up has not shown that its period diverges. Its last cycle must then lie within
	// unfinishedGap of the loop, as a share of the swing, and within unfinishedDistance weights of its value.
	unfinishedGap      = 0.1
	unfinishedDistance = 0.05
)

// lastCycle is the cycle at an end of a branch.
type lastCycle struct {
	value float64
	// times increase over one period, and the last of the states is the first again.
	times     []float64
	states    [][]float64
	stability Stability
}

// wantsLoop reports whether nameEnd has any use for the last cycle of a branch that ends so. Where
// the cycles at only one value are wanted, it can at most spare a caveat.
func (c *CycleDiagram) wantsLoop(end End) bool {
	return (end == EndPeriod && c.only == nil) || end == EndStalled || end == EndBudget || end == EndPrecision
}

// nameEnd adds the loop on which a branch ends to the Points, and returns the branch's end: EndPeriod if there
// is a loop, and otherwise the one given. It adds a caveat if the period diverges and there is no loop to show for it.
func (c *CycleDiagram) nameEnd(ctx context.Context, end End, last lastCycle) End {
	if !c.wantsLoop(end) || len(last.states) == 0 {
		return end
	}
	cycle := loop.Orbit{Times: last.times, States: last.states}
	weight := loopWeight(c.sweep, last.value)
	f := c.model.loopFlow(ctx, c.values.with(c.sweep.Parameter, last.value), last.states, loopSteps, c.sweep)
	found := f.Locate(cycle, last.value)
	// On the sweep's edge it is usually a rate that vanishes, and the cycle only slows down.
	onEdge := min(last.value-c.sweep.Min, c.sweep.Max-last.value) < edgeShare*(c.sweep.Max-c.sweep.Min)
	near := found != nil && found.Gap < unfinishedGap && math.Abs(found.Value-last.value) < unfinishedDistance*weight
	switch {
	case ctx.Err() != nil:
	case found == nil && end == EndPeriod && !onEdge:
		c.caveat("the period grows without bound near %s = %.6g, where no loop through saddles or a fold was found",
			last.value)
	case found == nil:
	case end == EndPeriod && c.sweep.excludes(found.Value):
		c.caveat("the cycles end on a loop just outside the range, at %s = %.6g", found.Value)
	case c.sweep.excludes(found.Value):
	case end == EndPeriod || near:
		c.addLoop(found, last.stability)
		return EndPeriod
	}
	return end
}

// loopFlow prepares the search for loops near some states, at the totals of v's start.
func (m *Model) loopFlow(ctx context.Context, v Values, near [][]float64, steps int, sweeps ...Sweep) *loop.Flow {
	var free []int
	var values, weights []float64
	for _, sweep := range sweeps {
		value := v.Parameters[sweep.Parameter]
		free = append(free, sweep.Parameter)
		values = append(values, value)
		weights = append(weights, loopWeight(sweep, value))
	}
	f := loop.NewFlow(ctx, m.system(v, free...), m.sizes(v), weights, steps)
	f.KeepTotals(v.Start, values, near)
	return f
}

// loopWeight is the change of a parameter that counts as one. However narrow the sweep, the loop's value
// cannot be known to more digits, and nor can it where it happens to lie near zero.
func loopWeight(sweep Sweep, value float64) float64 {
	const valueShare, widthShare = 0.1, 0.01
	return max(sweep.weight(value), valueShare*math.Abs(value), widthShare*(sweep.Max-sweep.Min))
}

// addLoop adds a loop, and reports whether it is new. stability is that of a cycle near it.
func (c *CycleDiagram) addLoop(found *loop.Loop, stability Stability) bool {
	switch {
	case found.Judged && found.Attracts:
		stability = Stable
	case found.Judged:
		stability = Unstable
	}
	weight := loopWeight(c.sweep, found.Value)
	spread := found.Error + leastLoopError*weight
	p := Bifurcation{
		Kind:      loopKind(found.Kind),
		Value:     found.Value,
		State:     found.Equilibria[0],
		Bracket:   Range{Min: found.Value - spread, Max: found.Value + spread},
		Converged: found.Error < loopValueTolerance*weight,
		Loop: &Loop{
			Points:     found.States,
			Equilibria: found.Equilibria,
			Stability:  stability,
			Above:      found.Above,
			times:      found.Times,
		},
	}
	lowest := extentOfAll(found.States).low
	p.Negative = c.model.outOfReach(c.values.with(c.sweep.Parameter, p.Value), lowest, c.model.sizes(c.values))
	known := slices.ContainsFunc(c.Points, func(q Bifurcation) bool {
		return q.Kind == p.Kind && math.Abs(q.Value-p.Value) < sameLoopValue*weight+spread && q.Loop.sameShape(p.Loop)
	})
	if known {
		return false
	}
	c.Points = append(c.Points, p)
	if !p.Converged {
		c.caveat("the loop near %s = %.6g was not located to full accuracy", p.Value)
	}
	return true
}

func loopKind(kind loop.Kind) PointKind {
	switch kind {
	case loop.Heteroclinic:
		return Heteroclinic
	case loop.SaddleNode:
		return SNIC
	}
	return Homoclinic
}

func extentOfAll(points [][]float64) extent {
	box := extentOf(points[0])
	for _, x := range points {
		box.add(x)
	}
	return box
}

func (l *Loop) sameShape(other *Loop) bool {
	a, b := extentOfAll(l.Points), extentOfAll(other.Points)
	swing := linalg.Moved(a.high, -1, a.low)
	for i := range swing {
		swing[i] += steadySwingShare*math.Abs(a.high[i]) + steadySwing
	}
	return max(linalg.Distance(a.low, b.low, swing), linalg.Distance(a.high, b.high, swing)) < sameLoopShape
}
