// Package number rounds, formats and reads numbers for people.
package number

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// RoundTo returns the multiple of grain nearest to v, free of binary noise.
func RoundTo(v, grain float64) float64 { return Round(math.Round(v/grain)*grain, 14) }

// RoundUp returns the smallest of 1, 2 and 5 times a power of ten that is at least v > 0.
func RoundUp(v float64) float64 {
	if !(v > 1e-300) {
		return 1e-300
	}
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v*(1-1e-12) {
			return Round(factor*power, 3)
		}
	}
	return Round(10*power, 3)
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
	case size >= 1e-4 && size < 1e6:
		return strconv.FormatFloat(Round(v, digits), 'f', -1, 64)
	}
	return scientific(Round(v, digits))
}

func scientific(v float64) string {
	return strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e").Replace(strconv.FormatFloat(v, 'e', -1, 64))
}

// Fit writes v with as many digits as fit in width, and at least one.
func Fit(v float64, width int) string {
	for digits := width; digits > 0; digits-- {
		text := Short(v, digits)
		if len(text) <= width {
			return text
		}
		if other := scientific(Round(v, digits)); len(other) <= width && len(text)-digits > 5 {
			return other
		}
	}
	return scientific(Round(v, 1))
}

// Exact writes v so that reading it back gives v.
func Exact(v float64) string { return string(AppendExact(nil, v)) }

// AppendExact appends Exact(v) to b.
func AppendExact(b []byte, v float64) []byte {
	if size := math.Abs(v); size >= 1e-4 && size < 1e15 {
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, v+0, 'g', -1, 64)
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
