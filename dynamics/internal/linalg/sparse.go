package linalg

import (
	"math"
	"slices"
)

// Entry is the place of a number in a matrix.
type Entry struct{ Row, Column int }

// Elimination is an order in which to factorise the sparse matrices of one pattern, with the fill that it causes.
// It is never changed.
type Elimination struct {
	// Work counts the products in one factorisation.
	Work int

	// order lists the unknowns as they are eliminated. All else is by place in it.
	order []int
	// Row i of the factors has the columns from start[i] to start[i+1], ascending. diagonal[i] is among them.
	start, diagonal, columns []int
	// slots says where in the factors each of the given entries lies, and place where each unknown is in order.
	slots, place []int
}

// NewElimination orders n unknowns by minimum degree, on the pattern made symmetric.
// It returns nil if a factorisation would take more than mostWork products.
func NewElimination(n int, entries []Entry, mostWork int) *Elimination {
	neighbours := neighboursOf(n, entries)
	e := &Elimination{place: make([]int, n)}
	degrees := make([]int, n)
	for i, list := range neighbours {
		degrees[i] = len(list)
	}
	var room []int
	for range n {
		next := slices.Index(degrees, slices.Min(degrees))
		e.Work += degrees[next] * degrees[next]
		if e.Work > mostWork {
			return nil
		}
		e.place[next] = len(e.order)
		e.order = append(e.order, next)
		degrees[next] = math.MaxInt
		for _, i := range neighbours[next] { // they all become each other's neighbours
			room = unionWithout(room[:0], neighbours[i], neighbours[next], i, next)
			neighbours[i] = append(neighbours[i][:0], room...)
			degrees[i] = len(room)
		}
	}
	e.layOut(neighbours)
	for _, entry := range entries {
		row := e.place[entry.Row]
		offset, _ := slices.BinarySearch(e.columns[e.start[row]:e.start[row+1]], e.place[entry.Column])
		e.slots = append(e.slots, e.start[row]+offset)
	}
	return e
}

// neighboursOf lists, in order, the other unknowns with which each shares an entry.
func neighboursOf(n int, entries []Entry) [][]int {
	neighbours := make([][]int, n)
	for _, e := range entries {
		if e.Row != e.Column {
			neighbours[e.Row] = append(neighbours[e.Row], e.Column)
			neighbours[e.Column] = append(neighbours[e.Column], e.Row)
		}
	}
	for i, list := range neighbours {
		slices.Sort(list)
		neighbours[i] = slices.Compact(list)
	}
	return neighbours
}

// unionWithout appends the union of two ascending lists, but for two numbers.
func unionWithout(union, a, b []int, first, second int) []int {
	for len(a) > 0 || len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && b[0] < a[0] {
			a, b = b, a
		}
		least := a[0]
		a = a[1:]
		if len(b) > 0 && b[0] == least {
			b = b[1:]
		}
		if least != first && least != second {
			union = append(union, least)
		}
	}
	return union
}

// layOut places the factors, given the neighbours that each unknown had when it was eliminated.
func (e *Elimination) layOut(neighbours [][]int) {
	lower := make([][]int, len(e.order))
	for row, unknown := range e.order {
		e.start = append(e.start, len(e.columns))
		e.columns = append(e.columns, lower[row]...)
		e.diagonal = append(e.diagonal, len(e.columns))
		e.columns = append(e.columns, row)
		for _, i := range neighbours[unknown] {
			e.columns = append(e.columns, e.place[i])
			lower[e.place[i]] = append(lower[e.place[i]], row)
		}
		slices.Sort(e.columns[e.diagonal[row]:])
	}
	e.start = append(e.start, len(e.columns))
}

// SparseLU factorises D - A, for a diagonal D and a sparse A. It does not pivot, so D should be large.
type SparseLU[T float64 | complex128] struct {
	*Elimination

	// factors holds L and U, with the reciprocals of U's pivots on the diagonal.
	factors, row []T
}

// NewSparseLU makes room for the factors.
func NewSparseLU[T float64 | complex128](e *Elimination) *SparseLU[T] {
	return &SparseLU[T]{Elimination: e, factors: make([]T, len(e.columns)), row: make([]T, len(e.order))}
}

// Factor takes D, and A's values in the order of its entries. It reports false if a pivot is zero or not finite.
func (lu *SparseLU[T]) Factor(diagonal, values []T) bool {
	f := lu.factors
	clear(f)
	for i, d := range diagonal {
		f[lu.diagonal[lu.place[i]]] = d
	}
	for k, v := range values {
		f[lu.slots[k]] -= v
	}
	for i, middle := range lu.diagonal {
		for k := lu.start[i]; k < lu.start[i+1]; k++ {
			lu.row[lu.columns[k]] = f[k]
		}
		for _, j := range lu.columns[lu.start[i]:middle] {
			multiple := lu.row[j] * f[lu.diagonal[j]]
			lu.row[j] = multiple
			for k := lu.diagonal[j] + 1; k < lu.start[j+1]; k++ {
				lu.row[lu.columns[k]] -= multiple * f[k]
			}
		}
		for k := lu.start[i]; k < lu.start[i+1]; k++ {
			f[k] = lu.row[lu.columns[k]]
		}
		if f[middle] == 0 || f[middle]*0 != 0 {
			return false
		}
		f[middle] = 1 / f[middle]
	}
	return true
}

// Pivot is the one that eliminated an unknown.
func (lu *SparseLU[T]) Pivot(unknown int) T { return 1 / lu.factors[lu.diagonal[lu.place[unknown]]] }

// Solve overwrites b with the solution of (D - A)·x = b.
func (lu *SparseLU[T]) Solve(b []T) {
	x := lu.row
	for i, unknown := range lu.order {
		sum := b[unknown]
		for k := lu.start[i]; k < lu.diagonal[i]; k++ {
			sum -= lu.factors[k] * x[lu.columns[k]]
		}
		x[i] = sum
	}
	for i := len(x) - 1; i >= 0; i-- {
		sum := x[i]
		for k := lu.diagonal[i] + 1; k < lu.start[i+1]; k++ {
			sum -= lu.factors[k] * x[lu.columns[k]]
		}
		x[i] = sum * lu.factors[lu.diagonal[i]]
		b[lu.order[i]] = x[i]
	}
}

// Pattern says where a sparse Jacobian of N equations has entries. A subexpression of many states, such as their sum,
// would fill it, and so is an unknown of its own: one of those from N to Size, whose row gives it by earlier ones.
// Such a row comes in Entries before any that uses it.
type Pattern struct {
	N, Size int
	Entries []Entry
	// Elimination is nil if the factors would be too full.
	Elimination *Elimination
}

// Multiply sets the first N of out to the Jacobian times the first N of v. Both have Size entries.
func (p *Pattern) Multiply(out, values, v []float64) {
	clear(out)
	clear(v[p.N:])
	for k, e := range p.Entries {
		if e.Row < p.N {
			out[e.Row] += values[k] * v[e.Column]
		} else {
			v[e.Row] += values[k] * v[e.Column]
		}
	}
}
