package sampled

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// smoothSteps in a period follow a few harmonics, as each step has a dozen stages.
	smoothSteps = 6
	// phasesProbed see the flank of a pulse as brief as a thousandth of the period.
	phasesProbed = 256
	// A pulse changes its width little while no parameter changes by more than resolvedShare.
	resolvedShare = 0.2
)

// resolve chooses the least number of steps in a period, so that no step passes over a brief pulse unawares.
// That is the forcing's steepest slope, in its ranges per period: 3 for a sine, and 0.6/σ for a Gaussian.
func (m *Map) resolve() {
	isNear := func(a, b float64) bool { return math.Abs(a-b) <= resolvedShare*math.Abs(b) }
	if m.leastSteps > 0 && slices.EqualFunc(m.parameters, m.resolvedAt, isNear) {
		return
	}
	if m.Context.Err() != nil {
		return // no lap will run
	}
	m.resolvedAt = append(m.resolvedAt[:0], m.parameters...)
	m.leastSteps = smoothSteps
	if m.Period == nil || m.system.Discrete {
		return
	}
	x := make([]float64, m.system.N)
	for i, size := range m.Sizes {
		x[i] = size * (1 + 1/(math.Phi+float64(i))) // at which no term is likely to vanish
	}
	steepest := make([]float64, len(x))
	before := make([]float64, len(x))
	m.system.Rule.Into(m.From, x, before)
	low, high := slices.Clone(before), slices.Clone(before)
	piece := m.system.Piece(m.From, x)
	for k := 1; k <= phasesProbed; k++ {
		t := m.From + m.period*float64(k)/phasesProbed
		rates, _ := m.system.Rule.Eval(t, x)
		next := m.system.Piece(t, x)
		for i, rate := range rates {
			low[i], high[i] = min(low[i], rate), max(high[i], rate)
			if next == piece { // a run steps onto a jump by itself
				steepest[i] = max(steepest[i], math.Abs(rate-before[i]))
			}
		}
		copy(before, rates)
		piece = next
	}
	for i, span := range linalg.Moved(high, -1, low) {
		if slope := phasesProbed * steepest[i] / span; slope > m.leastSteps {
			m.leastSteps = math.Ceil(slope)
		}
	}
}
