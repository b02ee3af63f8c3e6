package dynamics

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// samePlanePoint is how far apart two curves may place one point, in the sweeps' natural weights:
	// ten times the accuracy that is promised.
	samePlanePoint = 1e-7
	// roughPlanePoint takes its place for a point that did not converge.
	roughPlanePoint = 1e-4
	// switchedOff is how near zero, by its weight there, a curve stops when the equations degenerate at zero.
	switchedOff = 1e-4
	// nearFace is the share of its usual size within which a state is zero, if the equations hold only its square.
	nearFace = 1e-5
)

// examine locates the points on a traced curve, makes them nodes, and notes where other curves may begin.
func (c *curveSearch) examine(t *curveTrace) {
	t.refine()
	nodes := slices.Clone(t.nodes)
	c.examineEnds(t)
	for _, zero := range t.eigenvalueZeros(nodes) {
		c.nameCrossing(t, zero)
	}
	if t.kind == Fold {
		for _, zero := range t.cusps(nodes) {
			zero.cusp = true
			c.addPlanePoint(t, Cusp, zero)
		}
	}
	t.markTurns()
	switch {
	case t.invader != nil:
		for _, zero := range c.reversalsOfInvasion(t, nodes) {
			c.addJunction(t, zero.z)
		}
	case t.rotates():
		for _, zero := range t.judgeCriticality() {
			if t.kind == Hopf && !t.isAtCrossing(zero.place) {
				c.addPlanePoint(t, Bautin, zero, t.frequencyAt(zero.curveNode))
			}
		}
	}
	isUnknown := func(n curveNode) bool { return n.criticality == UnknownCriticality }
	if t.kind == Hopf && slices.ContainsFunc(t.nodes, isUnknown) {
		c.caveat("Bautin points were not sought where a Hopf curve's criticality is unknown")
	}
	if t.unlocated {
		c.caveat("a point at which curves meet could not be located")
	}
}

// isAtCrossing reports whether two Hopf curves of one pair cross at a place. The pair does not cross the boundary
// there, so no fold of cycles begins. Close by, Newton's method may change curves, so several reaches are tried.
func (t *curveTrace) isAtCrossing(place float64) bool {
	return slices.ContainsFunc([]float64{0.01, 0.05, 0.15}, func(reach float64) bool {
		before, after := t.nodeAt(place-reach), t.nodeAt(place+reach)
		return before.z != nil && after.z != nil && t.crossesCurve(before, after)
	})
}

func (c *curveSearch) examineEnds(t *curveTrace) {
	for side, tip := range []curveNode{t.nodes[0], t.nodes[len(t.nodes)-1]} {
		if tip.singular && t.isTakens(tip.z) {
			c.addPlanePoint(t, BogdanovTakens, testZero{curveNode: tip, converged: !tip.rough})
		}
		if tip.singular || t.ends[side] == EndBoundary {
			c.addJunction(t, tip.z)
		}
	}
}

// eigenvalueZeros finds where a further eigenvalue crosses the boundary. Real parts serve as the test functions,
// in order of size, so a neutral saddle is never taken for a pair.
func (t *curveTrace) eigenvalueZeros(nodes []curveNode) []testZero {
	spectra := make([]arc.Spectrum, len(nodes))
	count := 0
	for i, n := range nodes {
		if t.isStopped() {
			return nil
		}
		t.tune(n.place)
		spectra[i] = t.otherMargins(n.z)
		count = max(count, len(spectra[i].Margins))
	}
	var found []testZero
	var previous []reading
	for k := range count {
		readings := make([]reading, len(nodes))
		for i, s := range spectra {
			readings[i] = marginReading(s, k)
		}
		if slices.Equal(readings, previous) {
			continue // the other half of a pair
		}
		previous = readings
		test := func(n curveNode) reading { return marginReading(t.otherMargins(n.z), k) }
		found = append(found, t.zeros(test, nodes, readings)...)
	}
	return found
}

func marginReading(s arc.Spectrum, k int) reading {
	if k >= len(s.Margins) {
		return reading{value: math.NaN()}
	}
	return reading{value: s.Margins[k], noise: s.Noise}
}

// nameCrossing records the point at which a further eigenvalue is on the boundary.
func (c *curveSearch) nameCrossing(t *curveTrace, zero testZero) {
	t.tune(zero.place)
	others := t.otherEigenvalues(zero.z)
	if len(others) == 0 {
		return
	}
	c.addJunction(t, zero.z)
	other := math.Abs(imag(critical(others, t.system.Discrete)))
	zero.singular = other == 0
	zero.pinned = true
	t.insert(zero.curveNode)
	if t.system.Discrete {
		return
	}
	own := t.frequencyAt(zero.curveNode)
	switch {
	case own == 0 && other == 0:
		if t.isTakens(zero.z) {
			c.addPlanePoint(t, BogdanovTakens, zero)
		}
	case own == 0 || other == 0:
		if !t.isOnLine(zero.z) {
			c.addPlanePoint(t, ZeroHopf, zero, own+other)
		}
	default:
		c.addPlanePoint(t, HopfHopf, zero, max(own, other), min(own, other))
	}
}

