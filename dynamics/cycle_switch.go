package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

func (c *CycleDiagram) followFork(ctx context.Context, fork *cycleFork, budget int) {
	c.lineage = fork.lineage
	defer func() { c.lineage = lineage{laps: 1} }()
	p := c.newProblem(ctx, fork.site.cycleChart)
	defer func() { c.work += p.Work }()
	var followed bool
	switch fork.kind {
	case forkDoubles:
		followed = c.followDoubled(ctx, p, fork, budget)
	case forkHalves:
		followed = c.followHalved(ctx, p, fork, budget)
	case forkInvaded:
		face, ok := c.solvedAt(ctx, p, fork.site)
		followed = ok && c.followInvader(ctx, face.Orbit, p.Absent(), fork, budget)
	default:
		followed = c.followAcross(ctx, p, fork, budget)
	}
	if !followed && ctx.Err() == nil {
		c.caveat("the cycles that branch off at %s = %.6g could not be picked up", fork.value)
	}
}

// followHalved follows the cycles from which a doubled one was born.
func (c *CycleDiagram) followHalved(ctx context.Context, p *colloc.Problem, fork *cycleFork, budget int) bool {
	guess := c.guessAt(ctx, p, fork.site)
	if guess == nil {
		return false
	}
	if slices.ContainsFunc(c.Branches, func(b CycleBranch) bool { return c.passesNear(&b, fork.cycleAtValue) }) {
		c.addRoughDoubling(fork, p.Shallowest(guess))
		return true
	}
	c.laps = max(1, c.laps/2)
	lap, ok := pinned(p, p.Lap(guess, 2), walkTolerance, fork.value)
	return ok && c.walkThrough(ctx, fork.site.cycleChart, lap, budget)
}

// passesNear reports whether a cycle lies beside a chord of a branch, in the parameter, the period and the peaks.
func (c *CycleDiagram) passesNear(b *CycleBranch, cycle cycleAtValue) bool {
	// A branch bends away from a chord by less than bendShare of it.
	const bendShare = 0.1
	figures := func(c Cycle, value float64) []float64 { return append([]float64{value, math.Log(c.Period)}, c.Max...) }
	goal := figures(cycle.Cycle, cycle.value)
	line := chord{weights: append([]float64{c.sweep.weight(cycle.value), 1}, c.swings(cycle.Cycle)...)}
	for i := 1; i < len(b.Values); i++ {
		line.from, line.to = figures(b.Cycles[i-1], b.Values[i-1]), figures(b.Cycles[i], b.Values[i])
		known := min(len(line.from), len(line.to)) // a cycle that was left undescribed has no peaks
		part := chord{from: line.from[:known], to: line.to[:known], weights: line.weights[:known]}
		foot := linalg.Between(part.from, part.to, min(max(part.share(goal), 0), 1))
		reach := bendShare*linalg.Distance(part.from, part.to, part.weights) + roughValueShare
		if linalg.Distance(foot, goal[:known], part.weights) < reach {
			return true
		}
	}
	return false
}

// addRoughDoubling adds the point at which a branch merged into a known one, whose multipliers did not show it.
func (c *CycleDiagram) addRoughDoubling(fork *cycleFork, state []float64) {
	spread := roughValueShare * c.sweep.weight(fork.value)
	p := Bifurcation{Kind: Flip, Value: fork.value, State: state, Period: fork.Period}
	p.Bracket = Range{Min: fork.value - spread, Max: fork.value + spread}
	if _, known := c.doublingNear(fork.cycleAtValue); !known {
		c.Points = append(c.Points, p)
	}
}

// followDoubled follows the cycles that are born at a doubling.
func (c *CycleDiagram) followDoubled(ctx context.Context, p *colloc.Problem, fork *cycleFork, budget int) bool {
	parent, ok := c.solvedAt(ctx, p, fork.site)
	if !ok {
		return false
	}
	doubled, along := parent.Twice(parent.Tangents[0])
	across := p.Across(doubled, along)
	if across == nil {
		return false
	}
	start := walkStart{Point: colloc.Point{Orbit: doubled, Tangents: [][]float64{across}}, budget: budget}
	start.bornStep = doubledStep
	start.doubled = true
	w := c.walk(ctx, fork.site.cycleChart, start)
	if len(w.steps) == 0 {
		return false
	}
	c.laps *= 2
	b, tip := c.recordWalk(w)
	b.Cycles[0].Peaks = nil
	c.finishBranch(ctx, b, [2]cycleTip{{end: EndFlip}, tip})
	return true
}

