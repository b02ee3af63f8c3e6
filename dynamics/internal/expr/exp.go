package expr

import "math"

const (
	// expSteps is the size of the table. With it |r| ≤ ln2/256 below, so the first term of e^r that is
	// left out, r⁶/720, is under 1e-18.
	expSteps = 128
	// expLimit keeps the result a normal number, which it is for |x| up to 708, as the exponent is set by hand.
	expLimit = 700
	// fractionBits is the number of bits below the exponent of a float64.
	fractionBits = 52
	// roundingShift is so large that adding it rounds to a whole number, which the low bits then hold.
	roundingShift = 0x1.8p52
	// stepHigh + stepLow is ln2/expSteps. stepHigh ends in enough zero bits for k·stepHigh to be exact
	// (Cody and Waite's argument reduction).
	stepHigh = 0x1.62e42feep-1 / expSteps
	stepLow  = math.Ln2/expSteps - stepHigh
)

// powersOfTwo[j] is 2^(j/expSteps). It is never written again.
var powersOfTwo = func() (table [expSteps]float64) {
	for j := range table {
		table[j] = math.Exp2(float64(j) / expSteps)
	}
	return table
}()

// Exponential is math.Exp to within two units in the last place, in a third of the time; integration
// waits on it at every stage. It is Tang's table-driven method: with x = k·ln2/128 + r, e^x = 2^(k/128)·e^r,
// and r is small enough for a Taylor polynomial of degree five.
//
// The last bit may differ between processors: on arm64, for one, Go fuses the multiply-adds.
func Exponential(x float64) float64 {
	inRange := x > -expLimit && x < expLimit
	if !inRange {
		return math.Exp(x)
	}
	shifted := float64(x*(expSteps/math.Ln2)) + roundingShift
	k := shifted - roundingShift
	r := x - k*stepHigh - k*stepLow

	// 2^(k/128) is the table's entry for the remainder, with the quotient added to its exponent.
	kBits := math.Float64bits(shifted)
	entry := math.Float64bits(powersOfTwo[kBits%expSteps])
	exponent := (kBits / expSteps) << fractionBits
	scale := math.Float64frombits(entry + exponent)

	square := r * r
	expMinusOne := r + square*(1.0/2+r*(1.0/6)) + square*square*(1.0/24+r*(1.0/120))
	return scale + scale*expMinusOne
}
