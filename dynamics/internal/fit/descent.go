package fit

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// The damping is a multiple of the cost, and so vanishes as a perfect fit is neared.
const (
	// firstDamping lets an unknown change by a factor of e if that halves the cost or so.
	firstDamping = 0.1
	// With leastDamping a step is that of Gauss and Newton, except along directions that change nothing.
	leastDamping = 1e-9
	// With mostDamping a step is too short to gain anything.
	mostDamping = 1e12
	// judgingDamping measures what is left to gain within about a unit of each coordinate.
	judgingDamping = 1e-3
	// The damping falls by at most fastestEasing in a step, and rises by at least leastStiffening after a failure.
	fastestEasing   = 0.1
	leastStiffening = 4
	// longestStep is a factor of 20, beyond which no slope is a guide.
	longestStep = 3
	// roundingShare of the cost is the error of a predicted gain.
	roundingShare = 1e-13
)

// effort says when a descent is over.
type effort struct {
	// gain is the share of the cost that is not worth another step.
	gain        float64
	evaluations int
}

// descent minimises a stage's cost by the method of Levenberg and Marquardt, projected on the bounds.
type descent struct {
	*stage

	cost        float64
	step, trial []float64
	active      []bool
}

// descend moves the stage to a minimum. It returns the cost there, which is infinite if the start has none.
func (s *stage) descend(e effort) *descent {
	d := &descent{stage: s, step: make([]float64, len(s.z)), trial: make([]float64, len(s.z))}
	d.cost = s.evaluate(s.z, s.rows, true)
	damping := firstDamping
	stiffening := float64(leastStiffening)
	for used := 1; used < e.evaluations && d.canImprove() && s.mayGoOn(); used++ {
		var expected float64
		damping, expected = d.proposeNear(damping)
		mayEase := stiffening == leastStiffening && damping > judgingDamping
		if expected <= e.gain*d.cost && mayEase { // the damping alone may be what holds the step back
			damping, expected = d.proposeNear(judgingDamping)
		}
		if expected <= e.gain*d.cost {
			break
		}
		gained := d.try()
		if !(gained > 0) {
			damping *= stiffening
			stiffening *= 2
			continue
		}
		excess := 2*gained/expected - 1 // Nielsen's rule
		damping = max(leastDamping, damping*max(fastestEasing, 1-excess*excess*excess))
		stiffening = leastStiffening
	}
	return d
}

func (d *descent) canImprove() bool { return d.cost > d.negligible() && !math.IsInf(d.cost, 1) }

// try moves to the trial point if that is better, and returns the gain.
func (d *descent) try() float64 {
	exact := d.Simulate == nil || d.matching
	cost := d.evaluate(d.trial, d.spare, exact)
	if cost < d.cost && !exact {
		cost = d.evaluate(d.trial, d.spare, true)
	}
	gained := d.cost - cost
	if gained > 0 {
		d.cost = cost
		copy(d.z, d.trial)
		d.rows, d.spare = d.spare, d.rows
	}
	return gained
}

// proposeNear raises the damping until the step is short and leads down. It expects no gain if none does.
func (d *descent) proposeNear(least float64) (damping, expected float64) {
	for damping = least; damping < mostDamping && d.mayGoOn(); damping *= leastStiffening {
		expected = d.propose(damping)
		if linalg.MaxAbs(d.step) <= longestStep && expected >= -roundingShare*d.cost {
			return damping, expected
		}
	}
	return damping, 0
}

// propose sets step and trial, and returns the gain that the slopes predict.
func (d *descent) propose(damping float64) float64 {
	d.active = append(d.active[:0], d.held...)
	d.solve(damping, nil)
	if d.conditions != nil {
		d.keepConditions(damping)
	}
	return d.cost - d.rows.costAfter(d.step)
}

// solve holds each unknown that is at a bound and would leave it, and stops the others at theirs.
func (d *descent) solve(damping float64, extra []float64) {
	for again := true; again; {
		d.elimination.solve(d.rows, extra, damping*d.cost, d.active, d.step)
		d.work += len(d.rows.rows) * d.rows.width()
		again = false
		for j, a := range d.axes {
			if d.z[j] <= a.low && d.step[j] < 0 || d.z[j] >= a.high && d.step[j] > 0 {
				d.active[j] = true
				again = true
			}
		}
	}
	for j, a := range d.axes {
		d.trial[j] = min(max(d.z[j]+d.step[j], a.low), a.high)
		d.step[j] = d.trial[j] - d.z[j]
	}
}

// settled reports whether the slopes promise less than a share of the cost.
func (d *descent) settled(share float64) bool {
	if math.IsInf(d.cost, 1) {
		return false
	}
	return !d.canImprove() || !slices.Contains(d.held, false) ||
		math.Abs(d.propose(judgingDamping)) <= share*d.cost+d.negligible()
}
