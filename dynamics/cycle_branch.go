package dynamics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// CycleBranch is a family of cycles along a parameter.
type CycleBranch struct {
	// Values and Cycles run in step.
	Values []float64
	Cycles []Cycle
	// Ends belong to the first and the last cycle.
	Ends [2]End

	// unknowns are each cycle's shooting unknowns, in coordinates chosen at the state origin.
	unknowns [][]float64
	origin   []float64
	value    float64
}

// CycleDiagram is what happens to a flow's cycles as one parameter varies.
type CycleDiagram struct {
	Branches []CycleBranch
	// Points are the cycles' own bifurcations, in order of value.
	Points []Bifurcation
	// Caveats say what may be missing.
	Caveats []string

	model  *Model
	values Values
	sweep  Sweep
	steps  int
}

// Budgets, in integration steps, for following one branch and for a whole diagram of three states.
const (
	branchSteps  = 60_000
	diagramSteps = 200_000
)

// FollowCycles continues across d's sweep the cycles born at its Hopf points, and those that the run
// from v reaches at a few values within it. d must come from Bifurcations with the same v.
func (m *Model) FollowCycles(ctx context.Context, v Values, d *Diagram) (*CycleDiagram, error) {
	if err := m.CheckSweep(v, d.Sweep); err != nil {
		return nil, err
	}
	if m.Discrete {
		return nil, errors.New("a map's periodic orbits are followed by bifurcate and orbit")
	}
	c, possible := m.followHopfCycles(ctx, v, d)
	if possible {
		for k, value := range d.Sweep.probes(v.Parameters[d.Sweep.Parameter]) {
			if k == 0 {
				c.followReached(ctx, value, effort{steps: 6000, tolerance: 1e-9})
			} else if c.affordable() && !c.attractsAt(value) {
				c.followReached(ctx, value, effort{steps: 1000, tolerance: 1e-8})
			}
		}
	}
	sortPoints(c.Points)
	return c, ctx.Err()
}

// followHopfCycles also reports whether cycles can be followed at all in this model and parameter.
func (m *Model) followHopfCycles(ctx context.Context, v Values, d *Diagram) (c *CycleDiagram, possible bool) {
	c = &CycleDiagram{model: m, values: v, sweep: d.Sweep}
	if reason := m.whyNoCycleBranches(v); reason != "" {
		c.Caveats = []string{reason}
	}
	if c.Caveats != nil || m.Parameters[d.Sweep.Parameter].Integer {
		return c, false
	}
	hopfs := slices.DeleteFunc(slices.Clone(d.Points), func(p Bifurcation) bool { return p.Kind != Hopf || p.Criticality == Degenerate })
	for len(hopfs) > 0 && c.affordable() && ctx.Err() == nil {
		hopfs = c.followFromHopf(ctx, hopfs[0], hopfs[1:])
	}
	if len(hopfs) > 0 {
		c.caveat("the work budget ran out before the cycles born from %s = %.6g on", hopfs[0].Value)
	}
	return c, true
}

func (c *CycleDiagram) affordable() bool { return c.steps < diagramSteps*3/max(3, len(c.model.States)) }

// attractsAt reports whether a branch has a cycle at the value that is not plainly unstable.
func (c *CycleDiagram) attractsAt(value float64) bool {
	for _, b := range c.Branches {
		for i := 1; i < len(b.Values); i++ {
			if (b.Values[i-1]-value)*(b.Values[i]-value) <= 0 && b.Cycles[i-1].Stability != Unstable && b.Cycles[i].Stability != Unstable {
				return true
			}
		}
	}
	return false
}

// followReached follows the cycle that the run reaches at a value, unless it lies on a known branch.
func (c *CycleDiagram) followReached(ctx context.Context, value float64, e effort) {
	m, v := c.model, c.values.with(c.sweep.Parameter, value)
	if ctx.Err() != nil || m.Check(v) != nil {
		return
	}
	reached := m.judge(ctx, m.system(v), v, e)
	if reached.Kind == OutcomeCycle && !reached.Neutral && len(reached.State) == len(m.States) {
		c.followThrough(ctx, value, reached.State, reached.Period)
	}
}

// followThrough follows the cycle that passes near x with about that period, unless it is known.
func (c *CycleDiagram) followThrough(ctx context.Context, value float64, x []float64, period float64) {
	t := c.newTrace(ctx, x, value)
	start := t.Pin(t.shooting.Guess(x, period), len(t.Lower)-1, value)
	if start != nil && !slices.ContainsFunc(c.cyclesAt(ctx, value), describeCycle(t.shooting, start, true).Same) {
		c.record(ctx, t, t.Both(ctx, start), nil, nil)
	}
}

// followFromHopf follows the cycle born at a Hopf point, and returns the others that it does not end at.
func (c *CycleDiagram) followFromHopf(ctx context.Context, hopf Bifurcation, others []Bifurcation) []Bifurcation {
	t := c.newTrace(ctx, hopf.State, hopf.Value)
	n, centre := len(hopf.State), t.shooting.From(hopf.State)
	jacobian := make([]float64, n*n)
	t.shooting.Jacobian(0, centre, jacobian)
	q, _ := linalg.Eigenvectors(jacobian, n, complex(0, hopf.Frequency))
	var point, direction []float64
	for k := range cycleSegments {
		point = append(point, centre...)
		for _, v := range q {
			direction = append(direction, real(v*cmplx.Rect(1, 2*math.Pi*float64(k)/cycleSegments)))
		}
	}
	var start []float64
	if point = append(point, math.Log(2*math.Pi/hopf.Frequency), hopf.Value); q != nil {
		direction = arc.Unit(append(direction, 0, 0), t.shooting.Weights(point))
		start = t.Correct(linalg.Moved(point, birthAmplitude, direction), direction)
	}
	if start == nil {
		c.caveat("the cycle born at %s = %.6g could not be picked up", hopf.Value)
		return others
	}
	if value := start[len(start)-1]; value < c.sweep.Min || value > c.sweep.Max {
		return others
	}
	return c.record(ctx, t, t.From(ctx, start, linalg.Moved(start, -1, point)), &hopf, others)
}

func (c *CycleDiagram) caveat(format string, value float64) {
	if text := fmt.Sprintf(format, c.model.Parameters[c.sweep.Parameter].Name, value); !slices.Contains(c.Caveats, text) {
		c.Caveats = append(c.Caveats, text)
	}
}

// At solves for the diagram's cycles at one value of its parameter.
func (c *CycleDiagram) At(value float64) []Cycle { return c.cyclesAt(context.Background(), value) }

// AtContext is At that can be cancelled. Its only error is ctx's.
func (c *CycleDiagram) AtContext(ctx context.Context, value float64) ([]Cycle, error) {
	cycles := c.cyclesAt(ctx, value)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return cycles, nil
}

func (c *CycleDiagram) cyclesAt(ctx context.Context, value float64) []Cycle {
	var cycles []Cycle
	for _, b := range c.Branches {
		var t *cycleTrace
		for i := 1; i < len(b.Values); i++ {
			if from, to := b.Values[i-1], b.Values[i]; (from-value)*(to-value) > 0 || from == to {
				continue
			}
			if t == nil {
				t = c.newTrace(ctx, b.origin, b.value)
				t.shooting.SetTolerance(1e-12)
				t.Tolerance = 1e-7
			}
			if z := t.cycleBetween(b.unknowns[i-1], b.unknowns[i], value); z != nil && t.amplitude(z) > 1e-5 {
				cycles = mergeCycles(cycles, []Cycle{describeCycle(t.shooting, z, true)})
			}
		}
	}
	return cycles
}
