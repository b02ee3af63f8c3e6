package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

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

const forksLeftCaveat = "the work budget ran out before every branch that leaves another was followed"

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
	// A cycle on the face is found from its own Hopf point, and a negative one is not worth a cascade's work.
	fork.done = fork.kind == forkFades || fork.Min != nil && c.isNegative(fork.Cycle, fork.value)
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
		switch {
		case fork.passed == 0:
			left += c.scaledWork(cascadeWork)
		case c.only != nil:
			left -= c.scaledWork(forkWork - sideForkWork)
		}
		switch {
		case fork.kind == forkDoubles && fork.laps >= c.mostLaps:
			c.note(fmt.Sprintf("doublings are followed up to cycles of %d laps; longer ones exist", c.mostLaps))
		case left <= 0 || c.sketch:
			c.note(forksLeftCaveat)
		default:
			before := c.work
			walk := c.scaledWork(walkWork)
			c.followFork(ctx, fork, min(walk, max(left/len(waiting), walk/2)))
			c.forkWork += c.work - before
		}
	}
}

// swings are a cycle's, with a little of its usual size for a steady state.
func (c *CycleDiagram) swings(cycle Cycle) []float64 {
	return linalg.Moved(linalg.Moved(cycle.Max, -1, cycle.Min), roughValueShare, c.model.sizes(c.values))
}
