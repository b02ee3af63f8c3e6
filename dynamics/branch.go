package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// The lengths along a branch of equilibria are in the weighted units of fixedPoints.
const (
	// equilibriumTolerance is the last Newton step; its square is rounding.
	equilibriumTolerance = 1e-8
	// maxEquilibriumStep gives forty points or more across a sweep.
	maxEquilibriumStep = 0.025
	// minEquilibriumStep lies below the tolerance, so a shorter step could show nothing.
	minEquilibriumStep = 1e-9
	// maxEquilibriumPoints is fifty times what a straight branch needs.
	maxEquilibriumPoints = 2000
	// crossingTolerance is a share of one step, which places a bifurcation to rounding.
	crossingTolerance = 1e-13
	// verticalBranch is a change of the parameter, along a whole branch, that is only the corrector's error.
	verticalBranch = 1e-10
)

// These are multiples of a state's usual size.
const (
	// unboundedBranch is far off any plot, yet leaves the other states nine digits.
	unboundedBranch = 1e7
	// A state below scarceOnBranch would hardly move in weighted units. Its size is then taken to be
	// scarceHeadroom times itself, but at least minBranchSize, so that it can still grow in few steps.
	scarceOnBranch = 1e-3
	scarceHeadroom = 100
	minBranchSize  = 1e-6
)

type tracedBranch struct {
	*fixedPoints
	path *arc.Path
	// delays is nil for a model without any.
	delays *delayedRoots
}

// eigenvalues are the Jacobian's at z or, with delays, the rightmost characteristic roots.
func (b tracedBranch) eigenvalues(z []float64) []complex128 {
	if b.delays != nil {
		return b.delays.at(b.fixedPoints, z)
	}
	return b.fixedPoints.eigenvalues(z)
}

// sweptValue is the parameter among a branch's unknowns z.
func sweptValue(z []float64) float64 { return z[len(z)-1] }

// follow traces the branch through a seed, and records it with its bifurcations.
func (c *continuation) follow(ctx context.Context, s seed, absent []bool) {
	f := c.equations(absent, s.period, c.sizesFor(s.state))
	tracer := f.tracer(f, s.state)
	if s.period > 1 {
		tracer.Limit = f.orbitLimit(tracer.MaxStep, c.reach)
	} else {
		tracer.Limit = f.widening(tracer)
	}
	path := tracer.Both(ctx, f.unknowns(s.state, s.value))
	if path == nil || len(path.Points) < 2 {
		c.unfollowed = append(c.unfollowed, s)
		return
	}
	c.delays.stopWith(ctx)
	b := tracedBranch{fixedPoints: f, path: path, delays: c.delays}
	c.traced = append(c.traced, b)
	if !b.leaves(s.value, verticalBranch*c.Sweep.weight(s.value)) {
		return // a line of equilibria at one value, not a branch
	}
	c.budget.spendOnBranch(tracer.Evaluations, len(path.Points))

	spectra := make([]arc.Spectrum, len(path.Points))
	for i, z := range path.Points {
		if ctx.Err() != nil {
			return
		}
		spectra[i] = b.spectrumAt(z)
	}
	most := c.delays.crossingsLeft(c.budget.crossingsLeft())
	crossings, complete := path.ClearCrossings(spectra, b.spectrumAt, b.marginErrors, crossingTolerance, most)
	c.budget.spendOnCrossings(len(crossings))
	if complete {
		c.noteUnresolved(b, spectra, crossings)
	} else {
		c.caveat(manyPointsCaveat)
	}
	for i, crossing := range crossings {
		if ctx.Err() != nil {
			return
		}
		seeded := len(c.seeds)
		crossings[i] = c.identify(b, crossing)
		c.deferSeeds(b, crossing.Z, seeded)
	}
	if ctx.Err() != nil {
		return
	}
	c.noteEnds(b, spectra)
	if s.period == 1 {
		c.noteBorders(b)
		c.addBranch(b, spectra, crossings)
	} else {
		c.addOrbits(b, crossings)
	}
}

// sizesFor returns the usual sizes, lowered for the states that are far smaller at x.
func (c *continuation) sizesFor(x []float64) []float64 {
	sizes := slices.Clone(c.sizes)
	for i, v := range x {
		scarce := v != 0 && math.Abs(v) < scarceOnBranch*sizes[i]
		if scarce && !c.system.Factor[i] {
			sizes[i] = max(scarceHeadroom*math.Abs(v), minBranchSize*sizes[i])
		}
	}
	return sizes
}

// leaves reports whether the parameter anywhere differs from value by more than tolerance.
func (b tracedBranch) leaves(value, tolerance float64) bool {
	return slices.ContainsFunc(b.path.Points, func(z []float64) bool {
		return math.Abs(sweptValue(z)-value) > tolerance
	})
}

