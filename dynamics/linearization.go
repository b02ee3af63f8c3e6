package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// An eigenvalue's error is errorSafety times the most that it moves in errorSamples perturbed
	// Jacobians. The factor covers samples whose parts happen to cancel.
	errorSamples = 4
	errorSafety  = 3
	// parameterRounding is a few units in the last place of a decimal parameter.
	parameterRounding = 0x1p-50
	// classifyingBudget, in multiplications, is a second or two. However large the model, it allows the first
	// alwaysClassified roots, which include those that the run leads to.
	classifyingBudget = 4e9
	alwaysClassified  = 8
)

// linearizer classifies the roots of one system, at the totals of its laws.
type linearizer struct {
	model  *Model
	values Values
	system *system.System
	laws   system.Laws
	usual  []float64
	// rounded are the model at parameters that differ by rounding, built on first use.
	rounded []*system.System
}

// equilibria classifies the roots while the budget lasts, and lists the rest as Unclassified.
func (l *linearizer) equilibria(
	ctx context.Context, found [][]float64, budget int64,
) (points []Equilibrium, allClassified bool) {
	allClassified = true
	for k, x := range found {
		if ctx.Err() != nil {
			break
		}
		if k >= alwaysClassified && budget < 0 {
			points = append(points, l.unclassified(x))
			allClassified = false
			continue
		}
		budget -= (1 + errorSamples) * spectrumWork(l.coupledStates(x))
		points = append(points, l.equilibrium(x))
	}
	return points, allClassified
}

// coupledStates counts all but the Factor states that are zero, whose eigenvalues lie on the diagonal.
func (l *linearizer) coupledStates(x []float64) int {
	count := 0
	for i, v := range x {
		if v != 0 || !l.system.Factor[i] {
			count++
		}
	}
	return count
}

func (l *linearizer) unclassified(x []float64) Equilibrium {
	e := Equilibrium{State: x, Kind: Unclassified, Stability: Undecided}
	for i, nonNegative := range l.system.NonNegative {
		e.Negative = e.Negative || nonNegative && x[i] < 0
	}
	return e
}

// equilibrium linearises at the root x.
func (l *linearizer) equilibrium(x []float64) Equilibrium {
	scale := l.scaleAt(x)
	solver := roots.NewSolver(l.system, scale)
	x, multiple := solver.Multiple(x)
	e := l.unclassified(x)
	jacobian := l.system.Jacobian(x, scale)
	if jacobian == nil {
		e.Kind = NonSmooth
		return e
	}
	values := l.eigenvalues(jacobian)
	if values == nil {
		return e
	}
	errors := l.errors(solver, values, jacobian, x)
	if multiple {
		// What is left of the vanishing eigenvalue is the root's own error.
		snapNearestEigenvalue(values, neutralEigenvalue(l.system.Discrete))
	}
	for k, value := range values {
		if math.Abs(imag(value)) <= errors[k] {
			values[k] = complex(real(value), 0) // a repeated eigenvalue, split by rounding
		}
	}
	e.Kind, e.Stability = classify(values, errors, l.system.Discrete)
	linalg.SortEigenvalues(values)
	e.Eigenvalues = values
	return e
}

// scaleAt is the usual size of each state, unless x lies far below it.
func (l *linearizer) scaleAt(x []float64) []float64 {
	scale := slices.Clone(l.usual)
	for i, v := range x {
		if v != 0 && math.Abs(v) < scale[i]/roots.Reach {
			scale[i] = math.Abs(v)
		}
	}
	return scale
}

func (l *linearizer) eigenvalues(jacobian []float64) []complex128 {
	n := l.system.N
	return linalg.CarefulEigenvalues(l.laws.Reduce(jacobian, n), n-len(l.laws))
}

// errors estimates each eigenvalue's error by perturbing each entry of the Jacobian by its own
// (stochastic arithmetic). Unlike a bound by norms, this ignores the units, and holds at a defective eigenvalue.
func (l *linearizer) errors(solver *roots.Solver, values []complex128, jacobian, x []float64) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	errors := make([]float64, len(values))
	blur := solver.Blur(x)
	for sample := range errorSamples {
		perturbed := linalg.Moved(jacobian, 1, blur.Sample(random))
		if mayBeCancellation(values) {
			l.addParameterError(perturbed, x, sample, random)
		}
		others := l.eigenvalues(perturbed)
		if others == nil {
			return slices.Repeat([]float64{math.Inf(1)}, len(values))
		}
		for k, value := range values {
			errors[k] = max(errors[k], errorSafety*cmplx.Abs(others[linalg.Nearest(others, value)]-value))
		}
	}
	return errors
}

// mayBeCancellation reports whether an eigenvalue is so small beside the others, if there are any,
// that it could be what rounding left of parameters that cancel, as in 0.3 - 0.1 - 0.2.
func mayBeCancellation(values []complex128) bool {
	largest := 0.0
	for _, value := range values {
		largest = max(largest, cmplx.Abs(value))
	}
	tiny := func(value complex128) bool { return math.Abs(real(value)) < boundaryWidth*largest }
	return len(values) == 1 || slices.ContainsFunc(values, tiny)
}

// addParameterError adds the change in the Jacobian when the parameters are rounded another way.
// The system's own error bounds miss it, since its constants are already folded.
func (l *linearizer) addParameterError(jacobian, x []float64, sample int, random *rand.Rand) {
	if sample == len(l.rounded) {
		v := l.values.Clone()
		for i, p := range v.Parameters {
			if exact := float64(float32(p)) == p; !exact {
				v.Parameters[i] *= 1 + parameterRounding*roots.Jitter(random)
			}
		}
		l.rounded = append(l.rounded, l.model.system(v))
	}
	_, here, _ := l.system.Rule.Linearize(0, x)
	_, there, _ := l.rounded[sample].Rule.Linearize(0, x)
	if change := linalg.Moved(there, -1, here); linalg.Finite(change) {
		copy(jacobian, linalg.Moved(jacobian, 1, change)) // Reduce ignores the rows that laws replaced
	}
}

// snapNearestEigenvalue replaces the value nearest to target, and its conjugate, by target.
func snapNearestEigenvalue(values []complex128, target complex128) {
	nearest := values[linalg.Nearest(values, target)]
	for i, value := range values {
		if value == nearest || value == cmplx.Conj(nearest) {
			values[i] = target
		}
	}
}
