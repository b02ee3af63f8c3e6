package dynamics

import (
	"context"
	"fmt"
	"slices"
)

// Budgets, sized so that a diagram takes a few seconds at most. Models of more than diagramStates states get less,
// as their work costs more.
const (
	diagramStates = 3
	// Once diagramSteps of integration or diagramWork of collocation are spent, no more branches are searched for.
	diagramSteps = 300_000
	diagramWork  = 1_500_000
	// Cycles are sure to be born at a Hopf point, so those are followed until hopfBudgets times as much is spent.
	hopfBudgets = 3
	// walkWork is for one direction of one branch, so that it takes from no other.
	walkWork = 250_000
	// locatingWork is for its bifurcations, on top of as much as following it took.
	locatingWork = 250_000
	// forkWork is for all the branches that leave others.
	forkWork = 600_000
	// cascadeWork is kept on top for a cascade's own doublings, so that a branch found late still gets them.
	cascadeWork = 300_000
	// Where every parameter is searched, only sideForkWork is for the other forks,
	// which lead to many of the same cycles.
	sideForkWork = 200_000
	// sketchShare of these budgets still takes an ordinary branch to its ends.
	sketchShare = 0.1
)

// The runs that look for cycles with no Hopf point in the sweep. That at the user's own value must find
// what the phase plane shows. The others are many, and give up sooner.
const (
	ownValueSteps       = 6000
	ownValueTolerance   = 1e-9
	otherValueSteps     = 1000
	otherValueTolerance = 1e-8
)

const familyCaveat = "closed orbits that come in a family, as round a center, are not followed"

// CycleBranch is a family of cycles along a parameter.
type CycleBranch struct {
	// Values and Cycles run in step.
	Values []float64
	Cycles []Cycle
	// Ends belong to the first and the last cycle.
	Ends [2]End

	cycleChart
	// unknowns are each cycle's shooting unknowns, or nil if it was collocated. stretches lie between the cycles.
	unknowns  [][]float64
	stretches []cycleStretch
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
	// share is that of the usual budgets which the diagram has.
	share float64
	// sketch leaves out the branches that leave others.
	sketch bool
	// steps counts the integration steps spent on all branches, work that of collocation, and forkWork its part
	// on forks.
	steps, work, forkWork int
	// unlocated counts the changes of stability that could not be located.
	unlocated int
	// hopfs are the Hopf points at which no branch begins or ends yet, and forks where branches meet.
	hopfs []Bifurcation
	forks []*cycleFork
	// lineage is that of the branch now being followed.
	lineage
	// mostLaps ends a cascade. sites, if set, keeps the cycle of each of the Points, from which its curve can start.
	mostLaps int
	sites    map[cyclePointKey]cycleSite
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
	return m.analyst(v, d.Sweep.Parameter).followCycles(ctx, v, d, inFull)
}

// SketchCycles is FollowCycles on a small budget, and without the branches that leave others.
// What it finds is as accurate, and its caveats say where it stopped.
func (m *Model) SketchCycles(ctx context.Context, v Values, d *Diagram) (*CycleDiagram, error) {
	if err := m.CheckSweep(v, d.Sweep); err != nil {
		return nil, err
	}
	return m.analyst(v, d.Sweep.Parameter).followCycles(ctx, v, d, inSketch)
}

// thoroughness is how far a flow's cycles are followed.
type thoroughness int

const (
	inFull thoroughness = iota
	inSketch
)

func (m ordinary) followCycles(ctx context.Context, v Values, d *Diagram, how thoroughness) (*CycleDiagram, error) {
	if m.Discrete {
		return m.followMapCycles(ctx, v, d)
	}
	c := m.newCycleDiagram(v, d.Sweep, 1)
	if how == inSketch {
		c.share = sketchShare
		c.sketch = true
	}
	return c.followAll(ctx, d), ctx.Err()
}

func (m *Model) newCycleDiagram(v Values, sweep Sweep, share float64) *CycleDiagram {
	return &CycleDiagram{
		model:    m,
		values:   v,
		sweep:    sweep,
		share:    share,
		lineage:  lineage{laps: 1},
		mostLaps: mostCascadeLaps,
	}
}

