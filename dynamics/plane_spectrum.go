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
	// takensStep is the weighted step that probes a double zero: well above the error of a point typed to six digits.
	takensStep = 1e-4
	// firstOrder is the least ratio of the odd to the even part of a change that is linear in that step.
	// It is about a thousand for such a change, and below one for any other.
	firstOrder = 10
	// shortTakensStep serves where a third eigenvalue is so small that it would change places with one of the two.
	shortTakensStep = 1e-6
	// dampingNoise is the least change of a pair's sum, against the root of its product's, that is more than rounding.
	dampingNoise = 1e-9
	// splitZero is a singular value that no mere stiffness explains.
	splitZero = 1e-10
	// onFace is the share of its usual size within which a state at a singular point is zero.
	onFace = 1e-7
)

// wholeSpectrum holds all eigenvalues at z or, with delays, the rightmost characteristic roots.
func (t *curveTrace) wholeSpectrum(z []float64) []complex128 {
	return tracedBranch{fixedPoints: t.fixedPoints, delays: t.delays}.eigenvalues(z)
}

// byDistance sorts values by their distance from a target, and returns them.
func byDistance(values []complex128, target complex128) []complex128 {
	slices.SortStableFunc(values, func(a, b complex128) int {
		return cmp.Compare(cmplx.Abs(a-target), cmplx.Abs(b-target))
	})
	return values
}

// otherEigenvalues are those at z that are not on the boundary all along the curve.
func (t *curveTrace) otherEigenvalues(z []float64) []complex128 {
	values := t.wholeSpectrum(z)
	if len(values) < 2 {
		return nil
	}
	if t.rotates() {
		pair := nearestPair(values, t.system.Discrete, t.frequency)
		if pair.first == pair.second {
			return nil
		}
		values = slices.Delete(values, pair.first, pair.first+1)
		return slices.Delete(values, pair.second, pair.second+1)
	}
	target := neutralEigenvalue(t.system.Discrete)
	if t.kind == Flip {
		target = -1
	}
	values = byDistance(values, target)
	// Rounding splits a double eigenvalue by its square root, but leaves the sum of the two exact.
	if imag(values[0]) == -imag(values[1]) {
		values[1] += values[0] - target
	}
	return values[1:]
}

// otherMargins is the spectrum of otherEigenvalues.
func (t *curveTrace) otherMargins(z []float64) arc.Spectrum {
	values := t.otherEigenvalues(z)
	s := spectrumOf(values, t.system.Discrete)
	if t.delays != nil {
		s = t.delays.spectrum(values, t.system.Discrete)
	}
	s.Noise = max(s.Noise, boundaryWidth*t.rate)
	return s
}

// smallPair returns the sum and the product of the two eigenvalues nearest to zero at z, or NaN.
func (t *curveTrace) smallPair(z []float64) (sum, product float64) {
	values := byDistance(t.wholeSpectrum(z), 0)
	if len(values) < 2 || imag(values[0]) != -imag(values[1]) {
		return math.NaN(), math.NaN()
	}
	return real(values[0] + values[1]), real(values[0] * values[1])
}

// isTakens reports whether a double zero at z is a Bogdanov-Takens point. Only in a Jordan block that no face
// or symmetry splits does the pair's product move in proportion to a small change. Their sum must move too,
// which it never does in a Hamiltonian model.
func (t *curveTrace) isTakens(z []float64) bool {
	if t.system.Discrete || t.touchesFace(z) {
		return false
	}
	return t.unfoldsAsTakens(z, takensStep) || t.unfoldsAsTakens(z, shortTakensStep)
}

func (t *curveTrace) unfoldsAsTakens(z []float64, length float64) bool {
	sum, product := t.smallPair(z)
	var linear, largestEven, damping float64
	for j, w := range t.naturalWeights(z) {
		step := make([]float64, len(z))
		step[j] = length * w
		sumAbove, above := t.smallPair(linalg.Moved(z, 1, step))
		sumBelow, below := t.smallPair(linalg.Moved(z, -1, step))
		if math.IsNaN(above + below) {
			continue
		}
		odd, even := math.Abs(above-below), math.Abs(above+below-2*product)
		// One eigenvalue that moves, times the other's own error, is linear too.
		if odd > firstOrder*max(even, math.Abs(sum*(sumAbove-sumBelow))) {
			linear = max(linear, odd)
		}
		largestEven = max(largestEven, even)
		damping = max(damping, math.Abs(sumAbove-sumBelow), math.Abs(sumAbove+sumBelow))
	}
	return linear > eigenvalueRounding*largestEven/(length*length) && damping > dampingNoise*math.Sqrt(linear)
}

// isSplitZero reports whether the pair of a Hopf point z is only a double zero, split by rounding.
func (t *curveTrace) isSplitZero(z []float64, frequency float64) bool {
	if t.kind != Hopf || frequency > doubleAtJunction*t.rateNear(z) {
		return false
	}
	null, ok := t.nullVectors(z)
	// Where the pair is merely slow, the singular value is about the frequency. At a double zero it is its square.
	return ok && null.value < max(splitZero, min(sameValue, probeStep*frequency/t.rateNear(z)))
}

// touchesFace reports whether a state that is present along the curve, and cannot leave zero, is zero at z.
func (f *fixedPoints) touchesFace(z []float64) bool {
	for k, i := range f.present {
		if f.system.Factor[i] && math.Abs(z[k]) < onFace*f.sizes[i] {
			return true
		}
	}
	return false
}
