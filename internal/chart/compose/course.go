package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

const (
	// leastSwing is the share of a series' size below which a rise or fall may be the solver's error.
	leastSwing = 1e-5
	// A swing of less than regularSwing of the one before is the end of a plunge, not part of an oscillation.
	regularSwing = 0.3
	// An oscillation lasts if its last quarter keeps lastingShare of the range of the quarter before.
	// A spiral is regular enough for a closer test.
	lastingShare, lastingSpiralShare = 0.9, 0.98
	// turnsOfOscillation is a peak, a trough and a peak: more than a run to a node has in a plane.
	turnsOfOscillation = 3
)

// course is one state's values along a run, with the samples at which it peaks or bottoms out.
type course struct {
	values []float64
	turns  []int
	// width is that of the values' range.
	width float64
	// lasting reports that the course still oscillates at its end, undamped.
	lasting bool
}

func spanOf(values ...float64) chart.Span {
	var span chart.Span
	span.Add(values...)
	return span
}

func width(s chart.Span) float64 { return s.Max - s.Min }

func newCourse(values []float64) course {
	whole := spanOf(values...)
	c := course{values: values, width: width(whole)}
	noise := leastSwing * whole.Size()
	extreme, direction := 0, 0.0
	for k, v := range values {
		change := v - values[extreme]
		switch {
		case change*direction > 0:
			extreme = k
		case math.Abs(change) > noise:
			if direction != 0 {
				c.turns = append(c.turns, extreme)
			}
			extreme = k
			direction = math.Copysign(1, change)
		}
	}
	c.lasting = c.endsUndamped()
	return c
}

func (c course) oscillates() bool { return len(c.turns) >= turnsOfOscillation }

// swing is the rise or fall that follows a turn.
func (c course) swing(turn int) float64 {
	return math.Abs(c.values[c.turns[turn+1]] - c.values[c.turns[turn]])
}

// regularFrom returns the sample at which the oscillation of a course that oscillates becomes regular.
// One that is heavily damped never does: its curl shows only in a close-up, from its first turn on.
func (c course) regularFrom(closeUp bool) int {
	for turn := 0; turn+2 < len(c.turns); turn++ {
		if c.swing(turn+1) >= regularSwing*c.swing(turn) {
			return c.turns[turn]
		}
	}
	if closeUp {
		return c.turns[0]
	}
	return 0
}

// isSpiral reports whether the swings only grow or only shrink, once the first are over.
func (c course) isSpiral() bool {
	// A sampled peak misses the true one by less than this share of the range.
	const samplingError = 0.01
	grows, shrinks := false, false
	for turn := turnsOfOscillation; turn+3 < len(c.turns); turn++ {
		change := c.swing(turn+2) - c.swing(turn)
		grows = grows || change > samplingError*c.width
		shrinks = shrinks || change < -samplingError*c.width
	}
	return len(c.turns) > 2*turnsOfOscillation && (!grows || !shrinks)
}

func (c course) lasts() bool { return c.lasting }

func (c course) endsUndamped() bool {
	half, lastQuarter := len(c.values)/2, len(c.values)*3/4
	firstLate, _ := slices.BinarySearch(c.turns, half)
	if len(c.turns)-firstLate < turnsOfOscillation {
		return false
	}
	share := lastingShare
	if c.isSpiral() {
		share = lastingSpiralShare
	}
	return width(spanOf(c.values[lastQuarter:]...)) >= share*width(spanOf(c.values[half:lastQuarter]...))
}

// A transient is framed only as far as these shares of an oscillation's width beyond it. The first
// turn of a spiral then takes at least half of an axis, and so does an attractor.
const (
	reachBeyondSpiral    = 0.5
	reachBeyondAttractor = 0.5
)

// telling returns the range that shows what the course does: all of it, less a transient that dwarfs the rest.
// The run's oscillation begins at the sample from.
func (c course) telling(from int) chart.Span {
	span := spanOf(c.values...)
	if c.oscillates() {
		span = near(span, spanOf(c.values[from:]...), reachBeyondSpiral)
	}
	if c.lasts() {
		span = near(span, spanOf(c.values[len(c.values)/2:]...), reachBeyondAttractor)
	}
	return span
}

// near returns the part of whole that lies within some widths of core.
func near(whole, core chart.Span, widths float64) chart.Span {
	reach := widths * width(core)
	return spanOf(max(whole.Min, core.Min-reach), min(whole.Max, core.Max+reach))
}

// beyond is how far a value lies outside a span.
func beyond(s chart.Span, v float64) float64 { return max(s.Min-v, v-s.Max, 0) }
