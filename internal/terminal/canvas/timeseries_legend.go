package canvas

import (
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

// distinguished gives the series of one plot strokes of their own, unless colour tells them apart.
// Lines that cross always need them.
func (c Canvas) distinguished(scales []chart.Chart, lines bool) []chart.Chart {
	strokes := []chart.Stroke{chart.Solid, chart.Dotted, chart.Dashed}
	byColour := c.Theme.Coloured && !lines
	scales = slices.Clone(scales)
	count := 0
	for i := range scales {
		scales[i].Curves = slices.Clone(scales[i].Curves)
		for k := range scales[i].Curves {
			switch curve := &scales[i].Curves[k]; {
			case curve.Stroke == chart.Points:
			case byColour:
				curve.Stroke = chart.Solid
			case isSeries(*curve):
				curve.Stroke = strokes[count%len(strokes)]
				count++
			}
		}
	}
	return scales
}

// isSeries tells a run's own series from those of its pins, and from observations.
func isSeries(curve chart.Curve) bool {
	return curve.Role >= chart.Series && curve.Stroke != chart.Points
}

// seriesLegend names each series, with its scale if there are several. It leaves out their meanings
// where that saves a row.
func (c Canvas) seriesLegend(scales []chart.Chart, lines bool) []chart.Entry {
	full := seriesEntries(scales, lines, func(label string) string { return label })
	brief := seriesEntries(scales, lines, func(label string) string { return chart.Axis{Label: label}.Name() })
	if c.LegendRows(brief) < c.LegendRows(full) {
		return brief
	}
	return full
}

func seriesEntries(scales []chart.Chart, lines bool, name func(label string) string) []chart.Entry {
	var series, others []chart.Entry
	for _, scale := range scales {
		limits := ""
		if len(scales) > 1 {
			limits = " (" + labelOn(scale.Y, scale.Y.Min) + " to " + labelOn(scale.Y, scale.Y.Max) + ")"
		}
		for _, e := range scale.Legend() {
			own := e.Curve != nil && isSeries(*e.Curve)
			if e.Curve != nil && lines {
				key := chart.Mark{Label: string(lineGlyph('─', e.Curve)), Role: e.Curve.Role, Symbol: chart.Letter}
				e = chart.Entry{Name: e.Name, Mark: &key}
			}
			if own {
				e.Name = name(e.Name) + limits
				series = append(series, e)
			} else if !slices.ContainsFunc(others, func(known chart.Entry) bool { return known.Name == e.Name }) {
				others = append(others, e)
			}
		}
	}
	return append(series, others...)
}
