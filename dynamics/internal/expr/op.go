package expr

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Op is the operation of a node.
type Op int32

// The operations. Comparisons give 0 or 1; Select(c, a, b) is a where c != 0, else b.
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
	Select
	Less
	LessEq
	Equal
	Pow
	Mod
	Atan2
	BesselJ
	BesselY
	BesselI
	Polygamma // (order, x)
	Log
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
)

func (op Op) arity() int {
	switch {
	case op <= opInput:
		return 0
	case op == Neg || op == Exp || op >= Log:
		return 1
	case op >= opMulAdd && op <= Select:
		return 3
	}
	return 2
}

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
		return math.Pow(a, b)
	case Mod:
		r := math.Mod(a, b)
		if r < 0 {
			r += b
		}
		return r
	case Atan2:
		return math.Atan2(a, b)
	case BesselJ, BesselY, BesselI:
		return bessel(op, a, b)
	case Polygamma:
		return polygamma(a, b)
	case Log:
		return math.Log(a)
	case Sqrt:
		return math.Sqrt(a)
	case Sin:
		return math.Sin(a)
	case Cos:
		return math.Cos(a)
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
	}
	return math.NaN()
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func bessel(op Op, order, x float64) float64 {
	const largestOrder = 1000 // the recurrences take time in proportion to the order
	if !(math.Abs(order) <= largestOrder) {
		return math.NaN()
	}
	n := int(order)
	if op == BesselJ {
		return math.Jn(n, x)
	}
	if op == BesselY {
		return math.Yn(n, x)
	}
	// I_n(x) = Σ (x/2)^(2k+n) / (k! (k+n)!)
	n = max(n, -n)
	term := 1.0
	for k := 1; k <= n; k++ {
		term *= x / 2 / float64(k)
	}
	sum := term
	for k := 1; k < 2000 && math.Abs(term) > 1e-17*math.Abs(sum); k++ {
		term *= x * x / 4 / float64(k*(k+n))
		sum += term
	}
	return sum
}

// polygamma is ψ⁽ⁿ⁾(x) = (-1)^(n+1) n! ζ(n+1, x), for x > 0.
func polygamma(n, x float64) float64 {
	if !(x > 0) || math.IsInf(x, 0) {
		return math.NaN()
	}
	if n == 0 {
		return mathext.Digamma(x)
	}
	return math.Pow(-1, n+1) * math.Gamma(n+1) * mathext.Zeta(n+1, x)
}
