package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOperationsAtKnownPoints(t *testing.T) {
	for _, c := range []struct {
		op         Op
		a, b, want float64
	}{
		{op: Sub, a: 2, b: 5, want: -3},
		{op: Div, a: 1, b: 4, want: 0.25},
		{op: Neg, a: 2, want: -2},
		{op: Exp, a: 1, want: math.E},
		{op: Less, a: 1, b: 1, want: 0},
		{op: LessEq, a: 1, b: 1, want: 1},
		{op: Equal, a: 1, b: 2, want: 0},
		{op: Pow, a: 8, b: 1.0 / 3, want: 2},
		{op: Mod, a: -1, b: 3, want: 2},
		{op: Atan2, a: 1, b: -1, want: 3 * math.Pi / 4},
		{op: BesselJ, a: 0, b: 1, want: 0.765197686557967},
		{op: BesselY, a: 0, b: 1, want: 0.0882569642156770},
		{op: BesselI, a: 0, b: 10, want: 2815.71662846625},
		{op: BesselI, a: -2, b: 1, want: 0.135747669767038},
		{op: Polygamma, a: 1, b: 1, want: math.Pi * math.Pi / 6},
		{op: Polygamma, a: 2, b: 1, want: -2 * 1.202056903159594}, // -2ζ(3)
		{op: Log, a: 2, want: math.Ln2},
		{op: Sqrt, a: 2, want: math.Sqrt2},
		{op: Sin, a: math.Pi / 6, want: 0.5},
		{op: Cos, a: math.Pi / 3, want: 0.5},
		{op: Tan, a: math.Pi / 4, want: 1},
		{op: Asin, a: 0.5, want: math.Pi / 6},
		{op: Acos, a: 0.5, want: math.Pi / 3},
		{op: Atan, a: 1, want: math.Pi / 4},
		{op: Sinh, a: math.Ln2, want: 0.75},
		{op: Cosh, a: math.Ln2, want: 1.25},
		{op: Tanh, a: math.Ln2, want: 0.6},
		{op: Erf, a: 1, want: 0.842700792949715},
		{op: Erfc, a: 1, want: 0.157299207050285},
		{op: Lgamma, a: 3, want: math.Ln2},
		{op: Floor, a: -1.5, want: -2},
	} {
		g, x, y := newPlane()
		f := g.Binary(c.op, x, y)
		if c.op.arity() == 1 {
			f = g.Unary(c.op, x)
		}
		if got := evaluate(g, f, c.a, c.b); !near(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSpecialFunctionsOutsideTheirLimitsAreNaN(t *testing.T) {
	for name, got := range map[string]float64{
		"a huge order":     bessel(BesselJ, 1e9, 1),
		"an order of NaN":  bessel(BesselI, math.NaN(), 1),
		"polygamma at 0":   polygamma(1, 0),
		"polygamma at inf": polygamma(1, math.Inf(1)),
	} {
		if !math.IsNaN(got) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestProductsReadOnceAreFused(t *testing.T) {
	g, x, y := newPlane()
	z := g.Input(2)
	xy := g.mul(x, y)
	for _, c := range []struct {
		name    string
		outputs []Ref
		size    int
		want    []float64 // at (2, 3, 10)
	}{
		{name: "xy+z", outputs: []Ref{g.add(xy, z)}, size: 1, want: []float64{16}},
		{name: "xy-z", outputs: []Ref{g.sub(xy, z)}, size: 1, want: []float64{-4}},
		{name: "z-xy", outputs: []Ref{g.sub(z, xy)}, size: 1, want: []float64{4}},
		{name: "xyz", outputs: []Ref{g.mul(xy, z)}, size: 1, want: []float64{60}},
		{name: "read twice", outputs: []Ref{g.add(xy, z), g.sub(xy, z)}, size: 3, want: []float64{16, -4}},
		{name: "also an output", outputs: []Ref{g.add(xy, z), xy}, size: 2, want: []float64{16, 6}},
		{name: "no operation", outputs: []Ref{y, One}, size: 0, want: []float64{3, 1}},
	} {
		program := g.Compile(c.outputs, 3)
		copy(program.In, []float64{2, 3, 10})
		got := make([]float64, len(c.outputs))
		program.Run(got)
		if !slices.Equal(got, c.want) || program.Size() != c.size {
			t.Errorf("%s: got %v in %d instructions, want %v in %d", c.name, got, program.Size(), c.want, c.size)
		}
	}
}

func TestRunReportsWhetherAllResultsAreFinite(t *testing.T) {
	g, x, y := newPlane()
	program := g.Compile([]Ref{g.div(One, x), g.Unary(Sqrt, y)}, 2)
	for at, want := range map[[2]float64]bool{
		{1e-308, 1}: true,
		{0, 1}:      false,
		{1, -1}:     false,
	} {
		copy(program.In, at[:])
		if got := program.Run(make([]float64, 2)); got != want {
			t.Errorf("at %v: got %v, want %v", at, got, want)
		}
	}
}

func TestFusedProgramsAgreeAndDoNotAllocate(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		g := NewGraph()
		f := randomFormula(g, random, 3)
		gains, losses := g.Split([]Ref{f})
		program := g.Compile([]Ref{f, g.sub(gains[0], losses[0])}, 2)
		copy(program.In, []float64{0.3, 0.7})
		var fused, plain, bound [2]float64
		program.RunWithError(plain[:], bound[:])
		if allocations := testing.AllocsPerRun(1, func() { program.Run(fused[:]) }); allocations > 0 {
			t.Fatalf("%v allocations", allocations)
		}
		if fused[0] != plain[0] {
			t.Fatalf("fused %v, plain %v", fused[0], plain[0])
		}
		if math.Abs(plain[0]-plain[1]) > 4*(bound[0]+bound[1]) {
			t.Fatalf("the formula and its gains less its losses are %v ± %v", plain, bound)
		}
	}
}
