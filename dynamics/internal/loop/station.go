package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// A curve is only drawn, so it is solved for less closely than a single loop. These give about six digits.
const (
	curveTolerance = 1e-9
	curveStep      = 1e-4
	curveDepth     = 16
	// samePlace is how far apart, in weights, the links of a ring may come out on a curve.
	samePlace = 1e-5
	// leastAlignment is the cosine between successive tangents, orbit and all, below which the way on is in doubt.
	leastAlignment = 0.7
	// troughDiscount lets a step change a small population by a factor of about ten.
	troughDiscount = 0.15
)

// station is a loop on a curve in two parameters, with the way on.
type station struct {
	ring ring
	p    []float64
	// heading is the curve's direction, of length one in the weights at p.
	heading [2]float64
	// slopes has each link's change as the parameters go one weight along the heading.
	slopes []slope
	// pace is the most weights by which a link changes on that way.
	pace float64
	// low and high bound the states.
	low, high []float64
}

// slope is a direction in the unknowns of some equations.
type slope struct {
	equations *linearized
	direction []float64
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

// moves returns the changes of p across a heading and along it.
func (t *tracker) moves(p []float64, heading [2]float64) [][]float64 {
	return [][]float64{t.change(p, [2]float64{-heading[1], heading[0]}), t.change(p, heading)}
}

func (r ring) clone() ring {
	twin := make(ring, len(r))
	for k, c := range r {
		twin[k] = &connection{link: c.clone(), breaks: c.breaks}
	}
	return twin
}

// longest is the longest step from a station.
func (at *station) longest() float64 { return min(mostCurveStep, mostChange/at.pace) }

func (at *station) reversed() *station {
	back := *at
	back.heading = opposite(at.heading)
	back.slopes = nil
	for _, s := range at.slopes {
		back.slopes = append(back.slopes, slope{s.equations, scaled(s.direction, -1)})
	}
	return &back
}

func opposite(heading [2]float64) [2]float64 { return [2]float64{-heading[0], -heading[1]} }

// advance returns the station at about p, a length on from another, or nil. If edge is set, the
// parameters may be corrected only that way.
func (t *tracker) advance(from *station, length float64, p, edge []float64) *station {
	r := from.ring.clone()
	for k, c := range r {
		c.move(from.slopes[k].equations, from.slopes[k].direction, length)
		c.p = p
	}
	k := r.breaking()
	if k < 0 {
		return t.stationAt(r, from.heading, edge)
	}
	// Where the curve has a cusp in the plane, only the orbit shows the way on. So compare on the old nodes.
	q := t.solve(r[k].link, from.heading, edge)
	if q == nil {
		return nil
	}
	_, tangent := q.solveOnCurve()
	alignment := linalg.Dot(t.unit(slope{q, tangent}, p), t.unit(from.slopes[k], p))
	if !(math.Abs(alignment) > leastAlignment) {
		return nil
	}
	heading, _ := t.headingOf(r[k].p, q.shift(tangent))
	if alignment < 0 {
		heading = opposite(heading)
	}
	return t.stationAt(r, heading, edge)
}

// unit returns a slope with length one, and with the changes of the parameters, near p, in place of the moves.
func (t *tracker) unit(s slope, p []float64) []float64 {
	shift := s.equations.shift(s.direction)
	floats.Div(shift, t.plane.weights(p))
	return normalized(slices.Concat(s.direction[:len(s.direction)-len(shift)], shift))
}

// solve corrects a link that breaks, and returns its equations with the moves across and along a heading, or nil.
func (t *tracker) solve(l *link, heading [2]float64, edge []float64) *linearized {
	moves := t.moves(l.p, heading)
	if edge != nil {
		if !l.settle(curveStep, edge).connects() {
			return nil
		}
		return l.equations(moves, nil)
	}
	if q := l.settle(curveStep, moves...); q.connects() {
		return q
	}
	return nil
}

// stationAt solves for the station near a ring, from which the curve goes on roughly along a heading, or returns nil.
func (t *tracker) stationAt(r ring, heading [2]float64, edge []float64) *station {
	at := &station{ring: r, slopes: make([]slope, len(r))}
	if !at.remesh() {
		return nil
	}
	place := t.placeBreaking
	if r.breaking() < 0 {
		place = t.placeResonance
	}
	if !place(at, heading, edge) {
		return nil
	}
	for k, c := range r {
		if k != r.breaking() && !t.bringAlong(at, k) {
			return nil
		}
		at.pace = max(at.pace, c.paceOf(at.slopes[k]))
	}
	if !linalg.Finite([]float64{at.pace, at.heading[0], at.heading[1]}) {
		return nil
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

// placeBreaking puts a station where its first link that breaks exists.
func (t *tracker) placeBreaking(at *station, heading [2]float64, edge []float64) bool {
	k := at.ring.breaking()
	q := t.solve(at.ring[k].link, heading, edge)
	if q == nil {
		return false
	}
	at.p = at.ring[k].p
	_, tangent := q.solveOnCurve()
	var length float64
	at.heading, length = t.headingOf(at.p, q.shift(tangent))
	at.slopes[k] = slope{q, scaled(tangent, 1/length)}
	return true
}

// placeResonance puts a station where its ring, which never breaks, changes its stability.
func (t *tracker) placeResonance(at *station, heading [2]float64, edge []float64) bool {
	first := at.ring[0]
	moves := t.moves(first.p, heading)
	s := &search{Flow: t.Flow, cycle: t.orbit, p: first.p, swings: first.swings, move: moves[0]}
	if edge != nil {
		s.move = edge
	}
	at.p = s.resonance(at.ring)
	if at.p == nil {
		return false
	}
	rise := func(move []float64) float64 { return s.imbalance(at.ring, linalg.Moved(at.p, difference, move)) }
	at.heading, _ = t.headingOf(at.p, linalg.Moved(moves[1], -rise(moves[1])/rise(moves[0]), moves[0]))
	return true
}

// bringAlong solves for another link of a station that has been placed, and reports whether it is still there.
func (t *tracker) bringAlong(at *station, k int) bool {
	c := at.ring[k]
	moves := t.moves(at.p, at.heading)
	c.p = at.p
	if c.breaks {
		together := c.settle(curveStep, moves[0]).connects()
		if !together || linalg.Distance(c.p, at.p, t.plane.weights(at.p)) > samePlace {
			return false
		}
	} else if !c.settle(curveStep).connects() {
		return false
	}
	q := c.equations(moves[1:], nil)
	if q == nil {
		return false
	}
	_, direction := q.solveOnCurve()
	at.slopes[k] = slope{q, direction}
	return true
}

// paceOf is the length of a slope of the link. Where a population is small its logarithm changes
// almost linearly, and so counts for less.
func (l *link) paceOf(s slope) float64 {
	n := l.system.N
	pace := linalg.MaxAbs(s.direction[s.equations.length:][:2*n])
	for k, u := range l.nodes {
		for _, i := range l.present {
			change := math.Abs(s.direction[k*n+i])
			if l.tangent.Log[i] {
				change *= max(troughDiscount, min(1, math.Exp(u[i]-l.peak[i])))
			}
			pace = max(pace, change)
		}
	}
	return pace
}

func scaled(v []float64, factor float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), factor, v)
}
