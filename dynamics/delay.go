package dynamics

import (
	"errors"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

func (m *Model) delayAnalyst(Values, ...int) analyst {
	return inapplicable{"delays are not analysed"}
}

// newDelayStepper starts a run without noise. s comes from runningSystem.
func (m *Model) newDelayStepper(*system.System, Values, flow.Options) (flow.Resettable, error) {
	return nil, errors.New("delays cannot be simulated")
}
