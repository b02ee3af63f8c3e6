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
)

// Curve is a line of one kind of bifurcation in a plane of two parameters.
type Curve struct {
	Kind   PointKind
	Points [][2]float64
	// Ends belong to the first and the last point.
	Ends [2]End
}

// CurveDiagram is where the equilibria bifurcate as two parameters vary.
type CurveDiagram struct {
	Curves []Curve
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
	return t.path.Contains(t.unknowns(start.State, start.at[:]...))
}

// follow traces the curve both ways from a start, and reports whether it got anywhere.
func (t *curveTrace) follow(ctx context.Context, start curveStart) bool {
	z := t.unknowns(start.State, start.at[:]...)
	branchPoint := t.kind == Transcritical || t.kind == Pitchfork
	t.unfolded = branchPoint && t.singularInFace(z)
	tracer := t.tracer(t, start.State)
	tracer.Tolerance = curveTolerance
	tracer.MinStep = curveTolerance
	tracer.MaxStep = maxCurveStep
	tracer.MaxPoints = maxCurvePoints
	tracer.Limit = func(_, z []float64) float64 {
		if _, frequencySquared := t.test(z); frequencySquared <= 0 {
			return 0
		}
		return maxCurveStep
	}
	t.path = tracer.Both(ctx, z)
	return t.path != nil && len(t.path.Points) > 1
}

// stretches returns the parts of the traced curve that lie inside the model's domain.
func (t *curveTrace) stretches(inDomain func(at [2]float64) bool) []Curve {
	points := slices.Clone(t.path.Points)
	ends := [2]End{t.endOf(t.path, 0), t.endOf(t.path, 1)}
	for side, end := range t.path.Ends {
		if end.Reason == arc.AtLimit {
			tip, neighbour := t.path.Tip(side)
			points[tip] = t.zeroFrequency(float64(neighbour), float64(tip))
			ends[side] = EndFrequency
		}
	}
	var curves []Curve
	current := Curve{Kind: t.kind, Ends: [2]End{ends[0], EndBoundary}}
	for _, z := range points {
		if z == nil {
			continue
		}
		values := z[len(t.present):]
		at := [2]float64{t.sweeps[0].tidy(values[0]), t.sweeps[1].tidy(values[1])}
		if inDomain(at) {
			current.Points = append(current.Points, at)
		} else {
			curves = append(curves, current)
			current = Curve{Kind: t.kind, Ends: [2]End{EndBoundary, EndBoundary}}
		}
	}
	current.Ends[1] = ends[1]
	curves = append(curves, current)
	return slices.DeleteFunc(curves, func(c Curve) bool { return len(c.Points) == 0 })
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
