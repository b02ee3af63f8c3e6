package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// mostCascadeLaps is how far a cascade of doublings is followed. The doubling of that cycle is still located.
	mostCascadeLaps = 8
	// doubledStep off a doubling is shorter than the way to the next, which shrinks by 2.5 each time.
	doubledStep = 1e-3
	// crossingStep off a branch point is clear of where a mesh's error blurs the two branches.
	crossingStep = 0.02
	// invaderShare of its usual size is that of an invader on the first cycle of its branch.
	invaderShare = 1e-6
)

// A branch that ends at a fork, or turns there, gives its place only roughly: to these shares of the sweep's weight,
// of the period, and of the swing.
const (
	roughValueShare  = 2e-3
	roughPeriodShare = 0.01
	roughExtentShare = 0.05
)

// forkKind says how a branch meets another.
type forkKind int

const (
	// At forkDoubles, forkCrosses and forkInvaded, a multiplier crosses the unit circle.
	forkDoubles forkKind = iota
	forkCrosses
	forkInvaded
	// The same points are seen from the other branch: its laps merge, it turns at a pitchfork, or a population fades.
	forkHalves
	forkTurns
	forkFades
)

// seenFromParent returns the kind at which a multiplier crosses.
func (k forkKind) seenFromParent() forkKind {
	switch k {
	case forkHalves:
		return forkDoubles
	case forkTurns:
		return forkCrosses
	case forkFades:
		return forkInvaded
	default:
		return k
	}
}

// cycleFork is a cycle at which a second branch meets one that is known.
type cycleFork struct {
	kind forkKind
	// cycleAtValue has the shorter period, at a doubling.
	cycleAtValue
	// site lies on the known branch: at the fork, or beside it where the equations are singular there.
	site cycleSite
	// branch is the index of the known branch.
	branch int
	lineage
	// done says that the second branch is known too, or has been tried.
	done bool
}

// lineage is the way by which a branch was reached.
type lineage struct {
	// laps is how often its cycles go round the first of their cascade, and passed counts the forks not taken.
	laps, passed int
}

// meet records a fork of the branch that is being recorded. One that another branch has met needs no following.
func (c *CycleDiagram) meet(fork cycleFork) {
	fork.branch = len(c.Branches)
	fork.lineage = c.lineage
	for _, known := range c.forks {
		if known.branch == fork.branch {
			fork.passed++
		}
	}
	fork.done = fork.kind == forkFades // a cycle on the face is found from its own Hopf point
	for _, known := range c.forks {
		if c.sameFork(known, &fork) {
			known.done = known.done || known.branch != fork.branch
			fork.done = true
		}
	}
	c.forks = append(c.forks, &fork)
}

func (c *CycleDiagram) sameFork(a, b *cycleFork) bool {
	kind := a.kind.seenFromParent()
	if kind != b.kind.seenFromParent() || math.Abs(a.value-b.value) > roughValueShare*c.sweep.weight(a.value) {
		return false
	}
	if a.kind == kind && b.kind == kind {
		return a.Same(b.Cycle)
	}
	slack := c.swings(a.Cycle)
	apart := max(linalg.Distance(a.Min, b.Min, slack), linalg.Distance(a.Max, b.Max, slack))
	return math.Abs(a.Period/b.Period-1) < roughPeriodShare && apart < roughExtentShare
}

// followForks follows the second branch at each fork, and so on from those. A cascade's own doublings come first,
// and then short cycles, as they cost least. Each branch may spend its share of the work that is left.
func (c *CycleDiagram) followForks(ctx context.Context) {
	for ctx.Err() == nil {
		waiting := slices.DeleteFunc(slices.Clone(c.forks), func(f *cycleFork) bool { return f.done })
		if len(waiting) == 0 {
			return
		}
		fork := slices.MinFunc(waiting, func(a, b *cycleFork) int {
			return cmp.Or(cmp.Compare(a.passed, b.passed), cmp.Compare(a.Period, b.Period))
		})
		fork.done = true
		left := c.scaledWork(forkWork) - c.forkWork
		if c.only != nil && fork.passed > 0 {
			left -= c.scaledWork(forkWork) * 2 / 3 // the other parameters lead to many of the same cycles
		}
		switch {
		case fork.kind == forkDoubles && fork.laps >= c.mostLaps:
			c.note(fmt.Sprintf("doublings are followed up to cycles of %d laps; longer ones exist", c.mostLaps))
		case left <= 0:
			c.note("the work budget ran out before every branch that leaves another was followed")
		default:
			before := c.work
			walk := c.scaledWork(walkWork)
			c.followFork(ctx, fork, min(walk, max(left/len(waiting), walk/2)))
			c.forkWork += c.work - before
		}
	}
}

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

// swings are a cycle's, with a little of its usual size for a steady state.
func (c *CycleDiagram) swings(cycle Cycle) []float64 {
	return linalg.Moved(linalg.Moved(cycle.Max, -1, cycle.Min), roughValueShare, c.model.sizes(c.values))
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
	if c.knows(ctx, *home) {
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
