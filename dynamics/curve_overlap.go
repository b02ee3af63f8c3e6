package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// The distances between pieces are shares of the plane.
const (
	// besideChord is how far a point of a curve may lie from its nearest chord: several times the sag.
	besideChord = 5 * maxSag
	// sameCurve is how near two curves are one, in the sweeps' natural weights: above the error of either.
	sameCurve = 1e-8
	// leastOverlap is longer than two curves that merely touch stay coincident.
	leastOverlap = 0.02
)

// endCut is where a piece was cut to compare it with others. It is joined again, or else renamed.
const endCut End = "cut"

// length is that of the chords between some nodes, in the plane.
func (t *curveTrace) length(nodes []curveNode) float64 {
	sum := 0.0
	for i := 1; i < len(nodes); i++ {
		sum += t.chord(nodes[i-1], nodes[i]).length()
	}
	return sum
}

// footOn returns the share of the chord from a to b that lies nearest to a place, and the distance from there.
func footOn(sweeps []Sweep, a, b, at [2]float64) (share, distance float64) {
	chord, way := across(sweeps, a, b), across(sweeps, a, at)
	if squared := chord.dot(chord); squared > 0 {
		share = min(max(way.dot(chord)/squared, 0), 1)
	}
	return share, planeVector{way[0] - share*chord[0], way[1] - share*chord[1]}.length()
}

// passes reports whether a piece goes through a place in the plane.
// It solves for the curve there, as two distinct curves may lie closer than their chords can tell.
func (c *curveSearch) passes(p curvePiece, at [2]float64, tolerance float64) bool {
	node := 0
	t := p.trace
	least := math.Inf(1)
	var share float64
	for i := range len(p.nodes) - 1 {
		foot, distance := footOn(c.sweeps, t.values(p.nodes[i]), t.values(p.nodes[i+1]), at)
		if distance < least {
			node = i
			share = foot
			least = distance
		}
	}
	a, b := p.nodes[node], p.nodes[node+1]
	switch {
	case least > besideChord:
		return false
	case c.near(t.values(a), at, tolerance) || c.near(t.values(b), at, tolerance):
		return true
	case share == 0 && node == 0 || share == 1 && node+2 == len(p.nodes):
		return false // beyond a tip
	}
	along := 0
	if chord := t.chord(a, b); math.Abs(chord[1]) > math.Abs(chord[0]) {
		along = 1
	}
	t.tune(a.place + share*(b.place-a.place))
	z := t.solver.Pin(linalg.Between(a.z, b.z, share), len(t.present)+along, at[along])
	if z == nil {
		return least < maxSag // the equations are singular here, or the budget is spent
	}
	return c.near(t.values(curveNode{z: z}), at, tolerance)
}

// withoutOverlaps cuts from each piece what a longer one already draws. Mirror images of an equilibrium give one
// curve in the plane, as do two species that replace each other at once.
func (c *curveSearch) withoutOverlaps(ctx context.Context, pieces []curvePiece) []curvePiece {
	order := make([]int, len(pieces))
	lengths := make([]float64, len(pieces))
	for i, p := range pieces {
		order[i] = i
		lengths[i] = p.trace.length(p.nodes)
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(negativeLast(pieces[i].negative, pieces[j].negative), cmp.Compare(lengths[j], lengths[i]))
	})
	for rank, i := range order {
		for _, j := range order[:rank] {
			bothLeft := len(pieces[i].nodes) > 0 && len(pieces[j].nodes) > 0
			if bothLeft && ctx.Err() == nil && pieces[i].trace.kind.sameFamily(pieces[j].trace.kind) {
				pieces[i] = c.trimmed(pieces[i], pieces[j])
			}
		}
	}
	return slices.DeleteFunc(pieces, func(p curvePiece) bool { return len(p.nodes) == 0 })
}

// trimmed is p without the stretch at either end that lies on another piece.
func (c *curveSearch) trimmed(p, other curvePiece) curvePiece {
	t := p.trace
	isOff := func(n curveNode) bool { return !c.passes(other, t.values(n), sameCurve) }
	for range p.ends {
		// The tip is skipped, since two traces of one curve stop at slightly different places.
		first := 1 + slices.IndexFunc(p.nodes[1:], isOff)
		if first == 0 {
			first = len(p.nodes)
		}
		shared := t.length(p.nodes[:first])
		if rest := t.length(p.nodes[first-1:]); rest < min(shared, besideChord) {
			return curvePiece{}
		}
		if shared > leastOverlap && first > 2 {
			p.nodes = p.nodes[first-1:]
			p.ends[0] = endCut
		}
		p = p.reversed()
	}
	return p
}

func (p curvePiece) reversed() curvePiece {
	p.nodes = slices.Clone(p.nodes)
	slices.Reverse(p.nodes)
	slices.Reverse(p.ends[:])
	return p
}
