package kernel

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	// expIndexBits is log₂ of expr.ExpSteps.
	expIndexBits    = 7
	expStepsPerUnit = expr.ExpSteps / math.Ln2
	// mostExpSteps is a number of steps of ln2/128 that falls just short of expr.ExpLimit.
	mostExpSteps = expr.ExpLimit * expr.ExpSteps * 1000 / 694
)

// exp follows expr.Exponential, operation for operation, for the arguments that are in its range.
func (e *emitter) exp(x local) { e.reducedExp(e.reduceExp(x)) }

// expm1 follows e^x - 1 of package expr in the same way.
func (e *emitter) expm1(x local) {
	shifted, r := e.reduceExp(x)
	scale, row := e.expScale(shifted)
	if e.tailTable == 0 {
		tails := expr.PowerTails()
		e.tailTable = e.memory.table(tails[:])
	}
	e.expSeries(r)
	e.loadEntry(row, e.tailTable)
	e.put(f64Add)
	e.withLocal(f64Mul, scale)
	e.get(scale)
	e.withNumber(f64Sub, 1)
	e.put(f64Add)
}

// reduceExp writes x as k·ln2/128 + r.
func (e *emitter) reduceExp(x local) (shifted, r local) {
	e.get(x)
	shifted, k := e.roundProduct(expStepsPerUnit)
	e.get(x)
	e.subtractMultiple(k, expr.ExpStepHigh)
	e.subtractMultiple(k, expr.ExpStepLow)
	return shifted, e.keep(typeF64)
}

// roundProduct takes x from the stack, and rounds x·factor to k. shifted is k + expr.RoundingShift.
func (f *function) roundProduct(factor float64) (shifted, k local) {
	f.withNumber(f64Mul, factor)
	f.withNumber(f64Add, expr.RoundingShift)
	shifted = f.keep(typeF64)
	f.get(shifted)
	f.withNumber(f64Sub, expr.RoundingShift)
	return shifted, f.keep(typeF64)
}

// subtractMultiple subtracts k·step from the top of the stack.
func (f *function) subtractMultiple(k local, step float64) {
	f.number(step)
	f.withLocal(f64Mul, k)
	f.put(f64Sub)
}

// requireSteps declines unless |k| ≤ most. It returns the bits of shifted, whose low ones are those of k.
func (e *emitter) requireSteps(shifted local, most int64) local {
	e.get(shifted)
	e.put(i64FromBitsOfF64)
	bits := e.keep(typeI64)
	zero := int64(math.Float64bits(expr.RoundingShift))
	e.get(bits)
	e.require(zero-most, zero+most)
	return bits
}

// reducedExp computes 2^(k/128)·e^r, and declines if k is out of range.
func (e *emitter) reducedExp(shifted, r local) {
	scale, _ := e.expScale(shifted)
	e.expSeries(r)
	e.withLocal(f64Mul, scale)
	e.withLocal(f64Add, scale)
}

// expScale returns 2^(k/128) and its row of the tables. It declines if k is out of range.
func (e *emitter) expScale(shifted local) (scale, row local) {
	kBits := e.requireSteps(shifted, mostExpSteps)
	if e.expTable == 0 {
		powers := expr.PowersOfTwo()
		e.expTable = e.memory.table(powers[:])
	}
	e.get(kBits)
	row = e.keepRow(expr.ExpSteps)
	e.get(row)
	e.access(i64Load, e.expTable)
	e.get(kBits)
	e.withInt64(i64ShiftRight, expIndexBits)
	e.withInt64(i64ShiftLeft, expr.FractionBits)
	e.put(i64Add, f64FromBitsOfI64)
	return e.keep(typeF64), row
}

// expSeries computes e^r - 1.
func (e *emitter) expSeries(r local) {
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
}

// linear computes a + b·x.
func (f *function) linear(a, b float64, x local) {
	f.number(b)
	f.withLocal(f64Mul, x)
	f.withNumber(f64Add, a)
}
