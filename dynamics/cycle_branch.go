package dynamics

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Budgets in integration steps, sized so that a diagram takes a second or two.
const (
	// branchSteps is for following one branch, so that no one of them takes the whole diagram's.
	branchSteps = 60_000
	// diagramSteps is for a diagram of up to diagramStates states. More states get fewer, as each step costs more.
	diagramSteps  = 300_000
	diagramStates = 3
)

// The runs that look for cycles with no Hopf point in the sweep. That at the user's own value must find
// what the phase plane shows. The others are many, and give up sooner.
const (
	ownValueSteps       = 6000
	ownValueTolerance   = 1e-9
	otherValueSteps     = 1000
	otherValueTolerance = 1e-8
)

const (
	// cycleAtTolerance is the integrator's in At. It is tighter than elsewhere, because near a fold or
	// a Hopf point a small error in the equations moves the cycle far.
	cycleAtTolerance = 1e-12
	// leastCycleAmplitude tells a cycle from an equilibrium, which solves the same equations with any period.
	leastCycleAmplitude = 1e-5
)

// CycleBranch is a family of cycles along a parameter.
type CycleBranch struct {
	// Values and Cycles run in step.
	Values []float64
	Cycles []Cycle
	// Ends belong to the first and the last cycle.
	Ends [2]End

	// unknowns are each cycle's shooting unknowns, in coordinates chosen at the state origin
	// and the parameter's value there.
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
	// only, if set, is the one value at which the cycles are wanted. Those far from it are left undescribed.
	only *float64
	// steps counts the integration steps spent on all branches.
	steps int
	// solve, if set, takes the place of shooting.
	solve func(ctx context.Context, value float64) []Cycle
}

// FollowCycles continues across d's sweep the cycles born at its Hopf points, and those that the run
// from v reaches at a few values within it. d must come from Bifurcations with the same v.
// For a map it describes the periodic orbits that d has followed, whose bifurcations are in d.
func (m *Model) FollowCycles(ctx context.Context, v Values, d *Diagram) (*CycleDiagram, error) {
	if err := m.CheckSweep(v, d.Sweep); err != nil {
		return nil, err
	}
	return m.analyst(v, d.Sweep.Parameter).followCycles(ctx, v, d)
}

func (m ordinary) followCycles(ctx context.Context, v Values, d *Diagram) (*CycleDiagram, error) {
	if m.Discrete {
		return m.followMapCycles(ctx, v, d)
	}
	c := &CycleDiagram{model: m.Model, values: v, sweep: d.Sweep}
	if possible := c.followHopfCycles(ctx, d); possible {
		for k, value := range d.Sweep.probes(v.Parameters[d.Sweep.Parameter]) {
			if k == 0 {
				c.followReached(ctx, value, effort{steps: ownValueSteps, tolerance: ownValueTolerance})
			} else if !c.attractsAt(value) {
				c.followReachedIfAffordable(ctx, value)
			}
		}
		c.scanForLoops(ctx, d)
	}
	sortPoints(c.Points)
	return c, ctx.Err()
}

// followHopfCycles reports whether cycles can be followed at all in this model and parameter.
func (c *CycleDiagram) followHopfCycles(ctx context.Context, d *Diagram) (possible bool) {
	m := c.model
	if reason := m.whyNoCycleBranches(c.values); reason != "" {
		c.Caveats = []string{reason}
		return false
	}
	if parameter := m.Parameters[d.Sweep.Parameter]; parameter.Integer {
		c.note(parameter.Name + " is a whole number, so cycles are not followed along it")
		return false
	}
	var hopfs []Bifurcation
	for _, p := range d.Points {
		switch {
		case p.Kind == ZeroHopf:
			p.Kind = Hopf
			hopfs = append(hopfs, p)
		case p.Kind != Hopf:
		case p.Criticality == Degenerate:
			c.caveat("any cycles born at the degenerate Hopf point %s = %.6g were not followed", p.Value)
		default:
			hopfs = append(hopfs, p)
		}
	}
	for len(hopfs) > 0 && c.affordable() && ctx.Err() == nil {
		hopfs = c.followFromHopf(ctx, hopfs[0], hopfs[1:])
	}
	if len(hopfs) > 0 {
		c.caveat("the work budget ran out before the cycles born from %s = %.6g on", hopfs[0].Value)
	}
	return true
}

func (c *CycleDiagram) affordable() bool {
	return c.steps < diagramSteps*diagramStates/max(diagramStates, len(c.model.States))
}

// spans reports whether the value lies between those of cycles i-1 and i.
func (b *CycleBranch) spans(i int, value float64) bool {
	return (b.Values[i-1]-value)*(b.Values[i]-value) <= 0
}

