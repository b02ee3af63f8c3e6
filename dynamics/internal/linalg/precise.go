package linalg

import (
	"math/big"
	"slices"
)

// guardBits is how many of the last bits of a precise difference are taken to be rounding.
const guardBits = 64

// SolvePrecisely solves the equations [A | b], one a row, by Gaussian elimination in the precision
// of their entries. Unknowns that they leave free are zero. It returns nil if they contradict each other.
func SolvePrecisely(rows [][]*big.Float) []float64 {
	n := len(rows)
	pivots := slices.Repeat([]int{-1}, n)
	for k, row := range rows {
		column := largestEntry(row[:n])
		if column < 0 && row[n].Sign() != 0 {
			return nil
		}
		if column < 0 {
			continue
		}
		pivots[k] = column
		clearColumn(rows[k+1:], row, column)
	}
	x := make([]float64, n)
	for k, column := range slices.Backward(pivots) {
		if column >= 0 {
			clearColumn(rows[:k], rows[k], column)
			x[column], _ = new(big.Float).Quo(rows[k][n], rows[k][column]).Float64()
		}
	}
	return x
}

// clearColumn takes from each of rows the multiple of pivotRow that makes its entry in the column zero.
func clearColumn(rows [][]*big.Float, pivotRow []*big.Float, column int) {
	for _, row := range rows {
		if row[column].Sign() != 0 {
			subtractMultiple(row, pivotRow, new(big.Float).Quo(row[column], pivotRow[column]))
		}
	}
}

// largestEntry returns -1 for a row of zeros.
func largestEntry(row []*big.Float) int {
	best := -1
	for j, v := range row {
		if v.Sign() != 0 && (best < 0 || v.MantExp(nil) > row[best].MantExp(nil)) {
			best = j
		}
	}
	return best
}

// subtractMultiple replaces the entries of row, which may be shared, by row - multiple·other.
func subtractMultiple(row, other []*big.Float, multiple *big.Float) {
	for j, v := range other {
		if v.Sign() == 0 {
			continue
		}
		product := new(big.Float).Mul(multiple, v)
		difference := new(big.Float).Sub(row[j], product)
		cancelled := product.MantExp(nil) - difference.MantExp(nil)
		if cancelled > int(product.Prec())-guardBits { //nolint:gosec // a precision is small
			difference.SetInt64(0)
		}
		row[j] = difference
	}
}
