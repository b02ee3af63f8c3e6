package paper

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/claim"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

func notFound() Value { return Value{Word: "not found"} }

func numberFound(value float64) finding { return finding{Value: Value{Number: value}} }

func wordFound[T ~string](word T) finding { return finding{Value: Value{Word: string(word)}} }

// stabilityThroughout is that of coexistence over the whole sweep, or "changes".
func stabilityThroughout(d *dynamics.Diagram) Value {
	seen := notFound()
	for _, b := range d.Branches {
		for _, p := range b.Points {
			if slices.Contains(p.State, 0) {
				continue
			}
			here := Value{Word: string(p.Stability)}
			if seen != notFound() && seen != here {
				return Value{Word: "changes"}
			}
			seen = here
		}
	}
	return seen
}

// stateIn picks the claim's state from x.
func (c Claim) stateIn(m *dynamics.Model, x []float64) finding {
	i, err := m.State(c.State)
	if err != nil {
		return finding{Value: notFound(), doubt: err.Error()}
	}
	return numberFound(x[i])
}

// propertyOf measures what the claim says of an equilibrium.
func (c Claim) propertyOf(m *dynamics.Model, e dynamics.Equilibrium) finding {
	switch {
	case c.Measure == claim.State:
		return c.stateIn(m, e.State)
	case len(e.Eigenvalues) == 0:
		f := wordFound(e.Kind)
		f.doubt = "no eigenvalues could be computed there"
		return f
	case c.Measure == claim.Stability:
		return stabilityFound(e.Stability)
	case c.Measure == claim.Kind:
		return kindFound(dynamics.Kind(c.Printed), e, m.Discrete)
	case c.Measure == claim.Trace, c.Measure == claim.Determinant, c.Measure == claim.Discriminant:
		return c.planarFound(m, e)
	case c.line != nil:
		return c.matchedEigenvalue(e.Eigenvalues)
	}
	return c.eigenvalueIn(e.Eigenvalues)
}

const onTheBoundary = "the linearisation is on the boundary of stability, and does not decide"

func stabilityFound(stability dynamics.Stability) finding {
	f := wordFound(stability)
	if stability == dynamics.Undecided {
		f.doubt = onTheBoundary
	}
	return f
}

// kindFound gives the printed kind if that describes the equilibrium truly, though in other terms than ours.
func kindFound(printed dynamics.Kind, e dynamics.Equilibrium, discrete bool) finding {
	turns := slices.ContainsFunc(e.Eigenvalues, func(v complex128) bool { return imag(v) != 0 })
	isOneSided := slices.Contains(
		[]dynamics.Kind{dynamics.Node, dynamics.Focus, dynamics.Sink, dynamics.Source},
		e.Kind,
	)
	fits := false
	switch printed {
	case dynamics.Node:
		fits = isOneSided && !turns
	case dynamics.Focus:
		fits = isOneSided && turns
	case dynamics.Sink:
		fits = isOneSided && e.Stability == dynamics.Stable
	case dynamics.Source:
		fits = isOneSided && e.Stability == dynamics.Unstable
	case dynamics.Saddle:
		fits = e.Kind == dynamics.SaddleFocus
	case dynamics.SaddleFocus:
		fits = discrete && e.Kind == dynamics.Saddle && turns
	case dynamics.NonHyperbolic:
		fits = e.Kind == dynamics.Center
	}
	if fits {
		return wordFound(printed)
	}
	f := wordFound(e.Kind)
	if e.Kind == dynamics.NonHyperbolic || e.Kind == dynamics.Center && printed == dynamics.Focus {
		f.doubt = onTheBoundary
	}
	return f
}

func (c Claim) planarFound(m *dynamics.Model, e dynamics.Equilibrium) finding {
	planar, isPlanar := describe.PlanarOf(m, e)
	switch {
	case !isPlanar:
		return finding{Value: notFound(), doubt: "it is computed only for an equilibrium with two eigenvalues"}
	case c.Measure == claim.Trace:
		return numberFound(planar.Trace)
	case c.Measure == claim.Determinant:
		return numberFound(planar.Determinant)
	}
	return numberFound(planar.Discriminant)
}

// eigenvalueIn picks a built-in claim's eigenvalue, or part of one. If several fit, it takes the rightmost.
func (c Claim) eigenvalueIn(eigenvalues []complex128) finding {
	for i, v := range slices.Backward(eigenvalues) {
		switch {
		case c.Measure == claim.Eigenvalue && c.Index == i+1,
			c.Measure == claim.RealEigenvalue && imag(v) == 0,
			c.Measure == claim.PairRe && imag(v) > 0:
			return numberFound(real(v))
		case c.Measure == claim.PairIm && imag(v) > 0:
			return numberFound(imag(v))
		}
	}
	return finding{Value: notFound()}
}

// matchedEigenvalue picks the eigenvalue that is matched with the claim's, or part of it.
func (c Claim) matchedEigenvalue(eigenvalues []complex128) finding {
	v := match(c.line.Eigenvalues, eigenvalues)[c.Index-1]
	figure, _ := claim.Parse(c.Printed)
	switch {
	case cmplx.IsNaN(v):
		return finding{Value: notFound()}
	case c.Measure == claim.PairIm:
		return numberFound(imag(v))
	case c.Measure == claim.Eigenvalue && imag(v) > figure.LastDigit:
		return wordFound(number.Short(real(v), remarkDigits) + "±" + number.Short(imag(v), remarkDigits) + "i")
	}
	return numberFound(real(v))
}

// match gives each printed eigenvalue a computed one of its own, or NaN, the nearest matches first.
// A printed pair takes both halves of a computed one. The imaginary parts that it returns are not negative.
func match(printed, computed []complex128) []complex128 {
	type link struct {
		from, to int
		distance float64
	}
	upper := func(v complex128) complex128 { return complex(real(v), math.Abs(imag(v))) }
	var links []link
	for i, p := range printed {
		for j, v := range computed {
			links = append(links, link{from: i, to: j, distance: cmplx.Abs(p - upper(v))})
		}
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.distance, b.distance) })
	matched := slices.Repeat([]complex128{cmplx.NaN()}, len(printed))
	taken := make([]bool, len(computed))
	for _, l := range links {
		if taken[l.to] || !cmplx.IsNaN(matched[l.from]) {
			continue
		}
		v := computed[l.to]
		matched[l.from] = upper(v)
		taken[l.to] = true
		for j, other := range computed {
			if imag(printed[l.from]) != 0 && imag(v) != 0 && other == cmplx.Conj(v) && !taken[j] {
				taken[j] = true
				break
			}
		}
	}
	return matched
}

// among is the remark for one of several that a claim may mean.
func among(count int, what string) string {
	if count < 2 {
		return ""
	}
	return fmt.Sprintf(", which fits best of %d %s", count, what)
}
