package compose

import (
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// labelledCurve is a line of a regime map, and a label that has no place yet.
type labelledCurve struct {
	line  chart.Curve
	label chart.Mark
}

// bifurcationCurves returns the lines of curves. A Hopf curve gives one for each criticality that it has.
func bifurcationCurves(curves []dynamics.Curve) []labelledCurve {
	var all []labelledCurve
	for _, curve := range curves {
		style := curveStyle(curve)
		if curve.Negative || len(curve.Criticalities) != len(curve.Points) {
			for _, p := range curve.Points {
				extend(&style.line, p[0], p[1])
			}
			all = append(all, style)
			continue
		}
		for _, line := range byCriticality(curve, style.line) {
			all = append(all, labelledCurve{line, style.label})
		}
	}
	return all
}

func curveStyle(curve dynamics.Curve) labelledCurve {
	line := chart.Curve{Name: describe.CurveName(curve), Role: chart.Plain, Stroke: curveStroke(curve.Kind)}
	if curve.OfCycles {
		line.Role = chart.Warning
	}
	label := letterMark(describe.Letter(curve.Kind))
	label.Name = line.Name
	label.Role = line.Role
	label.Guide = true
	if curve.Negative {
		line = negativeCurve()
		label.Name = describe.Negative + " " + label.Name
		label.Label = strings.ToLower(label.Label)
		label.Role = line.Role
	}
	return labelledCurve{line, label}
}

func curveStroke(kind dynamics.PointKind) chart.Stroke {
	switch kind {
	case dynamics.Fold, dynamics.Flip, dynamics.CycleFold:
		return chart.Dashed
	case dynamics.Transcritical, dynamics.Pitchfork, dynamics.CycleBranchPoint:
		return chart.Dotted
	}
	return chart.Solid
}

// byCriticality parts a curve into its supercritical, its subcritical and its remaining stretches.
func byCriticality(curve dynamics.Curve, plain chart.Curve) []chart.Curve {
	var lines strokes
	for i := 1; i < len(curve.Points); i++ {
		style := plain
		criticality := curve.Criticalities[i]
		if criticality == dynamics.Degenerate { // the end of a stretch
			criticality = curve.Criticalities[i-1]
		}
		switch criticality {
		case dynamics.Subcritical:
			style.Stroke = chart.Dotted
			fallthrough
		case dynamics.Supercritical:
			style.Name = string(criticality) + " " + plain.Name
			style.PartOf = plain.Name
		}
		from, to := curve.Points[i-1], curve.Points[i]
		lines.add(style, from[0], from[1], to[0], to[1])
	}
	return lines
}

// letterMark bears a bifurcation's letter, or its two.
func letterMark(label string) chart.Mark {
	if len(label) > 1 {
		return chart.Mark{Label: label, Symbol: chart.Tag}
	}
	return chart.Mark{Label: label, Symbol: chart.Letter}
}

func planeMark(p dynamics.PlanePoint) chart.Mark {
	mark := pointMark(dynamics.Bifurcation{Kind: p.Kind, Value: p.Values[0], Negative: p.Negative}, p.Values[1])
	mark.Pointed = false
	return mark
}

// IsOnLoop reports whether a point is a loop, and a value is its own to the six digits that a person types.
func IsOnLoop(p dynamics.Bifurcation, sweep dynamics.Sweep, value float64) bool {
	const shareOfSweep = 1e-5
	return p.Loop != nil && math.Abs(p.Value-value) <= shareOfSweep*(sweep.Max-sweep.Min)
}

// LoopsAt returns, as cycles of infinite period, the loops among the points of a sweep that lie at a value.
func LoopsAt(points []dynamics.Bifurcation, sweep dynamics.Sweep, value float64) []dynamics.Cycle {
	var loops []dynamics.Cycle
	for _, p := range points {
		if !IsOnLoop(p, sweep, value) {
			continue
		}
		loop := dynamics.Cycle{Period: math.Inf(1), Stability: p.Loop.Stability, Points: p.Loop.Points}
		for state := range p.State {
			span := loopSpan(p.Loop, state)
			loop.Min = append(loop.Min, span.Min)
			loop.Max = append(loop.Max, span.Max)
		}
		loops = append(loops, loop)
	}
	return loops
}

func isLoop(c dynamics.Cycle) bool { return math.IsInf(c.Period, 1) }

func loopSpan(loop *dynamics.Loop, state int) chart.Span {
	var span chart.Span
	for _, x := range loop.Points {
		span.Add(x[state])
	}
	return span
}
