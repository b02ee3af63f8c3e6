package dynamics

import (
	"cmp"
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
	// longestUnstable is the longest period of a map's orbit that is followed on once it is unstable within its face.
	longestUnstable = 8
	// mostMapMultiplier ends such a branch, while Newton's method on the map's power still converges in long steps.
	mostMapMultiplier = 1e4
	// clearlyUnstable is a multiplier beyond the error of a critical one, or a conservation law's.
	clearlyUnstable = 1.001
	// orbitTolerance is Newton's last step for a periodic orbit. The error, about its square, is rounding.
	orbitTolerance = 1e-9
	// mergedShare of the offset at which a doubled orbit is picked up: its halves have met again.
	mergedShare = 0.25
	// nearMerger such offsets are still beside the flip. The halves of a new orbit lie two of them apart.
	nearMerger = 4
)

// unstableReach says which unstable periodic orbits are followed: up to a period, and up to a multiplier.
type unstableReach struct {
	period     int
	multiplier float64
}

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

// followPeriodicOrbits scans the sweep for short orbits that are stable within a face, and follows each to its ends.
func (c *continuation) followPeriodicOrbits(ctx context.Context, v Values) {
	const scanValues = 300 // more than a wide terminal has dots, so a window that shows is found
	for _, start := range slices.Concat([][]float64{v.Start}, c.startsOnFaces()) {
		c.seeds = append(c.seeds, c.scanForOrbits(ctx, v, scanValues, func(Values) []float64 { return start })...)
		c.drain(ctx)
	}
	c.followDeferred(ctx)
}

// deferSeeds puts off the seeds from an index on, if they branch off an orbit that is unstable within its face.
// There can be very many of those, and they must not use up the budget of the orbits that runs reach.
func (c *continuation) deferSeeds(b tracedBranch, z []float64, from int) {
	if !c.system.Discrete || from == len(c.seeds) || b.growthInFace(z) < clearlyUnstable {
		return
	}
	added := slices.Clone(c.seeds[from:])
	c.seeds = c.seeds[:from]
	for _, s := range added {
		if s.period == 1 {
			c.seeds = append(c.seeds, s)
		} else {
			c.deferred = append(c.deferred, s)
		}
	}
}

// followDeferred follows the seeds that were put off, the shortest periods first.
func (c *continuation) followDeferred(ctx context.Context) {
	for len(c.deferred) > 0 && ctx.Err() == nil {
		slices.SortStableFunc(c.deferred, func(a, b seed) int { return cmp.Compare(a.period, b.period) })
		if c.deferred[0].period > c.reach.period {
			const text = "orbits of periods above %d that are born unstable are not followed"
			c.caveat(fmt.Sprintf(text, c.reach.period))
			return
		}
		c.seeds = append(c.seeds, c.deferred[0])
		c.deferred = c.deferred[1:]
		c.drain(ctx)
	}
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

// growthInFace is the largest modulus of a multiplier at z, but for those of the absent states.
func (f *fixedPoints) growthInFace(z []float64) float64 {
	matrix := f.fullMatrix(z)
	if matrix == nil || len(f.present) == 0 {
		return 0
	}
	return largestModulus(linalg.Eigenvalues(linalg.Submatrix(matrix, f.system.N, f.present), len(f.present)))
}

// orbitLimit returns a limit on the steps along a periodic orbit's branch. It ends the branch where it merges into
// an orbit of half its period, or soon after it has grown too unstable within its face.
func (f *fixedPoints) orbitLimit(longestStep float64, reach unstableReach) func(previous, z []float64) float64 {
	// stepsToMerge keeps a step well short of the merger, where Newton's method would change branches.
	const stepsToMerge = 3
	if f.period > reach.period {
		reach.multiplier = clearlyUnstable
	}
	isUnstable := func(z []float64) bool { return f.growthInFace(z) > reach.multiplier }
	return func(previous, z []float64) float64 {
		isFirst := slices.Equal(previous, z)
		if !isFirst && isUnstable(z) && isUnstable(previous) {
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
	x := f.state(z)
	for range f.period {
		z = f.unknowns(x, sweptValue(z))
		length := linalg.Distance(f.unknowns(direction, 0), make([]float64, len(z)), f.Weights(z))
		if point == nil || length > longest && f.holds(x) {
			point = z
			vector = direction
			longest = length
		}
		image, jacobian, _ := s.Map.Linearize(0, x)
		carried := make([]float64, s.N)
		linalg.Multiply(carried, jacobian, direction, s.N, s.Stride(), 1)
		direction = carried
		copy(x, image)
	}
	return point, vector
}

// widestPoint returns the point of a seed's orbit at which its two halves lie furthest apart, if it has halves.
// From there its branch takes the fewest steps, and comes nearest to its flip.
func (c *continuation) widestPoint(s seed) []float64 {
	if s.period%2 != 0 {
		return s.state
	}
	f := c.equations(c.faceOfOrbit(s.state, s.period), s.period, c.sizes)
	c.system.P[0] = s.value
	orbit := orbitThrough(c.system, s.state, s.period)
	point, widest := s.state, 0.0
	for k, x := range orbit {
		z := f.unknowns(x, s.value)
		opposite := f.unknowns(orbit[(k+s.period/2)%len(orbit)], s.value)
		if split := linalg.Distance(z, opposite, f.Weights(z)); split > widest && f.holds(x) {
			point = x
			widest = split
		}
	}
	return point
}

// mergesNear reports whether z lies in the gap that the branch leaves where it merges into an orbit of half its period.
func (b tracedBranch) mergesNear(z []float64) bool {
	for side := range b.path.Ends {
		tip, _ := b.path.Tip(side)
		isNear := linalg.Distance(b.path.Points[tip], z, b.Weights(z)) < nearMerger*doublingOffset(b.period)
		if b.period > 1 && isNear && b.endOfOrbits(side) == EndFlip {
			return true
		}
	}
	return false
}

// leastPeriod returns the least divisor of the seed's period after which its orbit returns.
func (c *continuation) leastPeriod(s seed) int {
	if s.period == 1 {
		return 1
	}
	f := c.equations(c.faceOfOrbit(s.state, s.period), s.period, c.sizes)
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
