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

// besidePlanePoint, as a share of the plane, is how near a curve of loops has come to a point when they have all
// but shrunk to it.
const besidePlanePoint = 0.01

// mostFoldWalks is more ends on folds than a plane is likely to have.
const mostFoldWalks = 24

// unstartedLoops is followed by a place.
const unstartedLoops = "a curve of loops could not be started from"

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
	traced []tracedLoops
	// folds are the places from which to walk along a curve of folds, and walks those that have been walked.
	folds   []loop.CurvePoint
	walks   []loop.FoldWalk
	caveats []string
	steps   int
}

type tracedLoops struct {
	*loop.Curve
	kind PointKind
	ends [2]End
}

// loopCurves follows homoclinic and heteroclinic loops across a plane, from d's Bogdanov-Takens points and
// from the seeds. Loops through a fold lie on d's curves of folds, and only lead to the curves that leave those.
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
	for _, p := range d.Points {
		if shrinksLoops(p) {
			s.plane.Points = append(s.plane.Points, p.Values)
		}
	}
	var unstarted []int
	for k, p := range d.Points {
		if p.Kind == BogdanovTakens && !p.Negative && !s.reached[k] && !s.followFromPoint(ctx, p) {
			unstarted = append(unstarted, k)
		}
	}
	for _, seed := range seeds {
		s.followSeed(ctx, seed)
	}
	for k := 0; k < min(len(s.folds), mostFoldWalks); k++ { // each may add more
		s.followFromFold(ctx, s.folds[k])
	}
	for _, k := range unstarted {
		if !s.reached[k] {
			s.caveat(unstartedLoops, d.Points[k].Values)
		}
	}
	if s.steps <= 0 {
		s.caveats = append(s.caveats, "the work budget ran out before every curve of loops was followed")
	}
	curves = s.listed()
	return curves, s.caveats
}

func shrinksLoops(p PlanePoint) bool { return p.Kind == BogdanovTakens || p.Kind == ZeroHopf }

func (s *loopSearch) valuesAt(at [2]float64) Values {
	return s.values.with(s.sweeps[0].Parameter, at[0]).with(s.sweeps[1].Parameter, at[1])
}

// caveat adds one that ends in a place.
func (s *loopSearch) caveat(text string, at [2]float64) {
	x, y := s.model.Parameters[s.sweeps[0].Parameter], s.model.Parameters[s.sweeps[1].Parameter]
	s.caveats = withCaveat(s.caveats, fmt.Sprintf("%s %s = %.6g, %s = %.6g", text, x.Name, at[0], y.Name, at[1]))
}

// spend gives work a curve's share of the budget, for loops near some states, unless there is none left.
func (s *loopSearch) spend(ctx context.Context, at [2]float64, near [][]float64, work func(*loop.Flow)) {
	if s.steps <= 0 || ctx.Err() != nil {
		return
	}
	steps := min(s.steps, loopCurveSteps)
	f := s.model.loopFlow(ctx, s.valuesAt(at), near, steps, s.sweeps[:]...)
	work(f)
	s.steps -= steps - f.Steps()
}

// followFromPoint reports whether it could.
func (s *loopSearch) followFromPoint(ctx context.Context, p PlanePoint) bool {
	var curve *loop.Curve
	s.spend(ctx, p.Values, [][]float64{p.State}, func(f *loop.Flow) {
		curve = f.FollowFromTakens(p.State, p.Values, s.plane)
	})
	if curve != nil {
		s.add(Homoclinic, curve)
	}
	return curve != nil
}

func (s *loopSearch) followSeed(ctx context.Context, seed loopSeed) {
	l := seed.point.Loop
	if l == nil {
		return
	}
	point := loop.PointOf(seed.at, l.Points)
	if seed.point.Kind == SNIC {
		s.folds = append(s.folds, point)
		return
	}
	if s.isKnown(seed.point.Kind, point) {
		return
	}
	s.spend(ctx, seed.at, l.Points, func(f *loop.Flow) {
		if curve := f.Follow(loop.Orbit{Times: l.times, States: l.Points}, seed.at, seed.swept, s.plane); curve != nil {
			s.add(seed.point.Kind, curve)
		} else {
			s.caveat(unstartedLoops, seed.at)
		}
	})
}

