package linalg

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestSparseLUSolvesRandomSystems(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 60; n++ {
		var entries []Entry
		var values, diagonal, x []complex128
		for range n {
			diagonal = append(diagonal, complex(10, random.Float64()))
			x = append(x, complex(random.NormFloat64(), random.NormFloat64()))
			for range 3 {
				entries = append(entries, Entry{random.IntN(n), random.IntN(n)})
				values = append(values, complex(random.Float64(), 0))
			}
		}
		b := make([]complex128, n)
		for i, d := range diagonal {
			b[i] = d * x[i]
		}
		for k, e := range entries {
			b[e.Row] -= values[k] * x[e.Column]
		}
		lu := NewSparseLU[complex128](NewElimination(n, entries, n*n*n))
		if !lu.Factor(diagonal, values) {
			t.Fatalf("n = %d: no factors", n)
		}
		lu.Solve(b)
		for i := range x {
			if !(cmplx.Abs(b[i]-x[i]) < 1e-12) {
				t.Fatalf("n = %d: x[%d] = %v, want %v", n, i, b[i], x[i])
			}
		}
	}
}

func TestEliminationLeavesAHubToTheLast(t *testing.T) {
	const n = 500
	var star []Entry
	for i := range n {
		star = append(star, Entry{0, i})
	}
	if e := NewElimination(n, star, n); e == nil || e.Work != n-1 {
		t.Errorf("a star should cause no fill: %+v", e)
	}
	if NewElimination(n, star, n/2) != nil {
		t.Error("the budget was passed")
	}
	singular := NewSparseLU[float64](NewElimination(1, []Entry{{0, 0}}, 1))
	if singular.Factor([]float64{2}, []float64{2}) {
		t.Error("a zero pivot was accepted")
	}
}
