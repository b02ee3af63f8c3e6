package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// When a flow has come to rest. Distances are relative to the size of each state.
const (
	// restingStep is the most that the last step may move a run that is worth a search for an equilibrium.
	restingStep = 0.05
	// restDistance is near enough for quadratic terms to be a fraction of a percent of the linear ones.
	restDistance = 2e-3
	// restCubicBound is the largest cubic coefficient of the normal form allowed for, relative to the eigenvalue.
	restCubicBound = 100
	// linearMisfit is the share of the distance by which the linearisation may miss the run.
	linearMisfit = 0.1
	// Within surelyLinear, the solver's error would swamp that test.
	surelyLinear = 1e-7
	// nonHyperbolicDistance is far less than restDistance, since no eigenvalue vouches for the rest of the way.
	nonHyperbolicDistance = 1e-6
	// Within stalledDistance, the solver's error hides whether the run still closes in.
	stalledDistance = 1e-8
	// extinctionDistance is for a face with no Jacobian, where only depth tells extinction from a trough.
	extinctionDistance = 1e-60
)

// restingAt is the outcome of a run that ends at the equilibrium x.
func (f *flowSearch) restingAt(x []float64) Outcome {
	o := Outcome{Kind: OutcomeEquilibrium, State: slices.Clone(x), LyapunovExponent: math.NaN()}
	if values := f.livingEigenvalues(x); len(values) > 0 {
		o.LyapunovExponent = real(values[len(values)-1])
	}
	return o
}

func (f *flowSearch) livingEigenvalues(x []float64) []complex128 {
	jacobian := f.System.Jacobian(x, f.sizes())
	if jacobian == nil {
		return nil
	}
	return linalg.Eigenvalues(f.freeJacobian(jacobian))
}

// freeJacobian restricts a Jacobian to the directions in which the run can move: the living states, at their totals.
func (f *flowSearch) freeJacobian(jacobian []float64) (matrix []float64, size int) {
	laws := f.livingLaws()
	independent := laws.Independent(f.System.N)
	var keep []int
	for k, i := range independent {
		if slices.Contains(f.living, i) {
			keep = append(keep, k)
		}
	}
	return linalg.Submatrix(laws.Reduce(jacobian, f.System.N), len(independent), keep), len(keep)
}

// livingLaws are the conservation laws that give a living state.
func (f *flowSearch) livingLaws() system.Laws {
	givesAbsent := func(law system.Law) bool { return !slices.Contains(f.living, law.Dependent) }
	return slices.DeleteFunc(slices.Clone(f.laws), givesAbsent)
}

// heldSystem is the system whose equilibria have the start's totals.
func (f *flowSearch) heldSystem() *system.System {
	if f.held == nil {
		f.held = f.System.AtTotals(f.livingLaws(), f.start)
	}
	return f.held
}

// settled looks, by Newton's method, for an equilibrium that the run can no longer escape from.
func (f *flowSearch) settled() (Outcome, bool) {
	sizes := f.sizes()
	if f.T > f.T0 && f.lastStepLength(sizes) > restingStep {
		return Outcome{}, false
	}
	solver := roots.NewSolver(f.heldSystem(), f.currentSizes())
	solver.StopWith(f.ctx)
	guesses := [][]float64{f.withoutFaded(sizes), f.X}
	if slices.Equal(guesses[0], f.X) {
		guesses = guesses[:1]
	}
	for _, guess := range guesses {
		if x := solver.Near(guess); x != nil && f.System.Admissible(x) && f.attractedTo(x, sizes) {
			return f.restingAt(x), true
		}
	}
	return Outcome{}, false
}

// currentSizes is sizes with a logarithmic state's own value, so that no small equilibrium is taken for zero.
func (f *flowSearch) currentSizes() []float64 {
	sizes := f.sizes()
	for i, isLog := range f.Log {
		if isLog && f.X[i] != 0 {
			sizes[i] = math.Abs(f.X[i])
		}
	}
	return sizes
}

