package chart

import (
	"math"

	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// hugeValue is the size from which a value counts as infinite. Differences of smaller ones cannot overflow.
	hugeValue = 1e300
	// tinyValue is the size below which a span counts as zero. A flat span's step would fall below
	// the smallest that number.RoundUp gives.
	tinyValue = 1e-290
	// roundingSlack is a share of a step or an axis: far above rounding error, and far below what shows.
	roundingSlack = 1e-9
	// limitDigits drops binary noise, as in 3 × 0.1, and keeps every digit that a label can show.
	limitDigits = 12

	// A span narrower than flatWidth of its size is a flat line, which must not show its rounding noise.
	// It gets flatMargin of its size on each side, so that its wobble stays within a hundredth of the axis.
	flatWidth  = 1e-3
	flatMargin = 0.05
	// nearZero is the share of an axis worth giving up to show zero.
	nearZero = 0.25
	// An axis ends on multiples of a round step, about limitSteps of which cover the span. Fewer would waste room.
	limitSteps = 7
	// An axis is held until a fresh one would be minHeldShare as long: about a third, below which detail is lost.
	minHeldShare = 0.34
	// A span that outgrows its axis is likely to go on growing. With headroom of its length to spare, the axis
	// then holds for many more steps of a slider.
	headroom = 0.35
)

// Span collects the range of some values. Its zero value is empty.
type Span struct {
	Min, Max float64
	used     bool
	// leastPositive is 0 until a positive value is added.
	leastPositive float64
}

// Add widens the span to hold the finite ones of values.
func (s *Span) Add(values ...float64) {
	for _, v := range values {
		switch {
		case !isFinite(v):
		case !s.used:
			*s = Span{Min: v, Max: v, used: true}
		case v < s.Min:
			s.Min = v
		case v > s.Max:
			s.Max = v
		}
		if v > 0 && isFinite(v) && (v < s.leastPositive || s.leastPositive == 0) {
			s.leastPositive = v
		}
	}
}

// isFinite is false for NaN too.
func isFinite(v float64) bool { return math.Abs(v) < hugeValue }

// Size is the largest magnitude in the span.
func (s Span) Size() float64 { return max(-s.Min, s.Max) }

// IsFlat reports whether the span is too narrow to show as more than a level line.
func (s Span) IsFlat() bool { return s.Size() < tinyValue || s.Max-s.Min < flatWidth*s.Size() }

// Within returns the part of the span that lies no further than reach from zero.
func (s Span) Within(reach float64) Span {
	s.Min = max(s.Min, -reach)
	s.Max = min(s.Max, reach)
	return s
}

// Axis returns round limits that hold the span. They reach to zero if that is near.
func (s Span) Axis(label string) Axis {
	low, high := s.Min, s.Max
	switch size := s.Size(); {
	case size < tinyValue:
		low, high = 0, 1
	case high-low < flatWidth*size:
		low -= flatMargin * size
		high += flatMargin * size
	}
	if low > 0 && low < nearZero*high {
		low = 0
	}
	step := number.RoundUp((high - low) / limitSteps)
	return Axis{
		Label: label,
		Min:   number.Round(math.Floor(low/step+roundingSlack)*step, limitDigits),
		Max:   number.Round(math.Ceil(high/step-roundingSlack)*step, limitDigits),
	}
}

// Hold returns the previous axis for as long as it suits the span, so that plots keep still.
func (s Span) Hold(previous Axis, label string) Axis {
	fresh := s.Axis(label)
	length := previous.Max - previous.Min
	slack := roundingSlack * length
	fits := s.Min >= previous.Min-slack && s.Max <= previous.Max+slack
	fills := fresh.Max-fresh.Min > minHeldShare*length
	switch {
	case previous.Label != label || length == 0 || previous.Log || !fills:
		return fresh
	case fits:
		return previous
	}
	return s.withHeadroom(previous).Axis(label)
}

// withHeadroom widens a span on each side where it has outgrown an axis, though never across zero.
func (s Span) withHeadroom(outgrown Axis) Span {
	room := headroom * (s.Max - s.Min)
	wider := s
	if s.Max > outgrown.Max {
		wider.Max += room
	}
	if s.Min < outgrown.Min {
		wider.Min -= room
	}
	if s.Min >= 0 {
		wider.Min = max(wider.Min, 0)
	}
	return wider
}
