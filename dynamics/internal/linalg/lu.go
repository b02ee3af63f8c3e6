// Package linalg solves the small dense problems of the inner loops without allocating.
// Matrices are row-major slices.
package linalg

import "math"

// minRowSize is the smallest row that can be scaled: its reciprocal is still well short of overflow.
const minRowSize = 1e-300

// LU is a reusable LU factorisation with scaled partial pivoting.
type LU struct {
	n int
	// factors holds L below the diagonal and U above it. On it are the reciprocals of U's pivots.
	factors []float64
	// pivot is the row exchanged with each row in turn, after each was multiplied by its scale.
	pivot []int
	scale []float64
}

// Factor factorises the n×n matrix a, which it does not change. It reports false
// if a is not finite or a pivot falls to tolerance times the size of its row.
func (lu *LU) Factor(a []float64, n int, tolerance float64) bool {
	if cap(lu.pivot) < n {
		lu.factors = make([]float64, n*n)
		lu.pivot = make([]int, n)
		lu.scale = make([]float64, n)
	}
	lu.n = n
	switch n {
	case 2:
		return lu.factor2((*[4]float64)(a), tolerance)
	case 3:
		return lu.factor3((*[9]float64)(a), tolerance)
	}
	return lu.scaleRows(a) && lu.eliminate(tolerance)
}

// scaleRows copies a, with the largest entry of each row scaled to one.
func (lu *LU) scaleRows(a []float64) bool {
	n := lu.n
	m := lu.factors[:n*n]
	for i := range n {
		size := MaxAbs(a[i*n : i*n+n])
		if !scalable(size) {
			return false
		}
		s := 1 / size
		lu.scale[i] = s
		for j := i * n; j < i*n+n; j++ {
			m[j] = a[j] * s
		}
	}
	return true
}

// eliminate is Gaussian elimination in place.
func (lu *LU) eliminate(tolerance float64) bool {
	n := lu.n
	m := lu.factors[:n*n]
	for k := range n {
		best := k
		size := math.Abs(m[k*n+k])
		for i := k + 1; i < n; i++ {
			if v := math.Abs(m[i*n+k]); v > size {
				best = i
				size = v
			}
		}
		if !(size > tolerance) { // or NaN
			return false
		}
		lu.pivot[k] = best
		top := m[k*n : k*n+n]
		if best != k {
			other := m[best*n : best*n+n]
			for j := range top {
				top[j], other[j] = other[j], top[j]
			}
		}
		top[k] = 1 / top[k]
		for i := k + 1; i < n; i++ {
			row := m[i*n : i*n+n]
			if row[k] == 0 {
				continue
			}
			row[k] *= top[k]
			f := row[k]
			for j := k + 1; j < len(row); j++ {
				row[j] -= f * top[j]
			}
		}
	}
	return true
}

// Solve overwrites b with the solution of a·x = b, by forward and back substitution.
func (lu *LU) Solve(b []float64) {
	switch lu.n {
	case 2:
		lu.solve2((*[2]float64)(b))
	case 3:
		lu.solve3((*[3]float64)(b))
	default:
		lu.substitute(b)
	}
}

func (lu *LU) substitute(b []float64) {
	n := lu.n
	m := lu.factors
	for i := range n {
		b[i] *= lu.scale[i]
	}
	for i, p := range lu.pivot[:n] {
		b[i], b[p] = b[p], b[i]
	}
	for i := 1; i < n; i++ {
		b[i] -= Dot(m[i*n:i*n+i], b)
	}
	for i := n - 1; i >= 0; i-- {
		b[i] = (b[i] - Dot(m[i*n+i+1:i*n+n], b[i+1:])) * m[i*n+i]
	}
}
