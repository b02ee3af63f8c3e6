package dynamics

import (
	"context"
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// longestCascade is the last period of a cascade that is followed. Each doubling comes 4.67 times
	// sooner than the one before (Feigenbaum's ratio), so later ones lie on top of each other in any plot.
	longestCascade = 16
	// longestWindow is the longest period that a scan picks up. Longer windows mostly fall between its values.
	longestWindow = 6
	// orbitTolerance is Newton's last step for a periodic orbit. The error, about its square, is rounding.
	orbitTolerance = 1e-9
	// mergedShare of the offset at which a doubled orbit is picked up: its halves have met again.
	mergedShare = 0.25
)

// power applies the map count times to x, and returns the result with its Jacobian. By the chain rule,
// each step with Jacobian [A B], by the states and the parameters, turns [X P] into [A·X  A·P+B].
func power(s *system.System, x []float64, count int) (image, jacobian []float64, ok bool) {
	image, jacobian, ok = s.Map.Linearize(0, x)
	if count == 1 {
		return image, jacobian, ok
	}
	image = slices.Clone(image)
	jacobian = slices.Clone(jacobian)
	for k := 1; k < count && ok; k++ {
		var next, step []float64
		next, step, ok = s.Map.Linearize(0, image)
		jacobian = linalg.Chained(step, jacobian, s.N, s.Stride())
		copy(image, next)
	}
	return image, jacobian, ok && linalg.Finite(jacobian)
}

// orbitThrough returns x and its next images, count points in all.
func orbitThrough(s *system.System, x []float64, count int) [][]float64 {
	points := [][]float64{x}
	it := newIterator(s, x)
	for len(points) < count {
		if stop := it.step(0); stop != StopFinished {
			break
		}
		points = append(points, slices.Clone(it.x))
	}
	return points
}

// followPeriodicOrbits scans the sweep for stable short orbits and follows each to its ends.
func (c *continuation) followPeriodicOrbits(ctx context.Context, v Values) {
	const scanValues = 300 // more than a wide terminal has dots, so a window that shows is found
	c.seeds = append(c.seeds, c.scanForOrbits(ctx, v, scanValues, func(v Values) []float64 { return v.Start })...)
	c.drain(ctx)
}

// scanForOrbits returns the short orbits that runs reach at some values of the sweep. startAt gives each run's
// start, or nil.
func (c *continuation) scanForOrbits(ctx context.Context, v Values, count int, startAt func(Values) []float64) []seed {
	var seeds []seed
	drawn := c.system.DrawnToTotals(c.totals.laws, v.Start, 1)
	for k := 0; k < count && ctx.Err() == nil; k++ {
		value := c.Sweep.Min + (float64(k)+0.5)/float64(count)*(c.Sweep.Max-c.Sweep.Min)
		c.system.P[0] = value
		start := startAt(v)
		if start == nil {
			continue
		}
		if o := c.shortOrbit(ctx, drawn, start); o.Kind == OutcomeCycle && o.Period <= longestWindow {
			seeds = append(seeds, seed{state: o.State, value: value, period: int(o.Period)})
		}
	}
	return seeds
}

// shortOrbit is the part of mapOutcome that finds a short periodic orbit. Any other outcome is left empty.
func (c *continuation) shortOrbit(ctx context.Context, drawn *system.System, start []float64) Outcome {
	// keptSteps hold two of twice the longest period, which is where an approach from alternate sides first shows.
	const keptSteps = 4*longestWindow + 1
	// In all, these steps are enough near the middle of a window, where the orbit attracts strongly.
	legs := [...]int{32, 32, 64, 96, 192}
	search := mapSearch{
		iterator: newIterator(c.system, start),
		ctx:      ctx,
		drawn:    drawn,
		usual:    c.sizes,
		sizes:    slices.Clone(c.sizes),
		living:   system.Present(c.system.Absent(start, c.sizes)),
	}
	for _, leg := range legs {
		if search.advance(leg, keptSteps, nil) != StopFinished {
			break
		}
		if o, found := search.repeating(); found {
			return o
		}
	}
	return Outcome{}
}

// whileStable returns a limit on the steps along a periodic orbit's branch. It ends the branch soon
// after it loses stability, or where it merges into an orbit of half its period.
func (f *fixedPoints) whileStable(longestStep float64) func(previous, z []float64) float64 {
	// stepsToMerge keeps a step well short of the merger, where Newton's method would change branches.
	const stepsToMerge = 3
	isUnstable := func(z []float64) bool { return stabilityOf(spectrumOf(f.eigenvalues(z), true)) == Unstable }
	return func(previous, z []float64) float64 {
		isFirst := slices.Equal(previous, z)
		if !isFirst && isUnstable(previous) && isUnstable(z) {
			return 0
		}
		step := longestStep / float64(f.period)
		if f.period%2 != 0 {
			return step
		}
		split := f.split(z, f.period/2)
		if split < mergedShare*doublingOffset(f.period) {
			return 0
		}
		return min(step, split/stepsToMerge)
	}
}

