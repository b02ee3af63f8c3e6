package arc

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// firstStep and stepAfterCorner are shares of MaxStep: short, as the curvature is not yet known.
	firstStep       = 1.0 / 4
	stepAfterCorner = 1.0 / 16
	// Steps are sized for the tangent to turn by targetTurn radians, which draws a circle with about
	// forty points. A turn of maxTurn suggests a jump to another curve.
	targetTurn = 0.15
	maxTurn    = 0.4
	// maxDeviation is how far the curve may lie from a tangent or chord, as a share of its length:
	// half of maxTurn, as on a circle.
	maxDeviation = 0.2
	// maxGrowth lets a step at most double, which undoes one failure.
	maxGrowth = 2
	// triesPerPoint allows three failed steps for each point gained.
	triesPerPoint = 4
	// minLoopPoints keeps the first few segments, which lie beside the start, from closing the curve.
	minLoopPoints = 5
	// boundApproach is the share of the way to a bound that is tried after failing to land on it.
	boundApproach = 0.8
	// boundSteps is how many shortest steps from a bound count as on it: too few to refine further.
	boundSteps = 10
	// nearBound is how near a bound must be to explain a stall: too near to tell apart in a plot.
	nearBound = 1e-3
)

// Reason says why a curve ends.
type Reason int

// The reasons.
const (
	AtBound   Reason = iota // an unknown met Tracer.Lower or Tracer.Upper
	Closed                  // the curve returned to its start
	AtCorner                // the equations jump
	AtLimit                 // Tracer.Limit returned zero
	Stalled                 // the step fell below Tracer.MinStep
	OutOfWork               // the points ran out, or the context ended
)

// End is one end of a curve. Unknown is the one that met its bound.
type End struct {
	Reason  Reason
	Unknown int
}

// Tracer follows curves.
type Tracer struct {
	Solver
	// Lower and Upper bound each unknown.
	Lower, Upper []float64
	// Steps are lengths in weighted units.
	MinStep, MaxStep float64
	MaxPoints        int
	// Piece, if set, labels the smooth piece of the equations that holds at z.
	Piece func(z []float64) uint64
	// Limit, if set, sees each new point and returns the longest next step. Zero ends the curve.
	// At the start, previous is z itself.
	Limit func(previous, z []float64) float64
}

// Both follows the curve through start in both directions. It returns nil at a singular point.
func (t *Tracer) Both(ctx context.Context, start []float64) *Path {
	t.StopWith(ctx)
	direction := t.Tangent(start)
	if direction == nil {
		return nil
	}
	ahead := t.From(ctx, start, direction)
	if ahead.Ends[1].Reason == Closed {
		ahead.Ends[0] = ahead.Ends[1]
		return ahead
	}
	return Joined(t.From(ctx, start, opposite(direction)), ahead)
}

// From follows the curve from start in one direction. The end at start has the reason AtLimit.
func (t *Tracer) From(ctx context.Context, start, direction []float64) *Path {
	t.StopWith(ctx)
	path := &Path{solver: &t.Solver}
	path.add(start)
	f := front{Tracer: t, path: path, z: start, direction: direction, h: firstStep * t.MaxStep}
	if t.Limit != nil {
		f.h = min(f.h, t.Limit(start, start))
	}
	path.Ends = [2]End{{Reason: AtLimit}, {Reason: AtLimit}}
	if f.h != 0 {
		path.Ends[1] = f.run(ctx)
	}
	return path
}

// front is the growing end of a path: its last point, and the direction and length of the next step.
// Its methods return an End once the curve has one, and nil until then.
type front struct {
	*Tracer
	path         *Path
	z, direction []float64
	h            float64
}

func (f *front) run(ctx context.Context) End {
	for range triesPerPoint * f.MaxPoints {
		if len(f.path.Points) >= f.MaxPoints || ctx.Err() != nil {
			break
		}
		if end := f.advance(); end != nil {
			return *end
		}
	}
	return End{Reason: OutOfWork}
}

