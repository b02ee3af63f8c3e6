package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// inferredRangeWidening widens a range that the file did not give. Such a range is only a guess
// round the default value, and may leave out a Hopf point or a fold on the way.
const inferredRangeWidening = 3

// eachParameterShare of a diagram's budgets is for each parameter, as all are searched.
const eachParameterShare = 0.5

// Cycles is the result of a search for cycles.
type Cycles struct {
	// Cycles are in order of period.
	Cycles []Cycle
	// Caveats say what may be missing.
	Caveats []string
}

// Cycles finds the cycles at v: the one that the run reaches, and for a flow those that are born
// at a Hopf point within the range of any parameter and last until v. progress may be nil.
func (m *Model) Cycles(ctx context.Context, v Values, progress func(done, total int)) (*Cycles, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	return m.analyst(v).cycles(ctx, v, progress)
}

func (m ordinary) cycles(ctx context.Context, v Values, progress func(done, total int)) (*Cycles, error) {
	o, err := m.Outcome(ctx, v, nil)
	if err != nil {
		return nil, err
	}
	reached, found, err := m.CycleOfContext(ctx, v, o)
	result := &Cycles{}
	if err != nil {
		return result, err
	}
	if found {
		result.Cycles = []Cycle{reached}
	}
	if reason := m.whyNoCycleBranches(v); reason != "" {
		result.Caveats = []string{reason}
		return result, nil
	}
	for _, more := range m.cyclesAlongEachParameter(ctx, v, progress) {
		result.Cycles = mergeCycles(result.Cycles, more.Cycles)
		for _, caveat := range more.Caveats {
			result.Caveats = withCaveat(result.Caveats, caveat)
		}
	}
	return result, ctx.Err()
}

func (m *Model) whyNoCycleBranches(v Values) string {
	switch {
	case m.Discrete:
		return "for a map, only the periodic orbit that the run reaches is listed"
	case !m.system(v).Autonomous:
		return "the equations depend on t, so cycles are not searched for"
	case len(m.States) > flow.MostShootingStates:
		return fmt.Sprintf("cycles are followed only in models of up to %d states", flow.MostShootingStates)
	}
	return ""
}

func (m *Model) cyclesAlongEachParameter(ctx context.Context, v Values, progress func(done, total int)) []Cycles {
	found := make([]Cycles, len(m.Parameters))
	var lock sync.Mutex
	done := 0
	search := func(parameter int) {
		found[parameter] = m.cyclesFromHopfPoints(ctx, v, parameter)
		lock.Lock()
		defer lock.Unlock()
		done++
		if progress != nil {
			progress(done, len(m.Parameters))
		}
	}
	inParallel(ctx, len(m.Parameters), func() func(int) { return search })
	return found
}

// cyclesFromHopfPoints follows the cycles born along one parameter back to its value in v.
func (m *Model) cyclesFromHopfPoints(ctx context.Context, v Values, parameter int) Cycles {
	p := m.Parameters[parameter]
	value := v.Parameters[parameter]
	r := Range{Min: min(p.Range.Min, value), Max: max(p.Range.Max, value)}
	if m.file.Parameters[parameter].Range == nil {
		r = Range{Min: inferredRangeWidening * min(r.Min, 0), Max: inferredRangeWidening * max(r.Max, 0)}
	}
	sweep := m.Allowed(v, Sweep{Parameter: parameter, Range: r})
	if p.Integer || m.CheckSweep(v, sweep) != nil {
		return Cycles{}
	}
	c := m.newCycleDiagram(v, sweep, eachParameterShare)
	c.only = &value
	c.followHopfCycles(ctx, m.followEquilibria(ctx, v, sweep).finish())
	cycles := c.cyclesAt(ctx, value)
	passesHere := func(b CycleBranch) bool { return slices.Min(b.Values) < value && value < slices.Max(b.Values) }
	if len(cycles) == 0 && slices.ContainsFunc(c.Branches, passesHere) {
		c.caveat("a branch passes %s = %.6g, but its cycle there could not be solved for", value)
	}
	return Cycles{Cycles: cycles, Caveats: c.Caveats}
}

// mergeCycles adds those of more that known lacks.
func mergeCycles(known, more []Cycle) []Cycle {
	for _, c := range more {
		if !slices.ContainsFunc(known, c.Same) {
			known = append(known, c)
		}
	}
	slices.SortStableFunc(known, func(a, b Cycle) int { return cmp.Compare(a.Period, b.Period) })
	return known
}
