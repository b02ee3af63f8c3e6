package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// testGradientStep is the weighted step of a central difference. Rounding leaves it nine digits,
	// and it is too short to reach where two eigenvalues change places.
	testGradientStep = 1e-7
	// A scarce population moves by at most scarceGradientStep of itself, as rates may depend on ratios.
	// leastGradientStep still leaves five digits.
	scarceGradientStep = 1e-5
	leastGradientStep  = 1e-11
	// unfoldingSlope sets a direction in the plane of parameters that no curve is likely to follow.
	unfoldingSlope = 0.618
	// frequencyDrift weighs a pair's change of frequency against its distance from the boundary. It is small,
	// as a step changes the frequency in proportion to its length, but the distance only as its square.
	frequencyDrift = 0.1
	// narrowRange is the share of its values below which a range counts as narrow: after several zooms.
	narrowRange = 0.01
)

// curveTrace is the problem of an equilibrium with one more equation, a test function that is zero
// at a bifurcation: a minimally augmented system.
type curveTrace struct {
	*fixedPoints
	kind PointKind
	path *arc.Path
	// solver is the one that traced the path.
	solver *arc.Solver
	// stopped, if set, reports that the work is no longer wanted.
	stopped func() bool
	// unfolded replaces the equilibrium's own equations where two branches cross inside a face.
	unfolded bool
	// rate is the usual size of an eigenvalue, which keeps the test function free of the unit of time.
	rate float64
	// invader is nil unless the curve is where one state invades.
	invader *invader
	// guarded keeps a fold curve off the curve of branch points, which solves its equations too.
	guarded bool
	// held is nil unless the curve is where a state all but vanishes.
	held *heldState
	// delays is nil for a model without any.
	delays *delayedRoots
	// frequency is the imaginary part of the pair being followed, where last seen, or 0 if any pair will do.
	// squaredFrequencies are its squares at the path's points.
	frequency          float64
	squaredFrequencies []float64
	// nodes are the points to be drawn, in order of place. ends belong to the first and the last.
	nodes []curveNode
	ends  [2]End
	// unlocated says that a test function changed sign where the curve could not be solved for.
	unlocated bool
}

// Weights implements arc.Problem. In a narrow range a parameter's is the geometric mean of the range and the value,
// as by the range alone Newton's tolerance would lie below rounding.
func (t *curveTrace) Weights(z []float64) []float64 {
	weights := t.fixedPoints.Weights(z)
	for j := len(t.present); j < len(z); j++ {
		weights[j] = max(weights[j], math.Sqrt(narrowRange*weights[j]*math.Abs(z[j])))
	}
	return weights
}

// eigenvalues are those that the test function is made of. Delays do not move the place at which one is neutral.
func (t *curveTrace) eigenvalues(z []float64) []complex128 {
	oscillatory := t.kind == Hopf || t.kind == NeimarkSacker || t.kind == Flip
	if t.delays == nil || !oscillatory {
		return t.fixedPoints.eigenvalues(z)
	}
	roots := t.delays.at(t.fixedPoints, z)
	if t.kind != Hopf || len(roots) < 2 {
		return roots
	}
	// Many pairs may lie near the axis, and their curves cross. The one followed keeps its frequency.
	target := complex(0, max(t.frequency, 0))
	if nearest := roots[linalg.Nearest(roots, target)]; imag(nearest) != 0 {
		return []complex128{nearest, cmplx.Conj(nearest)}
	}
	return slices.DeleteFunc(roots, func(root complex128) bool { return imag(root) != 0 })
}

// rateNear is the size of the largest eigenvalue at z or a step away, since at z all may vanish. A map's is 1.
func (t *curveTrace) rateNear(z []float64) float64 {
	if t.system.Discrete {
		return 1
	}
	beside := linalg.Moved(z, maxCurveStep, t.Weights(z))
	beside[len(z)-1] -= maxCurveStep * unfoldingSlope * sweptValue(t.Weights(z))
	return cmp.Or(max(largestModulus(t.eigenvalues(z)), largestModulus(t.eigenvalues(beside))), 1)
}

// test is zero at the bifurcation. frequencySquared is positive while the bifurcation keeps its kind,
// and so is always 1 for a real eigenvalue.
func (t *curveTrace) test(z []float64) (value, frequencySquared float64) {
	switch {
	case t.kind == Fold:
		return t.faceDeterminant(z, scaling{}), 1
	case t.held != nil:
		return z[t.held.unknown]/t.held.value - 1, 1
	case t.invader != nil:
		return t.growthRate(z, *t.invader), 1
	}
	values := t.eigenvalues(z)
	switch {
	case values == nil:
		return math.NaN(), 0
	case t.rotates():
		pair := nearestPair(values, t.system.Discrete, t.frequency)
		return pair.test, pair.frequencySquared
	case t.kind == Flip:
		return determinantTest(values, -1, t.rate), 1
	}
	return determinantTest(values, neutralEigenvalue(t.system.Discrete), t.rate), 1
}

// testNear is the test function for Newton's method at z, where the equations have the given Jacobian.
// It is scaled as suits z, and so stays smooth while its gradient is taken.
func (t *curveTrace) testNear(z, jacobian []float64) func(z []float64) float64 {
	switch {
	case t.kind == Fold:
		scale := t.scalingOf(z, jacobian)
		return func(z []float64) float64 { return t.faceDeterminant(z, scale) }
	case t.kind == Hopf && t.delays == nil && t.system.N > 2:
		_, scale := hurwitzTest(t.eigenvalues(z), t.frequency)
		return func(z []float64) float64 {
			value, _ := hurwitzTest(t.eigenvalues(z), t.frequency)
			return value / scale
		}
	}
	return func(z []float64) float64 {
		value, _ := t.test(z)
		return value
	}
}

