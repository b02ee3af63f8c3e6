package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// End says why a curve stops.
type End int

// The ways for a curve to end.
const (
	goesOn     End = iota
	AtEdge         // of the plane
	Disallowed     // the model is not defined beyond
	Closed         // it returns to its start
	Shrinks        // the loop shrinks to a point
	Unbounded      // the loop grows without bound
	Vanishes       // a population at its saddle reaches zero
	AtFold         // its saddle meets a fold, or a fold appears on it
	AtCrossing     // its saddle crosses another branch of equilibria
	AtHopf         // its saddle has a Hopf point
	AtSaddle       // it runs into another saddle
	Stalled        // Newton's method stopped converging
	OutOfWork      // the budget ran out
)

const (
	// A loop has shrunk to a point at pointSize of the largest on its curve, or of the states' own size.
	// The parameters are then about as near their limit. One that was always small must come down to leastSize.
	pointSize = 2e-3
	leastSize = 1e-4
	// smallLoop of the largest is enough beside a known point. With a symmetry, a loop shrinks only as a square root.
	smallLoop = 0.25
	// hugeGrowth of the states' usual sizes, while the parameters stand still, is taken for infinity.
	hugeGrowth = 1e3
	// The parameters stand still once the orbit changes stillPace times as fast. They are then within
	// about its inverse of their limit. At blindPace, their heading is lost in the error of the variations.
	stillPace = 1e4
	blindPace = 1e8
	// besideObstacle is the share of the swing within which a loop has all but met another equilibrium.
	besideObstacle = 0.02
	// besideEdge is the share of the plane within which an edge explains a failure. It is less than a dot of a plot.
	besideEdge = 1e-3
	// A curve that cannot go on may stay lastSlack times as far from its limit.
	lastSlack = 10
	// leadingPace of the whole is that of a change which helps to set the length of the steps.
	leadingPace = 0.1
	// marginTolerance is the share of a step to which the end of a saddle is located.
	marginTolerance = 1e-4
	// foldDrift is the least rate at which the parameters move the null direction at a fold, beside the other rates.
	// At a crossing, located to marginTolerance, it is far less.
	foldDrift = 1e-4
)

// reference returns the size of each state near x against which a loop is small.
func (f *Flow) reference(x []float64) []float64 {
	sizes := slices.Clone(f.sizes)
	for i, v := range x {
		if (f.system.Factor[i] && v != 0) || math.Abs(v) > sizes[i] {
			sizes[i] = math.Abs(v)
		}
	}
	return sizes
}

// size is a loop's widest swing, as a share of the reference.
func (f *Flow) size(p CurvePoint) float64 {
	return linalg.Distance(p.High, p.Low, f.reference(p.Low))
}

// endAt returns the end that a curve has come to at its last station, or goesOn.
func (t *tracker) endAt(c *Curve, at *station) End {
	switch {
	case t.hasShrunk(c, 1):
		return Shrinks
	case at.pace > blindPace:
		return t.explain(c, at, Stalled)
	case at.pace > stillPace:
		return t.explain(c, at, goesOn)
	}
	return goesOn
}

// hasShrunk reports whether a curve's last loop is as good as a point, if it may be some times the usual size.
func (t *tracker) hasShrunk(c *Curve, slack float64) bool {
	largest := 0.0
	for _, p := range c.Points {
		largest = max(largest, t.size(p))
	}
	last := c.Points[len(c.Points)-1]
	size := t.size(last)
	widths := linalg.Moved(t.plane.High[:], -1, t.plane.Low[:])
	beside := func(p [2]float64) bool { return linalg.Distance(p[:], last.At[:], widths) < besideEdge }
	if size < smallLoop*largest && slices.ContainsFunc(t.plane.Points, beside) {
		return true
	}
	return size < largest && size < slack*max(leastSize, pointSize*min(largest, 1))
}

// explain looks for what brings the parameters to a halt at a station. If it finds nothing, it returns otherwise.
func (t *tracker) explain(c *Curve, at *station, otherwise End) End {
	if straight, _ := t.plane.room(at); otherwise != goesOn && straight < besideEdge {
		return AtEdge
	}
	if t.hasShrunk(c, lastSlack) && otherwise != goesOn {
		return Shrinks
	}
	if lastSlack*at.pace < stillPace || len(c.Points) < 2 {
		return otherwise
	}
	before := c.Points[len(c.Points)-2]
	swing := linalg.Distance(at.high, at.low, t.sizes)
	if swing > hugeGrowth && swing > linalg.Distance(before.High, before.Low, t.sizes) {
		return Unbounded
	}
	for _, link := range at.ring {
		if end := t.obstacle(link.link); end != goesOn {
			return end
		}
	}
	// The parameters also stand still for a while where a curve turns sharply.
	if otherwise != goesOn && at.losesPopulation() {
		return Vanishes
	}
	return otherwise
}

