package expr

import "math"

// The constants of Exponential, which package kernel shares.
const (
	// ExpSteps is the size of the table. With it |r| ≤ ln2/256 below, so the first term of e^r that is
	// left out, r⁶/720, is under 1e-18.
	ExpSteps = 128
	// ExpLimit keeps the result a normal number, which it is for |x| up to 708, as the exponent is set by hand.
	ExpLimit = 700
	// FractionBits is the number of bits below the exponent of a float64.
	FractionBits = 52
	// RoundingShift is so large that adding it rounds to a whole number, which the low bits then hold.
	RoundingShift = 0x1.8p52
	// ExpStepHigh + ExpStepLow is ln2/ExpSteps. ExpStepHigh ends in enough zero bits for k·ExpStepHigh to be exact
	// (Cody and Waite's argument reduction).
	ExpStepHigh = 0x1.62e42feep-1 / ExpSteps
	ExpStepLow  = math.Ln2/ExpSteps - ExpStepHigh
)

// powersOfTwo[j] is 2^(j/ExpSteps). It is never written again.
var powersOfTwo = func() (table [ExpSteps]float64) {
	for j := range table {
		table[j] = math.Exp2(float64(j) / ExpSteps)
	}
	return table
}()

// powerTails[j] is the share of itself by which powersOfTwo[j] falls short. It is never written again.
var powerTails = func() (table [ExpSteps]float64) {
	for j, power := range powersOfTwo {
		high, low := splitLog(power)
		table[j] = (float64(float64(j)*ExpStepHigh) - high) - low + float64(float64(j)*ExpStepLow)
	}
	return table
}()

// Exponential is math.Exp to within two units in the last place, in a third of the time; integration
// waits on it at every stage. It is Tang's table-driven method: with x = k·ln2/128 + r, e^x = 2^(k/128)·e^r,
// and r is small enough for a Taylor polynomial of degree five.
//
// Package kernel emits the same operations. The conversions keep Go from fusing them, so the bits agree.
func Exponential(x float64) float64 {
	inRange := x > -ExpLimit && x < ExpLimit
	if !inRange {
		return math.Exp(x)
	}
	return reducedExp(reduceExp(x))
}

// exponentialLessOne is e^x - 1 to within a few units in the last place, however small x is.
func exponentialLessOne(x float64) float64 {
	inRange := x > -ExpLimit && x < ExpLimit
	if !inRange {
		return math.Expm1(x)
	}
	shifted, r := reduceExp(x)
	scale := expScale(shifted)
	tail := powerTails[math.Float64bits(shifted)%ExpSteps]
	return (scale - 1) + float64(scale*(expSeries(r)+tail))
}

// reduceExp writes x as k·ln2/128 + r. shifted is k + RoundingShift.
func reduceExp(x float64) (shifted, r float64) {
	shifted = float64(x*(ExpSteps/math.Ln2)) + RoundingShift
	k := shifted - RoundingShift
	return shifted, x - float64(k*ExpStepHigh) - float64(k*ExpStepLow)
}

// reducedExp is 2^(k/128)·e^r.
func reducedExp(shifted, r float64) float64 {
	scale := expScale(shifted)
	return scale + float64(scale*expSeries(r))
}

// expScale is 2^(k/128): the table's entry for the remainder, with the quotient added to its exponent.
func expScale(shifted float64) float64 {
	kBits := math.Float64bits(shifted)
	entry := math.Float64bits(powersOfTwo[kBits%ExpSteps])
	exponent := (kBits / ExpSteps) << FractionBits
	return math.Float64frombits(entry + exponent)
}

// expSeries is e^r - 1 for a reduced argument.
func expSeries(r float64) float64 {
	square := r * r
	low := float64(square * (1.0/2 + float64(r*(1.0/6))))
	high := float64(square * square * (1.0/24 + float64(r*(1.0/120))))
	return r + low + high
}

// PowerTails is the second table of Expm1.
func PowerTails() [ExpSteps]float64 { return powerTails }

// PowersOfTwo is the table of Exponential.
func PowersOfTwo() [ExpSteps]float64 { return powersOfTwo }
