package dynamics

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// joinedStates is how far apart, against their sizes, the states may be where two stalled pieces meet.
	joinedStates = 0.02
	// singularTip is the share of the plane by which a Hopf curve may miss its end, if branches cross there.
	singularTip = 1e-4
)

// drawnCurve is a Curve with what joining it to another needs to know of its two tips.
type drawnCurve struct {
	Curve
	states [2][]float64
	// cutAs names a tip that was cut, if it stays one.
	cutAs [2]End
}

// draw turns a piece into a curve that passes exactly through the points that lie on it.
func (c *curveSearch) draw(p curvePiece) drawnCurve {
	t := p.trace
	d := drawnCurve{Curve: Curve{Kind: t.kind, Ends: p.ends, Negative: p.negative}}
	for _, n := range p.nodes {
		d.Points = append(d.Points, t.inPlane(n.z))
		if t.rotates() {
			d.Criticalities = append(d.Criticalities, n.criticality)
		}
	}
	tips := []curveNode{p.nodes[0], p.nodes[len(p.nodes)-1]}
	for side, tip := range tips {
		d.states[side] = t.state(tip.z)
		d.cutAs[side] = EndBoundary
		if tip.turns && tip.singular {
			d.cutAs[side] = EndFrequency
		}
	}
	for _, point := range c.Points {
		if !point.Kind.liesOn(t.kind) {
			continue
		}
		if c.passes(p, point.Values, point.tolerance()) {
			c.passThrough(&d.Curve, point)
		}
	}
	for side, i := range []int{0, len(d.Points) - 1} {
		if tips[side].turns || d.Ends[side] == EndFrequency {
			d.Points[i] = c.meantTip(d.Points[i])
		}
	}
	return d
}

// meantTip returns the point at which a curve is meant to end. Where branches cross, it stops a little short.
func (c *curveSearch) meantTip(tip [2]float64) [2]float64 {
	meant := tip
	least := singularTip
	for _, p := range c.Points {
		distance := across(c.sweeps, tip, p.Values).length()
		if distance < least && (p.Kind == BogdanovTakens || p.Kind == ZeroHopf) {
			meant = p.Values
			least = distance
		}
	}
	return meant
}

// liesOn reports whether a point of codimension two can lie on a curve of a kind.
func (k PointKind) liesOn(curve PointKind) bool {
	switch k {
	case Cusp:
		return curve == Fold
	case Bautin, HopfHopf:
		return curve == Hopf
	}
	return true
}

// passThrough makes a point one of the curve's. Each curve has located it a little differently, if at all.
func (c *curveSearch) passThrough(curve *Curve, p PlanePoint) {
	distance := func(at [2]float64) float64 { return across(c.sweeps, at, p.Values).length() }
	nearest := slices.MinFunc(curve.Points, func(a, b [2]float64) int { return cmp.Compare(distance(a), distance(b)) })
	if c.near(nearest, p.Values, p.tolerance()) {
		curve.Points[slices.Index(curve.Points, nearest)] = p.Values
		return
	}
	after := 0
	least := math.Inf(1)
	for i := range len(curve.Points) - 1 {
		if _, gap := footOn(c.sweeps, curve.Points[i], curve.Points[i+1], p.Values); gap < least {
			after = i
			least = gap
		}
	}
	curve.Points = slices.Insert(curve.Points, after+1, p.Values)
	if curve.Criticalities != nil {
		curve.Criticalities = slices.Insert(curve.Criticalities, after+1, curve.Criticalities[after])
	}
}

func (d *drawnCurve) reverse() {
	slices.Reverse(d.Points)
	slices.Reverse(d.Criticalities)
	slices.Reverse(d.Ends[:])
	slices.Reverse(d.states[:])
	slices.Reverse(d.cutAs[:])
}

// close makes a curve whose two tips meet return to its start.
func (d *drawnCurve) close() {
	if d.Points[0] != d.Points[len(d.Points)-1] {
		d.Points = append(d.Points, d.Points[0])
		if d.Criticalities != nil {
			d.Criticalities = append(d.Criticalities, d.Criticalities[0])
		}
	}
	d.Ends = [2]End{EndClosed, EndClosed}
}

// joined returns the curves, with those that continue one another made one.
func (c *curveSearch) joined(drawn []drawnCurve) []Curve {
	var curves []Curve
	for len(drawn) > 0 {
		d := drawn[0]
		drawn = drawn[1:]
		for range d.Ends {
			drawn = c.lengthen(&d, drawn)
			d.reverse()
		}
		isLong := across(c.sweeps, d.Points[0], d.Points[len(d.Points)/2]).length() > besideChord
		if isLong && c.fits(d.tip(1), d.tip(0)) {
			d.close()
		}
		for side, end := range d.Ends {
			if end == endCut {
				d.Ends[side] = d.cutAs[side]
			}
		}
		curves = append(curves, d.Curve)
	}
	return curves
}

// lengthen appends to d whichever others continue it beyond its last point, and returns the rest.
func (c *curveSearch) lengthen(d *drawnCurve, others []drawnCurve) []drawnCurve {
	for i := 0; i < len(others); i++ {
		next := &others[i]
		if !next.Kind.sameFamily(d.Kind) || next.Negative != d.Negative {
			continue
		}
		if c.fits(d.tip(1), next.tip(1)) {
			next.reverse()
		}
		if !c.fits(d.tip(1), next.tip(0)) {
			continue
		}
		d.Points = append(d.Points, next.Points[1:]...)
		if d.Criticalities != nil {
			d.Criticalities = append(d.Criticalities, next.Criticalities[1:]...)
		}
		d.Ends[1] = next.Ends[1]
		d.states[1] = next.states[1]
		d.cutAs[1] = next.cutAs[1]
		others = slices.Delete(others, i, i+1)
		i = -1
	}
	return others
}

// curveTip is an end of a drawnCurve, with the point before it.
type curveTip struct {
	at, before [2]float64
	end        End
	state      []float64
}

func (d *drawnCurve) tip(side int) curveTip {
	if side == 0 {
		return curveTip{at: d.Points[0], before: d.Points[1], end: d.Ends[0], state: d.states[0]}
	}
	last := len(d.Points) - 1
	return curveTip{at: d.Points[last], before: d.Points[last-1], end: d.Ends[1], state: d.states[1]}
}

// fits reports whether two tips are where one curve was interrupted.
func (c *curveSearch) fits(a, b curveTip) bool {
	isOpen := func(end End) bool { return end == endCut || end == EndStalled || end == EndBudget }
	_, gap := footOn(c.sweeps, b.at, b.before, a.at)
	if !isOpen(a.end) || !isOpen(b.end) || gap > besideChord {
		return false
	}
	if a.end == endCut || b.end == endCut {
		return true
	}
	return linalg.Distance(a.state, b.state, unitsAt(a.state, c.sizes)) < joinedStates
}
