package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/timing"
)

const (
	// branchTolerance places a bifurcation of the samples to about eight digits.
	branchTolerance = 1e-10
	// sampledDiagramSteps bound a diagram, or the curves of a plane, to a second or two.
	sampledDiagramSteps = 600_000
	// sampledScanValues are where the run is tried for an orbit of several laps. Each takes up to 400 of them.
	sampledScanValues = 24
	// Laps are dear, so an unstable orbit is followed only if it is short, and about far enough for one that is born
	// at a subcritical flip to reach its fold.
	longestSampledUnstable = 3
	mostSampledMultiplier  = 8
	// scanTolerance is enough to see such an orbit repeat.
	scanTolerance = 1e-7

	budgetCaveat   = "the work budget ran out before all periodic solutions were followed"
	unevenCaveat   = "the period of the forcing does not change smoothly with this parameter, so nothing is followed"
	eventlessNote  = "cycles that meet no event are not followed"
	promotedCaveat = "an event sets this parameter, so it gives only a start, and nothing is followed along it"
)

// orbitBranch is a branch of orbits of the samples, in the whole model.
type orbitBranch struct {
	laps   int
	values []float64
	states [][]float64
	ends   [2]End
	// section and usual are those of the map.
	section int
	usual   float64
}

// whyNotAlong returns the reason that the samples cannot be followed along a sweep, if there is one.
func (a *sampledAnalyst) whyNotAlong(v Values, sweep Sweep) string {
	if slices.Contains(a.promoted, sweep.Parameter) {
		return promotedCaveat
	}
	if a.period == nil {
		return ""
	}
	// Two periods keep their ratio, and so their common multiple, only if they change together.
	turnsAt := func(share float64) float64 {
		parameters := v.with(sweep.Parameter, sweep.atShare(share)).Parameters
		periods := a.whole.equations().Dependence(parameters).Periods
		if len(periods) == 0 {
			return 1
		}
		return a.period(parameters) / slices.Min(periods)
	}
	here, there := turnsAt(genericShare), turnsAt(1-genericShare)
	if !(here > 0 && math.Abs(here-there) < timing.Rounding*here) {
		return unevenCaveat
	}
	return ""
}

func (a *sampledAnalyst) bifurcations(ctx context.Context, v Values, sweep Sweep) (*Diagram, error) {
	if reason := a.whyNotAlong(v, sweep); reason != "" {
		return inapplicable{reason}.bifurcations(ctx, v, sweep)
	}
	c, s := a.followSampledOrbits(ctx, a.widened(v), sweep, sampledDiagramSteps)
	d := s.diagram(c)
	if !a.hasEquilibria() {
		return d, ctx.Err()
	}
	between, err := a.betweenEvents().bifurcations(ctx, v, sweep)
	if err != nil {
		return nil, err
	}
	d.Branches = append(d.Branches, between.Branches...)
	d.Points = append(d.Points, between.Points...)
	for _, text := range between.Caveats {
		d.caveat(text)
	}
	d.order()
	return d, nil
}

// followSampledOrbits is followSamples that also scans the sweep for orbits of several laps, within a budget of steps.
func (a *sampledAnalyst) followSampledOrbits(
	ctx context.Context, v Values, sweep Sweep, steps int,
) (*continuation, sampler) {
	c, s := a.newContinuation(ctx, v, sweep)
	s.laps.Budget = steps + steps/2 // so that the last branch to be begun can be finished
	c.isSpent = func() bool { return s.laps.Work >= steps }
	s.followFixedPoints(ctx, c)
	if !s.laps.Found {
		return c, s
	}
	s.followScanned(ctx, c, c.values)
	for _, start := range c.startsOnFaces() {
		onFace := c.values
		onFace.Start = start
		s.followScanned(ctx, c, onFace)
	}
	c.followDeferred(ctx)
	return c, s
}

// followScanned follows the orbits of several laps that the run from v reaches.
func (s sampler) followScanned(ctx context.Context, c *continuation, v Values) {
	if c.isSpent() {
		c.caveat(budgetCaveat)
		return
	}
	s.laps.Tolerance = scanTolerance
	for _, seed := range c.scanForOrbits(ctx, v, sampledScanValues, s.startAt) {
		s.laps.Tolerance = branchTolerance
		c.system.P[0] = seed.value
		seed.state = s.solve(seed.state, seed.period, nil)
		if seed.state != nil {
			c.seeds = append(c.seeds, seed)
			c.drain(ctx)
		}
	}
	s.laps.Tolerance = branchTolerance
}

// startAt returns where the samples of the run from v start, at the present value of the parameter.
func (s sampler) startAt(v Values) []float64 {
	if s.analyst.period != nil {
		return v.Start
	}
	return s.laps.Outline(v.Start, 1, 0).End
}

func (a *sampledAnalyst) newContinuation(ctx context.Context, v Values, sweep Sweep) (*continuation, sampler) {
	m := a.newSampler(ctx, v, branchTolerance, sweep.Parameter).model
	c := m.newContinuation(v, sweep)
	c.reach = unstableReach{period: longestSampledUnstable, multiplier: mostSampledMultiplier}
	s := a.samplerOf(m, c.system)
	s.laps.Budget = sampledDiagramSteps
	return c, s
}

// followSamples searches for the samples that repeat at several values, and follows each new one both ways.
// The first event to keep firing gives the samples of the whole diagram.
func (a *sampledAnalyst) followSamples(ctx context.Context, v Values, sweep Sweep) (*continuation, sampler) {
	c, s := a.newContinuation(ctx, v, sweep)
	s.followFixedPoints(ctx, c)
	return c, s
}

