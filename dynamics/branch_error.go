package dynamics

import (
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// errorTrials is how many patterns of rounding are tried. One alone may cancel by chance.
	errorTrials = 3
	// errorSlack times the largest change in a trial is taken for the error, as a few trials miss the worst
	// case, and a Newton step at a multiple root goes only part of the way.
	errorSlack = 10
	// eigenvalueRounding is the least error of an eigenvalue, relative to the largest: some fifty roundings.
	eigenvalueRounding = 1e-14
	// stateRounding is the relative error of a short sum of states.
	stateRounding = 0x1p-51
	// mostSingularPoints of a branch may have large errors only because another branch meets it there:
	// one at each end, and one at its start.
	mostSingularPoints = 3
)

// marginErrors estimates the error of each margin at a place, from how far it moves when the point is solved
// for again, with the equations and their Jacobian changed by their rounding errors. It returns nil on failure.
func (b tracedBranch) marginErrors(place float64) []float64 {
	if b.delays != nil {
		return nil // a root is refined on its own equation, so the spectrum's noise covers its error
	}
	z := b.path.At(place)
	if z == nil {
		return nil
	}
	values := b.eigenvalues(z)
	if values == nil {
		return nil
	}
	here := spectrumOf(values, b.system.Discrete)
	slopeErrors := b.jacobianErrors(z)
	least := eigenvalueRounding * largestModulus(values)
	if slopeErrors == nil {
		least = max(least, here.Noise)
	}
	errors := slices.Repeat([]float64{least}, len(values))
	for trial, moved := range b.displacements(place, z) {
		matrix := b.fullMatrix(moved)
		if matrix == nil {
			continue
		}
		for k, bound := range slopeErrors {
			matrix[k] += trialSign(trial, k) * bound
		}
		changed := spectrumOf(b.totals.eigenvalues(matrix, b.system.N), b.system.Discrete)
		for k, m := range changed.Margins {
			errors[k] = max(errors[k], errorSlack*math.Abs(m-here.Margins[k]))
		}
	}
	return errorsByRank(here.Margins, errors)
}

// errorsByRank allows for margins that may change places within their errors: the kth in order lies between
// the kth lowest of their lower bounds and the kth lowest of their upper ones. The side towards zero counts.
func errorsByRank(margins, errors []float64) []float64 {
	lower := linalg.Moved(margins, -1, errors)
	upper := linalg.Moved(margins, 1, errors)
	slices.Sort(lower)
	slices.Sort(upper)
	widened := make([]float64, len(margins))
	for k, m := range margins {
		widened[k] = upper[k] - m
		if m > 0 {
			widened[k] = m - lower[k]
		}
	}
	return widened
}

// displacements returns, for each trial, a point that solves the equations as well as z does.
func (b tracedBranch) displacements(place float64, z []float64) [][]float64 {
	bounds := b.residualErrors(z)
	points := make([][]float64, errorTrials)
	for trial := range points {
		offsets := make([]float64, len(bounds))
		for k, bound := range bounds {
			offsets[k] = trialSign(trial, k) * bound
		}
		points[trial] = b.path.Displaced(place, z, offsets)
		if points[trial] == nil {
			points[trial] = z
		}
	}
	return points
}

// trialSign gives entry k a fixed sign for each trial, with no short pattern. The first trial's are all positive.
func trialSign(trial, k int) float64 {
	return math.Copysign(1, math.Cos(float64(trial*(k+1)*(k+1))))
}

// residualErrors bounds the rounding error of each equation at z, as far as it is known.
func (f *fixedPoints) residualErrors(z []float64) []float64 {
	x := f.load(z)
	_, bounds := f.form.WithError(x, false)
	errors := f.unknowns(bounds)
	for _, law := range f.laws {
		errors[law.row] = 0
		for k, w := range law.weights {
			errors[law.row] += stateRounding * math.Abs(w*z[k])
		}
	}
	if !linalg.Finite(errors) {
		clear(errors)
	}
	return errors
}

// jacobianErrors bounds the rounding error of each entry of fullMatrix. It returns nil where none is known:
// along a periodic orbit, or where a formula is 0/0.
func (f *fixedPoints) jacobianErrors(z []float64) []float64 {
	if f.period > 1 {
		return nil
	}
	s := f.system
	values, bounds := s.Rule.WithError(f.load(z), true)
	if !linalg.Finite(values) {
		return nil
	}
	return linalg.Square(bounds[s.N:], s.N, s.Stride())
}

// branchStability is stabilityOf by the estimated error, where there is one.
func branchStability(s arc.Spectrum) Stability {
	if len(s.Errors) > 0 {
		s.Noise = s.NoiseOf(len(s.Margins) - 1)
	}
	return stabilityOf(s)
}

// noteUnresolved says where a bifurcation could hide in the errors of the eigenvalues.
func (c *continuation) noteUnresolved(b tracedBranch, spectra []arc.Spectrum, crossings []arc.Crossing) {
	drowned := 0
	for _, s := range spectra {
		if drownedInError(s) {
			drowned++
		}
	}
	if drowned > mostSingularPoints {
		c.caveat("on part of a branch the eigenvalues are lost in rounding, so no bifurcation can be told there")
		return
	}
	if i, found := b.path.Unresolved(spectra, crossings); found {
		c.noteUnlocated(b, b.path.Points[i])
	}
}

func (c *continuation) noteUnlocated(b tracedBranch, z []float64) {
	name, value := c.model.Parameters[c.Sweep.Parameter].Name, sweptValue(z)
	text := fmt.Sprintf("%s near %s = %.3g", unlocatedCaveat, name, value)
	if c.isNegative(b.state(z), value) {
		text += ", at negative states that no run can reach"
	}
	c.caveat(text)
}

// drownedInError reports whether a margin that seemed to have a sign has lost it to its error.
func drownedInError(s arc.Spectrum) bool {
	for k, bound := range s.Errors {
		if size := math.Abs(s.Margins[k]); size > s.Noise && size <= bound {
			return true
		}
	}
	return false
}
