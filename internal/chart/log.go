package chart

import (
	"cmp"
	"math"

	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// belowLogAxis is the share at which zero and negative values lie on a logarithmic axis: so far
	// below that a line to one leaves straight down.
	belowLogAxis = -1e3
	// mostDecades keeps a population that dies out from squeezing the rest into one row.
	mostDecades = 12
)

func (a Axis) logShare(v float64) float64 {
	if v <= 0 {
		return belowLogAxis
	}
	return (math.Log(v) - math.Log(a.Min)) / (math.Log(a.Max) - math.Log(a.Min))
}

func (a Axis) logAt(share float64) float64 {
	return math.Exp(math.Log(a.Min) + share*(math.Log(a.Max)-math.Log(a.Min)))
}

// shareRate is how fast the share of v changes when v changes at a rate: d(ln v) = dv/v on a logarithmic axis.
func (a Axis) shareRate(v, rate float64) float64 {
	if a.Log {
		return rate / v / (math.Log(a.Max) - math.Log(a.Min))
	}
	return rate / (a.Max - a.Min)
}

// CanBeLog reports whether the span holds a positive value and no negative one, as a population does.
func (s Span) CanBeLog() bool { return s.Min >= 0 && s.Max > tinyValue }

// LogAxis returns round logarithmic limits that hold the span's positive values. Over more than
// a hundredfold they are powers of ten. A span that cannot be logarithmic gets a plain axis.
func (s Span) LogAxis(label string) Axis {
	if !s.CanBeLog() {
		return s.Axis(label)
	}
	low := max(cmp.Or(s.leastPositive, s.Max), s.Max*math.Pow10(-mostDecades), tinyValue)
	high := s.Max
	if high > 100*low {
		low = math.Pow10(int(math.Floor(math.Log10(low) + roundingSlack)))
		high = math.Pow10(int(math.Ceil(math.Log10(high) - roundingSlack)))
		return Axis{Label: label, Min: low, Max: high, Log: true}
	}
	plain := Span{Min: low, Max: high}.Axis(label)
	roundedDown := number.Round(1/number.RoundUp(1/low), limitDigits) // 1, 2 or 5 times a power of ten
	return Axis{Label: label, Min: max(plain.Min, roundedDown), Max: plain.Max, Log: true}
}

// HoldLog is Hold for a logarithmic axis.
func (s Span) HoldLog(previous Axis, label string) Axis {
	fresh := s.LogAxis(label)
	if !fresh.Log {
		return s.Hold(previous, label)
	}
	if !previous.Log || previous.Label != label {
		return fresh
	}
	low, high := previous.Share(max(fresh.Min, s.leastPositive)), previous.Share(s.Max)
	fits := low >= -roundingSlack && high <= 1+roundingSlack
	fills := previous.Share(fresh.Max)-previous.Share(fresh.Min) > minHeldShare
	if fits && fills {
		return previous
	}
	return fresh
}
