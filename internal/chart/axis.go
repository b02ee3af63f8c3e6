package chart

import (
	"math"

	"github.com/nullcline/nullcline/internal/words/number"
)

// Span collects the range of some values. Its zero value is empty.
type Span struct {
	Min, Max float64
	used     bool
}

// Add widens the span to hold the finite ones of values.
func (s *Span) Add(values ...float64) {
	for _, v := range values {
		switch {
		case !(math.Abs(v) < 1e300):
		case !s.used:
			*s = Span{v, v, true}
		case v < s.Min:
			s.Min = v
		case v > s.Max:
			s.Max = v
		}
	}
}

// Size is the largest magnitude in the span.
func (s Span) Size() float64 { return max(-s.Min, s.Max) }

// Axis returns round limits that hold the span. They reach to zero if that is near.
func (s Span) Axis(label string) Axis {
	low, high := s.Min, s.Max
	if size := s.Size(); size < 1e-290 {
		low, high = 0, 1
	} else if high-low < 1e-3*size { // a flat line must not show its rounding noise
		low, high = low-0.05*size, high+0.05*size
	}
	if low > 0 && low < 0.25*high {
		low = 0
	}
	step := number.RoundUp((high - low) / 7)
	return Axis{label, number.Round(math.Floor(low/step+1e-9)*step, 12), number.Round(math.Ceil(high/step-1e-9)*step, 12)}
}

// Hold returns the previous axis for as long as it suits the span, so that plots keep still.
func (s Span) Hold(previous Axis, label string) Axis {
	fresh := s.Axis(label)
	slack := 1e-9 * (previous.Max - previous.Min)
	if previous.Label == label && s.Min >= previous.Min-slack && s.Max <= previous.Max+slack && fresh.Max-fresh.Min > 0.34*(previous.Max-previous.Min) {
		return previous
	}
	return fresh
}

// Ticks returns round values along the axis, with at most the given number of gaps between them.
func (a Axis) Ticks(gaps int) []float64 {
	step := number.RoundUp((a.Max - a.Min) / float64(max(gaps, 1)))
	var ticks []float64
	for k := math.Ceil(a.Min/step - 1e-9); k*step <= a.Max+1e-9*step && len(ticks) <= gaps; k++ {
		ticks = append(ticks, number.Round(k*step, 12)+0)
	}
	if len(ticks) < 2 {
		return []float64{a.Min, a.Max}
	}
	return ticks
}

// Clip cuts the segment from a to b to the unit square, and reports whether any of it is left.
func Clip(a, b [2]float64) (from, to [2]float64, visible bool) {
	enter, leave := 0.0, 1.0
	for k := range a {
		d := b[k] - a[k]
		switch {
		case !(math.Abs(d) < 1e300), d == 0 && (a[k] < -1e-9 || a[k] > 1+1e-9):
			return a, b, false
		case d != 0:
			atZero, atOne := (-1e-9-a[k])/d, (1+1e-9-a[k])/d
			enter, leave = max(enter, min(atZero, atOne)), min(leave, max(atZero, atOne))
		}
	}
	for k := range a {
		from[k], to[k] = min(max(a[k]+enter*(b[k]-a[k]), 0), 1), min(max(a[k]+leave*(b[k]-a[k]), 0), 1)
	}
	return from, to, enter <= leave
}

// Share returns a curve's i-th point as shares of the chart's axes.
func (c *Chart) Share(curve *Curve, i int) [2]float64 {
	return [2]float64{c.X.Share(curve.X[i]), c.Y.Share(curve.Y[i])}
}

// Arrowheads returns a few places, with directions, along the visible start of a curve.
// Both are in shares of the axes.
func (c *Chart) Arrowheads(curve *Curve) []Vector {
	var heads []Vector
	travelled, marks := 0.0, []float64{0.15, 0.6, 1.4}
	for i := 1; i < len(curve.X) && len(heads) < len(marks); i++ {
		a, b, visible := Clip(c.Share(curve, i-1), c.Share(curve, i))
		if !visible {
			continue
		}
		if travelled += math.Hypot(b[0]-a[0], b[1]-a[1]); travelled >= marks[len(heads)] {
			heads = append(heads, Vector{b[0], b[1], b[0] - a[0], b[1] - a[1]})
		}
	}
	return heads
}