// followAcross follows the second branch through a branch point. The fork's site lies beside that, on the first.
func (c *CycleDiagram) followAcross(ctx context.Context, p *colloc.Problem, fork *cycleFork, budget int) bool {
	beside, ok := c.solvedAt(ctx, p, fork.site)
	if !ok {
		return false
	}
	along := beside.Tangents[0]
	reach := (fork.value - beside.Parameters()[0]) / cycleParameter(along)
	if fork.kind == forkTurns {
		reach *= 2 // to the vertex of a parabola
	}
	centre := beside.Moved(reach, along)
	across := p.Across(centre, along)
	if across == nil {
		return false
	}
	for _, step := range []float64{crossingStep, -crossingStep, crossingStep / 4} {
		start, ok := p.Solve(centre.Moved(step, across), locatingTolerance, across)
		if !ok || c.sweep.excludes(start.Parameters()[0]) {
			continue
		}
		if paceAt(p, start) < stillPace {
			c.note(familyCaveat)
			return true
		}
		return c.walkThrough(ctx, fork.site.cycleChart, start, budget)
	}
	return false
}

// followInvader follows the cycles on which one of the states that are absent from a face's cycle has invaded.
func (c *CycleDiagram) followInvader(
	ctx context.Context, face *colloc.Orbit, absent []int, fork *cycleFork, budget int,
) bool {
	sizes := c.model.sizes(c.values)
	for _, invaders := range invaderSets(absent) {
		chart := fork.site.cycleChart
		chart.origin = slices.Clone(chart.origin)
		for _, i := range invaders {
			chart.origin[i] = sizes[i]
		}
		p := c.newProblem(ctx, chart)
		guess := p.Invading(face, invaders, math.Log(invaderShare))
		start, ok := p.Solve(guess, walkTolerance, guess.Raising(invaders[0]))
		c.work += p.Work
		if ok && math.Abs(start.Parameters()[0]-fork.value) < roughValueShare*c.sweep.weight(fork.value) {
			b, tip := c.recordWalk(c.walk(ctx, chart, walkStart{Point: start, budget: budget}))
			c.finishBranch(ctx, b, [2]cycleTip{{end: EndBoundary}, tip})
			return true
		}
	}
	return false
}

// invaderSets lists the absent states one by one, and then together, as the stages of a species invade.
func invaderSets(absent []int) [][]int {
	sets := slices.Collect(slices.Chunk(absent, 1))
	if len(absent) > 1 {
		sets = append(sets, absent)
	}
	return sets
}

// walkThrough follows the branch through a cycle in both directions, unless it is known.
// It reports false if it could not take a step.
func (c *CycleDiagram) walkThrough(ctx context.Context, chart cycleChart, start colloc.Point, budget int) bool {
	outline := c.newProblem(ctx, chart).Outline(start.Orbit, 0)
	home := &cycleAtValue{Cycle: outlinedCycle(start.Period(), outline), value: start.Parameters()[0]}
	if outline.Laps() > 1 || c.knows(ctx, *home) {
		return true
	}
	ahead := c.walk(ctx, chart, walkStart{Point: start, home: home, budget: budget})
	b, tip := c.recordWalk(ahead)
	tips := [2]cycleTip{{end: EndClosed}, tip}
	if ahead.end != EndClosed {
		start.Tangents = [][]float64{opposite(start.Tangents[0])}
		var behind CycleBranch
		behind, tips[0] = c.recordWalk(c.walk(ctx, chart, walkStart{Point: start, budget: budget}))
		b.extend(0, behind)
	}
	if len(b.Values) < 2 {
		return false
	}
	c.finishBranch(ctx, b, tips)
	return true
}
