package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// maxResidualShare is the most of the right-hand side that a useful least-squares solution may leave.
// It is lenient: an iteration that removes a tenth at each step still makes headway.
const maxResidualShare = 0.9

// Singular is a singular value decomposition, for square matrices that may lack full rank.
type Singular struct {
	svd      mat.SVD
	rowScale []float64
	rank     int
}

// Decompose scales the rows of the n×n matrix a to unit size and decomposes it. Singular values
// below tolerance count as zero. It returns nil if a is not finite.
func Decompose(a []float64, n int, tolerance float64) *Singular {
	if n == 0 || !Finite(a[:n*n]) {
		return nil
	}
	s := &Singular{rowScale: make([]float64, n)}
	scaled := mat.NewDense(n, n, nil)
	for i := range n {
		s.rowScale[i] = 1
		if size := MaxAbs(a[i*n : i*n+n]); size > minRowSize {
			s.rowScale[i] = 1 / size
		}
		for j := range n {
			scaled.Set(i, j, a[i*n+j]*s.rowScale[i])
		}
	}
	if !s.svd.Factorize(scaled, mat.SVDFull) {
		return nil
	}
	for _, v := range s.svd.Values(nil) {
		if v > tolerance {
			s.rank++
		}
	}
	return s
}

// Solve overwrites b with the shortest least-squares solution of a·x = b. It reports whether
// that solution removes a useful part of b.
func (s *Singular) Solve(b []float64) bool {
	n := len(s.rowScale)
	rhs := mat.NewVecDense(n, nil)
	for i := range n {
		rhs.SetVec(i, b[i]*s.rowScale[i])
	}
	if s.rank == 0 {
		clear(b[:n])
		return rhs.Norm(2) == 0
	}
	squaredResidual := s.svd.SolveVecTo(mat.NewVecDense(n, b[:n]), rhs, s.rank)
	return math.Sqrt(squaredResidual) <= maxResidualShare*rhs.Norm(2)
}

// NullSpace returns unit vectors that span the null space.
func (s *Singular) NullSpace() [][]float64 {
	var v mat.Dense
	s.svd.VTo(&v)
	var basis [][]float64
	for j := s.rank; j < len(s.rowScale); j++ {
		basis = append(basis, mat.Col(nil, j, &v))
	}
	return basis
}
