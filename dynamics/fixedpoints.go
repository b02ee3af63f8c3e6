package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// fixedPoints are the equations of an equilibrium, or of a map's periodic orbit, on one face.
// The unknowns are the present states, then the system's free parameters.
type fixedPoints struct {
	system  *system.System
	absent  []bool
	present []int
	period  int
	sizes   []float64
	sweeps  []Sweep
	// form is by default the per-capita one, in which a crossing with a face is a regular point.
	form               system.Function
	x                  []float64
	residual, jacobian []float64
}

func newFixedPoints(s *system.System, absent []bool, period int, sizes []float64, sweeps []Sweep) *fixedPoints {
	present := system.Present(absent)
	return &fixedPoints{
		system: s, absent: absent, present: present, period: period, sizes: sizes, sweeps: sweeps, form: s.Balance,
		x: make([]float64, s.N), residual: make([]float64, len(present)), jacobian: make([]float64, len(present)*(len(present)+len(s.P))),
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
	weights := make([]float64, len(z))
	for k, i := range f.present {
		weights[k] = 8 * max(math.Abs(z[k]), 0.03*f.sizes[i])
	}
	for k, sweep := range f.sweeps {
		weights[len(f.present)+k] = sweep.weight(z[len(f.present)+k])
	}
	return weights
}

// weight is the change of the parameter that counts as one: the whole range, or less near zero,
// where a wide range hides its detail.
func (s Sweep) weight(value float64) float64 {
	width := s.Max - s.Min
	return min(width, 16*max(math.Abs(value), min(width/200, max(s.Min, width/1e4))))
}

// Linearize implements arc.Problem.
func (f *fixedPoints) Linearize(z, _ []float64) (residual, jacobian []float64, ok bool) {
	x, n, stride := f.load(z), f.system.N, f.system.Stride()
	var values, full []float64
	if f.period == 1 {
		values, full, _ = f.form.Linearize(0, x)
	} else if values, full, ok = power(f.system, x, f.period); ok {
		for i := range values {
			values[i] -= x[i]
			full[i*stride+i]--
		}
	} else {
		return nil, nil, false
	}
	for row, i := range f.present {
		f.residual[row] = values[i]
		out := f.jacobian[row*len(z) : (row+1)*len(z)]
		for k, j := range f.present {
			out[k] = full[i*stride+j]
		}
		copy(out[len(f.present):], full[i*stride+n:])
	}
	return f.residual, f.jacobian, linalg.Finite(f.residual) && linalg.Finite(f.jacobian)
}

// matrix returns the whole Jacobian at z, across the face too, or nil where there is none.
func (f *fixedPoints) matrix(z []float64) []float64 {
	x := f.load(z)
	if f.period == 1 && len(f.present) < f.system.N && !f.system.Piecewise() {
		return f.system.Jacobian(x, f.sizes) // formulas may be singular on a face
	}
	if _, jacobian, ok := power(f.system, x, f.period); ok {
		return linalg.Square(jacobian, f.system.N, f.system.Stride())
	}
	return nil
}

func (f *fixedPoints) eigenvalues(z []float64) []complex128 {
	if matrix := f.matrix(z); matrix != nil {
		return linalg.Eigenvalues(matrix, f.system.N)
	}
	return nil
}

// power applies the rule count times to x, and returns the result with its Jacobian.
func power(s *system.System, x []float64, count int) (image, jacobian []float64, ok bool) {
	image, jacobian, ok = s.Rule.Linearize(0, x)
	if count == 1 {
		return image, jacobian, ok
	}
	image, jacobian = slices.Clone(image), slices.Clone(jacobian)
	n, stride := s.N, s.Stride()
	product := make([]float64, len(jacobian))
	for k := 1; k < count && ok; k++ {
		var next, step []float64
		next, step, ok = s.Rule.Linearize(0, image)
		linalg.Multiply(product, step, jacobian, n, stride, stride)
		for i := range n {
			for j := n; j < stride; j++ {
				product[i*stride+j] += step[i*stride+j]
			}
		}
		copy(image, next)
		jacobian, product = product, jacobian
	}
	return image, jacobian, ok && linalg.Finite(jacobian)
}

// singularInFace reports whether the equations lose rank at z, so that a branch which crosses
// there does so within the face, and not by leaving it.
func (f *fixedPoints) singularInFace(z []float64) bool {
	m := len(f.present)
	_, jacobian, ok := f.Linearize(z, z)
	if m == 0 || !ok {
		return false
	}
	here := linalg.Eigenvalues(linalg.Square(jacobian, m, len(z)), m)
	// Compared with a point close by, a vanishing eigenvalue is tiny on any scale.
	beside := linalg.Moved(z, 1e-3, f.Weights(z))
	beside[len(z)-1] -= 3.7e-4 * f.Weights(z)[len(z)-1]
	_, jacobian, _ = f.Linearize(beside, z)
	near := linalg.Eigenvalues(linalg.Square(jacobian, m, len(z)), m)
	return here != nil && near != nil && smallestModulus(here) <= 1e-2*smallestModulus(near)
}

func smallestModulus(values []complex128) float64 {
	smallest := math.Inf(1)
	for _, v := range values {
		smallest = min(smallest, cmplx.Abs(v))
	}
	return smallest
}
