package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/loop"
)

// Budgets in steps of integration. A plain curve takes a tenth of its own.
const (
	loopCurveSteps = 600_000
	loopPlaneSteps = 3 * loopCurveSteps
)

// besidePlanePoint, in weights, is how near a curve of loops has come to a point when they have all but shrunk to it.
const besidePlanePoint = 0.02

// loopSeed is a loop that was located on a line across the plane.
type loopSeed struct {
	point Bifurcation
	at    [2]float64
	// swept is the axis along which the line runs.
	swept int
}

// loopSearch gathers the curves of loops in a plane.
type loopSearch struct {
	model  *Model
	values Values
	sweeps [2]Sweep
	plane  loop.Plane
	// points are those of codimension two. reached marks the ones at which a curve has ended.
	points  []PlanePoint
	reached []bool
	// traced has every curve that was followed, also one that only repeats another's line.
	traced  []tracedLoops
	curves  []Curve
	caveats []string
	steps   int
}

type tracedLoops struct {
	*loop.Curve
	kind PointKind
}

// loopCurves follows homoclinic and heteroclinic loops across a plane, from d's Bogdanov-Takens points and
// from the seeds. Loops through a fold are left out, as they lie on d's curves of folds.
func (m *Model) loopCurves(
	ctx context.Context, v Values, x, y Sweep, seeds []loopSeed, d *CurveDiagram,
) (curves []Curve, caveats []string) {
	if m.whyNoCycleBranches(v) != "" {
		return nil, nil
	}
	s := &loopSearch{model: m, values: v, sweeps: [2]Sweep{x, y}, points: d.Points, steps: loopPlaneSteps}
	s.reached = make([]bool, len(d.Points))
	s.plane = loop.Plane{
		Low:    [2]float64{x.Min, y.Min},
		High:   [2]float64{x.Max, y.Max},
		Weight: func(axis int, value float64) float64 { return s.sweeps[axis].weight(value) },
		Allows: func(at [2]float64) bool { return m.Check(s.valuesAt(at)) == nil },
	}
	for k, p := range d.Points {
		if p.Kind == BogdanovTakens && !p.Negative && !s.reached[k] && ctx.Err() == nil {
			s.followFromPoint(ctx, p)
		}
	}
	for _, seed := range seeds {
		if seed.point.Loop != nil && seed.point.Kind != SNIC && !s.isKnown(seed) && ctx.Err() == nil {
			s.followSeed(ctx, seed)
		}
	}
	return s.curves, s.caveats
}

func (s *loopSearch) valuesAt(at [2]float64) Values {
	return s.values.with(s.sweeps[0].Parameter, at[0]).with(s.sweeps[1].Parameter, at[1])
}

func (s *loopSearch) weights(at [2]float64) []float64 {
	return []float64{s.sweeps[0].weight(at[0]), s.sweeps[1].weight(at[1])}
}

// caveat adds one that ends in a place.
func (s *loopSearch) caveat(text string, at [2]float64) {
	x, y := s.model.Parameters[s.sweeps[0].Parameter], s.model.Parameters[s.sweeps[1].Parameter]
	s.caveats = withCaveat(s.caveats, fmt.Sprintf("%s %s = %.6g, %s = %.6g", text, x.Name, at[0], y.Name, at[1]))
}

// trace spends a curve's share of the budget on follow, for loops near some states.
func (s *loopSearch) trace(
	ctx context.Context, at [2]float64, near [][]float64, follow func(*loop.Flow) *loop.Curve,
) *loop.Curve {
	if s.steps <= 0 {
		s.caveats = withCaveat(s.caveats, "the work budget ran out before every curve of loops was followed")
		return nil
	}
	steps := min(s.steps, loopCurveSteps)
	f := s.model.loopFlow(ctx, s.valuesAt(at), near, steps, s.sweeps[:]...)
	curve := follow(f)
	s.steps -= steps - f.Steps()
	if curve == nil {
		s.caveat("a curve of loops could not be started from", at)
	}
	return curve
}

func (s *loopSearch) followFromPoint(ctx context.Context, p PlanePoint) {
	follow := func(f *loop.Flow) *loop.Curve { return f.FollowFromTakens(p.State, p.Values, s.plane) }
	s.add(Homoclinic, s.trace(ctx, p.Values, [][]float64{p.State}, follow))
}

