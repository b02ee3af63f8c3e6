package dynamics

import (
	"context"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

const (
	// traceTolerance keeps a few turns right to well within a dot of a plot.
	traceTolerance = 1e-6
	// traceSteps draws some dozens of turns of a flow, or outlines the attractor of a map.
	traceSteps = 300
	// traceDetail points on each step hide the corners.
	traceDetail = 8
)

// Trace passes visit the states along a short run from v, for drawing, until visit returns false.
// It also stops where the run or its time span ends, and after 300 steps. x is reused between calls.
// It leaves out any noise. Only a flow without t, delays or events goes backwards; for other models
// nothing is then visited.
func (m *Model) Trace(ctx context.Context, v Values, backwards bool, visit func(x []float64) bool) error {
	if err := m.Check(v); err != nil {
		return err
	}
	m = m.withoutNoise()
	s := m.runningSystem(v)
	if backwards {
		if s.Discrete || !s.Autonomous || m.Delayed || m.HasEvents {
			return nil
		}
		s = s.Reversed()
	}
	end := m.StartTime() + v.Time
	stepper, err := m.startRun(s, v, flow.Options{RelTol: traceTolerance, Span: v.Time})
	if err != nil {
		return err
	}
	pieces := 1
	if stepper.Dense() {
		pieces = traceDetail
	}
	wanted, enough := context.WithCancel(ctx)
	defer enough()
	x := make([]float64, s.N)
	flow.Advance(wanted, stepper, end, traceSteps, func(p flow.Progress) {
		for k := 1; k <= pieces && ctx.Err() == nil; k++ {
			stepper.At(p.From+(p.To-p.From)*float64(k)/float64(pieces), x)
			if !visit(x) {
				enough()
				return
			}
		}
	})
	return ctx.Err()
}
