package dynamics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

const (
	// Simulate's defaults are for drawing: right to the eye, and done within a moment.
	simulateTolerance = 1e-8
	simulateSteps     = 100_000
	// Sample's defaults are for printing: right to about eight digits, and done within a minute.
	sampleTolerance = 1e-10
	sampleSteps     = 20_000_000
	// sampleSafety shortens Sample's steps. The usual 0.9 has a fifth of them rejected on an oscillation;
	// with this the presets that oscillate reach the same error in 10 to 25 % fewer attempts.
	sampleSafety = 0.7
	// Below tightestTolerance rounding outweighs a step's error; above loosestTolerance its estimate means nothing.
	tightestTolerance = 1e-14
	loosestTolerance  = 0.1
)

// mostSimulatedValues bounds Simulate's steps times columns, so that the largest model takes a few seconds.
const mostSimulatedValues = 40_000_000

// Accuracy controls a simulation. Its zero value selects the defaults.
type Accuracy struct {
	// RelTol bounds each step's relative error. The default is 1e-8 for Simulate and 1e-10 for Sample.
	RelTol float64
	// AbsTol is the error that is always accepted. By default each state gets its own.
	// A state that cannot change sign is then held to RelTol alone.
	AbsTol float64
	// MaxSteps bounds the work. The default is 100,000 for Simulate and 20,000,000 for Sample.
	MaxSteps int
}

// Stop says why a run ended.
type Stop string

// The reasons for a run to end.
const (
	StopFinished  Stop = "finished"
	StopCollapse  Stop = "collapse"  // a population crossed zero
	StopUnbounded Stop = "unbounded" // a state blew up, or grew out of floating point
	StopUndefined Stop = "undefined" // the equations have no finite value
	StopBudget    Stop = "budget"    // the time span needs more than MaxSteps
	StopPiledUp   Stop = "piled-up"  // an event fires ever faster, without end
	StopHalted    Stop = "halted"    // an event sets arret
)

// Ending describes the end of a run.
type Ending struct {
	Stop Stop
	Time float64
	// Culprit is the index of the state that collapsed or grew.
	Culprit int
	// Stiff reports that the implicit method was used.
	Stiff bool
	// Slid reports that the solution slid along a jump in the equations, where only about
	// three digits are right.
	Slid bool
	// StepTooLong reports that the file's dt is too long for a Noisy model's fastest changes,
	// so that its noise is misrepresented.
	StepTooLong bool
	// Coarse reports that rounding drowned the tiny values of a state that cannot become negative.
	// They are then right only to about 1e-15 of the largest state.
	Coarse bool
	// Grazed reports that the solution lingered within its own error of a jump, and so may have crossed it wrongly.
	Grazed bool
	// Underflowed reports that a state fell too low for floating point where its size still mattered.
	Underflowed bool
	// OutOfRange reports that the run ended because Culprit, or its rate, left the range of floating point.
	// Stop is then StopUnbounded if it grew there, and otherwise StopUndefined.
	OutOfRange bool
}

// Trajectory is a run, sampled finely enough to draw. Two rows with the same time are the two sides of a jump.
type Trajectory struct {
	Times []float64
	// Series holds one slice for each state, then each auxiliary, in step with Times.
	Series [][]float64
	// Lagged is the first delayed value in the equations, in step with Times. It is nil without delays.
	Lagged []float64
	// Samples index the rows at the start of each period of the forcing, if the equations repeat.
	Samples []int
	Ending
}

func (a Accuracy) check() error {
	relativeOK := a.RelTol >= tightestTolerance && a.RelTol <= loosestTolerance
	absoluteOK := a.AbsTol >= 0 && !math.IsInf(a.AbsTol, 0)
	if !relativeOK || !absoluteOK {
		return fmt.Errorf("the relative tolerance must be from %g to %g, "+
			"and the absolute one finite and not negative; got %g and %g",
			tightestTolerance, loosestTolerance, a.RelTol, a.AbsTol)
	}
	return nil
}

// Simulate runs the model and keeps the whole run.
func (m *Model) Simulate(ctx context.Context, v Values, a Accuracy) (*Trajectory, error) {
	a.RelTol = cmp.Or(a.RelTol, simulateTolerance)
	a.MaxSteps = cmp.Or(a.MaxSteps, simulateSteps)
	t := &Trajectory{Series: make([][]float64, len(m.States)+len(m.Auxiliaries))}
	run, err := m.newSimulation(v, a, flow.Options{})
	if err != nil {
		return t, err
	}
	rows := &recorder{
		Trajectory: t,
		span:       v.Time,
		mostRows:   mostKeptValues / len(t.Series),
		straight:   m.Noisy && m.noisePlan().InRates(),
		seasons:    seasonClock{start: run.start, period: m.forcingPeriod(v)},
	}
	if m.Delayed {
		t.Series = append(t.Series, nil)
		run.addLagged(m.definition.Written.Terms)
	}
	run.showsJumps = true
	run.budget = min(run.budget, mostSimulatedValues/len(t.Series))
	if !run.stepper.Dense() { // a map's steps cannot be thinned
		run.budget = min(run.budget, rows.mostRows-1)
	}
	t.Ending, err = run.sample(ctx, rows.next, rows.add)
	if last := len(t.Series) - 1; m.Delayed {
		t.Lagged = t.Series[last]
		t.Series = t.Series[:last]
	}
	return t, err
}

// Sample runs the model in constant memory and passes emit the states and auxiliaries at count
// evenly spaced times, or at every step of a map. A flow that ends early adds a row at its end.
// row is reused between calls. An error from emit ends the run and is returned.
func (m *Model) Sample(
	ctx context.Context, v Values, a Accuracy, count int, emit func(t float64, row []float64) error,
) (Ending, error) {
	if count < 2 {
		return Ending{}, errors.New("at least 2 samples are needed")
	}
	a.RelTol = cmp.Or(a.RelTol, sampleTolerance)
	a.MaxSteps = cmp.Or(a.MaxSteps, sampleSteps)
	run, err := m.newSimulation(v, a, flow.Options{LazyLogs: true, Safety: sampleSafety})
	if err != nil {
		return Ending{}, err
	}
	run.fixedTimes = true
	evenly := func(_, _, _ float64) float64 {
		switch {
		case run.rows >= count:
			return math.Inf(1)
		case run.rows == count-1:
			return run.start + v.Time
		}
		return run.start + v.Time*float64(run.rows)/float64(count-1)
	}
	return run.sample(ctx, evenly, emit)
}
