package expr

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// preciseSine is sin x or cos x to far more than 53 bits: Taylor's series, after whole turns are taken off.
func preciseSine(op Op, x float64) *big.Float {
	const (
		precision = 200
		terms     = 30
		twoPi     = "6.283185307179586476925286766559005768394338798750211641949889"
	)
	r, _ := new(big.Float).SetPrec(precision).SetString(twoPi)
	r.Mul(r, big.NewFloat(math.Round(x/(2*math.Pi))))
	r.Sub(big.NewFloat(x), r)
	term := big.NewFloat(1).SetPrec(precision)
	degree := 0.0
	if op == Sin {
		term.Set(r)
		degree = 1
	}
	sum := new(big.Float).SetPrec(precision)
	for range terms {
		sum.Add(sum, term)
		term.Mul(term, r).Mul(term, r).Quo(term, big.NewFloat(-(degree+1)*(degree+2)))
		degree += 2
	}
	return sum
}

func TestSineIsWithinThreeUnitsInTheLastPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 14))
	for range 2000 {
		anywhere := math.Ldexp(2*random.Float64()-1, random.IntN(30)-9)
		nearRoot := float64(1+random.IntN(MostQuarterTurns)) * math.Pi / 2
		for _, x := range []float64{anywhere, nearRoot} {
			for _, op := range []Op{Sin, Cos} {
				got := sine(op, x)
				if units := unitsOff(got, preciseSine(op, x)); units > 3 || math.Abs(got) > 1 {
					t.Errorf("operation %d of %v is %v, off by %.2f units", op, x, got, units)
				}
			}
		}
	}
}

func TestSineKeepsTheLibrarysExactCases(t *testing.T) {
	for _, x := range []float64{0, math.Copysign(0, -1), 1e-300, 1e7, -1e300, math.Inf(1), math.NaN()} {
		if !sameBits(sine(Sin, x), math.Sin(x)) || !sameBits(sine(Cos, x), math.Cos(x)) {
			t.Errorf("at %v the sine is %v and the cosine %v", x, sine(Sin, x), sine(Cos, x))
		}
	}
}
