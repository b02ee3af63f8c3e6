package ivp

import "github.com/nullcline/nullcline/dynamics/internal/linalg"

const (
	// Up to mostSmall equations, dense factors with their pivoting are about as quick as sparse ones.
	mostSmall = 24
	// Beyond mostDense equations, dense factors take a second and 100 MB, so that explicit steps are better.
	mostDense = 1000
	// An implicit step costs about two explicit ones, and one more for each ten equations that it factorises.
	// Sparse factors cost one more for each productsPerCost products that an equation takes.
	implicitCost     = 2
	equationsPerCost = 10
	productsPerCost  = 50
)

// SparseProblem is a Problem that can also give its Jacobian by entries.
type SparseProblem interface {
	Problem
	Pattern() *linalg.Pattern
	// SparseJacobian gives the values of the Pattern's entries, which last until its next call.
	SparseJacobian(t float64, y []float64) []float64
}

// newtonMatrices are λ/h - J for the real eigenvalue λ of Radau's inverse Butcher matrix, and for its complex pair.
type newtonMatrices interface {
	// linearize takes J at (t, y).
	linearize(t float64, y []float64)
	// multiply sets out to J·v.
	multiply(out, v []float64)
	factor(h float64) bool
	// The solvers overwrite b. A complex one is its real parts followed by its imaginary parts.
	solveReal(b []float64)
	solveComplex(b []float64)
	// cost is that of an implicit step, in explicit ones.
	cost() int
}

// newNewtonMatrices chooses the cheaper kind. It returns nil if neither is affordable.
func newNewtonMatrices(problem Problem, n int) newtonMatrices {
	if sparse, ok := problem.(SparseProblem); ok && n > mostSmall {
		if p := sparse.Pattern(); p.N == n && p.Elimination != nil {
			return newSparseMatrices(sparse, p)
		}
	}
	if n > mostDense {
		return nil
	}
	return &denseMatrices{
		problem:  problem,
		n:        n,
		jacobian: make([]float64, n*n),
		matrix:   make([]float64, 4*n*n), // the complex system, written as a real one of twice the size
	}
}

type denseMatrices struct {
	problem          Problem
	n                int
	jacobian, matrix []float64
	single, pair     linalg.LU
}

func (d *denseMatrices) linearize(t float64, y []float64) {
	if !d.problem.Jacobian(t, y, d.jacobian) {
		clear(d.jacobian)
	}
}

func (d *denseMatrices) multiply(out, v []float64) { linalg.Multiply(out, d.jacobian, v, d.n, d.n, 1) }

func (d *denseMatrices) factor(h float64) bool {
	n := d.n
	for i, v := range d.jacobian {
		d.matrix[i] = -v
	}
	for i := range n {
		d.matrix[i*n+i] += radauReal / h
	}
	if !d.single.Factor(d.matrix, n, 0) {
		return false
	}
	linalg.Shifted(d.matrix, d.jacobian, n, radauComplex/complex(h, 0))
	return d.pair.Factor(d.matrix, 2*n, 0)
}

func (d *denseMatrices) solveReal(b []float64)    { d.single.Solve(b) }
func (d *denseMatrices) solveComplex(b []float64) { d.pair.Solve(b) }
func (d *denseMatrices) cost() int                { return implicitCost + d.n/equationsPerCost }

// sparseMatrices has 1 on the diagonal for the Pattern's further unknowns, whose right-hand sides are zero.
type sparseMatrices struct {
	problem SparseProblem
	pattern *linalg.Pattern
	single  *linalg.SparseLU[float64]
	pair    *linalg.SparseLU[complex128]
	// values are J's entries. The vectors are room for all the unknowns.
	values, vector, product      []float64
	complexValues, complexVector []complex128
}

func newSparseMatrices(problem SparseProblem, p *linalg.Pattern) *sparseMatrices {
	return &sparseMatrices{
		problem:       problem,
		pattern:       p,
		single:        linalg.NewSparseLU[float64](p.Elimination),
		pair:          linalg.NewSparseLU[complex128](p.Elimination),
		values:        make([]float64, len(p.Entries)),
		vector:        make([]float64, p.Size),
		product:       make([]float64, p.Size),
		complexValues: make([]complex128, len(p.Entries)),
		complexVector: make([]complex128, p.Size),
	}
}

func (s *sparseMatrices) linearize(t float64, y []float64) {
	copy(s.values, s.problem.SparseJacobian(t, y))
	for k, v := range s.values {
		s.complexValues[k] = complex(v, 0)
	}
}

func (s *sparseMatrices) multiply(out, v []float64) {
	copy(s.vector, v)
	s.pattern.Multiply(s.product, s.values, s.vector)
	copy(out, s.product)
}

func (s *sparseMatrices) factor(h float64) bool {
	shift := radauComplex / complex(h, 0)
	for i := range s.vector {
		s.vector[i] = 1
		s.complexVector[i] = 1
		if i < s.pattern.N {
			s.vector[i] = radauReal / h
			s.complexVector[i] = shift
		}
	}
	return s.single.Factor(s.vector, s.values) && s.pair.Factor(s.complexVector, s.complexValues)
}

func (s *sparseMatrices) solveReal(b []float64) {
	clear(s.vector[copy(s.vector, b):])
	s.single.Solve(s.vector)
	copy(b, s.vector)
}

func (s *sparseMatrices) solveComplex(b []float64) {
	n := s.pattern.N
	clear(s.complexVector[n:])
	for i := range n {
		s.complexVector[i] = complex(b[i], b[n+i])
	}
	s.pair.Solve(s.complexVector)
	for i, v := range s.complexVector[:n] {
		b[i] = real(v)
		b[n+i] = imag(v)
	}
}

func (s *sparseMatrices) cost() int {
	return implicitCost + s.pattern.Elimination.Work/(productsPerCost*s.pattern.N)
}
