package expr

import (
	"math"
	"math/rand/v2"
)

// newPlane returns a graph and its two inputs.
func newPlane() (g *Graph, x, y Ref) {
	g = NewGraph()
	return g, g.Input(0), g.Input(1)
}

func evaluate(g *Graph, f Ref, inputs ...float64) float64 {
	program := g.Compile([]Ref{f}, len(inputs))
	copy(program.In, inputs)
	var out [1]float64
	program.Run(out[:])
	return out[0]
}

// near allows for a few roundings, and for reference values of 15 digits.
func near(got, want float64) bool { return math.Abs(got-want) <= 1e-13*math.Abs(want) }

// randomFormula builds a smooth formula of two inputs in [0, 1], whose every operation stays inside its domain.
func randomFormula(g *Graph, random *rand.Rand, depth int) Ref {
	if depth == 0 {
		leaves := []Ref{g.Input(0), g.Input(1), g.Const(0.5 + random.Float64())}
		return leaves[random.IntN(len(leaves))]
	}
	a := randomFormula(g, random, depth-1)
	b := randomFormula(g, random, depth-1)
	bounded := g.mul(g.Const(0.8), g.Unary(Sin, a))
	positive := g.add(g.Const(1.5), bounded)
	op := Add + Op(random.IntN(int(Floor-Add)))
	switch op {
	case Add, Sub, Mul:
		return g.Binary(op, a, b)
	case Div, Atan2:
		return g.Binary(op, b, positive)
	case Pow:
		varying := g.Binary(Pow, positive, g.Unary(Cos, b))
		whole := g.Binary(Pow, positive, g.Const(float64(random.IntN(9)-3)))
		return g.add(varying, whole)
	case BesselJ, BesselY, BesselI, Polygamma:
		return g.Binary(op, g.Const(float64(random.IntN(3))), positive)
	case Log, Log10, Sqrt, Lgamma:
		return g.Unary(op, positive)
	case Select:
		return g.If(g.Binary(Less, g.Input(0), g.Const(9)), a, b)
	case Mod: // the quotient stays between 1 and 2
		dividend := g.add(positive, g.Const(10))
		divisor := g.add(g.Const(9), g.mul(g.Const(0.1), g.Unary(Cos, b)))
		return g.Binary(Mod, dividend, divisor)
	}
	if op.arity() == 1 {
		return g.Unary(op, bounded)
	}
	return g.sub(g.mul(a, b), g.mul(b, bounded)) // in place of comparisons and fused operations
}

func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}
