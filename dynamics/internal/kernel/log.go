package kernel

import "github.com/nullcline/nullcline/dynamics/internal/expr"

// The table of logarithms has its columns one after another, so one index serves all three.
// The one that is read first lies last, so that one check of the bounds serves them too.
const (
	logRows       = 1 << expr.LogIndexBits
	inverseColumn = 2 * logRows
	highColumn    = logRows
	lowColumn     = 0
)

// log follows the logarithm of package expr, operation for operation, for a positive normal x.
func (e *emitter) log(x local) {
	high, low := e.splitLog(x)
	e.get(high)
	e.withLocal(f64Add, low)
}

// log1p follows ln(1 + x) of package expr in the same way.
func (e *emitter) log1p(x local) {
	e.get(x)
	e.withNumber(f64Add, 1)
	sum := e.keep(typeF64)
	e.log(sum)
	e.get(x)
	e.get(sum)
	e.withNumber(f64Sub, 1)
	e.put(f64Sub)
	e.withLocal(f64Div, sum)
	e.put(f64Add)
}

// power follows the power of package expr, operation for operation, where that does not turn to math.Pow.
func (e *emitter) power(x, y local) {
	e.get(y)
	e.get(y)
	e.put(f64Floor, f64Greater)
	e.number(expr.PowerLimit)
	e.get(y)
	e.put(f64Abs, f64Greater, i32And, i64FromFlag)
	e.require(1, 1)

	e.get(x)
	e.put(f64Sqrt)

	high, low := e.timesLog(y, x)
	e.get(high)
	e.withLocal(f64Add, low)
	shifted, k := e.roundProduct(expStepsPerUnit)
	e.get(high)
	e.subtractMultiple(k, expr.ExpStepHigh)
	e.withLocal(f64Add, low)
	e.subtractMultiple(k, expr.ExpStepLow)
	e.reducedExp(shifted, e.keep(typeF64))

	e.get(y)
	e.withNumber(f64Equal, 0.5)
	e.put(opSelect)
}

// timesLog computes y·ln x in double length.
func (e *emitter) timesLog(y, x local) (high, low local) {
	logHigh, logLow := e.splitLog(x)
	e.get(y)
	e.put(i64FromBitsOfF64)
	e.withInt64(i64And, expr.HighHalfMask)
	e.put(f64FromBitsOfI64)
	yHigh := e.keep(typeF64)

	e.get(yHigh)
	e.withLocal(f64Mul, logHigh)
	high = e.keep(typeF64)

	e.get(y)
	e.withLocal(f64Sub, yHigh)
	e.withLocal(f64Mul, logHigh)
	e.get(y)
	e.withLocal(f64Mul, logLow)
	e.put(f64Add)
	return high, e.keep(typeF64)
}

func (e *emitter) splitLog(x local) (high, low local) {
	row, k, r := e.reduceLog(x)
	e.get(k)
	e.withNumber(f64Mul, expr.Ln2High)
	e.withLogColumn(f64Add, row, highColumn)
	high = e.keep(typeF64)

	e.get(k)
	e.withNumber(f64Mul, expr.Ln2Low)
	e.withLogColumn(f64Add, row, lowColumn)
	e.withLocal(f64Add, r)

	e.get(r)
	e.withLocal(f64Mul, r)
	square := e.keep(typeF64)
	e.linear(-1.0/2, 1.0/3, r)
	e.withLocal(f64Mul, square)
	e.linear(-1.0/6, 1.0/7, r)
	e.withLocal(f64Mul, square)
	e.linear(-1.0/4, 1.0/5, r)
	e.put(f64Add)
	e.get(square)
	e.withLocal(f64Mul, square)
	e.put(f64Mul, f64Add, f64Add)
	return high, e.keep(typeF64)
}

// reduceLog writes x as 2^k·c·(1+r). row is the offset of c in the table, in bytes.
func (e *emitter) reduceLog(x local) (row, k, r local) {
	e.get(x)
	e.put(i64FromBitsOfF64)
	bits := e.keep(typeI64)
	e.get(bits)
	e.require(expr.LeastNormalBits, expr.LeastNormalBits+expr.NormalBitsRange-1)

	e.get(bits)
	e.withInt64(i64Add, expr.LogHalfRow-expr.LogFirstRow)
	position := e.keep(typeI64)

	e.get(position)
	e.withInt64(i64ShiftRight, expr.LogLowBits)
	row = e.keepRow(logRows)

	e.get(position)
	e.withInt64(i64ShiftRight, expr.FractionBits)
	e.put(f64FromI64)
	k = e.keep(typeF64)

	e.get(bits)
	e.get(position)
	e.withInt64(i64And, -1<<expr.FractionBits)
	e.put(i64Sub)
	zBits := e.keep(typeI64)
	e.get(zBits)
	e.put(f64FromBitsOfI64)
	e.get(zBits)
	e.withInt64(i64Add, expr.LogHalfRow)
	e.withInt64(i64And, -1<<expr.LogLowBits)
	e.put(f64FromBitsOfI64, f64Sub)
	e.withLogColumn(f64Mul, row, inverseColumn)
	return row, k, e.keep(typeF64)
}

// withLogColumn applies op to the top of the stack and an entry of the table.
func (e *emitter) withLogColumn(op byte, row local, column int) {
	if e.logTable == 0 {
		columns := make([]float64, 3*logRows)
		for i, entry := range expr.LogRows() {
			columns[inverseColumn+i] = entry.Inverse
			columns[highColumn+i] = entry.High
			columns[lowColumn+i] = entry.Low
		}
		e.logTable = e.memory.table(columns)
	}
	e.loadEntry(row, e.logTable+column)
	e.put(op)
}
