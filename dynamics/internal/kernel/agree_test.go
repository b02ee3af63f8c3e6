package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

func mustCompile(tb testing.TB, source Source) *Program {
	tb.Helper()
	if !hasCompiler() {
		tb.Skip("wazero has no compiler here")
	}
	program, err := Compile(source)
	if err != nil {
		tb.Fatal(err)
	}
	return program
}

func mustInterpret(tb testing.TB, source Source) *Program {
	tb.Helper()
	program, err := Interpret(source)
	if err != nil {
		tb.Fatal(err)
	}
	return program
}

func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

// edges are the numbers at which some operation changes its ways, with both signs.
func edges() []float64 {
	var all []float64
	for _, v := range []float64{
		0, 0.5, 1, 2, 3, math.Sqrt2, math.Pi / 4, math.Pi, 699.9, 700, 709.7, 710, 745, 746, 1e4, 0x1p29, 0x1p53,
		31.5, 32.5, expr.MostQuarterTurns * math.Pi / 2, (expr.MostQuarterTurns + 1) * math.Pi / 2,
		0x1p-255, 0x1p257, 1e-100, 1e100, 0x1p-1022, 5e-324, math.MaxFloat64, math.Inf(1), math.NaN(),
	} {
		all = append(all, v, -v, math.Nextafter(v, 0), math.Nextafter(v, math.Inf(1)))
	}
	return all
}

func randomNumber(random *rand.Rand) float64 {
	switch random.IntN(8) {
	case 0:
		all := edges()
		return all[random.IntN(len(all))]
	case 1:
		return math.Float64frombits(random.Uint64())
	case 2:
		return 300 * random.NormFloat64()
	case 3:
		return random.NormFloat64()
	}
	return math.Exp(random.NormFloat64())
}

func unaryOps() []expr.Op {
	return []expr.Op{
		expr.Neg, expr.Exp, expr.Log, expr.Sqrt, expr.Sin, expr.Cos, expr.Tan, expr.Asin, expr.Acos, expr.Atan,
		expr.Expm1, expr.Log1p,
		expr.Sinh, expr.Cosh, expr.Tanh, expr.Erf, expr.Erfc, expr.Lgamma, expr.Floor, expr.Abs, expr.Extreme,
	}
}

func binaryOps() []expr.Op {
	return []expr.Op{
		expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Less, expr.LessEq, expr.Equal, expr.Pow, expr.Mod, expr.Atan2,
		expr.Or,
	}
}

// pair runs a source both ways.
type pair struct {
	compiled, interpreted *Instance
	routines              int
}

func newPair(t *testing.T, source Source) pair {
	t.Helper()
	return pair{
		compiled:    mustCompile(t, source).Instance(),
		interpreted: mustInterpret(t, source).Instance(),
		routines:    len(source.Routines),
	}
}

func (p pair) check(t *testing.T, inputs ...float64) {
	t.Helper()
	for routine := range p.routines {
		copy(p.compiled.Memory, inputs)
		copy(p.interpreted.Memory, inputs)
		if got, want := p.compiled.Call(routine), p.interpreted.Call(routine); got != want {
			t.Fatalf("routine %d from %v: exit %d, want %d", routine, inputs, got, want)
		}
		for slot, want := range p.interpreted.Memory {
			if got := p.compiled.Memory[slot]; !sameBits(got, want) {
				t.Fatalf("routine %d from %v: slot %d is %v, want %v", routine, inputs, slot, got, want)
			}
		}
	}
}

