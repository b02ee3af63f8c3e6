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

// Curves continues the bifurcations of equilibria over a plane of two parameters. It finds them
// on five lines across the plane each way. There are none if either parameter is an integer.
func (m *Model) Curves(ctx context.Context, v Values, x, y Sweep) ([]Curve, error) {
	if err := m.checkPlane(v, x, y); err != nil {
		return nil, err
	}
	if m.Parameters[x.Parameter].Integer || m.Parameters[y.Parameter].Integer {
		return nil, nil
	}
	sweeps := []Sweep{x, y}
	starts := m.curveStarts(ctx, v, sweeps)
	s := m.system(v, x.Parameter, y.Parameter)
	sizes := m.sizes(v)
	inDomain := func(at [2]float64) bool {
		return m.checkConditions(v.with(x.Parameter, at[0]).with(y.Parameter, at[1])) == nil
	}
	var traced []*curveTrace
	var curves []Curve
	for _, start := range starts {
		if ctx.Err() != nil || len(traced) >= maxBranches {
			break
		}
		absent := faceOf(s, start.State, sizes, sweeps)
		if slices.ContainsFunc(traced, func(t *curveTrace) bool { return t.contains(start, absent) }) {
			continue
		}
		t := &curveTrace{fixedPoints: newFixedPoints(s, absent, 1, sizes, sweeps), kind: start.Kind}
		if t.follow(ctx, start) {
			traced = append(traced, t)
			curves = append(curves, t.stretches(inDomain)...)
		} else {
			ends := [2]End{EndStalled, EndStalled}
			curves = append(curves, Curve{Kind: start.Kind, Points: [][2]float64{start.at}, Ends: ends})
		}
	}
	return curves, ctx.Err()
}

// curveStart is a bifurcation with its place in the plane.
type curveStart struct {
	Bifurcation
	at [2]float64
}

// planeLine is a line across the plane, on which the sweep with the index fixed is held at a share of its range.
type planeLine struct {
	along, fixed int
	share        float64
}

// curveStarts finds the bifurcations on lines through the middle, the quarters and the edges of
// the plane. The lines avoid round numbers, where models tend to be degenerate.
func (m *Model) curveStarts(ctx context.Context, v Values, sweeps []Sweep) []curveStart {
	var lines []planeLine
	shares := []float64{nearMiddle, 0.2371, 0.7817, 0.0213, 0.9871}
	for _, share := range shares {
		lines = append(lines, planeLine{along: 0, fixed: 1, share: share}, planeLine{along: 1, fixed: 0, share: share})
	}
	starts := make([][]curveStart, len(lines))
	inParallel(ctx, len(lines), func() func(int) {
		return func(k int) { starts[k] = m.curveStartsOn(ctx, v, sweeps, lines[k]) }
	})
	return slices.Concat(starts...)
}

func (m *Model) curveStartsOn(ctx context.Context, v Values, sweeps []Sweep, line planeLine) []curveStart {
	var at [2]float64
	at[line.fixed] = sweeps[line.fixed].atShare(line.share)
	onLine := v.with(sweeps[line.fixed].Parameter, at[line.fixed])
	var starts []curveStart
	for _, p := range m.followEquilibria(ctx, onLine, sweeps[line.along]).Points {
		if p.Period == 0 && p.Kind != Border {
			at[line.along] = p.Value
			starts = append(starts, curveStart{p, at})
		}
	}
	return starts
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
