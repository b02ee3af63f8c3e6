package expr

// Uses reports whether any of outputs depends on the given input.
func (g *Graph) Uses(outputs []Ref, input int) bool {
	return g.usesInput(outputs, func(i int) bool { return i == input })
}

// Pieces returns piecewise constant formulas that tell the smooth pieces of outputs apart:
// two points lie on one piece if all of them agree.
func (g *Graph) Pieces(outputs []Ref) []Ref {
	var pieces []Ref
	for _, r := range g.needed(outputs) {
		switch n := g.nodes[r]; n.op {
		case Less, LessEq, Floor:
			pieces = append(pieces, r)
		case Mod:
			pieces = append(pieces, g.Unary(Floor, g.div(n.args[0], n.args[1])))
		}
	}
	return pieces
}

// Factor returns q such that f = x*q, if the form of f shows one.
func (g *Graph) Factor(f, x Ref) (Ref, bool) {
	const none Ref = -1
	q := g.rewrite([]Ref{f}, func(r Ref, n node, quotients []Ref) Ref {
		a, b := n.args[0], n.args[1]
		qa, qb, qc := quotients[a], quotients[b], quotients[n.args[2]]
		switch {
		case r == x:
			return One
		case r == Zero:
			return Zero
		case (n.op == Add || n.op == Sub) && qa != none && qb != none:
			return g.Binary(n.op, qa, qb)
		case (n.op == Mul || n.op == Div || n.op == Neg) && qa != none:
			return g.Binary(n.op, qa, b)
		case n.op == Mul && qb != none:
			return g.mul(a, qb)
		case n.op == Select && qb != none && qc != none:
			return g.If(a, qb, qc)
		case n.op == Pow && qa != none:
			if power, ok := g.Value(b); ok && power >= 1 {
				return g.mul(qa, g.Binary(Pow, a, g.Const(power-1)))
			}
		}
		return none
	})[0]
	return q, q != none
}

// UsesBelow reports whether any of outputs depends on one of the first count inputs.
func (g *Graph) UsesBelow(outputs []Ref, count int) bool {
	return g.usesInput(outputs, func(i int) bool { return i < count })
}

func (g *Graph) usesInput(outputs []Ref, wanted func(int) bool) bool {
	for _, r := range g.needed(outputs) {
		if n := &g.nodes[r]; n.op == opInput && wanted(int(n.bits)) {
			return true
		}
	}
	return false
}

// Split writes each of outputs as gains minus losses. Both parts are sums of terms that are
// positive where the inputs are, as far as the form of the formula shows.
func (g *Graph) Split(outputs []Ref) (gains, losses []Ref) {
	loss := make([]Ref, len(g.nodes))
	gains = g.rewrite(outputs, func(r Ref, n node, gain []Ref) Ref {
		a, b, c := n.args[0], n.args[1], n.args[2]
		switch value, isConst := g.Value(r); {
		case isConst && value < 0:
			loss[r] = g.Const(-value)
			return Zero
		case n.op == Add:
			loss[r] = g.add(loss[a], loss[b])
			return g.add(gain[a], gain[b])
		case n.op == Sub:
			loss[r] = g.add(loss[a], gain[b])
			return g.add(gain[a], loss[b])
		case n.op == Neg:
			loss[r] = gain[a]
			return loss[a]
		case n.op == Mul:
			loss[r] = g.add(g.mul(gain[a], loss[b]), g.mul(loss[a], gain[b]))
			return g.add(g.mul(gain[a], gain[b]), g.mul(loss[a], loss[b]))
		case n.op == Div:
			loss[r] = g.div(loss[a], b)
			return g.div(gain[a], b)
		case n.op == Select:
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
