package linalg

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// stiffRatio is the spread of eigenvalues at which the QR algorithm has lost half the digits of the smallest.
	stiffRatio = 1e8
	// maxBalanceSweeps is ample: each sweep balances each row outright, given the others.
	maxBalanceSweeps = 50
)

// CarefulEigenvalues is Eigenvalues for a matrix that may be badly scaled or stiff. It splits the matrix
// into its irreducible blocks, balances each, and takes small eigenvalues from the inverse.
func CarefulEigenvalues(a []float64, n int) []complex128 {
	if !Finite(a) {
		return nil
	}
	var values []complex128
	for _, members := range irreducibleBlocks(a, n) {
		block := Submatrix(a, n, members)
		balance(block, len(members))
		found := Eigenvalues(block, len(members))
		if found == nil {
			return nil
		}
		improveSmall(found, block)
		values = append(values, found...)
	}
	SortEigenvalues(values)
	return values
}

// SortEigenvalues orders by real, then imaginary part.
func SortEigenvalues(values []complex128) {
	slices.SortFunc(values, func(p, q complex128) int {
		return cmp.Or(cmp.Compare(real(p), real(q)), cmp.Compare(imag(p), imag(q)))
	})
}

// irreducibleBlocks groups the indices that affect each other both ways, by Warshall's transitive closure.
func irreducibleBlocks(a []float64, n int) [][]int {
	affects := make([]bool, n*n)
	for k := range affects {
		affects[k] = a[k] != 0
	}
	for via := range n {
		for i := range n {
			if !affects[i*n+via] {
				continue
			}
			for j := range n {
				affects[i*n+j] = affects[i*n+j] || affects[via*n+j]
			}
		}
	}
	var blocks [][]int
	for i := range n {
		k := slices.IndexFunc(blocks, func(block []int) bool { return affects[i*n+block[0]] && affects[block[0]*n+i] })
		if k < 0 {
			blocks = append(blocks, []int{i})
		} else {
			blocks[k] = append(blocks[k], i)
		}
	}
	return blocks
}

// balance is Osborne's iteration: an exact diagonal similarity that makes each row as large as its column.
func balance(a []float64, n int) {
	for range maxBalanceSweeps {
		changed := false
		for i := range n {
			shift := imbalance(a, n, i)
			for j := range n {
				if j != i && shift != 0 {
					a[i*n+j] = math.Ldexp(a[i*n+j], -shift)
					a[j*n+i] = math.Ldexp(a[j*n+i], shift)
					changed = true
				}
			}
		}
		if !changed {
			return
		}
	}
}

// imbalance is half the binary orders by which row i exceeds column i, off the diagonal.
func imbalance(a []float64, n, i int) int {
	var row, column float64
	for j := range n {
		if j != i {
			row = max(row, math.Abs(a[i*n+j]))
			column = max(column, math.Abs(a[j*n+i]))
		}
	}
	_, rowOrder := math.Frexp(row)
	_, columnOrder := math.Frexp(column)
	return (rowOrder - columnOrder) / 2
}

// improveSmall replaces the values that are small in a stiff matrix by the reciprocals of its inverse's large ones.
func improveSmall(values []complex128, a []float64) {
	n := len(values)
	slices.SortStableFunc(values, func(p, q complex128) int { return cmp.Compare(cmplx.Abs(p), cmplx.Abs(q)) })
	largest := cmplx.Abs(values[n-1])
	var lu LU
	if cmplx.Abs(values[0])*stiffRatio >= largest || !lu.Factor(a, n, 0) {
		return
	}
	inverse := Identity(n) // transposed, which changes no eigenvalue
	for column := range slices.Chunk(inverse, n) {
		lu.Solve(column)
	}
	balance(inverse, n)
	reciprocals := Eigenvalues(inverse, n)
	slices.SortStableFunc(reciprocals, func(p, q complex128) int { return cmp.Compare(cmplx.Abs(q), cmplx.Abs(p)) })
	for k, r := range reciprocals {
		// Each method's relative error grows with the distance from its own largest value.
		size := cmplx.Abs(r)
		directIsBetter := cmplx.Abs(reciprocals[0])/size >= largest*size
		if directIsBetter || size*largest < math.Sqrt(stiffRatio) {
			return
		}
		values[k] = complex(real(1/r)+0, imag(1/r)+0) // adding 0 turns -0 into 0
	}
}
