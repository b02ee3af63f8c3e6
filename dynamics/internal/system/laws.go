package system

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Law is a linear conservation law: Weights·x keeps its value along every solution.
type Law struct {
	Weights []float64
	// Dependent is the state that the law gives from the others. Its weight is 1 here, and 0 in the other laws.
	Dependent int
}

// Laws is a basis of a system's conservation laws.
type Laws []Law

// Laws finds the w with w·f ≡ 0, or w·(F(x) - x) ≡ 0 for a map, from the terms of the formulas.
// They hold at all values of the free parameters. A Map without formulas has none.
func (s *System) Laws() Laws {
	residual, ok := s.Residual.(*Form)
	if !ok {
		return nil
	}
	b := leftNullSpace(s.graph.Terms(residual.outputs))
	b.simplify(s.Factor)
	var laws Laws
	for k, row := range b.rows {
		law := Law{Dependent: b.pivots[k]}
		for _, w := range row {
			law.Weights = append(law.Weights, w.Value)
		}
		law.Weights[law.Dependent] = 1
		laws = append(laws, law)
	}
	slices.SortFunc(laws, func(a, b Law) int { return slices.Compare(b.Weights, a.Weights) })
	return laws
}

// basis is in reduced echelon form: each row is 1 in its pivot's column, where the others are 0.
type basis struct {
	rows   [][]expr.Coefficient
	pivots []int
}

// leftNullSpace is Gaussian elimination on [terms | I]. A row whose terms all cancel is left with
// the combination that cancels them. Each entry is judged by its own error, so no scale matters.
func leftNullSpace(terms [][]expr.Coefficient) basis {
	var independent, null basis
	for i, row := range terms {
		width := len(row)
		row = append(row, make([]expr.Coefficient, len(terms))...)
		row[width+i].Value = 1
		for k, earlier := range independent.rows {
			eliminate(row, earlier, independent.pivots[k])
		}
		if pivot := mostAccurate(row[:width]); pivot >= 0 {
			independent.add(row, pivot)
		} else {
			null.add(row[width:], i)
		}
	}
	return null
}

func (b *basis) add(row []expr.Coefficient, pivot int) {
	b.rows = append(b.rows, row)
	b.pivots = append(b.pivots, pivot)
}

// mostAccurate returns the index of the non-zero entry with the least relative error, or -1.
func mostAccurate(row []expr.Coefficient) int {
	best := -1
	least := math.Inf(1)
	for j, c := range row {
		if c.Value == 0 {
			continue
		}
		if relative := c.Error / math.Abs(c.Value); best < 0 || relative < least {
			best = j
			least = relative
		}
	}
	return best
}

// eliminate takes from row the multiple of other that clears the column.
func eliminate(row, other []expr.Coefficient, column int) {
	if row[column].Value == 0 {
		return
	}
	multiple := row[column].Over(other[column]).Negated()
	for j, c := range other {
		if c.Value != 0 {
			row[j] = row[j].Plus(multiple.Times(c))
		}
	}
	row[column] = expr.Coefficient{}
}

// simplify exchanges pivots while that makes the laws plainer: e + c and s + c + p, not s + p - e.
func (b *basis) simplify(factor []bool) {
	// maxPasses bounds the cost. The second pass seldom finds anything.
	const maxPasses = 3
	for range maxPasses {
		before := b.cost(factor)
		for k := range b.rows {
			b.choosePivot(k, factor)
		}
		if b.cost(factor) == before {
			return
		}
	}
}

func (b *basis) choosePivot(k int, factor []bool) {
	for column := range factor {
		if b.rows[k][column].Value == 0 || column == b.pivots[k] {
			continue
		}
		if other := b.exchanged(k, column); other.cost(factor) < b.cost(factor) {
			*b = other
		}
	}
}

// exchanged returns the basis in which row k has its pivot in the given column.
func (b *basis) exchanged(k, column int) basis {
	var other basis
	for i, row := range b.rows {
		other.add(slices.Clone(row), b.pivots[i])
	}
	other.pivots[k] = column
	for j, c := range b.rows[k] {
		if c.Value != 0 {
			other.rows[k][j] = c.Over(b.rows[k][column])
		}
	}
	for i, row := range other.rows {
		if i != k {
			eliminate(row, other.rows[k], column)
		}
	}
	return other
}

// cost counts what makes laws awkward: most of all negative weights, then any weights, and least
// a pivot that is a Factor, whose equation is worth keeping for the face that it gives.
func (b *basis) cost(factor []bool) int {
	const negativeCost, weightCost, factorCost = 8, 2, 1
	cost := 0
	for k, row := range b.rows {
		for _, c := range row {
			if c.Value < 0 {
				cost += negativeCost
			} else if c.Value > 0 {
				cost += weightCost
			}
		}
		if factor[b.pivots[k]] {
			cost += factorCost
		}
	}
	return cost
}