func (b tracedBranch) spectrumAt(z []float64) arc.Spectrum {
	if b.delays != nil {
		return b.delays.spectrum(b.eigenvalues(z), b.system.Discrete)
	}
	return spectrumOf(b.eigenvalues(z), b.system.Discrete)
}

// addBranch lists a branch's points with its bifurcations among them.
func (c *continuation) addBranch(b tracedBranch, spectra []arc.Spectrum, crossings []arc.Crossing) {
	branch := Branch{Ends: [2]End{b.endOf(b.path, 0), b.endOf(b.path, 1)}}
	add := func(z []float64, s arc.Spectrum) {
		point := BranchPoint{Value: c.Sweep.clamped(sweptValue(z)), State: b.state(z), Stability: branchStability(s)}
		point.Negative = c.isNegative(point.State, point.Value)
		branch.Points = append(branch.Points, point)
	}
	for i, z := range b.path.Points {
		for len(crossings) > 0 && crossings[0].Place < float64(i) {
			add(crossings[0].Z, b.spectrumAt(crossings[0].Z))
			crossings = crossings[1:]
		}
		add(z, spectra[i])
	}
	c.Branches = append(c.Branches, branch)

	name := c.model.Parameters[c.Sweep.Parameter].Name
	tips := [2]BranchPoint{branch.Points[0], branch.Points[len(branch.Points)-1]}
	for side, end := range branch.Ends {
		if end == EndStalled || end == EndBudget {
			c.caveat(fmt.Sprintf("%s beyond %s = %.6g", stopCaveat, name, tips[side].Value))
		}
	}
}

// noteEnds seeds the face that a branch runs into, and catches a bifurcation on the sweep's very
// edge, where no change of sign can show it.
func (c *continuation) noteEnds(b tracedBranch, spectra []arc.Spectrum) {
	for side, end := range b.path.Ends {
		tip, neighbour := b.path.Tip(side)
		z := b.path.Points[tip]
		switch b.endOf(b.path, side) {
		case EndBoundary:
			if b.period == 1 {
				c.noteFaceCrossing(b.state(z), sweptValue(z), b.present[end.Unknown])
			} else if !c.meetsParent(b, z) {
				c.seedFaceOrbit(b, z)
			}
		case EndStalled, EndBudget:
			if b.period > 1 && !c.meetsParent(b, z) {
				c.caveat("a periodic orbit could not be followed to its end")
			}
		case EndRange:
			value := sweptValue(z)
			onEdge := value == c.Sweep.Min || value == c.Sweep.Max
			turnsNeutral := marginsOnBoundary(spectra[tip]) > marginsOnBoundary(spectra[neighbour])
			// A parameter of zero switches a term off, which is degenerate but no bifurcation.
			if onEdge && turnsNeutral && value != 0 {
				bracket := [2]float64{value, value}
				c.identify(b, arc.Crossing{Place: float64(tip), Z: z, Bracket: bracket, Converged: true})
			}
		}
	}
}

// noteFaceCrossing records a transcritical point if the branch ends at x with state i on an invariant face.
func (c *continuation) noteFaceCrossing(x []float64, value float64, i int) {
	if c.system.Factor[i] && x[i] == 0 {
		c.seeds = append(c.seeds, seed{state: x, value: value, period: 1})
		c.faceCrossings = append(c.faceCrossings, exactBifurcation(Transcritical, value, x))
	}
}

// exactBifurcation is one that a branch was made to land on, so that it needs no bracket.
func exactBifurcation(kind PointKind, value float64, x []float64) Bifurcation {
	return Bifurcation{Kind: kind, Value: value, State: x, Bracket: Range{value, value}, Converged: true}
}

// noteBorders records the corners at which the Jacobian really jumps, or the branch ends.
func (c *continuation) noteBorders(b tracedBranch) {
	points := b.path.Points
	smoothAt := func(z []float64) bool { return b.system.Jacobian(b.load(z), c.sizes) != nil }
	add := func(z []float64) { c.addPoint(exactBifurcation(Border, sweptValue(z), b.state(z))) }
	for i := 0; i < len(points); i++ {
		if !b.path.Corner[i] {
			continue
		}
		goesOn := i+1 < len(points) && b.path.Corner[i+1]
		if !goesOn {
			add(points[i])
			continue
		}
		// Of the pair, whichever was reached first lies on the corner itself.
		switch {
		case !smoothAt(points[i+1]):
			add(points[i+1])
		case !smoothAt(points[i]):
			add(points[i])
		}
		i++
	}
}
