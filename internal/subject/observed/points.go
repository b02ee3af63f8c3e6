package observed

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

// point is one observation. row indexes the table's rows.
type point struct {
	time, value float64
	row         int
}

// points returns a source's observations in order of time. times is in step with the rows.
func (r *reading) points(s source, times []float64) ([]point, error) {
	var points []point
	if s.species == nil {
		points = make([]point, 0, len(r.rows))
	}
	numbers := r.numberReader(s.values)
	var timeless, negative tally
	for i, row := range r.rows {
		if s.species != nil && !s.isOwn(row) {
			continue
		}
		if math.IsNaN(times[i]) && isRemark(row, s.time) {
			continue
		}
		value, err := numbers.read(row)
		switch {
		case err != nil:
			return nil, err
		case math.IsNaN(value):
			continue
		case math.IsNaN(times[i]):
			timeless.add(row)
			continue
		case value < 0:
			negative.add(row)
		}
		points = append(points, point{time: times[i], value: value, row: i})
	}
	if timeless.count > 0 {
		r.note("%s has a value without a time on %s, which is left out", quote(s.name()), timeless)
	}
	if negative.count > 0 && r.quantities[s.quantity].population {
		r.note("%s is negative on %s; if that marks a missing count, write NA", quote(s.name()), negative)
	}
	r.noteRestart(points)
	sortByTime(points)
	return points, nil
}

// noteRestart warns of series that may be stacked with no column to say so. The points are in the file's order.
func (r *reading) noteRestart(points []point) {
	var back tally
	goesForward := false
	for i := 1; i < len(points); i++ {
		if points[i].time < points[i-1].time {
			back.add(r.rows[points[i].row])
		}
		goesForward = goesForward || points[i].time > points[i-1].time
	}
	if back.count == 0 || !goesForward {
		return
	}
	if !slices.ContainsFunc(r.columns, func(c *column) bool { return c.words.has(replicateWords) }) {
		r.note("the time goes back on %s, and the rows are sorted into one series; "+
			"if they are separate experiments, name them in a column for --where", back)
	}
}

// sortByTime keeps the file's order among points of one time.
func sortByTime(points []point) {
	slices.SortFunc(points, func(a, b point) int {
		if a.time == b.time {
			return a.row - b.row
		}
		return cmp.Compare(a.time, b.time)
	})
}

// pointsOf numbers a series' points below zero, so that they sort before those of any row.
func pointsOf(series dynamics.Observed) []point {
	points := make([]point, len(series.Times))
	for i, t := range series.Times {
		points[i] = point{time: t, value: series.Values[i], row: i - len(points)}
	}
	return points
}
