package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// coincidentMargin is how many times its noise a second eigenvalue may lie off the boundary, and still
// be too near the first one's crossing for its own to be located apart.
const coincidentMargin = 100

// mode is the motion that an eigenvalue stands for. Each has its own kinds of bifurcation.
type mode int

const (
	steadyMode mode = iota
	alternatingMode
	rotatingMode
)

func modeOf(value complex128, discrete bool) mode {
	switch {
	case imag(value) != 0:
		return rotatingMode
	case discrete && real(value) < 0:
		return alternatingMode
	}
	return steadyMode
}

// coincident returns an eigenvalue of each other mode that crosses the boundary together with first. In a food
// chain with a linear top predator every fold is a fold-Hopf point, and where all breed at one age, all roots cross.
func (b tracedBranch) coincident(crossing arc.Crossing, values []complex128, first complex128) []complex128 {
	discrete := b.system.Discrete
	width := coincidentMargin * spectrumOf(values, discrete).Noise
	modes := []mode{modeOf(first, discrete)}
	var others []complex128
	for _, value := range values {
		m := modeOf(value, discrete)
		onBoundary := math.Abs(margin(value, discrete)) <= width
		// Of a pair only the upper half counts, and only if it is more than a double real root split by rounding.
		isClear := m != rotatingMode || imag(value) > width
		if !onBoundary || !isClear || slices.Contains(modes, m) {
			continue
		}
		modes = append(modes, m)
		atFold := slices.Contains(modes, steadyMode) && b.path.Turns(crossing)
		if atFold || b.crossesAt(crossing.Place, value) {
			others = append(others, value)
		}
	}
	return others
}

// crossesAt reports whether the eigenvalue that is value at a place lies clearly on either side of the boundary
// before and after it. One that merely stays on the boundary does not.
func (b tracedBranch) crossesAt(place float64, value complex128) bool {
	return b.sideNear(place-secantReach, value)*b.sideNear(place+secantReach, value) < 0
}

// sideNear is the sign of the margin of the eigenvalue nearest to value at a place, or 0 if it has none.
func (b tracedBranch) sideNear(place float64, value complex128) float64 {
	z := b.path.At(place)
	if z == nil {
		return 0
	}
	values := b.eigenvalues(z)
	if len(values) == 0 {
		return 0
	}
	discrete := b.system.Discrete
	nearest := slices.MinFunc(values, func(p, q complex128) int {
		return cmp.Compare(cmplx.Abs(p-value), cmplx.Abs(q-value))
	})
	outside := margin(nearest, discrete)
	isClear := math.Abs(outside) > coincidentMargin*spectrumOf(values, discrete).Noise
	if !isClear || modeOf(nearest, discrete) != modeOf(value, discrete) {
		return 0
	}
	return math.Copysign(1, outside)
}
