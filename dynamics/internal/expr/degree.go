package expr

// degree is how a formula depends on some inputs. A sum has the largest of its terms' degrees.
type degree uint8

const (
	vanishing degree = iota
	fixed
	affine
	curved
	// indeterminate formulas may be infinite, so that a factor of zero does not remove them.
	indeterminate
)

// Affine reports whether the form of the formulas shows them to be affine in the first len(zero) inputs,
// where those that zero marks are zero.
func (g *Graph) Affine(outputs []Ref, zero []bool) bool {
	degrees := make([]degree, len(g.nodes))
	for _, r := range g.needed(outputs) {
		n := &g.nodes[r]
		switch {
		case r == Zero:
			degrees[r] = vanishing
		case n.op == opConst, n.op == opInput && int(n.bits) >= len(zero):
			degrees[r] = fixed
		case n.op != opInput:
			degrees[r] = g.degreeOf(n, degrees)
		case !zero[n.bits]:
			degrees[r] = affine
		}
	}
	for _, r := range outputs {
		if degrees[r] > affine {
			return false
		}
	}
	return true
}

func (g *Graph) degreeOf(n *node, degrees []degree) degree {
	a, b := degrees[n.args[0]], degrees[n.args[1]]
	largest := max(a, b, degrees[n.args[2]])
	switch {
	case largest == indeterminate, n.op == Add, n.op == Sub, n.op == Neg:
		return largest
	case n.op == Mul && min(a, b) == vanishing:
		return vanishing
	case n.op == Mul && min(a, b) == fixed:
		return largest
	case n.op == Div && b == vanishing:
		return indeterminate
	case n.op == Div && (a == vanishing || b == fixed):
		return a
	case n.op == Mul, n.op == Div:
		return curved
	case a == vanishing && (n.op == Expm1 || n.op == Log1p):
		return vanishing
	case a == vanishing:
		return indeterminate // a pole, or part of a divisor that vanishes, as in 1 - cos(x)
	case largest <= fixed:
		return fixed
	}
	return curved
}
