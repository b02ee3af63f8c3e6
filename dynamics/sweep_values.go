package dynamics

import (
	"math"
)

const (
	// nearMiddle is the middle of a sweep, but for avoiding a round number.
	nearMiddle = 0.5113
	// wideSweepRatio is the ratio of a sweep's ends beyond which even probes would skip its lower decades.
	wideSweepRatio = 1000
	// valueNoise is the rounding in a located value, in units of the sweep's weight.
	valueNoise = 1e-13
)

// atShare returns the value that lies a share of the way through the sweep.
func (s Sweep) atShare(share float64) float64 { return s.Min + share*(s.Max-s.Min) }

func (s Sweep) excludes(value float64) bool { return value < s.Min || value > s.Max }

func (s Sweep) clamped(value float64) float64 { return min(max(value, s.Min), s.Max) }

// probes are the values at which to search: the current one, then others that avoid round numbers,
// where models tend to be degenerate. They crowd towards the lower end, where a range hides detail.
func (s Sweep) probes(current float64) []float64 {
	if s.excludes(current) {
		current = s.atShare(nearMiddle)
	}
	values := []float64{current}
	evenShares := []float64{0.00113, 0.0317, 0.1713, 0.3371, 0.5573, 0.7817, 0.99917}
	for _, share := range evenShares {
		values = append(values, s.atShare(share))
	}
	if s.Min > 0 && s.Max > wideSweepRatio*s.Min {
		logarithmicShares := []float64{0.013, 0.21, 0.43}
		for _, share := range logarithmicShares {
			values = append(values, s.Min*math.Pow(s.Max/s.Min, share))
		}
	}
	return values
}

// tidy keeps a located value inside the sweep, and turns rounding noise about zero into zero.
func (s Sweep) tidy(value float64) float64 {
	if math.Abs(value) < valueNoise*s.weight(value) {
		value = 0
	}
	return s.clamped(value)
}
