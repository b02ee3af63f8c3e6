package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKnownDerivatives(t *testing.T) {
	const eulerGamma = 0.577215664901532861
	g, x, y := newPlane()
	for _, c := range []struct {
		name     string
		f        Ref
		byX, byY float64 // at x = 2, y = 3
	}{
		{name: "x·y", f: g.mul(x, y), byX: 3, byY: 2},
		{name: "x/y", f: g.div(x, y), byX: 1.0 / 3, byY: -2.0 / 9},
		{name: "x^y", f: g.Binary(Pow, x, y), byX: 12, byY: 8 * math.Ln2},
		{name: "(-x)^21", f: g.Binary(Pow, g.neg(x), g.Const(21)), byX: -21 * (1 << 20)},
		{name: "atan2(x,y)", f: g.Binary(Atan2, x, y), byX: 3.0 / 13, byY: -2.0 / 13},
		{name: "mod(y,x)", f: g.Binary(Mod, y, x), byX: -1, byY: 1},
		{name: "lgamma(x)", f: g.Unary(Lgamma, x), byX: 1 - eulerGamma},
		{name: "J0(x)", f: g.Binary(BesselJ, Zero, x), byX: -0.576724807756873},
		{name: "I0(x)", f: g.Binary(BesselI, Zero, x), byX: 1.590636854637329},
		{name: "max(x,y)", f: g.If(g.Binary(Less, x, y), y, x), byY: 1},
		{name: "floor(x·y)", f: g.Unary(Floor, g.mul(x, y))},
	} {
		for input, want := range []float64{c.byX, c.byY} {
			got := evaluate(g, g.Partial([]Ref{c.f}, input)[0], 2, 3)
			agrees := math.Abs(got-want) <= 1e-9*math.Abs(want) // gonum's digamma has about ten digits
			if !agrees {
				t.Errorf("%s by input %d: got %v, want %v", c.name, input, got, want)
			}
		}
	}
}

func TestDerivativeAlongADirection(t *testing.T) {
	g, x, y := newPlane()
	radiusSquared := g.add(g.mul(x, x), g.mul(y, y))
	rotation := []Ref{g.neg(y), x}
	derivatives := g.Along([]Ref{radiusSquared, g.mul(x, y)}, rotation)
	if got := evaluate(g, derivatives[0], 2, 3); got != 0 {
		t.Errorf("a rotation changes x² + y² at the rate %v", got)
	}
	if got := evaluate(g, derivatives[1], 2, 3); got != -5 {
		t.Errorf("a rotation changes xy at the rate %v, want x² - y² = -5", got)
	}
}

func TestDerivativeOfAQuotientDoesNotOverflow(t *testing.T) {
	g, x, y := newPlane()
	byY := g.Partial([]Ref{g.div(x, y)}, 1)[0]
	if got := evaluate(g, byY, 1e200, 1e200); !near(got, -1e-200) {
		t.Errorf("got %v, want -1e-200", got)
	}
}

// centralDifference is the five-point formula, whose error is of order h⁴.
func centralDifference(g *Graph, f Ref, at []float64, input int) float64 {
	const h = 1e-4
	value := func(offset float64) float64 {
		moved := slices.Clone(at)
		moved[input] += offset
		return evaluate(g, f, moved...)
	}
	return (8*(value(h)-value(-h)) - value(2*h) + value(-2*h)) / (12 * h)
}

func TestThreeOrdersOfDerivativesMatchFiniteDifferences(t *testing.T) {
	const tolerance = 1e-7 // of the difference formula, whose rounding grows with the size of f
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 400 {
		g := NewGraph()
		f := randomFormula(g, random, 3)
		at := []float64{random.Float64(), random.Float64()}
		for order := 1; order <= 3; order++ {
			input := random.IntN(2)
			derivative := g.Partial([]Ref{f}, input)[0]
			got := evaluate(g, derivative, at...)
			want := centralDifference(g, f, at, input)
			size := 1 + math.Abs(evaluate(g, f, at...)) + math.Abs(want)
			agrees := math.Abs(got-want) < tolerance*size
			if !agrees {
				t.Fatalf("trial %d, order %d: got %g, want %g", trial, order, got, want)
			}
			f = derivative
		}
	}
}
