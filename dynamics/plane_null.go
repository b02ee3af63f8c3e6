package dynamics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// singularValue is the largest that counts as zero, in a matrix whose rows have size one.
	// It allows for a point that was located to half the digits.
	singularValue = 1e-6
	// probeStep, in weighted units, is far beyond the error of a point, and a fraction of a step.
	probeStep = 1e-2
	// foldShare is the least effect of the parameters at a fold, against its change over probeStep.
	// At a branch point they have none.
	foldShare = 1e-3
	// curvatureStep is the weighted step of a difference of Jacobians, which it leaves nine digits.
	curvatureStep = 1e-5
	// curvatureNoise lies well above the rounding of that difference.
	curvatureNoise = 1e-8
)

// scaling makes the entries of a Jacobian free of units, and the largest in each row 1.
type scaling struct{ rows, columns []float64 }

// naturalWeights are Weights, but that a narrow range does not make a parameter's small.
func (f *fixedPoints) naturalWeights(z []float64) []float64 {
	weights := f.Weights(z)
	for j := len(f.present); j < len(z); j++ {
		weights[j] = max(weights[j], math.Abs(z[j]))
	}
	return weights
}

// scalingOf returns that of the equations' Jacobian at z.
func (f *fixedPoints) scalingOf(z, jacobian []float64) scaling {
	s := scaling{columns: f.naturalWeights(z)}
	for i := range f.present {
		largest := 0.0
		for j, w := range s.columns {
			largest = max(largest, math.Abs(jacobian[i*len(z)+j]*w))
		}
		s.rows = append(s.rows, max(largest, smallestMagnitude))
	}
	return s
}

// scaledJacobian returns that of the equations at z, or nil. The zero scaling stands for z's own.
func (f *fixedPoints) scaledJacobian(z []float64, s scaling) ([]float64, scaling) {
	_, jacobian, ok := f.Linearize(z, z)
	if !ok || len(f.present) == 0 {
		return nil, s
	}
	if s.rows == nil {
		s = f.scalingOf(z, jacobian)
	}
	scaled := make([]float64, len(jacobian))
	for k, v := range jacobian {
		scaled[k] = v * s.columns[k%len(z)] / s.rows[k/len(z)]
	}
	return scaled, s
}

// faceDeterminant is that of the equations by the present states, or NaN. As they are per capita, it vanishes
// at a fold, but not where the branch merely meets a face.
func (f *fixedPoints) faceDeterminant(z []float64, s scaling) float64 {
	jacobian, _ := f.scaledJacobian(z, s)
	if jacobian == nil {
		return math.NaN()
	}
	states := len(f.present)
	values := linalg.Eigenvalues(linalg.Square(jacobian, states, len(z)), states)
	if values == nil {
		return math.NaN()
	}
	product := complex(1, 0)
	for _, v := range values {
		product *= v
	}
	return real(product)
}

// nullPair is the least singular value of the scaled equations by the present states, with its vectors.
type nullPair struct {
	scaling
	value       float64
	left, right []float64
	// normal is left times the derivative by each parameter. At a fold it is normal to the curve in the plane.
	normal []float64
	// unfolds says that normal is clear of zero.
	unfolds bool
}

// direction is the right vector as a change of the unknowns.
func (p nullPair) direction() []float64 {
	direction := slices.Concat(p.right, make([]float64, len(p.columns)-len(p.right)))
	floats.Mul(direction, p.columns)
	return direction
}

func (p nullPair) isSingular() bool { return p.value < singularValue }

func (p nullPair) isFold() bool { return p.isSingular() && p.unfolds }

// steadyScaling is that at z or beside it, whichever is larger, since at a branch point a whole row may vanish.
func (f *fixedPoints) steadyScaling(z []float64) scaling {
	_, s := f.scaledJacobian(z, scaling{})
	beside := slices.Clone(z)
	for k := range s.rows {
		beside[k] += probeStep * s.columns[k] * (2 + math.Cos(float64(k))) / 3
	}
	_, there := f.scaledJacobian(beside, scaling{})
	for k := range min(len(s.rows), len(there.rows)) {
		s.rows[k] = max(s.rows[k], there.rows[k])
	}
	return s
}

func (f *fixedPoints) nullVectors(z []float64) (p nullPair, ok bool) {
	jacobian, s := f.scaledJacobian(z, f.steadyScaling(z))
	if jacobian == nil || !linalg.Finite(jacobian) {
		return p, false
	}
	states := len(f.present)
	whole := mat.NewDense(states, len(z), jacobian)
	var svd mat.SVD
	if !svd.Factorize(whole.Slice(0, states, 0, states), mat.SVDThin) {
		return p, false
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	last := states - 1
	p = nullPair{scaling: s, value: svd.Values(nil)[last], left: mat.Col(nil, last, &u), right: mat.Col(nil, last, &v)}
	p.normal = p.normalIn(jacobian)
	p.unfolds = linalg.MaxAbs(p.normal) > 0
	if beside, _ := f.scaledJacobian(linalg.Moved(z, probeStep, p.direction()), s); beside != nil {
		change := linalg.Moved(p.normalIn(beside), -1, p.normal)
		p.unfolds = linalg.MaxAbs(p.normal) > foldShare*linalg.MaxAbs(change)
	}
	return p, true
}

func (p nullPair) normalIn(jacobian []float64) []float64 {
	states, width := len(p.rows), len(p.columns)
	normal := make([]float64, width-states)
	for i, weight := range p.left {
		floats.AddScaled(normal, weight, jacobian[i*width+states:(i+1)*width])
	}
	return normal
}

// isOnLine reports whether z looks like a fold but has no curvature, as on a line of equilibria.
func (f *fixedPoints) isOnLine(z []float64) bool {
	p, ok := f.nullVectors(z)
	return ok && p.isFold() && math.Abs(f.quadraticCoefficient(z, p)) < singularValue
}

// quadraticCoefficient is ⟨left, B(right, right)⟩ at z, which vanishes at a cusp, or NaN. Without the usual
// division by ⟨left, right⟩ it has no pole at a Bogdanov-Takens point.
func (f *fixedPoints) quadraticCoefficient(z []float64, p nullPair) float64 {
	direction := p.direction()
	above, _ := f.scaledJacobian(linalg.Moved(z, curvatureStep, direction), p.scaling)
	below, _ := f.scaledJacobian(linalg.Moved(z, -curvatureStep, direction), p.scaling)
	if above == nil || below == nil {
		return math.NaN()
	}
	change := linalg.Moved(above, -1, below)
	sum := 0.0
	for i, weight := range p.left {
		sum += weight * linalg.Dot(p.right, change[i*len(z):])
	}
	return sum / (2 * curvatureStep)
}
