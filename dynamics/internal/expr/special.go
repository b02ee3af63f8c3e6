package expr

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const (
	// largestBesselOrder bounds the time of a call, which grows in proportion to the order.
	largestBesselOrder = 1000
	// maxSeriesTerms is ample: the terms of Iₙ(x) shrink from k = x/2 on, and I₀ overflows at x = 714.
	maxSeriesTerms = 2000
	// negligibleTerm is a tenth of the unit roundoff, so a term this far below the sum cannot change it.
	negligibleTerm = 1e-17
)

// bessel is Jₙ(x), Yₙ(x) or Iₙ(x), where n is the order without its fraction.
func bessel(op Op, order, x float64) float64 {
	if math.IsNaN(order) || math.Abs(order) > largestBesselOrder {
		return math.NaN()
	}
	n := int(order)
	switch op {
	case BesselJ:
		return math.Jn(n, x)
	case BesselY:
		return math.Yn(n, x)
	}
	return besselI(max(n, -n), x) // I₋ₙ = Iₙ
}

// besselI sums the power series Iₙ(x) = Σ (x/2)^(2k+n) / (k! (k+n)!), for n ≥ 0.
func besselI(n int, x float64) float64 {
	term := 1.0
	for k := 1; k <= n; k++ {
		term *= x / 2 / float64(k)
	}
	sum := term
	for k := 1; k < maxSeriesTerms && math.Abs(term) > negligibleTerm*math.Abs(sum); k++ {
		term *= x * x / 4 / float64(k*(k+n))
		sum += term
	}
	return sum
}

// polygamma is ψ⁽ⁿ⁾(x) = (-1)^(n+1) n! ζ(n+1, x), with Hurwitz's ζ, for finite x > 0.
func polygamma(n, x float64) float64 {
	inDomain := x > 0 && !math.IsInf(x, 0)
	if !inDomain {
		return math.NaN()
	}
	if n == 0 {
		return mathext.Digamma(x)
	}
	return math.Pow(-1, n+1) * math.Gamma(n+1) * mathext.Zeta(n+1, x)
}