func TestEveryOperationGivesTheInterpretersBits(t *testing.T) {
	g := expr.NewGraph()
	x, y := g.Input(0), g.Input(1)
	values := []expr.Ref{g.Max(x, y), g.Min(x, y), g.Not(x), g.NotFinite(x, y), g.If(x, y, g.Const(7))}
	for _, op := range unaryOps() {
		values = append(values, g.Unary(op, x))
	}
	for _, op := range binaryOps() {
		values = append(values, g.Binary(op, x, y))
	}
	for _, op := range []expr.Op{expr.BesselJ, expr.BesselY, expr.BesselI, expr.Polygamma} {
		values = append(values, g.Binary(op, expr.One, g.Unary(expr.Atan, x)))
	}
	for _, v := range []float64{2, -0.25, 3, 0x1p1023, 0x1p-1074, 2.5, -3} {
		values = append(values, g.Binary(expr.Div, x, g.Const(v)), g.Binary(expr.Pow, x, g.Const(v)))
	}
	// Each has a routine to itself, or one rare argument would send them all to the interpreter.
	source := Source{Graph: g, Slots: 3}
	for _, v := range values {
		source.Routines = append(source.Routines, Routine{Blocks: []Block{{Assign: []Assignment{{2, v}}}}})
	}
	p := newPair(t, source)
	for _, a := range edges() {
		for _, b := range edges() {
			p.check(t, a, b)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		p.check(t, randomNumber(random), randomNumber(random))
	}
}

// randomNodes builds formulas of the first inputs that share their parts.
func randomNodes(g *expr.Graph, random *rand.Rand, inputs, count int) []expr.Ref {
	nodes := []expr.Ref{expr.Zero, expr.One, g.Const(random.NormFloat64()), g.Const(randomNumber(random))}
	for i := range inputs {
		nodes = append(nodes, g.Input(i))
	}
	pick := func() expr.Ref { return nodes[random.IntN(len(nodes))] }
	among := func(ops ...expr.Op) expr.Op { return ops[random.IntN(len(ops))] }
	for range count {
		var r expr.Ref
		switch random.IntN(12) {
		case 0:
			r = g.Unary(among(unaryOps()...), pick())
		case 1:
			r = g.Unary(among(expr.Exp, expr.Log, expr.Abs), pick())
		case 2, 3:
			r = g.Binary(among(binaryOps()...), pick(), pick())
		case 4:
			r = g.If(pick(), pick(), pick())
		case 5:
			r = g.Max(pick(), g.Min(pick(), pick()))
		case 6:
			r = g.Suspect([]expr.Ref{pick(), pick()})
		default:
			r = g.Binary(among(expr.Add, expr.Sub, expr.Mul, expr.Div), pick(), pick())
		}
		nodes = append(nodes, r)
	}
	return nodes
}

// randomSource has blocks that overwrite what they read, skip and exit. The last slot counts the rounds.
func randomSource(random *rand.Rand, slots int) Source {
	g := expr.NewGraph()
	counter := slots - 1
	nodes := randomNodes(g, random, counter, 80)
	pick := func() expr.Ref { return nodes[random.IntN(len(nodes))] }
	routine := Routine{Repeat: random.IntN(2) == 0}
	for range 1 + random.IntN(4) {
		var block Block
		for _, slot := range random.Perm(counter - 3)[:random.IntN(counter-3)] {
			block.Assign = append(block.Assign, Assignment{slot, pick()})
		}
		if random.IntN(3) == 0 {
			block.Skip = g.Binary(expr.Less, pick(), pick())
		}
		if random.IntN(3) == 0 {
			block.Exit = pick()
		}
		routine.Blocks = append(routine.Blocks, block)
	}
	routine.Blocks = append(routine.Blocks, Block{
		Assign: []Assignment{{counter, g.Binary(expr.Add, g.Input(counter), expr.One)}},
		Exit:   g.Binary(expr.Less, expr.One, g.Input(counter)),
	})
	return Source{Graph: g, Slots: slots, Routines: []Routine{routine}}
}

func TestGeneratedRoutinesGiveTheInterpretersBits(t *testing.T) {
	const slots = 14
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		p := newPair(t, randomSource(random, slots))
		for range 40 {
			inputs := make([]float64, slots)
			for i := range slots - 1 {
				inputs[i] = randomNumber(random)
			}
			p.check(t, inputs...)
		}
	}
}
