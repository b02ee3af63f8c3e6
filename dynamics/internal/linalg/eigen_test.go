package linalg_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// companion has the characteristic polynomial (λ - 2)(λ² + 2λ + 5), and so the eigenvalues 2 and -1 ± 2i.
func companion() []float64 { return []float64{0, 1, 0, 0, 0, 1, 10, -1, 0} }

func TestEigenvalues(t *testing.T) {
	for name, c := range map[string]struct {
		matrix []float64
		want   []complex128
	}{
		"1×1":       {[]float64{-3}, []complex128{-3}},
		"zero":      {[]float64{0, 0, 0, 0}, []complex128{0, 0}},
		"real":      {[]float64{2, 1, 1, 2}, []complex128{1, 3}},
		"rotation":  {[]float64{1, -2, 2, 1}, []complex128{1 - 2i, 1 + 2i}},
		"companion": {companion(), []complex128{-1 - 2i, -1 + 2i, 2}},
		"cyclic":    {[]float64{0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0}, []complex128{-1, -1i, 1i, 1}},
	} {
		for _, scale := range []float64{1, 1e-200, 1e200} {
			scaled := linalg.Moved(make([]float64, len(c.matrix)), scale, c.matrix)
			got := linalg.Eigenvalues(scaled, len(c.want))
			cmplxs.ScaleReal(1/scale, got)
			if !cmplxs.EqualApprox(got, c.want, 1e-13) {
				t.Errorf("%s times %g: got %v, want %v", name, scale, got, c.want)
			}
		}
	}
}

func TestOnlyRoundingIsTakenOffAPair(t *testing.T) {
	if got := linalg.Eigenvalues([]float64{-1, 1, -1e-16, -1}, 2); !slices.Equal(got, []complex128{-1, -1}) {
		t.Errorf("a double eigenvalue gave %v", got)
	}
	slow := linalg.Eigenvalues([]float64{-1, 1, -1e-12, -1}, 2)
	if !cmplxs.EqualApprox(slow, []complex128{-1 - 1e-6i, -1 + 1e-6i}, 1e-13) {
		t.Errorf("a slow rotation gave %v", slow)
	}
}

func TestEigenvectors(t *testing.T) {
	for _, value := range []complex128{2, -1 + 2i, -1 - 2i} {
		right, left := linalg.Eigenvectors(companion(), 3, value+0.3)
		if right == nil {
			t.Fatalf("no eigenvectors for %v", value)
		}
		if norm := cmplxs.Norm(right, 2); math.Abs(norm-1) > 1e-14 {
			t.Errorf("the right eigenvector of %v has length %g", value, norm)
		}
		// A companion matrix has the right eigenvector (1, λ, λ²). This one has leftᴴ = (10/λ, λ, 1).
		cmplxs.Scale(1/right[0], right)
		if !cmplxs.EqualApprox(right, []complex128{1, value, value * value}, 1e-13) {
			t.Errorf("the right eigenvector of %v is %v", value, right)
		}
		cmplxs.Scale(1/left[2], left)
		if !cmplxs.EqualApprox(left, []complex128{10 / cmplx.Conj(value), cmplx.Conj(value), 1}, 1e-13) {
			t.Errorf("the left eigenvector of %v is %v", value, left)
		}
	}
}

func TestMatricesThatAreNotFiniteAreRefused(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for n := 1; n <= 4; n++ {
			a := linalg.Identity(n)
			a[n-1] = bad
			if values := linalg.Eigenvalues(a, n); values != nil {
				t.Errorf("%v has the eigenvalues %v", a, values)
			}
			if right, left := linalg.Eigenvectors(a, n, 0); right != nil || left != nil {
				t.Errorf("%v has the eigenvectors %v and %v", a, right, left)
			}
			if new(linalg.LU).Factor(a, n, 0) || linalg.Decompose(a, n, 0) != nil {
				t.Errorf("%v was decomposed", a)
			}
		}
	}
}

func TestEmptyMatricesHaveNoEigenvalues(t *testing.T) {
	if values := linalg.Eigenvalues(nil, 0); values != nil {
		t.Errorf("got %v", values)
	}
	for _, n := range []int{0, 2} {
		if right, _ := linalg.Eigenvectors(nil, n, 0); right != nil {
			t.Errorf("got %v", right)
		}
	}
}
