package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// edgeHalvings narrow a segment as long as the Reach to the rounding of a state of usual size.
	edgeHalvings = 96
	// maxCorners bounds the pieces crossed on one segment.
	maxCorners = 16
	// sameEdge is the relative distance within which two readings of an edge agree. One taken from
	// far away keeps fewer digits than a root.
	sameEdge = 1e-6
	// pointsSampled of a set speak for all of it.
	pointsSampled = 7
)

// tidySets leaves each set once: none that lies inside another, and separate ones apart.
func (f *search) tidySets() {
	all := f.Sets
	f.Sets = nil
	for _, set := range all {
		if slices.ContainsFunc(all, func(other Set) bool { return f.liesInside(set, other) }) {
			continue
		}
		for _, other := range all {
			if other.Dimension > set.Dimension && slices.Equal(other.Zero, set.Zero) {
				set.Points = f.outside(other, set.Points) // the rest is the rim of a flat region
			}
		}
		f.Sets = append(f.Sets, f.components(set)...)
	}
	// Rounding can hide that the Jacobian is singular, and so make a member seem isolated.
	for _, set := range f.Sets {
		f.Roots = f.outside(set, f.Roots)
	}
}

// outside returns the points that no straight segment of roots joins to the set.
func (f *search) outside(set Set, points [][]float64) [][]float64 {
	return slices.DeleteFunc(slices.Clone(points), func(x []float64) bool {
		return slices.ContainsFunc(set.sample(), func(member []float64) bool { return f.joined(x, member) })
	})
}

func (s Set) sample() [][]float64 { return s.Points[:min(len(s.Points), pointsSampled)] }

// liesInside reports whether set is only where other meets a face: from most of its points, roots
// go on into other's face.
func (f *search) liesInside(set, other Set) bool {
	var raised []int
	for i, zero := range other.Zero {
		if zero && !set.Zero[i] {
			return false
		}
		if !zero && set.Zero[i] {
			raised = append(raised, i)
		}
	}
	if raised == nil {
		return false
	}
	if len(set.Points) == 1 && other.Dimension > set.Dimension {
		return true // a corner, where the formulas may be singular
	}
	sample := set.sample()
	inside := 0
	for _, x := range sample {
		if f.leavesFace(x, raised, witnessStep) || f.leavesFace(x, raised, -witnessStep) {
			inside++
		}
	}
	return 2*inside > len(sample)
}

// leavesFace reports whether there is a root about a step from x at which the raised states are not zero.
func (f *search) leavesFace(x []float64, raised []int, step float64) bool {
	weight := f.setWeights(x)
	guess := slices.Clone(x)
	for _, i := range raised {
		guess[i] = step * weight[i]
	}
	root := f.project(guess, weight)
	if root == nil || linalg.Distance(x, root, weight) > 2*witnessStep {
		return false
	}
	return !slices.ContainsFunc(raised, func(i int) bool { return math.Abs(root[i]) < sameEdge*weight[i] })
}

// components splits a set into the groups of points that straight segments of roots join.
// A curved set, whose points stay single, is left whole.
func (f *search) components(set Set) []Set {
	var groups [][][]float64
	for _, x := range set.Points {
		merged := [][]float64{x}
		var apart [][][]float64
		for _, group := range groups {
			if slices.ContainsFunc(group, func(y []float64) bool { return f.joined(x, y) }) {
				merged = append(group, merged...)
			} else {
				apart = append(apart, group)
			}
		}
		groups = slices.Concat(apart, [][][]float64{merged})
	}
	var parts []Set
	for _, points := range groups {
		part := Set{Dimension: set.Dimension, Zero: set.Zero, Points: points}
		f.bound(&part)
		fillsFace := set.Dimension == len(system.Present(set.Zero))
		if len(points) == 1 && part.Min == nil && !fillsFace {
			return []Set{set}
		}
		if f.system.Piecewise() && fillsFace && set.Dimension == 1 && part.Min == nil {
			f.Doubt = TooMany // an interval has bounds, so these are several that could not be told apart
		}
		parts = append(parts, part)
	}
	return parts
}