// followFromFold follows the homoclinic orbits at the ends of a stretch of folds with loops through them.
func (s *loopSearch) followFromFold(ctx context.Context, from loop.CurvePoint) {
	for _, walk := range s.walks {
		if walked, _ := walk.Passes(s.plane, from); walked {
			return
		}
	}
	var walk loop.FoldWalk
	s.spend(
		ctx,
		from.At,
		[][]float64{from.Saddle},
		func(f *loop.Flow) { walk = f.WalkFold(from.Saddle, from.At, s.plane) },
	)
	s.walks = append(s.walks, walk)
	for _, start := range walk.Starts {
		if s.steps > 0 && !s.isKnown(Homoclinic, start.CurvePoint) {
			steps := min(s.steps, loopCurveSteps)
			curve, left := start.Follow(steps)
			s.steps -= steps - left
			s.add(Homoclinic, curve)
		}
	}
}

func (s *loopSearch) isKnown(kind PointKind, point loop.CurvePoint) bool {
	return slices.ContainsFunc(s.traced, func(t tracedLoops) bool {
		_, same := t.Passes(s.plane, point)
		return same && t.kind == kind
	})
}

func (s *loopSearch) add(kind PointKind, curve *loop.Curve) {
	t := tracedLoops{Curve: curve, kind: kind}
	for side, end := range curve.Ends {
		t.ends[side] = s.finish(kind, curve, side, end)
		if end == loop.AtFold && kind == Homoclinic {
			s.folds = append(s.folds, curve.Points[side*(len(curve.Points)-1)])
		}
	}
	s.traced = append(s.traced, t)
}

// covers reports whether one curve passes all the places of another, as that of a loop's mirror image does.
func (s *loopSearch) covers(a, b tracedLoops) bool {
	return a.kind == b.kind && !slices.ContainsFunc(b.Points, func(p loop.CurvePoint) bool {
		passes, _ := a.Passes(s.plane, p)
		return !passes
	})
}

// listed returns the curves that add a line to the plane, and gives a caveat for each end of them that is ours.
func (s *loopSearch) listed() []Curve {
	var curves []Curve
	sizes := s.model.sizes(s.values)
	for k, t := range s.traced {
		// A short curve may run close beside a long one, and still be another. Only a fragment gives way to it.
		unfinished := slices.Contains(t.ends[:], EndStalled) || slices.Contains(t.ends[:], EndBudget)
		twin := func(other tracedLoops) bool { return s.covers(other, t) && s.covers(t, other) }
		whole := func(other tracedLoops) bool { return unfinished && s.covers(other, t) && !s.covers(t, other) }
		if slices.ContainsFunc(s.traced[:k], twin) || slices.ContainsFunc(s.traced, whole) {
			continue
		}
		curve := Curve{Kind: t.kind, Ends: t.ends, OfCycles: true, Negative: true}
		for _, p := range t.Points {
			curve.Points = append(curve.Points, [2]float64{s.sweeps[0].tidy(p.At[0]), s.sweeps[1].tidy(p.At[1])})
			curve.Negative = curve.Negative && s.model.outOfReach(s.valuesAt(p.At), p.Low, sizes)
		}
		for side, end := range curve.Ends {
			if end == EndStalled || end == EndBudget {
				s.caveat("a curve of loops could not be followed beyond", curve.Points[side*(len(curve.Points)-1)])
			}
		}
		if len(curve.Points) > 1 {
			curves = append(curves, curve)
		}
	}
	return curves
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
		distance := linalg.Distance(p.Values[:], tip.At[:], linalg.Moved(s.plane.High[:], -1, s.plane.Low[:]))
		if shrinksLoops(p) && distance < least && liesBeside(p.State, tip) {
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
