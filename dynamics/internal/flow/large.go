package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// Beyond mostSmall states, no check of a run may evaluate the system once for each of them.
	mostSmall = 32
	// flushedSize is the size below which a large system's non-negative state is zero. It is below leastTolerance.
	// Subnormal numbers take a hundred times longer, and the empty patches ahead of a front are full of them.
	flushedSize = 1e-295
	// grazeScreening widens the band of a graze, so that moving all states at once cannot hide it by cancelling.
	grazeScreening = 1000
)

func (r *Run) isLarge() bool { return len(r.X) > mostSmall }

// dashLimits gives the size at which a dash has shown a blow-up, and by how much to divide its budgets.
// A dash cannot be cancelled, and crossing all of floating point would take the largest systems many seconds.
func (r *Run) dashLimits() (blownUp float64, divisor int) {
	const (
		mostPatient = 200  // states, at which a whole dash takes some tenths of a second
		plainGrowth = 1e20 // within an instant, which nothing in a model of so many patches turns back
		impatience  = 10   // leaves several times the attempts that such growth takes
	)
	if len(r.X) <= mostPatient {
		return Bound, 1
	}
	return min(Bound, plainGrowth*max(r.largestPeak, r.noiseSize)), impatience
}

// mayReachZero marks the states for which reachesZero is worth asking. In a large system it shrinks every 13th and
// then every 17th state at once, so that two which share a formula are seldom both tiny in both rounds.
func mayReachZero(s *system.System, t float64, x []float64) []bool {
	if s.N <= mostSmall || !slices.Contains(s.Factor, true) {
		return s.Factor
	}
	suspect := make([]bool, s.N)
	probe := make([]float64, s.N)
	for _, stride := range []int{13, 17} {
		for first := range stride {
			copy(probe, x)
			for i := first; i < s.N; i += stride {
				probe[i] = math.Copysign(nearProbe, x[i])
			}
			growth, _ := s.Balance.Eval(t, probe)
			for i := first; i < s.N; i += stride {
				suspect[i] = suspect[i] || !(math.Abs(growth[i]) <= singularRate)
			}
		}
	}
	return suspect
}

// mayGraze screens all states at once for lingersOnSwitch.
func (r *Run) mayGraze() bool {
	w := r.switches
	for j, x := range r.X {
		_, uneven := math.Modf(float64(j) * math.Phi)
		r.scratch[j] = x * (1 + grazeScreening*grazeTolerances*r.options.RelTol*(1+uneven))
	}
	moved, _ := w.margins.Eval(r.T, r.scratch)
	w.end = append(w.end[:0], moved...)
	here, _ := w.margins.Eval(r.T, r.X)
	count := len(here) / 2
	for i := range count {
		band := math.Abs(w.end[i] - here[i])
		if math.Abs(here[i]) < band && math.Abs(here[count+i])*grazeShare*r.options.Span < band {
			return true
		}
	}
	return false
}

// settleTinyValues sets to zero the values at the end of a large system's step that cannot be told from it.
// Among thousands of states some always lie there, and taking the step back for each would stop the run.
func (r *Run) settleTinyValues() {
	s := r.Solver
	for i, y := range s.Y {
		if y != 0 && y < flushedSize && y > -s.Abs[i] && r.nonNegative[i] && !r.Log[i] {
			s.Y[i] = 0
		}
	}
}

// manyLostStatesGrow is lostStatesGrow by sparse elimination, on the Jacobian less the slowest growth that counts.
func (r *Run) manyLostStatesGrow() bool {
	sparse := r.System.Growth(make([]bool, len(r.X))).Sparse()
	if sparse.Elimination == nil {
		return true // for all that we can tell
	}
	if r.lostFactors == nil {
		r.lostFactors = linalg.NewSparseLU[float64](sparse.Elimination)
	}
	diagonal := slices.Repeat([]float64{1}, sparse.Size)
	isLost := make([]bool, sparse.Size)
	for _, i := range r.lost {
		diagonal[i] = r.options.RelTol / r.options.Span
		isLost[i] = true
	}
	values := sparse.Values(r.T, r.X)
	for k, e := range sparse.Entries {
		if e.Row < sparse.N && !isLost[e.Row] {
			values[k] = 0
		}
	}
	if !r.lostFactors.Factor(diagonal, values) {
		return false
	}
	return slices.ContainsFunc(r.lost, func(i int) bool { return r.lostFactors.Pivot(i) < 0 })
}