func (f *search) joined(a, b []float64) bool {
	if linalg.Distance(a, f.hints[0], f.scale) > linalg.Distance(b, f.hints[0], f.scale) {
		a, b = b, a // points of a segment are more accurate near its beginning
	}
	return f.rootsUpTo(a, b) == 1
}

// rootsUpTo returns the share of the way from the root a to b over which all points are roots.
// It looks at a few points, and past each corner between them.
func (f *search) rootsUpTo(a, b []float64) float64 {
	holds := func(x []float64) bool { return f.system.Admissible(x) && f.system.IsRoot(x, wideSlack) }
	reached := 0.0
	for _, stop := range f.stops(a, b) {
		if !f.system.Piecewise() && !holds(linalg.Between(a, b, stop)) {
			return reached
		}
		for corners := 0; f.system.Piecewise() && corners < maxCorners; corners++ {
			piece := f.system.Piece(0, linalg.Between(a, b, reached))
			along := func(share float64) float64 { return reached + share*(stop-reached) }
			unchanged := func(share float64) bool {
				x := linalg.Between(a, b, along(share))
				return f.system.Piece(0, x) == piece && holds(x)
			}
			if unchanged(1) {
				break
			}
			in, out := linalg.Edge(unchanged, edgeHalvings)
			if !holds(linalg.Between(a, b, along(out))) {
				return along(in)
			}
			reached = along(out)
		}
		reached = stop
	}
	return 1
}

// stops are the shares of a segment to look at: one that is not round, the end, and those nearest to
// the origin, the start and the isolated roots, where a gap between flat regions is likeliest.
func (f *search) stops(a, b []float64) []float64 {
	stops := []float64{1 / math.Phi, 1}
	if !f.system.Piecewise() {
		return stops
	}
	landmarks := [][]float64{make([]float64, len(a)), f.hints[0]}
	for _, x := range append(landmarks, f.Roots[:min(len(f.Roots), pointsSampled)]...) {
		var along, length float64
		for i, scale := range f.scale {
			way := (b[i] - a[i]) / scale
			along += way * (x[i] - a[i]) / scale
			length += way * way
		}
		if share := along / length; share > 0 && share < 1 {
			stops = append(stops, share)
		}
	}
	slices.Sort(stops)
	return stops
}

// bound gives a set its Min and Max, if the rule is piecewise and the set a box along the axes.
func (f *search) bound(set *Set) {
	if !f.system.Piecewise() {
		return
	}
	var low, high []float64
	extended := 0
	for i, first := range set.Points[0] {
		low = append(low, f.edge(set.Points[0], i, -1))
		high = append(high, f.edge(set.Points[0], i, 1))
		if f.agree(low[i], high[i], i) {
			low[i] = first
			high[i] = first
		} else {
			extended++
		}
	}
	for _, x := range set.Points {
		for i := range x {
			if !f.agree(low[i], f.edge(x, i, -1), i) || !f.agree(high[i], f.edge(x, i, 1), i) {
				return
			}
		}
	}
	if extended == set.Dimension {
		set.Min = low
		set.Max = high
	}
}

func (f *search) agree(a, b float64, state int) bool {
	return a == b || math.Abs(a-b) < sameEdge*max(min(math.Abs(a), math.Abs(b)), f.scale[state])
}

// edge is how far one state can go from the root x, up or down by the sign of side, with all points
// on the way roots. It is infinite if they go on to the end of the Reach.
func (f *search) edge(x []float64, state int, side float64) float64 {
	end := slices.Clone(x)
	end[state] = side * max(Reach*f.scale[state], 2*math.Abs(x[state]))
	share := f.rootsUpTo(x, end)
	if share == 1 {
		return math.Inf(int(side))
	}
	// A second pass, from close by, recovers the digits that a distant x cost.
	near := linalg.Between(x, end, share)
	end[state] = near[state] + side*sameEdge*max(math.Abs(x[state]), f.scale[state])
	edge := linalg.Between(near, end, f.rootsUpTo(near, end))[state]
	if math.Abs(edge) < simpleRootError*f.scale[state] {
		return 0
	}
	return edge
}
