package dynamics

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// edgeInset is the share of the plane by which the lines on its edges lie inside it. On the very edge a parameter
// is often zero, which switches a term off.
const edgeInset = 1e-5

// curveSearch builds a CurveDiagram.
type curveSearch struct {
	CurveDiagram
	model  *Model
	values Values
	sweeps []Sweep
	system *system.System
	totals heldTotals
	sizes  []float64
	traced []*curveTrace
	pieces []curvePiece
	// junctions are where other curves may begin. The first explored of them have been tried.
	junctions []junction
	explored  int
	// unfollowed are the starts from which no step could be taken.
	unfollowed []curveStart
	// delays is nil for a model without any.
	delays *delayedRoots
}

func (m *Model) newCurveSearch(v Values, x, y Sweep) *curveSearch {
	s := m.system(v, x.Parameter, y.Parameter)
	return &curveSearch{
		model:  m,
		values: v,
		sweeps: []Sweep{x, y},
		system: s,
		totals: heldTotals{laws: s.Laws(), start: v.Start},
		sizes:  m.sizes(v),
		delays: m.newDelayedRoots(v, x.Parameter, y.Parameter),
	}
}

func (c *curveSearch) caveat(text string) { c.Caveats = withCaveat(c.Caveats, text) }

// whyNot returns the reason that curves cannot be searched for, if there is one.
func (c *curveSearch) whyNot() string {
	for _, sweep := range c.sweeps {
		if p := c.model.Parameters[sweep.Parameter]; p.Integer {
			return p.Name + " is a whole number, so bifurcation curves are not searched for"
		}
	}
	if !c.system.Autonomous {
		return timeCaveat
	}
	return ""
}

// curveStart is a bifurcation with its place in the plane.
type curveStart struct {
	Bifurcation
	at [2]float64
	// tentative marks a start at a junction or an edge. Models are often degenerate there, so it may lead nowhere.
	tentative bool
	// approach is an equilibrium of the branch that ends at the start, on a face, from just before it does.
	approach []float64
}

// planeLine is a line across the plane, on which the sweep with the index fixed is held at a value.
type planeLine struct {
	along, fixed int
	value        float64
	onEdge       bool
}

// starts finds the bifurcations on lines across the plane, and on its edges.
// The lines avoid round numbers, where models tend to be degenerate.
func (c *curveSearch) starts(ctx context.Context) []curveStart {
	var lines []planeLine
	shares := []float64{nearMiddle, 0.2371, 0.7817, 0.0213, 0.9871}
	for _, share := range shares {
		lines = append(lines,
			planeLine{along: 0, fixed: 1, value: c.sweeps[1].atShare(share)},
			planeLine{along: 1, fixed: 0, value: c.sweeps[0].atShare(share)})
	}
	for fixed, sweep := range c.sweeps {
		for _, share := range []float64{edgeInset, 1 - edgeInset} {
			lines = append(lines, planeLine{along: 1 - fixed, fixed: fixed, value: sweep.atShare(share), onEdge: true})
		}
	}
	diagrams := make([]*Diagram, len(lines))
	search := func(k int) {
		onLine := c.values.with(c.sweeps[lines[k].fixed].Parameter, lines[k].value)
		branches := c.model.newContinuation(onLine, c.sweeps[lines[k].along])
		branches.skipsOrbits = true
		diagrams[k] = branches.followAll(ctx).addNeutralFolds(ctx).finish()
	}
	inParallel(ctx, len(lines), func() func(int) { return search })
	if ctx.Err() != nil {
		return nil
	}
	var starts []curveStart
	for k, d := range diagrams {
		starts = append(starts, c.startsOn(lines[k], d)...)
	}
	// If there are too many curves, those that runs can come near are followed first.
	slices.SortStableFunc(starts, func(a, b curveStart) int { return negativeLast(a.Negative, b.Negative) })
	return starts
}

// startsOn takes over the points and the caveats of the diagram along a line.
func (c *curveSearch) startsOn(line planeLine, d *Diagram) []curveStart {
	for _, text := range d.Caveats {
		if line.onEdge {
			break
		}
		for _, placed := range []string{stopCaveat, unlocatedCaveat} {
			if strings.HasPrefix(text, placed) {
				text = placed + ", so curves may be missing" // its place is that on one line only
			}
		}
		c.caveat(text)
	}
	var starts []curveStart
	for _, p := range d.Points {
		if p.Period > 0 {
			continue // FollowCycleCurves follows these
		}
		if p.Kind == Border {
			c.caveat("curves on which an equilibrium crosses a corner of the equations are not followed")
			continue
		}
		start := curveStart{Bifurcation: p, tentative: line.onEdge, approach: d.approachTo(p)}
		start.at[line.fixed] = line.value
		start.at[line.along] = p.Value
		starts = append(starts, start)
	}
	return starts
}

