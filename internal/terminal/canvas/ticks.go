package canvas

import (
	"cmp"
	"math"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// tickDigits tells apart the ticks of a closely zoomed axis.
	tickDigits = 7
	// Whole thousands from minThousands to below maxThousands are written as 20k, which is shorter.
	minThousands, maxThousands = 1e4, 1e6
	// roundLabelWidth is the longest label that still reads as a round number.
	roundLabelWidth = 6
	// rowsPerTick leaves two blank rows between labels. From tallRows on, a plot has room for one more tick.
	rowsPerTick, tallRows = 3, 7
	// columnsPerTick leaves room for a label and a clear gap.
	columnsPerTick = 8
	// mostGaps keeps a large plot's axes quiet.
	mostGaps = 10
	// A plot gives up at most one in cellsPerSpare of its rows or columns to space its ticks evenly.
	cellsPerSpare = 8
)

func tickLabel(v float64) string {
	if size := math.Abs(v); size >= minThousands && size < maxThousands && math.Mod(size, 1000) == 0 {
		return number.Short(v/1000, tickDigits) + "k"
	}
	return number.Short(v, tickDigits)
}

func labelOn(a chart.Axis, tick float64) string { return cmp.Or(a.LogLabel(tick), tickLabel(tick)) }

// ruler chooses the ticks of an axis that is drawn in whole cells.
type ruler struct {
	axis    chart.Axis
	choices [][]float64
	// fits reports whether the labels of some ticks have room along so many cells.
	fits func(ticks []float64, cells int) bool
}

func verticalRuler(a chart.Axis, rows int) ruler {
	gaps := (rows - 1) / rowsPerTick
	if rows >= tallRows {
		gaps++
	}
	always := func([]float64, int) bool { return true }
	return ruler{axis: a, choices: a.TickChoices(min(gaps, mostGaps)), fits: always}
}

func verticalTicks(a chart.Axis, rows int) []float64 { return verticalRuler(a, rows).ticks(rows) }

// ticks returns the fullest choice that is evenly spaced along so many cells, or else two ticks.
func (r ruler) ticks(cells int) []float64 {
	if ticks := r.evenChoice(cells); ticks != nil {
		return ticks
	}
	return outerTicks(r.axis)
}

func (r ruler) evenChoice(cells int) []float64 {
	for _, ticks := range r.choices {
		if len(ticks) > 2 && r.isEven(ticks, cells) && r.fits(ticks, cells) {
			return ticks
		}
	}
	return nil
}

func (r ruler) isEven(ticks []float64, cells int) bool {
	spacing := func(i int) int {
		return cellOf(r.axis.Share(ticks[i]), cells) - cellOf(r.axis.Share(ticks[i-1]), cells)
	}
	for i := 2; i < len(ticks); i++ {
		if spacing(i) != spacing(1) {
			return false
		}
	}
	return spacing(1) > 1
}

// outerTicks are the ends of an axis if they are round, and else round values near them.
func outerTicks(a chart.Axis) []float64 {
	const gaps = 5 // so that the outer ones lie within a fifth of the ends
	if max(len(labelOn(a, a.Min)), len(labelOn(a, a.Max))) <= roundLabelWidth {
		return []float64{a.Min, a.Max}
	}
	ticks := a.Ticks(gaps)
	return []float64{ticks[0], ticks[len(ticks)-1]}
}

// length returns how many of the cells to draw in. A few fewer may allow more ticks that are evenly spaced.
func (r ruler) length(cells int) int {
	// Twice the gaps between ticks are worth about a sixth of the length, until there are enough.
	const worthOfDoubling, enoughGaps = 0.17, 4
	best, bestWorth := cells, math.Inf(-1)
	for length := cells; length >= cells-cells/cellsPerSpare && length > 1; length-- {
		gaps := min(max(1, len(r.evenChoice(length))-1), enoughGaps)
		worth := worthOfDoubling*math.Log2(float64(gaps)) + float64(length)/float64(cells)
		if worth > bestWorth {
			best, bestWorth = length, worth
		}
	}
	return best
}
