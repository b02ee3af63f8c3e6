package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// followFromHopf follows the cycles born at a Hopf point.
func (c *CycleDiagram) followFromHopf(ctx context.Context, hopf Bifurcation) {
	t := c.newTrace(ctx, cycleChart{origin: hopf.State, value: hopf.Value})
	var start []float64
	if t.suitsShooting() {
		start = t.firstCycle(hopf)
	}
	if start != nil && !c.sweep.excludes(cycleParameter(start)) {
		leg := c.shootFrom(ctx, t, start, linalg.Moved(start, -1, t.hopfUnknowns(hopf)), nil)
		if leg.walk != nil || !leg.end.isOurs() || len(leg.path.Points) > 1<<mostHandovers {
			c.record(ctx, t, shotLeg{end: EndHopf}, leg, &hopf)
			return
		}
	}
	if ctx.Err() == nil {
		c.walkFromHopf(ctx, hopf)
	}
}

// walkFromHopf is followFromHopf by collocation alone.
func (c *CycleDiagram) walkFromHopf(ctx context.Context, hopf Bifurcation) {
	chart := cycleChart{origin: hopf.State, value: hopf.Value}
	if centre, outwards := c.newProblem(ctx, chart).FromHopf(hopf.State, hopf.Frequency); centre != nil {
		start := walkStart{bornStep: birthAmplitude, budget: c.scaledWork(walkWork)}
		start.Point = colloc.Point{Orbit: centre, Tangents: [][]float64{outwards}}
		if w := c.walk(ctx, chart, start); len(w.steps) > 0 {
			b, tip := c.recordWalk(w)
			b.Cycles[0] = hopfCycle(hopf)
			c.finishBranch(ctx, b, [2]cycleTip{{end: EndHopf}, tip})
			return
		}
	}
	if !c.sweep.atEdge(hopf.Value) {
		c.caveat("the cycle born at %s = %.6g could not be picked up", hopf.Value)
	}
}

// hopfPeriod is 2π/ω, the period of the smallest cycles at a Hopf point.
func hopfPeriod(hopf Bifurcation) float64 { return 2 * math.Pi / hopf.Frequency }

// hopfUnknowns are those of the cycle of no size at a Hopf point.
func (t *cycleTrace) hopfUnknowns(hopf Bifurcation) []float64 {
	nodes := slices.Repeat(t.shooting.From(hopf.State), cycleSegments)
	return append(nodes, math.Log(hopfPeriod(hopf)), hopf.Value)
}

// firstCycle solves for a small cycle beside a Hopf point, or returns nil.
// Its guess is u(t) = centre + ε·Re(q·exp(iωt)), where q is the eigenvector of iω.
func (t *cycleTrace) firstCycle(hopf Bifurcation) []float64 {
	n := len(hopf.State)
	point := t.hopfUnknowns(hopf)
	jacobian := make([]float64, n*n)
	t.shooting.Jacobian(0, point[:n], jacobian)
	q, _ := linalg.Eigenvectors(jacobian, n, complex(0, hopf.Frequency))
	if q == nil {
		return nil
	}
	direction := make([]float64, len(point))
	for k := range cycleSegments {
		rotation := cmplx.Rect(1, 2*math.Pi*float64(k)/cycleSegments)
		for i, component := range q {
			direction[k*n+i] = real(component * rotation)
		}
	}
	direction = arc.Unit(direction, t.shooting.Weights(point))
	return t.Correct(linalg.Moved(point, birthAmplitude, direction), direction)
}
