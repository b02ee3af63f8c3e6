package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// The lengths along a curve are in the weighted units of fixedPoints. They are coarser than
// a branch's, as each point costs many eigenvalue problems and the gradients are differences.
const (
	// curveTolerance is the last Newton step, and the shortest step along the curve.
	curveTolerance = 1e-7
	// maxCurveStep gives 25 points or more across the plane.
	maxCurveStep = 0.04
	// maxCurvePoints is over twenty times what a straight curve needs.
	maxCurvePoints = 600
	// frequencyEndTolerance is a share of one step, and lies well below curveTolerance.
	frequencyEndTolerance = 1e-10
	// signChangeHalvings finds where a state turns negative to curveTolerance, from the longest step.
	signChangeHalvings = 20
)

// Curve is a line of one kind of bifurcation in a plane of two parameters.
type Curve struct {
	Kind   PointKind
	Points [][2]float64
	// Ends belong to the first and the last point.
	Ends [2]End
	// Negative says that a state which cannot become negative is negative along it, so that no run comes near.
	Negative bool
	// Criticalities run in step with Points, along a Hopf curve.
	Criticalities []Criticality
	// OfCycles says that it is a periodic orbit that bifurcates. Period is that of a map's orbit, in steps.
	OfCycles bool
	Period   int
}

// PlanePoint is a bifurcation of codimension two.
type PlanePoint struct {
	Kind   PointKind
	Values [2]float64
	State  []float64
	// Frequencies are those of the pairs of eigenvalues on the boundary.
	Frequencies []float64
	// Converged and Negative are as for a Bifurcation.
	Converged, Negative bool
}

// CurveDiagram is where the equilibria bifurcate as two parameters vary.
type CurveDiagram struct {
	Curves []Curve
	// Points are in order of the first parameter, the Negative ones last.
	Points []PlanePoint
	// Caveats say what may be missing.
	Caveats []string
	// Unsearched reports that Curves were not searched for at all. Caveats say why.
	Unsearched bool
}

// Curves is FollowCurves without the caveats, so an empty result may mean that nothing was searched for.
func (m *Model) Curves(ctx context.Context, v Values, x, y Sweep) ([]Curve, error) {
	d, err := m.FollowCurves(ctx, v, x, y)
	if d == nil {
		return nil, err
	}
	return d.Curves, err
}

// FollowCurves continues the bifurcations of equilibria over a plane of two parameters. It finds them
// on five lines across the plane each way. It does not search if either parameter is an integer.
func (m *Model) FollowCurves(ctx context.Context, v Values, x, y Sweep) (*CurveDiagram, error) {
	if err := m.checkPlane(v, x, y); err != nil {
		return nil, err
	}
	return m.analyst(v, x.Parameter, y.Parameter).curves(ctx, v, x, y)
}

func (m ordinary) curves(ctx context.Context, v Values, x, y Sweep) (*CurveDiagram, error) {
	search := m.newCurveSearch(v, x, y)
	if reason := search.whyNot(); reason != "" {
		return &CurveDiagram{Caveats: []string{reason}, Unsearched: true}, nil
	}
	for _, start := range search.starts(ctx) {
		if ctx.Err() != nil {
			break
		}
		search.follow(ctx, start)
	}
	return search.finish(), ctx.Err()
}

// contains reports whether a start, on the given face, lies on the traced curve.
func (t *curveTrace) contains(start curveStart, absent []bool) bool {
	if t.kind != start.Kind || !slices.Equal(t.absent, absent) {
		return false
	}
	t.frequency = start.Frequency
	return t.path.Contains(t.unknowns(start.State, start.at[:]...))
}