// obstacle returns what a link has all but run into on its way, or goesOn.
func (t *tracker) obstacle(l *link) End {
	o := l.orbit(1)
	if o.States == nil {
		return goesOn
	}
	t.weights = t.plane.weights(l.p)
	for index := range l.p {
		s := t.newSearch(o, l.p, index)
		for _, x := range s.slowPoints() {
			atEnd := func(e equilibrium) bool { return linalg.Distance(x, e.x, s.swings) < besideObstacle }
			if slices.ContainsFunc(l.ends[:], atEnd) {
				continue
			}
			if f := s.foldNear(x); f != nil && linalg.Distance(f.p, l.p, t.weights) < onCurve &&
				linalg.Distance(f.x, x, s.swings) < besideObstacle {
				return AtFold
			}
			e, found := s.equilibriumNear(x, l.p, s.swings)
			if found && linalg.Distance(e.x, x, s.swings) < besideObstacle {
				return AtSaddle
			}
		}
	}
	return goesOn
}

// losesPopulation reports whether a population at a saddle is tiny, and is what changes fastest along the curve.
func (at *station) losesPopulation() bool {
	for k, c := range at.ring {
		s := at.slopes[k]
		for i, v := range c.ends[departure].x {
			shrinking := s.direction[s.equations.length+i] < -leadingPace*at.pace
			if c.system.Factor[i] && 0 < v && v < besideObstacle*c.swings[i] && shrinking {
				return true
			}
		}
	}
	return false
}

// lastSaddle returns the station, between two that lie a length apart, at which an eigenvalue crosses the axis.
func (t *tracker) lastSaddle(from, beyond *station, length float64) *station {
	last := beyond
	margin := func(share float64) float64 {
		at, _ := t.step(from, share*length)
		if at == nil {
			return math.NaN()
		}
		if math.Abs(at.margin()) < math.Abs(last.margin()) {
			last = at
		}
		return at.margin()
	}
	linalg.Root(margin, 0, 1, from.margin(), beyond.margin(), marginTolerance)
	return last
}

// saddleEnd names the bifurcation of a station's saddle.
func (t *tracker) saddleEnd(at *station) End {
	weakest := at.weakest()
	if imag(weakest.eigenvalue) != 0 {
		return AtHopf
	}
	l := weakest.link
	x := l.ends[weakest.side].x
	jacobian, eigenvalues := t.spectrum(x, l.p, l.swings, l.present)
	_, left := nullVectors(jacobian, eigenvalues)
	_, full := t.linearize(x, l.p)
	n := t.system.N
	for axis, weight := range t.plane.weights(l.p) {
		drift := 0.0
		for k, share := range left {
			i := l.present[k]
			drift += share * full[i*t.system.Stride()+n+axis] * weight / l.swings[i]
		}
		// The parameters move a fold by about drift/bend, and the bend is of the size of the slower rates.
		if math.Abs(drift) > foldDrift*min(linalg.MaxAbs(jacobian), 1/l.duration()) {
			return AtFold
		}
	}
	return AtCrossing
}

func (l *link) duration() float64 { return floats.Sum(l.spans) }

// crossing is the eigenvalue, at one end of a link, that lies nearest to the imaginary axis.
type crossing struct {
	link       *link
	side       int
	eigenvalue complex128
	// margin is its distance from the axis, and negative once it has crossed.
	margin float64
}

func (at *station) weakest() crossing {
	weakest := crossing{margin: math.Inf(1)}
	for _, c := range at.ring {
		for side := range c.ends {
			t := c.tailAt(side)
			if t == nil {
				continue
			}
			if -real(t.own) < weakest.margin {
				weakest = crossing{link: c.link, side: side, eigenvalue: t.own, margin: -real(t.own)}
			}
			if len(t.across) > 0 && real(t.other) < weakest.margin {
				weakest = crossing{link: c.link, side: side, eigenvalue: t.other, margin: real(t.other)}
			}
		}
	}
	return weakest
}

func (at *station) margin() float64 { return at.weakest().margin }
