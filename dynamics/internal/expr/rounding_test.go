package expr

import (
	"math"
	"testing"
)

func evaluateWithError(g *Graph, f Ref, inputs ...float64) (value, bound float64) {
	program := g.Compile([]Ref{f}, len(inputs))
	copy(program.In, inputs)
	var values, bounds [1]float64
	program.RunWithError(values[:], bounds[:])
	return values[0], bounds[0]
}

func TestKnownErrorBounds(t *testing.T) {
	g, x, y := newPlane()
	for name, c := range map[string]struct {
		f         Ref
		roundoffs float64 // at x = 4, y = 3: what x and y carry in, plus the size of the result
	}{
		"x-y":     {g.sub(x, y), 4 + 3 + 1},
		"xy":      {g.mul(x, y), 12 + 12 + 12},
		"x/y":     {g.div(x, y), 3 * 4.0 / 3},
		"exp(x)":  {g.Unary(Exp, x), (4 + 1) * math.Exp(4)},
		"√x":      {g.Unary(Sqrt, x), 1 + 2},
		"x<y":     {g.Binary(Less, x, y), 0},
		"x or y":  {g.If(g.Binary(Less, x, y), x, y), 3 + 3},
		"x mod y": {g.Binary(Mod, x, y), 4 + 1},
	} {
		_, bound := evaluateWithError(g, c.f, 4, 3)
		got := bound / unitRoundoff
		agrees := math.Abs(got-c.roundoffs) <= 0.01*c.roundoffs // a probe gives about three digits
		if !agrees {
			t.Errorf("%s: got %v roundoffs, want %v", name, got, c.roundoffs)
		}
	}
}

func TestBoundTellsRoundingFromSmallValues(t *testing.T) {
	g, x, y := newPlane()
	value, bound := evaluateWithError(g, g.sub(g.add(x, y), g.Const(0.3)), 0.1, 0.2)
	if value == 0 || math.Abs(value) > bound {
		t.Errorf("0.1 + 0.2 - 0.3 = %v ± %v, want a remainder within the bound", value, bound)
	}
	for _, exponent := range []float64{-50, -1000, -1e20} {
		value, bound = evaluateWithError(g, g.Unary(Exp, x), exponent)
		if value <= bound {
			t.Errorf("exp(%v) = %v ± %v passes for zero", exponent, value, bound)
		}
	}
	value, bound = evaluateWithError(g, g.div(One, x), 0)
	if !math.IsInf(value, 1) || bound != 0 {
		t.Errorf("1/0 = %v ± %v, want +Inf ± 0", value, bound)
	}
}
