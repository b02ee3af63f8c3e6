package noise

import (
	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// Between is the stepper of a flow in which only events or auxiliaries draw. Another solves the flow between.
type Between struct {
	flow.Resettable

	source *Source
	// onGrid says that an event's condition draws, so that each step of dt must be seen.
	onGrid bool
}

// NewBetween adds the draws to a stepper that needs none.
func NewBetween(source *Source, stepper flow.Resettable) *Between {
	onGrid := source.has(inCondition, equations.Wiener, equations.Uniform, equations.Normal)
	return &Between{Resettable: stepper, source: source, onGrid: onGrid}
}

// Step implements flow.Stepper.
func (b *Between) Step(end float64) {
	if b.onGrid {
		end = min(end, b.source.endOf(b.source.stepFrom(b.Progress().To)))
	}
	b.Resettable.Step(end)
}

// SetTerms implements flow.TermStepper.
func (b *Between) SetTerms(t float64, x []float64) {
	b.source.DrawAt(t) // first, as a lag may be random
	if delayed, hasTerms := b.Resettable.(flow.TermStepper); hasTerms {
		delayed.SetTerms(t, x)
	}
}

// Reset implements flow.Resettable.
func (b *Between) Reset(t float64, x []float64) {
	b.source.CountEvent()
	b.Resettable.Reset(t, x)
}
