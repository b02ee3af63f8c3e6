package dynamics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// zeroTolerance is a share of one step, which places a point to about 1e-12 of the plane.
	zeroTolerance = 1e-11
	// closedBracket is the widest last bracket that still places it to 1e-8, as noise can stop the search early.
	closedBracket = 1e-7
	// keptAtZero of its values at the first bracket's ends is the most that a test may keep at a zero.
	// At a jump or a pole it keeps all of them.
	keptAtZero = 1e-4
	// maxUnsignedNodes in a row may lie within a test's noise. More mark a degenerate stretch, not a crossing.
	maxUnsignedNodes = 8
	// deepDip is how far below its larger neighbour a test must fall to be searched for a hidden pair of zeros.
	// A parabola that reaches zero between even steps falls to a ninth or less.
	deepDip = 0.4
)

// reading is the value of a test function, which has no sign within its noise, or if it is NaN.
type reading struct{ value, noise float64 }

func (r reading) sign() float64 {
	if math.Abs(r.value) > r.noise {
		return math.Copysign(1, r.value)
	}
	return 0
}

// curveTest is a test function along a curve. The curve is tuned to the node's place before it is called.
type curveTest func(curveNode) reading

// zeroVerdict says what lies at a change of sign.
type zeroVerdict int

const (
	noZero    zeroVerdict = iota // a pole or a jump
	roughZero                    // the search failed before its bracket closed
	exactZero
)

// testZero is where a test function vanishes.
type testZero struct {
	curveNode
	converged bool
}

func (t *curveTrace) read(test curveTest, n curveNode) reading {
	if n.z == nil || t.isStopped() {
		return reading{value: math.NaN()}
	}
	t.tune(n.place)
	return test(n)
}

func (t *curveTrace) readAll(test curveTest, nodes []curveNode) []reading {
	readings := make([]reading, len(nodes))
	for i, n := range nodes {
		readings[i] = t.read(test, n)
	}
	return readings
}

// zeros locates the changes of sign of a test, whose readings belong to the nodes, and any pair of them in a dip.
func (t *curveTrace) zeros(test curveTest, nodes []curveNode, readings []reading) []testZero {
	var found []testZero
	between := func(a, b curveNode) {
		if zero, verdict := t.locate(test, a, b); verdict != noZero {
			found = append(found, testZero{zero, verdict == exactZero})
		}
	}
	const none = -1
	last := none // the last node with a sign
	for i, r := range readings {
		if r.sign() == 0 {
			continue
		}
		recent := last != none && i-last <= maxUnsignedNodes
		switch {
		case recent && readings[last].sign() != r.sign():
			between(nodes[last], nodes[i])
		case dipsAt(readings, i):
			height := func(place float64) float64 {
				inside := t.read(test, t.nodeAt(place))
				return r.sign()*inside.value + inside.noise
			}
			if place, below := linalg.BelowZero(height, nodes[i-1].place, nodes[i+1].place); below {
				bottom := t.nodeAt(place)
				between(nodes[i-1], bottom)
				between(bottom, nodes[i+1])
			}
		}
		last = i
	}
	return found
}

// dipsAt reports whether a test comes markedly nearer to zero at reading i, and keeps its sign.
func dipsAt(readings []reading, i int) bool {
	if i == 0 || i+1 == len(readings) {
		return false
	}
	sign := readings[i].sign()
	if readings[i-1].sign() != sign || readings[i+1].sign() != sign {
		return false
	}
	before, here, after := sign*readings[i-1].value, sign*readings[i].value, sign*readings[i+1].value
	return here <= before && here < after && here < deepDip*max(before, after)
}

// locate finds the zero of a test between two nodes at which it differs in sign.
func (t *curveTrace) locate(test curveTest, a, b curveNode) (curveNode, zeroVerdict) {
	atA, atB := t.read(test, a).value, t.read(test, b).value
	value := func(place float64) float64 { return t.read(test, t.nodeAt(place)).value }
	place, width := linalg.Root(value, a.place, b.place, atA, atB, zeroTolerance)
	zero := t.nodeAt(place)
	if zero.z == nil {
		return zero, noZero
	}
	converged := width <= closedBracket
	if !converged || t.crossesAnother(zero.z) || t.crossesCurve(a, b) {
		valueAt := func(z []float64) float64 { return t.read(test, curveNode{place: place, z: z}).value }
		better := t.path.Interpolate(arc.Crossing{Place: place, Z: zero.z, Converged: converged}, valueAt)
		zero.z = better.Z
		converged = better.Converged
	}
	left := t.read(test, zero)
	small := max(keptAtZero*min(math.Abs(atA), math.Abs(atB)), eigenvalueRounding*math.Abs(atA-atB))
	switch vanishes := math.Abs(left.value) <= small+left.noise; {
	case vanishes && converged:
		return zero, exactZero
	case vanishes:
		return zero, roughZero
	}
	t.unlocated = t.unlocated || !converged && t.nodeAt((a.place+b.place)/2).z == nil
	return zero, noZero
}

// crossesCurve reports whether a second curve that solves the same equations crosses between two nodes.
// Their Jacobian, bordered by the chord, then changes the sign of its determinant.
func (t *curveTrace) crossesCurve(a, b curveNode) bool {
	if len(t.sweeps) < 2 {
		return false
	}
	border := linalg.Moved(b.z, -1, a.z)
	for j, w := range t.Weights(a.z) {
		border[j] /= w * w
	}
	orientation := func(n curveNode) float64 {
		t.tune(n.place)
		_, jacobian, ok := t.Linearize(n.z, n.z)
		if !ok {
			return 0
		}
		_, sign := mat.LogDet(mat.NewDense(len(n.z), len(n.z), slices.Concat(jacobian, border)))
		return sign
	}
	return orientation(a)*orientation(b) < 0
}

// crossesAnother reports whether a second branch of equilibria passes through z within the face.
// Newton's method is ill-conditioned there, unless the curve is made of such points.
func (t *curveTrace) crossesAnother(z []float64) bool {
	if t.unfolded {
		return false
	}
	null, ok := t.nullVectors(z)
	return ok && null.isSingular() && !null.isFold()
}
