package delay

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// inverseIterations at a root that is right to rounding leave only its own vector.
const inverseIterations = 3

// matrix is a complex square one, which factor replaces by its LU decomposition.
type matrix struct {
	n       int
	entries []complex128
	pivots  []int
}

func newMatrix(n int) matrix {
	return matrix{n: n, entries: make([]complex128, n*n), pivots: make([]int, n)}
}

func (m matrix) row(i int) []complex128 { return m.entries[i*m.n : (i+1)*m.n] }

func (m matrix) finite() bool {
	return !slices.ContainsFunc(m.entries, func(v complex128) bool { return !(size(v) <= math.MaxFloat64) })
}

func size(v complex128) float64 { return math.Abs(real(v)) + math.Abs(imag(v)) }

// adjoint is the conjugate transpose.
func (m matrix) adjoint() matrix {
	adjoint := newMatrix(m.n)
	for i := range m.n {
		for j, v := range m.row(i) {
			adjoint.entries[j*m.n+i] = cmplx.Conj(v)
		}
	}
	return adjoint
}

// factor is Gaussian elimination with partial pivoting. It reports false if the matrix is singular,
// and then goes on with a tiny pivot, as inverse iteration needs.
func (m matrix) factor() bool {
	const tinyPivot = 1e-100
	regular := true
	for p := range m.n {
		best := p
		for i := p + 1; i < m.n; i++ {
			if size(m.entries[i*m.n+p]) > size(m.entries[best*m.n+p]) {
				best = i
			}
		}
		m.pivots[p] = best
		top, other := m.row(p), m.row(best)
		for j := range top {
			top[j], other[j] = other[j], top[j]
		}
		if top[p] == 0 {
			top[p] = tinyPivot
			regular = false
		}
		for i := p + 1; i < m.n; i++ {
			if row := m.row(i); row[p] != 0 {
				row[p] /= top[p]
				cmplxs.AddScaled(row[p+1:], -row[p], top[p+1:])
			}
		}
	}
	return regular
}

// solve replaces b by the solution, once the matrix is factored.
func (m matrix) solve(b []complex128) {
	for i, p := range m.pivots {
		b[i], b[p] = b[p], b[i]
	}
	for i := range m.n {
		for j, v := range m.row(i)[:i] {
			b[i] -= v * b[j]
		}
	}
	for i := m.n - 1; i >= 0; i-- {
		row := m.row(i)
		for j := i + 1; j < m.n; j++ {
			b[i] -= row[j] * b[j]
		}
		b[i] /= row[i]
	}
}

// nullVector is of length 1, by inverse iteration. It factors the matrix, which must be all but singular.
func (m matrix) nullVector() []complex128 {
	m.factor()
	v := make([]complex128, m.n)
	for i := range v {
		v[i] = complex(1/float64(i+2), 0) // unequal entries, so that symmetry does not hide the vector
	}
	for range inverseIterations {
		m.solve(v)
		cmplxs.ScaleReal(1/cmplxs.Norm(v, 2), v)
	}
	return v
}

func (m matrix) times(v []complex128) []complex128 {
	product := make([]complex128, m.n)
	for i := range product {
		for j, entry := range m.row(i) {
			product[i] += entry * v[j]
		}
	}
	return product
}
