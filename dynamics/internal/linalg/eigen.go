package linalg

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

const (
	// splitByRounding is the imaginary part, relative to the real one, up to which an eigenvalue
	// counts as real. Rounding splits a repeated one by the square root of the precision, 1.5e-8.
	splitByRounding = 5e-8
	// retryShift moves the spectrum of a matrix of size one clearly, and by no round number.
	retryShift = 0.37
	// maxEntry keeps the product of two entries from overflowing.
	maxEntry = 1e150
	// workPerRow is the workspace of the Hessenberg reduction.
	workPerRow = 2
)

// Eigenvalues returns those of the n×n matrix a, ordered by real, then imaginary part.
// It returns nil if a is not finite or the iteration fails.
func Eigenvalues(a []float64, n int) []complex128 {
	size := MaxAbs(a[:n*n])
	finite := size <= math.MaxFloat64
	if n == 0 || !finite { // gonum would never return
		return nil
	}
	// Scaling by a power of two is exact, and rules out overflow.
	_, exponent := math.Frexp(size)
	e := newEigenproblem(n)
	down, up := newPowerOfTwo(-exponent), newPowerOfTwo(exponent)
	for i := range e.matrix {
		e.matrix[i] = down.times(a[i])
	}
	if !e.solve() && !e.solveShifted(a, exponent) {
		return nil
	}
	values := make([]complex128, n)
	for i, re := range e.re {
		im := e.im[i]
		if math.Abs(im) < splitByRounding*math.Abs(re) {
			im = 0
		}
		values[i] = complex(up.times(re)+0, up.times(im)) // adding 0 turns -0 into 0
	}
	SortEigenvalues(values)
	return values
}

// powerOfTwo is held as two factors, since it may itself lie beyond float64.
type powerOfTwo struct{ first, second float64 }

func newPowerOfTwo(exponent int) powerOfTwo {
	return powerOfTwo{math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)}
}

func (p powerOfTwo) times(v float64) float64 { return v * p.first * p.second }

// eigenproblem is a matrix with room for the real and imaginary parts of its eigenvalues.
type eigenproblem struct {
	matrix, re, im, work []float64
}

func newEigenproblem(n int) eigenproblem {
	buffer := make([]float64, n*n+2*n+workPerRow*n) // one allocation, as this runs in inner loops
	vectors := buffer[n*n:]
	return eigenproblem{matrix: buffer[:n*n], re: vectors[:n], im: vectors[n : 2*n], work: vectors[2*n:]}
}

// solve finds the eigenvalues, in closed form up to 2×2 and else by the QR algorithm. It destroys the matrix.
func (e *eigenproblem) solve() bool {
	var routines gonum.Implementation
	m := e.matrix
	n := len(e.re)
	switch n {
	case 1:
		e.re[0] = m[0]
		return true
	case 2:
		_, _, _, _, e.re[0], e.im[0], e.re[1], e.im[1], _, _ = routines.Dlanv2(m[0], m[1], m[2], m[3])
		return true
	}
	return e.iterate()
}

// iterate balances, reduces to Hessenberg form, and runs the double-shift QR algorithm. Without
// eigenvectors, Dgeev's blocked form of these steps is no faster up to 400 rows, and slower for a few.
func (e *eigenproblem) iterate() bool {
	var routines gonum.Implementation
	m := e.matrix
	n := len(e.re)
	low, high := routines.Dgebal(lapack.PermuteScale, n, m, n, e.work[:n])
	routines.Dgehd2(n, low, high, m, n, e.work[:n-1], e.work[n:])
	for i := range n {
		e.re[i] = m[i*n+i] // which stands for those that balancing has isolated
		e.im[i] = 0
	}
	return routines.Dlahqr(false, false, n, low, high, m, n, e.re[:high+1], e.im[:high+1], 0, 0, nil, 1) == 0
}

// solveShifted tries again on the scaled transpose of a, plus retryShift·I. The QR algorithm can
// cycle on a symmetric spectrum, and the shift breaks the symmetry.
func (e *eigenproblem) solveShifted(a []float64, exponent int) bool {
	n := len(e.re)
	for i := range n {
		for j := range n {
			e.matrix[i*n+j] = math.Ldexp(a[j*n+i], -exponent)
		}
		e.matrix[i*n+i] += retryShift
	}
	if !e.solve() {
		return false
	}
	for i := range e.re {
		e.re[i] -= retryShift
	}
	return true
}

// succeeds counts a panic as failure: gonum panics in its fallback for an iteration that stalls.
func succeeds(decompose func() bool) (ok bool) {
	defer func() {
		if recover() != nil {
			ok = false
		}
	}()
	return decompose()
}

// Eigenvectors returns the right and left eigenvectors of the eigenvalue of a nearest to target:
// a·right = λ·right with |right| = 1, and leftᴴ·a = λ·leftᴴ. They are nil on failure.
func Eigenvectors(a []float64, n int, target complex128) (right, left []complex128) {
	usable := len(a) >= n*n && MaxAbs(a[:n*n]) < maxEntry
	if !usable {
		return nil, nil
	}
	var eigen mat.Eigen
	if !succeeds(func() bool { return eigen.Factorize(mat.NewDense(n, n, a[:n*n]), mat.EigenBoth) }) {
		return nil, nil
	}
	column := Nearest(eigen.Values(nil), target)
	var rights, lefts mat.CDense
	eigen.VectorsTo(&rights)
	eigen.LeftVectorsTo(&lefts)
	for i := range n {
		right = append(right, rights.At(i, column))
		left = append(left, lefts.At(i, column))
	}
	return right, left
}

// Nearest returns the index of the first of the values that lie nearest to target.
func Nearest(values []complex128, target complex128) int {
	best := 0
	for i, v := range values {
		if cmplx.Abs(v-target) < cmplx.Abs(values[best]-target) {
			best = i
		}
	}
	return best
}
