package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// cycleAtTolerance is the integrator's in At. It is tighter than elsewhere, because near a fold or
	// a Hopf point a small error in the equations moves the cycle far.
	cycleAtTolerance = 1e-12
	// leastCycleAmplitude tells a cycle from an equilibrium, which solves the same equations with any period.
	leastCycleAmplitude = 1e-5
	// periodSlack is the share by which a period may lie outside those of the cycles on either side of it.
	periodSlack = 0.05
)

// At solves for the diagram's cycles at one value of its parameter.
func (c *CycleDiagram) At(value float64) []Cycle { return c.cyclesAt(context.Background(), value) }

// AtContext is At that can be cancelled. Its only error is ctx's.
func (c *CycleDiagram) AtContext(ctx context.Context, value float64) ([]Cycle, error) {
	cycles := c.cyclesAt(ctx, value)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return cycles, nil
}

// cyclesAt leaves out the cycles that it had not finished when ctx was done.
func (c *CycleDiagram) cyclesAt(ctx context.Context, value float64) []Cycle {
	if c.solve != nil {
		return c.solve(ctx, value)
	}
	return c.cyclesWhere(ctx, value, func(*CycleBranch, int) bool { return true })
}

// knows reports whether a cycle lies on one of the branches.
func (c *CycleDiagram) knows(ctx context.Context, cycle cycleAtValue) bool {
	mayHold := func(b *CycleBranch, i int) bool { return b.spansPeriod(i, cycle.Period) }
	return slices.ContainsFunc(c.cyclesWhere(ctx, cycle.value, mayHold), cycle.Same)
}

// spansPeriod reports whether the period may be that of a cycle between i-1 and i.
func (b *CycleBranch) spansPeriod(i int, period float64) bool {
	before, after := b.Cycles[i-1].Period, b.Cycles[i].Period
	return period > min(before, after)*(1-periodSlack) && period < max(before, after)*(1+periodSlack)
}

// cyclesWhere is cyclesAt for the wanted stretches, each from cycle i-1 to i of its branch.
func (c *CycleDiagram) cyclesWhere(
	ctx context.Context,
	value float64,
	wanted func(b *CycleBranch, i int) bool,
) []Cycle {
	var cycles []Cycle
	for k := range c.Branches {
		b := &c.Branches[k]
		for i := 1; i < len(b.Values); i++ {
			if !b.spans(i, value) || b.Values[i-1] == b.Values[i] || !wanted(b, i) {
				continue
			}
			solve := c.shootBetween
			if b.stretches[i-1].trail != nil {
				solve = c.collocateBetween
			}
			cycle, ok := solve(ctx, b, i, value)
			if ctx.Err() != nil {
				return cycles
			}
			if ok {
				cycle.Negative = c.isNegative(cycle, value)
				cycles = mergeCycles(cycles, []Cycle{cycle})
			}
		}
	}
	return cycles
}

// shootBetween solves for the cycle at a value between i-1 and i, which shooting found.
func (c *CycleDiagram) shootBetween(ctx context.Context, b *CycleBranch, i int, value float64) (Cycle, bool) {
	t := c.newTrace(ctx, b.cycleChart)
	t.setTolerances(cycleAtTolerance, preciseCycleNewton)
	z := t.cycleBetween(b.unknowns, i, value)
	if ctx.Err() != nil {
		return Cycle{}, false
	}
	if z == nil {
		return c.collocateNear(ctx, t, b, i, value)
	}
	if !(t.amplitude(z) > leastCycleAmplitude) {
		return Cycle{}, false
	}
	z, cycle := t.withLeastPeriod(z)
	if (!cycle.isSound() || cycle.hasLostMultiplier()) && ctx.Err() == nil {
		p := c.newProblem(ctx, b.cycleChart)
		cycle = recollocated(p, t.collocated(p, z), cycle, value)
	}
	return cycle, true
}

// collocateNear is for a cycle that shooting could draw, but not solve for precisely.
func (c *CycleDiagram) collocateNear(
	ctx context.Context, t *cycleTrace, b *CycleBranch, i int, value float64,
) (Cycle, bool) {
	p := c.newProblem(ctx, b.cycleChart)
	for _, z := range b.unknowns[i-1 : i+1] {
		solved, ok := pinned(p, t.collocated(p, z), reportedTolerance, value)
		if ok && b.spansPeriod(i, solved.Period()) {
			return collocatedCycle(p, solved.Orbit), true
		}
	}
	return Cycle{}, false
}

// collocateBetween is shootBetween on a collocated stretch. It does not go by the parameter, which may barely move.
func (c *CycleDiagram) collocateBetween(ctx context.Context, b *CycleBranch, i int, value float64) (Cycle, bool) {
	p := c.newProblem(ctx, b.cycleChart)
	stretch := b.stretches[i-1]
	step, ok := p.Step(stretch.trail, stretch.step)
	if !ok {
		return Cycle{}, false
	}
	if step.Hops {
		solved, ok := pinned(p, step.From, reportedTolerance, value)
		if beyond, found := p.Step(stretch.trail, stretch.step+1); !ok && found {
			solved, ok = pinned(p, beyond.From, reportedTolerance, value)
		}
		if !ok {
			return Cycle{}, false
		}
		return collocatedCycle(p, solved.Orbit), true
	}
	near := func(tolerance, shareTolerance float64) *colloc.Orbit {
		miss := func(share float64) float64 {
			if solved, ok := p.Along(step, share, tolerance); ok {
				return solved.Parameters()[0] - value
			}
			return math.NaN()
		}
		share, _ := linalg.Root(miss, stretch.from, stretch.to, b.Values[i-1]-value, b.Values[i]-value, shareTolerance)
		solved, _ := p.Along(step, share, tolerance)
		return solved.Orbit
	}
	if solved, ok := pinned(p, near(walkTolerance, betweenTolerance), reportedTolerance, value); ok {
		return collocatedCycle(p, solved.Orbit), true
	}
	o := near(reportedTolerance, unpinnedTolerance)
	if o == nil || math.Abs(o.Parameters()[0]-value) > pinnedShare*p.Weight(0, value) {
		return Cycle{}, false
	}
	distinct := p.Metric(o).Length(o.Swelling()) > leastCycleAmplitude && p.Outline(o, 0).Laps() == 1
	return collocatedCycle(p, o), distinct
}
