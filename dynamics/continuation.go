package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// maxBranches is more than a diagram can show apart.
	maxBranches = 80
	// laterProbeEffort thins every search after the first, since one hit anywhere finds a whole branch.
	laterProbeEffort = 0.3
	// The run that guides the searches need only show the states' orders of magnitude.
	guideRunTolerance = 1e-4
	guideRunSteps     = 100
	// genericShare, the golden section, picks a value of a sweep at which no term is likely to vanish.
	genericShare = 0.6180339
)

// The tolerances on a bifurcation's value are in units of the sweep's weight.
const (
	// sameValue is how far apart two branches may place one bifurcation: ten times their tolerance.
	sameValue = 1e-7
	// sameState is its like for the relative state, which near a fold moves as the square root of the value.
	sameState = 1e-3
	// sweepEdgeSlack lets a bifurcation on the sweep's very edge be located a little outside it.
	sweepEdgeSlack = 1e-10
)

// seed is an equilibrium, or a point of a map's periodic orbit, to follow.
type seed struct {
	state  []float64
	value  float64
	period int
}

// continuation builds a Diagram.
type continuation struct {
	Diagram
	model  *Model
	values Values
	system *system.System
	totals heldTotals
	sizes  []float64
	seeds  []seed
	// deferred are those of periodic orbits that are born unstable.
	deferred []seed
	reach    unstableReach
	// unfollowed are the seeds from which no step could be taken. Most are singular points of other branches.
	unfollowed []seed
	traced     []tracedBranch
	// faceCrossings are where branches meet a face. The face's own branch usually reports them too.
	faceCrossings []Bifurcation
	budget        branchBudget
	// skipsOrbits leaves out the periodic orbits that a map's flips give birth to.
	skipsOrbits bool
	// isSpent, if set, reports that the map's own budget allows no further branch.
	isSpent func() bool
	// delays is nil for a model without any.
	delays *delayedRoots
}

func (m *Model) newContinuation(v Values, sweep Sweep) *continuation {
	s := m.system(v, sweep.Parameter)
	sizes := m.sizes(v)
	return &continuation{
		Diagram: Diagram{Sweep: sweep},
		model:   m,
		values:  v,
		system:  s,
		totals:  heldTotals{laws: lawsOf(s, sizes), start: v.Start},
		sizes:   sizes,
		budget:  newBranchBudget(s),
		delays:  m.newDelayedRoots(v, sweep.Parameter),
		reach:   unstableReach{period: longestUnstable, multiplier: mostMapMultiplier},
	}
}

// followEquilibria searches for equilibria at several values, and follows each new one both ways.
func (m *Model) followEquilibria(ctx context.Context, v Values, sweep Sweep) *continuation {
	return m.newContinuation(v, sweep).followAll(ctx)
}

func (c *continuation) followAll(ctx context.Context) *continuation {
	m, v, sweep := c.model, c.values, c.Sweep
	if !c.system.Autonomous {
		c.skip(timeCaveat)
		return c
	}
	run, _ := m.Simulate(ctx, v, Accuracy{RelTol: guideRunTolerance, MaxSteps: guideRunSteps})
	scales, hints := m.searchGuide(v, run)
	atTotals := c.system.AtTotals(c.totals.laws, v.Start)
	for k, value := range sweep.probes(v.Parameters[sweep.Parameter]) {
		if ctx.Err() != nil {
			break
		}
		c.system.P[0] = value
		share := laterProbeEffort
		if k == 0 {
			share = 1
		}
		found := roots.Find(ctx, atTotals, scales, hints, share)
		if len(found.Sets) > 0 && k > 0 {
			c.caveat(setsCaveat)
		}
		if found.Doubt != roots.NoDoubt {
			c.caveat(missedCaveat)
		}
		for _, x := range found.Roots {
			if len(c.totals.laws) > 0 {
				x = c.snapped(x) // a state that a law gives from the others is zero only within rounding
			}
			c.seeds = append(c.seeds, seed{state: x, value: value, period: 1})
		}
		c.drain(ctx)
	}
	return c
}

