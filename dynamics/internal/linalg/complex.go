package linalg

import "slices"

// Parts splits a complex vector into its real and imaginary parts.
func Parts(v []complex128) (re, im []float64) {
	for _, c := range v {
		re = append(re, real(c))
		im = append(im, imag(c))
	}
	return re, im
}

// Shifted fills dst, of size 2n×2n, with the real form of the complex matrix shift·I - a,
// which acts on a vector's real parts followed by its imaginary parts. For shift = α + iβ it is
//
//	⎡ αI - a    -βI   ⎤
//	⎣   βI     αI - a ⎦
func Shifted(dst, a []float64, n int, shift complex128) {
	clear(dst)
	for i := range n {
		upper := dst[i*2*n:]
		lower := dst[(n+i)*2*n:]
		for j := range n {
			upper[j] = -a[i*n+j]
			lower[n+j] = -a[i*n+j]
		}
		upper[i] += real(shift)
		lower[n+i] += real(shift)
		upper[n+i] = -imag(shift)
		lower[i] = imag(shift)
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
