package expr

import (
	"math"
	"slices"
)

// Column is a list of numbers that formulas pick from. It is never changed, so graphs may share it.
type Column struct {
	values []float64
	bounds Interval
}

// NewColumn keeps values, of which there must be at least one.
func NewColumn(values []float64) *Column {
	return &Column{values: values, bounds: Interval{slices.Min(values), slices.Max(values)}}
}

// at is the value in a row, or in the nearest one that exists.
func (c *Column) at(row float64) float64 {
	if math.IsNaN(row) {
		return row
	}
	return c.values[int(min(max(row, 0), float64(len(c.values)-1)))]
}

// over bounds the values in some rows.
func (c *Column) over(rows Interval) Interval {
	if rows.isPoint() {
		return Exactly(c.at(rows.Min))
	}
	return c.bounds
}

// Pick is the value of a column in a row, counted from 0. It is one operation, however long the column.
// It has no derivative and shows no Pieces, so row should be the result of a Floor.
func (g *Graph) Pick(c *Column, row Ref) Ref {
	place := slices.Index(g.columns, c)
	if place < 0 {
		place = len(g.columns)
		g.columns = append(g.columns, c)
	}
	return g.Binary(opPick, row, g.Const(float64(place)))
}

// columnOf is the column that a node of opPick reads.
func (g *Graph) columnOf(n node) *Column {
	place, _ := g.Value(n.args[1])
	return g.columns[int(place)]
}

// applyWith is apply for any operation, since opPick needs the columns.
func applyWith(columns []*Column, op Op, a, b, c float64) float64 {
	if op == opPick {
		return columns[int(b)].at(a)
	}
	return apply(op, a, b, c)
}
