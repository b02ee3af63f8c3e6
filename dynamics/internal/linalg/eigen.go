package linalg

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// Eigenvalues returns those of the n×n matrix a, ordered by real, then imaginary part.
// It returns nil if a is not finite or the iteration fails.
func Eigenvalues(a []float64, n int) []complex128 {
	size := MaxAbs(a[:n*n])
	if n == 0 || !(size <= math.MaxFloat64) { // gonum would never return
		return nil
	}
	_, exponent := math.Frexp(size)
	buffer := make([]float64, n*n+8*n)
	m, re, im, work := buffer[:n*n], buffer[n*n:n*n+n], buffer[n*n+n:n*n+2*n], buffer[n*n+2*n:]
	for i := range m {
		m[i] = math.Ldexp(a[i], -exponent)
	}
	switch {
	case n == 1:
		re[0] = m[0]
	case n == 2:
		_, _, _, _, re[0], im[0], re[1], im[1], _, _ = gonum.Implementation{}.Dlanv2(m[0], m[1], m[2], m[3])
	case !iterate(m, n, re, im, work):
		// The QR iteration can cycle on a symmetric spectrum. A shift breaks the symmetry.
		const shift = 0.37
		for i := range m {
			if m[i] = math.Ldexp(a[i%n*n+i/n], -exponent); i/n == i%n {
				m[i] += shift
			}
		}
		if !iterate(m, n, re, im, work) {
			return nil
		}
		for i := range re {
			re[i] -= shift
		}
	}
	values := make([]complex128, n)
	for i := range values {
		// Rounding splits a repeated real eigenvalue by the square root of the precision.
		if math.Abs(im[i]) < 5e-8*math.Abs(re[i]) {
			im[i] = 0
		}
		values[i] = complex(math.Ldexp(re[i], exponent)+0, math.Ldexp(im[i], exponent))
	}
	slices.SortFunc(values, func(p, q complex128) int {
		return cmp.Or(cmp.Compare(real(p), real(q)), cmp.Compare(imag(p), imag(q)))
	})
	return values
}

func iterate(m []float64, n int, re, im, work []float64) bool {
	return succeeds(func() bool {
		return gonum.Implementation{}.Dgeev(lapack.LeftEVNone, lapack.RightEVNone, n, m, n, re, im, nil, 1, nil, 1, work, len(work)) == 0
	})
}

// succeeds counts a panic as failure: gonum panics in its fallback for an iteration that stalls.
func succeeds(decompose func() bool) (ok bool) {
	defer func() { ok = recover() == nil && ok }()
	return decompose()
}

// Eigenvectors returns the right and left eigenvectors of the eigenvalue of a nearest to target:
// a·right = λ·right with |right| = 1, and leftᴴ·a = λ·leftᴴ. They are nil on failure.
func Eigenvectors(a []float64, n int, target complex128) (right, left []complex128) {
	var eigen mat.Eigen
	if len(a) < n*n || !(MaxAbs(a[:n*n]) < 1e150) || !succeeds(func() bool { return eigen.Factorize(mat.NewDense(n, n, a[:n*n]), mat.EigenBoth) }) {
		return nil, nil
	}
	values, best := eigen.Values(nil), 0
	for i, v := range values {
		if cmplx.Abs(v-target) < cmplx.Abs(values[best]-target) {
			best = i
		}
	}
	var rights, lefts mat.CDense
	eigen.VectorsTo(&rights)
	eigen.LeftVectorsTo(&lefts)
	for i := range n {
		right, left = append(right, rights.At(i, best)), append(left, lefts.At(i, best))
	}
	return right, left
}

// Parts splits a complex vector into its real and imaginary parts.
func Parts(v []complex128) (re, im []float64) {
	for _, c := range v {
		re, im = append(re, real(c)), append(im, imag(c))
	}
	return re, im
}

// Shifted fills dst, of size 2n×2n, with the real form of the complex matrix shift·I - a,
// which acts on a vector's real parts followed by its imaginary parts.
func Shifted(dst, a []float64, n int, shift complex128) {
	clear(dst)
	for i := range n {
		upper, lower := dst[i*2*n:], dst[(n+i)*2*n:]
		for j := range n {
			upper[j], lower[n+j] = -a[i*n+j], -a[i*n+j]
		}
		upper[i] += real(shift)
		lower[n+i] += real(shift)
		upper[n+i], lower[i] = -imag(shift), imag(shift)
	}
}

// SolveShifted returns x with (shift·I - a)·x = b, or nil if there is none.
func SolveShifted(a []float64, shift complex128, b []complex128) []complex128 {
	n := len(b)
	m := make([]float64, 4*n*n)
	Shifted(m, a, n, shift)
	var lu LU
	if !lu.Factor(m, 2*n, 0) {
		return nil
	}
	re, im := Parts(b)
	parts := slices.Concat(re, im)
	lu.Solve(parts)
	x := make([]complex128, n)
	for i := range x {
		x[i] = complex(parts[i], parts[n+i])
	}
	return x
}
