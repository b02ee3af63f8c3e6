package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

const (
	// A bifurcation of cycles is located to cycleCrossingTolerance, which is the multipliers' own noise.
	// Newton's last step, cycleCrossingNewton, leaves an error far below that.
	cycleCrossingTolerance = 1e-7
	cycleCrossingNewton    = 1e-6
	// locatingSteps lets the search for bifurcations cost somewhat more than following a branch may.
	locatingSteps = 3 * legSteps
	// canardErrorShare of the sweep's weight is the error of the parameter along a canard.
	canardErrorShare = 2e-7
	// nearbyCycles to each side hold the longest stretch over which a multiplier's crossing is sought.
	nearbyCycles = 4
)

// A branch stops short of the Hopf point at which it ends, at vanishingAmplitude. These allow for what is left.
const (
	hopfValueShare  = 2e-3
	hopfPeriodShare = 0.01
	// The equilibrium may lie outside the last cycle by its swing, this share of the state, and hopfStateNoise.
	hopfStateShare = 0.05
	hopfStateNoise = 1e-9
)

// cycleMethod is shooting or collocation, on one leg of a branch. z stands for one of its cycles, and ends
// with ln(period) and the parameter.
type cycleMethod interface {
	// describe gives the cycle as a branch keeps it, without points.
	describe(z []float64) Cycle
	// state returns one on the cycle, at which a run can start.
	state(z []float64) []float64
	// invaded reports whether the multiplier nearest the unit circle is the growth of an absent population.
	invaded(z []float64) bool
	site(z []float64) cycleSite
	lastCycle(ctx context.Context, z []float64, stability Stability) lastCycle
}

// cycleTip is an end of a branch. It has no method if the branch was begun there.
type cycleTip struct {
	end    End
	method cycleMethod
	z      []float64
}

// record adds a branch that shooting began, with its bifurcations. behind has no path if the branch was followed
// one way only. birth is the Hopf point that it began at, if any.
func (c *CycleDiagram) record(ctx context.Context, t *cycleTrace, behind, ahead shotLeg, birth *Bifurcation) {
	if ctx.Err() != nil {
		return
	}
	path := ahead.path
	tips := [2]cycleTip{{end: behind.end}, {end: ahead.end, method: t, z: path.Points[len(path.Points)-1]}}
	if behind.path != nil {
		path = arc.Joined(behind.path, path)
		tips[0] = cycleTip{end: behind.end, method: t, z: path.Points[0]}
	}
	if tips[0].end == EndFlip || tips[1].end == EndFlip {
		c.laps = 2
		defer func() { c.laps = 1 }()
	}
	b := CycleBranch{cycleChart: t.cycleChart}
	if birth != nil {
		b.add(hopfCycle(*birth), birth.Value, t.hopfUnknowns(*birth))
	}
	cycles, spectra := c.describePath(ctx, t, path)
	c.surveyLeg(t, path, cycles, t.locateCrossings(ctx, path, spectra), func(_ float64, z []float64, cycle Cycle) {
		b.add(cycle, cycleParameter(z), z)
	})
	b.stretches = make([]cycleStretch, len(b.Values)-1)
	c.steps += t.shooting.Steps()
	for side, leg := range [2]shotLeg{behind, ahead} {
		if leg.walk != nil && ctx.Err() == nil {
			var walked CycleBranch
			walked, tips[side] = c.recordWalk(leg.walk)
			b.extend(side, walked)
		}
	}
	c.finishBranch(ctx, b, tips)
}

// surveyLeg adds the bifurcations and forks of a path, and visits its cycles and theirs in order.
func (c *CycleDiagram) surveyLeg(
	method cycleMethod, path *arc.Path, cycles []Cycle, located []arc.Crossing,
	visit func(place float64, z []float64, cycle Cycle),
) {
	crossings := describeCrossings(method, path, cycles, located)
	c.explainTurns(method, path, cycles, crossings)
	for i, z := range path.Points {
		for len(crossings) > 0 && crossings[0].Place < float64(i) {
			cycle := crossings[0].cycle
			c.addPoint(method, path, crossings[0])
			if crossings[0].Place > float64(i-1) {
				visit(crossings[0].Place, crossings[0].Z, cycle)
			}
			crossings = crossings[1:]
		}
		visit(float64(i), z, cycles[i])
	}
}

