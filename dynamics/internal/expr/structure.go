package expr

import "slices"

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
	search := factoring{graph: g, quotients: map[Ref]Ref{Zero: Zero}}
	search.quotients[x] = One
	q := search.quotient(f)
	return q, q != noQuotient
}

// factoring divides formulas by one factor. It works from the top down and looks no further than it must,
// since the rates of a large model share long sums.
type factoring struct {
	graph     *Graph
	quotients map[Ref]Ref
}

func (f factoring) quotient(r Ref) Ref {
	q, known := f.quotients[r]
	if !known {
		q = f.divide(f.graph.nodes[r])
		f.quotients[r] = q
	}
	return q
}

// divides reports whether all of the formulas have the factor.
func (f factoring) divides(refs ...Ref) bool {
	return !slices.ContainsFunc(refs, func(r Ref) bool { return f.quotient(r) == noQuotient })
}

func (f factoring) divide(n node) Ref {
	g := f.graph
	a, b, c := n.args[0], n.args[1], n.args[2]
	switch n.op {
	case Add, Sub:
		if f.divides(min(a, b), max(a, b)) { // in a long sum the older operand is the single term
			return g.Binary(n.op, f.quotient(a), f.quotient(b))
		}
	case Mul:
		if f.divides(a) {
			return g.mul(f.quotient(a), b)
		}
		if f.divides(b) {
			return g.mul(a, f.quotient(b))
		}
	case Div, Neg:
		if f.divides(a) {
			return g.Binary(n.op, f.quotient(a), b)
		}
	case Select:
		if f.divides(b, c) {
			return g.If(a, f.quotient(b), f.quotient(c))
		}
	case Pow: // aᵖ/x = (a/x)·aᵖ⁻¹, which stays finite at a = 0 only for p ≥ 1
		power, constant := g.Value(b)
		if constant && power >= 1 && f.divides(a) {
			return g.mul(f.quotient(a), g.Binary(Pow, a, g.Const(power-1)))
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
		case Expm1: // which has the sign of a, if that is known
			switch {
			case loss[a] == Zero:
				return r
			case gain[a] == Zero:
				loss[r] = g.neg(r)
				return Zero
			}
			loss[r] = One
			return g.Unary(Exp, a)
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
