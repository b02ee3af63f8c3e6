package arc

import (
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// maxCornerSteps is ample, as each step towards a corner gains from one to five digits.
	maxCornerSteps = 12
	// cornerHalvings finds the edge of a piece to the last bit of a step.
	cornerHalvings = 52
	// cornerReached is a distance from the edge that is all but rounding.
	cornerReached = 1e-14
	// A step of length d towards a corner stops short by the share cornerCurvature·d, since the
	// correction grows as d². The share is kept where the step still gains a digit and outweighs rounding.
	cornerCurvature = 30
	maxShortfall    = 0.1
	minShortfall    = 1e-5
	// cornerHop carries a point over the edge: far more than cornerReached, far less than any step.
	cornerHop = 1e-9
	// cornerExit is where the curve is picked up again: clear of the edge, even at a shallow angle.
	cornerExit = 100 * cornerHop
	// maxCornerGap tells a corner, where the new piece's curve is about cornerHop away, from a jump.
	maxCornerGap = 1e-5
)

// turnCorner follows the curve to the edge of its piece, which lies within a step, and onto the next piece.
func (f *front) turnCorner() *End {
	piece := f.Piece(f.z)
	corner, heading := f.approachCorner(piece)
	beyond := linalg.Moved(corner, cornerHop, heading)
	if f.Piece(beyond) == piece {
		return f.retry(f.h / 2)
	}
	f.path.addCorner(corner)
	start, direction := f.leaveCorner(piece, corner, beyond, heading)
	if start == nil {
		return &End{Reason: AtCorner}
	}
	f.path.addCorner(start)
	f.z = start
	f.direction = direction
	f.h = stepAfterCorner * f.MaxStep
	return nil
}

// approachCorner returns the last point that can be reached on the piece, and the tangent there.
func (f *front) approachCorner(piece uint64) (corner, heading []float64) {
	corner = f.z
	heading = f.direction
	onPiece := func(share float64) bool { return f.Piece(linalg.Moved(corner, share*f.h, heading)) == piece }
	for range maxCornerSteps {
		share, _ := linalg.Edge(onPiece, cornerHalvings)
		if share*f.h < cornerReached {
			break
		}
		// Stop short, so that the correction cannot carry the point over the edge.
		shortfall := max(min(maxShortfall, cornerCurvature*share*f.h), minShortfall)
		next := f.predictAndCorrect(corner, heading, share*f.h*(1-shortfall))
		if !next.ok {
			break
		}
		corner = next.z
		heading = Unit(next.direction, f.Problem.Weights(corner))
	}
	return corner, heading
}

// leaveCorner returns a point and a direction of the curve just off the old piece, or nil if the
// curve ends at the corner. beyond lies a hop past the corner along heading.
func (t *Tracer) leaveCorner(old uint64, corner, beyond, heading []float64) (start, direction []float64) {
	weights := t.Problem.Weights(corner)
	// One Newton step factorises the new piece's equations; a longer one means a jump.
	// Further steps could bounce off the jump, back to the old piece's curve.
	if !t.newtonStep(beyond, beyond, heading, weights) || !(linalg.MaxAbs(t.step) < maxCornerGap) {
		return nil, nil
	}
	tangent := Unit(t.lastTangent(beyond), weights)
	for _, direction := range [][]float64{tangent, opposite(tangent)} {
		guess := linalg.Moved(corner, cornerExit, direction)
		if t.Piece(guess) == old {
			continue
		}
		if start := t.correctTo(maxCornerGap, guess, direction); start != nil && t.Piece(start) != old {
			return start, direction
		}
	}
	return nil, nil
}