// followAll fills a new diagram, given that of the equilibria, and returns it.
func (c *CycleDiagram) followAll(ctx context.Context, d *Diagram) *CycleDiagram {
	if possible := c.followHopfCycles(ctx, d); possible {
		for k, value := range d.Sweep.probes(c.values.Parameters[d.Sweep.Parameter]) {
			if k == 0 {
				c.followReached(ctx, value, effort{steps: ownValueSteps, tolerance: ownValueTolerance})
			} else if !c.attractsAt(value) {
				c.followReachedIfAffordable(ctx, value)
			}
			c.followForks(ctx)
		}
		c.scanForLoops(ctx, d)
	}
	c.forks = nil
	sortPoints(c.Points)
	return c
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
	for _, p := range d.Points {
		switch {
		case p.Kind == ZeroHopf:
			p.Kind = Hopf
			c.hopfs = append(c.hopfs, p)
		case p.Kind != Hopf:
		case p.Criticality == Degenerate:
			c.caveat("any cycles born at the degenerate Hopf point %s = %.6g were not followed", p.Value)
		default:
			c.hopfs = append(c.hopfs, p)
		}
	}
	for len(c.hopfs) > 0 && c.affordable(hopfBudgets) && ctx.Err() == nil {
		hopf := c.hopfs[0]
		c.hopfs = c.hopfs[1:]
		c.followFromHopf(ctx, hopf)
	}
	if len(c.hopfs) > 0 {
		c.caveat("the work budget ran out before the cycles born from %s = %.6g on", c.hopfs[0].Value)
	}
	c.followForks(ctx)
	return true
}

// scaledSteps is a budget of integration steps for this diagram, and for the size of its model.
func (c *CycleDiagram) scaledSteps(budget int) int {
	return int(c.share*float64(budget)) * diagramStates / max(diagramStates, len(c.model.States))
}

// scaledWork is the same for collocation, whose cost grows about as the square of the states.
func (c *CycleDiagram) scaledWork(budget int) int {
	return c.scaledSteps(budget) * diagramStates / max(diagramStates, len(c.model.States))
}

// affordable reports whether less than so many of the diagram's budgets are spent.
func (c *CycleDiagram) affordable(budgets int) bool {
	return c.steps < budgets*c.scaledSteps(diagramSteps) && c.work-c.forkWork < budgets*c.scaledWork(diagramWork)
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
	if !c.affordable(1) {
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
		c.note(familyCaveat)
		return
	}
	c.followThrough(ctx, value, reached.State, reached.Period)
}

// followThrough follows the cycle that passes near x with about that period, unless it is known.
func (c *CycleDiagram) followThrough(ctx context.Context, value float64, x []float64, period float64) {
	chart := cycleChart{origin: x, value: value}
	t := c.newTrace(ctx, chart)
	if t.suitsShooting() {
		guess := t.shooting.Guess(x, period)
		if start := t.Pin(guess, len(guess)-1, value); start != nil && c.shootThrough(ctx, t, start) {
			return
		}
	}
	p := c.newProblem(ctx, chart)
	start, ok := pinned(p, p.FromRun(x, period), walkTolerance, value)
	c.work += p.Work
	if ok && c.walkThrough(ctx, chart, start, c.scaledWork(walkWork)) {
		return
	}
	if !c.attractsAt(value) {
		c.caveat("there is a cycle at %s = %.6g that could not be followed", value)
	}
}

// suitsShooting reports whether the rule is smooth. Corners make a shot's derivatives rough.
func (t *cycleTrace) suitsShooting() bool { return !t.shooting.System.Piecewise() }

// shootThrough follows the branch through a cycle in both directions, unless it is known.
// It reports false if shooting cannot start there.
func (c *CycleDiagram) shootThrough(ctx context.Context, t *cycleTrace, start []float64) bool {
	start, cycle := t.withLeastPeriod(start)
	home := cycleAtValue{Cycle: cycle, value: cycleParameter(start)}
	if !cycle.isSound() {
		return false
	}
	if c.knows(ctx, home) {
		return true
	}
	t.StopWith(ctx)
	direction := t.Tangent(start)
	if direction == nil {
		return false
	}
	ahead := c.shootFrom(ctx, t, start, direction, &home)
	behind := shotLeg{end: EndClosed}
	if !ahead.closes() {
		behind = c.shootFrom(ctx, t, start, opposite(direction), nil)
	}
	c.record(ctx, t, behind, ahead, nil)
	return true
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

// caveat adds a caveat once. format takes the parameter's name and a value of it.
func (c *CycleDiagram) caveat(format string, value float64) {
	c.note(fmt.Sprintf(format, c.model.Parameters[c.sweep.Parameter].Name, value))
}

func (c *CycleDiagram) note(text string) {
	if !slices.Contains(c.Caveats, text) {
		c.Caveats = append(c.Caveats, text)
	}
}
