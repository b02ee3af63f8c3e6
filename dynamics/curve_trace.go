package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// minFoldStep is tried on a fold curve that stalls. In a narrow range, the turn at a cusp can be this tight.
	minFoldStep = 1e-11
	// A curve has reached an edge after maxCrawl steps towards it that are shorter than crawlingStep.
	// The sharpest turn takes fewer.
	maxCrawl     = 40
	crawlingStep = 1e-3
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
	// The curve turns back in the plane at a cusp, and at a node that turns for another reason.
	cusp, turns bool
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
	t.solver = &tracer.Solver
	t.stopped = func() bool { return ctx.Err() != nil }
	tracer.Tolerance = curveTolerance
	tracer.MinStep = curveTolerance
	tracer.MaxStep = maxCurveStep
	tracer.MaxPoints = maxCurvePoints
	return tracer
}

func (t *curveTrace) isStopped() bool { return t.stopped != nil && t.stopped() }

// follow traces the curve both ways from a start, and reports whether it got anywhere.
func (t *curveTrace) follow(ctx context.Context, start curveStart) bool {
	z := t.unknowns(start.State, start.at[:]...)
	if t.kind.branches() && t.held == nil {
		t.unfolded = t.singularInFace(z)
		t.invader = t.invaderAt(z)
	}
	tracer := t.prepare(ctx, z, start.Frequency)
	crawled := 0
	tracer.Limit = func(previous, z []float64) float64 {
		crawled++
		if !t.crawls(previous, z) {
			crawled = 0
		}
		if slices.Equal(previous, z) { // each direction begins at the start
			t.listenFor(start.Frequency)
		}
		_, frequencySquared := t.test(z)
		if frequencySquared <= 0 || crawled > maxCrawl {
			return 0
		}
		t.frequency = math.Sqrt(frequencySquared)
		return maxCurveStep
	}
	t.path = tracer.Both(ctx, z)
	if t.kind == Fold && t.strays() {
		t.guarded = true
		t.path = tracer.Both(ctx, z)
	}
	if t.kind == Fold && t.stalls() {
		tracer.MinStep = minFoldStep
		coarse := t.path
		t.path = tracer.Both(ctx, z)
		if t.path == nil || t.stalls() {
			t.path = coarse
		}
	}
	if t.path == nil || len(t.path.Points) < 2 {
		return false
	}
	if t.rotates() {
		t.noteFrequencies(z, start.Frequency)
	}
	return true
}

// crawls reports whether a step is short, and all but on an edge at which a parameter is zero, and towards it.
// Where the equations degenerate there, such steps never arrive.
func (t *curveTrace) crawls(previous, z []float64) bool {
	if linalg.Distance(previous, z, t.Weights(z)) > crawlingStep {
		return false
	}
	for k, s := range t.sweeps {
		before, here := math.Abs(previous[len(t.present)+k]), math.Abs(z[len(t.present)+k])
		if s.Min*s.Max == 0 && here < before && here < maxSag*(s.Max-s.Min) {
			return true
		}
	}
	return false
}

func (t *curveTrace) atBranchPoint(z []float64) bool { return t.touchesFace(z) || t.crossesAnother(z) }

// staysOnFace reports whether a state that should be present is all but zero from end to end.
func (t *curveTrace) staysOnFace() bool {
	for k, i := range t.present {
		isClear := func(z []float64) bool { return math.Abs(z[k]) > nearFace*t.sizes[i] }
		if t.system.Factor[i] && !slices.ContainsFunc(t.path.Points, isClear) {
			return true
		}
	}
	return false
}

// strays reports whether the path runs along branch points. Where the folds of two mirror images end on a curve of
// pitchforks, they do so in its very direction.
func (t *curveTrace) strays() bool {
	if t.path == nil {
		return false
	}
	previous := false
	for _, z := range t.path.Points {
		here := !t.isStopped() && t.atBranchPoint(z)
		if here && previous {
			return true
		}
		previous = here
	}
	return false
}

// stalls reports whether the path stops short of any bound.
func (t *curveTrace) stalls() bool {
	if t.path == nil {
		return false
	}
	for side, end := range t.path.Ends {
		tip, _ := t.path.Tip(side)
		value := t.path.Points[tip][end.Unknown]
		k := end.Unknown - len(t.present)
		// The tracer blames a stall on a bound that is near by weight, and in a narrow range all are.
		inside := end.Reason == arc.AtBound && k >= 0 && t.sweeps[k].holdsWithMargin(value)
		if inside || end.Reason == arc.Stalled || end.Reason == arc.OutOfWork {
			return true
		}
	}
	return false
}

// holdsWithMargin reports whether a value lies visibly inside the range.
func (s Sweep) holdsWithMargin(value float64) bool {
	return min(value-s.Min, s.Max-value) > besideChord*(s.Max-s.Min)
}

// noteFrequencies records which pair was followed at each point, working outwards from the start.
func (t *curveTrace) noteFrequencies(start []float64, frequency float64) {
	points := t.path.Points
	first := slices.IndexFunc(points, func(z []float64) bool { return slices.Equal(z, start) })
	t.squaredFrequencies = make([]float64, len(points))
	for _, step := range []int{1, -1} {
		t.listenFor(frequency)
		for i := first; i >= 0 && i < len(points) && !t.isStopped(); i += step {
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
		if t.guarded && end.Reason == arc.Stalled {
			t.ends[side] = EndBoundary
		}
		if end.Reason != arc.AtLimit {
			continue
		}
		tip, neighbour := t.path.Tip(side)
		t.tune(float64(tip))
		if _, frequencySquared := t.test(t.path.Points[tip]); frequencySquared > 0 {
			t.ends[side] = EndRange
			continue
		}
		t.ends[side] = EndFrequency
		t.nodes[tip] = t.zeroFrequency(t.nodeAt(float64(neighbour)), t.nodes[tip])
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

// inPlane returns the two parameters among the unknowns z.
func (t *curveTrace) inPlane(z []float64) [2]float64 {
	values := z[len(t.present):]
	return [2]float64{t.sweeps[0].tidy(values[0]), t.sweeps[1].tidy(values[1])}
}
