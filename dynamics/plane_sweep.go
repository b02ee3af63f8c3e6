package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// A value with more than roundDigits is taken to be rounded: to six significant digits, or to six decimals
	// if that leaves at least four. One with fewer is taken to be meant exactly.
	roundDigits      = 3
	sixDigits        = 5e-6
	sixDecimals      = 5e-7
	coarsestRounding = 2e-4
	// screenStep, in weighted units, changes a test by more than any such rounding can.
	screenStep = 1e-3
	// exactShare of that change is zero whatever was typed. It allows for constants with eight digits.
	exactShare = 1e-4
	// isolatingStep is the relative change of the other parameters that must undo a point of codimension two.
	isolatingStep = 1e-4
	// A branch is searched for a cusp where its slope falls below flatShare of that nearby, and the determinant
	// then has to fall to cuspScreen of its own values nearby. At exactCusp of them it is zero whatever was typed.
	flatShare  = 0.5
	cuspScreen = 0.05
	exactCusp  = 1e-6
	// The points that one of codimension two stands for lie within these of it: the value by its natural weight,
	// and the states by their sizes. The two folds beside a cusp part as the square root of the rounding.
	absorbedValue = 1e-5
	absorbedState = 0.02
	// leastSlope is more than the corrector's error leaves of that of a branch that has settled at one value.
	leastSlope = 1e-6
	// maxSweptStates bounds the work, which grows as the fourth power of the states.
	maxSweptStates = 30
)

// nameCodimensionTwo replaces the points at which a sweep passes through a Bogdanov-Takens point, a zero-Hopf point
// or a cusp by one of that kind. It passes through one if rounding the other parameters differently could make it.
// The eigenvalues are too ill-conditioned there to find it by, so this looks at the branches' shapes.
func (c *continuation) nameCodimensionTwo(ctx context.Context) *continuation {
	c.addNeutralFolds(ctx)
	for _, b := range c.traced {
		t, slopes := c.shapeOf(b)
		for i := 1; i < len(slopes) && ctx.Err() == nil; i++ {
			for _, fold := range c.foldsAt(t, slopes, i) {
				c.examineZero(t, fold.z)
			}
			if flattensAt(slopes, i) {
				c.examineInflection(t, i)
			}
		}
	}
	for _, p := range slices.Clone(c.Points) {
		mayBeDouble := p.Kind.branches() || p.Kind == Hopf
		if !mayBeDouble || p.Period > 0 || c.system.N > maxSweptStates || ctx.Err() != nil {
			continue
		}
		t := &curveTrace{fixedPoints: c.equations(c.faceAt(p.State), 1, c.sizes), kind: Undetermined, delays: c.delays}
		z := t.unknowns(p.State, p.Value)
		product := func(z []float64) float64 {
			_, product := t.smallPair(z)
			return product
		}
		if p.Kind != Hopf || p.Frequency*p.Frequency < exactShare*t.changeOf(product, z) {
			c.examineZero(t, z)
		}
	}
	return c
}

// changeOf is the most that a test changes within screenStep of z, in a few directions in which it is defined.
func (f *fixedPoints) changeOf(test func(z []float64) float64, z []float64) float64 {
	here := test(z)
	largest := 0.0
	for trial := range errorTrials {
		step := f.naturalWeights(z)
		for j := range step {
			step[j] *= trialSign(trial, j)
		}
		if change := math.Abs(test(linalg.Moved(z, screenStep, step)) - here); change > largest {
			largest = change
		}
	}
	return largest
}

// addNeutralFolds lists the folds at which no eigenvalue crosses the boundary, because one side lies on it:
// in a conservative model, a saddle meets a centre.
func (c *continuation) addNeutralFolds(ctx context.Context) *continuation {
	c.delays.stopWith(ctx)
	for _, b := range c.traced {
		t, slopes := c.shapeOf(b)
		for i := 1; i < len(slopes) && ctx.Err() == nil; i++ {
			for _, fold := range c.foldsAt(t, slopes, i) {
				if p, ok := t.nullVectors(fold.z); ok && p.isFold() && fold.converged && !t.touchesFace(fold.z) {
					c.addPoint(exactBifurcation(Fold, sweptValue(fold.z), c.snapped(t.state(fold.z))))
				}
			}
		}
	}
	return c
}

