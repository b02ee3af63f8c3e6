package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// fixedPoints are the equations of an equilibrium, or Fᵖ(x) = x for a map's periodic orbit, on one face.
// The unknowns are the present states, then the system's free parameters.
type fixedPoints struct {
	system  *system.System
	absent  []bool
	present []int
	period  int
	sizes   []float64
	sweeps  []Sweep
	// form is by default the per-capita one, in which a crossing with a face is a regular point.
	form system.Function
	// totals and laws are set by holding.
	totals heldTotals
	laws   []faceLaw
	// These are buffers, which each call overwrites.
	x, residual, jacobian []float64
}

func newFixedPoints(s *system.System, absent []bool, period int, sizes []float64, sweeps []Sweep) *fixedPoints {
	present := system.Present(absent)
	equations := len(present)
	return &fixedPoints{
		system:   s,
		absent:   absent,
		present:  present,
		period:   period,
		sizes:    sizes,
		sweeps:   sweeps,
		form:     s.Balance,
		x:        make([]float64, s.N),
		residual: make([]float64, equations),
		jacobian: make([]float64, equations*(equations+len(s.P))),
	}
}

func (f *fixedPoints) unknowns(x []float64, parameters ...float64) []float64 {
	z := make([]float64, 0, len(f.present)+len(parameters))
	for _, i := range f.present {
		z = append(z, x[i])
	}
	return append(z, parameters...)
}

// load sets the system's free parameters from z, and returns the state in a shared buffer.
func (f *fixedPoints) load(z []float64) []float64 {
	for k, i := range f.present {
		f.x[i] = z[k]
	}
	copy(f.system.P, z[len(f.present):])
	return f.x
}

func (f *fixedPoints) state(z []float64) []float64 { return slices.Clone(f.load(z)) }

// Weights implements arc.Problem. States are measured against their own size, so that small
// and large ones are resolved alike.
func (f *fixedPoints) Weights(z []float64) []float64 {
	const (
		// stateUnit times a state counts as one, so that the longest step along a branch changes it by a fifth.
		stateUnit = 8
		// leastShare of its usual size is the least that a state counts for, or it could never reach zero.
		leastShare = 0.03
	)
	weights := make([]float64, len(z))
	for k, i := range f.present {
		weights[k] = stateUnit * max(math.Abs(z[k]), leastShare*f.sizes[i])
	}
	for k, sweep := range f.sweeps {
		weights[len(f.present)+k] = sweep.weight(z[len(f.present)+k])
	}
	return weights
}

// weight is the change of the parameter that counts as one: the whole range, or less near zero,
// where a wide range hides its detail.
func (s Sweep) weight(value float64) float64 {
	const (
		// valueUnit times the value counts as one, so that the longest step changes it by two fifths.
		valueUnit = 16
		// The value counts for at least the range's lower end, held between these parts of the range:
		// finer than a column of a plot, yet coarse enough to pass zero in a few steps.
		coarsestParts = 200
		finestParts   = 1e4
	)
	width := s.Max - s.Min
	least := min(width/coarsestParts, max(s.Min, width/finestParts))
	return min(width, valueUnit*max(math.Abs(value), least))
}

// Linearize implements arc.Problem.
func (f *fixedPoints) Linearize(z, _ []float64) (residual, jacobian []float64, ok bool) {
	values, full, ok := f.allEquations(f.load(z))
	if !ok {
		return nil, nil, false
	}
	stride := f.system.Stride()
	for row, i := range f.present {
		f.residual[row] = values[i]
		out := f.jacobian[row*len(z) : (row+1)*len(z)]
		for k, j := range f.present {
			out[k] = full[i*stride+j]
		}
		copy(out[len(f.present):], full[i*stride+f.system.N:])
	}
	f.imposeLaws(z)
	return f.residual, f.jacobian, linalg.Finite(f.residual) && linalg.Finite(f.jacobian)
}

// allEquations linearises the equations of all states at x. Those of absent ones may be undefined without harm.
func (f *fixedPoints) allEquations(x []float64) (values, jacobian []float64, ok bool) {
	if f.period == 1 {
		values, jacobian, _ = f.form.Linearize(0, x)
		return values, jacobian, true
	}
	values, jacobian, ok = power(f.system, x, f.period)
	if ok {
		f.system.SubtractIdentity(values, jacobian, x)
	}
	return values, jacobian, ok
}

// fullMatrix returns the whole Jacobian at z, across the face too, or nil where there is none.
func (f *fixedPoints) fullMatrix(z []float64) []float64 {
	s := f.system
	x := f.load(z)
	var jacobian []float64
	var ok bool
	switch {
	case f.period > 1:
		_, jacobian, ok = power(s, x, f.period)
	case len(f.present) < s.N && !s.Piecewise():
		return s.Jacobian(x, f.sizes) // formulas may be singular on a face
	default:
		_, jacobian, ok = s.Rule.Linearize(0, x)
	}
	if !ok {
		return nil
	}
	return linalg.Square(jacobian, s.N, s.Stride())
}

func (f *fixedPoints) eigenvalues(z []float64) []complex128 {
	if matrix := f.fullMatrix(z); matrix != nil {
		return f.totals.eigenvalues(matrix, f.system.N)
	}
	return nil
}

// matrix is fullMatrix for the states that no conservation law gives, with its number of rows.
func (f *fixedPoints) matrix(z []float64) (jacobian []float64, rows int) {
	return f.totals.reduce(f.fullMatrix(z), f.system.N), f.system.N - len(f.totals.laws)
}

// realEigenvector returns the change of all states that belongs to the eigenvalue nearest a real target, or nil.
func (f *fixedPoints) realEigenvector(z []float64, target complex128) []float64 {
	jacobian, rows := f.matrix(z)
	right, _ := linalg.Eigenvectors(jacobian, rows, target)
	if right == nil {
		return nil
	}
	direction, _ := linalg.Parts(f.totals.lift(right))
	return direction
}

// singularInFace reports whether the equations lose rank at z, so that a branch which crosses
// there does so within the face, and not by leaving it.
func (f *fixedPoints) singularInFace(z []float64) bool {
	// Compared with a point close by, a vanishing eigenvalue is tiny on any scale.
	const (
		// offset, in weighted units, is far beyond the error of z, and a small part of a step.
		offset = 1e-3
		// stagger is no round share of offset, so that the point lies on no diagonal branch.
		stagger = 3.7e-4
		// vanishing is a change that a regular eigenvalue cannot make over offset.
		vanishing = 1e-2
	)
	m := len(f.present)
	_, jacobian, ok := f.Linearize(z, z)
	if m == 0 || !ok {
		return false
	}
	here := linalg.Eigenvalues(linalg.Square(jacobian, m, len(z)), m)
	weights := f.Weights(z)
	last := len(z) - 1
	beside := linalg.Moved(z, offset, weights)
	beside[last] -= stagger * weights[last]
	_, jacobian, _ = f.Linearize(beside, z)
	if jacobian == nil {
		return false
	}
	near := linalg.Eigenvalues(linalg.Square(jacobian, m, len(z)), m)
	return here != nil && near != nil && smallestModulus(here) <= vanishing*smallestModulus(near)
}

func largestModulus(values []complex128) float64 {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, cmplx.Abs(v))
	}
	return largest
}

func smallestModulus(values []complex128) float64 {
	smallest := math.Inf(1)
	for _, v := range values {
		smallest = min(smallest, cmplx.Abs(v))
	}
	return smallest
}
