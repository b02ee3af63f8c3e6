package dynamics

import (
	"errors"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// newNoisyStepper starts a run, which may have delays too. s comes from runningSystem.
func (m *Model) newNoisyStepper(*system.System, Values, flow.Options) (flow.Resettable, error) {
	return nil, errors.New("noise cannot be simulated")
}
