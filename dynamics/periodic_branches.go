package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// addOrbits lists a branch of periodic orbits, with its bifurcations among them.
func (c *continuation) addOrbits(b tracedBranch, crossings []arc.Crossing) {
	c.seedSymmetricParents(b, crossings)
	orbits := orbitBranch{laps: b.period}
	add := func(z []float64) {
		orbits.values = append(orbits.values, c.Sweep.clamped(sweptValue(z)))
		orbits.states = append(orbits.states, b.state(z))
	}
	for i, z := range b.onceRound() {
		for len(crossings) > 0 && crossings[0].Place < float64(i) {
			add(crossings[0].Z)
			crossings = crossings[1:]
		}
		add(z)
	}
	for side := range orbits.ends {
		orbits.ends[side] = b.endOfOrbits(side)
	}
	c.orbits = append(c.orbits, orbits)
}

// onceRound returns the branch's points. A closed branch may first come back to another point of the orbit that it
// began with, and so repeat itself; it is then cut there.
func (b tracedBranch) onceRound() [][]float64 {
	points := b.path.Points
	if b.path.Ends[1].Reason != arc.Closed {
		return points
	}
	value := sweptValue(points[0])
	images := orbitThrough(b.system, b.state(points[0]), b.period)[1:]
	images = slices.DeleteFunc(images, func(x []float64) bool { return !b.path.Contains(b.unknowns(x, value)) })
	for i := 1; i < len(points); i++ {
		weights := b.Weights(points[i])
		step := linalg.Distance(points[i-1], points[i], weights)
		for _, x := range images {
			if z := b.unknowns(x, value); linalg.Distance(z, points[i], weights) <= step {
				return append(slices.Clone(points[:i]), z)
			}
		}
	}
	return points
}

// endOfOrbits is endOf that tells apart the limits of orbitLimit.
func (b tracedBranch) endOfOrbits(side int) End {
	tip, neighbour := b.path.Tip(side)
	end := b.endOf(b.path, side)
	split, shorter := b.leastSplit(b.path.Points[tip])
	splitBefore, _ := b.leastSplit(b.path.Points[neighbour])
	if split > min(splitBefore, nearMerger*doublingOffset(b.period)) {
		shorter = b.period
	}
	switch {
	case end == EndRange || end == EndClosed:
		return end
	case 2*shorter == b.period:
		return EndFlip
	case b.path.Ends[side].Reason != arc.AtLimit:
		return end
	case shorter < b.period:
		return EndHopf
	}
	return EndUnstable
}

// seedSymmetricParents looks for the places at which a branch turns back although no multiplier crosses 1.
// There the orbit meets its mirror image at a pitchfork, which is located on the symmetric orbit.
func (c *continuation) seedSymmetricParents(b tracedBranch, crossings []arc.Crossing) {
	// beyond, in the sweep's weight, is clear of the singular point, and a small part of a step.
	const beyond = 1e-4
	points := b.path.Points
	for i := 1; i+1 < len(points); i++ {
		before := sweptValue(points[i]) - sweptValue(points[i-1])
		after := sweptValue(points[i+1]) - sweptValue(points[i])
		folds := slices.ContainsFunc(crossings, func(x arc.Crossing) bool { return math.Abs(x.Place-float64(i)) <= 1 })
		if before*after >= 0 || folds {
			continue
		}
		tip := b.turningPoint(i)
		value := sweptValue(tip) + math.Copysign(beyond*c.Sweep.weight(sweptValue(tip)), before)
		solver := arc.Solver{Problem: b.fixedPoints, Tolerance: orbitTolerance}
		if parent := solver.Pin(tip, len(tip)-1, value); parent != nil {
			c.seeds = append(c.seeds, seed{state: b.state(parent), value: value, period: b.period})
		}
	}
}

// turningPoint returns the point near point i at which the parameter turns back, or point i if it cannot be found.
func (b tracedBranch) turningPoint(i int) []float64 {
	// The slope is a difference over reach of a step to each side, and its zero is found to a tenth of that.
	const reach = 0.01
	slope := func(place float64) float64 {
		before, after := b.path.At(place-reach), b.path.At(place+reach)
		if before == nil || after == nil {
			return math.NaN()
		}
		return sweptValue(after) - sweptValue(before)
	}
	from, to := float64(i-1)+reach, float64(i+1)-reach
	if atFrom, atTo := slope(from), slope(to); atFrom*atTo < 0 {
		place, _ := linalg.Root(slope, from, to, atFrom, atTo, reach/10)
		if z := b.path.At(place); z != nil {
			return z
		}
	}
	return b.path.Points[i]
}

