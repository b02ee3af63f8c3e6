package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// effort is how hard to look for an outcome.
type effort struct {
	// steps bounds the run, and stretch the measurement of a flow's Lyapunov exponent after it.
	steps, stretch int
	tolerance      float64
	// mostFactor, if over 1, is the multiple of that budget which a run may take while it is still changing.
	mostFactor int
	// confirm marks a budget so short that a transient can mimic chaos or a torus, which are judged by statistics.
	// Such a verdict then needs confirmFactor times the budget.
	confirm bool
}

const (
	// preciseFactor is the extra work that the Precise options promise.
	preciseFactor = 10
	// confirmFactor makes the whole run several times as long as the transient that it would expose.
	confirmFactor = 3
	// mapStepsPerStep is how many steps of a map an effort allows for each of a flow, which costs more.
	mapStepsPerStep = 4
	// ordinaryCost is the most instructions that a rule may take and keep its whole budget.
	// Only models of dozens of states pass it.
	ordinaryCost = 2000
)

// thorough is for a single run. It follows hundreds of turns, enough for a Lyapunov exponent to about 2 %.
func thorough() effort { return effort{steps: 30_000, stretch: 60_000, tolerance: 1e-9} }

// brief is for surveys of thousands of runs. It follows a few dozen turns.
func brief() effort { return effort{steps: 800, stretch: 600, tolerance: 1e-6} }

func (e effort) times(factor int) effort {
	e.steps *= factor
	e.stretch *= factor
	return e
}

// forCost cuts the budget of a costly rule, so that it takes no longer than an ordinary one.
func (e effort) forCost(cost int) effort {
	cost = max(cost, ordinaryCost)
	e.steps = e.steps * ordinaryCost / cost
	e.stretch = e.stretch * ordinaryCost / cost
	return e
}

// forValues cuts the budget where values are so extreme that formulas leave the range of floating point.
// Each is then evaluated again in wide numbers, and the whole budget would take seconds.
func (e effort) forValues(v Values) effort {
	const wideCost = 8 // of an evaluation in wide numbers, in plain ones
	isExtreme := func(value float64) bool { return value != 0 && !expr.Moderate(value) }
	isHuge := func(value float64) bool { return math.Abs(value) > 1 && isExtreme(value) }
	if slices.ContainsFunc(v.Parameters, isExtreme) || slices.ContainsFunc(v.Start, isHuge) {
		e.steps /= wideCost
		e.stretch /= wideCost
	}
	return e
}

// quickOutcome is longRun for one of many points. A flow's run is continued where it needs more work.
// A map's is repeated, with at most mostMapFactor times the budget, and that verdict stands.
func (m *Model) quickOutcome(ctx context.Context, s searchable, v Values, e effort) Outcome {
	const (
		// plainGrowth, in e-foldings over a map's budget, is chaos that has outlasted any ordinary transient.
		plainGrowth = 40
		// mostMapFactor leaves only the slowest cells beside a bifurcation. A map has no slow phases to wait for.
		mostMapFactor = 6
	)
	e.confirm = true
	o := m.search(ctx, s, v, e)
	if !s.Discrete {
		return o
	}
	// Each step is a point, so even a brief run has enough of them to tell a spiral from a torus.
	if o.Kind == OutcomeChaotic && o.LyapunovExponent*float64(e.steps) < plainGrowth {
		o = m.search(ctx, s, v, e.times(confirmFactor))
	}
	if o.needsMoreWork() && e.mostFactor > 1 {
		o = m.search(ctx, s, v, e.times(min(e.mostFactor, mostMapFactor)))
	}
	return o
}

// needsMoreWork reports whether a longer run might decide the outcome.
func (o Outcome) needsMoreWork() bool {
	return o.Reason == reasonOutOfWork || o.Reason == reasonStillGrowing || o.Reason == reasonMayRecover
}
