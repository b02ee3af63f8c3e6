package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// signIterations is ample for eigenvalues that differ by a factor of 1e15, as the iteration is scaled.
	signIterations = 60
	// signTolerance is the last relative change. The error is about its square.
	signTolerance = 1e-8
)

// projector returns the projection on the invariant subspace of the count eigenvalues of a that lie furthest
// to the right, along that of the others. It is (I + sign(a - cI))/2 for a c between the two groups, with the
// sign from Newton's iteration S ← (S + S⁻¹)/2. That needs no eigenvectors, so eigenvalues may meet within a
// group. It returns nil if the groups touch.
func projector(a []float64, eigenvalues []complex128, count int) []float64 {
	n := len(eigenvalues)
	switch count {
	case 0:
		return make([]float64, n*n)
	case n:
		return linalg.Identity(n)
	}
	left, right := real(eigenvalues[n-count-1]), real(eigenvalues[n-count])
	if !(left < right) {
		return nil
	}
	sign := linalg.Moved(a, -(left+right)/2, linalg.Identity(n))
	for range signIterations {
		next := inverse(sign, n)
		if next == nil {
			return nil
		}
		balance := math.Sqrt(linalg.MaxAbs(next) / linalg.MaxAbs(sign))
		floats.Scale(1/(2*balance), next)
		floats.AddScaled(next, balance/2, sign)
		change := floats.Distance(next, sign, math.Inf(1))
		sign = next
		if change < signTolerance*linalg.MaxAbs(sign) {
			return linalg.Between(sign, linalg.Identity(n), 0.5)
		}
	}
	return nil
}

// order is the number of rows of a square matrix.
func order(a []float64) int { return int(math.Sqrt(float64(len(a)))) }

func inverse(a []float64, n int) []float64 {
	var lu linalg.LU
	if !lu.Factor(a, n, 0) {
		return nil
	}
	result := make([]float64, n*n)
	column := make([]float64, n)
	for j := range n {
		clear(column)
		column[j] = 1
		lu.Solve(column)
		for i, v := range column {
			result[i*n+j] = v
		}
	}
	return result
}

// rowBasis returns rank orthonormal vectors that span the rows of a, by Gram-Schmidt with pivoting.
func rowBasis(a []float64, n, rank int) [][]float64 {
	rows := slices.Collect(slices.Chunk(slices.Clone(a), n))
	var basis [][]float64
	for range rank {
		longest := rows[0]
		for _, row := range rows {
			if linalg.Dot(row, row) > linalg.Dot(longest, longest) {
				longest = row
			}
		}
		unit := normalized(longest)
		for _, row := range rows {
			floats.AddScaled(row, -linalg.Dot(row, unit), unit)
		}
		basis = append(basis, unit)
	}
	return basis
}

func normalized(v []float64) []float64 {
	return scaled(v, 1/math.Sqrt(linalg.Dot(v, v)))
}

// apply returns a·v for a square matrix a.
func apply(a, v []float64) []float64 {
	result := make([]float64, len(v))
	for i := range result {
		result[i] = linalg.Dot(v, a[i*len(v):])
	}
	return result
}

// solved returns x with a·x = b, or nil.
func solved(a, b []float64) []float64 {
	var lu linalg.LU
	if !lu.Factor(a, len(b), 0) {
		return nil
	}
	x := slices.Clone(b)
	lu.Solve(x)
	if !linalg.Finite(x) {
		return nil
	}
	return x
}

// pick returns the entries of v at the indices.
func pick(v []float64, indices []int) []float64 {
	result := make([]float64, len(indices))
	for k, i := range indices {
		result[k] = v[i]
	}
	return result
}

// spread is the inverse of pick, with zero for the rest of the n entries.
func spread(v []float64, indices []int, n int) []float64 {
	result := make([]float64, n)
	for k, i := range indices {
		result[i] = v[k]
	}
	return result
}
