package dynamics

import (
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/noise"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// leastStepShare of the times in a run is the shortest dt whose steps rounding leaves nearly equal.
const leastStepShare = 1e-13

// noisePlan is what the file says of the noise of a Noisy model.
func (m *Model) noisePlan() *noise.Plan {
	f := m.file
	formulas := noise.Formulas{Written: m.definition.Written, Graph: f.Graph, FirstTerm: f.Inputs()}
	if m.Discrete {
		return noise.NewPlan(formulas, f.Stepping.Method, 1)
	}
	return noise.NewPlan(formulas, f.Stepping.Method, f.Stepping.Step)
}

// newNoisyStepper starts a run, which may have delays too. s comes from runningSystem.
func (m *Model) newNoisyStepper(s *system.System, v Values, options flow.Options) (flow.Resettable, error) {
	plan := m.noisePlan()
	start := m.StartTime()
	if !(plan.Step > leastStepShare*math.Abs(start)) || math.IsInf(plan.Step, 0) {
		return nil, fmt.Errorf("noise is drawn once in each dt, which cannot be %g; write it like @ dt=0.01", plan.Step)
	}
	source := noise.NewSource(plan, s, start, v.Seed)
	switch {
	case m.Discrete:
		return newNoisyMap(source, s, start, v.Start), nil
	case plan.InRates():
		return noise.NewRun(source, v.Start, options.Span), nil
	case m.Delayed:
		delayed, err := m.newDelayStepper(s, v, options)
		if err != nil {
			return nil, err
		}
		return noise.NewBetween(source, delayed), nil
	}
	return noise.NewBetween(source, flow.NewResettableRun(s, start, v.Start, options)), nil
}
