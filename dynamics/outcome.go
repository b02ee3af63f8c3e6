package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// OutcomeKind names what a run does in the long run.
type OutcomeKind string

// The kinds of outcome.
const (
	OutcomeEquilibrium   OutcomeKind = "equilibrium"
	OutcomeCycle         OutcomeKind = "cycle"
	OutcomeQuasiPeriodic OutcomeKind = "quasi-periodic"
	OutcomeChaotic       OutcomeKind = "chaotic"
	OutcomeCollapse      OutcomeKind = "collapse"
	OutcomeUnbounded     OutcomeKind = "unbounded"
	OutcomeUndecided     OutcomeKind = "undecided"
	// OutcomeGrowingOscillation is for populations whose peaks rise, and whose troughs deepen, without limit.
	OutcomeGrowingOscillation OutcomeKind = "growing-oscillation"
	// OutcomeHeteroclinic is the approach to a loop of saddles, with ever longer stays at each.
	OutcomeHeteroclinic OutcomeKind = "heteroclinic"
)

// Outcome is where a run leads. Finding it may take the run far beyond its time span.
type Outcome struct {
	Kind OutcomeKind
	// State is the equilibrium, or a point of the attractor. States that die out are zero in it.
	// For an undecided run it is the last state, if that is known.
	State []float64
	// Extinct lists the states that cannot become negative, and are zero in the long run.
	Extinct []int
	// Period is that of a cycle.
	Period float64
	// Samples counts the periods of the forcing, or the returns of an event, in one period of a forced or
	// pulsed model's cycle. It is 0 if nothing moves but a clock.
	Samples int
	// Peaks counts each state's maxima in one period of a flow's cycle.
	Peaks []int
	// Growth is the factor by which each swing of the state Culprit exceeds the last, or by which
	// each round of a heteroclinic cycle outlasts the last. It is 0 where the swings keep to no one factor.
	Growth float64
	// Saddles are those of a heteroclinic cycle, in the order of the visits.
	Saddles [][]float64
	// Neutral marks a cycle that is one of a family of closed orbits, and does not attract.
	Neutral bool
	// OnJump marks a rest on a jump in the equations, which pushes back from both sides. No rate need be
	// zero there, so it is not among the Equilibria.
	OnJump bool
	// Time is that of a collapse, or at which an unbounded run was given up.
	// Culprit is the state concerned.
	Time    float64
	Culprit int
	// LyapunovExponent is the largest one, or NaN where it is not known.
	LyapunovExponent float64
	// Reason says why the outcome is undecided.
	Reason string
	// Later is set where the run survives its time span but collapses afterwards.
	// Kind is then OutcomeUndecided, and Later's Time may be an estimate.
	Later *Outcome

	// last is the state at which an unbounded run was given up.
	last []float64
	// sample is set for a forced or pulsed model.
	sample *samplePoint
}

// oscillates reports whether the outcome is an attractor other than an equilibrium.
func (o Outcome) oscillates() bool {
	return o.Kind == OutcomeCycle || o.Kind == OutcomeQuasiPeriodic || o.Kind == OutcomeChaotic
}

const (
	// longestLag is the most steps in one period of a map's recognised cycle: six doublings.
	longestLag = 64
	// fadedShare of its size is where a state may be on its way to zero, and too small to serve as a unit.
	fadedShare = 1e-3
	// vanishedShare of its size is where a falling state that can change sign is taken for zero.
	// It is far below fadedShare, since such a state may only be settling near zero.
	vanishedShare = 1e-9
	// reasonOutOfWork is the Reason of a run that used its whole budget.
	reasonOutOfWork = "it was still changing when the work budget ran out"
	// reasonStillGrowing replaces it for an oscillation whose peaks were rising.
	reasonStillGrowing = "the swings were still growing when the work budget ran out"
	// reasonMayRecover is the Reason of a run that may or may not have lost a state.
	reasonMayRecover = "a state has become very rare, but its mean growth rate is not clearly negative"
	// reasonOutOfRange is the Reason of a run whose states are too small or too large to follow.
	reasonOutOfRange = "the run lies at the limit of floating point"
	// reasonGrazed is the Reason of a run whose Ending is Grazed.
	reasonGrazed = "the run comes within its own error of a jump in the equations"
)

// Outcome finds where the run from v leads. t is that run as Simulate gave it; if nil, it is computed.
func (m *Model) Outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	if err := m.Check(v); err != nil {
		return Outcome{}, err
	}
	if m.Noisy {
		t = nil
	}
	return m.analyst(v).outcome(ctx, v, t)
}

func (m ordinary) outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	return m.outcomeBy(ctx, v, t, func() Outcome {
		o := m.longRun(ctx, m.system(v), v, thorough().forValues(v))
		if o.Kind == OutcomeCollapse || o.Kind == OutcomeUnbounded {
			o.Time += m.StartTime()
		}
		return o
	})
}

// outcomeBy reports a run that breaks off within its time span, and otherwise asks longRun.
func (m *Model) outcomeBy(ctx context.Context, v Values, t *Trajectory, longRun func() Outcome) (Outcome, error) {
	var err error
	if t == nil {
		t, err = m.Simulate(ctx, v, Accuracy{})
	}
	if err != nil {
		return Outcome{}, err
	}
	end := t.Ending
	if end.Stop == StopCollapse && !m.Discrete {
		if tight, err := m.ending(ctx, v, v.Time); err == nil && tight.Stop != StopBudget {
			end = tight
		}
	}
	cutShort := end.Stop != StopFinished && end.Stop != StopBudget
	if cutShort && end.Grazed {
		return undecided(reasonGrazed), ctx.Err()
	}
	if cutShort && !end.OutOfRange {
		return endedBy(end.Stop, end.Time, end.Culprit), ctx.Err()
	}
	o := longRun()
	lostAState := m.Discrete && o.Reason == reasonOutOfRange
	if end.Stop == StopUnbounded && o.Kind != OutcomeGrowingOscillation && !lostAState {
		o = endedBy(end.Stop, end.Time, end.Culprit)
	}
	if o.Kind == OutcomeCollapse && end.Stop == StopFinished {
		o = m.laterCollapse(ctx, v, o, end.Time)
	}
	return o, ctx.Err()
}

