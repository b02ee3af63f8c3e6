package expr

import "math"

// Along differentiates outputs in a direction: input i changes at the rate rates[i],
// and inputs beyond rates stay fixed. This is forward-mode differentiation, done on formulas.
func (g *Graph) Along(outputs, rates []Ref) []Ref {
	return g.rewrite(outputs, func(r Ref, n node, derivatives []Ref) Ref {
		if n.op == opInput && int(n.bits) < len(rates) {
			return rates[n.bits]
		}
		da, db, dc := derivatives[n.args[0]], derivatives[n.args[1]], derivatives[n.args[2]]
		if da == Zero && db == Zero && dc == Zero {
			return Zero
		}
		return g.chain(r, n, da, db, dc)
	})
}

// Partial differentiates outputs by one input.
func (g *Graph) Partial(outputs []Ref, input int) []Ref {
	rates := make([]Ref, input+1)
	rates[input] = One
	return g.Along(outputs, rates)
}

// chain is the chain rule: the derivative of r = op(a, b, c) from those of its operands.
// Jumps count for nothing, so the result holds within each smooth piece.
func (g *Graph) chain(r Ref, n node, da, db, dc Ref) Ref {
	a, b := n.args[0], n.args[1]
	switch n.op {
	case Add, Sub, Neg:
		return g.Binary(n.op, da, db)
	case Mul: // a'b + ab'
		return g.add(g.mul(da, b), g.mul(a, db))
	case Div: // (a' - rb')/b, which never squares b, as that could overflow
		return g.div(g.sub(da, g.mul(r, db)), b)
	case Select:
		return g.If(a, db, dc)
	case Less, LessEq, Equal, Floor, opPick:
		return Zero
	case Pow: // b·a^(b-1)·a' + r·ln(a)·b'
		byBase := g.mul(g.mul(b, g.Binary(Pow, a, g.sub(b, One))), da)
		if db == Zero {
			return byBase
		}
		byExponent := g.mul(g.mul(r, g.Unary(Log, a)), db)
		return g.add(byBase, byExponent)
	case Mod: // r = a - qb, where the whole number q is constant on each piece
		quotient := g.div(g.sub(a, r), b)
		return g.sub(da, g.mul(quotient, db))
	case Atan2: // (ba' - ab')/(a² + b²)
		numerator := g.sub(g.mul(b, da), g.mul(a, db))
		return g.div(numerator, g.add(g.mul(a, a), g.mul(b, b)))
	case BesselJ, BesselY, BesselI:
		return g.mul(g.besselSlope(n.op, a, b), db)
	case Polygamma: // ψ⁽ⁿ⁾' = ψ⁽ⁿ⁺¹⁾
		return g.mul(g.Binary(Polygamma, g.add(a, One), b), db)
	case Log:
		return g.div(da, a)
	case Log1p:
		return g.div(da, g.add(One, a))
	case Log10:
		return g.div(da, g.mul(g.Const(math.Ln10), a))
	}
	return g.mul(g.slope(n.op, a, r), da)
}

// besselSlope is Jₙ' = (Jₙ₋₁ - Jₙ₊₁)/2, the same for Y, and Iₙ' = (Iₙ₋₁ + Iₙ₊₁)/2.
func (g *Graph) besselSlope(op Op, order, x Ref) Ref {
	below := g.Binary(op, g.sub(order, One), x)
	above := g.Binary(op, g.add(order, One), x)
	join := Sub
	if op == BesselI {
		join = Add
	}
	joined := g.Binary(join, below, above)
	return g.mul(g.Const(0.5), joined)
}

// slope is the derivative of r = op(a) by a.
func (g *Graph) slope(op Op, a, r Ref) Ref {
	switch op {
	case Exp:
		return r
	case Expm1:
		return g.Unary(Exp, a)
	case Sqrt: // 1/(2√a)
		return g.div(g.Const(0.5), r)
	case Sin:
		return g.Unary(Cos, a)
	case Cos:
		return g.neg(g.Unary(Sin, a))
	case Tan: // 1 + tan²a
		return g.add(One, g.mul(r, r))
	case Asin: // 1/√(1 - a²)
		return g.div(One, g.Unary(Sqrt, g.sub(One, g.mul(a, a))))
	case Acos:
		return g.neg(g.slope(Asin, a, r))
	case Atan: // 1/(1 + a²)
		return g.div(One, g.add(One, g.mul(a, a)))
	case Sinh:
		return g.Unary(Cosh, a)
	case Cosh:
		return g.Unary(Sinh, a)
	case Tanh: // 1 - tanh²a
		return g.sub(One, g.mul(r, r))
	case Erf: // 2/√π · e^(-a²)
		return g.mul(g.Const(2/math.SqrtPi), g.Unary(Exp, g.neg(g.mul(a, a))))
	case Erfc:
		return g.neg(g.slope(Erf, a, r))
	case Lgamma: // the digamma function
		return g.Binary(Polygamma, Zero, a)
	}
	return g.Const(math.NaN())
}
