package kernel

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// expIndexBits is log₂ of expr.ExpSteps.
const expIndexBits = 7

// exp follows expr.Exponential, operation for operation.
func (e *emitter) exp(x local) {
	e.number(expr.ExpLimit)
	e.get(x)
	e.put(f64Abs, f64Greater, opIf, typeF64)
	e.expInRange(x)
	e.put(opElse)
	e.callGo(expr.Exp, x, x)
	e.put(opEnd)
}

func (e *emitter) expInRange(x local) {
	e.get(x)
	e.withNumber(f64Mul, expr.ExpSteps/math.Ln2)
	e.withNumber(f64Add, expr.RoundingShift)
	shifted := e.keep(typeF64)
	e.get(shifted)
	e.put(i64FromBitsOfF64)
	kBits := e.keep(typeI64)
	e.get(shifted)
	e.withNumber(f64Sub, expr.RoundingShift)
	k := e.keep(typeF64)

	e.get(x)
	e.get(k)
	e.withNumber(f64Mul, expr.ExpStepHigh)
	e.put(f64Sub)
	e.get(k)
	e.withNumber(f64Mul, expr.ExpStepLow)
	e.put(f64Sub)
	r := e.keep(typeF64)

	e.get(kBits)
	e.put(i32FromI64)
	e.int32(expr.ExpSteps - 1)
	e.put(i32And)
	e.int32(slotAlignment)
	e.put(i32ShiftLeft)
	e.access(i64Load, e.expTable)
	e.get(kBits)
	e.withInt64(i64ShiftRight, expIndexBits)
	e.withInt64(i64ShiftLeft, expr.FractionBits)
	e.put(i64Add, f64FromBitsOfI64)
	scale := e.keep(typeF64)

	e.get(r)
	e.withLocal(f64Mul, r)
	square := e.keep(typeF64)
	e.linear(1.0/2, 1.0/6, r)
	e.withLocal(f64Mul, square)
	e.withLocal(f64Add, r)
	e.linear(1.0/24, 1.0/120, r)
	e.get(square)
	e.withLocal(f64Mul, square)
	e.put(f64Mul, f64Add)
	e.withLocal(f64Mul, scale)
	e.withLocal(f64Add, scale)
}

// linear computes a + b·x.
func (f *function) linear(a, b float64, x local) {
	f.get(x)
	f.withNumber(f64Mul, b)
	f.withNumber(f64Add, a)
}
