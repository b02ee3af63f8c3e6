package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// maxJunctions is two for each curve that may be followed.
	maxJunctions = 2 * maxBranches
	// sameJunction is how near two are one, in weighted units. Some are located to only half the digits.
	sameJunction = 1e-6
	// neutralAtJunction is the share of the spectrum within which an eigenvalue is on the boundary there.
	// A double one is off by the square root.
	neutralAtJunction = 1e-6
	doubleAtJunction  = 1e-3
	// A curve is picked up junctionOffset from a junction, in weighted units: clear of it, and well within a step.
	// If that fails the offset shrinks, junctionTries times in all.
	junctionOffset = 2e-3
	junctionShrink = 20
	junctionTries  = 3
	// testShift, times the rate, is ten times what rounding leaves of the gradient of a test that is always zero.
	testShift = 1e-8
	// maxInvaders are neutral at once at a point of codimension two. More are a symmetry's.
	maxInvaders = 2
)

// junction is an equilibrium at which other curves may meet the one that it was found on.
type junction struct {
	state []float64
	at    [2]float64
	// rate is that of the curve, since at the junction all eigenvalues may vanish.
	rate float64
}

// invader is an absent state whose growth rate when rare is the test function of a transcritical curve.
// Unlike the determinant, it stays regular where another eigenvalue vanishes.
type invader struct{ state int }

func (c *curveSearch) addJunction(t *curveTrace, z []float64) {
	j := junction{state: snappedTo(t.state(z), c.sizes, onFace), at: t.inPlane(z), rate: t.rate}
	isKnown := slices.ContainsFunc(c.junctions, func(known junction) bool {
		return c.near(known.at, j.at, sameJunction) && linalg.Distance(known.state, j.state, c.sizes) < sameState
	})
	switch {
	case isKnown || c.switchesOff(j.at):
	case len(c.junctions) < maxJunctions:
		c.junctions = append(c.junctions, j)
	default:
		c.caveat("curves meet at more points than the work budget allows, so some may be missing")
	}
}

// growthRate is the invader's eigenvalue at z, less the neutral one, or NaN.
func (f *fixedPoints) growthRate(z []float64, v invader) float64 {
	matrix := f.fullMatrix(z)
	if matrix == nil {
		return math.NaN()
	}
	return matrix[v.state*f.system.N+v.state] - real(neutralEigenvalue(f.system.Discrete))
}

// neutralInvaders are those that neither grow nor decline at z, against a rate.
func (f *fixedPoints) neutralInvaders(z []float64, rate float64) []invader {
	var found []invader
	for i, absent := range f.absent {
		if absent && f.system.Factor[i] && math.Abs(f.growthRate(z, invader{i})) < neutralAtJunction*rate {
			found = append(found, invader{i})
		}
	}
	return found
}

// invaderAt returns the invader whose curve passes through z, or nil if the curve is not known to be one's.
func (t *curveTrace) invaderAt(z []float64) *invader {
	rate := t.rateNear(z)
	for _, v := range t.neutralInvaders(z, rate) {
		beside := linalg.Moved(z, takensStep, t.naturalWeights(z))
		beside[len(z)-1] -= takensStep * unfoldingSlope * sweptValue(t.naturalWeights(z))
		// A rate that is merely slow hardly changes in so short a step.
		crosses := math.Abs(t.growthRate(beside, v)) > firstOrder*math.Abs(t.growthRate(z, v))
		if crosses && !t.unfolded {
			return &v
		}
	}
	return nil
}

// entered is a face with some invaders present.
func entered(absent []bool, invaders ...invader) []bool {
	absent = slices.Clone(absent)
	for _, v := range invaders {
		absent[v.state] = false
	}
	return absent
}

// reversalsOfInvasion finds where the invader's branch changes from forward to backward. A fold curve begins there.
func (c *curveSearch) reversalsOfInvasion(t *curveTrace, nodes []curveNode) []testZero {
	inside := c.equations(entered(t.absent, *t.invader))
	test := func(n curveNode) reading {
		z := inside.unknowns(t.state(n.z), n.z[len(t.present):]...)
		return reading{value: inside.faceDeterminant(z, scaling{}), noise: boundaryWidth}
	}
	return t.zeros(test, nodes, t.readAll(test, nodes))
}

// startsAt returns a start on each curve that leaves a junction, on its own face or on one that an invader enters.
func (c *curveSearch) startsAt(ctx context.Context, j junction) []curveStart {
	absent := faceOf(c.system, j.state, c.sizes, c.sweeps)
	own := &curveTrace{fixedPoints: c.equations(absent), delays: c.delays}
	z := own.unknowns(j.state, j.at[:]...)
	values := own.wholeSpectrum(z)
	rate := max(j.rate, largestModulus(values))
	invaders := own.neutralInvaders(z, rate)
	invaders = invaders[:min(len(invaders), maxInvaders)]
	faces := [][]bool{absent}
	for _, v := range invaders {
		for _, face := range faces {
			faces = append(faces, entered(face, v))
		}
	}
	var starts []curveStart
	for _, face := range faces {
		f := c.equations(face)
		try := func(t *curveTrace, frequency float64) {
			t.fixedPoints = f
			t.delays = c.delays
			starts = append(starts, c.startsBeside(ctx, t, j, frequency)...)
		}
		if p, ok := f.nullVectors(f.unknowns(j.state, j.at[:]...)); ok && p.isFold() {
			try(&curveTrace{kind: Fold}, 0)
		}
		for _, v := range invaders {
			if face[v.state] {
				try(&curveTrace{kind: c.invasionKind(face, v, j), invader: &v}, 0)
			}
		}
		for _, p := range oscillations(values, c.system.Discrete, rate) {
			try(&curveTrace{kind: p.Kind}, p.Frequency)
		}
	}
	return starts
}