// finishBranch explains the ends of a branch, and adds it.
func (c *CycleDiagram) finishBranch(ctx context.Context, b CycleBranch, tips [2]cycleTip) {
	if ctx.Err() != nil { // some of the cycles are unfinished
		return
	}
	for side, tip := range tips {
		b.Ends[side] = tip.end
		if tip.method == nil {
			continue
		}
		k := side * (len(b.Values) - 1)
		last := cycleAtValue{Cycle: b.Cycles[k], value: b.Values[k]}
		b.Ends[side] = c.explainEnd(ctx, tip, last.Stability)
		switch {
		case tip.end == EndFlip:
			last.Period /= 2
			if _, walked := tip.method.(*cycleWalk); walked {
				b.Values[k], _ = c.doublingNear(last)
			}
			c.meet(cycleFork{kind: forkHalves, cycleAtValue: last, site: tip.method.site(tip.z)})
		case tip.end == EndBoundary:
			c.meet(cycleFork{kind: forkFades, cycleAtValue: last})
		case tip.end == EndHopf && side == 1:
			c.endAtHopf(&b, tip, last)
		}
	}
	for k, value := range b.Values {
		b.Cycles[k].Negative = c.isNegative(b.Cycles[k], value)
	}
	c.flattenNoise(b.Values)
	c.Branches = append(c.Branches, b)
}

func (c *CycleDiagram) isNegative(cycle Cycle, value float64) bool {
	return c.model.isOutOfReach(c.values.with(c.sweep.Parameter, value), cycle)
}

// flattenNoise holds the parameter where it goes back by less than its error, so that a canard does not seem to zigzag.
func (c *CycleDiagram) flattenNoise(values []float64) {
	heading := 0.0
	for i := 1; i < len(values); i++ {
		move := values[i] - values[i-1]
		if move*heading <= 0 && heading != 0 && math.Abs(move) < canardErrorShare*c.sweep.weight(values[i]) {
			values[i] = values[i-1]
		} else {
			heading = move
		}
	}
}

// doublingNear returns the value of the located doubling that a cycle roughly is, or else the cycle's own.
func (c *CycleDiagram) doublingNear(cycle cycleAtValue) (value float64, found bool) {
	value, least := cycle.value, roughValueShare*c.sweep.weight(cycle.value)
	for _, p := range c.Points {
		apart := math.Abs(p.Value - cycle.value)
		if p.Kind == Flip && apart < least && math.Abs(p.Period/cycle.Period-1) < roughPeriodShare {
			value = p.Value
			least = apart
			found = true
		}
	}
	return value, found
}

func (b *CycleBranch) add(cycle Cycle, value float64, z []float64) {
	b.Values = append(b.Values, value)
	b.Cycles = append(b.Cycles, cycle)
	b.unknowns = append(b.unknowns, z)
}

// extend continues the branch on one side by another, whose first cycle is the tip there.
func (b *CycleBranch) extend(side int, more CycleBranch) {
	if side == 0 {
		b.reverse()
		defer b.reverse()
	}
	b.Values = append(b.Values, more.Values[1:]...)
	b.Cycles = append(b.Cycles, more.Cycles[1:]...)
	b.unknowns = append(b.unknowns, more.unknowns[1:]...)
	b.stretches = append(b.stretches, more.stretches...)
	if tip := len(b.Cycles) - len(more.Cycles); b.Cycles[tip].Multipliers == nil {
		b.Cycles[tip] = more.Cycles[0]
	}
}

func (b *CycleBranch) reverse() {
	slices.Reverse(b.Values)
	slices.Reverse(b.Cycles)
	slices.Reverse(b.unknowns)
	slices.Reverse(b.stretches)
	for k := range b.stretches {
		s := &b.stretches[k]
		s.from, s.to = s.to, s.from
	}
}

// hopfCycle is the one of no size at a Hopf point.
func hopfCycle(hopf Bifurcation) Cycle {
	return Cycle{Period: hopfPeriod(hopf), Stability: Undecided, Min: hopf.State, Max: hopf.State}
}

// endAtHopf adds the Hopf point that a branch's last cycle shrinks to, which then needs no branch of its own.
func (c *CycleDiagram) endAtHopf(b *CycleBranch, tip cycleTip, last cycleAtValue) {
	k := slices.IndexFunc(c.hopfs, func(p Bifurcation) bool {
		sameValue := math.Abs(p.Value-last.value) < hopfValueShare*c.sweep.weight(last.value)
		samePeriod := math.Abs(last.Period/hopfPeriod(p)-1) < hopfPeriodShare
		return sameValue && samePeriod && last.surrounds(p.State)
	})
	if k < 0 {
		return
	}
	hopf := c.hopfs[k]
	c.hopfs = slices.Delete(c.hopfs, k, k+1)
	switch method := tip.method.(type) {
	case *cycleTrace:
		b.add(hopfCycle(hopf), hopf.Value, method.hopfUnknowns(hopf))
		b.stretches = append(b.stretches, cycleStretch{})
	case *cycleWalk:
		b.add(hopfCycle(hopf), hopf.Value, nil)
		b.stretches = append(b.stretches, method.towardsHopf(tip.z))
	}
}

func (c Cycle) surrounds(x []float64) bool {
	for i, v := range x {
		slack := hopfStateShare*math.Abs(v) + c.Max[i] - c.Min[i] + hopfStateNoise
		if v < c.Min[i]-slack || v > c.Max[i]+slack {
			return false
		}
	}
	return true
}
