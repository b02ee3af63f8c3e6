package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// amplitudeOf is the root mean square distance of the nodes of z from their mean, in weighted units.
func (l *cycleLocus) amplitudeOf(z []float64) float64 {
	count := float64(l.segments)
	sum := 0.0
	for i, unit := range l.units(z) {
		mean := 0.0
		for k := range l.segments {
			mean += l.node(z, k)[i] / count
		}
		for k := range l.segments {
			apart := (l.node(z, k)[i] - mean) / unit
			sum += apart * apart / count
		}
	}
	return math.Sqrt(sum)
}

// loopGap is how far the cycle z is from repeating after half its period, in the units of amplitudeOf.
// It is infinite if that could not be found, and in the plane, where no cycle doubles.
func (l *cycleLocus) loopGap(z []float64) float64 {
	if l.System.N-len(l.totals.laws) <= 2 {
		return math.Inf(1)
	}
	orbit := l.orbit(l.onFace(z))
	half := periodOf(orbit) / 2
	units := l.units(z)
	// opposite is the segment in which the time half a period after node k falls, ahead after its start.
	opposite, ahead := 0, half
	sum, count := 0.0, 0.0
	for k := 0; ; k++ {
		for opposite < len(orbit) && ahead > orbit[opposite].duration {
			ahead -= orbit[opposite].duration
			opposite++
		}
		if opposite == len(orbit) {
			return math.Sqrt(sum/count) / 2
		}
		if !l.shoot(segment{start: orbit[opposite].start, duration: ahead}, false) {
			return math.Inf(1)
		}
		end, _ := l.end()
		for i, unit := range units {
			apart := (end[i] - orbit[k].start[i]) / unit
			sum += apart * apart
		}
		count++
		ahead += orbit[k].duration
	}
}

// comesToRest reports whether the states all but stop at a node of the cycle z.
func (l *cycleLocus) comesToRest(z []float64) bool {
	n := l.System.N
	states := make([][]float64, l.segments)
	sizes := slices.Repeat([]float64{math.SmallestNonzeroFloat64}, n)
	for k := range states {
		states[k] = make([]float64, n)
		l.State(l.node(z, k), states[k])
		for i, x := range states[k] {
			sizes[i] = max(sizes[i], math.Abs(x))
		}
	}
	speeds := make([]float64, l.segments)
	for k, x := range states {
		rates, _ := l.System.Rule.Eval(0, x)
		speeds[k] = linalg.Distance(rates, make([]float64, n), sizes)
	}
	return slices.Min(speeds) < haltedSpeed*slices.Max(speeds)
}

// fades reports whether a population is negligible at every node of the cycle z.
func (l *cycleLocus) fades(z []float64) bool {
	for i, isLog := range l.Log {
		highest := math.Inf(-1)
		for k := range l.segments {
			highest = max(highest, l.node(z, k)[i])
		}
		if isLog && highest < fadedLog {
			return true
		}
	}
	return false
}