// shapeOf returns the equations of a branch's folds, and its slopes. There are none if it is not to be examined.
func (c *continuation) shapeOf(b tracedBranch) (*curveTrace, []float64) {
	start := sweptValue(b.path.Points[0])
	isBranch := b.leaves(start, verticalBranch*c.Sweep.weight(start))
	if !isBranch || b.period > 1 || len(b.present) == 0 || c.system.N > maxSweptStates || c.budget.spent() {
		return nil, nil
	}
	return &curveTrace{fixedPoints: b.fixedPoints, kind: Fold, path: b.path, delays: c.delays}, b.slopes()
}

// slopes are the parameter's share of each step, in weighted units. They are NaN beside a corner.
func (b tracedBranch) slopes() []float64 {
	points := b.path.Points
	slopes := make([]float64, len(points)-1)
	for i := range slopes {
		weights := b.Weights(points[i])
		slopes[i] = sweptValue(arc.Unit(linalg.Moved(points[i+1], -1, points[i]), weights)) / sweptValue(weights)
		if b.path.Corner[i] || b.path.Corner[i+1] {
			slopes[i] = math.NaN()
		}
	}
	return slopes
}

// flattensAt reports whether the parameter all but stands still in step i, and moves the same way before and after.
func flattensAt(slopes []float64, i int) bool {
	if i+1 == len(slopes) {
		return false
	}
	before, after := slopes[max(i-2, 0)], slopes[min(i+2, len(slopes)-1)]
	side := math.Copysign(1, before)
	here := side * slopes[i]
	least := here <= side*slopes[i-1] && here < side*slopes[i+1]
	return least && side*after > 0 && here < flatShare*max(side*before, side*after)
}

// foldsAt locates the fold of a flow beside point i of a branch, if it turns there.
func (c *continuation) foldsAt(t *curveTrace, slopes []float64, i int) []testZero {
	turns := slopes[i-1]*slopes[i] < 0 && max(math.Abs(slopes[i-1]), math.Abs(slopes[i])) > leastSlope
	if !turns || c.system.Discrete || c.system.N == 1 && c.delays == nil {
		return nil
	}
	_, scale := t.scaledJacobian(t.path.Points[i], scaling{})
	determinant := func(n curveNode) reading { return reading{value: t.faceDeterminant(n.z, scale)} }
	nodes := []curveNode{t.nodeAt(float64(i - 1)), t.nodeAt(float64(i)), t.nodeAt(float64(i + 1))}
	return t.zeros(determinant, nodes, t.readAll(determinant, nodes))
}

// nextEigenvalue is the one nearest the boundary but for the curve's own, or NaN.
func (t *curveTrace) nextEigenvalue(z []float64) complex128 {
	others := t.otherEigenvalues(z)
	if len(others) == 0 {
		return complex(math.NaN(), 0)
	}
	return critical(others, false)
}

// examineZero names the point z of a flow, where one eigenvalue is zero, if a second is on the boundary too.
func (c *continuation) examineZero(t *curveTrace, z []float64) {
	if c.system.Discrete {
		return
	}
	next := t.nextEigenvalue(z)
	change := t.changeOf(func(z []float64) float64 { return real(t.nextEigenvalue(z)) }, z)
	if !(math.Abs(real(next)) <= change) {
		return
	}
	t.rate = t.rateNear(z)
	shift := func(v Values) float64 {
		moved := c.at(v, t)
		solver := arc.Solver{Problem: moved, Tolerance: curveTolerance}
		if there := solver.Correct(z, nil); there != nil {
			return math.Abs(real(moved.nextEigenvalue(there) - next))
		}
		return 0
	}
	if !c.withinRounding(math.Abs(real(next))-exactShare*change, shift) {
		return
	}
	switch {
	case imag(next) == 0:
		if whole := c.offFace(t); whole.isTakens(whole.unknowns(t.state(z), sweptValue(z))) {
			c.absorb(Bifurcation{Kind: BogdanovTakens}, t, z)
		}
	case t.kind == Fold && !t.crossesAnother(z) && shift(c.otherValues()) > boundaryWidth*math.Abs(imag(next)):
		c.absorb(Bifurcation{Kind: ZeroHopf, Frequency: math.Abs(imag(next))}, t, z)
	}
}

// offFace returns t's equations with every state present that is not a factor of its own rate. The others may be zero
// only because a parameter that is not swept is.
func (c *continuation) offFace(t *curveTrace) *curveTrace {
	absent := slices.Clone(t.absent)
	for i := range absent {
		absent[i] = absent[i] && c.system.Factor[i]
	}
	return &curveTrace{fixedPoints: c.equations(absent, 1, t.sizes), kind: t.kind, delays: t.delays}
}

