package loop

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths along a curve are in the weights of the parameters.
const (
	// mostCurveStep gives 25 points or more across the plane.
	mostCurveStep = 0.04
	// mostChange is that of the orbit in one step, in its weights. It is well below 1, so that no step
	// passes through a point at which the loop shrinks to nothing.
	mostChange = 0.4
	// Steps are sized for the heading to turn by targetTurn radians. mostTurn suggests a jump to another curve.
	targetTurn = 0.1
	mostTurn   = 0.3
	// visibleStep is about a dot of a plot.
	visibleStep = 2e-3
	// A curve begins with firstShare of the longest step, and has stalled at leastShare.
	firstShare = 0.25
	leastShare = 1e-3
	// mostCurvePoints is several times what a curve across the plane from a Bogdanov-Takens point needs.
	mostCurvePoints = 400
	// nearEdge cannot be told from the edge in a plot. Equations often degenerate there.
	nearEdge = 2e-3
	// alongEdge ends a curve that creeps up on an edge, where its loops grow ever larger or slower.
	alongEdge = 1e-4
	// onCurve is several times the distance of a curve from its chords.
	onCurve = 3e-3
	// leftStart is how far a curve must have gone before it can close.
	leftStart = 4 * onCurve
	// sameExtent is the share of the swing by which a loop's bounds may differ from those read off a chord.
	sameExtent = 0.1
)

// Plane is the range of the flow's two parameters.
type Plane struct {
	Low, High [2]float64
	// Weight gives the change of a parameter, near a value, that counts as one.
	Weight func(axis int, value float64) float64
	// Points are where loops may shrink to nothing.
	Points [][2]float64
	// Allows reports whether the model is defined there.
	Allows func(at [2]float64) bool
}

func (p Plane) weights(at []float64) []float64 {
	return []float64{p.Weight(0, at[0]), p.Weight(1, at[1])}
}

// exit returns the share of the way from a to b at which it leaves the plane, and by which axis and value.
// The share is infinite if it stays inside.
func (p Plane) exit(a, b []float64) (share float64, axis int, value float64) {
	share = math.Inf(1)
	for i := range a {
		edge := min(max(b[i], p.Low[i]), p.High[i])
		if here := (edge - a[i]) / (b[i] - a[i]); edge != b[i] && here < share {
			share, axis, value = here, i, edge
		}
	}
	return share, axis, value
}

// room returns how far a station is from the nearest edge that it is going towards: straight across, as a
// share of the plane, and along its heading, in weights.
func (p Plane) room(at *station) (straight, ahead float64) {
	straight, ahead = math.Inf(1), math.Inf(1)
	for i, value := range at.p {
		room := p.High[i] - value
		if at.heading[i] < 0 {
			room = value - p.Low[i]
		}
		straight = min(straight, room/(p.High[i]-p.Low[i]))
		ahead = min(ahead, room/p.Weight(i, value)/math.Abs(at.heading[i]))
	}
	return straight, ahead
}

// Curve is a line of loops in a Plane.
type Curve struct {
	Points []CurvePoint
	// Ends belong to the first and the last point.
	Ends [2]End
}

// CurvePoint is a loop's place in the plane, and the bounds of its states.
type CurvePoint struct {
	At        [2]float64
	Low, High []float64
	// Saddle is one of the loop's equilibria. PointOf takes the first of its states for that.
	Saddle []float64
}

// PointOf returns the CurvePoint of a loop through some states.
func PointOf(at [2]float64, states [][]float64) CurvePoint {
	low, high := bounds(states)
	return CurvePoint{At: at, Low: low, High: high, Saddle: states[0]}
}

func (at *station) point() CurvePoint {
	return CurvePoint{At: [2]float64(at.p), Low: at.low, High: at.high, Saddle: at.ring[0].ends[departure].x}
}

// Passes reports whether the curve passes a place, and whether it does so with the same loop.
func (c *Curve) Passes(plane Plane, point CurvePoint) (place, loop bool) {
	swing := linalg.Moved(point.High, -1, point.Low)
	for i, high := range point.High {
		swing[i] += leastSwingShare*math.Abs(high) + math.SmallestNonzeroFloat64
	}
	weights := plane.weights(point.At[:])
	for k := 1; k < len(c.Points); k++ {
		a, b := c.Points[k-1], c.Points[k]
		distance, share := toSegment(point.At[:], a.At[:], b.At[:], weights)
		if distance > onCurve {
			continue
		}
		place = true
		low, high := linalg.Between(a.Low, b.Low, share), linalg.Between(a.High, b.High, share)
		if max(linalg.Distance(low, point.Low, swing), linalg.Distance(high, point.High, swing)) < sameExtent {
			return true, true
		}
	}
	return place, false
}