// follow traces the curve both ways from a start, and reports whether it got anywhere.
func (t *curveTrace) follow(ctx context.Context, start curveStart) bool {
	z := t.unknowns(start.State, start.at[:]...)
	branchPoint := t.kind == Transcritical || t.kind == Pitchfork || t.kind == Undetermined
	t.delays.stopWith(ctx)
	t.frequency = start.Frequency
	t.rate = t.rateNear(z)
	t.unfolded = branchPoint && t.singularInFace(z)
	tracer := t.tracer(t, start.State)
	tracer.Tolerance = curveTolerance
	tracer.MinStep = curveTolerance
	tracer.MaxStep = maxCurveStep
	tracer.MaxPoints = maxCurvePoints
	tracer.Limit = func(previous, z []float64) float64 {
		if slices.Equal(previous, z) { // each direction begins at the start
			t.frequency = start.Frequency
		}
		_, frequencySquared := t.test(z)
		if frequencySquared <= 0 {
			return 0
		}
		t.frequency = math.Sqrt(frequencySquared)
		return maxCurveStep
	}
	t.path = tracer.Both(ctx, z)
	return t.path != nil && len(t.path.Points) > 1
}

// stretches returns the parts of a traced curve that lie inside the model's domain, cut where they turn Negative.
func (c *curveSearch) stretches(t *curveTrace) []Curve {
	points, ends := t.pointsAndEnds()
	var curves []Curve
	current := Curve{Kind: t.kind, Ends: [2]End{ends[0], EndBoundary}}
	cut := func() {
		curves = append(curves, current)
		current = Curve{Kind: t.kind, Ends: [2]End{EndBoundary, EndBoundary}}
	}
	for i, z := range points {
		if z == nil {
			continue
		}
		if !c.inDomain(t.inPlane(z)) {
			cut()
			continue
		}
		negative := c.isNegative(t, z)
		if len(current.Points) > 0 && negative != current.Negative {
			edge := t.inPlane(c.signChange(t, i, current.Negative))
			current.Points = append(current.Points, edge)
			cut()
			current.Points = append(current.Points, edge)
		}
		current.Negative = negative
		current.Points = append(current.Points, t.inPlane(z))
	}
	current.Ends[1] = ends[1]
	cut()
	return slices.DeleteFunc(curves, func(c Curve) bool { return len(c.Points) == 0 })
}

// isNegative asks at the current values too, so that a curve is not cut up only because a signed
// state, such as a velocity, happens to keep its sign in one corner of the plane.
func (c *curveSearch) isNegative(t *curveTrace, z []float64) bool {
	x := t.state(z)
	return c.model.outOfReach(c.values, x, c.sizes) && c.model.outOfReach(c.valuesAt(t.inPlane(z)), x, c.sizes)
}

// signChange returns the last point before point i that is as Negative as point i-1 was.
func (c *curveSearch) signChange(t *curveTrace, i int, wasNegative bool) []float64 {
	last := t.path.Points[i-1]
	unchanged := func(share float64) bool {
		z := t.path.At(float64(i-1) + share)
		if z == nil || c.isNegative(t, z) != wasNegative {
			return false
		}
		last = z
		return true
	}
	linalg.Edge(unchanged, signChangeHalvings)
	return last
}

// inPlane returns the two parameters among the unknowns z.
func (t *curveTrace) inPlane(z []float64) [2]float64 {
	values := z[len(t.present):]
	return [2]float64{t.sweeps[0].tidy(values[0]), t.sweeps[1].tidy(values[1])}
}

// pointsAndEnds moves a tip that has lost its frequency back to where it did. Such a tip may be nil.
func (t *curveTrace) pointsAndEnds() ([][]float64, [2]End) {
	points := slices.Clone(t.path.Points)
	ends := [2]End{t.endOf(t.path, 0), t.endOf(t.path, 1)}
	for side, end := range t.path.Ends {
		if end.Reason == arc.AtLimit {
			tip, neighbour := t.path.Tip(side)
			t.frequency = 0
			points[tip] = t.zeroFrequency(float64(neighbour), float64(tip))
			ends[side] = EndFrequency
		}
	}
	return points, ends
}

// zeroFrequency returns the point between two places at which the critical pair turns real, or nil.
// For a flow that is a Bogdanov-Takens point.
func (t *curveTrace) zeroFrequency(inner, outer float64) []float64 {
	frequencySquared := func(place float64) float64 {
		z := t.path.At(place)
		if z == nil {
			return math.NaN()
		}
		_, squared := t.test(z)
		return squared
	}
	atInner, atOuter := frequencySquared(inner), frequencySquared(outer)
	place, _ := linalg.Root(frequencySquared, inner, outer, atInner, atOuter, frequencyEndTolerance)
	return t.path.At(place)
}
