package expr

import "math"

// Along differentiates outputs in a direction: input i changes at the rate rates[i],
// and inputs beyond rates stay fixed.
func (g *Graph) Along(outputs, rates []Ref) []Ref {
	return g.rewrite(outputs, func(r Ref, n node, d []Ref) Ref {
		if n.op == opInput && int(n.bits) < len(rates) {
			return rates[n.bits]
		}
		da, db, dc := d[n.args[0]], d[n.args[1]], d[n.args[2]]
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

// chain is the derivative of node r from the derivatives of its operands.
func (g *Graph) chain(r Ref, n node, da, db, dc Ref) Ref {
	a, b := n.args[0], n.args[1]
	switch n.op {
	case Add, Sub, Neg:
		return g.Binary(n.op, da, db)
	case Mul:
		return g.add(g.mul(da, b), g.mul(a, db))
	case Div:
		return g.div(g.sub(da, g.mul(r, db)), b) // never squares b, which could overflow
	case Select:
		return g.If(a, db, dc)
	case Less, LessEq, Equal, Floor:
		return Zero
	case Pow:
		byBase := g.mul(g.mul(b, g.Binary(Pow, a, g.sub(b, One))), da)
		if db == Zero {
			return byBase
		}
		return g.add(byBase, g.mul(g.mul(r, g.Unary(Log, a)), db))
	case Mod:
		return g.sub(da, g.mul(g.div(g.sub(a, r), b), db))
	case Atan2:
		return g.div(g.sub(g.mul(b, da), g.mul(a, db)), g.add(g.mul(a, a), g.mul(b, b)))
	case BesselJ, BesselY, BesselI:
		join := Sub
		if n.op == BesselI {
			join = Add
		}
		both := g.Binary(join, g.Binary(n.op, g.sub(a, One), b), g.Binary(n.op, g.add(a, One), b))
		return g.mul(g.mul(g.Const(0.5), both), db)
	case Polygamma:
		return g.mul(g.Binary(Polygamma, g.add(a, One), b), db)
	case Log:
		return g.div(da, a)
	}
	return g.mul(g.slope(n.op, a, r), da)
}

// slope is the derivative of r = op(a) by a.
func (g *Graph) slope(op Op, a, r Ref) Ref {
	switch op {
	case Exp:
		return r
	case Sqrt:
		return g.div(g.Const(0.5), r)
	case Sin:
		return g.Unary(Cos, a)
	case Cos:
		return g.Unary(Neg, g.Unary(Sin, a))
	case Tan:
		return g.add(One, g.mul(r, r))
	case Asin:
		return g.div(One, g.Unary(Sqrt, g.sub(One, g.mul(a, a))))
	case Acos:
		return g.Unary(Neg, g.slope(Asin, a, r))
	case Atan:
		return g.div(One, g.add(One, g.mul(a, a)))
	case Sinh:
		return g.Unary(Cosh, a)
	case Cosh:
		return g.Unary(Sinh, a)
	case Tanh:
		return g.sub(One, g.mul(r, r))
	case Erf:
		return g.mul(g.Const(2/math.SqrtPi), g.Unary(Exp, g.Unary(Neg, g.mul(a, a))))
	case Erfc:
		return g.Unary(Neg, g.slope(Erf, a, r))
	case Lgamma:
		return g.Binary(Polygamma, Zero, a)
	}
	return g.Const(math.NaN())
}
