// Package number rounds, formats and reads numbers for people.
package number

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	// cleanDigits is two short of a float64's 16, which drops the noise of a product such as 3 × 0.1.
	cleanDigits = 14
	// smallestRound is the floor of RoundUp: positive, and clear of the subnormal numbers below 2e-308.
	smallestRound = 1e-300
	// roundUpSlack keeps a number that is round but for rounding error from going up to the next round one.
	roundUpSlack = 1e-12

	// smallestPlain is the least size in plain notation: below it, the leading zeros outgrow an exponent.
	smallestPlain = 1e-4
	// shortPlainLimit is where the digits of a plain number become too many to count at a glance.
	shortPlainLimit = 1e6
	// exactPlainLimit is where plain notation would start to show more digits than a float64 has.
	exactPlainLimit = 1e15
	// exponentWidth is the room for a point and an exponent, as in ".e-10". Fit gives up digits sooner than
	// plain notation, unless that spends more than this on zeros, sign and point.
	exponentWidth = 5
)

// RoundTo returns the multiple of grain nearest to v, free of binary noise.
func RoundTo(v, grain float64) float64 { return Round(math.Round(v/grain)*grain, cleanDigits) }

// RoundUp returns the smallest of 1, 2 and 5 times a power of ten that is at least v > 0.
func RoundUp(v float64) float64 {
	if v <= smallestRound || math.IsNaN(v) {
		return smallestRound
	}
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v*(1-roundUpSlack) {
			return Round(factor*power, 1)
		}
	}
	return Round(10*power, 1)
}

// Round returns v with the given number of significant digits.
func Round(v float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	if err != nil {
		return v
	}
	return rounded
}

// Short writes v with at most the given number of significant digits, in plain notation
// where that stays short.
func Short(v float64, digits int) string {
	size := math.Abs(v)
	switch {
	case v == 0:
		return "0"
	case size >= smallestPlain && size < shortPlainLimit:
		return strconv.FormatFloat(Round(v, digits), 'f', -1, 64)
	}
	return scientific(Round(v, digits))
}

// scientific writes the exponent without a plus sign or a leading zero.
func scientific(v float64) string {
	shorten := strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e")
	return shorten.Replace(strconv.FormatFloat(v, 'e', -1, 64))
}

// Fit writes v with as many digits as fit in width, and at least one.
func Fit(v float64, width int) string {
	for digits := width; digits > 0; digits-- {
		text := Short(v, digits)
		if len(text) <= width {
			return text
		}
		withExponent := scientific(Round(v, digits))
		padding := len(text) - digits
		if len(withExponent) <= width && padding > exponentWidth {
			return withExponent
		}
	}
	return scientific(Round(v, 1))
}

// Exact writes v so that reading it back gives v.
func Exact(v float64) string { return string(AppendExact(nil, v)) }

// AppendExact appends Exact(v) to b.
func AppendExact(b []byte, v float64) []byte {
	if size := math.Abs(v); size >= smallestPlain && size < exactPlainLimit {
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, v+0, 'g', -1, 64) // adding zero turns -0 into 0
}

// Complex writes a real number plainly, and one of a conjugate pair as a ± bi.
func Complex(v complex128, digits int) string {
	if imag(v) == 0 {
		return Short(real(v), digits)
	}
	return Short(real(v), digits) + " ± " + Short(math.Abs(imag(v)), digits) + "i"
}

// Parse reads a finite number that a person typed.
func Parse(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), 64)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return 0, fmt.Errorf("%q is not a finite number", text)
	case err != nil:
		return 0, fmt.Errorf("%q is not a number; write it like 0.25 or 2.5e-1", text)
	}
	return v, nil
}
