package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// cancelledWeight is the share of its terms within which a difference of weights is only rounding.
const cancelledWeight = 1e-12

// heldTotals keeps a branch at the start's values of the conserved totals. Its zero value holds nothing.
type heldTotals struct {
	laws  system.Laws
	start []float64
}

// eigenvalues are those of an n×n Jacobian, but for the trivial one of each law.
func (h heldTotals) eigenvalues(jacobian []float64, n int) []complex128 {
	return linalg.Eigenvalues(h.reduce(jacobian, n), n-len(h.laws))
}

// reduce turns an n×n Jacobian into that of the independent states.
func (h heldTotals) reduce(jacobian []float64, n int) []float64 {
	if len(h.laws) == 0 || jacobian == nil {
		return jacobian
	}
	return h.laws.Reduce(jacobian, n)
}

// lift completes a change of the independent states to one of all states that keeps the totals.
func (h heldTotals) lift(change []complex128) []complex128 {
	n := len(change) + len(h.laws)
	full := make([]complex128, n)
	for k, i := range h.laws.Independent(n) {
		full[i] = change[k]
		for _, law := range h.laws {
			full[law.Dependent] -= complex(law.Weights[i], 0) * change[k]
		}
	}
	return full
}

// restrict is the inverse of lift.
func (h heldTotals) restrict(full []complex128) []complex128 {
	var change []complex128
	for _, i := range h.laws.Independent(len(full)) {
		change = append(change, full[i])
	}
	return change
}

// faceLaw is a conservation law among the states present on a face. It takes the place of the
// equation in its row, which follows from the others.
type faceLaw struct {
	weights []float64
	total   float64
	row     int
}

// holding makes f solve at the totals, and returns f. A law's dependent state may be absent from
// the face, so the rows are chosen afresh, by Gaussian elimination.
func (f *fixedPoints) holding(totals heldTotals) *fixedPoints {
	f.totals = totals
	for _, whole := range totals.laws {
		law := faceLaw{weights: f.unknowns(whole.Weights), total: linalg.Dot(whole.Weights, totals.start)}
		for _, earlier := range f.laws {
			law.eliminate(earlier)
		}
		law.row = f.rowFor(law, whole.Dependent)
		if law.row >= 0 {
			f.laws = append(f.laws, law)
		}
	}
	return f
}

func (law *faceLaw) eliminate(earlier faceLaw) {
	multiple := law.weights[earlier.row] / earlier.weights[earlier.row]
	law.total -= multiple * earlier.total
	for k, w := range earlier.weights {
		law.weights[k] -= multiple * w
		if math.Abs(law.weights[k]) < cancelledWeight*math.Abs(multiple*w) {
			law.weights[k] = 0
		}
	}
}

// rowFor returns the equation that a law replaces, or -1 if the law says nothing on this face.
// It spares a Factor state's if it can, whose per-capita form keeps the crossing with a face regular.
func (f *fixedPoints) rowFor(law faceLaw, dependent int) int {
	if k := slices.Index(f.present, dependent); k >= 0 && law.weights[k] != 0 {
		return k
	}
	row := -1
	for k, w := range law.weights {
		if w != 0 && (row < 0 || f.system.Factor[f.present[row]]) {
			row = k
		}
	}
	return row
}

// imposeLaws writes each law, w·x - total = 0, over its row of the equations at z.
func (f *fixedPoints) imposeLaws(z []float64) {
	for _, law := range f.laws {
		f.residual[law.row] = linalg.Dot(law.weights, z) - law.total
		row := f.jacobian[law.row*len(z) : (law.row+1)*len(z)]
		clear(row)
		copy(row, law.weights)
	}
}
