package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

// overviewBins is one for each dot across a very wide terminal.
const overviewBins = 400

func overview(w wave, whole chart.Axis) *chart.Overview {
	o := &chart.Overview{Time: whole}
	all := w.span(whole.Min, whole.Max)
	share := func(v float64) float64 { return (v - all.Min) / cmp.Or(all.Max-all.Min, 1) }
	for bin := range overviewBins {
		from, to := whole.At(float64(bin)/overviewBins), whole.At(float64(bin+1)/overviewBins)
		low, high := math.NaN(), math.NaN()
		if from <= w.times[len(w.times)-1] {
			span := w.span(from, to)
			low, high = share(span.Min), share(span.Max)
		}
		o.Low = append(o.Low, low)
		o.High = append(o.High, high)
	}
	o.Level = o.High
	if len(w.peaks) > 2 {
		period := w.period()
		if w.irregular() {
			period *= irregularOscillations / 2
		}
		o.Level = swings(o, int(math.Ceil(overviewBins*period/(whole.Max-whole.Min))))
	}
	return o
}

// overviewSteps places a map's values in its strip. Of a long run it takes a few in a row from each bin,
// since every n-th value of a cycle could be the same one.
func overviewSteps(w wave, whole chart.Axis) chart.Curve {
	const inARow = 2 // more would fill the strip, where the values are chaotic
	all := w.span(whole.Min, whole.Max)
	stride := max(len(w.times)/overviewBins*inARow, 1) | 1 // odd, so that it falls on each phase of period 4 or 8
	var steps chart.Curve
	for k, t := range w.times {
		if k%stride < inARow {
			extend(&steps, chart.Clamp(whole.Share(t)), (w.values[k]-all.Min)/cmp.Or(all.Max-all.Min, 1))
		}
	}
	return steps
}

// swings measures the series' range over a sliding stretch of bins, as a share of the largest.
func swings(o *chart.Overview, bins int) []float64 {
	levels := slices.Clone(o.High)
	count := len(slices.DeleteFunc(slices.Clone(o.High), math.IsNaN))
	var all chart.Span
	for bin := range count {
		first := max(0, min(bin-bins/2, count-bins-1))
		end := min(first+bins+1, count)
		levels[bin] = slices.Max(o.High[first:end]) - slices.Min(o.Low[first:end])
		all.Add(levels[bin])
	}
	for bin := range count {
		levels[bin] /= cmp.Or(all.Max, 1)
	}
	return levels
}
