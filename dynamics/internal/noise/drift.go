package noise

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// driftTolerance is the relative error of the third-order estimate. It is met up to h·|λ| = 0.3, where the
	// method's own error is 2e-5: far below what holding the noise for a step does.
	driftTolerance = 1e-4
	// signedFloor is the share of its peak below which a state that can reach zero loses its relative accuracy.
	signedFloor = 0.01
	// A state that rises from zero does so as a power of t, whose relative error no short step makes small.
	// Its floor is at least risingFloor of the smallest start.
	risingFloor = 1e-6
	// A step has at most mostParts. They are then taken whatever their error, as they must be across a jump.
	mostParts = 256
	// doublingGain is how much the estimate, which is O(h⁴), grows when a part is doubled, with a margin of two.
	doublingGain = 32
)

// drift follows x' = f(t, x) + push through a step, with the random terms held. It uses the classical Runge-Kutta
// method, and halves or doubles the parts by its embedded estimate h·(k₄ - k₅)/6, where k₅ is the rate at the end.
type drift struct {
	// rate is f, which reports whether it is finite.
	rate func(t float64, x, out []float64) bool
	push []float64
	// timed says that f depends on t, to which the estimate is blind. The trapezoid rule's error then counts too.
	timed bool
	// floor is added to each state's size in its tolerance.
	floor []float64
	// k holds the stages. The caller sets the first.
	k           [5][]float64
	point, next []float64
	// length is that of the next part, in units of 1/mostParts of a step.
	length int
	work   int
}

func newDrift(n int, rate func(t float64, x, out []float64) bool) *drift {
	d := &drift{
		rate:   rate,
		push:   make([]float64, n),
		floor:  make([]float64, n),
		point:  make([]float64, n),
		next:   make([]float64, n),
		length: mostParts,
	}
	for stage := range d.k {
		d.k[stage] = make([]float64, n)
	}
	return d
}

// advance moves x through the times given. It reports false if it meets no finite value; point is then where.
func (d *drift) advance(from, to float64, x []float64) bool {
	unit := (to - from) / mostParts
	for done := 0; done < mostParts; {
		length := min(d.length, mostParts-done)
		end := from + float64(float64(done+length)*unit)
		if done+length == mostParts {
			end = to
		}
		errorSize := d.attempt(from+float64(float64(done)*unit), end, x)
		switch {
		case !(errorSize <= 1) && length > 1:
			d.length = length / 2
			continue
		case math.IsNaN(errorSize):
			return false
		case errorSize*doublingGain < 1:
			d.length = min(2*d.length, mostParts)
		}
		done += length
		copy(x, d.next)
		d.k[0], d.k[4] = d.k[4], d.k[0]
	}
	return true
}

// attempt steps from x to next, and returns the error in units of the tolerance, or NaN.
func (d *drift) attempt(from, to float64, x []float64) float64 {
	d.work++
	h := to - from
	middle := from + float64(h/2)
	if !d.stage(1, middle, h/2, x) || !d.stage(2, middle, h/2, x) || !d.stage(3, to, h, x) {
		return math.NaN()
	}
	for i := range x {
		slope := (d.k[0][i]+float64(2*(d.k[1][i]+d.k[2][i]))+d.k[3][i])/6 + d.push[i]
		d.next[i] = x[i] + float64(h*slope)
	}
	if !linalg.Finite(d.next) || !d.rate(to, d.next, d.k[4]) {
		copy(d.point, d.next)
		return math.NaN()
	}
	worst := 0.0
	for i := range x {
		size := math.Abs(x[i]) + math.Abs(d.next[i]) + d.floor[i]
		change := math.Abs(d.k[3][i] - d.k[4][i])
		if d.timed {
			change = max(change, math.Abs(d.k[0][i]-d.k[1][i]-d.k[2][i]+d.k[3][i]))
		}
		if change > worst*size {
			worst = change / size
		}
	}
	return worst * h / (6 * driftTolerance)
}

// stage evaluates the rate a time h along the stage before.
func (d *drift) stage(stage int, t, h float64, x []float64) bool {
	for i, slope := range d.k[stage-1] {
		d.point[i] = x[i] + float64(h*(slope+d.push[i]))
	}
	return d.rate(t, d.point, d.k[stage])
}
