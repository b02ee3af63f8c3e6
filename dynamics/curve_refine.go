package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// maxSag is how far a curve may lie from the chords that draw it, as a share of the plane: under a pixel.
	maxSag = 2e-4
	// maxChord is a little over the longest step, so it tells only in a narrow range.
	maxChord = 1.5 * maxCurveStep
	// maxRefinements each halve a chord, which brings one across the whole plane below maxChord.
	maxRefinements = 6
	// turnsBack is the cosine between two chords beyond which a curve retraces itself.
	turnsBack = -0.9
)

// refine halves the chords from which the curve sags visibly. A circle's sag is a chord times its turn, over 8.
func (t *curveTrace) refine() {
	for range maxRefinements {
		var added []curveNode
		for i := 0; i+1 < len(t.nodes); i++ {
			a, b := t.nodes[i], t.nodes[i+1]
			length := t.chord(a, b).length()
			if sag := length * max(t.turnAt(i), t.turnAt(i+1)) / 8; sag <= maxSag && length <= maxChord {
				continue
			}
			if middle := t.nodeAt((a.place + b.place) / 2); middle.z != nil {
				added = append(added, middle)
			}
		}
		for _, n := range added {
			t.insert(n)
		}
	}
}

// turnAt is the angle between the chords at node i, in the plane. It is 0 at an end, and where the curve has a corner.
func (t *curveTrace) turnAt(i int) float64 {
	if i == 0 || i+1 == len(t.nodes) || t.path.Corner[int(t.nodes[i].place)] {
		return 0
	}
	before, after := t.chord(t.nodes[i-1], t.nodes[i]), t.chord(t.nodes[i], t.nodes[i+1])
	return math.Atan2(math.Abs(before.cross(after)), math.Abs(before.dot(after))) // a cusp turns by nothing
}

// planeVector is in shares of the plane's width and height.
type planeVector [2]float64

func (a planeVector) dot(b planeVector) float64   { return a[0]*b[0] + a[1]*b[1] }
func (a planeVector) cross(b planeVector) float64 { return a[0]*b[1] - a[1]*b[0] }
func (a planeVector) length() float64             { return math.Hypot(a[0], a[1]) }

// across is the way from one pair of values to another.
func across(sweeps []Sweep, from, to [2]float64) (way planeVector) {
	for k, s := range sweeps {
		way[k] = (to[k] - from[k]) / (s.Max - s.Min)
	}
	return way
}

func (t *curveTrace) chord(a, b curveNode) planeVector {
	return across(t.sweeps, t.values(a), t.values(b))
}

// values are the two parameters at a node.
func (t *curveTrace) values(n curveNode) [2]float64 { return [2]float64(n.z[len(t.present):]) }

// markTurns makes a node of each place, other than a cusp, at which the curve turns back in the plane.
// There two mirror images of an equilibrium merge, so the way back is usually the way there.
func (t *curveTrace) markTurns() {
	nodes := slices.Clone(t.nodes)
	for i := 1; i+1 < len(nodes); i++ {
		before, after := t.chord(nodes[i-1], nodes[i]), t.chord(nodes[i], nodes[i+1])
		reverses := before.dot(after) < turnsBack*before.length()*after.length()
		if !reverses || nodes[i].cusp || t.path.Corner[int(nodes[i].place)] {
			continue
		}
		if min(t.length(nodes[:i+1]), t.length(nodes[i:])) < maxSag {
			continue // the parameters have settled as a state grows, and only their rounding errors move
		}
		onward := linalg.Moved(nodes[i+1].z, -1, nodes[i-1].z)
		turn, verdict := t.locate(t.speedAlong(before, onward), nodes[i-1], nodes[i+1])
		if verdict == noZero || nodes[i].pinned {
			turn = nodes[i]
		}
		turn.turns = true
		turn.pinned = true
		turn.singular = t.rotates() && t.frequencyAt(turn) < doubleAtJunction*t.rate
		t.nodes = slices.DeleteFunc(t.nodes, func(n curveNode) bool { return n.place == turn.place })
		t.insert(turn)
	}
}

// speedAlong is the curve's speed in a direction of the plane, as its unknowns move onward.
func (t *curveTrace) speedAlong(direction planeVector, onward []float64) curveTest {
	return func(n curveNode) reading {
		tangent := t.solver.Tangent(n.z)
		if tangent == nil {
			return reading{value: math.NaN()}
		}
		progress := 0.0
		for j, w := range t.Weights(n.z) {
			progress += tangent[j] * onward[j] / (w * w)
		}
		way := across(t.sweeps, [2]float64{}, [2]float64(tangent[len(t.present):]))
		return reading{value: way.dot(direction) / progress}
	}
}
