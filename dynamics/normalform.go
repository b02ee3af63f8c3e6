package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// oscillatoryPoint describes the Hopf, Neimark-Sacker or flip point z, whose critical eigenvalue is value.
func (f *fixedPoints) oscillatoryPoint(z []float64, value complex128) Bifurcation {
	p := Bifurcation{Kind: Hopf, Frequency: imag(value)}
	if f.system.Discrete {
		p = Bifurcation{Kind: NeimarkSacker, Frequency: cmplx.Phase(value)}
		if imag(value) == 0 {
			p = Bifurcation{Kind: Flip}
		}
	}
	if f.period > 1 {
		return p
	}
	jacobian := f.matrix(z)
	coefficient, size := cubicCoefficient(f.system, f.state(z), jacobian, value)
	// A coefficient that vanishes with the parameter, as van der Pol's does, has only the sign of its error.
	nudged, last := slices.Clone(z), len(z)-1
	nudged[last] += 1e-9 * f.Weights(z)[last]
	beside, _ := cubicCoefficient(f.system, f.state(nudged), jacobian, value)
	switch {
	case !(math.Abs(coefficient) > 1e-8*size) || math.Abs(coefficient) < math.Abs(beside-coefficient),
		p.Kind == NeimarkSacker && resonant(p.Frequency):
		p.Criticality, coefficient = Degenerate, 0
	case coefficient < 0:
		p.Criticality = Supercritical
	default:
		p.Criticality = Subcritical
	}
	if p.Kind != Flip {
		p.LyapunovCoefficient = coefficient
	}
	return p
}

// resonant reports whether a map turns by a whole, a half, a third or a quarter turn, where the
// normal form has more terms. At the first two the pair is double, and its angle the root of an error.
func resonant(angle float64) bool {
	return min(angle, math.Pi-angle) < 1e-3 || min(math.Abs(angle-2*math.Pi/3), math.Abs(angle-math.Pi/2)) < 1e-7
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
	conjugate := slices.Clone(q)
	for i, v := range q {
		conjugate[i] = cmplx.Conj(v)
	}
	steady, doubled, factor := complex(0, 0), 2*value, complex(1/(2*imag(value)), 0)
	if s.Discrete {
		steady, doubled, factor = 1, value*value, cmplx.Conj(value)/2
	}
	h11 := linalg.SolveShifted(jacobian, steady, multilinear(s, x, q, conjugate))
	h20 := linalg.SolveShifted(jacobian, doubled, multilinear(s, x, q, q))
	if h11 == nil || h20 == nil {
		return math.NaN(), 0
	}
	cmplxs.Scale(2, h11)
	factor /= cmplxs.Dot(p, q)
	for _, term := range [][]complex128{multilinear(s, x, q, q, conjugate), multilinear(s, x, q, h11), multilinear(s, x, conjugate, h20)} {
		g := factor * cmplxs.Dot(p, term)
		coefficient, size = coefficient+real(g), size+cmplx.Abs(g)
	}
	return coefficient, size
}

// multilinear extends the rule's exact second or third derivative to complex directions.
func multilinear(s *system.System, x []float64, directions ...[]complex128) []complex128 {
	sum := make([]complex128, s.N)
	parts := make([][]float64, len(directions))
	for choice := range 1 << len(directions) {
		unit := complex(1, 0)
		for k, d := range directions {
			re, im := linalg.Parts(d)
			if parts[k] = re; choice>>k&1 == 1 {
				parts[k], unit = im, unit*1i
			}
		}
		for i, v := range s.Multilinear(x, parts...) {
			sum[i] += unit * complex(v, 0)
		}
	}
	return sum
}
