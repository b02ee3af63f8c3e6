package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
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
)

// Outcome is where a run leads. Judging it may take the run far beyond its time span.
type Outcome struct {
	Kind OutcomeKind
	// State is the equilibrium, or a point of the attractor. States that die out are zero in it.
	// For an undecided run it is the last state, if that is known.
	State []float64
	// Extinct lists the populations and self-multiplying states that are zero in the long run.
	Extinct []int
	// Period is that of a cycle.
	Period float64
	// Neutral marks a cycle that is one of a family of closed orbits, and does not attract.
	Neutral bool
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
}

// effort is how hard to look for an outcome.
type effort struct {
	// steps bounds the run, and stretch the measurement of a flow's Lyapunov exponent after it.
	steps, stretch int
	tolerance      float64
}

func thorough() effort { return effort{steps: 30_000, stretch: 60_000, tolerance: 1e-9} }

// brief is for surveys of thousands of runs.
func brief() effort { return effort{steps: 800, stretch: 600, tolerance: 1e-6} }

func (e effort) times(factor int) effort {
	e.steps, e.stretch = factor*e.steps, factor*e.stretch
	return e
}

// Outcome judges the run from v. t is that run as Simulate gave it; if nil, it is computed.
func (m *Model) Outcome(ctx context.Context, v Values, t *Trajectory) (Outcome, error) {
	err := m.Check(v)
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
	if end.Stop != StopFinished && end.Stop != StopBudget {
		return endedBy(end.Stop, end.Time, end.Culprit), ctx.Err()
	}
	o := m.judge(ctx, m.system(v), v, thorough())
	if o.Kind == OutcomeCollapse && end.Stop == StopFinished {
		later := o
		// The judgement skips ahead along slow spirals, and so only estimates the time.
		if tight, err := m.ending(ctx, v, 2*max(o.Time, v.Time)); err == nil && tight.Stop == StopCollapse {
			later.Time = tight.Time
		}
		later.Time = max(later.Time, end.Time)
		o = undecided("it has not settled by the end of the time span")
		o.Later = &later
	}
	return o, ctx.Err()
}

// ending runs from v for a span at full accuracy, only to see how the run ends.
func (m *Model) ending(ctx context.Context, v Values, span float64) (Ending, error) {
	v.Time = span
	return m.Sample(ctx, v, Accuracy{MaxSteps: 2 * thorough().steps}, 2, func(float64, []float64) error { return nil })
}

func (m *Model) judge(ctx context.Context, s *system.System, v Values, e effort) Outcome {
	var o Outcome
	cost := max(2000, s.Rule.Size())
	switch e.steps, e.stretch = e.steps*2000/cost, e.stretch*2000/cost; {
	case !s.Autonomous:
		return undecided("the equations depend on t")
	case m.Discrete:
		o = judgeMap(ctx, s, v.Start, m.sizes(v), 4*e.steps)
	default:
		o = judgeFlow(ctx, s, v, m.sizes(v), e)
	}
	if slices.ContainsFunc(o.State, func(x float64) bool { return x != 0 && math.Abs(x) < 1e-250 }) && o.Period < 1e-100 && o.Kind != OutcomeEquilibrium && !m.Discrete {
		return undecided("the run lies at the limit of floating point")
	}
	for i, x := range o.State {
		if x == 0 && o.Kind != OutcomeUndecided && (s.Population[i] || s.Factor[i] && v.Start[i] >= 0) && (o.Kind == OutcomeEquilibrium || s.Absent(o.State, m.sizes(v))[i]) {
			o.Extinct = append(o.Extinct, i)
		}
	}
	return o
}

func undecided(reason string) Outcome {
	return Outcome{Kind: OutcomeUndecided, Reason: reason, LyapunovExponent: math.NaN()}
}

func endedBy(stop Stop, time float64, culprit int) Outcome {
	o := Outcome{Kind: OutcomeCollapse, Time: time, Culprit: culprit, LyapunovExponent: math.NaN()}
	if stop == StopUnbounded {
		o.Kind = OutcomeUnbounded
	} else if stop != StopCollapse {
		o = undecided(fmt.Sprintf("the equations have no finite value at t = %.6g", time))
	}
	return o
}

// extent is the box round some points.
type extent struct{ low, high []float64 }

func extentOf(x []float64) extent {
	return extent{append([]float64(nil), x...), append([]float64(nil), x...)}
}

func (e extent) add(x []float64) {
	for i, low := range e.low {
		if v := x[i]; v < low {
			e.low[i] = v
		} else if v > e.high[i] {
			e.high[i] = v
		}
	}
}

// wandering judges a run that neither settled nor closed, from how a perturbation grew in two
// successive stretches and from points that it visited: a map's steps or a flow's peaks.
// scale gives the units of those points.
func wandering(growth [2]float64, points [][]float64, scale []float64) OutcomeKind {
	half := len(points) / 2
	if half < 8 {
		return OutcomeUndecided
	}
	early, late := extentOf(points[0]), extentOf(points[half])
	nearest := math.Inf(1)
	for k := range half {
		early.add(points[k])
		late.add(points[half+k])
		for _, recent := range points[len(points)-4:] {
			nearest = min(nearest, linalg.Distance(points[k], recent, scale))
		}
	}
	size := linalg.Distance(early.low, early.high, scale)
	drift := max(linalg.Distance(early.low, late.low, scale), linalg.Distance(early.high, late.high, scale)) / size
	switch {
	case !(size > 1e-4):
	case min(growth[0], growth[1]) > 4 && min(growth[0], growth[1]) > max(growth[0], growth[1])/3 && drift < 0.5 && nearest < 0.3*size:
		return OutcomeChaotic
	case half >= 100 && math.Abs(growth[1]) < 2 && math.Abs(growth[0]+growth[1]) < 5 && drift < 0.005 && nearest < 0.05*size && spreadOut(points[half:], scale, size):
		return OutcomeQuasiPeriodic
	}
	return OutcomeUndecided
}

// spreadOut tells points that fill a curve from points that creep towards a cycle. On a curve,
// the nearest return within some lag is about 1/lag of the way round.
func spreadOut(points [][]float64, scale []float64, size float64) bool {
	last := len(points) - 1
	for lag := 1; lag <= min(longestLag, last); lag++ {
		if linalg.Distance(points[last], points[last-lag], scale) < 0.02*size/float64(lag) {
			return false
		}
	}
	return true
}
