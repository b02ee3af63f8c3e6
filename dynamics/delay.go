package dynamics

import (
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// newDelayStepper starts a run without noise. s comes from runningSystem.
func (m *Model) newDelayStepper(s *system.System, v Values, options flow.Options) (flow.Resettable, error) {
	if err := m.checkLags(s); err != nil {
		return nil, err
	}
	terms := m.definition.Written.Terms
	if m.Discrete {
		return newDelayedMap(s, terms, m.StartTime(), v.Start), nil
	}
	return delay.NewRun(s, terms, m.StartTime(), v.Start, options), nil
}

// checkLags refuses a constant lag with which no run can start. s comes from runningSystem.
func (m *Model) checkLags(s *system.System) error {
	for k, term := range m.definition.Written.Terms {
		lag, constant := s.Lags.Constant(k)
		if term.Kind != equations.Delayed || !constant {
			continue
		}
		name := m.States[term.State].Name
		switch {
		case math.IsNaN(lag) || math.IsInf(lag, 0):
			return fmt.Errorf("the lag of %s is not a finite number", name)
		case lag < 0:
			return fmt.Errorf("the lag of %s is %g, but a lag cannot be negative", name, lag)
		case m.Discrete && lag != math.Floor(lag):
			return fmt.Errorf("the lag of %s is %g, but in a map it must be a whole number of steps", name, lag)
		}
	}
	return nil
}