// hurwitzTest is (λ₁ + λ₂)(λ₁ + λ₃)(λ₂ + λ₃), for the critical pair and the real eigenvalue nearest to zero, with the
// size of the last two factors. Unlike the pair's sum it stays smooth where all three are small and change partners.
func hurwitzTest(values []complex128, frequency float64) (value, scale float64) {
	pair := nearestPair(values, false, frequency)
	third := complex(math.Inf(1), 0)
	for k, v := range values {
		if k != pair.first && k != pair.second && imag(v) == 0 && cmplx.Abs(v) < cmplx.Abs(third) {
			third = v
		}
	}
	if cmplx.IsInf(third) {
		return pair.test, 1
	}
	a, b := values[pair.first], values[pair.second]
	scale = (cmplx.Abs(a) + cmplx.Abs(third)) * (cmplx.Abs(b) + cmplx.Abs(third))
	return pair.test * real((a+third)*(b+third)), scale
}

// determinantTest is det(A - target·I), with each factor d softened to d/√(rate²+|d|²) so that a long
// product cannot overflow.
func determinantTest(values []complex128, target complex128, rate float64) float64 {
	product := complex(1, 0)
	for _, v := range values {
		product *= (v - target) / complex(math.Hypot(rate, cmplx.Abs(v-target)), 0)
	}
	return real(product)
}

// eigenPair is two real or conjugate eigenvalues, by their indices, of which first is the larger.
// Its test is λ₁ + λ₂ for a flow and λ₁λ₂ - 1 for a map. Both that and ω² = -(λ₁ - λ₂)²/4 stay smooth
// where the pair turns real.
type eigenPair struct {
	first, second          int
	test, frequencySquared float64
}

// nearestPair is the one whose test is nearest to zero. Where two Hopf curves cross, the frequency decides.
func nearestPair(values []complex128, discrete bool, frequency float64) eigenPair {
	best := eigenPair{test: math.Inf(1)}
	least := math.Inf(1)
	for i, a := range values {
		for j, b := range values[:i] {
			if imag(a) != -imag(b) {
				continue
			}
			pair := eigenPair{first: i, second: j, test: real(a + b), frequencySquared: -real((a-b)*(a-b)) / 4}
			if discrete {
				pair.test = real(a*b) - 1
			}
			distance := math.Abs(pair.test)
			if frequency != 0 {
				distance += frequencyDrift * math.Abs(signedRoot(pair.frequencySquared)-frequency)
			}
			if distance < least {
				best = pair
				least = distance
			}
		}
	}
	return best
}

// Linearize implements arc.Problem.
func (t *curveTrace) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	if t.guarded && t.atBranchPoint(z) {
		return nil, nil, false
	}
	residual, jacobian, ok = t.fixedPoints.Linearize(z, anchor)
	if !ok {
		return nil, nil, false
	}
	// Both lie in buffers that the next call overwrites.
	residual = slices.Clone(residual)
	jacobian = slices.Clone(jacobian)
	test := t.testNear(z, jacobian)
	residual = append(residual, test(z))
	jacobian = append(jacobian, t.gradient(z, test)...)
	if t.unfolded {
		t.unfold(z, anchor, residual, jacobian)
	}
	return residual, jacobian, linalg.Finite(residual) && linalg.Finite(jacobian)
}

// gradient is that of f at z, by central differences.
func (t *curveTrace) gradient(z []float64, f func([]float64) float64) []float64 {
	gradient := make([]float64, len(z))
	moved := slices.Clone(z)
	for j, w := range t.naturalWeights(z) {
		h := testGradientStep * w
		if j < len(t.present) && t.system.Population[t.present[j]] && z[j] > 0 {
			h = min(h, max(scarceGradientStep*z[j], leastGradientStep*w))
		}
		moved[j] = z[j] + h
		above := f(moved)
		moved[j] = z[j] - h
		below := f(moved)
		moved[j] = z[j]
		gradient[j] = (above - below) / (2 * h)
	}
	return gradient
}

// unfold repairs the equations on a curve where two branches cross. There one combination of them,
// the left null vector's, vanishes with its whole gradient. Its slope in a fixed direction of the
// parameters takes the place of the equation that weighs most in it.
func (t *curveTrace) unfold(z, anchor, residual, jacobian []float64) {
	left, _ := t.leftNullVector(anchor)
	if left == nil {
		residual[0] = math.NaN()
		return
	}
	null, _ := linalg.Parts(left)
	largest := linalg.MaxAbs(null)
	row := slices.IndexFunc(null, func(v float64) bool { return math.Abs(v) == largest })
	states := len(t.present)
	weights := t.Weights(anchor)[states:]
	slope := func(z []float64) float64 {
		left, jacobian := t.leftNullVector(z)
		sum := 0.0
		for i, v := range left {
			byParameter := jacobian[i*len(z)+states:]
			sum += real(v/left[row]) * (byParameter[0]*weights[0] + unfoldingSlope*byParameter[1]*weights[1])
		}
		return sum
	}
	residual[row] = slope(z)
	copy(jacobian[row*len(z):], t.gradient(z, slope))
}

// leftNullVector returns that of the equilibrium's equations at z, or nil, and their whole Jacobian.
func (t *curveTrace) leftNullVector(z []float64) (left []complex128, jacobian []float64) {
	states := len(t.present)
	_, jacobian, _ = t.fixedPoints.Linearize(z, z)
	_, left = linalg.Eigenvectors(linalg.Square(jacobian, states, len(z)), states, 0)
	return left, jacobian
}
