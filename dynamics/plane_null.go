package dynamics

import (
	"cmp"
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
	// foldSlope is the least effect of the parameters at a fold, in the same units. At a branch point they have none.
	foldSlope = 1e-5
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
		s.rows = append(s.rows, cmp.Or(largest, 1))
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
}

func (p nullPair) isSingular() bool { return p.value < singularValue }

func (p nullPair) isFold() bool { return p.isSingular() && linalg.MaxAbs(p.normal) > foldSlope }

func (f *fixedPoints) nullVectors(z []float64) (p nullPair, ok bool) {
	jacobian, s := f.scaledJacobian(z, scaling{})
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
	for j := states; j < len(z); j++ {
		p.normal = append(p.normal, linalg.Dot(p.left, mat.Col(nil, j, whole)))
	}
	return p, true
}

// quadraticCoefficient is ⟨left, B(right, right)⟩ at z, which vanishes at a cusp, or NaN. Without the usual
// division by ⟨left, right⟩ it has no pole at a Bogdanov-Takens point.
func (f *fixedPoints) quadraticCoefficient(z []float64, p nullPair) float64 {
	direction := slices.Concat(p.right, make([]float64, len(p.normal)))
	floats.Mul(direction, p.columns)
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
