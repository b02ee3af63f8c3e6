package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// clearShare of its usual size is a state whose ratios to the others are still accurate.
	clearShare = 1e-4
	// heldShare of its usual size is where a vanishing state is held, and so about the error of the curve.
	heldShare = 1e-9
)

// heldState is an unknown with the tiny value that it is to keep.
type heldState struct {
	unknown int
	value   float64
}

// approachTo returns the state of a branch shortly before it ends at a transcritical point, or nil if none does.
func (d *Diagram) approachTo(p Bifurcation) []float64 {
	if p.Kind != Transcritical {
		return nil
	}
	for _, b := range d.Branches {
		points := slices.Clone(b.Points)
		for _, end := range b.Ends {
			if end == EndBoundary && math.Abs(points[0].Value-p.Value) < sameValue*d.Sweep.weight(p.Value) {
				return firstClear(points)
			}
			slices.Reverse(points)
		}
	}
	return nil
}

// firstClear returns the first state that has moved clear of the first point's.
func firstClear(points []BranchPoint) []float64 {
	distance := func(p BranchPoint) float64 { return linalg.MaxAbs(linalg.Moved(p.State, -1, points[0].State)) }
	enough := clearShare * distance(points[min(len(points)/2, maxCrawl)])
	return points[max(0, slices.IndexFunc(points, func(p BranchPoint) bool { return distance(p) > enough }))].State
}

// traceExtinction follows the curve on which a branch meets a face whose own equilibrium cannot be followed: it is one
// of a line, or rates depend on the ratios of the vanishing states and so have no derivative.
// It holds the branch just short of there, with those states measured on their own scale.
func (c *curveSearch) traceExtinction(ctx context.Context, start curveStart) {
	var vanishing []int
	largest := -1
	share := func(i int) float64 { return start.approach[i] / c.sizes[i] }
	for i, x := range start.State {
		if start.approach[i] <= 0 || math.Abs(x) > onFace*c.sizes[i] {
			continue
		}
		vanishing = append(vanishing, i)
		if largest < 0 || share(i) > share(largest) {
			largest = i
		}
	}
	if largest < 0 {
		return
	}
	sizes := slices.Clone(c.sizes)
	start.State = slices.Clone(start.State)
	for _, i := range vanishing {
		start.State[i] = start.approach[i] * heldShare / share(largest)
		sizes[i] = start.State[i]
	}
	f := newFixedPoints(c.system, faceOf(c.system, start.approach, c.sizes, c.sweeps), 1, sizes, c.sweeps)
	t := &curveTrace{fixedPoints: f.holding(c.totals), kind: start.Kind}
	t.held = &heldState{unknown: slices.Index(f.present, largest), value: start.State[largest]}
	solver := t.prepare(ctx, t.unknowns(start.State, start.at[:]...), 0)
	for k := range c.sweeps {
		z := solver.Pin(t.unknowns(start.State, start.at[:]...), len(t.present)+k, start.at[k])
		if z == nil || !c.near(t.inPlane(z), start.at, sameValue) {
			continue
		}
		start.State = t.state(z)
		start.at = t.values(curveNode{z: z})
		if t.follow(ctx, start) {
			t.layNodes()
			t.refine()
			c.pieces = append(c.pieces, c.piecesOf(t)...)
		}
		return
	}
}