// equations are those of the equilibria on a face, at the start's totals.
func (c *curveSearch) equations(absent []bool) *fixedPoints {
	return newFixedPoints(c.system, absent, 1, c.sizes, c.sweeps).holding(c.totals)
}

// follow adds the curve through a start, and those that can be reached from it.
func (c *curveSearch) follow(ctx context.Context, start curveStart) {
	c.trace(ctx, start)
	for ; c.explored < len(c.junctions) && ctx.Err() == nil; c.explored++ {
		for _, next := range c.startsAt(ctx, c.junctions[c.explored]) {
			c.trace(ctx, next)
		}
	}
}

// trace adds the curve through a start, unless it is known.
func (c *curveSearch) trace(ctx context.Context, start curveStart) {
	absent := faceOf(c.system, start.State, c.sizes, c.sweeps)
	if slices.ContainsFunc(c.traced, func(t *curveTrace) bool { return t.contains(start, absent) }) {
		return
	}
	if len(c.traced) >= maxBranches {
		c.caveat(fmt.Sprintf("only the first %d curves are followed, and there are more", maxBranches))
		return
	}
	t := &curveTrace{fixedPoints: c.equations(absent), kind: start.Kind, delays: c.delays}
	t.delays.stopWith(ctx)
	if t.isSplitZero(t.unknowns(start.State, start.at[:]...), start.Frequency) {
		return
	}
	if !t.follow(ctx, start) {
		c.unfollowed = append(c.unfollowed, start)
		return
	}
	c.traced = append(c.traced, t)
	t.layNodes()
	stalledAtOnce := slices.Contains(t.ends[:], EndStalled) && t.length(t.nodes) < leastOverlap
	ledNowhere := start.tentative && (stalledAtOnce || t.staysOnFace())
	if ctx.Err() == nil && !ledNowhere && !c.isStub(t, t.nodes) {
		c.examine(t)
		c.pieces = append(c.pieces, c.piecesOf(t)...)
	}
}

func (c *curveSearch) valuesAt(at [2]float64) Values {
	return c.values.with(c.sweeps[0].Parameter, at[0]).with(c.sweeps[1].Parameter, at[1])
}

func (c *curveSearch) inDomain(at [2]float64) bool {
	return c.model.checkConditions(c.valuesAt(at)) == nil
}

// isMissed reports whether a start that led nowhere should have, and lies on no curve that another start gave.
func (c *curveSearch) isMissed(start curveStart) bool {
	accounts := func(p curvePiece) bool {
		kind := p.trace.kind
		if kind != start.Kind && (kind.steadyRank() == 0 || start.Kind.steadyRank() == 0) {
			return false
		}
		return c.passes(p, start.at, sameValue)
	}
	return !start.tentative && c.inDomain(start.at) && !slices.ContainsFunc(c.pieces, accounts)
}

func (c *curveSearch) finish(ctx context.Context) *CurveDiagram {
	for _, start := range c.unfollowed {
		if start.approach != nil && ctx.Err() == nil && c.isMissed(start) {
			c.traceExtinction(ctx, start)
		}
	}
	c.pieces = c.withoutOverlaps(ctx, c.pieces)
	var drawn []drawnCurve
	for _, p := range c.pieces {
		drawn = append(drawn, c.draw(p))
	}
	c.Curves = append(c.Curves, c.joined(drawn)...)
	if slices.ContainsFunc(c.unfollowed, c.isMissed) {
		c.caveat("some curves could not be followed to their ends")
	}
	sortPlanePoints(c.Points)
	if slices.ContainsFunc(c.Points, func(p PlanePoint) bool { return !p.Converged }) {
		c.caveat("some points were not located to full accuracy")
	}
	slices.SortStableFunc(c.Curves, func(a, b Curve) int { return negativeLast(a.Negative, b.Negative) })
	for _, curve := range c.Curves {
		if slices.Contains(curve.Ends[:], EndStalled) || slices.Contains(curve.Ends[:], EndBudget) {
			c.caveat("some curves could not be followed to their ends")
		}
	}
	for _, text := range c.delays.caveats() {
		c.caveat(text)
	}
	d := c.CurveDiagram // a copy, so that the result does not hold on to the search
	return &d
}
