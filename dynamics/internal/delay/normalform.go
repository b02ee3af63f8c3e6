package delay

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// Derivative applies the second or third derivative of Equations.Wide's rule to as many directions.
type Derivative func(directions ...[]complex128) []complex128

// CubicCoefficient is that of the normal form at the equilibrium x with the critical root λ, and the size of
// the terms that it is the sum of. It is NaN where it cannot be computed. The lags must not depend on the state.
//
// With Δ(λ) q = 0, |q| = 1, p* Δ(λ) = 0 and p* Δ'(λ) q = 1, and with each vector taken as the history of its mode,
//
//	g = p* [C(q,q,q̄) + 2 B(q, Δ(σ₀)⁻¹ B(q,q̄)) + B(q̄, Δ(σ₂)⁻¹ B(q,q))]
//
// where σ₀ = 0 and σ₂ = 2λ for a flow, and σ₀ = 1 and σ₂ = λ² for a map. The coefficient is Re g / 2ω for a flow
// and Re(λ̄ g) / 2 for a map (Diekmann, van Gils, Verduyn Lunel and Walther, Delay Equations, chapter X).
func (e *Equations) CubicCoefficient(x []float64, root complex128, derivative Derivative) (coefficient, size float64) {
	l := e.Beside(x)
	if l == nil {
		return math.NaN(), 0
	}
	var sigma0 complex128
	sigma2 := 2 * root
	factor := complex(1/(2*imag(root)), 0)
	if l.Discrete {
		sigma0 = 1
		sigma2 = root * root
		factor = cmplx.Conj(root) / 2
	}
	delta, slope := l.characteristic(root)
	p := delta.adjoint().nullVector()
	right := delta.nullVector()
	factor /= cmplxs.Dot(p, slope.times(right))
	q := e.mode(l, right, root)
	conjugate := make([]complex128, len(q))
	for i, v := range q {
		conjugate[i] = cmplx.Conj(v)
	}
	h11 := e.response(l, derivative(q, conjugate), sigma0)
	h20 := e.response(l, derivative(q, q), sigma2)
	if h11 == nil || h20 == nil {
		return math.NaN(), 0
	}
	cmplxs.Scale(2, h11)
	for _, term := range [][]complex128{derivative(q, q, conjugate), derivative(q, h11), derivative(conjugate, h20)} {
		for i, weight := range p {
			part := factor * cmplx.Conj(weight) * term[i]
			coefficient += real(part)
			size += cmplx.Abs(part)
		}
	}
	return coefficient, size
}

// mode appends to v the terms' values in the solution v·exp(λt).
func (e *Equations) mode(l *Linear, v []complex128, root complex128) []complex128 {
	for k, term := range e.terms {
		factor, _ := l.earlier(root, l.lags[k])
		v = append(v, factor*v[term.State])
	}
	return v
}

// response is the mode that the forcing b·exp(σt) drives, or nil at a resonance.
func (e *Equations) response(l *Linear, b []complex128, sigma complex128) []complex128 {
	delta, _ := l.characteristic(sigma)
	if !delta.factor() {
		return nil
	}
	b = b[:l.N]
	delta.solve(b)
	return e.mode(l, b, sigma)
}
