package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// realPartNoise is the share of the largest eigenvalue below which a pair's real part is shown as zero.
	// It is some thousand roundings, which an eigenvalue solver may lose.
	realPartNoise = 1e-12
)

// Place names an equilibrium by who is present at it.
func Place(m *dynamics.Model, x []float64) string {
	var absent, present []string
	for i, v := range m.States {
		switch {
		case v.Clock:
		case x[i] == 0:
			absent = append(absent, State(v))
		default:
			present = append(present, State(v))
		}
	}
	populations := Amounts(m, x)
	switch {
	case present == nil && populations:
		return "extinction"
	case present == nil:
		return "origin"
	case !populations || len(absent)+len(present) == 1:
		return "equilibrium"
	case isEpidemic(m) && !hasInfection(m, x):
		return noInfection
	case absent == nil:
		return AllPresent(m)
	case len(absent) == 1:
		return "no " + absent[0]
	case len(present) == 1:
		return present[0] + " alone"
	}
	return fmt.Sprintf("%d absent", len(absent))
}

// PlaceOf is Place for an equilibrium, or for the sample of a solution that repeats after a period.
func PlaceOf(m *dynamics.Model, x []float64, period float64) string {
	place := Place(m, x)
	// An event may leave a state at zero that is not so for long.
	mayBeReset := m.HasEvents && !m.OfPopulations
	if period > 0 && (place == "equilibrium" || mayBeReset) {
		return "cycle"
	}
	return place
}

// Kind is an equilibrium's kind, with its stability unless the kind implies it.
func Kind(e dynamics.Equilibrium) string {
	if e.Period > 0 && (e.Kind == dynamics.Sink || e.Kind == dynamics.Source) {
		return string(e.Stability)
	}
	eitherWay := e.Kind == dynamics.Node || e.Kind == dynamics.Focus
	borderline := e.Kind == dynamics.Center || e.Kind == dynamics.NonHyperbolic
	if eitherWay || (borderline && e.Stability == dynamics.Unstable) {
		return string(e.Stability) + " " + string(e.Kind)
	}
	return string(e.Kind)
}

// KindNote qualifies a kind that is easily misread.
func KindNote(e dynamics.Equilibrium) string {
	switch e.Kind {
	case dynamics.Center:
		return "a center of the linearisation; higher terms decide"
	case dynamics.Unclassified:
		return "the eigenvalues could not be computed"
	case dynamics.NonSmooth:
		return "the equations have no derivative here"
	}
	return ""
}

// Eigenvalues lists eigenvalues, a conjugate pair once.
func Eigenvalues(values []complex128, digits int) string {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(real(v)), math.Abs(imag(v)))
	}
	var parts []string
	for _, v := range values {
		if imag(v) != 0 && math.Abs(real(v)) < realPartNoise*largest {
			v = complex(0, imag(v))
		}
		if imag(v) >= 0 {
			parts = append(parts, number.Complex(v, digits))
		}
	}
	return strings.Join(parts, ", ")
}

// Spectrum lists an equilibrium's eigenvalues. Of a delay's endless roots, the decisive one comes first.
func Spectrum(m *dynamics.Model, e dynamics.Equilibrium, digits int) string {
	values := slices.Clone(e.Eigenvalues)
	if m.Delayed && !m.Discrete {
		slices.Reverse(values)
	}
	return Eigenvalues(values, digits)
}

// Planar holds the invariants of a 2×2 Jacobian.
type Planar struct{ Trace, Determinant, Discriminant float64 }

// PlanarOf returns the invariants of a two-state equilibrium, if it has eigenvalues.
func PlanarOf(m *dynamics.Model, e dynamics.Equilibrium) (Planar, bool) {
	if len(e.Eigenvalues) != 2 || e.Period > 0 || m.Delayed {
		return Planar{}, false
	}
	a, b := e.Eigenvalues[0], e.Eigenvalues[1]
	return Planar{
		Trace:        real(a + b),
		Determinant:  real(a*b) + 0,           // adding zero turns -0 into 0
		Discriminant: real((a - b) * (a - b)), // trace² - 4·determinant, without the cancellation
	}, true
}
