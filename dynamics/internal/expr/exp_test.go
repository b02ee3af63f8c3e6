package expr

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// preciseExp is e^x to far more than 53 bits: Taylor's series for x/2²⁰, squared twenty times.
func preciseExp(x float64) *big.Float {
	const (
		precision = 160
		halvings  = 20
		terms     = 12
	)
	small := big.NewFloat(math.Ldexp(x, -halvings))
	term := big.NewFloat(1).SetPrec(precision)
	sum := big.NewFloat(1).SetPrec(precision)
	for k := 1; k <= terms; k++ {
		term.Mul(term, small)
		term.Quo(term, big.NewFloat(float64(k)))
		sum.Add(sum, term)
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

func TestExponentialIsWithinTwoUnitsInTheLastPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 5000 {
		x := ExpLimit * (2*random.Float64() - 1)
		got := Exponential(x)
		exact := preciseExp(x)
		unit := big.NewFloat(math.Nextafter(got, math.Inf(1)) - got)
		difference := new(big.Float).Sub(big.NewFloat(got), exact)
		units, _ := difference.Quo(difference, unit).Float64()
		if math.Abs(units) > 2 {
			t.Fatalf("exp(%v) = %v is off by %.2f units", x, got, units)
		}
	}
}

func TestExponentialMatchesTheLibraryAtEveryScale(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 100_000 {
		x := math.Ldexp(2*random.Float64()-1, random.IntN(40)-30)
		got, want := Exponential(x), math.Exp(x)
		if math.Abs(got-want) > 0x1p-51*want {
			t.Fatalf("exp(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestExponentialAtItsLimits(t *testing.T) {
	for x, want := range map[float64]float64{
		0:            1,
		-1e9:         0,
		-740:         math.Exp(-740), // subnormal
		710:          math.Inf(1),
		math.Inf(-1): 0,
	} {
		if got := Exponential(x); got != want {
			t.Errorf("exp(%v) = %v, want %v", x, got, want)
		}
	}
	if got := Exponential(math.NaN()); !math.IsNaN(got) {
		t.Errorf("exp(NaN) = %v", got)
	}
}
