package linalg_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

func wantVector(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLU(t *testing.T) {
	var lu linalg.LU // shared, since it must serve one size after another
	for _, c := range []struct {
		name    string
		a, b, x []float64
	}{
		{name: "tiny pivot", a: []float64{1e-20, 1, 1, 1}, b: []float64{1, 2}, x: []float64{1, 1}},
		{name: "zero pivot", a: []float64{0, 2, 1, 1, 1, 1, 4, 1, 0}, b: []float64{7, 6, 6}, x: []float64{1, 2, 3}},
		{name: "unequal rows", a: []float64{2, 2e20, 1, 1}, b: []float64{2e20, 2}, x: []float64{1, 1}},
		{name: "tiny entry", a: []float64{4e-200}, b: []float64{1e-200}, x: []float64{0.25}},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := slices.Clone(c.a)
			if !lu.Factor(a, len(c.x), 1e-13) {
				t.Fatal("refused")
			}
			lu.Solve(c.b)
			wantVector(t, c.b, c.x...)
			wantVector(t, a, c.a...)
		})
	}
}

func TestLURefusesSingularMatrices(t *testing.T) {
	var lu linalg.LU
	nearly := []float64{1, 1, 1, 1 + 1e-10}
	for _, a := range [][]float64{{1, 2, 2, 4}, {0, 0, 1, 1}, nearly} {
		if lu.Factor(a, 2, 1e-9) {
			t.Errorf("%v was factorised", a)
		}
	}
	if !lu.Factor(nearly, 2, 1e-11) {
		t.Error("a pivot above the tolerance was refused")
	}
}

func TestSolveShifted(t *testing.T) {
	rotation := []float64{0, -1, 1, 0}
	got := linalg.SolveShifted(rotation, 1+2i, []complex128{1 + 3i, -3 + 1i})
	if !cmplxs.EqualApprox(got, []complex128{1, 1i}, 1e-14) {
		t.Errorf("got %v", got)
	}
	if got := linalg.SolveShifted(rotation, 1i, []complex128{1, 0}); got != nil {
		t.Errorf("got %v at an eigenvalue", got)
	}
}

func TestSingularValuesBelowTheToleranceAreZero(t *testing.T) {
	// The singular values are 1.999 and 0.001, whatever the rows are scaled by.
	a := []float64{1, 0.999, 0.999e8, 1e8}
	for tolerance, nullity := range map[float64]int{0.00099: 0, 0.00101: 1, 1.998: 1, 2: 2} {
		if got := linalg.Decompose(a, 2, tolerance).NullSpace(); len(got) != nullity {
			t.Errorf("at tolerance %g the null space is %v", tolerance, got)
		}
	}
}

func TestLeastSquares(t *testing.T) {
	svd := linalg.Decompose([]float64{3, 4, 6, 8}, 2, 1e-12)
	null := svd.NullSpace()[0]
	floats.Scale(math.Copysign(1, null[0]), null)
	wantVector(t, null, 0.8, -0.6)

	b := []float64{25, 50}
	if !svd.Solve(b) {
		t.Error("a consistent system was not solved")
	}
	wantVector(t, b, 3, 4)
	if svd.Solve([]float64{1, -2}) {
		t.Error("a right-hand side at right angles to the range was solved for")
	}
	if linalg.Decompose(make([]float64, 4), 2, 1e-12).Solve([]float64{1, 0}) {
		t.Error("0·x = 1 was solved")
	}
}

func TestBlocksAndProducts(t *testing.T) {
	wide := []float64{1, 2, 9, 0, 4, 9} // a 2×2 matrix with a third column
	wantVector(t, linalg.Square(wide, 2, 3), 1, 2, 0, 4)
	wantVector(t, linalg.Submatrix(companion(), 3, []int{1, 2}), 0, 1, -1, 0)
	product := slices.Repeat([]float64{7}, 6)
	linalg.Multiply(product, wide, wide, 2, 3, 3)
	wantVector(t, product, 1, 10, 27, 0, 16, 36)
}

func TestVectors(t *testing.T) {
	wantVector(t, linalg.Moved([]float64{1, 2}, 3, []float64{1, -1, 9}), 4, -1)
	wantVector(t, linalg.Between([]float64{1, 2}, []float64{5, -2}, 0.25), 2, 1)
	if got := linalg.Distance([]float64{0, 1, 10}, []float64{0, 2, 40}, []float64{0, 2, 100}); got != 0.5 {
		t.Errorf("the distance is %g", got)
	}
	if got := linalg.MaxAbs([]float64{1, -3, 2}); got != 3 {
		t.Errorf("the largest magnitude is %g", got)
	}
	if got := linalg.MaxAbs([]float64{1, math.NaN(), 2}); !math.IsNaN(got) {
		t.Errorf("NaN was lost: got %g", got)
	}
}