func (s sampler) followFixedPoints(ctx context.Context, c *continuation) {
	v, sweep := c.values, c.Sweep
	for _, value := range sweep.probes(v.Parameters[sweep.Parameter]) {
		c.system.P[0] = value
		for _, x := range s.periodicPoints(ctx, v.with(sweep.Parameter, value), nil, searchSteps) {
			c.seeds = append(c.seeds, seed{state: x, value: value, period: 1})
		}
		s.laps.KeepSection = s.laps.Found
		c.drain(ctx)
	}
}

// finish is that of a continuation of the samples. It lifts the budget.
func (s sampler) finish(c *continuation) *Diagram {
	if s.laps.Work >= s.laps.Budget {
		c.caveat(budgetCaveat)
	}
	s.laps.Budget = math.MaxInt
	return c.finish()
}

// diagram finishes a continuation of the samples, and puts it in the model's own states and time.
func (s sampler) diagram(c *continuation) *Diagram {
	a := s.analyst
	d := *s.finish(c)
	duration := func(value float64, x []float64, laps int) float64 {
		c.system.P[0] = value
		return s.laps.Duration(x, laps)
	}
	for k := range d.Points {
		p := &d.Points[k]
		laps := max(p.Period, 1)
		p.Period = duration(p.Value, p.State, int(laps))
		if moves, _ := s.motion(s.laps.Outline(p.State, int(laps), 0)); moves && p.Kind == Pitchfork {
			p.Kind = CycleBranchPoint
		}
		p.Frequency /= p.Period
		p.State = a.own(p.State)
	}
	longer := d.orbits
	d.orbits = nil
	for index, b := range d.Branches {
		orbits := orbitBranch{laps: 1, ends: b.Ends, section: s.laps.Section, usual: s.laps.Usual}
		for k := range b.Points {
			p := &b.Points[k]
			orbits.values = append(orbits.values, p.Value)
			orbits.states = append(orbits.states, p.State)
			p.Period = duration(p.Value, p.State, 1)
			p.State = a.own(p.State)
		}
		d.Branches[index].Ends = endsOfSamples(b)
		orbits.ends = d.Branches[index].Ends
		d.orbits = append(d.orbits, orbits)
	}
	for _, orbits := range longer {
		orbits.section, orbits.usual = s.laps.Section, s.laps.Usual
		d.orbits = append(d.orbits, orbits)
	}
	return &d
}

// endsOfSamples tells a branch whose events come ever more seldom from one that merely stalls.
func endsOfSamples(b Branch) [2]End {
	// The time to a threshold grows only as the logarithm of the distance from where it is out of reach.
	const growth = 5
	shortest := slices.MinFunc(b.Points, func(p, q BranchPoint) int { return cmp.Compare(p.Period, q.Period) })
	ends := b.Ends
	for side, tip := range [2]BranchPoint{b.Points[0], b.Points[len(b.Points)-1]} {
		if ends[side] == EndStalled && tip.Period > growth*shortest.Period {
			ends[side] = EndPeriod
		}
	}
	return ends
}

func (a *sampledAnalyst) followBranch(ctx context.Context, v Values, sweep Sweep, from Equilibrium) (*Diagram, error) {
	if from.Period == 0 && a.hasEquilibria() {
		return a.betweenEvents().followBranch(ctx, v, sweep, from)
	}
	if reason := a.whyNotAlong(v, sweep); reason != "" {
		return inapplicable{reason}.bifurcations(ctx, v, sweep)
	}
	v = a.widened(v)
	c, s := a.newContinuation(ctx, v, sweep)
	for _, x := range s.periodicPoints(ctx, v, nil, patientSearchSteps) {
		if s.isAmong(slices.Concat(from.State, x[len(from.State):]), [][]float64{x}, sameSample) {
			c.follow(ctx, seed{state: x, value: v.Parameters[sweep.Parameter], period: 1}, c.faceAt(x))
		}
	}
	if len(c.Branches) == 0 {
		c.skip("no branch could be followed from this periodic solution")
	}
	return s.diagram(c), ctx.Err()
}

func (a *sampledAnalyst) curves(ctx context.Context, v Values, x, y Sweep) (*CurveDiagram, error) {
	for _, sweep := range []Sweep{x, y} {
		if reason := a.whyNotAlong(v, sweep); reason != "" {
			return inapplicable{reason}.curves(ctx, v, x, y)
		}
	}
	v = a.widened(v)
	m := a.newSampler(ctx, v, branchTolerance, x.Parameter, y.Parameter).model
	search := m.newCurveSearch(v, x, y)
	if reason := search.whyNot(); reason != "" {
		return inapplicable{reason}.curves(ctx, v, x, y)
	}
	laps := a.samplerOf(m, search.system).laps
	laps.Budget = sampledDiagramSteps
	for _, share := range []float64{nearMiddle, 0.1713, 0.8629} {
		for along, sweep := range search.sweeps {
			line := planeLine{along: along, fixed: 1 - along, value: search.sweeps[1-along].atShare(share)}
			c, s := a.followSamples(ctx, v.with(search.sweeps[line.fixed].Parameter, line.value), sweep)
			laps.Section, laps.Usual = s.laps.Section, s.laps.Usual
			for _, start := range search.startsOn(line, c.finish()) {
				search.follow(ctx, start)
			}
		}
	}
	d := search.finish(ctx)
	if !a.hasEquilibria() {
		return d, ctx.Err()
	}
	between, err := a.betweenEvents().curves(ctx, v, x, y)
	if err != nil {
		return nil, err
	}
	d.Curves = append(d.Curves, between.Curves...)
	d.Points = append(d.Points, between.Points...)
	sortPlanePoints(d.Points)
	for _, text := range between.Caveats {
		d.Caveats = withCaveat(d.Caveats, text)
	}
	return d, nil
}
