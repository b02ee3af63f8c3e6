package expr

import "math"

// Package kernel emits the operations of sine. The conversions keep Go from fusing them, so the bits agree.
const (
	// MostQuarterTurns keeps k·QuarterHigh and k·QuarterMiddle exact, as those have 33 bits.
	MostQuarterTurns = 1 << 20
	// The three add up to π/2 (Cody and Waite's argument reduction).
	QuarterHigh   = 0x1.921fb544p0
	QuarterMiddle = 0x1.0b4611a6p-34
	QuarterLow    = math.Pi/2 - QuarterHigh - QuarterMiddle
)

// Quadrant gives ±sin r or ±cos r as (Slope·r + Offset)·(1 + z·Σ Series[i]·zⁱ), with z = r².
// For |r| ≤ π/4 the first term of Taylor's series that is left out is under 3e-18.
type Quadrant struct {
	Slope, Offset float64
	Series        [8]float64
}

// quadrants[q] is for sin(q·π/2 + r). It is never written again.
var quadrants = func() [4]Quadrant {
	var sin, cos [8]float64
	term := 1.0
	for i := range sin {
		term *= -float64(2*i + 2)
		cos[i] = 1 / term
		term *= float64(2*i + 3)
		sin[i] = 1 / term
	}
	nothing := math.Copysign(0, -1) // adding it keeps even the sign of a zero
	return [4]Quadrant{
		{Slope: 1, Offset: nothing, Series: sin},
		{Offset: 1, Series: cos},
		{Slope: -1, Offset: nothing, Series: sin},
		{Offset: -1, Series: cos},
	}
}()

// Quadrants is the table of the sine.
func Quadrants() [4]Quadrant { return quadrants }

// sine is sin x or cos x, as op says, to within three units in the last place.
func sine(op Op, x float64) float64 {
	shifted := float64(x*(2/math.Pi)) + RoundingShift
	k := shifted - RoundingShift
	inRange := math.Abs(k) <= MostQuarterTurns
	switch {
	case !inRange && op == Sin:
		return math.Sin(x)
	case !inRange:
		return math.Cos(x)
	}
	r := x - float64(k*QuarterHigh) - float64(k*QuarterMiddle) - float64(k*QuarterLow)
	turns := math.Float64bits(shifted)
	if op == Cos {
		turns++
	}
	q := &quadrants[turns%4]

	// Estrin's scheme.
	z := r * r
	square := z * z
	pair := func(i int) float64 { return q.Series[i] + float64(q.Series[i+1]*z) }
	low := pair(0) + float64(pair(2)*square)
	high := pair(4) + float64(pair(6)*square)
	series := low + float64(high*(square*square))
	correction := float64(series*z) + 0 // never -0, so that sin(-0) keeps its sign
	leading := float64(q.Slope*r) + q.Offset
	return leading + float64(leading*correction)
}
