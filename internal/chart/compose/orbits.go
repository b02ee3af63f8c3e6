package compose

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Orbits returns the orbit diagram, and the largest Lyapunov exponent to go beneath it.
// d, which may be nil, supplies the labelled points.
func Orbits(s scene.Scene, sweep dynamics.Sweep, columns []dynamics.OrbitColumn, d *dynamics.Diagram) []chart.Chart {
	dots := chart.Curve{Name: "long-run peaks", Role: chart.SeriesRole(0), Stroke: chart.Points}
	if s.Model.Discrete {
		dots.Name = "long-run values"
	}
	for _, column := range columns {
		for _, y := range column.Points {
			extend(&dots, column.Value, y)
		}
	}
	var heights chart.Span
	heights.Add(dots.Y...)
	c := chart.Chart{X: sweepAxis(s.Model, sweep), Y: heights.Axis(stateLabel(s.Model.States[s.X]))}
	c.Curves = []chart.Curve{cursor(s, c.X, c.Y), dots}
	if d != nil {
		for _, p := range slices.Backward(d.Points) {
			c.Marks = append(c.Marks, pointMark(p, min(max(p.State[s.X], c.Y.Min), c.Y.Max)))
		}
	}
	return []chart.Chart{c, exponents(s, c.X, columns)}
}

// visibleChaos is the share of the exponents' range that the positive ones need in order to set the scale.
const visibleChaos = 1e-3

func exponents(s scene.Scene, x chart.Axis, columns []dynamics.OrbitColumn) chart.Chart {
	curve := chart.Curve{Role: chart.SeriesRole(1)}
	for _, column := range columns {
		extend(&curve, column.Value, column.Outcome.LyapunovExponent)
	}
	var span chart.Span
	span.Add(0)
	span.Add(curve.Y...)
	if span.Max > visibleChaos*span.Size() {
		span.Min = max(span.Min, -2*span.Max) // a superstable orbit's is minus infinity
	}
	y := span.Axis("Lyapunov exponent")
	line := cursor(s, x, y)
	line.Name = ""
	zero := chart.Curve{Role: chart.Frame, Stroke: chart.Dotted, Guide: true}
	extend(&zero, x.Min, 0)
	extend(&zero, x.Max, 0)
	return chart.Chart{X: x, Y: y, Curves: []chart.Curve{line, zero, curve}}
}
