package expr

// Operation returns the operation and the operands of r, which are none for a constant or an input.
// The caller must not change them.
func (g *Graph) Operation(r Ref) (Op, []Ref) {
	n := &g.nodes[r]
	return n.op, n.args[:n.op.arity()]
}

// InputIndex returns which input r is, if it is one.
func (g *Graph) InputIndex(r Ref) (int, bool) {
	n := &g.nodes[r]
	return int(n.bits), n.op == opInput
}

// Needed lists the nodes that outputs depend on, in the order in which they were made.
func (g *Graph) Needed(outputs []Ref) []Ref { return g.needed(outputs) }

// Apply is op(a, b) as a Program computes it, for an operation of one or two operands.
func Apply(op Op, a, b float64) float64 { return apply(op, a, b, 0) }
