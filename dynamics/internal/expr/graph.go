// Package expr holds formulas as a graph with shared subexpressions,
// differentiates them exactly, and compiles them to flat programs.
package expr

import (
	"math"
	"math/bits"
)

// Ref names a node of a Graph. A node's operands always have smaller Refs.
type Ref int32

// Every graph starts with these two constants.
const (
	Zero Ref = 0
	One  Ref = 1
)

// node is one operation. Operands that its op does not take are Zero.
type node struct {
	op   Op
	args [3]Ref
	bits uint64 // a constant's value or an input's index
}

// Graph builds formulas, simplifying as it goes and storing each distinct one once (hash consing).
type Graph struct {
	nodes []node
	index map[node]Ref
	// hasInputs is false while the graph is only a calculator of constants.
	hasInputs bool
	columns   []*Column
}

// NewGraph returns an empty graph.
func NewGraph() *Graph {
	const typicalNodes = 200 // room for a small model and its Jacobian, which saves regrowing the map
	g := &Graph{nodes: make([]node, 0, typicalNodes), index: make(map[node]Ref, typicalNodes)}
	g.Const(0)
	g.Const(1)
	return g
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// intern returns the Ref of n, adding it if it is new.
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
func (g *Graph) Input(i int) Ref {
	g.hasInputs = true
	return g.intern(node{op: opInput, bits: uint64(i)})
}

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

func (g *Graph) neg(a Ref) Ref    { return g.Unary(Neg, a) }
func (g *Graph) add(a, b Ref) Ref { return g.Binary(Add, a, b) }
func (g *Graph) sub(a, b Ref) Ref { return g.Binary(Sub, a, b) }
func (g *Graph) mul(a, b Ref) Ref { return g.Binary(Mul, a, b) }
func (g *Graph) div(a, b Ref) Ref { return g.Binary(Div, a, b) }

// needed lists, operands first, the nodes that outputs depend on.
func (g *Graph) needed(outputs []Ref) []Ref {
	// A set of bits lets one formula of a large graph be found without a look at every node.
	const wordBits = 64
	used := make([]uint64, len(g.nodes)/wordBits+1)
	mark := func(r Ref) { used[r/wordBits] |= 1 << (r % wordBits) }
	for _, r := range outputs {
		mark(r)
	}
	// One pass downwards is enough, since operands come before their users.
	count := 0
	for w := len(used) - 1; w >= 0; w-- {
		for left := used[w]; left != 0; count++ {
			bit := bits.Len64(left) - 1
			n := &g.nodes[w*wordBits+bit]
			for _, operand := range n.args[:n.op.arity()] {
				mark(operand)
			}
			left = used[w] & (1<<bit - 1)
		}
	}
	order := make([]Ref, 0, count)
	for w, word := range used {
		for ; word != 0; word &= word - 1 {
			order = append(order, Ref(w*wordBits+bits.TrailingZeros64(word)))
		}
	}
	return order
}

// rewrite maps every node under outputs, operands first, and returns the images of outputs.
// image receives the images found so far, indexed by Ref.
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
		case opPick:
			return dst.Pick(g.columnOf(n), images[n.args[0]])
		}
		return dst.build(n.op, images[n.args[0]], images[n.args[1]], images[n.args[2]])
	})
}
