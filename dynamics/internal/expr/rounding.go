package expr

import "math"

const (
	// unitRoundoff is the largest relative error of one rounding to float64.
	unitRoundoff = 0x1p-53

	// An exponential is held between these, so that underflow does not pass for a root, nor overflow in a
	// denominator. The product of two such values is still a normal number.
	smallestExp = 1e-150
	largestExp  = 1e150
	// largestExpError caps an exponential's relative error far below 1. A huge argument has a large absolute
	// error, but its exponential is still not zero.
	largestExpError = 1e-6

	// probeErrors is the step of a finite difference, in errors of the operand. A step of one would itself be
	// lost in rounding; this one gives the slope to about three digits.
	probeErrors = 1024
)

// RunWithError is Run that also bounds, to first order, how far rounding of the inputs and of
// each operation can have moved each result. A result within its bound may truly be zero.
//
// It is Wilkinson's running error analysis: v = f(a, b) has the error |∂f/∂a|·e(a) + |∂f/∂b|·e(b), carried
// from its operands, plus unitRoundoff·|v| of its own.
func (p *Program) RunWithError(out, bound []float64) {
	if p.errors == nil {
		p.errors = make([]float64, len(p.registers))
	}
	r, e := p.registers, p.errors
	for i, v := range r {
		e[i] = unitRoundoff * math.Abs(v)
	}
	for _, in := range p.plain {
		a, b, c := r[in.a], r[in.b], r[in.c]
		v := applyWith(p.columns, in.op, a, b, c)
		var carried float64
		switch in.op {
		case Add, Sub:
			carried = e[in.a] + e[in.b]
		case Mul:
			carried = e[in.a]*math.Abs(b) + e[in.b]*math.Abs(a)
		case Div:
			carried = (e[in.a] + e[in.b]*math.Abs(v)) / math.Abs(b)
		case Select:
			carried = apply(Select, a, e[in.b], e[in.c])
		case Less, LessEq, Equal, Floor, opPick: // constant on each piece
		case Mod:
			carried = e[in.a]
		case Exp:
			v = min(max(v, smallestExp), largestExp)
			carried = min(e[in.a], largestExpError) * v
		case Expm1:
			v = min(v, largestExp)
			carried = min(e[in.a], largestExpError) * (1 + v)
		default: // by the first operand only
			probe := apply(in.op, a+probeErrors*e[in.a], b, c)
			carried = math.Abs(probe-v) / probeErrors
		}
		r[in.dst] = v
		e[in.dst] = totalError(v, carried)
	}
	for i, register := range p.outputs {
		out[i] = r[register]
		bound[i] = e[register]
	}
}

// totalError adds v's own rounding to the error carried into it. An infinite part is left out,
// since an infinite bound would let any result pass for zero.
func totalError(v, carried float64) float64 {
	finite := carried <= math.MaxFloat64 // false for NaN
	if !finite {
		carried = 0
	}
	if math.IsInf(v, 0) {
		return carried
	}
	return carried + unitRoundoff*math.Abs(v)
}
