package dynamics

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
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

// oscillatoryPoint describes the Hopf, Neimark-Sacker or flip point whose critical eigenvalue is value.
func (b tracedBranch) oscillatoryPoint(crossing arc.Crossing, value complex128) Bifurcation {
	var p Bifurcation
	switch {
	case !b.system.Discrete:
		p = Bifurcation{Kind: Hopf, Frequency: imag(value)}
	case imag(value) != 0:
		p = Bifurcation{Kind: NeimarkSacker, Frequency: cmplx.Phase(value)}
	default:
		p = Bifurcation{Kind: Flip}
	}
	if b.period > 1 {
		return p
	}
	coefficient := b.significantCoefficient(crossing, value)
	if p.Kind == NeimarkSacker && stronglyResonant(p.Frequency) {
		coefficient = 0
	}
	switch {
	case math.IsNaN(coefficient):
		p.Criticality = UnknownCriticality
		return p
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

// significantCoefficient is cubicCoefficient at a crossing, 0 if that lies within its own error,
// or NaN if it or its error cannot be computed.
func (b tracedBranch) significantCoefficient(crossing arc.Crossing, value complex128) float64 {
	coefficient, size := b.cubicCoefficient(crossing.Z, value)
	bound := cancelledCoefficient * size
	for _, z := range b.displacements(crossing.Place, crossing.Z) {
		moved, _ := b.cubicCoefficient(z, value)
		bound = max(bound, errorSlack*math.Abs(moved-coefficient))
	}
	// A coefficient that vanishes along the branch, as van der Pol's does, has only the sign of the place's error.
	beside, _ := b.cubicCoefficient(b.nudged(crossing), value)
	bound = max(bound, math.Abs(beside-coefficient))
	switch {
	case math.IsNaN(bound) || math.IsInf(bound, 0):
		return math.NaN()
	case math.Abs(coefficient) <= bound:
		return 0
	}
	return coefficient
}

// cubicCoefficient is that of the fixed points, with any delays.
func (b tracedBranch) cubicCoefficient(z []float64, value complex128) (coefficient, size float64) {
	if b.delays != nil {
		return b.delays.cubicCoefficient(b.fixedPoints, z, value)
	}
	return b.fixedPoints.cubicCoefficient(z, value)
}

// nudged moves a crossing's point along the branch by as much as it may be off.
func (b tracedBranch) nudged(crossing arc.Crossing) []float64 {
	weights := b.Weights(crossing.Z)
	reach := max(locatedValueError, (crossing.Bracket[1]-crossing.Bracket[0])/sweptValue(weights))
	i := b.path.Segment(crossing.Place)
	chord := linalg.Moved(b.path.Points[i+1], -1, b.path.Points[i])
	return linalg.Moved(crossing.Z, reach, arc.Unit(chord, weights))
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
func (f *fixedPoints) cubicCoefficient(z []float64, value complex128) (coefficient, size float64) {
	s := f.system
	jacobian, rows := f.matrix(z)
	q, p := linalg.Eigenvectors(jacobian, rows, value)
	if q == nil {
		return math.NaN(), 0
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(f.totals.lift(q), 2), q)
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
	h11 := linalg.SolveShifted(jacobian, sigma0, f.derivative(z, q, conjugate))
	h20 := linalg.SolveShifted(jacobian, sigma2, f.derivative(z, q, q))
	if h11 == nil || h20 == nil {
		return math.NaN(), 0
	}
	cmplxs.Scale(2, h11)
	factor /= cmplxs.Dot(p, q)
	terms := [][]complex128{
		f.derivative(z, q, q, conjugate),
		f.derivative(z, q, h11),
		f.derivative(z, conjugate, h20),
	}
	for _, term := range terms {
		coefficient += real(factor * cmplxs.Dot(p, term))
		for i, v := range term {
			size += cmplx.Abs(factor * p[i] * v)
		}
	}
	return coefficient, size
}

// derivative is multilinear at z, for the states that no conservation law gives.
func (f *fixedPoints) derivative(z []float64, directions ...[]complex128) []complex128 {
	lifted := make([][]complex128, len(directions))
	for k, d := range directions {
		lifted[k] = f.totals.lift(d)
	}
	return f.totals.restrict(multilinear(f.system, f.load(z), lifted...))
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
