package dynamics

import "context"

// The lengths along a curve are in the weighted units of fixedPoints. They are coarser than
// a branch's, as each point costs many eigenvalue problems and the gradients are differences.
const (
	// curveTolerance is the last Newton step, and the shortest step along the curve.
	curveTolerance = 1e-7
	// maxCurveStep gives 25 points or more across the plane.
	maxCurveStep = 0.04
	// maxCurvePoints is over twenty times what a straight curve needs.
	maxCurvePoints = 600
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
// on five lines across the plane each way, on its edges, and where other curves meet them.
// It locates the points of codimension two on them. It does not search if either parameter is an integer.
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
	return search.finish(ctx), ctx.Err()
}