// lastStepLength measures the last step against the states' sizes, so that a state which has all
// but vanished is still, however fast its logarithm falls.
func (f *flowSearch) lastStepLength(sizes []float64) float64 {
	units := slices.Clone(sizes)
	for i, isLog := range f.Log {
		if isLog {
			units[i] /= math.Abs(f.X[i])
		}
	}
	return linalg.Distance(f.Solver.Y, f.Solver.Y0, units)
}

// withoutFaded returns the current state, with zero for each entry that seems on its way there.
func (f *flowSearch) withoutFaded(sizes []float64) []float64 {
	x := slices.Clone(f.X)
	for i := range x {
		mayVanish := !f.Log[i] || f.Solver.F[i] <= 0
		if mayVanish && math.Abs(x[i]) < fadedShare*sizes[i] {
			x[i] = 0
		}
	}
	return x
}

// isInvaded reports whether a state that is zero at the equilibrium x is growing, in the run or there.
func (f *flowSearch) isInvaded(x []float64) bool {
	there := directions(f.System, x)
	for i, v := range x {
		if v == 0 && f.Log[i] && (f.Solver.F[i] > 0 || there[i] > 0 || thrivesWhenRare(f.System, x, i)) {
			return true
		}
	}
	return false
}

// fadesLinearly reports whether each state that is zero at the equilibrium x falls at about the rate that it has there.
// However small the state is, other equilibria may lie below it until then.
func (f *flowSearch) fadesLinearly(x []float64) bool {
	const misfit = 0.5 // of the rate there: with less, the rate cannot pass through zero on the way
	there, _ := f.System.Balance.Eval(0, x)
	for i, v := range x {
		if v == 0 && f.Log[i] && math.Abs(f.Solver.F[i]-there[i]) > misfit*math.Abs(there[i]) {
			return false
		}
	}
	return true
}

// unitsAt returns the units in which to measure the distance to the equilibrium x.
func (f *flowSearch) unitsAt(x, sizes []float64) []float64 {
	units := make([]float64, len(x))
	for i, v := range x {
		switch {
		case v == 0:
			units[i] = min(sizes[i], f.usual[i])
		case f.Log[i]:
			units[i] = math.Abs(v)
		default:
			units[i] = max(math.Abs(v), fadedShare*sizes[i])
		}
	}
	return units
}

// attractedTo reports whether the run will end at the equilibrium x.
func (f *flowSearch) attractedTo(x, sizes []float64) bool {
	if f.isInvaded(x) {
		return false
	}
	units := f.unitsAt(x, sizes)
	distance := linalg.Distance(f.X, x, units)
	if !(distance < restDistance) {
		return false
	}
	closingIn := distance < f.lastDistance || distance < stalledDistance
	f.lastDistance = distance
	values := f.livingEigenvalues(x)
	switch stabilityOf(spectrumOf(values, false)) {
	case Stable:
		// Beside a Hopf point, r' = r(Re λ + a·r²): the cubic term outweighs a weak decay until r is very small.
		leading := values[len(values)-1]
		decayDominates := restCubicBound*distance*distance*cmplx.Abs(leading) < -real(leading)
		return decayDominates && f.fadesLinearly(x) && f.isLinear(x, units, distance)
	case Undecided:
		if values == nil && zeros(x) > 0 {
			// A deep trough can pass for extinction, above all in an oscillation that grows.
			oscillates := len(f.peaks.all) >= 2
			return distance < extinctionDistance && !oscillates
		}
		spirals := values != nil && imag(critical(values, false)) != 0
		return distance < nonHyperbolicDistance && closingIn && !spirals && !f.driftsAway(x, units, values)
	}
	return false
}

// isLinear reports whether the linearisation at the equilibrium x predicts the run's rate:
// whether x + J⁻¹f(X) is near the current state X.
func (f *flowSearch) isLinear(x, units []float64, distance float64) bool {
	if distance < surelyLinear {
		return true
	}
	var lu linalg.LU
	if !lu.Factor(f.heldSystem().Jacobian(x, units), f.System.N, 0) {
		return false
	}
	rate, _ := f.heldSystem().Rule.Eval(0, f.X)
	offset := slices.Clone(rate)
	lu.Solve(offset)
	return linalg.Distance(linalg.Moved(x, 1, offset), f.X, units) < linearMisfit*distance
}
