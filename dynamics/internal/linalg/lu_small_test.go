package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSmallSizesAgreeWithTheLoops(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	special := []float64{0, 0, 0, 1, 1, -1, 1e-20, 1e200, math.NaN(), math.Inf(1)}
	for trial := range 4000 {
		n := 2 + trial%2
		a := make([]float64, n*n)
		for k := range a {
			a[k] = random.NormFloat64()
			if random.IntN(4) == 0 {
				a[k] = special[random.IntN(len(special))]
			}
		}
		var small, looped LU
		regular := small.Factor(a, n, 1e-13)
		looped.Factor(Identity(n), n, 0)
		if want := looped.scaleRows(a) && looped.eliminate(1e-13); regular != want {
			t.Fatalf("%v: regular is %v", a, regular)
		}
		if !regular {
			continue
		}
		got := []float64{1, -2, 3}[:n]
		want := slices.Clone(got)
		small.Solve(got)
		looped.substitute(want)
		// Processors that fuse a product with a sum may differ in the last bits.
		if MaxAbs(Moved(got, -1, want)) > 1e-9*MaxAbs(want) {
			t.Fatalf("%v: got %v, want %v", a, got, want)
		}
	}
}