// attractsAt reports whether a branch has a cycle at the value that is not plainly unstable.
func (c *CycleDiagram) attractsAt(value float64) bool {
	for _, b := range c.Branches {
		for i := 1; i < len(b.Values); i++ {
			unstable := b.Cycles[i-1].Stability == Unstable || b.Cycles[i].Stability == Unstable
			if b.spans(i, value) && !unstable {
				return true
			}
		}
	}
	return false
}

func (c *CycleDiagram) followReachedIfAffordable(ctx context.Context, value float64) {
	if !c.affordable() {
		c.note("the work budget ran out before the whole range was searched for other cycles")
		return
	}
	c.followReached(ctx, value, effort{steps: otherValueSteps, tolerance: otherValueTolerance})
}

// followReached follows the cycle that the run reaches at a value, unless it lies on a known branch.
func (c *CycleDiagram) followReached(ctx context.Context, value float64, e effort) {
	m := c.model
	v := c.values.with(c.sweep.Parameter, value)
	if ctx.Err() != nil || m.Check(v) != nil {
		return
	}
	reached := m.longRun(ctx, m.system(v), v, e)
	if reached.Kind != OutcomeCycle || len(reached.State) != len(m.States) {
		return
	}
	if reached.Neutral {
		c.note("closed orbits that come in a family, as round a center, are not followed")
		return
	}
	c.followThrough(ctx, value, reached.State, reached.Period)
}

// followThrough follows the cycle that passes near x with about that period, unless it is known.
func (c *CycleDiagram) followThrough(ctx context.Context, value float64, x []float64, period float64) {
	t := c.newTrace(ctx, x, value)
	guess := t.shooting.Guess(x, period)
	start := t.Pin(guess, len(guess)-1, value)
	if start == nil {
		if !c.attractsAt(value) {
			c.caveat("there is a cycle at %s = %.6g that could not be followed", value)
		}
		return
	}
	start, cycle := t.withLeastPeriod(start)
	if slices.ContainsFunc(c.cyclesAt(ctx, value), cycle.Same) {
		return
	}
	t.predict = t.extrapolate
	path := t.Both(ctx, start)
	if path == nil {
		c.caveat("there is a cycle at %s = %.6g that could not be followed", value)
	}
	c.record(ctx, t, path, nil, nil)
}

// withLeastPeriod describes the orbit z in full, after cutting it to one lap if it makes several.
func (t *cycleTrace) withLeastPeriod(z []float64) ([]float64, Cycle) {
	cycle, laps := cycleWithPoints(t.shooting, z)
	if laps == 1 {
		return z, cycle
	}
	guess := t.shooting.Guess(t.shooting.Shallowest(z), cycle.Period/float64(laps))
	shorter := t.Pin(guess, len(guess)-1, cycleParameter(z))
	if shorter == nil {
		return z, cycle
	}
	cycle, _ = cycleWithPoints(t.shooting, shorter)
	return shorter, cycle
}

// followFromHopf follows the cycle born at a Hopf point, and returns the others that it does not end at.
func (c *CycleDiagram) followFromHopf(ctx context.Context, hopf Bifurcation, others []Bifurcation) []Bifurcation {
	t := c.newTrace(ctx, hopf.State, hopf.Value)
	start := t.firstCycle(hopf)
	if start == nil {
		c.caveat("the cycle born at %s = %.6g could not be picked up", hopf.Value)
		return others
	}
	if value := cycleParameter(start); value < c.sweep.Min || value > c.sweep.Max {
		return others
	}
	outwards := linalg.Moved(start, -1, t.hopfUnknowns(hopf))
	t.predict = t.extrapolate
	return c.record(ctx, t, t.From(ctx, start, outwards), &hopf, others)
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

// caveat adds a caveat once. format takes the parameter's name and a value of it.
func (c *CycleDiagram) caveat(format string, value float64) {
	c.note(fmt.Sprintf(format, c.model.Parameters[c.sweep.Parameter].Name, value))
}

func (c *CycleDiagram) note(text string) {
	if !slices.Contains(c.Caveats, text) {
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

// cyclesAt leaves out the cycles that it had not finished when ctx was done.
func (c *CycleDiagram) cyclesAt(ctx context.Context, value float64) []Cycle {
	if c.solve != nil {
		return c.solve(ctx, value)
	}
	var cycles []Cycle
	for _, b := range c.Branches {
		var t *cycleTrace
		for i := 1; i < len(b.Values); i++ {
			if !b.spans(i, value) || b.Values[i-1] == b.Values[i] {
				continue
			}
			if t == nil {
				t = c.newTrace(ctx, b.origin, b.value)
				t.setTolerances(cycleAtTolerance, preciseCycleNewton)
			}
			z := t.cycleBetween(b.unknowns, i, value)
			if z == nil || !(t.amplitude(z) > leastCycleAmplitude) {
				continue
			}
			_, cycle := t.withLeastPeriod(z)
			if ctx.Err() != nil {
				return cycles
			}
			cycles = mergeCycles(cycles, []Cycle{cycle})
		}
	}
	return cycles
}
