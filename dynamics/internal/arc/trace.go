package arc

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Reason says why a curve ends.
type Reason int

// The reasons.
const (
	AtBound Reason = iota
	Closed
	AtCorner
	Told // by Tracer.Limit
	Stalled
	OutOfWork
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
	Limit func(previous, z []float64) float64
}

// Both follows the curve through start in both directions.
func (t *Tracer) Both(ctx context.Context, start []float64) *Path {
	direction := t.Tangent(start)
	if direction == nil {
		return nil
	}
	ahead := t.From(ctx, start, direction)
	if ahead.Ends[1].Reason == Closed {
		ahead.Ends[0] = ahead.Ends[1]
		return ahead
	}
	path := t.From(ctx, start, linalg.Moved(direction, -2, direction))
	slices.Reverse(path.Points)
	slices.Reverse(path.Corner)
	path.Points, path.Corner = append(path.Points, ahead.Points[1:]...), append(path.Corner, ahead.Corner[1:]...)
	path.Ends = [2]End{path.Ends[1], ahead.Ends[1]}
	return path
}

// From follows the curve from start in one direction.
func (t *Tracer) From(ctx context.Context, start, direction []float64) *Path {
	path := &Path{solver: &t.Solver, Ends: [2]End{{Reason: Told}}}
	path.add(start)
	path.Ends[1] = t.extend(ctx, path, direction)
	return path
}

func (t *Tracer) extend(ctx context.Context, path *Path, direction []float64) End {
	z, h := path.Points[0], t.MaxStep/4
	if t.Limit != nil {
		h = min(h, t.Limit(z, z))
	}
	for tries := 0; len(path.Points) < t.MaxPoints && tries < 4*t.MaxPoints && ctx.Err() == nil; tries++ {
		weights := t.Problem.Weights(z)
		direction = Unit(direction, weights)
		i, bound, share := t.firstBound(z, linalg.Moved(z, h, direction))
		if i >= 0 && share*h < 10*t.MinStep {
			return End{AtBound, i}
		}
		next := t.step(z, direction, h)
		switch {
		case next.crossesCorner:
			corner, onward := t.turnCorner(z, direction, h)
			if corner != nil {
				path.add(corner)
				path.Corner[len(path.Corner)-1] = true
				if onward == nil {
					return End{Reason: AtCorner}
				}
				z, direction, h = onward[0], onward[1], t.MaxStep/16
				path.add(z)
				path.Corner[len(path.Corner)-1] = true
				continue
			}
		case i >= 0 && (next.z == nil || next.outside):
			guess := linalg.Moved(z, share*h, direction)
			if edge := t.Pin(guess, i, bound); edge != nil && t.fits(z, guess, edge) {
				path.add(edge)
				return End{AtBound, i}
			}
			h *= 1.6 * share // with the halving below, most of the way
		case next.z != nil && !next.outside:
			if len(path.Points) > 4 && path.onSegment(z, next.z, path.Points[0]) {
				path.add(path.Points[0])
				return End{Reason: Closed}
			}
			path.add(next.z)
			h = min(t.MaxStep, h*min(2, 0.15/next.turn))
			if t.Limit != nil {
				if h = min(h, t.Limit(z, next.z)); h == 0 {
					return End{Reason: Told}
				}
			}
			z, direction = next.z, next.direction
			continue
		}
		if h /= 2; h < t.MinStep {
			return t.stall(z)
		}
	}
	return End{Reason: OutOfWork}
}

// stall blames a bound close by, since equations often degenerate there.
func (t *Tracer) stall(z []float64) End {
	for i, w := range t.Problem.Weights(z) {
		if min(z[i]-t.Lower[i], t.Upper[i]-z[i]) < 1e-3*w {
			return End{AtBound, i}
		}
	}
	return End{Reason: Stalled}
}

type stepResult struct {
	z, direction           []float64
	turn                   float64 // the angle between the tangents
	outside, crossesCorner bool
}

func (t *Tracer) step(z, direction []float64, h float64) stepResult {
	guess := linalg.Moved(z, h, direction)
	if t.Piece != nil && t.Piece(guess) != t.Piece(z) {
		return stepResult{crossesCorner: true}
	}
	next := t.Correct(guess, direction)
	if next == nil || !t.fits(z, guess, next) {
		return stepResult{}
	}
	weights, onward := t.Problem.Weights(z), t.tangent(guess)
	turn := math.Acos(min(1, inner(direction, onward, weights)/length(onward, weights)))
	if !(turn < 0.4) {
		return stepResult{}
	}
	i, _, _ := t.firstBound(z, next)
	return stepResult{z: next, direction: onward, turn: turn, outside: i >= 0}
}

// fits reports whether next lies so near its guess that it cannot be on another curve or piece.
func (t *Tracer) fits(z, guess, next []float64) bool {
	weights := t.Problem.Weights(z)
	return length(difference(next, guess), weights) <= 0.2*length(difference(guess, z), weights)+t.Tolerance &&
		(t.Piece == nil || t.Piece(next) == t.Piece(z))
}

// firstBound returns the unknown that first leaves its bounds on the way from a to b, or -1.
func (t *Tracer) firstBound(a, b []float64) (unknown int, bound, share float64) {
	unknown, share = -1, math.Inf(1)
	for i, v := range b {
		if edge := min(max(v, t.Lower[i]), t.Upper[i]); edge != v {
			if s := max(0, (edge-a[i])/(v-a[i])); s < share {
				unknown, bound, share = i, edge, s
			}
		}
	}
	return unknown, bound, share
}

// turnCorner finds where the curve meets the edge of its piece within a step of h. onward holds
// a point and a direction just beyond, unless the curve ends there.
func (t *Tracer) turnCorner(z, direction []float64, h float64) (corner []float64, onward [][]float64) {
	const hop = 1e-9
	piece := t.Piece(z)
	corner, heading := z, direction
	for range 12 {
		share, _ := linalg.Edge(func(share float64) bool { return t.Piece(linalg.Moved(corner, share*h, heading)) == piece }, 52)
		if share*h < 1e-14 {
			break
		}
		// Stop short, so that the correction cannot carry the point over the edge.
		next := t.step(corner, heading, share*h*(1-max(min(0.1, 30*share*h), 1e-5)))
		if next.z == nil || next.outside {
			break
		}
		corner = next.z
		heading = Unit(next.direction, t.Problem.Weights(corner))
	}
	beyond := linalg.Moved(corner, hop, heading)
	if t.Piece(beyond) == piece {
		return nil, nil
	}
	// One Newton step factorises the new piece's equations; a longer one means a jump.
	tolerance := t.Tolerance
	t.Tolerance = 1e-5
	defer func() { t.Tolerance = tolerance }()
	if turned := t.Correct(beyond, heading); turned == nil || length(difference(turned, beyond), t.Problem.Weights(corner)) > t.Tolerance {
		return corner, nil
	}
	tangent := Unit(t.tangent(beyond), t.Problem.Weights(corner))
	for _, way := range [][]float64{tangent, linalg.Moved(tangent, -2, tangent)} {
		if guess := linalg.Moved(corner, 100*hop, way); t.Piece(guess) != piece {
			if start := t.Correct(guess, way); start != nil && t.Piece(start) != piece {
				return corner, [][]float64{start, way}
			}
		}
	}
	return corner, nil
}
