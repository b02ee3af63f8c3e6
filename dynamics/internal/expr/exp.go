package expr

import "math"

const expSteps = 128

// powersOfTwo[j] is 2^(j/expSteps). It is never written again.
var powersOfTwo = func() (table [expSteps]float64) {
	for j := range table {
		table[j] = math.Exp2(float64(j) / expSteps)
	}
	return table
}()

// Exponential is math.Exp to within two units in the last place, in a third of the time; integration
// waits on it at every stage. With x = k·ln2/128 + r it is 2^(k/128)·e^r, and r is tiny.
func Exponential(x float64) float64 {
	if !(x > -700 && x < 700) {
		return math.Exp(x)
	}
	const (
		shift   = 0x1.8p52 // adding it rounds to a whole number, which the low bits then hold
		ln2High = 0x1.62e42feep-1 / expSteps
		ln2Low  = math.Ln2/expSteps - ln2High
	)
	shifted := float64(x*(expSteps/math.Ln2)) + shift
	bits, k := math.Float64bits(shifted), shifted-shift
	r := x - k*ln2High - k*ln2Low
	scale := math.Float64frombits(math.Float64bits(powersOfTwo[bits%expSteps]) + bits/expSteps<<52)
	square := r * r
	return scale + scale*(r+square*(1.0/2+r*(1.0/6))+square*square*(1.0/24+r*(1.0/120)))
}
