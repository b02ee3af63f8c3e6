package dynamics

import "context"

// ordinarySurveyor keeps one system for all its runs.
type ordinarySurveyor struct {
	model  *Model
	system searchable
	free   []int
}

func (m ordinary) surveyor(v Values, free ...int) surveyor {
	return ordinarySurveyor{model: m.Model, system: newSearchable(m.system(v, free...)), free: free}
}

func (s ordinarySurveyor) outcome(ctx context.Context, here Values, e effort) Outcome {
	for k, parameter := range s.free {
		s.system.P[k] = here.Parameters[parameter]
	}
	s.system.NonNegative = s.model.nonNegative(here)
	return s.model.quickOutcome(ctx, s.system, here, e)
}

func (s ordinarySurveyor) points(ctx context.Context, o Outcome, state int, e effort) []float64 {
	return attractorPoints(ctx, s.system.System, o, state, e.steps)
}
