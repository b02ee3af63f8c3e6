package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

const (
	// maxSag is how far a curve may lie from the chords that draw it, as a share of the plane: under a pixel.
	maxSag = 2e-4
	// maxRefinements each halve a chord, and so quarter its sag.
	maxRefinements = 4
	// sameNode is a share of a step within which two nodes are one.
	sameNode = 1e-6
)

// curveNode is a point of a traced curve, at a place of its path.
type curveNode struct {
	place float64
	z     []float64
	// criticality is empty until it is known.
	criticality Criticality
	// pinned marks a point of codimension two, or another at which the curve meets one.
	pinned bool
	// singular says that the normal form of a Hopf point does not hold here.
	singular bool
	// rough says that the search for this node failed before its bracket closed.
	rough bool
}

func (t *curveTrace) rotates() bool { return t.kind == Hopf || t.kind == NeimarkSacker }

// branches reports whether two branches of equilibria cross at a bifurcation of this kind.
func (k PointKind) branches() bool { return k == Transcritical || k == Pitchfork || k == Undetermined }

// sameFamily reports whether two kinds may be names for one curve. A branch point's depends on where it is judged.
func (k PointKind) sameFamily(other PointKind) bool {
	return k == other || k.branches() && other.branches()
}

// contains reports whether a start, on the given face, lies on the traced curve.
func (t *curveTrace) contains(start curveStart, absent []bool) bool {
	if !t.kind.sameFamily(start.Kind) || !slices.Equal(t.absent, absent) {
		return false
	}
	t.listenFor(start.Frequency)
	return t.path.Contains(t.unknowns(start.State, start.at[:]...))
}

// listenFor picks the pair with a frequency, which for a map is an angle.
func (t *curveTrace) listenFor(frequency float64) {
	t.frequency = frequency
	if t.system.Discrete {
		t.frequency = math.Sin(frequency)
	}
}

// prepare sets the equations up for the curve through z, and returns their tracer.
func (t *curveTrace) prepare(ctx context.Context, z []float64, frequency float64) *arc.Tracer {
	t.delays.stopWith(ctx)
	t.listenFor(frequency)
	t.rate = t.rateNear(z)
	tracer := t.tracer(t, t.state(z))
	tracer.StopWith(ctx)
	tracer.Tolerance = curveTolerance
	tracer.MinStep = curveTolerance
	tracer.MaxStep = maxCurveStep
	tracer.MaxPoints = maxCurvePoints
	return tracer
}

// follow traces the curve both ways from a start, and reports whether it got anywhere.
func (t *curveTrace) follow(ctx context.Context, start curveStart) bool {
	z := t.unknowns(start.State, start.at[:]...)
	if t.kind.branches() {
		t.unfolded = t.singularInFace(z)
		t.invader = t.invaderAt(z)
	}
	tracer := t.prepare(ctx, z, start.Frequency)
	tracer.Limit = func(previous, z []float64) float64 {
		if slices.Equal(previous, z) { // each direction begins at the start
			t.listenFor(start.Frequency)
		}
		_, frequencySquared := t.test(z)
		if frequencySquared <= 0 {
			return 0
		}
		t.frequency = math.Sqrt(frequencySquared)
		return maxCurveStep
	}
	t.path = tracer.Both(ctx, z)
	if t.path == nil || len(t.path.Points) < 2 {
		return false
	}
	if t.rotates() {
		t.noteFrequencies(z, start.Frequency)
	}
	return true
}

// noteFrequencies records which pair was followed at each point, working outwards from the start.
func (t *curveTrace) noteFrequencies(start []float64, frequency float64) {
	points := t.path.Points
	first := slices.IndexFunc(points, func(z []float64) bool { return slices.Equal(z, start) })
	t.squaredFrequencies = make([]float64, len(points))
	for _, step := range []int{1, -1} {
		t.listenFor(frequency)
		for i := first; i >= 0 && i < len(points); i += step {
			_, t.squaredFrequencies[i] = t.test(points[i])
			t.frequency = signedRoot(t.squaredFrequencies[i])
		}
	}
}

func signedRoot(square float64) float64 { return math.Copysign(math.Sqrt(math.Abs(square)), square) }

// tune picks the pair that was followed at a place.
func (t *curveTrace) tune(place float64) {
	if t.squaredFrequencies == nil {
		return
	}
	i := t.path.Segment(place)
	before, after := t.squaredFrequencies[i], t.squaredFrequencies[i+1]
	t.frequency = signedRoot(before + (place-float64(i))*(after-before))
}

// nodeAt solves for the curve's point at a place. Its z is nil on failure.
func (t *curveTrace) nodeAt(place float64) curveNode {
	t.tune(place)
	return curveNode{place: place, z: t.path.At(place)}
}

// layNodes makes the path's points the nodes. A tip that has lost its frequency moves back to where it did.
func (t *curveTrace) layNodes() {
	t.nodes = nil
	for i, z := range t.path.Points {
		t.nodes = append(t.nodes, curveNode{place: float64(i), z: z})
	}
	for side, end := range t.path.Ends {
		t.ends[side] = t.endOf(t.path, side)
		if end.Reason == arc.AtLimit {
			tip, neighbour := t.path.Tip(side)
			t.ends[side] = EndFrequency
			t.nodes[tip] = t.zeroFrequency(t.nodes[neighbour], t.nodes[tip])
		}
	}
	t.nodes = slices.DeleteFunc(t.nodes, func(n curveNode) bool { return n.z == nil })
}

// zeroFrequency returns the node between two others at which the critical pair turns real, if there is one.
func (t *curveTrace) zeroFrequency(inner, outer curveNode) curveNode {
	frequencySquared := func(n curveNode) reading {
		_, squared := t.test(n.z)
		return reading{value: squared}
	}
	zero, verdict := t.locate(frequencySquared, inner, outer)
	if verdict == noZero {
		return curveNode{}
	}
	zero.pinned = true
	zero.singular = true
	zero.rough = verdict == roughZero
	return zero
}

// insert adds a node, in place of any ordinary one that lies as good as there.
func (t *curveTrace) insert(n curveNode) {
	byPlace := func(known curveNode, place float64) int { return cmp.Compare(known.place, place) }
	i, _ := slices.BinarySearchFunc(t.nodes, n.place-sameNode, byPlace)
	switch {
	case i == len(t.nodes) || t.nodes[i].place > n.place+sameNode:
		t.nodes = slices.Insert(t.nodes, i, n)
	case !t.nodes[i].pinned:
		t.nodes[i] = n
	}
}

// refine halves the chords from which the curve sags visibly. A circle's sag is a chord times its turn, over 8.
func (t *curveTrace) refine() {
	for range maxRefinements {
		var added []curveNode
		for i := 0; i+1 < len(t.nodes); i++ {
			a, b := t.nodes[i], t.nodes[i+1]
			sag := t.chord(a, b).length() * max(t.turnAt(i), t.turnAt(i+1)) / 8
			if sag <= maxSag {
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
	return across(t.sweeps, [2]float64(a.z[len(t.present):]), [2]float64(b.z[len(t.present):]))
}

// inPlane returns the two parameters among the unknowns z.
func (t *curveTrace) inPlane(z []float64) [2]float64 {
	values := z[len(t.present):]
	return [2]float64{t.sweeps[0].tidy(values[0]), t.sweeps[1].tidy(values[1])}
}