// laterCollapse is the outcome of a run that lasts until survived, and collapses afterwards.
func (m *Model) laterCollapse(ctx context.Context, v Values, collapse Outcome, survived float64) Outcome {
	// The search skips ahead along slow spirals, so its time is an estimate. Twice that leaves room for its error.
	span := 2 * max(collapse.Time-m.StartTime(), v.Time)
	if tight, err := m.ending(ctx, v, span); err == nil && tight.Stop == StopCollapse {
		collapse.Time = tight.Time
	}
	collapse.Time = max(collapse.Time, survived)
	o := undecided("it has not settled by the end of the time span")
	o.Later = &collapse
	return o
}

// ending runs from v for a span at full accuracy, only to see how the run ends.
func (m *Model) ending(ctx context.Context, v Values, span float64) (Ending, error) {
	v.Time = span
	accuracy := Accuracy{MaxSteps: 2 * thorough().steps} // a tighter tolerance takes more steps
	discard := func(float64, []float64) error { return nil }
	return m.Sample(ctx, v, accuracy, 2, discard)
}

// searchable is a system with what all searches for its outcomes share, whatever its free parameters are.
type searchable struct {
	*system.System
	laws system.Laws
	// room is nil for a flow.
	room *mapRoom
}

func newSearchable(s *system.System) searchable {
	if !s.Discrete {
		return searchable{System: s, laws: s.Laws()}
	}
	return searchable{System: s, laws: s.Laws(), room: &mapRoom{plain: s.NewOrbit(false), linearized: s.NewOrbit(true)}}
}

// longRun follows s from v's start until its long-run behaviour is known, or the effort is spent.
func (m *Model) longRun(ctx context.Context, s *system.System, v Values, e effort) Outcome {
	return m.search(ctx, newSearchable(s), v, e)
}

// search is longRun for a system that serves many runs.
func (m *Model) search(ctx context.Context, s searchable, v Values, e effort) Outcome {
	e = e.forCost(s.StepCost())
	if !s.Autonomous {
		return undecided("the equations depend on t")
	}
	sizes := m.sizes(v)
	follow := func(start, sizes []float64) Outcome {
		if s.Discrete {
			return s.mapOutcome(ctx, start, sizes, mapStepsPerStep*e.steps)
		}
		return newFlowSearch(s, Values{Start: start, Time: v.Time}, sizes, e).outcome(ctx)
	}
	o := followToAnySize(s.System, follow, v.Start, sizes)
	if !s.Discrete && nearUnderflow(o) {
		return undecided(reasonOutOfRange)
	}
	o.Extinct = extinctStates(s.System, o, v.Start, sizes)
	return o
}

// nearUnderflow reports whether a flow's unsettled motion may be no more than rounding among tiny numbers.
func nearUnderflow(o Outcome) bool {
	const (
		tinyState  = 1e-250 // near the solver's absolute tolerance of 1e-290, where relative accuracy ends
		tinyPeriod = 1e-100 // far below the shortest time span allowed, so no true period
	)
	isTiny := func(x float64) bool { return x != 0 && math.Abs(x) < tinyState }
	unsettled := o.oscillates() || o.Kind == OutcomeUndecided
	return unsettled && o.Period < tinyPeriod && slices.ContainsFunc(o.State, isTiny)
}

// extinctStates lists the populations, marked or not, that are zero all over the outcome's attractor.
func extinctStates(s *system.System, o Outcome, start, sizes []float64) []int {
	if o.Kind == OutcomeUndecided {
		return nil
	}
	var extinct []int
	for i, x := range o.State {
		isPopulation := s.Population[i] || (s.Factor[i] || s.NonNegative[i]) && start[i] >= 0
		returns := slices.ContainsFunc(o.Saddles, func(saddle []float64) bool { return saddle[i] != 0 })
		if x != 0 || !isPopulation || returns {
			continue
		}
		if o.Kind == OutcomeEquilibrium || s.Absent(o.State, sizes)[i] {
			extinct = append(extinct, i)
		}
	}
	return extinct
}

func undecided(reason string) Outcome {
	return Outcome{Kind: OutcomeUndecided, Reason: reason, LyapunovExponent: math.NaN()}
}

// endedBy is the outcome of a run that could not go on.
func endedBy(stop Stop, time float64, culprit int) Outcome {
	o := Outcome{Time: time, Culprit: culprit, LyapunovExponent: math.NaN()}
	switch stop {
	case StopCollapse:
		o.Kind = OutcomeCollapse
	case StopUnbounded:
		o.Kind = OutcomeUnbounded
	default:
		return undecided(fmt.Sprintf("%s at t = %.6g", causeOf(stop), time))
	}
	return o
}

// causeOf words a stop that is no outcome.
func causeOf(stop Stop) string {
	switch stop {
	case StopPiledUp:
		return "the events pile up"
	case StopHalted:
		return "an event ends the run"
	}
	return "the equations have no finite value"
}

// reasonBeyondSpan is the Reason of a run that stops after its time span, at a time that is not known.
func reasonBeyondSpan(stop Stop) string { return causeOf(stop) + " further on" }
