package loop

import "math"

// damping is Levenberg's. It only picks the shortest step where the equations leave a choice.
const damping = 1e-10

// leastSquares solves equations whose matrix is a band followed by a few full columns, the border.
// Givens rotations fold in one equation at a time (George and Heath), so the work grows only with the band's length.
type leastSquares struct {
	length, width, border int
	// rows is the triangular factor. Each has width entries of the band from its diagonal on, then the
	// border, then the right-hand sides.
	rows [][]float64
	// misfit is the sum of the squares of the residuals that no step can remove.
	misfit float64
}

// The right-hand sides: Newton's, and two more for the effect of a change at either end of a link.
const (
	newtonSide = 0
	sides      = 3
)

func newLeastSquares(length, width, border int) *leastSquares {
	q := &leastSquares{length: length, width: width, border: border, rows: make([][]float64, length+border)}
	size := width + border + sides
	entries := make([]float64, len(q.rows)*size)
	for k := range q.rows {
		q.rows[k] = entries[k*size:][:size]
		q.rows[k][q.diagonal(k)] = damping
	}
	return q
}

// diagonal is the place of row k's diagonal entry.
func (q *leastSquares) diagonal(k int) int {
	if k < q.length {
		return 0
	}
	return q.width + k - q.length
}

// equation is a row, laid out like those of the factor. Its slices share all's entries.
type equation struct{ all, band, border, sides []float64 }

func (q *leastSquares) newEquation() equation {
	all := make([]float64, q.width+q.border+sides)
	return equation{all: all, band: all[:q.width], border: all[q.width:][:q.border], sides: all[q.width+q.border:]}
}

// add takes in an equation whose band begins at a column, and clears it. That column must never decrease.
func (q *leastSquares) add(column int, e equation) {
	for k := column; k < min(column+q.width, q.length); k++ {
		rotate(q.rows[k], e.all)
		copy(e.band, e.band[1:])
		e.band[q.width-1] = 0
	}
	for k := q.length; k < len(q.rows); k++ {
		rotate(q.rows[k][q.diagonal(k):], e.all[q.diagonal(k):])
	}
	q.misfit += e.sides[newtonSide] * e.sides[newtonSide]
	clear(e.all)
}

// rotate turns two rows so that the second begins with zero.
func rotate(kept, cleared []float64) {
	if cleared[0] == 0 {
		return
	}
	length := math.Sqrt(kept[0]*kept[0] + cleared[0]*cleared[0])
	cos, sin := kept[0]/length, cleared[0]/length
	for j, a := range kept {
		kept[j] = cos*a + sin*cleared[j]
		cleared[j] = cos*cleared[j] - sin*a
	}
}

// solve returns the solution for one of the right-hand sides.
func (q *leastSquares) solve(side int) []float64 {
	x := make([]float64, len(q.rows))
	for k, row := range q.rows {
		x[k] = row[q.width+q.border+side]
	}
	q.substitute(x, len(x))
	return x
}

// solveOnCurve is for equations that leave the last unknown free. It returns Newton's step with that
// unknown held, and the direction in which the solutions go on.
func (q *leastSquares) solveOnCurve() (step, tangent []float64) {
	last := len(q.rows) - 1
	step = make([]float64, last+1)
	for k, row := range q.rows[:last] {
		step[k] = row[q.width+q.border+newtonSide]
	}
	q.substitute(step, last)
	tangent = make([]float64, last+1)
	tangent[last] = 1
	q.substitute(tangent, last)
	return step, tangent
}

// substitute replaces the first count entries of x, which are right-hand sides, by the unknowns.
func (q *leastSquares) substitute(x []float64, count int) {
	for k := count - 1; k >= 0; k-- {
		row := q.rows[k]
		for j := k + 1; j < min(k+q.width, q.length); j++ {
			x[k] -= row[j-k] * x[j]
		}
		for j := max(k+1, q.length); j < len(x); j++ {
			x[k] -= row[q.diagonal(j)] * x[j]
		}
		x[k] /= row[q.diagonal(k)]
	}
}

// lastPivot is the size of the part of the last column that the other unknowns cannot make up for.
func (q *leastSquares) lastPivot() float64 {
	last := len(q.rows) - 1
	return math.Abs(q.rows[last][q.diagonal(last)])
}
