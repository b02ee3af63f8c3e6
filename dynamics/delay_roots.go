package dynamics

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// extraListedRoots beyond one for each state show the next two pairs.
	extraListedRoots = 4
	// extraFollowedRoots beyond one for each state are watched along a branch: more Hopf points than a slider can show.
	extraFollowedRoots = 24
	// rootsBudget, in multiplications, bounds one diagram: some ten seconds, or 250 of the largest spectra.
	rootsBudget = 4e10
	// rootRounding is a root's error as a share of the fastest rate: some hundreds of roundings.
	rootRounding = 1e-13

	missedRootsCaveat = "the lags are too long or too many to rule out an unstable characteristic root"
)

// withoutTotals drops the neutral root that each conservation law gives.
func withoutTotals(roots []complex128, laws int, discrete bool) []complex128 {
	for ; laws > 0 && len(roots) > 0; laws-- {
		k := linalg.Nearest(roots, neutralEigenvalue(discrete))
		roots = slices.Delete(roots, k, k+1)
	}
	return roots
}

// classifyByRoots replaces the skeleton's verdicts by those of the characteristic roots.
func (m *Model) classifyByRoots(ctx context.Context, v Values, found *Equilibria) {
	equations := delay.NewEquations(m.definition, v.Parameters)
	sizes := m.sizes(v)
	budget := int64(classifyingBudget)
	caveat := func(text string) {
		if !strings.Contains(found.Caveat, text) {
			found.Caveat = strings.TrimPrefix(found.Caveat+"; "+text, "; ")
		}
	}
	for k := range found.Points {
		e := &found.Points[k]
		skeleton := e.Kind
		e.Kind = Unclassified
		e.Stability = Undecided
		e.Eigenvalues = nil
		if budget < 0 || ctx.Err() != nil {
			caveat(unclassifiedCaveat)
			continue
		}
		linear := equations.At(e.State, sizes)
		if linear == nil {
			if skeleton == NonSmooth || equations.Beside(e.State) != nil {
				e.Kind = NonSmooth
			}
			continue
		}
		spectrum := listedRoots(linear)
		budget -= spectrum.Work
		spectrum.Roots = withoutTotals(spectrum.Roots, len(found.Laws), m.Discrete)
		if len(spectrum.Roots) > 0 {
			if skeleton == NonHyperbolic && !m.Discrete { // Δ(0) is the skeleton's Jacobian, but for its sign
				snapNearestEigenvalue(spectrum.Roots, 0)
			}
			e.judgeByRoots(spectrum, len(m.States)-len(found.Laws), m.Discrete)
		}
		if !spectrum.Complete && e.Stability != Unstable {
			caveat(missedRootsCaveat)
		}
	}
}

// listedRoots looks again if the roots to be listed lie left of the half plane that the first search covers.
func listedRoots(linear *delay.Linear) delay.Spectrum {
	count := linear.N + extraListedRoots
	first := linear.Rightmost(count, 0)
	if linear.Discrete || !first.Complete || len(first.Roots) == 0 {
		return first
	}
	second := linear.Rightmost(count, real(first.Roots[len(first.Roots)-1]))
	second.Work += first.Work
	return second
}

// judgeByRoots takes the kind from as many roots as there are states, so that with short lags it is the skeleton's.
// A map's is from all of them.
func (e *Equilibrium) judgeByRoots(spectrum delay.Spectrum, states int, discrete bool) {
	roots := spectrum.Roots
	errors := slices.Repeat([]float64{rootRounding * spectrum.Rate}, len(roots))
	e.Kind, e.Stability = classify(roots, errors, discrete)
	if !discrete {
		e.Kind, _ = classify(delay.Leading(roots, states), errors, discrete)
	}
	if !spectrum.Complete && e.Stability != Unstable {
		e.Kind = Unclassified
		e.Stability = Undecided
		return
	}
	linalg.SortEigenvalues(roots)
	e.Eigenvalues = roots
}

// delayedRoots finds the characteristic roots along branches and curves.
type delayedRoots struct {
	equations *delay.Equations
	// followed is the number of roots that are watched.
	followed int
	// lagsMove says that a lag depends on the state, which the normal form does not allow for.
	lagsMove bool
	// work counts multiplications. Beyond its budget, or once stopped is done, no more roots are found.
	work, spectra int64
	stopped       func() bool
	// incomplete and crowded say that a root may have been missed, and that more were unstable than are followed.
	incomplete, crowded bool
	// unjudged says that there was no linearisation somewhere.
	unjudged bool
}

