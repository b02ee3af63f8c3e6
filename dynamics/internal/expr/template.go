package expr

import (
	"encoding/binary"
	"slices"
)

// Template is formulas with each use of a constant turned into a further input. Formulas that differ only in
// the values of their constants so have the same Shape, and can share compiled code.
// It is never changed, so goroutines may share it.
type Template struct {
	// Shape identifies the operations.
	Shape string
	// Constants are the values of the further inputs.
	Constants []float64

	// nodes starts with a Zero, which stands for unused operands and for outputs that vanish.
	nodes   []node
	outputs []Ref
}

// Template lifts the constants out of outputs, which may use inputs 0 to inputs-1. It returns nil for formulas
// with a constant so extreme that Program.Run always checks them in wide numbers, and for those that Pick.
func (g *Graph) Template(outputs []Ref, inputs int) *Template {
	l := lifter{
		graph:    g,
		inputs:   inputs,
		images:   make([]Ref, len(g.nodes)),
		template: &Template{nodes: make([]node, 1, len(g.nodes)), outputs: make([]Ref, len(outputs))},
	}
	t := l.template
	for i, r := range outputs {
		if r != Zero {
			t.outputs[i] = l.lift(r)
		}
	}
	if slices.ContainsFunc(t.nodes, func(n node) bool { return n.op == opPick }) {
		return nil
	}
	for _, v := range t.Constants {
		if v != 0 && extreme(v) {
			return nil
		}
	}
	t.Shape = t.encode()
	return t
}

// lifter copies nodes depth first, in an order that the values of the constants do not affect.
type lifter struct {
	graph    *Graph
	inputs   int
	images   []Ref
	template *Template
}

func (l *lifter) lift(r Ref) Ref {
	if l.images[r] != Zero {
		return l.images[r]
	}
	t := l.template
	if value, constant := l.graph.Value(r); constant {
		t.nodes = append(t.nodes, node{op: opInput, bits: uint64(l.inputs + len(t.Constants))})
		t.Constants = append(t.Constants, value)
		return Ref(len(t.nodes) - 1)
	}
	n := l.graph.nodes[r]
	commutes := n.op == Add || n.op == Mul
	if _, constant := l.graph.Value(n.args[1]); commutes && constant {
		n.args[0], n.args[1] = n.args[1], n.args[0]
	}
	for i := range n.op.arity() {
		n.args[i] = l.lift(n.args[i])
	}
	t.nodes = append(t.nodes, n)
	l.images[r] = Ref(len(t.nodes) - 1)
	return l.images[r]
}

func (t *Template) encode() string {
	const usualBytes = 4 // of a node
	code := make([]byte, 0, usualBytes*len(t.nodes))
	code = binary.AppendUvarint(code, uint64(len(t.nodes)))
	for _, n := range t.nodes {
		code = binary.AppendUvarint(code, uint64(n.op))
		if n.op == opInput {
			code = binary.AppendUvarint(code, n.bits)
		}
		for _, operand := range n.args[:n.op.arity()] {
			code = binary.AppendUvarint(code, uint64(operand))
		}
	}
	for _, r := range t.outputs {
		code = binary.AppendUvarint(code, uint64(r))
	}
	return string(code)
}

// Size is the number of operations and operands.
func (t *Template) Size() int { return len(t.nodes) }

// Write builds the formulas in g, from the original inputs followed by the constants. It also returns their
// fragile values: Program.Run gives the plain result if that is finite, and each of them is of moderate size.
func (t *Template) Write(g *Graph, inputs []Ref) (outputs, fragile []Ref) {
	images := make([]Ref, len(t.nodes))
	for r, n := range t.nodes {
		a, b, c := images[n.args[0]], images[n.args[1]], images[n.args[2]]
		switch n.op {
		case opConst:
			continue
		case opInput:
			images[r] = inputs[n.bits]
			continue
		}
		images[r] = g.build(n.op, a, b, c)
		if n.op == Div {
			fragile = append(fragile, b)
		} else if n.op >= Pow && n.op <= Floor {
			fragile = append(fragile, a)
		}
	}
	for _, r := range t.outputs {
		outputs = append(outputs, images[r])
	}
	return outputs, fragile
}
