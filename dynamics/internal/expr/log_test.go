package expr

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// preciseLog is ln x to about 100 bits: one step of Newton's method on e^y = x.
func preciseLog(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	guess := math.Log(fraction) + float64(exponent)*math.Ln2
	y := preciseExp(-guess)
	y.Mul(y, big.NewFloat(x))
	y.Sub(y, big.NewFloat(1))
	return y.Add(y, big.NewFloat(guess))
}

// precisePower is exp(y·ln x), as e^high·(1 + low).
func precisePower(x, y float64) *big.Float {
	low := preciseLog(x)
	low.Mul(low, big.NewFloat(y))
	high, _ := low.Float64()
	low.Sub(low, big.NewFloat(high))
	low.Add(low, big.NewFloat(1))
	return low.Mul(low, preciseExp(high))
}

func unitsOff(got float64, exact *big.Float) float64 {
	unit := math.Nextafter(math.Abs(got), math.Inf(1)) - math.Abs(got)
	difference := new(big.Float).Sub(big.NewFloat(got), exact)
	units, _ := difference.Quo(difference, big.NewFloat(unit)).Float64()
	return math.Abs(units)
}

// randomBase is as often within a thousandth of 1 as it is astronomical.
func randomBase(random *rand.Rand) float64 {
	return math.Exp(math.Ldexp(1.36*random.Float64()-0.68, random.IntN(24)-13))
}

func TestLogarithmIsWithinTwoUnitsInTheLastPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	arguments := []float64{5e-324, 1e-310, smallestNormal, math.MaxFloat64, 0.75, 1.5, 1 - 0x1p-53, 1 + 0x1p-52}
	for range 10_000 {
		arguments = append(arguments, randomBase(random))
	}
	for _, x := range arguments {
		if units := unitsOff(logarithm(x), preciseLog(x)); units > 2 {
			t.Errorf("ln(%v) is off by %.2f units", x, units)
		}
	}
}

func TestPowerIsWithinThreeUnitsInTheLastPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	for range 10_000 {
		x := randomBase(random)
		y := math.Ldexp(PowerLimit*(2*random.Float64()-1), -random.IntN(8))
		if math.Abs(y*math.Log(x)) >= ExpLimit {
			continue
		}
		if units := unitsOff(power(x, y), precisePower(x, y)); units > 3 {
			t.Errorf("%v^%v is off by %.2f units", x, y, units)
		}
	}
}

func TestLogarithmAndPowerKeepTheLibrarysExactCases(t *testing.T) {
	special := []float64{0, math.Copysign(0, -1), 1, -1, -2.5, math.Inf(1), math.Inf(-1), math.NaN()}
	for _, x := range special {
		if got := logarithm(x); !sameBits(got, math.Log(x)) {
			t.Errorf("ln(%v) = %v", x, got)
		}
		for _, y := range append(special, 0.5, 0.3, 7) {
			if got := power(x, y); !sameBits(got, math.Pow(x, y)) {
				t.Errorf("%v^%v = %v", x, y, got)
			}
		}
	}
	for _, c := range [][3]float64{{10, 3, 1000}, {2, 40, 0x1p40}, {49, 0.5, 7}, {1e300, 2.5, math.Inf(1)}} {
		if got := power(c[0], c[1]); got != c[2] {
			t.Errorf("%v^%v = %v, want %v", c[0], c[1], got, c[2])
		}
	}
}
