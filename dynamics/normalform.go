package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// locatedValueError is how far off a located value may be, in weighted units.
	locatedValueError = 1e-9
	// cancelledCoefficient is the share of its terms within which their sum is zero, as the
	// eigenvectors are about that accurate.
	cancelledCoefficient = 1e-8
	// resonanceWidth is the error of a located angle, in radians. Where the pair is double, the
	// error is about its square root.
	resonanceWidth       = 1e-7
	doubleResonanceWidth = 1e-3
)

// oscillatoryPoint describes the Hopf, Neimark-Sacker or flip point z, whose critical eigenvalue is value.
func (f *fixedPoints) oscillatoryPoint(z []float64, value complex128) Bifurcation {
	var p Bifurcation
	switch {
	case !f.system.Discrete:
		p = Bifurcation{Kind: Hopf, Frequency: imag(value)}
	case imag(value) != 0:
		p = Bifurcation{Kind: NeimarkSacker, Frequency: cmplx.Phase(value)}
	default:
		p = Bifurcation{Kind: Flip}
	}
	if f.period > 1 {
		return p
	}
	coefficient := f.significantCoefficient(z, value)
	if p.Kind == NeimarkSacker && stronglyResonant(p.Frequency) {
		coefficient = 0
	}
	switch {
	case coefficient < 0:
		p.Criticality = Supercritical
	case coefficient > 0:
		p.Criticality = Subcritical
	default:
		p.Criticality = Degenerate
	}
	if p.Kind != Flip {
		p.LyapunovCoefficient = coefficient
	}
	return p
}

// significantCoefficient is cubicCoefficient at z, or 0 if that lies within its own error.
func (f *fixedPoints) significantCoefficient(z []float64, value complex128) float64 {
	jacobian := f.matrix(z)
	coefficient, size := cubicCoefficient(f.system, f.state(z), jacobian, value)
	// A coefficient that vanishes with the parameter, as van der Pol's does, has only the sign of its error.
	nudged := slices.Clone(z)
	nudged[len(z)-1] += locatedValueError * sweptValue(f.Weights(z))
	beside, _ := cubicCoefficient(f.system, f.state(nudged), jacobian, value)
	aboveRounding := math.Abs(coefficient) > cancelledCoefficient*size // false for NaN
	vanishesNearby := math.Abs(coefficient) < math.Abs(beside-coefficient)
	if !aboveRounding || vanishesNearby {
		return 0
	}
	return coefficient
}

// stronglyResonant reports whether a map turns by a whole, a half, a third or a quarter turn,
// where the normal form has more terms. At the first two the pair is double.
func stronglyResonant(angle float64) bool {
	wholeOrHalf := min(angle, math.Pi-angle) < doubleResonanceWidth
	third := math.Abs(angle-2*math.Pi/3) < resonanceWidth
	quarter := math.Abs(angle-math.Pi/2) < resonanceWidth
	return wholeOrHalf || third || quarter
}

// cubicCoefficient returns the coefficient of the normal form whose sign decides criticality,
// and the size of the terms that it is the sum of. With A q = λ q, |q| = 1 and ⟨p, q⟩ = 1,
//
//	g = ⟨p, C(q,q,q̄) + 2 B(q, (σ₀ - A)⁻¹ B(q,q̄)) + B(q̄, (σ₂ - A)⁻¹ B(q,q))⟩
//
// where σ₀ = 0 and σ₂ = 2λ for a flow, and σ₀ = 1 and σ₂ = λ² for a map. The coefficient is
// Re g / 2ω for a flow and Re(λ̄ g) / 2 for a map (Kuznetsov, Elements of Applied Bifurcation Theory).
func cubicCoefficient(s *system.System, x, jacobian []float64, value complex128) (coefficient, size float64) {
	q, p := linalg.Eigenvectors(jacobian, s.N, value)
	if q == nil {
		return math.NaN(), 0
	}
	conjugate := make([]complex128, len(q))
	for i, v := range q {
		conjugate[i] = cmplx.Conj(v)
	}
	sigma0 := neutralEigenvalue(s.Discrete)
	sigma2 := 2 * value
	factor := complex(1/(2*imag(value)), 0)
	if s.Discrete {
		sigma2 = value * value
		factor = cmplx.Conj(value) / 2
	}
	h11 := linalg.SolveShifted(jacobian, sigma0, multilinear(s, x, q, conjugate))
	h20 := linalg.SolveShifted(jacobian, sigma2, multilinear(s, x, q, q))
	if h11 == nil || h20 == nil {
		return math.NaN(), 0
	}
	cmplxs.Scale(2, h11)
	factor /= cmplxs.Dot(p, q)
	terms := [][]complex128{
		multilinear(s, x, q, q, conjugate),
		multilinear(s, x, q, h11),
		multilinear(s, x, conjugate, h20),
	}
	for _, term := range terms {
		g := factor * cmplxs.Dot(p, term)
		coefficient += real(g)
		size += cmplx.Abs(g)
	}
	return coefficient, size
}

// multilinear extends the rule's exact second or third derivative to complex directions. It sums
// over every choice of their real or imaginary parts, with a factor i for each imaginary one.
func multilinear(s *system.System, x []float64, directions ...[]complex128) []complex128 {
	sum := make([]complex128, s.N)
	parts := make([][]float64, len(directions))
	for choice := range 1 << len(directions) {
		unit := complex(1, 0)
		for k, d := range directions {
			re, im := linalg.Parts(d)
			parts[k] = re
			if imaginary := choice&(1<<k) != 0; imaginary {
				parts[k] = im
				unit *= 1i
			}
		}
		for i, v := range s.Multilinear(x, parts...) {
			sum[i] += unit * complex(v, 0)
		}
	}
	return sum
}
