package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSteeringNodes(t *testing.T) {
	g, x, y := newPlane()
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		name       string
		node       Ref
		x, y, want float64
	}{
		{name: "max", node: g.Max(x, y), x: 1, y: 2, want: 2},
		{name: "max passes over a second NaN", node: g.Max(x, y), x: 1, y: nan, want: 1},
		{name: "min", node: g.Min(x, y), x: 3, y: 2, want: 2},
		{name: "abs", node: g.Unary(Abs, x), x: -3, want: 3},
		{name: "any is 0 or 1", node: g.Any(x), x: -3, want: 1},
		{name: "any of none", node: g.Any(x, y), want: 0},
		{name: "large but finite", node: g.NotFinite(x, y), x: math.MaxFloat64, y: math.MaxFloat64, want: 0},
		{name: "infinite", node: g.NotFinite(x, y), y: -inf, want: 1},
		{name: "least ordinary size", node: g.Unary(Extreme, x), x: -0x1p-255, want: 0},
		{name: "below it", node: g.Unary(Extreme, x), x: 0x1.ffp-256, want: 1},
		{name: "largest ordinary size", node: g.Unary(Extreme, x), x: 0x1.ffp256, want: 0},
		{name: "above it", node: g.Unary(Extreme, x), x: -0x1p257, want: 1},
	} {
		if got := evaluate(g, c.node, c.x, c.y); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestSuspectCoversEveryCaseThatRunLooksInto(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 16))
	cleared := 0
	const trials = 2000
	for range trials {
		g := NewGraph()
		f := randomFormula(g, random, 2)
		program := g.Compile([]Ref{f}, 2)
		guard := g.Compile([]Ref{g.Any(g.Suspect([]Ref{f}), g.NotFinite(f))}, 2)
		for i := range program.In {
			program.In[i] = math.Ldexp(random.Float64(), random.IntN(1200)-600)
		}
		copy(guard.In, program.In)
		var value, flagged [1]float64
		guard.RunPlain(flagged[:])
		if flagged[0] != 0 {
			continue
		}
		cleared++
		if program.RunPlain(value[:]) {
			t.Fatalf("Run would look into %v at %v, which is not suspect", value[0], program.In)
		}
	}
	if cleared < trials/4 || cleared == trials {
		t.Errorf("%d of %d cases are cleared", cleared, trials)
	}
}
