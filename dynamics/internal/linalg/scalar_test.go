package linalg_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

func TestRoot(t *testing.T) {
	const tolerance = 1e-13 // bisection would take 44 calls on [0, 2]
	for _, c := range []struct {
		name     string
		f        func(float64) float64
		want     float64
		maxCalls int
	}{
		{name: "square", f: func(x float64) float64 { return x*x - 2 }, want: math.Sqrt2, maxCalls: 10},
		{name: "cosine", f: math.Cos, want: math.Pi / 2, maxCalls: 10},
		{name: "convex", f: func(x float64) float64 { return math.Exp(x) - 2 }, want: math.Ln2, maxCalls: 10},
		{name: "jump", f: func(x float64) float64 { return math.Copysign(1, x-0.7) }, want: 0.7, maxCalls: 200},
		{name: "at an end", f: math.Sin, want: 0, maxCalls: 0},
	} {
		calls := 0
		counted := func(x float64) float64 {
			calls++
			return c.f(x)
		}
		x, width := linalg.Root(counted, 0, 2, c.f(0), c.f(2), tolerance)
		if math.Abs(x-c.want) > tolerance || width > tolerance || calls > c.maxCalls {
			t.Errorf("%s: got %v in a bracket of %g after %d calls, want %v", c.name, x, width, calls, c.want)
		}
	}
}

func TestRootGivesUpWithItsBracketOpen(t *testing.T) {
	x, width := linalg.Root(func(float64) float64 { return math.NaN() }, 0, 2, -3, 1, 1e-13)
	if x != 2 || width != 2 {
		t.Errorf("got %g in a bracket of %g, want the better end and the whole bracket", x, width)
	}
}

func TestEdge(t *testing.T) {
	in, out := linalg.Edge(func(x float64) bool { return x < 0.3 }, 4)
	if in != 4.0/16 || out != 5.0/16 {
		t.Errorf("got [%g, %g]", in, out)
	}
}

func TestBelowZero(t *testing.T) {
	for _, centre := range []float64{0.1, 0.5, 0.83} {
		dip := func(x float64) float64 { return (x-centre)*(x-centre) - 1e-8 }
		if x, found := linalg.BelowZero(dip, 0, 1); !found || dip(x) >= 0 {
			t.Errorf("the dip at %g gave %g, %t", centre, x, found)
		}
		if x, found := linalg.BelowZero(func(x float64) float64 { return dip(x) + 2e-8 }, 0, 1); found {
			t.Errorf("a positive function is negative at %g", x)
		}
	}
}

// Secants crawl towards a multiple zero. Bisection alone would take 45 calls.
func TestRootClosesInOnAMultipleZero(t *testing.T) {
	for _, power := range []float64{3, 5, 9} {
		calls := 0
		f := func(x float64) float64 {
			calls++
			return math.Pow(x-0.7, power)
		}
		x, width := linalg.Root(f, 0, 2, f(0), f(2), 1e-13)
		if math.Abs(x-0.7) > width || width > 1e-13 || calls > 80 {
			t.Errorf("power %g: got %v in a bracket of %g after %d calls", power, x, width, calls)
		}
	}
}
