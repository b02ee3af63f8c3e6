package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// maxBranches is more than a diagram can show apart.
	maxBranches = 80
	// continuationBudget bounds a diagram, in instructions and multiplications: a few seconds.
	continuationBudget = 2e9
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
	system *system.System
	sizes  []float64
	seeds  []seed
	traced []tracedBranch
	// faceCrossings are where branches meet a face. The face's own branch usually reports them too.
	faceCrossings []Bifurcation
	work          int
}

func (m *Model) newContinuation(v Values, sweep Sweep) *continuation {
	return &continuation{
		Diagram: Diagram{Sweep: sweep},
		model:   m,
		system:  m.system(v, sweep.Parameter),
		sizes:   m.sizes(v),
	}
}

// followEquilibria searches for equilibria at several values, and follows each new one both ways.
func (m *Model) followEquilibria(ctx context.Context, v Values, sweep Sweep) *continuation {
	c := m.newContinuation(v, sweep)
	if !c.system.Autonomous {
		c.skip(timeCaveat)
		return c
	}
	run, _ := m.Simulate(ctx, v, Accuracy{RelTol: guideRunTolerance, MaxSteps: guideRunSteps})
	scales, hints := m.searchGuide(v, run)
	for k, value := range sweep.probes(v.Parameters[sweep.Parameter]) {
		c.system.P[0] = value
		share := laterProbeEffort
		if k == 0 {
			share = 1
		}
		found := roots.Find(ctx, c.system, scales, hints, share)
		if len(found.Sets) > 0 && k > 0 {
			c.caveat(setsCaveat)
		}
		if found.Doubt != roots.NoDoubt {
			c.caveat(missedCaveat)
		}
		for _, x := range found.Roots {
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
		absent := c.faceAt(s.state)
		if c.isKnown(s, absent) {
			continue
		}
		if len(c.traced) >= maxBranches || c.work > continuationBudget {
			c.caveat("there are more branches than the work budget allows")
			return
		}
		c.follow(ctx, s, absent)
	}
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
		if b.period != s.period || !slices.Equal(b.absent, absent) {
			continue
		}
		for _, x := range orbit {
			if b.path.Contains(b.unknowns(x, s.value)) {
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
		reported := slices.ContainsFunc(c.Points, func(q Bifurcation) bool { return math.Abs(q.Value-p.Value) < near })
		if !reported && math.Abs(p.Value) > near {
			c.addPoint(p)
		}
	}
	sortPoints(c.Points)
	for _, p := range c.Points {
		if !p.Converged {
			c.caveat("some points were not located to full accuracy")
		}
	}
	return &c.Diagram
}

// addPoint records a point unless another branch through it already has.
func (c *continuation) addPoint(p Bifurcation) {
	weight := c.Sweep.weight(p.Value)
	outside := p.Value < c.Sweep.Min-sweepEdgeSlack*weight || p.Value > c.Sweep.Max+sweepEdgeSlack*weight
	// With nothing on its other side, the edge of the domain is no bifurcation.
	if outside || c.nearDomainEdge(p.Value, sameValue*weight) {
		return
	}
	p.Value = c.Sweep.tidy(p.Value)
	i := slices.IndexFunc(c.Points, func(known Bifurcation) bool { return c.samePoint(known, p, sameValue*weight) })
	switch {
	case i < 0:
		c.Points = append(c.Points, p)
	case p.supersedes(c.Points[i]):
		c.Points[i] = p
	}
}

func (c *continuation) nearDomainEdge(value, tolerance float64) bool {
	domain := c.model.file.Parameters[c.Sweep.Parameter].Domain
	return domain != nil && min(value-domain.Min, domain.Max-value) < tolerance
}

// samePoint reports whether p is the known bifurcation, seen from another branch.
func (c *continuation) samePoint(known, p Bifurcation, tolerance float64) bool {
	compatible := known.Kind == p.Kind || known.Kind.steadyRank() > 0 && p.Kind.steadyRank() > 0
	widestBracket := max(known.Bracket.Max-known.Bracket.Min, p.Bracket.Max-p.Bracket.Min)
	near := math.Abs(known.Value-p.Value) < tolerance+widestBracket
	if !compatible || !near || known.Period != p.Period {
		return false
	}
	if p.Period > 0 {
		return true // the states may be different points of one orbit
	}
	units := make([]float64, len(p.State))
	for i, x := range p.State {
		units[i] = max(math.Abs(x), c.sizes[i])
	}
	return linalg.Distance(known.State, p.State, units) < sameState
}

// steadyRank orders the steady-state bifurcations, which can pass for one another, by how much
// evidence each takes: seen from its turning branch, a pitchfork looks like a fold. Other kinds have 0.
func (k PointKind) steadyRank() int {
	switch k {
	case Fold:
		return 1
	case Transcritical:
		return 2
	case Pitchfork:
		return 3
	}
	return 0
}

// supersedes reports whether p is a better account of a steady-state bifurcation than the known one.
func (p Bifurcation) supersedes(known Bifurcation) bool {
	switch {
	case p.Kind.steadyRank() == 0:
		return false
	case p.Converged != known.Converged:
		return p.Converged
	}
	return p.Kind.steadyRank() > known.Kind.steadyRank()
}
