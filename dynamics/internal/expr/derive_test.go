package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomFormula builds a formula of two inputs whose every operation stays inside its domain.
func randomFormula(g *Graph, random *rand.Rand, depth int) Ref {
	if depth == 0 {
		return [...]Ref{g.Input(0), g.Input(1), g.Const(0.5 + random.Float64())}[random.IntN(3)]
	}
	a, b := randomFormula(g, random, depth-1), randomFormula(g, random, depth-1)
	bounded := g.mul(g.Const(0.8), g.Unary(Sin, a))
	positive := g.add(g.Const(1.5), bounded)
	switch op := Add + Op(random.IntN(int(Floor-Add))); {
	case op == Div, op == Atan2:
		return g.Binary(op, b, positive)
	case op == Pow:
		return g.add(g.Binary(Pow, positive, g.Unary(Cos, b)), g.Binary(Pow, positive, g.Const(float64(random.IntN(9)-3))))
	case op >= BesselJ && op <= Polygamma:
		return g.Binary(op, g.Const(float64(random.IntN(3))), positive)
	case op == Log, op == Sqrt, op == Lgamma:
		return g.Unary(op, positive)
	case op.arity() == 1:
		return g.Unary(op, bounded)
	case op == Select:
		return g.If(g.Binary(Less, g.Input(0), g.Const(9)), a, b)
	case op == Mod:
		return g.Binary(Mod, g.add(positive, g.Const(10)), g.add(g.Const(9), g.mul(g.Const(0.1), g.Unary(Cos, b))))
	case op <= Mul:
		return g.Binary(op, a, b)
	}
	return g.sub(g.mul(a, b), g.mul(b, bounded))
}

func TestThreeOrdersOfDerivativesMatchFiniteDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 400 {
		g := NewGraph()
		f := randomFormula(g, random, 3)
		at := []float64{random.Float64(), random.Float64()}
		for order := range 3 {
			input := random.IntN(2)
			derivative := g.Partial([]Ref{f}, input)[0]
			program, out := g.Compile([]Ref{f, derivative}, 2), make([]float64, 2)
			value := func(offset float64) float64 {
				copy(program.In, at)
				program.In[input] += offset
				program.Run(out)
				return out[0]
			}
			const h = 1e-4
			want := (8*(value(h)-value(-h)) - value(2*h) + value(-2*h)) / (12 * h)
			if size := math.Abs(value(0)); !(math.Abs(out[1]-want) < 1e-7*(1+size+math.Abs(want))) {
				t.Fatalf("trial %d, order %d: got %g, want %g", trial, order+1, out[1], want)
			}
			f = derivative
		}
	}
}

func TestFusedProgramsAgreeAndDoNotAllocate(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		g := NewGraph()
		f := []Ref{randomFormula(g, random, 3)}
		gains, losses := g.Split(f)
		program := g.Compile([]Ref{f[0], g.sub(gains[0], losses[0])}, 2)
		copy(program.In, []float64{0.3, 0.7})
		fused, plain, bound := make([]float64, 2), make([]float64, 2), make([]float64, 2)
		program.RunWithError(plain, bound)
		if allocations := testing.AllocsPerRun(1, func() { program.Run(fused) }); allocations > 0 || fused[0] != plain[0] || math.Abs(plain[0]-plain[1]) > 4*(bound[0]+bound[1]) {
			t.Fatalf("%v allocations; fused %v, plain %v ± %v", allocations, fused, plain, bound)
		}
	}
}

func TestExponential(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 100_000 {
		x := math.Ldexp(2*random.Float64()-1, random.IntN(40)-30)
		if got, want := Exponential(x), math.Exp(x); math.Abs(got-want) > 0x1p-51*want {
			t.Fatalf("exp(%v) = %v, want %v", x, got, want)
		}
	}
	if Exponential(0) != 1 || Exponential(-1e9) != 0 || !math.IsInf(Exponential(710), 1) || !math.IsNaN(Exponential(math.NaN())) {
		t.Error("a special value is wrong")
	}
}
