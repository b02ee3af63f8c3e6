package loop

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A run has settled on a cycle once two laps take the same time within samePeriod. That is as well as its
	// samples can tell. It gives up after lapSteps.
	samePeriod = 3e-3
	lapSteps   = 2000
	// leavingRadius is the share of the swing from a saddle at which a run starts on a loop: near enough
	// to be drawn to the manifold, and far enough that the saddle has not moved past it.
	leavingRadius = 0.03
)

// CycleBeside returns a state and the period of the cycle close to a loop, at a value on the side where there
// is one. It finds it by a run, so the cycle must attract in one direction of time.
func (f *Flow) CycleBeside(loop *Loop, value float64) (x []float64, period float64, found bool) {
	time := forwards
	o := loop.Orbit
	if !loop.Attracts {
		time = backwards
		o = o.reversed()
	}
	swings := f.swings(o.States)
	away := func(x []float64) bool {
		near := func(e []float64) bool { return linalg.Distance(x, e, swings) < leavingRadius }
		return !slices.ContainsFunc(loop.Equilibria, near)
	}
	for k := 1; k <= o.last(); k++ {
		if !away(o.States[k]) || away(o.States[k-1]) {
			continue
		}
		laps := lapCounter{swings: swings}
		laps.crossAt(o, k)
		from := &saddle{x: o.States[k], scale: swings}
		f.manifold(from, from.x, []float64{value}, time, laps.see)
		if laps.settled() {
			return laps.last, laps.period(0), true
		}
	}
	return nil, 0, false
}

// lapCounter notes when a run crosses a section, after it has been far from it.
type lapCounter struct {
	section, normal, swings []float64

	gone  bool
	times []float64
	last  []float64
}

// crossAt puts the section across a loop, where that first lies far from its sample k.
func (c *lapCounter) crossAt(loop Orbit, k int) {
	far := k
	for far < loop.last() && linalg.Distance(loop.States[far], loop.States[k], c.swings) < leaveRadius {
		far++
	}
	c.section = loop.States[far]
	c.normal = linalg.Moved(c.section, -1, loop.States[far-1])
}

// height is how far x lies beyond the section.
func (c *lapCounter) height(x []float64) float64 {
	height := 0.0
	for i, v := range x {
		height += c.normal[i] * (v - c.section[i]) / (c.swings[i] * c.swings[i])
	}
	return height
}

// see takes in the run's last sample, and reports whether to go on.
func (c *lapCounter) see(o Orbit) bool {
	k := o.last()
	x := o.States[k]
	if k == 0 {
		return true
	}
	distance := linalg.Distance(x, c.section, c.swings)
	c.gone = c.gone || distance > leaveRadius
	before, now := c.height(o.States[k-1]), c.height(x)
	if c.gone && distance < leaveRadius && before < 0 && now >= 0 {
		c.gone = false
		c.times = append(c.times, o.Times[k]-(o.Times[k]-o.Times[k-1])*now/(now-before))
		c.last = x
	}
	return k < lapSteps && !c.settled()
}

// period is the time of the lap so many before the last.
func (c *lapCounter) period(back int) float64 {
	k := len(c.times) - 1 - back
	return c.times[k] - c.times[k-1]
}

func (c *lapCounter) settled() bool {
	return len(c.times) > 2 && math.Abs(c.period(0)/c.period(1)-1) < samePeriod
}

// Shortened is a guess at a cycle close to a loop: the loop without its stays within a radius of the equilibria,
// as a share of the swing. It returns the states at a number of equally spaced times, and the period.
func (f *Flow) Shortened(loop *Loop, stayRadius float64, count int) (nodes [][]float64, period float64) {
	swings := f.swings(loop.States)
	var kept Orbit
	for k := range loop.last() {
		near := func(e []float64) bool { return linalg.Distance(loop.States[k], e, swings) < stayRadius }
		if !slices.ContainsFunc(loop.Equilibria, near) {
			kept.add(period, loop.States[k])
			period += loop.Times[k+1] - loop.Times[k]
		}
	}
	if len(kept.States) == 0 {
		return nil, 0
	}
	kept.add(period, kept.States[0])
	for j := range count {
		t := period * float64(j) / float64(count)
		k, _ := slices.BinarySearch(kept.Times, t)
		k = max(k, 1)
		share := (t - kept.Times[k-1]) / (kept.Times[k] - kept.Times[k-1])
		nodes = append(nodes, linalg.Between(kept.States[k-1], kept.States[k], share))
	}
	return nodes, period
}
