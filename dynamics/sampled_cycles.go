package dynamics

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// EndUnstable ends a branch of a map's periodic orbits, or of cycles of several samples, that has grown too
// unstable to be followed further.
const EndUnstable End = "unstable"

// cycle describes the orbit of some laps through x. It reports false if that fails, or nothing but a clock moves.
func (s sampler) cycle(x []float64, laps, detail int) (Cycle, bool) {
	a := s.analyst
	outline := s.laps.Outline(x, laps, detail)
	if moves, _ := s.motion(outline); !moves || outline.End == nil {
		return Cycle{}, false
	}
	c := Cycle{
		Period:      outline.Duration,
		Stability:   Undecided,
		Approximate: !(linalg.Distance(outline.End, x, s.units(x)) < mostCycleGap),
		Forced:      a.period != nil,
		Min:         a.own(outline.Min),
		Max:         a.own(outline.Max),
		Samples:     a.allOwn(outline.Samples),
		Jumps:       outline.Jumps,
	}
	if detail > 0 {
		c.Points = a.allOwn(outline.Points)
	}
	multipliers, ok := s.multipliers(x, laps)
	switch {
	case !ok || c.Approximate:
	case len(multipliers) == 0: // each event wipes out the past
		c.Stability = Stable
	default:
		c.judge(multipliers, sampledNoise)
	}
	return c, true
}

func (a *sampledAnalyst) cycleOf(ctx context.Context, v Values, o Outcome) (Cycle, bool) {
	v = a.widened(v)
	switch {
	case o.sample == nil:
		return Cycle{}, false
	case o.sample.section == noSection && a.hasEquilibria():
		return a.betweenEvents().cycleOf(ctx, v, o)
	case o.Samples == 0:
		return Cycle{}, false
	}
	s := a.newSampler(ctx, v, preciseCycleTolerance)
	s.laps.Section, s.laps.Usual = o.sample.section, o.sample.usual
	x := o.sample.state
	if better := s.solve(x, o.Samples, nil); better != nil && s.isAmong(better, [][]float64{x}, mostCycleCorrection) {
		x = better
	}
	return s.cycle(x, o.Samples, cycleDetail)
}

func (a *sampledAnalyst) cycles(ctx context.Context, v Values, _ func(done, total int)) (*Cycles, error) {
	o, err := a.outcome(ctx, v, nil)
	if err != nil {
		return nil, err
	}
	found := &Cycles{
		Caveats: []string{"besides the run's own cycle, only those that repeat with each sample are sought"},
	}
	if o.Kind == OutcomeCycle {
		if reached, ok := a.cycleOf(ctx, v, o); ok {
			found.Cycles = []Cycle{reached}
		}
	}
	v = a.widened(v)
	s := a.newSampler(ctx, v, preciseCycleTolerance)
	for _, x := range s.periodicPoints(ctx, v, nil, patientSearchSteps) {
		if cycle, ok := s.cycle(x, 1, cycleDetail); ok {
			found.Cycles = mergeCycles(found.Cycles, []Cycle{cycle})
		}
	}
	return found, ctx.Err()
}

func (a *sampledAnalyst) followCycles(
	ctx context.Context,
	v Values,
	d *Diagram,
	_ thoroughness,
) (*CycleDiagram, error) {
	v = a.widened(v)
	followed := &CycleDiagram{}
	if slices.ContainsFunc(d.Points, func(p Bifurcation) bool { return p.Kind == Hopf }) {
		followed.Caveats = []string{eventlessNote}
	}
	s := a.newSampler(ctx, v, solvingTolerance, d.Sweep.Parameter)
	for _, orbits := range d.orbits {
		branch := CycleBranch{Ends: orbits.ends}
		s.laps.Section, s.laps.Usual = orbits.section, orbits.usual
		for k, value := range orbits.values {
			if err := ctx.Err(); err != nil {
				return followed, err
			}
			s.system.P[0] = value
			if cycle, ok := s.cycle(orbits.states[k], orbits.laps, 0); ok {
				branch.Values = append(branch.Values, value)
				branch.Cycles = append(branch.Cycles, cycle)
			}
		}
		if len(branch.Cycles) > 0 {
			followed.Branches = append(followed.Branches, branch)
		}
	}
	followed.solve = func(ctx context.Context, value float64) []Cycle {
		return a.cyclesOn(ctx, v.with(d.Sweep.Parameter, value), d.orbits, value)
	}
	return followed, ctx.Err()
}

// cyclesOn solves for the cycles where branches pass a value, which v holds.
func (a *sampledAnalyst) cyclesOn(ctx context.Context, v Values, branches []orbitBranch, value float64) []Cycle {
	s := a.newSampler(ctx, v, preciseCycleTolerance)
	var cycles []Cycle
	for _, b := range branches {
		s.laps.Section, s.laps.Usual = b.section, b.usual
		for k := 1; k < len(b.values); k++ {
			share := (value - b.values[k-1]) / (b.values[k] - b.values[k-1])
			if !(share >= 0 && share <= 1) || ctx.Err() != nil {
				continue
			}
			guess := linalg.Moved(b.states[k-1], share, linalg.Moved(b.states[k], -1, b.states[k-1]))
			x := s.solve(guess, b.laps, nil)
			if x == nil || !s.hasLeastPeriod(x, b.laps) {
				continue
			}
			if cycle, ok := s.cycle(x, b.laps, cycleDetail); ok {
				cycles = mergeCycles(cycles, []Cycle{cycle})
			}
		}
	}
	return cycles
}

// hasLeastPeriod reports whether the orbit through x takes all of some laps to come back.
func (s sampler) hasLeastPeriod(x []float64, laps int) bool {
	return !s.isAmong(x, s.laps.Outline(x, laps, 0).Samples[1:], sameSample)
}