// advance tries one step.
func (f *front) advance() *End {
	f.direction = Unit(f.direction, f.Problem.Weights(f.z))
	bound, meetsBound := f.firstBound(f.z, linalg.Moved(f.z, f.h, f.direction))
	if meetsBound && bound.share*f.h < boundSteps*f.MinStep {
		return &End{AtBound, bound.unknown}
	}
	next := f.predictAndCorrect(f.z, f.direction, f.h)
	switch {
	case next.crossesCorner:
		return f.turnCorner()
	case next.ok:
		return f.accept(next)
	case meetsBound:
		return f.landOn(bound)
	}
	return f.retry(f.h / 2)
}

// accept moves on to a new point, and sizes the next step by the curvature.
func (f *front) accept(next stepResult) *End {
	start := f.path.Points[0]
	if len(f.path.Points) >= minLoopPoints && f.path.onSegment(f.z, next.z, start) {
		f.path.add(start)
		return &End{Reason: Closed}
	}
	f.path.add(next.z)
	f.h = min(f.MaxStep, f.h*min(maxGrowth, targetTurn/next.turn))
	if f.Limit != nil {
		f.h = min(f.h, f.Limit(f.z, next.z))
		if f.h == 0 {
			return &End{Reason: AtLimit}
		}
	}
	f.z = next.z
	f.direction = next.direction
	return nil
}

// landOn ends the curve exactly on a bound, or else aims short of it.
func (f *front) landOn(bound boundHit) *End {
	guess := linalg.Moved(f.z, bound.share*f.h, f.direction)
	edge := f.Pin(guess, bound.unknown, bound.value)
	if edge == nil || !f.fits(f.z, guess, edge) {
		return f.retry(f.h * (boundApproach * bound.share))
	}
	f.path.add(edge)
	return &End{AtBound, bound.unknown}
}

// retry shortens the step to h. A stall is blamed on a bound close by, since equations often
// degenerate there.
func (f *front) retry(h float64) *End {
	f.h = h
	if h < f.MinStep {
		for i, w := range f.Problem.Weights(f.z) {
			if min(f.z[i]-f.Lower[i], f.Upper[i]-f.z[i]) < nearBound*w {
				return &End{AtBound, i}
			}
		}
		return &End{Reason: Stalled}
	}
	return nil
}

type stepResult struct {
	// ok reports that the step found a point z of the same curve, within the bounds.
	ok           bool
	z, direction []float64
	// turn is the angle between the old tangent and the new.
	turn float64
	// crossesCorner reports that the prediction lay on another piece, so nothing was corrected.
	crossesCorner bool
}

// predictAndCorrect takes an Euler step of length h from z, and returns to the curve by Newton's method.
func (t *Tracer) predictAndCorrect(z, direction []float64, h float64) stepResult {
	guess := linalg.Moved(z, h, direction)
	if !t.samePiece(guess, z) {
		return stepResult{crossesCorner: true}
	}
	next := t.Correct(guess, direction)
	if next == nil || !t.fits(z, guess, next) {
		return stepResult{}
	}
	weights := t.Problem.Weights(z)
	onward := t.lastTangent(guess)
	turn := math.Acos(min(1, inner(direction, onward, weights)/length(onward, weights)))
	_, outside := t.firstBound(z, next)
	return stepResult{ok: turn < maxTurn && !outside, z: next, direction: onward, turn: turn}
}

// fits reports whether next lies so near its guess that it cannot be on another curve or piece.
func (t *Tracer) fits(z, guess, next []float64) bool {
	weights := t.Problem.Weights(z)
	allowed := maxDeviation*distance(guess, z, weights) + t.Tolerance
	return distance(next, guess, weights) <= allowed && t.samePiece(next, z)
}

func (t *Tracer) samePiece(a, b []float64) bool {
	return t.Piece == nil || t.Piece(a) == t.Piece(b)
}

// boundHit says that an unknown reaches a bounding value after a share of a step.
type boundHit struct {
	unknown      int
	value, share float64
}

// firstBound returns the bound, if any, that is passed first on the way from a to b.
func (t *Tracer) firstBound(a, b []float64) (first boundHit, found bool) {
	first.share = math.Inf(1)
	for i, v := range b {
		edge := min(max(v, t.Lower[i]), t.Upper[i])
		if edge == v {
			continue
		}
		if share := max(0, (edge-a[i])/(v-a[i])); share < first.share {
			first = boundHit{unknown: i, value: edge, share: share}
			found = true
		}
	}
	return first, found
}
