package chart

import (
	"math"
	"slices"
)

// edgeSlack is how far outside the axes, as a share of them, a mark still counts as on the edge.
// It is above the error of a located point, and far below a pixel.
const edgeSlack = 1e-6

// Clamp returns the share from 0 to 1 that is nearest to the given one.
func Clamp(share float64) float64 { return min(max(share, 0), 1) }

// Clip cuts the segment from a to b to the unit square, and reports whether any of it is left.
// It is the Liang–Barsky algorithm: each coordinate narrows the range of t for which a + t(b - a) is inside.
func Clip(a, b [2]float64) (from, to [2]float64, visible bool) {
	const low, high = -roundingSlack, 1 + roundingSlack
	enter, leave := 0.0, 1.0
	for k := range a {
		change := b[k] - a[k]
		startsOutside := a[k] < low || a[k] > high
		switch {
		case !isFinite(change), change == 0 && startsOutside:
			return a, b, false
		case change != 0:
			atLow := (low - a[k]) / change
			atHigh := (high - a[k]) / change
			enter = max(enter, min(atLow, atHigh))
			leave = min(leave, max(atLow, atHigh))
		}
	}
	for k := range a {
		from[k] = Clamp(a[k] + enter*(b[k]-a[k]))
		to[k] = Clamp(a[k] + leave*(b[k]-a[k]))
	}
	return from, to, enter <= leave
}

// Share returns a curve's i-th point as shares of the chart's axes.
func (c *Chart) Share(curve *Curve, i int) [2]float64 {
	return [2]float64{c.X.Share(curve.X[i]), c.Y.Share(curve.Y[i])}
}

// Direction returns a field's vector in shares of the axes.
func (c *Chart) Direction(v Vector) Vector {
	return Vector{X: c.X.Share(v.X), Y: c.Y.Share(v.Y), DX: c.X.shareRate(v.X, v.DX), DY: c.Y.shareRate(v.Y, v.DY)}
}

// Nearest returns the index of the one of some rising values that lies nearest to a share of the axis.
func (a Axis) Nearest(values []float64, share float64) int {
	above, _ := slices.BinarySearch(values, a.At(share))
	above = min(above, len(values)-1)
	below := max(above-1, 0)
	if share-a.Share(values[below]) < a.Share(values[above])-share {
		return below
	}
	return above
}

// Locate returns the nearest place to a mark within the axes, and as its direction the way from there to the mark.
// Both are in shares of the axes. A mark that is NaN is not inside.
func (c *Chart) Locate(m Mark) (place Vector, inside bool) {
	x, y := c.X.Share(m.X), c.Y.Share(m.Y)
	place = Vector{X: Clamp(x), Y: Clamp(y), DX: x - Clamp(x), DY: y - Clamp(y)}
	return place, math.Abs(place.DX)+math.Abs(place.DY) < edgeSlack
}

// Arrowheads returns a few places, with directions, along the visible start of a curve.
// Both are in shares of the axes.
func (c *Chart) Arrowheads(curve *Curve) []Vector {
	// The first comes early, so that a short run has one. The gaps widen, so that a spiral is not crowded.
	distances := []float64{0.15, 0.6, 1.4}
	var heads []Vector
	travelled := 0.0
	for i := 1; i < len(curve.X) && len(heads) < len(distances); i++ {
		a, b, visible := Clip(c.Share(curve, i-1), c.Share(curve, i))
		if !visible {
			continue
		}
		head := Vector{X: b[0], Y: b[1], DX: b[0] - a[0], DY: b[1] - a[1]}
		travelled += math.Hypot(head.DX, head.DY)
		if travelled >= distances[len(heads)] {
			heads = append(heads, head)
		}
	}
	return heads
}
