package expr

import "math"

// Op is the operation of a node.
type Op int32

// The operations. Comparisons give 0 or 1; Select(c, a, b) is a where c != 0, else b.
// Those up to opMulMul stay together, so that the switch in Program.Run is a small jump table.
const (
	opConst Op = iota
	opInput
	Add
	Sub
	Mul
	Div
	Neg
	Exp
	opMulAdd // a*b + c; this and the next three appear only in programs
	opMulSub // a*b - c
	opSubMul // c - a*b
	opMulMul // a*b*c
	Expm1    // e^a - 1; the graph writes this and the next for formulas that would cancel
	Log1p    // ln(1 + a)
	Select
	Less
	LessEq
	Equal
	Pow
	Mod
	Atan2
	BesselJ // (order, x), as are the next three
	BesselY
	BesselI
	Polygamma
	Log // this and all below but Or take one operand
	Log10
	Sqrt
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Erf
	Erfc
	Lgamma
	Floor
	// The rest steer a computation. No model's formula holds them, and they have no derivative.
	Abs
	Extreme // 1 unless the operand's size is in [2⁻²⁵⁵, 2²⁵⁷)
	Or      // 1 if either of two operands is not zero

	opPick // (row, place of the column in the graph), which only applyWith can compute
)

// arity is the number of operands.
func (op Op) arity() int {
	switch op {
	case opConst, opInput:
		return 0
	case Neg, Exp, Expm1, Log1p:
		return 1
	case opMulAdd, opMulSub, opSubMul, opMulMul, Select:
		return 3
	case Or, opPick:
		return 2
	}
	if op >= Log {
		return 1
	}
	return 2
}

// apply computes op(a, b, c), ignoring the operands that op does not take.
func apply(op Op, a, b, c float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Neg:
		return -a
	case Exp:
		return Exponential(a)
	case Expm1:
		return exponentialLessOne(a)
	case Log1p:
		return logarithmOfOnePlus(a)
	case Select:
		if a != 0 {
			return b
		}
		return c
	case Less:
		return truth(a < b)
	case LessEq:
		return truth(a <= b)
	case Equal:
		return truth(a == b)
	case Pow:
		return power(a, b)
	case Mod:
		return modulo(a, b)
	case Atan2:
		return math.Atan2(a, b)
	case BesselJ, BesselY, BesselI:
		return bessel(op, a, b)
	case Polygamma:
		return polygamma(a, b)
	case Log:
		return logarithm(a)
	case Log10:
		return commonLogarithm(a)
	case Sqrt:
		return math.Sqrt(a)
	case Sin, Cos:
		return sine(op, a)
	case Tan:
		return math.Tan(a)
	case Asin:
		return math.Asin(a)
	case Acos:
		return math.Acos(a)
	case Atan:
		return math.Atan(a)
	case Sinh:
		return math.Sinh(a)
	case Cosh:
		return math.Cosh(a)
	case Tanh:
		return math.Tanh(a)
	case Erf:
		return math.Erf(a)
	case Erfc:
		return math.Erfc(a)
	case Lgamma:
		v, _ := math.Lgamma(a)
		return v
	case Floor:
		return math.Floor(a)
	case Abs:
		return math.Abs(a)
	case Extreme:
		return truth((math.Float64bits(a)-ExtremeOffset)&ExtremeMask != 0)
	case Or:
		return truth(a != 0 || b != 0)
	}
	return math.NaN()
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// commonLogarithm is exact at the powers of ten, as C's log10 is, so that its floor counts digits.
func commonLogarithm(x float64) float64 {
	const nearlyWhole = 1e-12 // far above the error of the quotient, and a cheap test to fail
	v := logarithm(x) / math.Ln10
	if whole := math.Round(v); math.Abs(v-whole) < nearlyWhole && x == math.Pow10(int(whole)) {
		return whole
	}
	return v
}

// modulo is XPPAUT's mod: the remainder of a/b, plus b if that is negative.
func modulo(a, b float64) float64 {
	remainder := math.Mod(a, b)
	if remainder < 0 {
		return remainder + b
	}
	return remainder
}
