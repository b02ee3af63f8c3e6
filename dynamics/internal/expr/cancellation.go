package expr

// withoutCancellation rewrites c - c·e^u, its negative and ln(1 ± u), which as written lose all digits of a small u.
func (g *Graph) withoutCancellation(op Op, a, b Ref) (Ref, bool) {
	switch op {
	case Log:
		return g.logOfSum(g.nodes[a])
	case Add:
		if negative, ok := g.negativeOf(a); ok {
			return g.exponentialDifference(b, negative)
		}
		if negative, ok := g.negativeOf(b); ok {
			return g.exponentialDifference(a, negative)
		}
		return Zero, false
	}
	return g.exponentialDifference(a, b)
}

func (g *Graph) logOfSum(sum node) (Ref, bool) {
	switch {
	case sum.op == Add && sum.args[0] == One:
		return g.Unary(Log1p, sum.args[1]), true
	case sum.op == Sub && sum.args[0] == One:
		return g.Unary(Log1p, g.neg(sum.args[1])), true
	}
	return Zero, false
}

// negativeOf returns -r, if r is written with a minus sign.
func (g *Graph) negativeOf(r Ref) (Ref, bool) {
	if value, constant := g.Value(r); constant && value < 0 {
		return g.Const(-value), true
	}
	return g.nodes[r].args[0], g.nodes[r].op == Neg
}

// exponentialDifference is a - b, if one of them is the other times an exponential.
func (g *Graph) exponentialDifference(a, b Ref) (Ref, bool) {
	if u, ok := g.exponentOver(a, b); ok {
		return g.mul(b, g.Unary(Expm1, u)), true
	}
	if u, ok := g.exponentOver(b, a); ok {
		return g.mul(a, g.neg(g.Unary(Expm1, u))), true
	}
	return Zero, false
}

// exponentOver returns u, if r is written as c·e^u.
func (g *Graph) exponentOver(r, c Ref) (u Ref, ok bool) {
	n := g.nodes[r]
	switch {
	case c == One:
	case n.op == Mul && n.args[0] == c:
		n = g.nodes[n.args[1]]
	case n.op == Mul && n.args[1] == c:
		n = g.nodes[n.args[0]]
	default:
		return Zero, false
	}
	return n.args[0], n.op == Exp
}