// invasionKind is Pitchfork if the invader's first trace changes no rate, as when its sign does not matter.
func (c *curveSearch) invasionKind(absent []bool, v invader, j junction) PointKind {
	f := c.equations(entered(absent, v))
	z := f.unknowns(j.state, j.at[:]...)
	_, jacobian, ok := f.Linearize(z, z)
	column := slices.Index(f.present, v.state)
	for row := range f.present {
		if !ok || jacobian[row*len(z)+column] != 0 {
			return Transcritical
		}
	}
	return Pitchfork
}

// oscillations lists the kinds and frequencies of the oscillatory bifurcations that eigenvalues are at or begin.
func oscillations(values []complex128, discrete bool, rate float64) []Bifurcation {
	rotation := Hopf
	targets := []complex128{0}
	if discrete {
		rotation = NeimarkSacker
		targets = []complex128{1, -1}
		rate = 1
	}
	var found []Bifurcation
	for _, target := range targets {
		if len(values) > 1 && cmplx.Abs(byDistance(values, target)[1]-target) < doubleAtJunction*rate {
			found = append(found, Bifurcation{Kind: rotation})
		}
	}
	for _, v := range values {
		switch {
		case imag(v) < 0 || math.Abs(margin(v, discrete)) > neutralAtJunction*rate:
		case discrete && cmplx.Abs(v+1) < doubleAtJunction:
			found = append(found, Bifurcation{Kind: Flip})
		case discrete && imag(v) > 0:
			found = append(found, Bifurcation{Kind: rotation, Frequency: cmplx.Phase(v)})
		case imag(v) > 0:
			found = append(found, Bifurcation{Kind: rotation, Frequency: imag(v)})
		}
	}
	return found
}

// startsBeside returns a point of t's curve a little way to each side of a junction, where there is one.
func (c *curveSearch) startsBeside(ctx context.Context, t *curveTrace, j junction, frequency float64) []curveStart {
	centre := t.unknowns(j.state, j.at[:]...)
	tracer := t.prepare(ctx, centre, frequency)
	tangent := tracer.Tangent(centre)
	if tangent == nil {
		return nil
	}
	weights := t.Weights(centre)
	tangent = arc.Unit(tangent, weights)
	var starts []curveStart
	for _, offset := range []float64{junctionOffset, -junctionOffset} {
		for range junctionTries {
			guess := linalg.Moved(centre, offset, tangent)
			z := tracer.Correct(guess, tangent)
			isClose := z != nil && linalg.Distance(z, guess, weights) < math.Abs(offset)
			if isClose && withinBounds(tracer, z) {
				if t.bifurcatesAt(ctx, z, tangent) {
					starts = append(starts, c.startFrom(t, z))
				}
				break
			}
			offset /= junctionShrink
		}
	}
	return starts
}

func withinBounds(tracer *arc.Tracer, z []float64) bool {
	for j, v := range z {
		if v < tracer.Lower[j] || v > tracer.Upper[j] {
			return false
		}
	}
	return true
}

// bifurcatesAt reports whether a solution of the curve's equations is a bifurcation of its kind. It is none at
// a neutral saddle or on a line of equilibria, nor if the test function is zero for all nearby equilibria,
// as at a Lotka-Volterra centre.
func (t *curveTrace) bifurcatesAt(ctx context.Context, z, tangent []float64) bool {
	_, frequencySquared := t.test(z)
	if t.touchesFace(z) || t.rotates() && frequencySquared <= boundaryWidth*t.rate*t.rate {
		return false
	}
	p, ok := t.nullVectors(z)
	if t.kind == Fold {
		return ok && p.isFold() && !t.isOnLine(z)
	}
	if ok && p.value < splitZero {
		return false
	}
	solver := arc.Solver{Problem: shiftedTest{t}, Tolerance: curveTolerance}
	solver.StopWith(ctx)
	return solver.Correct(z, tangent) != nil
}

// shiftedTest asks for a test function that is just off zero.
type shiftedTest struct{ *curveTrace }

// Linearize implements arc.Problem.
func (s shiftedTest) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	residual, jacobian, ok = s.curveTrace.Linearize(z, anchor)
	if ok {
		residual[len(residual)-1] -= testShift * s.rate
	}
	return residual, jacobian, ok
}

func (c *curveSearch) startFrom(t *curveTrace, z []float64) curveStart {
	state := snappedTo(t.state(z), c.sizes, stateNoise)
	p := Bifurcation{Kind: t.kind, State: state, Negative: c.isNegative(t, z)}
	if t.rotates() {
		values := t.eigenvalues(z)
		root := values[nearestPair(values, t.system.Discrete, t.frequency).first]
		p.Frequency = math.Abs(imag(root))
		if t.system.Discrete {
			p.Frequency = math.Abs(cmplx.Phase(root))
		}
	}
	return curveStart{Bifurcation: p, at: t.inPlane(z), tentative: true}
}
