package expr

import "math"

const (
	// smallestNormal is the least float64 that has all its digits.
	smallestNormal = 0x1p-1022
	// beyondExponent is a binary exponent at which any fraction has overflowed or underflowed.
	beyondExponent = 1100
	// exponentMask covers the exponent of a float64, and halfBits are the bits of ½.
	exponentMask = 0x7ff << FractionBits
	halfBits     = 1022 << FractionBits
	// normalExponent is a binary exponent up to which, either way, a fraction stays a normal number.
	normalExponent = 1021
)

// wide is fraction·2^exponent: a float64 with an exponent that does not run out.
// The fraction's size is in [½, 1), or else it is zero, infinite or NaN, and the exponent is zero.
type wide struct{ fraction, exponent float64 }

// scaled is v·2^exponent, for a whole exponent.
func scaled(v, exponent float64) wide {
	if normal(v) { // math.Frexp, without its tests
		bits := math.Float64bits(v)
		shift := int64(bits&exponentMask-halfBits) >> FractionBits
		return wide{math.Float64frombits(bits&^exponentMask | halfBits), exponent + float64(shift)}
	}
	fraction, shift := math.Frexp(v)
	w := wide{fraction: fraction}
	if w.regular() {
		w.exponent = exponent + float64(shift)
	}
	return w
}

// powerOfTwo is 2^power.
func powerOfTwo(power float64) wide {
	if !finite(power) {
		return scaled(math.Exp2(power), 0)
	}
	whole := math.Floor(power)
	return scaled(math.Exp2(power-whole), whole)
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// normal reports whether v is finite and has all its digits, which zero has not.
func normal(v float64) bool { return finite(v) && math.Abs(v) >= smallestNormal }

// regular reports whether w is finite and not zero.
func (w wide) regular() bool { return w.fraction != 0 && finite(w.fraction) }

// beyondRange reports whether w is a number that no float64 holds.
func (w wide) beyondRange() bool { return w.regular() && !normal(w.float()) }

func (w wide) float() float64 {
	if math.Abs(w.exponent) <= normalExponent {
		return w.fraction * math.Float64frombits(halfBits+uint64(int64(w.exponent)+1)<<FractionBits)
	}
	return math.Ldexp(w.fraction, int(min(max(w.exponent, -beyondExponent), beyondExponent)))
}

func (w wide) negated() wide { return wide{-w.fraction, w.exponent} }

func (w wide) log2() float64 { return math.Log2(w.fraction) + w.exponent }

func (w wide) plus(v wide) wide {
	switch {
	case w.fraction == 0:
		return v
	case v.fraction == 0:
		return w
	case !w.regular() || !v.regular():
		return wide{fraction: w.fraction + v.fraction}
	}
	common := max(w.exponent, v.exponent)
	w.exponent -= common
	v.exponent -= common
	return scaled(w.float()+v.float(), common)
}

// power is w^p, where w is regular.
func (w wide) power(p float64) wide {
	sign := math.Pow(math.Copysign(1, w.fraction), p) // NaN for a root of a negative number
	w.fraction = math.Abs(w.fraction)
	size := powerOfTwo(p * w.log2())
	return scaled(sign*size.fraction, size.exponent)
}

// applyWide is apply for wide numbers.
func applyWide(op Op, a, b, c wide) wide {
	switch op {
	case Add:
		return a.plus(b)
	case Sub:
		return a.plus(b.negated())
	case Mul:
		return scaled(a.fraction*b.fraction, a.exponent+b.exponent)
	case Div:
		return scaled(a.fraction/b.fraction, a.exponent-b.exponent)
	case Neg:
		return a.negated()
	case Select:
		if a.fraction != 0 {
			return b
		}
		return c
	case Less, LessEq, Equal:
		if a.beyondRange() || b.beyondRange() {
			return scaled(apply(op, a.plus(b.negated()).fraction, 0, 0), 0)
		}
	}
	return wideFunction(op, a, b.float())
}

// wideFunction is op(a, b) for the operations other than arithmetic.
func wideFunction(op Op, a wide, b float64) wide {
	x := a.float()
	v := apply(op, x, b, 0)
	if !a.regular() || normal(x) && normal(v) {
		return scaled(v, 0)
	}
	switch op {
	case Exp:
		return powerOfTwo(x * math.Log2E)
	case Expm1:
		if math.IsInf(v, 1) {
			return powerOfTwo(x * math.Log2E)
		}
	case Log1p:
		if math.IsInf(x, 1) {
			return scaled(a.log2()*math.Ln2, 0)
		}
	case Log:
		return scaled(a.log2()*math.Ln2, 0)
	case Log10:
		return scaled(a.log2()*math.Ln2/math.Ln10, 0)
	case Sqrt:
		return a.power(0.5)
	case Pow:
		return a.power(b)
	case Sinh, Cosh:
		if math.IsInf(v, 0) { // e^|x|/2
			size := powerOfTwo(math.Abs(x)*math.Log2E - 1)
			return wide{math.Copysign(size.fraction, v), size.exponent}
		}
	}
	if v == x { // a function that is its argument here, such as the sine of a tiny number
		return a
	}
	return scaled(v, 0)
}

// leavesRange reports whether v = op(a, b) overflowed or underflowed.
func leavesRange(op Op, a, b, v float64) bool {
	if normal(v) || math.IsNaN(v) || a == 0 || !finite(a) || !finite(b) {
		return false
	}
	switch op {
	case Mul, Div:
		return b != 0
	case Add, Sub, Expm1, Sinh, Cosh:
		return math.IsInf(v, 0)
	}
	return op == Exp || op == Pow
}

// anyLeavesRange reports whether an operation overflows or underflows at the current inputs.
func (p *Program) anyLeavesRange() bool {
	r := p.registers
	for _, in := range p.plain {
		a, b := r[in.a], r[in.b]
		var v float64
		switch in.op { // the common operations repeat apply, to save a call
		case Add:
			v = a + b
		case Sub:
			v = a - b
		case Mul:
			v = a * b
		case Div:
			v = a / b
		default:
			if in.op.arity() == 1 {
				b = 0
			}
			v = applyWith(p.columns, in.op, a, b, r[in.c])
		}
		r[in.dst] = v
		if !normal(v) && leavesRange(in.op, a, b, v) {
			return true
		}
	}
	return false
}

// runWide evaluates the formulas in wide numbers, and returns the registers.
func (p *Program) runWide() []wide {
	if p.wide == nil {
		p.wide = make([]wide, len(p.registers))
	}
	w := p.wide
	for i, v := range p.registers {
		w[i] = scaled(v, 0)
	}
	for _, in := range p.plain {
		if in.op == opPick {
			w[in.dst] = scaled(applyWith(p.columns, in.op, w[in.a].float(), w[in.b].float(), 0), 0)
			continue
		}
		w[in.dst] = applyWide(in.op, w[in.a], w[in.b], w[in.c])
	}
	return w
}

// repair recomputes out if an operation left the range of float64, and reports whether all of it is finite.
func (p *Program) repair(out []float64) bool {
	if p.anyLeavesRange() {
		w := p.runWide()
		for i, register := range p.outputs {
			out[i] = w[register].float()
		}
	}
	for _, v := range out[:len(p.outputs)] {
		if !finite(v) {
			return false
		}
	}
	return true
}

// BeyondRange reports whether formula i has a value at the current inputs that is too large or too small
// for a float64. So it tells an overflow from a pole, and an underflow from zero.
func (p *Program) BeyondRange(i int) bool { return p.runWide()[p.outputs[i]].beyondRange() }