// newDelayedRoots is nil for a model without delays.
func (m *Model) newDelayedRoots(v Values, free ...int) *delayedRoots {
	if !m.Delayed {
		return nil
	}
	return &delayedRoots{
		equations: delay.NewEquations(m.definition, v.Parameters, free...),
		followed:  len(m.States) + extraFollowedRoots,
		lagsMove:  m.lagsUseState(),
	}
}

// stopWith makes the search give up once ctx is done. r may be nil.
func (r *delayedRoots) stopWith(ctx context.Context) {
	if r != nil {
		r.stopped = func() bool { return ctx.Err() != nil }
	}
}

// load sets the free parameters from the unknowns z, and returns the state.
func (r *delayedRoots) load(f *fixedPoints, z []float64) []float64 {
	x := f.load(z)
	copy(r.equations.Wide.P, f.system.P)
	return x
}

// at returns the rightmost roots at z, or nil if they do not settle the stability.
func (r *delayedRoots) at(f *fixedPoints, z []float64) []complex128 {
	if r.spent() || r.stopped() {
		return nil
	}
	x := r.load(f, z)
	var linear *delay.Linear
	if len(f.present) < f.system.N && !f.system.Piecewise() {
		linear = r.equations.At(x, f.sizes) // formulas may be singular on a face
	} else {
		linear = r.equations.Beside(x)
	}
	if linear == nil {
		r.unjudged = true
		return nil
	}
	spectrum := linear.Rightmost(r.followed, 0)
	r.work += spectrum.Work
	r.spectra++
	r.incomplete = r.incomplete || !spectrum.Complete
	roots := withoutTotals(spectrum.Roots, len(f.totals.laws), linear.Discrete)
	if len(roots) == 0 || !spectrum.Complete && margin(roots[0], linear.Discrete) <= 0 {
		return nil
	}
	r.crowded = r.crowded || len(roots) >= r.followed && margin(roots[len(roots)-1], linear.Discrete) > 0
	return roots
}

func (r *delayedRoots) spent() bool { return r.work > rootsBudget }

// crossingsLeft is most, or as many fewer as half of the remaining budget can locate. r may be nil.
func (r *delayedRoots) crossingsLeft(most int) int {
	if r == nil || r.work == 0 {
		return most
	}
	perCrossing := spectraPerCrossing * (r.work/r.spectra + 1)
	return min(most, int(max(rootsBudget-r.work, 0)/(2*perCrossing)))
}

// spectrum has the same number of margins all along a branch, so that each is continuous where it is near zero.
func (r *delayedRoots) spectrum(roots []complex128, discrete bool) arc.Spectrum {
	s := spectrumOf(roots, discrete)
	if len(roots) == 0 {
		return s
	}
	far := -math.Max(linalg.MaxAbs(s.Margins), largestModulus(roots))
	if far == 0 {
		far = -1
	}
	s.Margins = append(slices.Repeat([]float64{far}, r.followed), s.Margins...)
	s.Margins = s.Margins[len(s.Margins)-r.followed:]
	return s
}

// caveats say what the search for roots has left out. r may be nil.
func (r *delayedRoots) caveats() []string {
	var caveats []string
	if r == nil {
		return nil
	}
	if r.incomplete {
		caveats = append(caveats, missedRootsCaveat)
	}
	if r.unjudged && !r.equations.Wide.Piecewise() {
		caveats = append(caveats, "stability is undecided where a lag is negative, or in a map not whole, "+
			"or the equations have no derivative")
	}
	if r.crowded {
		caveats = append(caveats, manyPointsCaveat)
	}
	if r.spent() {
		caveats = append(caveats, "the work budget for characteristic roots ran out, so bifurcations may be missing")
	}
	if r.equations.Wide.Discrete {
		caveats = append(caveats, delayedMapOrbits)
	}
	return caveats
}

// cubicCoefficient is that of fixedPoints, with the delays.
func (r *delayedRoots) cubicCoefficient(f *fixedPoints, z []float64, root complex128) (coefficient, size float64) {
	if r.lagsMove || len(f.totals.laws) > 0 {
		return math.NaN(), 0
	}
	x := r.load(f, z)
	wide := r.equations.Widen(x)
	derivative := func(directions ...[]complex128) []complex128 {
		return multilinear(r.equations.Wide, wide, directions...)
	}
	return r.equations.CubicCoefficient(x, root, derivative)
}
