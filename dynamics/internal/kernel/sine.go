package kernel

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// The table of the sine has its columns one after another, with a row for each quadrant.
const (
	quadrants    = 4
	slopeColumn  = 0
	offsetColumn = quadrants
	seriesColumn = 2 * quadrants
)

func sineColumns() []float64 {
	rows := expr.Quadrants()
	columns := make([]float64, seriesColumn+quadrants*len(rows[0].Series))
	for q, row := range rows {
		columns[slopeColumn+q] = row.Slope
		columns[offsetColumn+q] = row.Offset
		for i, coefficient := range row.Series {
			columns[seriesColumn+quadrants*i+q] = coefficient
		}
	}
	return columns
}

// sine follows the sine of package expr, operation for operation, for the arguments that are in its range.
func (e *emitter) sine(op expr.Op, x local) {
	if e.sineTable == 0 {
		e.sineTable = e.memory.table(sineColumns())
	}
	row, r := e.reduceAngle(op, x)
	e.get(r)
	e.withLocal(f64Mul, r)
	z := e.keep(typeF64)
	e.get(z)
	e.withLocal(f64Mul, z)
	square := e.keep(typeF64)

	// The last terms come first, so that one check of the bounds serves the whole row.
	pair := func(i int) {
		e.loadEntry(row, e.sineTable+seriesColumn+quadrants*(i+1))
		e.withLocal(f64Mul, z)
		e.loadEntry(row, e.sineTable+seriesColumn+quadrants*i)
		e.put(f64Add)
	}
	fourTerms := func(i int) {
		pair(i + 2)
		e.withLocal(f64Mul, square)
		pair(i)
		e.put(f64Add)
	}
	fourTerms(4)
	e.get(square)
	e.withLocal(f64Mul, square)
	e.put(f64Mul)
	fourTerms(0)
	e.put(f64Add)
	e.withLocal(f64Mul, z)
	e.withNumber(f64Add, 0)

	e.loadEntry(row, e.sineTable+slopeColumn)
	e.withLocal(f64Mul, r)
	e.loadEntry(row, e.sineTable+offsetColumn)
	e.put(f64Add)
	leading := e.keep(typeF64)
	e.withLocal(f64Mul, leading)
	e.withLocal(f64Add, leading)
}

// reduceAngle writes x as k·π/2 + r. row is the offset of its quadrant in the table, in bytes.
func (e *emitter) reduceAngle(op expr.Op, x local) (row, r local) {
	e.get(x)
	shifted, k := e.roundProduct(2 / math.Pi)
	turns := e.requireSteps(shifted, expr.MostQuarterTurns)
	e.get(turns)
	if op == expr.Cos {
		e.withInt64(i64Add, 1)
	}
	row = e.keepRow(quadrants)

	e.get(x)
	e.subtractMultiple(k, expr.QuarterHigh)
	e.subtractMultiple(k, expr.QuarterMiddle)
	e.subtractMultiple(k, expr.QuarterLow)
	return row, e.keep(typeF64)
}
