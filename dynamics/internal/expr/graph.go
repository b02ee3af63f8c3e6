// Package expr holds formulas as a graph with shared subexpressions,
// differentiates them exactly, and compiles them to flat programs.
package expr

import "math"

// Ref names a node of a Graph. A node's operands always have smaller Refs.
type Ref int32

// Every graph starts with these two constants.
const (
	Zero Ref = 0
	One  Ref = 1
)

type node struct {
	op   Op
	args [3]Ref
	bits uint64 // a constant's value or an input's index
}

// Graph builds formulas, simplifying as it goes and storing each distinct one once.
type Graph struct {
	nodes []node
	index map[node]Ref
}

// NewGraph returns an empty graph.
func NewGraph() *Graph {
	const typical = 200
	g := &Graph{nodes: make([]node, 0, typical), index: make(map[node]Ref, typical)}
	g.Const(0)
	g.Const(1)
	return g
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

func (g *Graph) intern(n node) Ref {
	r, ok := g.index[n]
	if !ok {
		r = Ref(len(g.nodes))
		g.nodes = append(g.nodes, n)
		g.index[n] = r
	}
	return r
}

// Const is the constant v.
func (g *Graph) Const(v float64) Ref {
	if v == 0 {
		v = 0 // one zero, whatever its sign
	}
	return g.intern(node{op: opConst, bits: math.Float64bits(v)})
}

// Input is the i-th input of the programs compiled from g.
func (g *Graph) Input(i int) Ref { return g.intern(node{op: opInput, bits: uint64(i)}) }

// Value returns the value of r, if it is a constant.
func (g *Graph) Value(r Ref) (float64, bool) {
	n := &g.nodes[r]
	return math.Float64frombits(n.bits), n.op == opConst
}

// Unary is op(a).
func (g *Graph) Unary(op Op, a Ref) Ref { return g.build(op, a, Zero, Zero) }

// Binary is op(a, b).
func (g *Graph) Binary(op Op, a, b Ref) Ref { return g.build(op, a, b, Zero) }

// If is a where cond is not zero, else b.
func (g *Graph) If(cond, a, b Ref) Ref { return g.build(Select, cond, a, b) }

func (g *Graph) add(a, b Ref) Ref { return g.Binary(Add, a, b) }
func (g *Graph) sub(a, b Ref) Ref { return g.Binary(Sub, a, b) }
func (g *Graph) mul(a, b Ref) Ref { return g.Binary(Mul, a, b) }
func (g *Graph) div(a, b Ref) Ref { return g.Binary(Div, a, b) }

func (g *Graph) build(op Op, a, b, c Ref) Ref {
	va, constA := g.Value(a)
	vb, constB := g.Value(b)
	if vc, constC := g.Value(c); constA && constB && constC {
		return g.Const(apply(op, va, vb, vc))
	}
	if (op == Add || op == Mul) && a > b {
		a, b = b, a
	}
	switch {
	case op == Add && a == Zero, op == Mul && a == One:
		return b
	case op == Sub && b == Zero, op == Div && b == One:
		return a
	case op == Mul && a == Zero, op == Div && a == Zero, op == Sub && a == b:
		return Zero
	case op == Sub && a == Zero:
		return g.Unary(Neg, b)
	case op == Neg && g.nodes[a].op == Neg, op == Log && g.nodes[a].op == Exp:
		return g.nodes[a].args[0]
	case op == Select && (b == c || constA && va != 0):
		return b
	case op == Select && constA:
		return c
	case op == Pow && constB && vb == math.Trunc(vb) && math.Abs(vb) <= 16:
		return g.wholePower(a, int(vb))
	case op == Pow && constB && vb == 0.5:
		return g.Unary(Sqrt, a)
	}
	return g.intern(node{op: op, args: [3]Ref{a, b, c}})
}

func (g *Graph) wholePower(a Ref, n int) Ref {
	switch {
	case n < 0:
		return g.div(One, g.wholePower(a, -n))
	case n == 0:
		return One
	case n%2 == 1:
		return g.mul(a, g.wholePower(a, n-1))
	}
	half := g.wholePower(a, n/2)
	return g.mul(half, half)
}

// needed lists, operands first, the nodes that outputs depend on.
func (g *Graph) needed(outputs []Ref) []Ref {
	used := make([]bool, len(g.nodes))
	for _, r := range outputs {
		used[r] = true
	}
	count := 0
	for r := len(used) - 1; r >= 0; r-- {
		if used[r] {
			count++
			n := &g.nodes[r]
			for _, a := range n.args[:n.op.arity()] {
				used[a] = true
			}
		}
	}
	order := make([]Ref, 0, count)
	for r, u := range used {
		if u {
			order = append(order, Ref(r))
		}
	}
	return order
}

// rewrite maps every node under outputs, operands first, and returns the images of outputs.
func (g *Graph) rewrite(outputs []Ref, image func(r Ref, n node, images []Ref) Ref) []Ref {
	images := make([]Ref, len(g.nodes))
	for _, r := range g.needed(outputs) {
		images[r] = image(r, g.nodes[r], images)
	}
	result := make([]Ref, len(outputs))
	for i, r := range outputs {
		result[i] = images[r]
	}
	return result
}

// Substitute copies outputs into dst, which may be g, with input i replaced by inputs[i].
// Constants fold on the way.
func (g *Graph) Substitute(dst *Graph, outputs, inputs []Ref) []Ref {
	return g.rewrite(outputs, func(_ Ref, n node, images []Ref) Ref {
		switch n.op {
		case opConst:
			return dst.intern(n)
		case opInput:
			return inputs[n.bits]
		}
		return dst.build(n.op, images[n.args[0]], images[n.args[1]], images[n.args[2]])
	})
}
