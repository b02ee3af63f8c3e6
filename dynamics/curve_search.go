package dynamics

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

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
}

// planeLine is a line across the plane, on which the sweep with the index fixed is held at a value.
type planeLine struct {
	along, fixed int
	value        float64
}

// starts finds the bifurcations on lines through the middle, the quarters and the edges of
// the plane. The lines avoid round numbers, where models tend to be degenerate.
func (c *curveSearch) starts(ctx context.Context) []curveStart {
	var lines []planeLine
	shares := []float64{nearMiddle, 0.2371, 0.7817, 0.0213, 0.9871}
	for _, share := range shares {
		lines = append(lines,
			planeLine{along: 0, fixed: 1, value: c.sweeps[1].atShare(share)},
			planeLine{along: 1, fixed: 0, value: c.sweeps[0].atShare(share)})
	}
	diagrams := make([]*Diagram, len(lines))
	search := func(k int) {
		onLine := c.values.with(c.sweeps[lines[k].fixed].Parameter, lines[k].value)
		diagrams[k] = c.model.followEquilibria(ctx, onLine, c.sweeps[lines[k].along]).finish()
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
		start := curveStart{Bifurcation: p}
		start.at[line.fixed] = line.value
		start.at[line.along] = p.Value
		starts = append(starts, start)
	}
	return starts
}

// follow adds the curve through a start, unless it is known.
func (c *curveSearch) follow(ctx context.Context, start curveStart) {
	absent := faceOf(c.system, start.State, c.sizes, c.sweeps)
	if slices.ContainsFunc(c.traced, func(t *curveTrace) bool { return t.contains(start, absent) }) {
		return
	}
	if len(c.traced) >= maxBranches {
		c.caveat(fmt.Sprintf("only the first %d curves are followed, and there are more", maxBranches))
		return
	}
	f := newFixedPoints(c.system, absent, 1, c.sizes, c.sweeps).holding(c.totals)
	t := &curveTrace{fixedPoints: f, kind: start.Kind, delays: c.delays}
	if !t.follow(ctx, start) {
		c.Curves = append(c.Curves, Curve{
			Kind:     start.Kind,
			Points:   [][2]float64{start.at},
			Ends:     [2]End{EndStalled, EndStalled},
			Negative: start.Negative,
		})
		return
	}
	c.traced = append(c.traced, t)
	c.Curves = append(c.Curves, c.stretches(t)...)
}

func (c *curveSearch) valuesAt(at [2]float64) Values {
	return c.values.with(c.sweeps[0].Parameter, at[0]).with(c.sweeps[1].Parameter, at[1])
}

func (c *curveSearch) inDomain(at [2]float64) bool {
	return c.model.checkConditions(c.valuesAt(at)) == nil
}

func (c *curveSearch) finish() *CurveDiagram {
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
