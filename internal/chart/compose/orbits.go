package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// ShowsOrbits reports whether the scene's bifurcation view is an orbit diagram.
func ShowsOrbits(s scene.Scene) bool { return s.Model.Discrete || s.Peaks }

// Orbits returns the orbit diagram, and the largest Lyapunov exponent to go beneath it.
// d, which may be nil, supplies the labelled points.
func Orbits(
	s scene.Scene, sweep dynamics.Sweep, columns []dynamics.OrbitColumn, d *dynamics.Diagram, pins ...DiagramPin,
) []chart.Chart {
	var clouds []chart.Curve
	for _, p := range pins {
		if p.Orbits != nil {
			clouds = append(clouds, p.claimCurve(orbitCloud(s, p.Orbits)))
		}
	}
	clouds = append(clouds, orbitCloud(s, columns))
	var heights chart.Span
	for _, cloud := range clouds {
		heights.Add(cloud.Y...)
	}
	c := chart.Chart{X: sweepAxis(s.Model, sweep), Y: orbitAxis(s, heights)}
	c.Curves = []chart.Curve{cursor(s, c.X, c.Y)}
	points := orbitPoints(s, d)
	for _, p := range pins {
		p.addKey(&c)
		for _, mark := range orbitPoints(s, p.Diagram) {
			points = append(points, p.claimMark(mark))
		}
	}
	c.Curves = append(c.Curves, clouds...)
	addLabelsAbove(&c, points, heights.Max)
	addPinTags(&c, pins)
	return []chart.Chart{c, exponents(s, c.X, columns, pins)}
}

func orbitCloud(s scene.Scene, columns []dynamics.OrbitColumn) chart.Curve {
	dots := chart.Curve{Name: "long-run peaks", Role: chart.SeriesRole(0), Stroke: chart.Points}
	isSampled := func(c dynamics.OrbitColumn) bool { return c.Outcome.Samples > 0 }
	if s.Model.Discrete || slices.ContainsFunc(columns, isSampled) {
		dots.Name = "long-run values"
	}
	for _, column := range columns {
		for _, y := range column.Points {
			extend(&dots, column.Value, y)
		}
	}
	return dots
}

// orbitAxis leaves room for a row of labels above the clouds.
func orbitAxis(s scene.Scene, heights chart.Span) chart.Axis {
	label := stateLabel(s.Model.States[s.X])
	tight := hold(s, heights, chart.Axis{}, label)
	heights.Add(tight.At(tight.Share(heights.Max) + labelHeight))
	return hold(s, heights, chart.Axis{}, label)
}

// orbitPoints returns a diagram's bifurcations, those of the shortest periods first. d may be nil.
func orbitPoints(s scene.Scene, d *dynamics.Diagram) []chart.Mark {
	if d == nil {
		return nil
	}
	points := slices.Clone(d.Points)
	slices.SortStableFunc(points, func(a, b dynamics.Bifurcation) int { return cmp.Compare(a.Period, b.Period) })
	var marks []chart.Mark
	for _, p := range describe.RealFirst(points) {
		marks = append(marks, pointMark(p, p.State[s.X]))
	}
	return marks
}

// Sizes of a one-letter label, in shares of the axes: a cell of the narrowest plot across, and a figure's ring up.
const labelWidth, labelHeight = 0.024, 0.055

// addLabelsAbove labels points along the top edge, and in a second row if that too is clear of the clouds.
// Where they crowd, as in a cascade of flips, the earliest have the labels. All are kept as data.
func addLabelsAbove(c *chart.Chart, points []chart.Mark, highest float64) {
	rows := []float64{c.Y.Max}
	if c.Y.Share(highest) < 1-2*labelHeight {
		rows = append(rows, c.Y.At(1-labelHeight))
	}
	var labels []chart.Mark
	for _, point := range points {
		label := point
		label.Guide = true
		crowds := func(other chart.Mark) bool {
			width := labelWidth * float64(max(len(label.Label), len(other.Label)))
			isNear := math.Abs(c.X.Share(label.X)-c.X.Share(other.X)) < width
			return isNear && (other.Y == label.Y || other.Label == label.Label)
		}
		for _, y := range rows {
			label.Y = y
			if !slices.ContainsFunc(labels, crowds) {
				labels = append(labels, label)
				break
			}
		}
		point.Hidden = true
		c.Marks = append(c.Marks, point)
	}
	c.Marks = append(c.Marks, labels...)
}

// visibleChaos is the share of the exponents' range that the positive ones need in order to set the scale.
const visibleChaos = 1e-3

func exponents(s scene.Scene, x chart.Axis, columns []dynamics.OrbitColumn, pins []DiagramPin) chart.Chart {
	var curves []chart.Curve
	for _, p := range pins {
		if p.Orbits != nil {
			curves = append(curves, p.claimCurve(exponentCurve(p.Orbits)))
		}
	}
	curves = append(curves, exponentCurve(columns))
	var span chart.Span
	span.Add(0)
	for _, curve := range curves {
		span.Add(curve.Y...)
	}
	// A superstable orbit's exponent is minus infinity, so dips are cut: early, if there is chaos to show.
	const dipReach = 3
	if low := usualLow(curves); span.Max > visibleChaos*math.Abs(low) {
		span.Min = max(span.Min, min(-2*span.Max, low))
	} else if low < 0 {
		span.Min = max(span.Min, dipReach*low)
	}
	y := span.Axis("Lyapunov exponent")
	line := cursor(s, x, y)
	line.Name = ""
	zero := chart.Curve{Role: chart.Frame, Stroke: chart.Dotted, Guide: true}
	extend(&zero, x.Min, 0)
	extend(&zero, x.Max, 0)
	c := chart.Chart{X: x, Y: y, Curves: append([]chart.Curve{line, zero}, curves...)}
	addPinTags(&c, pins)
	return c
}

// usualLow is the height that all but the deepest dips of some curves stay above.
func usualLow(curves []chart.Curve) float64 {
	const dipShare = 0.1 // of the columns: more than the superstable orbits of a cascade take
	heights := []float64{0}
	for _, curve := range curves {
		heights = append(heights, curve.Y...)
	}
	heights = slices.DeleteFunc(heights, func(y float64) bool { return math.IsNaN(y) || math.IsInf(y, 0) })
	slices.Sort(heights)
	return heights[int(dipShare*float64(len(heights)))]
}

func exponentCurve(columns []dynamics.OrbitColumn) chart.Curve {
	curve := chart.Curve{Role: chart.SeriesRole(1)}
	for _, column := range columns {
		extend(&curve, column.Value, column.Outcome.LyapunovExponent)
	}
	return curve
}
