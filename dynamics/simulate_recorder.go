package dynamics

import (
	"math"
	"slices"
)

const (
	// mostKeptValues bounds rows times columns, to about 50 MB. A longer run is thinned.
	mostKeptValues = 6_000_000
	// firstRows is room for a short run, which then needs no copying.
	firstRows = 500
	// A step is drawn in mostPointsPerStep pieces at first, which hides the corners of a curve that fills the plot.
	// This falls to leastPointsPerStep by detailedRows rows, where the turns are too crowded to show them.
	mostPointsPerStep  = 8
	leastPointsPerStep = 3
	detailedRows       = 2000
	// leastPointsPerSpan is about one for each dot across a plot, however long the steps are.
	leastPointsPerSpan = 300
)

// recorder chooses the rows of a run that is to be drawn, and keeps them.
type recorder struct {
	*Trajectory
	span     float64
	mostRows int
	// straight says that the run is a straight line within each step.
	straight bool
	seasons  seasonClock
	// spacing is the least time between rows, once there have been too many.
	spacing float64
}

// next is the run's schedule.
func (r *recorder) next(after, from, to float64) float64 {
	if r.spacing > 0 {
		return max(after+r.spacing, math.Nextafter(after, math.Inf(1)))
	}
	pieces := min(mostPointsPerStep, leastPointsPerStep+detailedRows/len(r.Times))
	if r.straight {
		pieces = 1
	}
	spacing := min((to-from)/float64(pieces), r.span/leastPointsPerSpan)
	if time := max(after, from) + spacing; time < to-spacing/2 && time > after {
		return min(time, r.seasons.next())
	}
	return min(max(to, math.Nextafter(after, math.Inf(1))), r.seasons.next()) // beyond the step, once its end is sent
}

func (r *recorder) add(time float64, row []float64) error {
	count := len(r.Times)
	if r.spacing > 0 && time == r.Times[count-1] {
		return nil // a jump, which is finer than the rows
	}
	if count == cap(r.Times) { // append alone would grow in many small steps
		more := max(count, firstRows)
		r.Times = slices.Grow(r.Times, more)
		for i := range r.Series {
			r.Series[i] = slices.Grow(r.Series[i], more)
		}
	}
	r.Samples = r.seasons.mark(r.Samples, r.Times, time)
	r.Times = append(r.Times, time)
	for i, value := range row {
		r.Series[i] = append(r.Series[i], value)
	}
	if len(r.Times) > r.mostRows {
		r.thin()
	}
	return nil
}

// thin spaces the rows so that the whole span has half of mostRows at most.
func (r *recorder) thin() {
	r.spacing = 2 * r.span / float64(r.mostRows)
	r.seasons = seasonClock{}
	r.Samples = nil
	kept := 1
	for k, time := range r.Times {
		if time >= r.Times[kept-1]+r.spacing {
			r.Times[kept] = time
			for _, series := range r.Series {
				series[kept] = series[k]
			}
			kept++
		}
	}
	r.Times = r.Times[:kept]
	for i := range r.Series {
		r.Series[i] = r.Series[i][:kept]
	}
}
