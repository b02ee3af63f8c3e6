package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// jumpedMargin is how many times its noise a margin may be at a located crossing. That is 1e-4 of
	// the spectrum: far above the error in its place, and far below a jump.
	jumpedMargin = 1e5
	// stateNoise is the share of its usual size within which a located state is zero.
	stateNoise = 1e-11
	// nullEntryNoise is the share of a null vector's largest entry within which another is zero,
	// as the vector is no more accurate than the point.
	nullEntryNoise = 1e-9
	// secantReach is the share of a step to each side of a branch point over which the known
	// branch's direction is taken: clear of where Newton's method is ill-conditioned.
	secantReach = 0.3
)

// identify names the bifurcation at a crossing, records it, and seeds what branches off there.
// It returns the crossing, which it may have located better.
func (c *continuation) identify(b tracedBranch, crossing arc.Crossing) arc.Crossing {
	if crossing.Jumps {
		return crossing
	}
	if b.period > 1 && !crossing.Converged { // Newton's method on a map's power gives up well short of a branch point
		crossing = b.path.Interpolate(crossing, b.criticalMargin)
	}
	discrete := c.system.Discrete
	values := b.eigenvalues(crossing.Z)
	if values == nil {
		c.caveat(unlocatedCaveat + " where the equations have no derivative")
		return crossing
	}
	if c.meetsParent(b, crossing.Z) {
		return crossing
	}
	value := critical(values, discrete)
	offBoundary := math.Abs(margin(value, discrete)) > jumpedMargin*spectrumOf(values, discrete).Noise
	if offBoundary && len(values) > 1 {
		if !crossing.Converged {
			c.noteUnlocated(b, crossing.Z)
		}
		return crossing // an eigenvalue jumped, or passed through infinity
	}
	others := b.coincident(crossing, values, value)
	crossing = c.identifyBy(b, crossing, value)
	for _, other := range others {
		c.identifyBy(b, crossing, other)
	}
	return crossing
}

// identifyBy is identify for one eigenvalue on the boundary.
func (c *continuation) identifyBy(b tracedBranch, crossing arc.Crossing, value complex128) arc.Crossing {
	var p Bifurcation
	switch {
	case modeOf(value, c.system.Discrete) != steadyMode:
		p = b.oscillatoryPoint(crossing, value)
		if p.Kind == Flip && b.delays == nil && !c.skipsOrbits {
			c.seedDoubledOrbit(b, crossing.Z)
		}
	case b.path.Turns(crossing):
		p.Kind = Fold
	default:
		if !crossing.Converged || b.singularInFace(crossing.Z) {
			crossing = b.path.Interpolate(crossing, b.criticalMargin)
		}
		var exists bool
		p, exists = c.switchBranch(b, crossing)
		if !exists || c.meetsParent(b, crossing.Z) {
			return crossing
		}
	}
	c.record(p, b, crossing)
	return crossing
}

func (c *continuation) record(p Bifurcation, b tracedBranch, crossing arc.Crossing) {
	p.Value = sweptValue(crossing.Z)
	p.State = c.snapped(b.state(crossing.Z))
	p.Bracket = Range{crossing.Bracket[0], crossing.Bracket[1]}
	p.Converged = crossing.Converged
	if b.period > 1 {
		p.Period = float64(b.period)
	}
	c.addPoint(p)
}

// criticalMargin is the margin of the eigenvalue nearest the boundary at z, or NaN.
func (b tracedBranch) criticalMargin(z []float64) float64 {
	values := b.eigenvalues(z)
	if values == nil {
		return math.NaN()
	}
	return margin(critical(values, b.system.Discrete), b.system.Discrete)
}

// snapped sets the entries of x to zero that are only noise, and returns x.
func (c *continuation) snapped(x []float64) []float64 {
	for i, v := range x {
		if math.Abs(v) < stateNoise*c.sizes[i] {
			x[i] = 0
		}
	}
	return x
}

// switchBranch seeds the branch that crosses at a branch point, a little way to either side, and
// tells the point's kind from it. That branch does not exist if it has a negative population on both sides.
func (c *continuation) switchBranch(b tracedBranch, crossing arc.Crossing) (p Bifurcation, exists bool) {
	null := b.realEigenvector(crossing.Z, neutralEigenvalue(c.system.Discrete))
	if null == nil {
		return Bifurcation{Kind: Undetermined}, true
	}
	x := b.state(crossing.Z)
	absent, exists := c.faceEntered(b, x, null)
	if !exists {
		return p, false
	}
	f := c.equations(absent, b.period, c.sizes)
	f.form = c.system.Residual // both branches solve this form
	centre := f.unknowns(x, sweptValue(crossing.Z))

	// Step along the part of the null vector that lies across the known branch.
	stateChange, valueChange := b.secant(crossing.Place)
	across := arc.Across(f.unknowns(null, 0), f.unknowns(stateChange, valueChange), f.Weights(centre))
	other := otherBranch{fixedPoints: f, centre: centre, across: across}
	sides := other.sides()
	for _, side := range sides {
		if side.moves() {
			state := c.snapped(f.state(side.z))
			c.seeds = append(c.seeds, seed{state: state, value: sweptValue(side.z), period: b.period})
		}
	}
	return other.kindFrom(sides), true
}

// faceEntered returns the face of the branch that leaves x along the null vector. There is none
// if one absent population rises along it while another falls.
func (c *continuation) faceEntered(b tracedBranch, x, null []float64) (absent []bool, exists bool) {
	largest := linalg.Distance(null, make([]float64, len(null)), c.sizes)
	inside := slices.Clone(x) // a typical point of that face
	var rises, falls bool
	for i, v := range null {
		enters := b.absent[i] && math.Abs(v) > nullEntryNoise*largest*c.sizes[i]
		if enters || !b.absent[i] {
			inside[i] = c.sizes[i]
		}
		if enters && c.system.Population[i] {
			rises = rises || v > 0
			falls = falls || v < 0
		}
	}
	if rises && falls {
		return nil, false
	}
	return c.faceOfOrbit(inside, b.period), true
}

// secant returns the branch's direction at a place, as changes of the state and of the parameter.
func (b tracedBranch) secant(place float64) (stateChange []float64, valueChange float64) {
	before := b.path.At(place - secantReach)
	after := b.path.At(place + secantReach)
	if before == nil || after == nil {
		i := b.path.Segment(place)
		before, after = b.path.Points[i], b.path.Points[i+1]
	}
	return linalg.Moved(b.state(after), -1, b.state(before)), sweptValue(after) - sweptValue(before)
}
