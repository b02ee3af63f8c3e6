package colloc

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// cyclicSystem is what remains when the stages are eliminated: for each interval j, the size equations
//
//	Aⱼ·yⱼ + Bⱼ·yⱼ₊₁ + Cⱼ·q = rⱼ, with y_N = y₀,
//
// and as many dense border rows as q has entries. Householder reflections eliminate one yⱼ after another, so the work
// is linear in N, and stable however the orbit's perturbations grow and decay.
type cyclicSystem struct {
	intervals, size, free int
	// blocks holds the rows [A B C r] of each interval.
	blocks []float64
	// borders holds, for each border row, its entries by all y and then by q.
	borders []float64

	// The rows under elimination have entries by yⱼ, yⱼ₊₁, y₀ and q. Next comes the multiple they hold of each
	// border row's entries beyond yⱼ₊₁, which keeps them short. The right-hand sides come last.
	active, pivots, sums                                   []float64
	firstAt, parametersAt, tailsAt, sidesAt, width, height int
}

func (c *cyclicSystem) reset(intervals, size, free int) {
	c.intervals = intervals
	c.size = size
	c.free = free
	c.firstAt = 2 * size
	c.parametersAt = 3 * size
	c.tailsAt = c.parametersAt + free
	c.sidesAt = c.tailsAt + free
	c.width = c.sidesAt + 1 + free
	c.height = 2*size + free
	c.blocks = resized(c.blocks, intervals*size*c.blockWidth())
	c.borders = resized(c.borders, free*c.unknowns())
	c.active = resized(c.active, c.height*c.width)
	c.pivots = resized(c.pivots, intervals*size*c.width)
	c.sums = resized(c.sums, c.width)
	clear(c.blocks)
}

func (c *cyclicSystem) unknowns() int { return c.intervals*c.size + c.free }

func (c *cyclicSystem) blockWidth() int { return 2*c.size + c.free + 1 }

// equation is one row of a block.
type equation struct {
	own, next, parameters []float64
	side                  *float64
}

func (c *cyclicSystem) blockRow(j, i int) []float64 {
	return c.blocks[(j*c.size+i)*c.blockWidth():][:c.blockWidth()]
}

func (c *cyclicSystem) equation(j, i int) equation {
	row := c.blockRow(j, i)
	last := len(row) - 1
	return equation{own: row[:c.size], next: row[c.size : 2*c.size], parameters: row[2*c.size : last], side: &row[last]}
}

func (c *cyclicSystem) border(k int) []float64 { return c.borders[k*c.unknowns():][:c.unknowns()] }

func (c *cyclicSystem) activeRow(r int) []float64 { return c.active[r*c.width:][:c.width] }

// solve returns the solution whose border rows are zero. After it, for each border row, comes the solution for r = 0
// at which that row alone is one. It returns nil if the system is singular. There must be two intervals or more.
func (c *cyclicSystem) solve() [][]float64 {
	clear(c.active)
	c.load(0, 0, c.firstAt, 0)
	for k := range c.free {
		row, border := c.activeRow(c.size+k), c.border(k)
		copy(row[c.firstAt:], border[:c.size])
		copy(row, border[c.size:2*c.size])
		copy(row[c.parametersAt:], border[c.intervals*c.size:])
		row[c.tailsAt+k] = 1
		row[c.sidesAt+1+k] = 1
	}
	for j := 1; j < c.intervals; j++ {
		c.eliminate(j)
	}
	rest := c.size + c.free
	matrix := make([]float64, 0, rest*rest)
	for r := range rest {
		matrix = append(matrix, c.activeRow(r)[c.firstAt:c.tailsAt]...)
	}
	var lu linalg.LU
	if !lu.Factor(matrix, rest, 0) {
		return nil
	}
	solutions := make([][]float64, 1+c.free)
	for side := range solutions {
		ends := make([]float64, rest)
		for r := range ends {
			ends[r] = c.activeRow(r)[c.sidesAt+side]
		}
		lu.Solve(ends)
		solutions[side] = c.substitute(ends, side)
	}
	return solutions
}

// load copies block j to the active rows from top on, each scaled to size one, with A and B at the given columns.
func (c *cyclicSystem) load(j, top, ownAt, nextAt int) {
	for i := range c.size {
		entries := c.blockRow(j, i)
		factor := -1 / linalg.MaxAbs(entries[:len(entries)-1])
		row, e := c.activeRow(top+i), c.equation(j, i)
		clear(row)
		subtract(row[ownAt:], factor, e.own)
		subtract(row[nextAt:], factor, e.next)
		subtract(row[c.parametersAt:], factor, e.parameters)
		row[c.sidesAt] = -factor * *e.side
	}
}

// eliminate removes yⱼ from the active rows and block j, and keeps the rows that give it.
func (c *cyclicSystem) eliminate(j int) {
	carried := c.size + c.free
	if j+1 == c.intervals {
		c.load(j, carried, 0, c.firstAt)
	} else {
		c.load(j, carried, 0, c.size)
		for r := range carried {
			row := c.activeRow(r)
			for k := range c.free {
				subtract(row[c.size:], -row[c.tailsAt+k], c.border(k)[(j+1)*c.size:][:c.size])
			}
		}
	}
	for column := range c.size {
		c.reflect(column)
	}
	kept := c.size * c.width
	copy(c.pivots[j*kept:], c.active[:kept])
	copy(c.active, c.active[kept:])
	for r := range carried {
		row := c.activeRow(r)
		copy(row, row[c.size:c.firstAt])
		clear(row[c.size:c.firstAt])
	}
}

// reflect applies the Householder reflection that makes a column zero below the diagonal. It does not write the zeros.
func (c *cyclicSystem) reflect(column int) {
	square := 0.0
	for r := column; r < c.height; r++ {
		v := c.active[r*c.width+column]
		square += v * v
	}
	corner := &c.active[column*c.width+column]
	diagonal := -math.Copysign(math.Sqrt(square), *corner)
	*corner -= diagonal
	factor := -1 / (diagonal * *corner)
	sums := c.sums[column+1:]
	clear(sums)
	for r := column; r < c.height; r++ {
		row := c.activeRow(r)
		subtract(sums, -factor*row[column], row[column+1:])
	}
	for r := column; r < c.height; r++ {
		row := c.activeRow(r)
		subtract(row[column+1:], row[column], sums)
	}
	*corner = diagonal
}

// substitute finds all y for one right-hand side, given y₀ and q in ends.
func (c *cyclicSystem) substitute(ends []float64, side int) []float64 {
	y := make([]float64, c.unknowns())
	copy(y, ends[:c.size])
	copy(y[c.intervals*c.size:], ends[c.size:])
	known := make([]float64, c.sidesAt) // in the order of a pivot row's entries
	copy(known[c.firstAt:], ends)
	own, next := known[:c.size], known[c.size:c.firstAt]
	for j := c.intervals - 1; j > 0; j-- {
		for i := c.size - 1; i >= 0; i-- {
			row := c.pivots[(j*c.size+i)*c.width:][:c.width]
			own[i] = (row[c.sidesAt+side] - linalg.Dot(known[i+1:], row[i+1:c.sidesAt])) / row[i]
		}
		copy(y[j*c.size:], own)
		for k := 0; k < c.free && j+1 < c.intervals; k++ {
			known[c.tailsAt+k] += linalg.Dot(next, c.border(k)[(j+1)*c.size:][:c.size])
		}
		copy(next, own)
	}
	return y
}
