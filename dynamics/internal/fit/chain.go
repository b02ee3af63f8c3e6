package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// chain is a linear least-squares problem in the states at some nodes and in the parameters, in that order.
// Each row belongs to a node, and holds the slopes by that node, by the next one and by the parameters,
// and then its residual.
type chain struct {
	states, parameters int
	rows               []float64
	// ends has, for each node, the length of rows after its own.
	ends []int
}

func (c *chain) width() int { return 2*c.states + c.parameters + 1 }

func (c *chain) reset(states, parameters int) {
	*c = chain{states: states, parameters: parameters, rows: c.rows[:0], ends: c.ends[:0]}
}

// add appends a row to the present node, and returns its slopes, which are zero.
func (c *chain) add(residual float64) (here, next, parameters []float64) {
	n, width := c.states, c.width()
	c.rows = slices.Grow(c.rows, width)[:len(c.rows)+width]
	row := c.rows[len(c.rows)-width:]
	clear(row)
	row[width-1] = residual
	return row[:n], row[n : 2*n], row[2*n : width-1]
}

func (c *chain) endNode() { c.ends = append(c.ends, len(c.rows)) }

// cost is the sum of squares. It is infinite if any entry is too large to work with.
func (c *chain) cost() float64 {
	if !(floats.Dot(c.rows, c.rows) < math.MaxFloat64) {
		return math.Inf(1)
	}
	sum := 0.0
	for k := c.width() - 1; k < len(c.rows); k += c.width() {
		sum += c.rows[k] * c.rows[k]
	}
	return sum
}

// costAfter is the sum of squares that the slopes predict after a step.
func (c *chain) costAfter(step []float64) float64 {
	n, width := c.states, c.width()
	local := make([]float64, width)
	copy(local[2*n:], step[len(c.ends)*n:])
	local[width-1] = 1
	sum := 0.0
	at := 0
	for node, end := range c.ends {
		copy(local[:2*n], step[node*n:len(c.ends)*n])
		for ; at < end; at += width {
			residual := floats.Dot(c.rows[at:at+width], local)
			sum += residual * residual
		}
	}
	return sum
}

// elimination solves chains by Givens rotations, one node after another, as a square-root information smoother
// does. Its work grows linearly with the nodes, and rows of very different weights cost it no accuracy.
type elimination struct {
	// triangle is R over the present node, the next one and the parameters. done keeps each node's rows of it.
	triangle, done, row []float64
}

// solve fills step with the minimiser of |J·step + r|² + damping·|step|², in which the held unknowns stay.
// extra are further rows, of the last node.
func (e *elimination) solve(c *chain, extra []float64, damping float64, held []bool, step []float64) {
	n, width := c.states, c.width()
	nodes := len(c.ends)
	root := math.Sqrt(damping)
	e.triangle = append(e.triangle[:0], make([]float64, width*width)...)
	e.done = e.done[:0]
	for j := range width - 1 {
		e.triangle[j*width+j] = root
	}
	var heldColumns []int
	from := 0
	for node, end := range c.ends {
		heldColumns = heldColumns[:0]
		for j := range width - 1 {
			if k := c.unknownAt(node, j); k >= 0 && held[k] {
				heldColumns = append(heldColumns, j)
			}
		}
		e.insert(c.rows[from:end], width, heldColumns)
		if node == nodes-1 {
			e.insert(extra, width, heldColumns)
		}
		e.done = append(e.done, e.triangle[:n*width]...)
		e.shift(n, width, root)
		from = end
	}
	local := make([]float64, width)
	local[width-1] = 1
	substitute(e.triangle, local, 2*n, width-1)
	copy(step[nodes*n:], local[2*n:width-1])
	for node := nodes - 1; node >= 0; node-- {
		copy(local[n:2*n], local[:n])
		substitute(e.done[node*n*width:], local, 0, n)
		copy(step[node*n:], local[:n])
	}
}

// unknownAt is the unknown in a column of a node's rows, or -1.
func (c *chain) unknownAt(node, column int) int {
	all := len(c.ends) * c.states
	switch {
	case column >= 2*c.states:
		return all + column - 2*c.states
	case node*c.states+column < all:
		return node*c.states + column
	}
	return -1
}

// insert rotates rows into the triangle.
func (e *elimination) insert(rows []float64, width int, heldColumns []int) {
	for ; len(rows) > 0; rows = rows[width:] {
		e.row = append(e.row[:0], rows[:width]...)
		for _, j := range heldColumns {
			e.row[j] = 0
		}
		for j := range width - 1 {
			if e.row[j] != 0 {
				rotate(e.triangle[j*width+j:(j+1)*width], e.row[j:])
			}
		}
	}
}

// rotate mixes two rows so that the first entry of the lower one vanishes.
func rotate(upper, lower []float64) {
	length := math.Sqrt(upper[0]*upper[0] + lower[0]*lower[0])
	cos, sin := upper[0]/length, lower[0]/length
	lower = lower[:len(upper)]
	for k, a := range upper {
		b := lower[k]
		upper[k] = cos*a + sin*b
		lower[k] = cos*b - sin*a
	}
}

// shift makes the next node the present one, and gives its successor the damping's rows.
func (e *elimination) shift(n, width int, root float64) {
	for i := range n {
		present := e.triangle[i*width:][:width]
		next := e.triangle[(n+i)*width:][:width]
		copy(present, next[n:2*n])
		clear(present[n : 2*n])
		copy(present[2*n:], next[2*n:])
		clear(next)
		next[n+i] = root
	}
}

// substitute solves the rows from to end of a triangle backwards, given the rest of x, whose last entry is 1.
func substitute(triangle, x []float64, from, end int) {
	width := len(x)
	for j := end - 1; j >= from; j-- {
		row := triangle[j*width:][:width]
		x[j] = -floats.Dot(row[j+1:], x[j+1:]) / row[j]
	}
}
