package expr

// A number's size is in [2⁻²⁵⁵, 2²⁵⁷) if (bits - ExtremeOffset) & ExtremeMask is zero: its biased exponent less 768
// then fits nine bits. That is the widest range inside the moderate sizes that one mask can test.
const (
	ExtremeOffset = 768 << FractionBits
	ExtremeMask   = 3 << (FractionBits + 9)
)

// Max is b where a < b, else a. So it is NaN only if a is.
func (g *Graph) Max(a, b Ref) Ref { return g.If(g.Binary(Less, a, b), b, a) }

// Min is b where b < a, else a. So it is NaN only if a is.
func (g *Graph) Min(a, b Ref) Ref { return g.If(g.Binary(Less, b, a), b, a) }

// Not is 1 where a is zero, else 0.
func (g *Graph) Not(a Ref) Ref {
	if n := g.nodes[a]; n.op == Equal && n.args[1] == Zero && g.isTruth(n.args[0]) {
		return n.args[0]
	}
	return g.Binary(Equal, a, Zero)
}

// Any is 1 where some condition is not zero, else 0.
func (g *Graph) Any(conditions ...Ref) Ref {
	result := Zero
	for _, condition := range conditions {
		result = g.Binary(Or, result, condition)
	}
	return result
}

// NotFinite is 1 where some value is infinite or NaN, else 0.
func (g *Graph) NotFinite(values ...Ref) Ref {
	zeroIfFinite := Zero
	for _, v := range values {
		// Built by hand, since v - v would simplify to zero.
		zeroIfFinite = g.add(zeroIfFinite, g.intern(node{op: Sub, args: [3]Ref{v, v}}))
	}
	return g.Not(g.Not(zeroIfFinite))
}

// Suspect is 1 where an overflow or underflow on the way may show in a finite value of outputs.
// Where it is 0 and the outputs are finite, Program.Run gives the same bits as plain arithmetic.
// It tests every divisor and every argument of a function under outputs. To test only those of a model's
// formulas, take it in the model's graph and Substitute it along with them.
func (g *Graph) Suspect(outputs []Ref) Ref {
	var tests []Ref
	tested := map[Ref]bool{}
	test := func(r Ref) {
		if !tested[r] {
			tested[r] = true
			tests = append(tests, g.Unary(Extreme, r))
		}
	}
	for _, r := range g.needed(outputs) {
		n := g.nodes[r]
		switch {
		case n.op == opConst:
			if value, _ := g.Value(r); value != 0 && extreme(value) {
				return One
			}
		case n.op == Div:
			test(n.args[1])
		case n.op == Log1p:
			test(g.add(One, n.args[0]))
		case n.op >= Pow && n.op <= Floor:
			test(n.args[0])
		}
	}
	return g.Any(tests...)
}

// isTruth reports whether r is always 0 or 1.
func (g *Graph) isTruth(r Ref) bool {
	switch g.nodes[r].op {
	case Less, LessEq, Equal, Extreme, Or:
		return true
	}
	return r == Zero || r == One
}
