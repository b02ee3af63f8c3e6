package canvas

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// minSwing is how far, in rows, a series must come back for a turn to count. Less would not show.
	minSwing = 0.25
	// A line can show one turn a column at most. So a column is a band if it and the bandReach columns on
	// each side average that many.
	bandReach = 2
	bandTurns = 2*bandReach + 1
	// periodTurns turns in one column span a whole period, so that it holds both extremes.
	periodTurns = 3
)

// column sums up the samples under one cell column, in rows from the bottom.
type column struct {
	low, high float64
	// level is where a line through the column is drawn.
	level      float64
	turns      int
	used, band bool
}

// row is the whole row of the column's level, or NaN if it has no samples.
func (c *column) row() float64 {
	if !c.used {
		return math.NaN()
	}
	return math.Round(c.level)
}

func (c *column) add(y float64) {
	switch {
	case !c.used:
		*c = column{low: y, high: y, level: y, used: true}
	case y < c.low:
		c.low = y
	case y > c.high:
		c.high = y
	}
}

// addCentre adds the value at the column's centre, which is its level unless it has a turn to show.
func (c *column) addCentre(y float64) {
	c.add(y)
	if c.turns == 0 {
		c.level = y
	}
}

// turnFinder finds the peaks and troughs of a series, with a hysteresis of minSwing.
type turnFinder struct {
	// extreme is the furthest value since the last turn, and owner the column that holds it.
	extreme float64
	owner   *column
	// direction is 1 while rising, -1 while falling, and 0 before the first swing.
	direction float64
}

func (f *turnFinder) add(y float64, owner *column) {
	change := y - f.extreme
	switch {
	case f.owner == nil, change*f.direction > 0:
		f.extreme = y
		f.owner = owner
	case math.Abs(change) > minSwing:
		if f.direction != 0 {
			f.owner.turns++
			f.owner.level = f.extreme // which the centre would miss
		}
		*f = turnFinder{extreme: y, owner: owner, direction: math.Copysign(1, change)}
	}
}

// decimate reduces a series to one entry a column, by min-max decimation. Picking single samples would turn
// fast oscillations into a false slow wave, so columns with too many turns become a band.
func decimate(ch *chart.Chart, curve *chart.Curve, width, height int) []column {
	columns := make([]column, width)
	var turns turnFinder
	previousX, previousY := math.NaN(), math.NaN()
	for i, t := range curve.X {
		x := ch.X.Share(t) * float64(width-1)
		y := chart.Clamp(ch.Y.Share(curve.Y[i])) * float64(height-1)
		if math.IsNaN(y) {
			previousX = math.NaN()
			continue
		}
		// The line passes through every column centre since the last sample.
		for k := max(math.Floor(previousX)+1, 0); k <= x && k < float64(width); k++ {
			columns[int(k)].addCentre(previousY + (y-previousY)*(k-previousX)/(x-previousX))
		}
		nearest := math.Floor(x + 0.5)
		if nearest >= float64(width) {
			break
		}
		if nearest >= 0 {
			columns[int(nearest)].add(y)
			turns.add(y, &columns[int(nearest)])
		}
		previousX, previousY = x, y
	}
	return withBands(columns)
}

func withBands(columns []column) []column {
	result := slices.Clone(columns)
	for k, here := range columns {
		turns := 0
		for _, near := range around(columns, k, bandReach) {
			turns += near.turns
		}
		holdsPeriod := here.turns >= periodTurns
		result[k].band = here.used && (holdsPeriod || turns >= bandTurns)
		if !result[k].band || holdsPeriod {
			continue
		}
		// The column holds only part of a period; its neighbours have the rest.
		for _, near := range around(columns, k, 1) {
			if near.used {
				result[k].low = min(result[k].low, near.low)
				result[k].high = max(result[k].high, near.high)
			}
		}
	}
	return result
}

// around returns the columns within reach of the k-th, itself included.
func around(columns []column, k, reach int) []column {
	return columns[max(k-reach, 0):min(k+reach+1, len(columns))]
}
