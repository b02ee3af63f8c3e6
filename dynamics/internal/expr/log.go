package expr

import "math"

// Package kernel emits the operations of logarithm and power. The conversions keep Go from fusing them,
// so the bits agree.
const (
	// LogIndexBits is how many leading bits of a fraction choose a row of the table. With seven, |r| ≤ 2⁻⁸ below,
	// so the first term of ln(1+r) that is left out is under 2⁻⁵⁹·r.
	LogIndexBits = 7
	// LogLowBits counts the other bits of the fraction.
	LogLowBits = FractionBits - LogIndexBits
	// LogHalfRow, added to a number's bits, rounds it to the nearest row.
	LogHalfRow = 1 << (LogLowBits - 1)
	// LogFirstRow is the bits of ¾. The rows cover [¾, 1½), so that nothing cancels near x = 1.
	LogFirstRow = 0x3fe8 << 48

	// A positive normal number has bits - LeastNormalBits < NormalBitsRange.
	LeastNormalBits = 1 << FractionBits
	NormalBitsRange = 2046 << FractionBits

	// logGrain divides the high part of every logarithm. As that is under 2¹⁰, it has at most 26 bits.
	logGrain = 0x1p-16
	// Ln2High + Ln2Low is ln 2.
	Ln2High = 45426 * logGrain
	Ln2Low  = math.Ln2 - Ln2High

	// HighHalfMask keeps the leading 26 bits of a number, so that its product with a high part is exact.
	HighHalfMask = -1 << 27
	// PowerLimit bounds the exponents of power's own method, whose error grows in proportion to them.
	PowerLimit = 32
)

// LogRow describes a number c: ln c is High + Low.
type LogRow struct{ Inverse, High, Low float64 }

// logRows is never written again.
var logRows = func() (table [1 << LogIndexBits]LogRow) {
	for i := range table {
		table[i] = newLogRow(math.Float64frombits(LogFirstRow + uint64(i)<<LogLowBits))
	}
	return table
}()

// LogRows is the table of the logarithm.
func LogRows() []LogRow {
	rows := logRows
	return rows[:]
}

// newLogRow sums ln c = 2·(s + s³/3 + s⁵/5 + …), with s = (c-1)/(c+1), and its first term in double length.
func newLogRow(c float64) LogRow {
	const lastPower = 27 // s ≤ ⅕, so the next term is under 2⁻⁷⁰
	s := (c - 1) / (c + 1)
	sLow := math.FMA(-s, c+1, c-1) / (c + 1)
	tail := 0.0
	for n := lastPower; n > 1; n -= 2 {
		tail = (tail + 1/float64(n)) * s * s
	}
	rest := 2 * (s*tail + sLow/(1-s*s))
	high := math.Round((2*s+rest)/logGrain) * logGrain
	return LogRow{Inverse: 1 / c, High: high, Low: 2*s - high + rest}
}

func positiveNormal(x float64) bool { return math.Float64bits(x)-LeastNormalBits < NormalBitsRange }

// splitLog is ln x as a short high part and a small rest, for a positive normal x. It is Tang's table-driven
// method: with x = 2^k·c·(1+r), ln x = k·ln 2 + ln c + ln(1+r), and the last is a Taylor polynomial.
func splitLog(x float64) (high, low float64) {
	bits := int64(math.Float64bits(x))
	position := bits + (LogHalfRow - LogFirstRow)
	exponent := position >> FractionBits
	row := &logRows[(position>>LogLowBits)&(1<<LogIndexBits-1)]
	zBits := bits - exponent<<FractionBits
	cBits := (zBits + LogHalfRow) & (-1 << LogLowBits)
	r := float64((math.Float64frombits(uint64(zBits)) - math.Float64frombits(uint64(cBits))) * row.Inverse)
	k := float64(exponent)

	square := r * r
	first := -1.0/2 + float64(r*(1.0/3))
	second := -1.0/4 + float64(r*(1.0/5))
	third := -1.0/6 + float64(r*(1.0/7))
	series := float64(square*first) + float64(square*square*(second+float64(square*third)))
	return float64(k*Ln2High) + row.High, float64(k*Ln2Low) + row.Low + r + series
}

// logarithm is ln x to within two units in the last place.
func logarithm(x float64) float64 {
	if positiveNormal(x) {
		high, low := splitLog(x)
		return high + low
	}
	if x > 0 && x < smallestNormal { // which math.Log gets wrong on amd64
		return logarithm(x*(1<<FractionBits)) - FractionBits*math.Ln2
	}
	return math.Log(x)
}

// logarithmOfOnePlus is ln(1 + x): the logarithm of the rounded sum, plus the first-order term in what rounding lost.
func logarithmOfOnePlus(x float64) float64 {
	sum := 1 + x
	if !positiveNormal(sum) {
		return math.Log(sum)
	}
	return logarithm(sum) + (x-(sum-1))/sum
}

// IsUsualExponent reports whether power has a method of its own for the exponent y.
func IsUsualExponent(y float64) bool { return math.Floor(y) < y && math.Abs(y) < PowerLimit }

// power is x^y. It is exp(y·ln x), with the product in double length, to within three units in the last place.
// Whole exponents are left to math.Pow, which multiplies them out and so keeps 10³ exact.
func power(x, y float64) float64 {
	if !IsUsualExponent(y) || !positiveNormal(x) {
		return math.Pow(x, y)
	}
	if y == 0.5 {
		return math.Sqrt(x)
	}
	logHigh, logLow := splitLog(x)
	yHigh := math.Float64frombits(uint64(int64(math.Float64bits(y)) & HighHalfMask))
	high := float64(yHigh * logHigh)
	low := float64((y-yHigh)*logHigh) + float64(y*logLow)
	if math.Abs(high+low) >= ExpLimit {
		return math.Pow(x, y)
	}
	shifted := float64((high+low)*(ExpSteps/math.Ln2)) + RoundingShift
	k := shifted - RoundingShift
	return reducedExp(shifted, high-float64(k*ExpStepHigh)+low-float64(k*ExpStepLow))
}
