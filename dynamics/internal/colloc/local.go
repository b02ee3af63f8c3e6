package colloc

import (
	"math"
	"slices"
)

// localSystem is the linearised collocation equations of one interval, for the changes δU of its stages:
// Σₗ slopeᵢₗ·δUₗ - h·Jᵢ·δUᵢ = right-hand sides. The first n of those stand for the change of the interval's start.
type localSystem struct {
	// Each row has size entries of the matrix, and then the right-hand sides.
	rows           []float64
	n, size, width int
}

// reset prepares for n states, and extra right-hand sides after the start's.
func (l *localSystem) reset(s *scheme, n, extra int) {
	l.n = n
	l.size = degree * n
	l.width = l.size + n + extra
	l.rows = resized(l.rows, l.size*l.width)
	clear(l.rows)
	for stage := 1; stage <= degree; stage++ {
		slopes := &s.slopes[stage]
		for i := range n {
			row := l.row(stage, i)
			for other := 1; other <= degree; other++ {
				row[(other-1)*n+i] = slopes[other]
			}
			row[l.size+i] = -slopes[0]
		}
	}
}

// row returns the equation of state i at a stage, counted from 1.
func (l *localSystem) row(stage, i int) []float64 {
	return l.rows[((stage-1)*l.n+i)*l.width:][:l.width]
}

// ownBlock returns the entries of that row by the states at the same stage.
func (l *localSystem) ownBlock(stage, i int) []float64 { return l.row(stage, i)[(stage-1)*l.n:][:l.n] }

// sides returns the right-hand sides of that row, which solve replaces by the solutions.
func (l *localSystem) sides(stage, i int) []float64 { return l.row(stage, i)[l.size:] }

// solve is Gaussian elimination with partial pivoting. It reports whether the matrix is regular.
func (l *localSystem) solve() bool {
	for k := range l.size {
		best := k
		largest := 0.0
		for r := k; r < l.size; r++ {
			if size := math.Abs(l.rows[r*l.width+k]); size > largest {
				best = r
				largest = size
			}
		}
		if largest == 0 {
			return false
		}
		pivot := l.rows[k*l.width+k : (k+1)*l.width]
		other := l.rows[best*l.width+k:][:len(pivot)]
		inverse := 1 / other[0]
		for c, v := range other {
			other[c] = pivot[c]
			pivot[c] = v * inverse
		}
		for r := k + 1; r < l.size; r++ {
			row := l.rows[r*l.width+k:]
			subtract(row, row[0], pivot)
		}
	}
	for k := l.size - 1; k > 0; k-- {
		solved := l.rows[k*l.width+l.size : (k+1)*l.width]
		for r := range k {
			subtract(l.rows[r*l.width+l.size:], l.rows[r*l.width+k], solved)
		}
	}
	return true
}

// subtract takes factor·other from the first entries of row.
func subtract(row []float64, factor float64, other []float64) {
	if factor == 0 {
		return
	}
	row = row[:len(other)]
	for c, v := range other {
		row[c] -= factor * v
	}
}

// resized returns room for length numbers, whose values are left over.
func resized(room []float64, length int) []float64 { return slices.Grow(room[:0], length)[:length] }
