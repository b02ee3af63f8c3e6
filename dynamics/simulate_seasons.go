package dynamics

import "math"

// mostMarkedSeasons keeps a forcing that is far too fast to draw from adding rows without end.
const mostMarkedSeasons = 20_000

// forcingPeriod is the time after which the equations repeat at v, now or once their input has settled.
// It is 0 if they do not.
func (m *Model) forcingPeriod(v Values) float64 {
	m = m.withoutNoise()
	if !m.usesTime {
		return 0
	}
	if forced := forcedAnalystOf(m.timedAnalyst(v)); forced != nil {
		return forced.period(v.Parameters)
	}
	return 0
}

// seasonClock gives a run a row at the start of each period of its forcing.
type seasonClock struct {
	start, period float64
	passed        int
}

// next is the time of the next such row.
func (c *seasonClock) next() float64 {
	if c.period == 0 || c.passed > mostMarkedSeasons {
		return math.Inf(1)
	}
	return c.start + float64(c.passed)*c.period
}

// mark is told the time of a row that is to follow those at times, and returns samples with it if it is one.
// Of the two sides of a jump at that very time, the later is the sample.
func (c *seasonClock) mark(samples []int, times []float64, time float64) []int {
	const sameMoment = 1e-9 // of a period: far more than the error in the time of an event
	if time >= c.next() {
		c.passed++
		return append(samples, len(times))
	}
	if last := len(samples) - 1; last >= 0 && time-times[samples[last]] < sameMoment*c.period {
		samples[last] = len(times)
	}
	return samples
}
