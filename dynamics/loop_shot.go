package dynamics

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// lastCycle integrates each segment of the cycle z. The result has no states if that fails.
func (t *cycleTrace) lastCycle(ctx context.Context, z []float64, stability Stability) lastCycle {
	s := t.shooting
	last := lastCycle{value: cycleParameter(z), stability: stability}
	s.System.P[0] = last.value
	span := s.Period(z) / cycleSegments
	for k := range cycleSegments {
		x := make([]float64, s.System.N)
		s.State(s.Node(z, k), x)
		run := flow.NewRun(s.System, 0, x, flow.Options{RelTol: preciseCycleTolerance, Span: span})
		finished := flow.Advance(ctx, run, span, preciseCycleSteps, func(p flow.Progress) {
			run.At(p.From, x)
			last.times = append(last.times, float64(k)*span+p.From)
			last.states = append(last.states, slices.Clone(x))
		})
		if !finished {
			return lastCycle{}
		}
	}
	last.times = append(last.times, s.Period(z))
	last.states = append(last.states, last.states[0])
	return last
}
