package flow

import (
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// sparseTangent is the ivp.SparseProblem of a large system with one variation, whose work grows with the formulas.
type sparseTangent struct {
	*Tangent

	// single is the pattern of the system, and double, once it is needed, that with the variation.
	single, double *linalg.Pattern
	// variation and product have room for all of single's unknowns, and values for double's entries.
	variation, product, values []float64
}

func newSparseTangent(v *Tangent) *sparseTangent {
	p := v.Pattern()
	return &sparseTangent{
		Tangent:   v,
		single:    p,
		variation: make([]float64, p.Size),
		product:   make([]float64, p.Size),
	}
}

func (v *sparseTangent) Rate(t float64, y, rate []float64) bool {
	n := v.single.N
	copy(v.variation, y[n:])
	v.single.Multiply(v.product, v.Coordinates.SparseJacobian(t, y[:n]), v.variation)
	copy(rate[n:], v.product)
	return v.Coordinates.Rate(t, y[:n], rate[:n])
}

// Pattern has the system's Jacobian twice on the diagonal, as Tangent.Jacobian does.
func (v *sparseTangent) Pattern() *linalg.Pattern {
	if v.double != nil {
		return v.double
	}
	n := v.single.N
	place := func(unknown, block int) int {
		if unknown < n {
			return block*n + unknown
		}
		return n + block*(v.single.Size-n) + unknown
	}
	var entries []linalg.Entry
	for block := range 2 {
		for _, e := range v.single.Entries {
			entries = append(entries, linalg.Entry{Row: place(e.Row, block), Column: place(e.Column, block)})
		}
	}
	v.double = &linalg.Pattern{N: 2 * n, Size: 2 * v.single.Size, Entries: entries}
	v.double.Elimination = linalg.NewElimination(v.double.Size, entries, system.MostSparseWork)
	return v.double
}

func (v *sparseTangent) SparseJacobian(t float64, y []float64) []float64 {
	values := v.Coordinates.SparseJacobian(t, y[:v.single.N])
	v.values = append(v.values[:0], values...)
	v.values = append(v.values, values...)
	return v.values
}
