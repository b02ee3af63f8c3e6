package expr

import "math"

// largestWholePower is the largest n for which xⁿ is multiplied out. Up to it that takes at most six
// products, which is faster than math.Pow and adds little rounding.
const largestWholePower = 16

// build returns op(a, b, c) in its simplest form.
func (g *Graph) build(op Op, a, b, c Ref) Ref {
	valueA, constantA := g.Value(a)
	valueB, constantB := g.Value(b)
	valueC, constantC := g.Value(c)
	if constantA && constantB && constantC {
		// A constant such as K⁴ may lie beyond float64 while the formula does not. It is left to the program.
		value := applyWith(g.columns, op, valueA, valueB, valueC)
		if !g.hasInputs || !leavesRange(op, valueA, valueB, value) {
			return g.Const(value)
		}
	}
	// In one order, a+b and b+a share a node, and a Zero or a One comes first.
	commutes := op == Add || op == Mul
	if commutes && a > b {
		a, b = b, a
	}
	if simpler, ok := g.simplify(op, a, b, c); ok {
		return simpler
	}
	return g.intern(node{op: op, args: [3]Ref{a, b, c}})
}

// simplify applies the identities of real arithmetic. So 0·x is 0 even where x is infinite or NaN.
func (g *Graph) simplify(op Op, a, b, c Ref) (Ref, bool) {
	switch {
	case op == Add && a == Zero, op == Mul && a == One:
		return b, true
	case op == Sub && b == Zero, op == Div && b == One:
		return a, true
	case op == Mul && a == Zero, op == Div && a == Zero, op == Sub && a == b:
		return Zero, true
	case op == Sub && a == Zero:
		return g.neg(b), true
	case op == Neg && g.nodes[a].op == Neg, op == Log && g.nodes[a].op == Exp:
		return g.nodes[a].args[0], true
	case op == Or && a == Zero && g.isTruth(b):
		return b, true
	case op == Or && b == Zero && g.isTruth(a):
		return a, true
	case op == Select:
		return g.simplifySelect(a, b, c)
	case op == Pow:
		return g.simplifyPower(a, b)
	case op == Add, op == Sub, op == Log:
		return g.withoutCancellation(op, a, b)
	}
	return Zero, false
}

func (g *Graph) simplifySelect(condition, ifTrue, ifFalse Ref) (Ref, bool) {
	value, constant := g.Value(condition)
	switch {
	case ifTrue == ifFalse:
		return ifTrue, true
	case !constant:
		return Zero, false
	case value != 0:
		return ifTrue, true
	}
	return ifFalse, true
}

func (g *Graph) simplifyPower(base, exponent Ref) (Ref, bool) {
	power, constant := g.Value(exponent)
	switch {
	case !constant:
		return Zero, false
	case power == math.Trunc(power) && math.Abs(power) <= largestWholePower:
		return g.wholePower(base, int(power)), true
	case power == 0.5:
		return g.Unary(Sqrt, base), true
	}
	return Zero, false
}

// wholePower is aⁿ by repeated squaring.
func (g *Graph) wholePower(a Ref, n int) Ref {
	switch {
	case n < 0:
		return g.div(One, g.wholePower(a, -n))
	case n == 0:
		return One
	case n%2 == 1:
		return g.mul(a, g.wholePower(a, n-1))
	}
	half := g.wholePower(a, n/2)
	return g.mul(half, half)
}
