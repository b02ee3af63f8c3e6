package loop

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are in the weights of the parameters.
const (
	// A walk along a curve of folds begins with firstFoldStep, to find a short stretch of loops too.
	firstFoldStep = 2e-3
	// lastFoldStep is how near it comes to where the loops end. A homoclinic orbit is then as near.
	lastFoldStep = 2e-4
	// mostFoldSteps cross the plane twice.
	mostFoldSteps = 120
	// leavingSteps take a homoclinic orbit from beside a fold to where its saddle is one.
	leavingSteps = 20
)

// FoldWalk is a stretch of a curve of folds on which each fold has a loop through it.
type FoldWalk struct {
	// Curve has the places visited.
	Curve
	// Starts are on the curves of homoclinic orbits that leave its ends.
	Starts []Start
}

// Start is a loop from which a curve can be followed.
type Start struct {
	CurvePoint
	tracker *tracker
	at      *station
}

// Follow continues the loop both ways, within so many steps of integration. It also returns how many are left.
func (s Start) Follow(steps int) (*Curve, int) {
	s.tracker.steps = steps
	return s.tracker.both(s.at), s.tracker.steps
}

// foldStop is a fold on a walk, with its loop if it has one.
type foldStop struct {
	*fold
	heading [2]float64
	loop    *Loop
}

// WalkFold goes both ways along the curve of folds near the state x at p, for as long as a loop runs through them.
// Where that comes back along a strong direction in place of the centre manifold, it ends, and a curve of homoclinic
// orbits branches off at a tangent (a saddle-node separatrix loop; Lukyanov, Schecter).
func (f *Flow) WalkFold(x []float64, p [2]float64, plane Plane) FoldWalk {
	t := &tracker{Flow: f, plane: plane}
	var walk FoldWalk
	var origin *foldStop
	for _, heading := range [...][2]float64{{1, 0}, {0, 1}} {
		stop := t.foldStopNear(x, p[:], heading)
		if stop != nil && linalg.Distance(stop.p, p[:], plane.weights(p[:])) < onCurve {
			origin = stop
		}
	}
	if origin == nil {
		return walk
	}
	for range 2 {
		slices.Reverse(walk.Points)
		if last := t.walkFrom(origin, &walk); last != nil {
			if at := t.leaveFold(last); at != nil {
				walk.Starts = append(walk.Starts, Start{CurvePoint: at.point(), tracker: t, at: at})
			}
		}
		origin.heading = opposite(origin.heading)
	}
	return walk
}

// foldStopNear solves for a fold by moving across a heading, or returns nil.
func (t *tracker) foldStopNear(x, p []float64, heading [2]float64) *foldStop {
	s := t.searchAt(x, p, t.moves(p, heading)[0])
	found := s.foldNear(x)
	if found == nil {
		return nil
	}
	// The curve runs at right angles to the gradient of the drift.
	_, jacobian := t.linearize(found.x, found.p)
	var gradient [2]float64
	for axis, weight := range t.plane.weights(found.p) {
		for i, share := range found.left {
			gradient[axis] += share * weight * jacobian[i*t.system.Stride()+t.system.N+axis]
		}
	}
	onward := [2]float64(normalized([]float64{-gradient[1], gradient[0]}))
	if linalg.Dot(onward[:], heading[:]) < 0 {
		onward = opposite(onward)
	}
	return &foldStop{fold: found, heading: onward}
}

// walkFrom returns the last fold with a loop, if the loops end inside the plane, and otherwise nil.
func (t *tracker) walkFrom(at *foldStop, walk *FoldWalk) *foldStop {
	length := firstFoldStep
	closingIn := false
	for range mostFoldSteps {
		p := linalg.Moved(at.p, length, t.change(at.p, at.heading))
		if share, _, _ := t.plane.exit(at.p, p); share <= 1 || t.Spent() || !t.plane.Allows([2]float64(p)) {
			return nil
		}
		next := t.foldStopNear(at.x, p, at.heading)
		if next != nil {
			t.weights = t.plane.weights(next.p)
			next.loop = t.searchAt(next.x, next.p, t.moves(next.p, next.heading)[0]).loopFromFold(next.x)
		}
		switch {
		case next != nil && next.loop != nil:
			at = next
			walk.Points = append(walk.Points, PointOf([2]float64(at.p), at.loop.States))
		case at.loop == nil:
			return nil
		default:
			closingIn = next != nil || closingIn
			length /= 2
			if length < lastFoldStep {
				return at
			}
			continue
		}
		if !closingIn {
			length = min(2*length, mostCurveStep)
		}
	}
	return nil
}

// leaveFold returns a station on the curve of homoclinic orbits that ends beside a fold with a loop, or nil.
func (t *tracker) leaveFold(last *foldStop) *station {
	if len(last.loop.Equilibria) > 1 {
		return nil
	}
	t.orbit = last.loop.Orbit
	swings := t.swings(t.orbit.States)
	ends := [2]equilibrium{last.equilibrium, last.equilibrium}
	l := t.newLink(ends, t.orbit, last.p, swings, curveTolerance)
	if l == nil {
		return nil
	}
	// The saddle's weak direction is unstable if the others attract, and the link then arrives along those.
	strong := arrival
	if !last.loop.Attracts {
		strong = departure
	}
	l.unstable = [2]int{l.unstable[1-strong], l.unstable[1-strong]}
	l.ends[departure].fold = false
	l.ends[arrival].fold = false
	if !l.fit(l.withoutCreep(t.orbit, strong).mapped(l.coordinates), curveDepth) {
		return nil
	}
	at := t.stationAt(ring{{link: l, breaks: true}}, last.heading, nil)
	if at == nil {
		return nil
	}
	share := firstShare
	for range leavingSteps {
		next, _ := t.step(at, share*at.longest())
		switch {
		case next == nil:
			share /= 2
		case at.margin() > 0 && next.margin() > 0: // clear of the fold
			return next
		case next.margin() < at.margin():
			at = at.reversed()
		default:
			at = next
			share = min(1, 2*share)
		}
	}
	return nil
}

// withoutCreep returns a loop through a fold without its slow stretch on the centre manifold, at one end.
func (l *link) withoutCreep(o Orbit, side int) Orbit {
	o = o.part(1, o.last()-1)
	if side == departure {
		return l.withoutCreep(o.reversed(), arrival).reversed()
	}
	k := o.last()
	for k > 1 && linalg.MaxAbs(l.offset(side, o.States[k-1])) < nearEnd {
		k--
	}
	return o.part(0, k)
}
