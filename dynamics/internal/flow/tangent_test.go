package flow_test

import (
	"context"
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// vary integrates all the variations from x, and returns the tangent at the end.
func vary(t *testing.T, s *system.System, end float64, x ...float64) *flow.Tangent {
	t.Helper()
	c := flow.NewCoordinates(s, 0, x)
	tangent := flow.NewTangent(c, s.Stride(), c.Scale(x))
	tangent.SetTolerance(1e-10, 1e-10)
	tangent.Restart(0, c.From(x))
	if !flow.Advance(t.Context(), tangent, end, 10_000, nil) {
		t.Fatalf("stopped at %+v", tangent.Progress())
	}
	return tangent
}

// The logistic solution is x = x₀·exp(rt)/D, with D = 1 - x₀ + x₀·exp(rt), and its coordinate is ln(x/x₀).
func TestVariationsByStartAndParameter(t *testing.T) {
	const start, r, end = 0.1, 0.8, 3.0
	tangent := vary(t, compile(t, "x'=r*x*(1-x)\npar r=1", []float64{r}, 0), end, start)
	d := 1 - start + start*math.Exp(r*end)
	got := tangent.Now()
	checkNear(t, "ln(x/x₀)", got[0], r*end-math.Log(d), 1e-9)
	checkNear(t, "by ln x₀", got[1], 1/d, 1e-9)
	checkNear(t, "by r", got[2], end*(1-start)/d, 1e-9)
	checkNear(t, "velocity", tangent.Velocity()[0], r*(1-start)/d, 1e-9)
}

// The eigenvalues are -1 and -10⁵. Once the fast mode is gone, V is exp(-t) times the projection on the slow one.
func TestVariationsOfAStiffSystem(t *testing.T) {
	const fast = 1e5
	tangent := vary(t, compile(t, "x'=y\ny'=-1e5*x-100001*y", nil), 2, 1, 1)
	if !tangent.Progress().Stiff {
		t.Error("the implicit method was not used")
	}
	for k, entry := range []float64{fast, 1, -fast, -1} {
		checkNear(t, "V", tangent.Now()[2+k], math.Exp(-2)*entry/(fast-1), 1e-6)
	}
}

func TestLyapunovExponent(t *testing.T) {
	// A circle, and across it a direction that grows at the rate 0.3. The solution stays at z = 0.
	s := compile(t, "x'=y\ny'=-x\nz'=0.3*z", nil)
	x := []float64{1, 0, 0}
	scale := []float64{1, 1, 1}
	c := flow.NewCoordinates(s, 0, x)
	stretching, ok := flow.Stretch(t.Context(), c, c.From(x), scale, 1000, 1e-9)
	if !ok {
		t.Fatal("no exponent")
	}
	checkNear(t, "exponent", stretching.Exponent(), 0.3, 1e-6)
	checkNear(t, "second half's length", stretching.Time[1], stretching.Time[0], 0.02)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, ok := flow.Stretch(ctx, c, c.From(x), scale, 1000, 1e-9); ok {
		t.Error("a cancelled run gave an exponent")
	}
}

func TestATangentCreepsThroughAJump(t *testing.T) {
	s := compile(t, "n'=0.1*n*(1-n/100)\nx'=-x+heav(n-90)"+population, nil)
	got := vary(t, s, 70, 1, 0).Now()
	checkNear(t, "x", got[1], 1-math.Exp(10*math.Log(891)-70), 1e-7)
}
