package linalg

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The QR algorithm stalls too seldom to reach the retry through Eigenvalues.
func TestTheShiftedRetryGivesTheSameEigenvalues(t *testing.T) {
	a := []float64{0, 1, 0, 0, 0, 1, 6, -11, 6} // the companion matrix of (λ - 1)(λ - 2)(λ - 3)
	const exponent = 4
	e := newEigenproblem(3)
	if !e.solveShifted(a, exponent) {
		t.Fatal("the retry failed")
	}
	floats.Scale(1<<exponent, e.re)
	slices.Sort(e.re)
	if !floats.EqualApprox(e.re, []float64{1, 2, 3}, 1e-11) || MaxAbs(e.im) != 0 {
		t.Errorf("got the real parts %v and the imaginary parts %v", e.re, e.im)
	}
}
