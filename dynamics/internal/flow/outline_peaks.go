package flow

import (
	"math"
	"slices"
)

const (
	// leastProminence is the share of its swing by which a state must rise and fall to make a peak.
	// Less is noise on a plateau, or too slight to draw.
	leastProminence = 1e-4
	// samePeak is the share of its swing within which a state's peaks are equal: above an outline's
	// error, and below the difference between the loops of any doubled cycle that a branch holds.
	samePeak = 1e-5
)

// peaksAmong returns the peaks of a periodic sequence, with hysteresis. No peak is as slight as noise.
func peaksAmong(values []float64, noise float64) []float64 {
	lowest := slices.Min(values)
	prominence := max(noise, leastProminence*(slices.Max(values)-lowest))
	first := max(0, slices.Index(values, lowest))
	var peaks []float64
	rising := false
	extreme := lowest
	for k := range len(values) + 1 {
		v := values[(first+k)%len(values)]
		switch {
		case rising && v < extreme-prominence:
			peaks = append(peaks, extreme)
			rising = false
			extreme = v
		case rising:
			extreme = max(extreme, v)
		case v > extreme+prominence:
			rising = true
			extreme = v
		default:
			extreme = min(extreme, v)
		}
	}
	return peaks
}

// Laps returns how many times the outline goes round the same loop: 1 if its period is the least.
func (o Outline) Laps() int {
	most := 0
	for _, peaks := range o.Peaks {
		most = max(most, len(peaks))
	}
	for laps := most; laps > 1; laps-- {
		if o.repeats(laps) {
			return laps
		}
	}
	return 1
}

// repeats reports whether every state's peaks fall into that many equal runs.
func (o Outline) repeats(laps int) bool {
	for i, peaks := range o.Peaks {
		if len(peaks)%laps != 0 {
			return false
		}
		shift := len(peaks) / laps
		for k, height := range peaks[shift:] {
			if math.Abs(height-peaks[k]) > samePeak*(o.Max[i]-o.Min[i]) {
				return false
			}
		}
	}
	return true
}

// LapGap is the most by which a peak differs from the one half the peaks later, as a share of its state's swing.
// It is infinite unless the outline has two laps with as many peaks each.
func (o Outline) LapGap() float64 {
	gap := 0.0
	for i, peaks := range o.Peaks {
		if len(peaks)%2 != 0 {
			return math.Inf(1)
		}
		for k, height := range peaks[len(peaks)/2:] {
			gap = max(gap, math.Abs(height-peaks[k])/(o.Max[i]-o.Min[i]))
		}
	}
	return gap
}
