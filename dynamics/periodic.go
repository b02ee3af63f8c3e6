package dynamics

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// A map's periodic orbits are followed up to longestCascade when they come from a doubling,
// and up to longestWindow when a scan must find them.
const (
	longestCascade = 16
	longestWindow  = 6
)

// followPeriodicOrbits scans the sweep for stable short orbits and follows each to its ends.
func (c *continuation) followPeriodicOrbits(ctx context.Context, v Values) {
	const columns = 300
	for k := 0; k < columns && ctx.Err() == nil; k++ {
		value := c.Sweep.Min + (float64(k)+0.5)/columns*(c.Sweep.Max-c.Sweep.Min)
		c.system.P[0] = value
		if o := judgeMap(ctx, c.system, v.Start, c.sizes, 400); o.Kind == OutcomeCycle && o.Period <= longestWindow {
			c.seeds = append(c.seeds, seed{o.State, value, int(o.Period)})
			c.drain(ctx)
		}
	}
}

// orbitThrough returns x and its next images, count points in all.
func orbitThrough(s *system.System, x []float64, count int) [][]float64 {
	points := [][]float64{x}
	for it := newIterator(s, x); len(points) < count && it.step(0) == StopFinished; {
		points = append(points, slices.Clone(it.x))
	}
	return points
}

// whileStable ends a periodic orbit's branch soon after it loses stability, or where it merges
// into an orbit of half its period.
func (f *fixedPoints) whileStable(longestStep float64) func(previous, z []float64) float64 {
	isUnstable := func(z []float64) bool { return stabilityOf(spectrumOf(f.eigenvalues(z), true)) == Unstable }
	return func(previous, z []float64) float64 {
		if &previous[0] != &z[0] && isUnstable(previous) && isUnstable(z) {
			return 0
		}
		step := longestStep / float64(f.period)
		if f.period%2 == 0 {
			opposite, _, _ := power(f.system, f.load(z), f.period/2)
			split := linalg.Distance(f.unknowns(opposite), z, f.Weights(z)[:len(f.present)])
			if split < doublingOffset(f.period)/4 {
				return 0
			}
			step = min(step, split/3)
		}
		return step
	}
}

// doublingOffset is how far from a flip its doubled orbit is picked up. Orbits split less and less along a cascade.
func doublingOffset(period int) float64 { return 1e-3 / float64(period*period) }

// seedDoubledOrbit finds the orbit of twice the period that is born at the flip z.
func (c *continuation) seedDoubledOrbit(b tracedBranch, z []float64) {
	right, _ := linalg.Eigenvectors(b.matrix(z), c.system.N, -1)
	if right == nil || 2*b.period > longestCascade {
		return
	}
	direction, _ := linalg.Parts(right)
	for i, gone := range b.absent {
		if gone && direction[i]*direction[i] > 1e-18 {
			return // the doubled orbit would change sign at every step
		}
	}
	f := newFixedPoints(c.system, b.absent, 2*b.period, c.sizes, b.sweeps)
	across := arc.Unit(f.unknowns(direction, 0), f.Weights(z))
	solver := arc.Solver{Problem: f, Tolerance: 1e-9}
	if doubled := solver.Correct(linalg.Moved(z, doublingOffset(f.period), across), across); doubled != nil {
		c.seeds = append(c.seeds, seed{f.state(doubled), doubled[len(doubled)-1], f.period})
	}
}
