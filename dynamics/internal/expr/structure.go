package expr

// Uses reports whether any of outputs depends on the given input.
func (g *Graph) Uses(outputs []Ref, input int) bool {
	return g.usesInput(outputs, func(i int) bool { return i == input })
}

// UsesBelow reports whether any of outputs depends on one of the first count inputs.
func (g *Graph) UsesBelow(outputs []Ref, count int) bool {
	return g.usesInput(outputs, func(i int) bool { return i < count })
}

func (g *Graph) usesInput(outputs []Ref, wanted func(int) bool) bool {
	for _, r := range g.needed(outputs) {
		n := &g.nodes[r]
		if n.op == opInput && wanted(int(n.bits)) {
			return true
		}
	}
	return false
}

// Pieces returns piecewise constant formulas that tell the smooth pieces of outputs apart:
// two points lie on one piece if all of them agree.
func (g *Graph) Pieces(outputs []Ref) []Ref {
	var pieces []Ref
	for _, r := range g.needed(outputs) {
		n := g.nodes[r]
		switch n.op {
		case Less, LessEq, Floor:
			pieces = append(pieces, r)
		case Mod:
			pieces = append(pieces, g.Unary(Floor, g.div(n.args[0], n.args[1])))
		}
	}
	return pieces
}

// noQuotient marks a node whose form shows no factor.
const noQuotient Ref = -1

// Factor returns q such that f = x*q, if the form of f shows one.
func (g *Graph) Factor(f, x Ref) (Ref, bool) {
	q := g.rewrite([]Ref{f}, func(r Ref, n node, quotients []Ref) Ref {
		switch r {
		case x:
			return One
		case Zero:
			return Zero
		}
		return g.quotient(n, quotients)
	})[0]
	return q, q != noQuotient
}

// quotient is n/x, given the same for n's operands.
func (g *Graph) quotient(n node, quotients []Ref) Ref {
	a, b := n.args[0], n.args[1]
	qa, qb, qc := quotients[a], quotients[b], quotients[n.args[2]]
	inA, inB, inC := qa != noQuotient, qb != noQuotient, qc != noQuotient
	switch n.op {
	case Add, Sub:
		if inA && inB {
			return g.Binary(n.op, qa, qb)
		}
	case Mul:
		if inA {
			return g.mul(qa, b)
		}
		if inB {
			return g.mul(a, qb)
		}
	case Div, Neg:
		if inA {
			return g.Binary(n.op, qa, b)
		}
	case Select:
		if inB && inC {
			return g.If(a, qb, qc)
		}
	case Pow: // aᵖ/x = (a/x)·aᵖ⁻¹, which stays finite at a = 0 only for p ≥ 1
		power, constant := g.Value(b)
		if inA && constant && power >= 1 {
			return g.mul(qa, g.Binary(Pow, a, g.Const(power-1)))
		}
	}
	return noQuotient
}

// Split writes each of outputs as gains minus losses. Both parts are sums of terms that are
// positive where the inputs are, as far as the form of the formula shows.
func (g *Graph) Split(outputs []Ref) (gains, losses []Ref) {
	loss := make([]Ref, len(g.nodes))
	gains = g.rewrite(outputs, func(r Ref, n node, gain []Ref) Ref {
		if value, constant := g.Value(r); constant && value < 0 {
			loss[r] = g.Const(-value)
			return Zero
		}
		a, b, c := n.args[0], n.args[1], n.args[2]
		switch n.op {
		case Add:
			loss[r] = g.add(loss[a], loss[b])
			return g.add(gain[a], gain[b])
		case Sub:
			loss[r] = g.add(loss[a], gain[b])
			return g.add(gain[a], loss[b])
		case Neg:
			loss[r] = gain[a]
			return loss[a]
		case Mul: // (G - L)(g - l) = (Gg + Ll) - (Gl + Lg)
			loss[r] = g.add(g.mul(gain[a], loss[b]), g.mul(loss[a], gain[b]))
			return g.add(g.mul(gain[a], gain[b]), g.mul(loss[a], loss[b]))
		case Div: // the denominator is taken to be positive
			loss[r] = g.div(loss[a], b)
			return g.div(gain[a], b)
		case Select:
			loss[r] = g.If(a, loss[b], loss[c])
			return g.If(a, gain[b], gain[c])
		}
		return r
	})
	for _, r := range outputs {
		losses = append(losses, loss[r])
	}
	return gains, losses
}