func (s *loopSearch) followSeed(ctx context.Context, seed loopSeed) {
	orbit := loop.Orbit{Times: seed.point.Loop.times, States: seed.point.Loop.Points}
	follow := func(f *loop.Flow) *loop.Curve { return f.Follow(orbit, seed.at, seed.swept, s.plane) }
	s.add(seed.point.Kind, s.trace(ctx, seed.at, orbit.States, follow))
}

func (s *loopSearch) isKnown(seed loopSeed) bool {
	point := loop.PointOf(seed.at, seed.point.Loop.Points)
	return slices.ContainsFunc(s.traced, func(t tracedLoops) bool {
		_, same := t.Passes(s.plane, point)
		return same && t.kind == seed.point.Kind
	})
}

// repeats reports whether a curve lies all along a known one, as that of a loop's mirror image does.
func (s *loopSearch) repeats(kind PointKind, curve *loop.Curve) bool {
	return slices.ContainsFunc(s.traced, func(t tracedLoops) bool {
		return t.kind == kind && !slices.ContainsFunc(curve.Points, func(p loop.CurvePoint) bool {
			passes, _ := t.Passes(s.plane, p)
			return !passes
		})
	})
}

// add lists a curve, which may be nil, unless its line is listed already.
func (s *loopSearch) add(kind PointKind, traced *loop.Curve) {
	if traced == nil {
		return
	}
	curve := Curve{Kind: kind, OfCycles: true, Negative: true}
	for side, end := range traced.Ends {
		curve.Ends[side] = s.finish(kind, traced, side, end)
	}
	repeats := s.repeats(kind, traced)
	s.traced = append(s.traced, tracedLoops{traced, kind})
	if repeats {
		return
	}
	sizes := s.model.sizes(s.values)
	for _, p := range traced.Points {
		curve.Points = append(curve.Points, [2]float64{s.sweeps[0].tidy(p.At[0]), s.sweeps[1].tidy(p.At[1])})
		curve.Negative = curve.Negative && s.model.outOfReach(s.valuesAt(p.At), p.Low, sizes)
	}
	for side, end := range curve.Ends {
		if end == EndStalled || end == EndBudget {
			s.caveat("a curve of loops could not be followed beyond", curve.Points[side*(len(curve.Points)-1)])
		}
	}
	if len(curve.Points) > 1 {
		s.curves = append(s.curves, curve)
	}
}

// finish names one end of a curve. Where the loops shrink to a known point, it takes the curve there.
// An end at a bifurcation has that bifurcation's name.
func (s *loopSearch) finish(kind PointKind, traced *loop.Curve, side int, end loop.End) End {
	if end != loop.Shrinks {
		return loopEnd(end)
	}
	tip := traced.Points[side*(len(traced.Points)-1)]
	nearest, least := -1, besidePlanePoint
	for k, p := range s.points {
		distance := linalg.Distance(p.Values[:], tip.At[:], s.weights(tip.At))
		if (p.Kind == BogdanovTakens || p.Kind == ZeroHopf) && distance < least && liesBeside(p.State, tip) {
			nearest = k
			least = distance
		}
	}
	switch {
	case nearest >= 0:
	case kind == Heteroclinic: // its saddles merge
		return End(Fold)
	default:
		return End(BogdanovTakens)
	}
	p := s.points[nearest]
	s.reached[nearest] = true
	if least > 0 {
		traced.Points = slices.Insert(
			traced.Points,
			side*len(traced.Points),
			loop.PointOf(p.Values, [][]float64{p.State}),
		)
	}
	return End(p.Kind)
}

// liesBeside reports whether x is close to a loop that has all but shrunk to a point.
func liesBeside(x []float64, p loop.CurvePoint) bool {
	// The loop's centre moves by some multiple of its swing on the way.
	const swings = 20
	for i, v := range x {
		slack := swings*(p.High[i]-p.Low[i]) + besidePlanePoint*math.Abs(v) + steadySwing
		if v < p.Low[i]-slack || v > p.High[i]+slack {
			return false
		}
	}
	return true
}

func loopEnd(end loop.End) End {
	switch end {
	case loop.AtEdge:
		return EndRange
	case loop.Disallowed, loop.Vanishes:
		return EndBoundary
	case loop.Closed:
		return EndClosed
	case loop.Unbounded:
		return EndUnbounded
	case loop.AtFold:
		return End(Fold)
	case loop.AtCrossing:
		return End(Transcritical)
	case loop.AtHopf:
		return EndHopf
	case loop.AtSaddle:
		return End(Heteroclinic)
	case loop.OutOfWork:
		return EndBudget
	}
	return EndStalled
}
