package number

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestRoundUp(t *testing.T) {
	for v, want := range map[float64]float64{
		1: 1, 1.01: 2, 2.5: 5, 5.1: 10, 0.03: 0.05, 1234: 2000, 0: 1e-300, -1: 1e-300,
		math.Nextafter(0.2, 1): 0.2,
		math.NaN():             1e-300,
	} {
		if got := RoundUp(v); got != want {
			t.Errorf("RoundUp(%v) = %v, want %v", v, got, want)
		}
	}
}

func TestRoundingLeavesNoBinaryNoise(t *testing.T) {
	if got := RoundTo(0.29, 0.1); got != 0.3 {
		t.Errorf("RoundTo(0.29, 0.1) = %v", got)
	}
	if got := Round(-123456, 2); got != -120000 {
		t.Errorf("Round(-123456, 2) = %v", got)
	}
	if got := Round(math.MaxFloat64, 1); got != math.MaxFloat64 {
		t.Errorf("rounding the largest number overflows to %v", got)
	}
}

func TestFormats(t *testing.T) {
	negativeZero := math.Copysign(0, -1)
	for _, c := range []struct{ got, want string }{
		{Short(negativeZero, 3), "0"},
		{Short(math.Pi, 3), "3.14"},
		{Short(0.5, 9), "0.5"},
		{Short(123456, 2), "120000"},
		{Short(1e6, 3), "1e6"},
		{Short(1e-4, 3), "0.0001"},
		{Short(-9.87e-5, 2), "-9.9e-5"},
		{Short(1.5e100, 3), "1.5e100"},
		{Fit(math.Pi, 5), "3.142"},
		{Fit(-math.Pi, 5), "-3.14"},
		{Fit(0.000123456, 7), "0.00012"},
		{Fit(123456, 4), "1e5"},
		{Fit(-1.5e-100, 2), "-2e-100"},
		{Exact(negativeZero), "0"},
		{Exact(1e14), "100000000000000"},
		{Exact(1e15), "1e+15"},
		{Complex(-2, 3), "-2"},
		{Complex(complex(-0.02876, -0.13988), 2), "-0.029 ± 0.14i"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestExactReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		v := random.NormFloat64() * math.Pow10(random.IntN(60)-30)
		if got, err := Parse(Exact(v)); got != v || err != nil {
			t.Fatalf("%v came back as %v, error %v", v, got, err)
		}
	}
}

func TestParseTakesSpacesAndAMinusSign(t *testing.T) {
	if got, err := Parse(" −2.5e−1 "); got != -0.25 || err != nil {
		t.Errorf("got %v, error %v", got, err)
	}
}

func TestParseSaysWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"":      "is not a number",
		"0,5":   "write it like 0.25",
		"NaN":   "not a finite number",
		"-inf":  "not a finite number",
		"1e999": "not a finite number",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
