package expr

import (
	"math"
	"math/big"
)

const (
	// PreciseBits keeps a term of order one in a sum with the product of two of the largest floats.
	PreciseBits = 2304
	// A term counts if it is clearErrors times its own error, which covers the slack allowed to a root.
	// It is hidden if below hidingErrors of the other term's errors, which leaves it under six digits.
	clearErrors  = 128
	hidingErrors = 1e6
	// saturation is how near 1 a tanh or an erf has lost all but three digits of the difference.
	saturation = 1e-13
)

// LostTerm reports whether the last RunWithError lost most of a quantity: to underflow or overflow,
// or beside the rounding of a far larger one. A result within its bound then need not be near a zero.
func (p *Program) LostTerm() bool {
	r, e := p.registers, p.errors
	hides := func(large, small uint32) bool {
		size := math.Abs(r[small])
		return size > clearErrors*e[small] && size < hidingErrors*e[large]
	}
	for _, in := range p.plain {
		size := math.Abs(r[in.dst])
		outOfRange := size < smallestNormal || math.IsInf(size, 0)
		lost := false
		switch in.op {
		case Add, Sub:
			lost = hides(in.a, in.b) || hides(in.b, in.a)
		case Mul, Div, Pow:
			lost = outOfRange && r[in.a] != 0 && r[in.b] != 0
		case Exp:
			lost = size <= smallestExp || size >= largestExp
		case Expm1: // one of e^a and 1 hides the other
			power := 1 + r[in.dst]
			lost = min(power, 1/power) < hidingErrors*unitRoundoff
		case Log1p:
			lost = math.IsInf(size, 0)
		case Erfc, Cosh, Sinh:
			lost = outOfRange && r[in.a] != 0
		case Tanh, Erf:
			lost = 1-size < saturation
		}
		if lost {
			return true
		}
	}
	return false
}

// Precise returns v as a number of PreciseBits, or nil if it is not finite.
func Precise(v float64) *big.Float {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return new(big.Float).SetPrec(PreciseBits).SetFloat64(v)
}

// RunPrecisely evaluates the formulas with arithmetic of PreciseBits, so that large terms cancel without
// harm to small ones. Other functions keep the relative accuracy of a float, but neither underflow nor
// saturate. A result that is undefined is nil.
func (p *Program) RunPrecisely() []*big.Float {
	r := make([]*big.Float, len(p.registers))
	for i, v := range p.registers {
		r[i] = Precise(v)
	}
	for _, in := range p.plain {
		if in.op == opPick && r[in.a] != nil {
			row, _ := r[in.a].Float64()
			r[in.dst] = Precise(applyWith(p.columns, in.op, row, p.registers[in.b], 0))
			continue
		}
		r[in.dst] = applyPrecisely(in.op, r[in.a], r[in.b], r[in.c])
	}
	out := make([]*big.Float, len(p.outputs))
	for i, register := range p.outputs {
		out[i] = r[register]
	}
	return out
}

func applyPrecisely(op Op, a, b, c *big.Float) *big.Float {
	// maxExponent, in bits, bounds the cost of a sum, which grows with the gap between its terms.
	const maxExponent = 1 << 16
	switch {
	case a == nil:
		return nil
	case op == Select && a.Sign() != 0:
		return b
	case op == Select:
		return c
	case op.arity() == 1:
		b = a
	case b == nil:
		return nil
	}
	v := arithmetic(op, a, b)
	if v == nil {
		x, _ := a.Float64()
		y, _ := b.Float64()
		v = unsaturated(op, x, y)
	}
	if v == nil || math.Abs(float64(v.MantExp(nil))) > maxExponent {
		return nil
	}
	return v
}

// arithmetic returns nil where it has no precise result.
func arithmetic(op Op, a, b *big.Float) *big.Float {
	v := new(big.Float)
	switch {
	case op == Add:
		return v.Add(a, b)
	case op == Sub:
		return v.Sub(a, b)
	case op == Mul:
		return v.Mul(a, b)
	case op == Neg:
		return v.Neg(a)
	case op == Div && b.Sign() != 0:
		return v.Quo(a, b)
	case op == Sqrt && a.Sign() > 0:
		return v.Sqrt(a)
	}
	return nil
}

// unsaturated is apply, with the tails of functions written by boundedExp.
func unsaturated(op Op, a, b float64) *big.Float {
	// erfcTail is where erfc nears underflow, and e^(-a²)/(a√π) gives it to three digits.
	const erfcTail = 26
	size := math.Abs(a)
	v := apply(op, a, b, 0)
	extreme := math.Abs(v) < smallestNormal || math.IsInf(v, 0)
	belowOne := func(gap float64) *big.Float {
		return new(big.Float).Sub(Precise(math.Copysign(1, a)), Precise(math.Copysign(gap, a)))
	}
	switch {
	case op == Exp:
		v = boundedExp(a)
	case op == Expm1 && size > 1:
		return new(big.Float).Sub(Precise(boundedExp(a)), Precise(1))
	case op == Pow && extreme && a != 0:
		v = math.Copysign(boundedExp(b*math.Log(size)), v)
	case (op == Cosh || op == Sinh) && size > 1 && extreme:
		v = math.Copysign(boundedExp(size), v)
	case op == Erfc && a > erfcTail:
		v = boundedExp(-a*a - math.Log(a*math.SqrtPi))
	case op == Tanh && size > 1:
		return belowOne(2 / (1 + boundedExp(2*size)))
	case op == Erf && size > 1:
		gap, _ := unsaturated(Erfc, size, 0).Float64()
		return belowOne(gap)
	}
	return Precise(v)
}

// boundedExp is e^a, but grows only as a and falls only as 1/|a| beyond ±limit. So it stays in range,
// and still tells any two arguments apart.
func boundedExp(a float64) float64 {
	// limit and largestExcess together leave the result a normal number: e^(600+104).
	const limit, largestExcess = 600, 1e45
	if excess := math.Abs(a) - limit; excess > 0 {
		a = math.Copysign(limit+math.Log1p(min(excess, largestExcess)), a)
	}
	return Exponential(a)
}