// nameCycleBranchPoints renames the points at which two branches of periodic orbits cross, but for invasions.
func (c *continuation) nameCycleBranchPoints() {
	for k, p := range c.Points {
		crosses := p.Kind == Pitchfork || p.Kind == Transcritical && p.Period > 1 && !c.isInvasion(p)
		if p.Period > 1 && crosses {
			c.Points[k].Kind = CycleBranchPoint
		}
	}
}

func (c *continuation) isInvasion(p Bifurcation) bool {
	absent := c.faceOfOrbit(p.State, int(p.Period))
	f := c.equations(absent, int(p.Period), c.sizes)
	return slices.Contains(absent, true) && !f.singularInFace(f.unknowns(p.State, p.Value))
}

// followMapCycles describes the periodic orbits that a map's diagram has followed. Their bifurcations are in d.
func (m ordinary) followMapCycles(ctx context.Context, v Values, d *Diagram) (*CycleDiagram, error) {
	followed := &CycleDiagram{}
	s := m.system(v, d.Sweep.Parameter)
	for _, orbits := range d.orbits {
		branch := CycleBranch{Values: slices.Clone(orbits.values), Ends: orbits.ends}
		for k, value := range orbits.values {
			if err := ctx.Err(); err != nil {
				return followed, err
			}
			s.P[0] = value
			cycle := mapCycle(s, orbits.states[k], orbits.laps)
			cycle.Points = nil
			branch.Cycles = append(branch.Cycles, cycle)
		}
		followed.Branches = append(followed.Branches, branch)
	}
	followed.solve = func(ctx context.Context, value float64) []Cycle { return m.mapCyclesAt(ctx, v, d, value) }
	return followed, ctx.Err()
}

// mapCyclesAt solves for the periodic orbits where a diagram's branches pass a value.
func (m ordinary) mapCyclesAt(ctx context.Context, v Values, d *Diagram, value float64) []Cycle {
	c := m.newContinuation(v, d.Sweep)
	var cycles []Cycle
	for _, b := range d.orbits {
		for k := 1; k < len(b.values) && ctx.Err() == nil; k++ {
			if (b.values[k-1]-value)*(b.values[k]-value) > 0 || b.values[k-1] == b.values[k] {
				continue
			}
			if x := c.orbitBetween(b, k, value); x != nil {
				c.system.P[0] = value
				cycles = mergeCycles(cycles, []Cycle{mapCycle(c.system, x, b.laps)})
			}
		}
	}
	return cycles
}

// orbitBetween returns a point of the orbit at a value between those of a branch's orbits k-1 and k, or nil.
// It searches along the branch, since beside a fold or a flip the parameter says little of where the orbit is.
func (c *continuation) orbitBetween(b orbitBranch, k int, value float64) []float64 {
	const tolerance = 1e-10 // of a step, which leaves the orbit more digits than are printed
	if at := slices.Index(b.values[k-1:k+1], value); at >= 0 {
		return b.states[k-1+at]
	}
	f := c.equations(c.faceOfOrbit(linalg.Between(b.states[k-1], b.states[k], genericShare), b.laps), b.laps, c.sizes)
	from, to := f.unknowns(b.states[k-1], b.values[k-1]), f.unknowns(b.states[k], b.values[k])
	solver := arc.Solver{Problem: f, Tolerance: orbitTolerance}
	at := func(share float64) []float64 {
		return solver.Correct(linalg.Between(from, to, share), linalg.Moved(to, -1, from))
	}
	miss := func(share float64) float64 {
		if z := at(share); z != nil {
			return sweptValue(z) - value
		}
		return math.NaN()
	}
	share, _ := linalg.Root(miss, 0, 1, b.values[k-1]-value, b.values[k]-value, tolerance)
	z := at(share)
	if z == nil || math.Abs(sweptValue(z)-value) > sameValue*c.Sweep.weight(value) || f.leastPeriod(z) < b.laps {
		return nil
	}
	return f.state(z)
}