// examineInflection names a cusp in or beside step i of a branch, if there is one.
func (c *continuation) examineInflection(t *curveTrace, i int) {
	a, b := t.nodeAt(float64(i-1)), t.nodeAt(float64(i+2))
	quadratic := func(n curveNode) reading {
		p, ok := t.nullVectors(n.z)
		if !ok {
			return reading{value: math.NaN()}
		}
		return reading{value: math.Copysign(1, p.normal[0]) * t.quadraticCoefficient(n.z, p), noise: curvatureNoise}
	}
	if quadratic(a).sign()*quadratic(b).sign() >= 0 {
		return
	}
	zero, verdict := t.locate(quadratic, a, b)
	if verdict == noZero {
		return
	}
	p, ok := t.nullVectors(zero.z)
	if !ok || !p.unfolds || t.touchesFace(zero.z) {
		return
	}
	determinant := t.faceDeterminant(zero.z, p.scaling)
	nearby := min(math.Abs(t.faceDeterminant(a.z, p.scaling)), math.Abs(t.faceDeterminant(b.z, p.scaling)))
	shift := func(v Values) float64 {
		moved := c.at(v, t)
		solver := arc.Solver{Problem: moved.fixedPoints, Tolerance: curveTolerance}
		if there := solver.Correct(zero.z, p.direction()); there != nil {
			return math.Abs(moved.faceDeterminant(there, p.scaling) - determinant)
		}
		return 0
	}
	if size := math.Abs(determinant); size > cuspScreen*nearby || !c.withinRounding(size-exactCusp*nearby, shift) {
		return
	}
	// If no parameter opens it into two folds, and none was seen, the branch is merely steep.
	hasFolds := slices.ContainsFunc(c.Points, c.partOf(Cusp, t, zero.z))
	if hasFolds || shift(c.otherValues()) > boundaryWidth*nearby {
		c.absorb(Bifurcation{Kind: Cusp}, t, zero.z)
	}
}

// at returns t's equations at other values.
func (c *continuation) at(v Values, t *curveTrace) *curveTrace {
	f := newFixedPoints(c.model.system(v, c.Sweep.Parameter), t.absent, 1, t.sizes, t.sweeps).holding(c.totals)
	delays := c.model.newDelayedRoots(v, c.Sweep.Parameter)
	if delays != nil {
		delays.stopped = c.delays.stopped
	}
	return &curveTrace{fixedPoints: f, kind: t.kind, rate: t.rate, delays: delays}
}

// withinRounding reports whether the shifts that the rounding of each other parameter causes add up to a gap.
func (c *continuation) withinRounding(gap float64, shift func(Values) float64) bool {
	for i, value := range c.values.Parameters {
		isRounded := number.Round(value, roundDigits) != value && !c.model.Parameters[i].Integer
		if gap > 0 && isRounded && i != c.Sweep.Parameter {
			size := math.Abs(value)
			gap -= shift(c.values.with(i, value+min(max(sixDecimals, sixDigits*size), coarsestRounding*size)))
		}
	}
	return gap <= 0
}

// otherValues moves every parameter a little, each by a different share. A zero that switches a term off stays.
func (c *continuation) otherValues() Values {
	v := c.values.Clone()
	for i, value := range v.Parameters {
		if domain := c.model.file.Parameters[i].Domain; value == 0 && (domain == nil || domain.Min < 0) {
			value = 1
		}
		if !c.model.Parameters[i].Integer {
			v.Parameters[i] += isolatingStep * value * (2 + math.Cos(float64(i)))
		}
	}
	return v
}

// absorb lists p, at z, in place of the points that it stands for.
func (c *continuation) absorb(p Bifurcation, t *curveTrace, z []float64) {
	p.Value = sweptValue(z)
	p.State = c.snapped(t.state(z))
	p.Bracket = Range{p.Value, p.Value}
	p.Converged = true
	c.Points = slices.DeleteFunc(c.Points, c.partOf(p.Kind, t, z))
	c.addPoint(p)
}

// partOf returns a test of whether a point is one that a point of codimension two at z stands for.
func (c *continuation) partOf(kind PointKind, t *curveTrace, z []float64) func(Bifurcation) bool {
	state := t.state(z)
	units := unitsAt(state, c.sizes)
	reach := absorbedValue * sweptValue(t.naturalWeights(z))
	return func(q Bifurcation) bool {
		isPart := q.Kind.steadyRank() > 0 || q.Kind == Hopf && kind != Cusp
		isNear := math.Abs(q.Value-sweptValue(z)) < reach && linalg.Distance(q.State, state, units) < absorbedState
		return isPart && isNear && q.Period == 0
	}
}