// split is the weighted distance from the point z of an orbit to the one some steps on.
func (f *fixedPoints) split(z []float64, steps int) float64 {
	opposite, _, _ := power(f.system, f.load(z), steps)
	return linalg.Distance(f.unknowns(opposite), z, f.Weights(z)[:len(f.present)])
}

// doublingOffset is how far from a flip its doubled orbit is picked up, in weighted units. It shrinks
// with the period, as orbits split less and less along a cascade.
func doublingOffset(period int) float64 {
	const offset = 1e-3 // clear of the singular point, and well short of the next doubling
	return offset / float64(period*period)
}

// seedDoubledOrbit finds the orbit of twice the period that is born at the flip z, by branch
// switching along the eigenvector of the multiplier -1.
func (c *continuation) seedDoubledOrbit(b tracedBranch, z []float64) {
	const noiseSquared = 1e-18 // an entry of a unit eigenvector below 1e-9 is rounding
	const lostCaveat = "the orbit born at a flip could not be followed"
	if 2*b.period > longestCascade {
		c.caveat(fmt.Sprintf("orbits of periods above %d are not searched for bifurcations", longestCascade))
		return
	}
	direction := b.realEigenvector(z, -1)
	if direction == nil {
		c.caveat(lostCaveat)
		return
	}
	for i, gone := range b.absent {
		if gone && direction[i]*direction[i] > noiseSquared {
			return // the doubled orbit would change sign at every step
		}
	}
	z, direction = b.widestSplit(z, direction)
	f := c.equations(b.absent, 2*b.period, c.sizes)
	across := arc.Unit(f.unknowns(direction, 0), f.Weights(z))
	solver := arc.Solver{Problem: f, Tolerance: orbitTolerance}
	doubled := solver.Correct(linalg.Moved(z, doublingOffset(f.period), across), across)
	if doubled == nil {
		c.caveat(lostCaveat)
		return
	}
	c.seeds = append(c.seeds, seed{state: f.state(doubled), value: sweptValue(doubled), period: f.period})
}

// widestSplit carries a flip's eigenvector round the orbit through z, and returns the point where it is longest,
// with the vector there. An offset at any other point may be magnified beyond the next doubling.
func (f *fixedPoints) widestSplit(z, direction []float64) (point, vector []float64) {
	s := f.system
	longest := 0.0
	for range f.period {
		length := linalg.Distance(f.unknowns(direction, 0), make([]float64, len(z)), f.Weights(z))
		if point == nil || length > longest {
			point = z
			vector = direction
			longest = length
		}
		image, jacobian, _ := s.Map.Linearize(0, f.load(z))
		carried := make([]float64, s.N)
		linalg.Multiply(carried, jacobian, direction, s.N, s.Stride(), 1)
		direction = carried
		z = f.unknowns(image, sweptValue(z))
	}
	return point, vector
}

// leastPeriod returns the least divisor of the seed's period after which its orbit returns.
func (c *continuation) leastPeriod(s seed) int {
	if s.period == 1 {
		return 1
	}
	f := c.equations(c.faceAt(s.state), s.period, c.sizes)
	return f.leastPeriod(f.unknowns(s.state, s.value))
}

func (f *fixedPoints) leastPeriod(z []float64) int {
	for steps := 1; steps < f.period; steps++ {
		if f.period%steps == 0 && f.split(z, steps) < mergedShare*doublingOffset(f.period) {
			return steps
		}
	}
	return f.period
}

// meetsParent reports whether the orbit at z is a shorter one, run through more than once. What happens there
// is a bifurcation of that orbit, so it is seeded in case it is not yet known.
func (c *continuation) meetsParent(b tracedBranch, z []float64) bool {
	period := b.leastPeriod(z)
	if period < b.period {
		c.seedParent(b, z, period)
	}
	return period < b.period
}

func (c *continuation) seedParent(b tracedBranch, z []float64, period int) {
	solver := arc.Solver{Problem: c.equations(b.absent, period, c.sizes), Tolerance: orbitTolerance}
	if parent := solver.Pin(z, len(z)-1, sweptValue(z)); parent != nil {
		c.seeds = append(c.seeds, seed{state: b.state(parent), value: sweptValue(parent), period: period})
	}
}
