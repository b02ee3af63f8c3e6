package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	// Unclassified is for a Jacobian whose eigenvalues could not be computed, or not within the work budget.
	Unclassified Kind = "unclassified"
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
// It is the accuracy to which equilibria are solved for.
const boundaryWidth = 1e-9

// neutralEigenvalue is that of a direction in which nothing changes, as at a fold.
func neutralEigenvalue(discrete bool) complex128 {
	if discrete {
		return 1
	}
	return 0
}

// margin is how far an eigenvalue lies outside the stable region: |λ| - 1 for a map, Re λ for a flow.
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

// marginsOnBoundary counts the margins that have no sign.
func marginsOnBoundary(s arc.Spectrum) int {
	return floats.Count(func(m float64) bool { return math.Abs(m) <= s.Noise }, s.Margins)
}

// critical returns the eigenvalue nearest the boundary; of a pair, the upper one.
func critical(values []complex128, discrete bool) complex128 {
	distance := func(value complex128) float64 { return math.Abs(margin(value, discrete)) }
	return slices.MinFunc(values, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(distance(a), distance(b)), cmp.Compare(imag(b), imag(a)))
	})
}

// classify judges each eigenvalue against its own error, and so against no other eigenvalue's size.
func classify(values []complex128, errors []float64, discrete bool) (Kind, Stability) {
	var has eigenvalueTypes
	for k, v := range values {
		has.add(v, margin(v, discrete), max(errors[k], boundaryWidth*cmplx.Abs(v)))
	}
	if discrete {
		return has.mapKind(), has.stability()
	}
	return has.flowKind(), has.stability()
}

// eigenvalueTypes says which types of eigenvalue an equilibrium has.
type eigenvalueTypes struct {
	stable, unstable               bool
	realOnBoundary, pairOnBoundary bool
	complexPair                    bool
}

func (has *eigenvalueTypes) add(value complex128, margin, noise float64) {
	switch {
	case margin < -noise:
		has.stable = true
	case margin > noise:
		has.unstable = true
	case math.Abs(imag(value)) <= noise:
		has.realOnBoundary = true
	default:
		has.pairOnBoundary = true
	}
	if imag(value) != 0 {
		has.complexPair = true
	}
}

func (has *eigenvalueTypes) stability() Stability {
	switch {
	case has.unstable:
		return Unstable
	case has.realOnBoundary || has.pairOnBoundary:
		return Undecided
	}
	return Stable
}

func (has *eigenvalueTypes) flowKind() Kind {
	saddle := has.stable && has.unstable
	switch {
	case has.realOnBoundary:
		return NonHyperbolic
	case has.pairOnBoundary:
		return Center
	case saddle && has.complexPair:
		return SaddleFocus
	case saddle:
		return Saddle
	case has.complexPair:
		return Focus
	}
	return Node
}

func (has *eigenvalueTypes) mapKind() Kind {
	switch {
	case has.realOnBoundary || has.pairOnBoundary:
		return NonHyperbolic
	case has.stable && has.unstable:
		return Saddle
	case has.stable:
		return Sink
	}
	return Source
}