// Follow continues a loop through saddles both ways across the plane, or returns nil. The loop is one that
// Locate found at p, by varying the parameter of that index.
func (f *Flow) Follow(loop Orbit, p [2]float64, index int, plane Plane) *Curve {
	r := f.newSearch(loop, p[:], index).ringOfSaddles()
	if r == nil {
		return nil
	}
	t := &tracker{Flow: f, plane: plane, orbit: loop}
	var heading [2]float64
	heading[1-index] = 1
	start := t.stationAt(r.clone(), heading, t.moves(p[:], heading)[0])
	if start == nil {
		return nil
	}
	return t.both(start)
}

// both follows the curve both ways from a station. Each gets half of the budget, and the second what the first
// has left.
func (t *tracker) both(start *station) *Curve {
	reserve := t.steps / 2
	t.steps -= reserve
	ahead := t.run(start)
	t.steps += reserve
	if ahead.Ends[1] == Closed {
		ahead.Ends[0] = Closed
		return ahead
	}
	behind := t.run(start.reversed())
	slices.Reverse(behind.Points)
	return &Curve{Points: append(behind.Points, ahead.Points[1:]...), Ends: [2]End{behind.Ends[1], ahead.Ends[1]}}
}

// run follows the curve one way from a station.
func (t *tracker) run(at *station) *Curve {
	c := &Curve{Points: []CurvePoint{at.point()}}
	c.Ends[1] = t.extend(c, at)
	return c
}

// extend adds points to a curve whose last is the station, and returns why it ends.
func (t *tracker) extend(c *Curve, at *station) End {
	share := firstShare
	for len(c.Points) < mostCurvePoints && !t.Spent() {
		if t.reachesEdge(c, at) {
			return AtEdge
		}
		length := share * at.longest()
		next, onEdge := t.step(at, length)
		if next == nil {
			share /= 2
			if share < leastShare {
				return t.explain(c, at, Stalled)
			}
			continue
		}
		if !t.plane.Allows([2]float64(next.p)) {
			return Disallowed
		}
		if next.margin() <= 0 {
			last := t.lastSaddle(at, next, length)
			c.Points = append(c.Points, last.point())
			return t.saddleEnd(last)
		}
		if t.closes(c, next) {
			c.Points = append(c.Points, c.Points[0])
			return Closed
		}
		c.Points = append(c.Points, next.point())
		if onEdge {
			return AtEdge
		}
		if end := t.endAt(c, next); end != goesOn {
			return end
		}
		share = min(1, share*min(2, targetTurn/t.visibleTurn(at, next)))
		at = next
	}
	return t.explain(c, at, OutOfWork)
}

// reachesEdge reports whether a station is as good as on an edge, and adds the point on it if there is one.
func (t *tracker) reachesEdge(c *Curve, at *station) bool {
	straight, ahead := t.plane.room(at)
	if ahead > nearEdge {
		return straight < alongEdge && at.longest() < mostCurveStep
	}
	if next, onEdge := t.step(at, 2*nearEdge); onEdge && ahead > samePlace && next.margin() > 0 {
		c.Points = append(c.Points, next.point())
	}
	return true
}

// visibleTurn is the angle by which the curve turns between two stations. On a step too short to see it counts
// for less.
func (t *tracker) visibleTurn(a, b *station) float64 {
	chord, length := t.headingOf(a.p, linalg.Moved(b.p, -1, a.p))
	angle := func(x, y [2]float64) float64 { return math.Acos(min(max(linalg.Dot(x[:], y[:]), -1), 1)) }
	if length == 0 {
		return 0
	}
	return max(angle(a.heading, b.heading), angle(a.heading, chord)) * min(1, length/visibleStep)
}

// step returns the station a length on, or on the edge if that comes first, or nil.
func (t *tracker) step(from *station, length float64) (next *station, onEdge bool) {
	change := t.change(from.p, from.heading)
	guess := linalg.Moved(from.p, length, change)
	var edge []float64
	if share, axis, value := t.plane.exit(from.p, guess); share <= 1 {
		length *= share
		guess = linalg.Moved(from.p, length, change)
		guess[axis] = value
		edge = t.plane.weights(guess)
		edge[axis] = 0
	}
	next = t.advance(from, length, guess, edge)
	if next == nil || t.visibleTurn(from, next) > mostTurn {
		return nil, false
	}
	if share, _, _ := t.plane.exit(from.p, next.p); share <= 1 {
		return nil, false
	}
	return next, edge != nil
}

// closes reports whether the step to a station passes the curve's first loop again, in the same direction.
// The other arm of a hairpin may pass as closely.
func (t *tracker) closes(c *Curve, next *station) bool {
	first := c.Points[0]
	weights := t.plane.weights(first.At[:])
	left := slices.ContainsFunc(c.Points, func(p CurvePoint) bool {
		return linalg.Distance(p.At[:], first.At[:], weights) > leftStart
	})
	if !left {
		return false
	}
	outset, _ := t.headingOf(first.At[:], linalg.Moved(c.Points[1].At[:], -1, first.At[:]))
	chord := Curve{Points: []CurvePoint{c.Points[len(c.Points)-1], next.point()}}
	_, same := chord.Passes(t.plane, first)
	return same && linalg.Dot(outset[:], next.heading[:]) > leastAlignment
}
