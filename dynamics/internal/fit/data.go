package fit

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// LargestResidual leaves room to square it and add up the squares.
const LargestResidual = 1e140

// Observation is one count. Source and Place say where the caller has it.
type Observation struct {
	Time, Value           float64
	Series, Source, Place int
}

// Data holds observations in order of time.
type Data struct {
	Observations []Observation
	// Times are the start, and each later time that has an observation.
	Times []float64
	// Log says that logarithms are compared. All values are then positive.
	Log bool

	// first indexes the first observation at each time, and then the end.
	first []int
}

// NewData sorts and keeps observations, none of which lies before the start.
func NewData(start float64, observations []Observation, log bool) *Data {
	slices.SortStableFunc(observations, func(a, b Observation) int { return cmp.Compare(a.Time, b.Time) })
	d := &Data{Observations: observations, Times: []float64{start}, Log: log, first: []int{0}}
	for i, o := range observations {
		if o.Time > d.Times[d.last()] {
			d.Times = append(d.Times, o.Time)
			d.first = append(d.first, i)
		}
	}
	d.first = append(d.first, len(observations))
	return d
}

// At returns the observations at Times[k].
func (d *Data) At(k int) []Observation { return d.Observations[d.first[k]:d.first[k+1]] }

// Postpone moves all Times but the start by a share of the span.
func (d *Data) Postpone(share float64) {
	delay := share * d.span()
	for k := 1; k < len(d.Times); k++ {
		d.Times[k] += delay
	}
}

// Underflows reports whether the values are so small that their residuals' squares would be lost.
func (d *Data) Underflows() bool {
	largest := 0.0
	for _, o := range d.Observations {
		largest = max(largest, math.Abs(o.Value))
	}
	return !d.Log && largest > 0 && largest < 1/LargestResidual
}

func (d *Data) last() int { return len(d.Times) - 1 }

func (d *Data) span() float64 { return d.Times[d.last()] - d.Times[0] }

// series is what was observed of one quantity.
type series struct {
	times, values []float64
	// size is the mean magnitude, which is never zero.
	size float64
	// signed says that more of it lies below zero than the noise on an amount explains.
	signed bool
}

// negativeShare of its mean magnitude is how far a series' mean may fall short of that, and it still be an amount.
const negativeShare = 0.2

// split returns the series by their index. It is nil for one that is not observed.
func (d *Data) split(count int) []*series {
	all := make([]*series, count)
	for _, o := range d.Observations {
		if all[o.Series] == nil {
			all[o.Series] = &series{}
		}
		s := all[o.Series]
		s.times = append(s.times, o.Time)
		s.values = append(s.values, o.Value)
		s.size += math.Abs(o.Value)
	}
	for _, s := range all {
		if s != nil {
			s.size = cmp.Or(s.size/float64(len(s.values)), 1)
			s.signed = stat.Mean(s.values, nil) < (1-negativeShare)*s.size
		}
	}
	return all
}

func (s *series) covers(t float64) bool { return t >= s.times[0] && t <= s.times[len(s.times)-1] }

// at interpolates linearly, and is level beyond the ends.
func (s *series) at(t float64) float64 {
	k := sort.SearchFloat64s(s.times, t)
	switch k {
	case 0:
		return s.values[0]
	case len(s.times):
		return s.values[k-1]
	}
	share := (t - s.times[k-1]) / (s.times[k] - s.times[k-1])
	return s.values[k-1] + share*(s.values[k]-s.values[k-1])
}

// lagGrowth spaces the lags that timeScale tries, which need only be right within a factor.
const lagGrowth = 1.3

// timeScale is the lag at which the autocorrelation has halved: about 1/ω for a cycle. It is 0 if there is none.
func (s *series) timeScale() float64 {
	count := len(s.values)
	mean := stat.Mean(s.values, nil)
	covariance := func(lag int) float64 {
		sum := 0.0
		for k, value := range s.values[lag:] {
			sum += (value - mean) * (s.values[k] - mean)
		}
		return sum
	}
	variance := covariance(0)
	for lag := 1; lag < count; lag = max(lag+1, int(lagGrowth*float64(lag))) {
		if covariance(lag) < variance/2 {
			return float64(lag) * (s.times[count-1] - s.times[0]) / float64(count-1)
		}
	}
	return 0
}

// squares sums those of the values, and those of their distances from the mean, on the scale that is fitted.
func (s *series) squares(log bool) (whole, centred float64) {
	values := slices.Clone(s.values)
	for k, value := range values {
		if log {
			values[k] = math.Log(value)
			value = 1 // a relative error is an absolute one of the logarithm
		}
		whole += value * value
	}
	mean := stat.Mean(values, nil)
	for _, value := range values {
		centred += (value - mean) * (value - mean)
	}
	return whole, centred
}
