package dynamics

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// curvePiece is a stretch of a traced curve that is drawn as one line.
type curvePiece struct {
	trace    *curveTrace
	nodes    []curveNode
	ends     [2]End
	negative bool
}

// piecesOf returns the parts of a traced curve that lie inside the model's domain, cut where they turn Negative.
func (c *curveSearch) piecesOf(t *curveTrace) []curvePiece {
	var pieces []curvePiece
	ends := t.ends
	if ends[0] == EndClosed {
		ends = [2]End{endCut, endCut} // where it was started, which may be in the middle of a piece
	}
	current := curvePiece{trace: t, ends: [2]End{ends[0], EndBoundary}}
	cut := func() {
		pieces = append(pieces, current)
		current = curvePiece{trace: t, ends: [2]End{EndBoundary, EndBoundary}}
	}
	inside := func(z []float64) bool { return c.inDomain(t.inPlane(z)) }
	for i, n := range t.nodes {
		if !inside(n.z) {
			if len(current.nodes) > 0 {
				current.extend(t.lastWhere(inside, t.nodes[i-1], n))
			}
			cut()
			continue
		}
		negative := c.isNegative(t, n.z)
		switch {
		case i > 0 && len(current.nodes) == 0:
			current.extend(t.lastWhere(inside, n, t.nodes[i-1]))
		case i > 0 && negative != current.negative:
			unchanged := func(z []float64) bool { return c.isNegative(t, z) != negative }
			edge := t.lastWhere(unchanged, t.nodes[i-1], n)
			current.extend(edge)
			cut()
			current.extend(edge)
		}
		current.negative = negative
		current.extend(n)
		if n.turns {
			current.ends[1] = endCut
			cut()
			current.ends[0] = endCut
			current.negative = negative
			current.extend(n)
		}
	}
	current.ends[1] = ends[1]
	cut()
	isPinned := func(n curveNode) bool { return n.pinned }
	return slices.DeleteFunc(pieces, func(p curvePiece) bool {
		isSpeck := t.length(p.nodes) < maxSag && !slices.ContainsFunc(p.nodes, isPinned)
		return isSpeck || c.isStub(t, p.nodes)
	})
}

// isStub reports whether some nodes are no curve of bifurcations: they stay at one place in the plane, as a line of
// equilibria does, or on an edge at which a parameter is switched off.
func (c *curveSearch) isStub(t *curveTrace, nodes []curveNode) bool {
	isOn := func(n curveNode) bool { return !c.switchesOff(t.values(n)) }
	moves := func(n curveNode) bool {
		return !c.near(t.values(nodes[0]), t.values(n), sameValue) || t.chord(nodes[0], n).length() > besideChord
	}
	return !slices.ContainsFunc(nodes, isOn) || !slices.ContainsFunc(nodes, moves)
}

// extend adds a node, unless it is the last one again.
func (p *curvePiece) extend(n curveNode) {
	if len(p.nodes) == 0 || p.nodes[len(p.nodes)-1].place != n.place {
		p.nodes = append(p.nodes, n)
	}
}

// isNegative asks at the current values too, so that a curve is not cut up only because a signed
// state, such as a velocity, happens to keep its sign in one corner of the plane.
func (c *curveSearch) isNegative(t *curveTrace, z []float64) bool {
	x := t.state(z)
	return c.model.outOfReach(c.values, x, c.sizes) && c.model.outOfReach(c.valuesAt(t.inPlane(z)), x, c.sizes)
}

// lastWhere returns the last node on the way from one to another at which a condition still holds.
func (t *curveTrace) lastWhere(holds func(z []float64) bool, from, to curveNode) curveNode {
	last := from
	stillHolds := func(share float64) bool {
		n := t.nodeAt(from.place + share*(to.place-from.place))
		if n.z == nil || !holds(n.z) {
			return false
		}
		last = n
		last.criticality = from.criticality
		return true
	}
	linalg.Edge(stillHolds, signChangeHalvings)
	return last
}
