package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// Kind is the type of an equilibrium, judged from the eigenvalues of the exact Jacobian.
type Kind string

// The kinds. Sink and Source are for maps; a Center is one of the linearisation.
const (
	Node          Kind = "node"
	Focus         Kind = "focus"
	Saddle        Kind = "saddle"
	SaddleFocus   Kind = "saddle-focus"
	Center        Kind = "center"
	Sink          Kind = "sink"
	Source        Kind = "source"
	NonHyperbolic Kind = "non-hyperbolic"
	NonSmooth     Kind = "non-smooth"
)

// Stability is the linearisation's verdict on an equilibrium or a cycle.
type Stability string

// The verdicts: Unstable if any eigenvalue is outside the stable region, else Undecided if any
// is on its boundary, else Stable.
const (
	Stable    Stability = "stable"
	Unstable  Stability = "unstable"
	Undecided Stability = "undecided"
)

// boundaryWidth is how near the boundary counts as on it; for flows, relative to the largest eigenvalue.
const boundaryWidth = 1e-9

// margin is how far an eigenvalue lies outside the stable region.
func margin(value complex128, discrete bool) float64 {
	if discrete {
		return cmplx.Abs(value) - 1
	}
	return real(value)
}

func spectrumOf(values []complex128, discrete bool) arc.Spectrum {
	s := arc.Spectrum{Margins: make([]float64, len(values))}
	for i, v := range values {
		s.Margins[i] = margin(v, discrete)
		s.Noise = max(s.Noise, boundaryWidth*cmplx.Abs(v))
	}
	if discrete {
		s.Noise = boundaryWidth
	}
	slices.Sort(s.Margins)
	return s
}

func stabilityOf(s arc.Spectrum) Stability {
	if len(s.Margins) == 0 {
		return Undecided
	}
	switch largest := s.Margins[len(s.Margins)-1]; {
	case largest > s.Noise:
		return Unstable
	case largest < -s.Noise:
		return Stable
	}
	return Undecided
}

// critical returns the eigenvalue nearest the boundary; of a pair, the upper one.
func critical(values []complex128, discrete bool) complex128 {
	return slices.MinFunc(values, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(math.Abs(margin(a, discrete)), math.Abs(margin(b, discrete))), cmp.Compare(imag(b), imag(a)))
	})
}

func classify(values []complex128, discrete bool) (Kind, Stability) {
	if values == nil {
		return NonSmooth, Undecided
	}
	spectrum := spectrumOf(values, discrete)
	var inside, outside, onBoundary, zero, spirals bool
	for _, v := range values {
		m := margin(v, discrete)
		on := math.Abs(m) <= spectrum.Noise
		inside, outside, onBoundary = inside || !on && m < 0, outside || !on && m > 0, onBoundary || on
		zero, spirals = zero || on && math.Abs(imag(v)) <= spectrum.Noise, spirals || imag(v) != 0
	}
	var kind Kind
	switch {
	case onBoundary && (discrete || zero):
		kind = NonHyperbolic
	case onBoundary:
		kind = Center
	case inside && outside && spirals && !discrete:
		kind = SaddleFocus
	case inside && outside:
		kind = Saddle
	case discrete && inside:
		kind = Sink
	case discrete:
		kind = Source
	case spirals:
		kind = Focus
	default:
		kind = Node
	}
	return kind, stabilityOf(spectrum)
}
