package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// driftsAway reports whether the run will leave the non-hyperbolic equilibrium x again, once its quick
// directions have died away. values are the eigenvalues there.
func (f *flowSearch) driftsAway(x, units []float64, values []complex128) bool {
	if values == nil {
		return false
	}
	if marginsOnBoundary(spectrumOf(values, false)) == 1 && len(f.laws) == 0 {
		return f.repelledAlongCenter(x, units)
	}
	// With several slow directions, ask whether a rare state grows when it alone is off the equilibrium.
	for i, v := range x {
		if v != 0 || !f.Log[i] {
			continue
		}
		probe := slices.Clone(x)
		probe[i] = math.Copysign(nonHyperbolicDistance*units[i], f.X[i])
		if directions(f.System, probe)[i] > 0 {
			return true
		}
	}
	return false
}

// repelledAlongCenter reports whether the flow on the centre manifold of x, on the run's side, leads away from x.
// With v and w the right and left null vectors and w·v = 1, that flow is s' = w·f(x + s·v + h), where h lies
// across v and comes from one Newton step: (J - v·wᵀ)·h = v·(w·f) - f.
func (f *flowSearch) repelledAlongCenter(x, units []float64) bool {
	n := len(f.living)
	jacobian := linalg.Submatrix(f.System.Jacobian(x, f.sizes()), f.System.N, f.living)
	right, left := linalg.Eigenvectors(jacobian, n, 0)
	if right == nil {
		return true // unknown, so no verdict
	}
	v, _ := linalg.Parts(right)
	w, _ := linalg.Parts(left)
	w = linalg.Moved(make([]float64, n), 1/linalg.Dot(w, v), w)
	side := 0.0
	reach := math.Inf(1)
	for k, i := range f.living {
		offset := f.X[i] - x[i]
		if f.Log[i] && f.X[i] == 0 {
			offset = math.Copysign(smallestIterate, f.start[i]) // it has only underflowed
		}
		side += w[k] * offset
		reach = min(reach, nonHyperbolicDistance*units[i]/math.Abs(v[k]))
		for j := range n {
			jacobian[k*n+j] -= v[k] * w[j]
		}
	}
	probe := f.movedAlong(x, math.Copysign(reach, side), v)
	var lu linalg.LU
	if lu.Factor(jacobian, n, 0) {
		rate, _ := f.livingRates(probe)
		h := linalg.Moved(rate, -linalg.Dot(w, rate), v)
		lu.Solve(h)
		probe = f.movedAlong(probe, -1, h)
	}
	rate, bounds := f.livingRates(probe)
	noise := 0.0
	for k, bound := range bounds {
		noise += math.Abs(w[k]) * bound
	}
	return math.Copysign(1, side)*linalg.Dot(w, rate) > system.RootSlack*noise
}

// movedAlong returns x + step·direction, for a direction within the living states.
func (f *flowSearch) movedAlong(x []float64, step float64, direction []float64) []float64 {
	x = slices.Clone(x)
	for k, i := range f.living {
		x[i] += step * direction[k]
	}
	return x
}

// livingRates returns the living states' rates at x, and bounds on their rounding errors.
func (f *flowSearch) livingRates(x []float64) (rates, bounds []float64) {
	allRates, allBounds := f.System.Rule.WithError(x, false)
	for _, i := range f.living {
		rates = append(rates, allRates[i])
		bounds = append(bounds, allBounds[i])
	}
	return rates, bounds
}