// drain follows each seed that lies on no known branch. Following one may add more.
func (c *continuation) drain(ctx context.Context) {
	for len(c.seeds) > 0 && ctx.Err() == nil {
		s := c.seeds[0]
		c.seeds = c.seeds[1:]
		if c.Sweep.excludes(s.value) || !c.system.Admissible(s.state) {
			continue
		}
		s.period = c.leastPeriod(s)
		s.state = c.widestPoint(s)
		absent := c.faceOfOrbit(s.state, s.period)
		if c.isKnown(s, absent) {
			continue
		}
		if c.isSpent != nil && c.isSpent() {
			c.caveat(budgetCaveat)
			continue
		}
		if len(c.traced) >= maxBranches || c.budget.spent() {
			c.caveat("there are more branches than the work budget allows")
			return
		}
		c.follow(ctx, s, absent)
	}
}

// equations are those of the orbits of a period on a face, at the start's totals.
func (c *continuation) equations(absent []bool, period int, sizes []float64) *fixedPoints {
	return newFixedPoints(c.system, absent, period, sizes, []Sweep{c.Sweep}).holding(c.totals)
}

// isNegative reports whether no run at the value comes near x.
func (c *continuation) isNegative(x []float64, value float64) bool {
	return slices.Min(x) < 0 && c.model.outOfReach(c.values.with(c.Sweep.Parameter, value), x, c.sizes)
}

func (c *continuation) faceAt(x []float64) []bool {
	return faceOf(c.system, x, c.sizes, []Sweep{c.Sweep})
}

// faceOf marks the states that are zero at x and stay so whatever the swept parameters are.
func faceOf(s *system.System, x, sizes []float64, sweeps []Sweep) []bool {
	for k, sweep := range sweeps {
		s.P[k] = sweep.atShare(genericShare)
	}
	return s.Absent(x, sizes)
}

// isKnown reports whether any point of the seed's orbit lies on a branch already followed.
func (c *continuation) isKnown(s seed, absent []bool) bool {
	c.system.P[0] = s.value
	orbit := orbitThrough(c.system, s.state, s.period)
	for _, b := range c.traced {
		if b.period != s.period || len(b.present) != len(system.Present(absent)) {
			continue
		}
		for _, x := range orbit {
			// The points of a periodic orbit may lie on different faces.
			onFace := b.holds(x) && (s.period > 1 || slices.Equal(b.absent, absent))
			if z := b.unknowns(x, s.value); onFace && (b.path.Contains(z) || b.mergesNear(z)) {
				return true
			}
		}
	}
	return false
}

// finish adds the crossings with a face that no branch has reported, and puts the points in order.
func (c *continuation) finish() *Diagram {
	for _, p := range c.faceCrossings {
		near := sameValue * c.Sweep.weight(p.Value)
		reported := slices.ContainsFunc(c.Points, func(q Bifurcation) bool {
			return q.Kind != Undetermined && math.Abs(q.Value-p.Value) < near
		})
		if !reported && math.Abs(p.Value) > near {
			c.addPoint(p)
		}
	}
	c.nameCycleBranchPoints()
	c.order()
	c.noteUnfollowed()
	for _, text := range c.delays.caveats() {
		c.caveat(text)
	}
	for _, p := range c.Points {
		if !p.Converged {
			c.caveat("some points were not located to full accuracy")
		}
		if p.Kind == Undetermined {
			c.caveat("where the kind of a point is not determined, a branch may be missing")
		}
	}
	return &c.Diagram
}

// noteUnfollowed owns up to a seed that led nowhere, unless a branch or a bifurcation accounts for it.
func (c *continuation) noteUnfollowed() {
	for _, s := range c.unfollowed {
		near := sameValue * c.Sweep.weight(s.value)
		atPoint := slices.ContainsFunc(c.Points, func(p Bifurcation) bool { return math.Abs(p.Value-s.value) < near })
		onEdge := min(s.value-c.Sweep.Min, c.Sweep.Max-s.value) < near
		if !atPoint && !onEdge && !c.isKnown(s, c.faceOfOrbit(s.state, s.period)) {
			name := c.model.Parameters[c.Sweep.Parameter].Name
			c.caveat(fmt.Sprintf("%s from %s = %.6g", stopCaveat, name, s.value))
			return
		}
	}
}
