package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// crossedWall reports whether an oscillating run has ended beyond a value that one of its states cannot cross,
// such as 1 for x' = x(1 - x)·g. Only the solver's error takes it there.
func (f *flowSearch) crossedWall() bool {
	const (
		// parts divide the way from the start. The last is left out, since the run may well end on a wall.
		parts = 32
		// reach bounds the way of a run that escaped, in units of the state's usual size.
		reach = 10
	)
	if f.longestTurn == 0 && len(f.peaks.all) == 0 {
		return false
	}
	for _, i := range f.living {
		if f.ctx.Err() != nil {
			return false
		}
		way := f.X[i] - f.start[i]
		step := math.Copysign(min(math.Abs(way), reach*f.usual[i]), way) / parts
		rate := f.rateAlong(i, slices.Clone(f.start))
		before := rate(f.start[i])
		for k := range parts - 1 {
			from := f.start[i] + float64(k)*step
			after := rate(from + step)
			if before*after < 0 && f.hasWallBetween(i, from, from+step) {
				return true
			}
			before = after
		}
	}
	return false
}

// grazesWall reports whether a cycle peaks within the solver's error of a wall, where that error alone may close it.
func (f *flowSearch) grazesWall(o Outcome) bool {
	for i, count := range o.Peaks {
		margin := peakNoise * f.effort.tolerance * o.State[i]
		if count > 0 && f.ctx.Err() == nil && f.hasWallBetween(i, o.State[i]-margin, o.State[i]+margin) {
			return true
		}
	}
	return false
}

// hasWallBetween reports whether state i's rate has a zero between a and b that does not move with the other states.
func (f *flowSearch) hasWallBetween(i int, a, b float64) bool {
	const (
		rootShare = 1e-12 // of the interval: near rounding
		zeroShare = 1e-9  // of the rate at the ends: what that leaves of it, with room to spare
	)
	x := slices.Clone(f.start)
	rate := f.rateAlong(i, x)
	atA := rate(a)
	atB := rate(b)
	if !(atA*atB < 0) {
		return false
	}
	root, _ := linalg.Root(rate, min(a, b), max(a, b), rate(min(a, b)), rate(max(a, b)), rootShare*math.Abs(b-a))
	for _, j := range f.living {
		x[j] = f.Peak[j] / (math.E + float64(j)) // unequal and not round, so that no rate vanishes by chance
	}
	return math.Abs(rate(root)) < zeroShare*math.Abs(rate(a)-rate(b))
}

// rateAlong returns state i's rate as a function of that state, with the others as in x, which it overwrites.
func (f *flowSearch) rateAlong(i int, x []float64) func(float64) float64 {
	return func(value float64) float64 {
		x[i] = value
		rates, _ := f.System.Rule.Eval(0, x)
		return rates[i]
	}
}