// frequencyAt is that of a Hopf curve's own pair, and 0 on any other curve.
func (t *curveTrace) frequencyAt(n curveNode) float64 {
	if t.kind != Hopf {
		return 0
	}
	t.tune(n.place)
	_, squared := t.test(n.z)
	return math.Sqrt(max(squared, 0))
}

// cusps finds where a fold's quadratic coefficient changes sign. Its sign is taken against the curve's normal,
// which passes smoothly through a cusp. Where the fold merely touches a curve of branch points, both reverse.
func (t *curveTrace) cusps(nodes []curveNode) []testZero {
	var normal []float64
	oriented := func(n curveNode) (reading, []float64) {
		p, ok := t.nullVectors(n.z)
		if !ok || !p.isFold() {
			return reading{value: math.NaN()}, normal
		}
		side := 1.0
		if normal != nil && linalg.Dot(normal, p.normal) < 0 {
			side = -1
		}
		r := reading{value: side * t.quadraticCoefficient(n.z, p), noise: curvatureNoise}
		return r, linalg.Moved(make([]float64, len(p.normal)), side, p.normal)
	}
	readings := make([]reading, len(nodes))
	normals := make([][]float64, len(nodes))
	for i, n := range nodes {
		if t.isStopped() {
			return nil
		}
		readings[i], normal = oriented(n)
		normals[i] = normal
	}
	test := func(n curveNode) reading {
		normal = normals[slices.IndexFunc(nodes, func(next curveNode) bool { return next.place >= n.place })]
		r, _ := oriented(n)
		return r
	}
	return slices.DeleteFunc(t.zeros(test, nodes, readings), t.crossesFace)
}

// crossesFace reports whether a state that cannot leave zero is all but zero at a point.
func (t *curveTrace) crossesFace(zero testZero) bool {
	step := t.path.Segment(zero.place)
	before, after := t.path.Points[step], t.path.Points[step+1]
	for k, i := range t.present {
		around := max(math.Abs(before[k]), math.Abs(after[k]))
		if t.system.Factor[i] && math.Abs(zero.z[k]) < max(keptAtZero*around, nearFace*t.sizes[i]) {
			return true
		}
	}
	return false
}

// addPlanePoint makes a point a node of the curve, and lists it unless it is known. Mirror images are one point.
func (c *curveSearch) addPlanePoint(t *curveTrace, kind PointKind, zero testZero, frequencies ...float64) {
	zero.pinned = true
	t.insert(zero.curveNode)
	p := PlanePoint{
		Kind:        kind,
		Values:      t.inPlane(zero.z),
		State:       snappedTo(t.state(zero.z), c.sizes, stateNoise),
		Frequencies: frequencies,
		Converged:   zero.converged,
		Negative:    c.isNegative(t, zero.z),
	}
	if !c.inDomain(p.Values) || c.switchesOff(p.Values) {
		return
	}
	i := slices.IndexFunc(c.Points, func(known PlanePoint) bool { return c.samePlanePoint(known, p) })
	switch {
	case i < 0:
		c.Points = append(c.Points, p)
	case p.Converged && !c.Points[i].Converged, c.Points[i].Negative && !p.Negative:
		c.Points[i] = p
	}
}

// switchesOff reports whether a parameter is zero at the end of its range, which is degenerate but no bifurcation.
func (c *curveSearch) switchesOff(at [2]float64) bool {
	for k, s := range c.sweeps {
		if s.Min*s.Max == 0 && math.Abs(at[k]) < switchedOff*s.weight(0) {
			return true
		}
	}
	return false
}

func (c *curveSearch) samePlanePoint(a, b PlanePoint) bool {
	return a.Kind == b.Kind && c.near(a.Values, b.Values, max(a.tolerance(), b.tolerance()))
}

// tolerance is how far off the point may be, in the sweeps' natural weights.
func (p PlanePoint) tolerance() float64 {
	if p.Converged {
		return samePlanePoint
	}
	return roughPlanePoint
}

// near reports whether two places differ by less than a tolerance, in the sweeps' natural weights.
func (c *curveSearch) near(a, b [2]float64, tolerance float64) bool {
	for k, s := range c.sweeps {
		if math.Abs(a[k]-b[k]) > tolerance*max(s.weight(a[k]), math.Abs(a[k])) {
			return false
		}
	}
	return true
}

// snappedTo sets the entries of x to zero that lie within a share of their usual sizes, and returns x.
func snappedTo(x, sizes []float64, share float64) []float64 {
	for i, v := range x {
		if math.Abs(v) < share*sizes[i] {
			x[i] = 0
		}
	}
	return x
}

func sortPlanePoints(points []PlanePoint) {
	slices.SortStableFunc(points, func(a, b PlanePoint) int {
		return cmp.Or(negativeLast(a.Negative, b.Negative), slices.Compare(a.Values[:], b.Values[:]))
	})
}
