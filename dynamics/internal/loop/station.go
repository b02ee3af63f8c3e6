package loop

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// A curve is only drawn, so it is solved for less closely than a single loop. These give about seven digits.
const (
	curveTolerance = 1e-9
	curveStep      = 1e-4
	curveDepth     = 16
	// samePlace is how far apart, in weights, the links of a ring may come out on a curve.
	samePlace = 1e-5
)

// station is a loop on a curve in two parameters, with the way on.
type station struct {
	ring ring
	p    []float64
	// heading is the curve's direction, of length one in the weights at p.
	heading [2]float64
	// equations and tangent are those of the first link that breaks. The tangent moves the parameters by one weight.
	equations *linearized
	tangent   []float64
	// pace is how many weights the orbit changes by on the way.
	pace float64
	// low and high bound the states.
	low, high []float64
}

// tracker follows a curve of loops.
type tracker struct {
	*Flow
	plane Plane
	// orbit is that of the first loop. It shows which states take part.
	orbit Orbit
}

// change returns the change of the parameters p along a heading.
func (t *tracker) change(p []float64, heading [2]float64) []float64 {
	weights := t.plane.weights(p)
	return []float64{heading[0] * weights[0], heading[1] * weights[1]}
}

// headingOf is the inverse of change, but for the length, which it also returns.
func (t *tracker) headingOf(p, change []float64) (heading [2]float64, length float64) {
	weights := t.plane.weights(p)
	x, y := change[0]/weights[0], change[1]/weights[1]
	length = math.Hypot(x, y)
	return [2]float64{x / length, y / length}, length
}

func across(heading [2]float64) [2]float64 { return [2]float64{-heading[1], heading[0]} }

func (r ring) clone() ring {
	twin := make(ring, len(r))
	for k, c := range r {
		twin[k] = &connection{link: c.clone(), breaks: c.breaks}
	}
	return twin
}

// predict returns the ring a length further on, by the tangent, and its parameters.
func (t *tracker) predict(from *station, length float64) (ring, []float64) {
	r := from.ring.clone()
	k := r.breaking()
	if k < 0 {
		return r, linalg.Moved(from.p, length, t.change(from.p, from.heading))
	}
	r[k].move(from.equations, from.tangent, length)
	return r, r[k].p
}

// correct solves for the station near a ring at about p, from which the curve goes on roughly along the heading.
// If edge is set, the parameters may change only that way. It returns nil on failure.
func (t *tracker) correct(r ring, p []float64, heading [2]float64, edge []float64) *station {
	at := &station{ring: r}
	if r.breaking() >= 0 {
		r[r.breaking()].p = p
	}
	if !at.remesh() {
		return nil
	}
	moves := [][]float64{t.change(p, across(heading)), t.change(p, heading)}
	solve := t.solveBreaking
	if r.breaking() < 0 {
		solve = t.solveResonance
	}
	if !solve(at, p, moves, edge) {
		return nil
	}
	for k, c := range r {
		switch {
		case k == r.breaking():
		case c.breaks:
			c.p = at.p
			if !c.settle(curveStep, moves[0]).connects() || linalg.Distance(c.p, at.p, t.plane.weights(p)) > samePlace {
				return nil
			}
		case !c.moveTo(at.p, curveStep):
			return nil
		}
	}
	return at
}

// remesh fits the scales, the ends and the nodes of each link to its present shape.
func (at *station) remesh() bool {
	paths := make([]Orbit, len(at.ring))
	states := make([][][]float64, len(at.ring))
	for k, c := range at.ring {
		var ok bool
		paths[k], ok = c.path(1)
		if !ok {
			return false
		}
		states[k] = append(paths[k].mapped(c.state).States, c.ends[departure].x, c.ends[arrival].x)
	}
	all := slices.Concat(states...)
	at.low, at.high = bounds(all)
	for k, c := range at.ring {
		c.tolerance = curveTolerance
		c.rescale(c.Flow.swings(all), states[k])
		if !c.fit(paths[k], curveDepth) {
			return false
		}
	}
	return true
}

// solveBreaking places a station where its first link that breaks exists.
func (t *tracker) solveBreaking(at *station, _ []float64, moves [][]float64, edge []float64) bool {
	c := at.ring[at.ring.breaking()]
	switch {
	case edge == nil:
		at.equations = c.settle(curveStep, moves...)
	case c.settle(curveStep, edge).connects():
		at.equations = c.equations(moves, nil)
	}
	if !at.equations.connects() {
		return false
	}
	at.p = c.p
	_, tangent := at.equations.solveOnCurve()
	var length float64
	at.heading, length = t.headingOf(at.p, at.equations.shift(tangent))
	at.tangent = linalg.Moved(make([]float64, len(tangent)), 1/length, tangent)
	at.pace = linalg.MaxAbs(at.tangent[:len(tangent)-len(moves)])
	return linalg.Finite(at.tangent)
}

// solveResonance places a station where its ring, which never breaks, changes its stability.
func (t *tracker) solveResonance(at *station, p []float64, moves [][]float64, edge []float64) bool {
	s := &search{Flow: t.Flow, cycle: t.orbit, p: p, swings: at.ring[0].swings, move: moves[0]}
	if edge != nil {
		s.move = edge
	}
	at.p = s.resonance(at.ring)
	if at.p == nil {
		return false
	}
	slope := func(move []float64) float64 { return s.imbalance(at.ring, linalg.Moved(at.p, difference, move)) }
	at.heading, _ = t.headingOf(at.p, linalg.Moved(moves[1], -slope(moves[1])/slope(moves[0]), moves[0]))
	return linalg.Finite(at.heading[:])
}

// weakest returns the end at which an eigenvalue is nearest to the imaginary axis, that eigenvalue, and its
// distance, which is negative once it has crossed.
func (at *station) weakest() (l *link, side int, eigenvalue complex128, margin float64) {
	margin = math.Inf(1)
	for _, c := range at.ring {
		for end := range c.ends {
			t := c.tailAt(end)
			if t == nil {
				continue
			}
			if -real(t.own) < margin {
				l, side, eigenvalue, margin = c.link, end, t.own, -real(t.own)
			}
			if len(t.across) > 0 && real(t.other) < margin {
				l, side, eigenvalue, margin = c.link, end, t.other, real(t.other)
			}
		}
	}
	return l, side, eigenvalue, margin
}

func (at *station) margin() float64 {
	_, _, _, margin := at.weakest()
	return margin
}
