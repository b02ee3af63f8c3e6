package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// mapSearch follows a map until it can tell where it leads.
type mapSearch struct {
	*iterator
	mapRoom
	// Once ctx is done the steps stop as if their budget were spent, and the verdict is void.
	ctx context.Context
	// drawn is the system with its orbits drawn to the start's totals, which makes them isolated.
	drawn *system.System
	// sizes start as the states' usual sizes, and grow with the orbit.
	usual, sizes []float64
	// underflowed lists the states that became too small for floating point.
	underflowed []int
	// living lists the states that did not start at a zero they cannot leave.
	living []int
	steps  int
}

// mapOutcome follows a map from start for about budget steps. sizes gives the states' usual sizes.
func (s searchable) mapOutcome(ctx context.Context, start, sizes []float64, budget int) Outcome {
	m := &mapSearch{
		iterator: newIterator(s.System, start),
		mapRoom:  *s.room,
		ctx:      ctx,
		drawn:    s.DrawnToTotals(s.laws, start, 1),
		usual:    sizes,
		sizes:    slices.Clone(sizes),
		living:   system.Present(s.Absent(start, sizes)),
	}
	if s.IsRoot(start, system.RootSlack) {
		return m.periodic(start, 1)
	}
	o := m.search(ctx, budget)
	*s.room = m.mapRoom
	e := effort{steps: budget / 2} // as long as the measurement of the exponent
	if o.Kind == OutcomeChaotic || o.Kind == OutcomeQuasiPeriodic {
		trial := invasionTrial{system: s.System, orbit: m.plain, sizes: sizes, effort: e}
		o = withLossesConfirmed(ctx, trial, m.living, o)
	}
	if !m.underflowMatters(o) {
		return o
	}
	if loop, attracts := heteroclinic(ctx, s.System, start, 1, e); attracts {
		return loop
	}
	if swings, grow := m.growingSwings(start); grow {
		return swings
	}
	return undecided(reasonOutOfRange)
}

// search takes about budget steps: half in search of a periodic orbit, and half to measure the Lyapunov exponent.
func (m *mapSearch) search(ctx context.Context, budget int) Outcome {
	const (
		// Legs double from firstLeg, in which a strong contraction is over, until the search has room for four.
		firstLeg      = 64
		legsPerBudget = 8
		// keptSteps hold two of the longest period.
		keptSteps = 2*longestLag + 1
	)
	for leg := firstLeg; m.steps < budget/2 && ctx.Err() == nil; leg = min(2*leg, budget/legsPerBudget+1) {
		if stop := m.advance(leg, min(leg, keptSteps), nil); stop != StopFinished {
			return m.endedBy(stop)
		}
		if o, found := m.repeating(); found {
			return o
		}
	}
	return m.aperiodic(budget / 4)
}

func (m *mapSearch) endedBy(stop Stop) Outcome {
	if stop == StopBudget {
		return undecided(reasonOutOfWork)
	}
	if stop == StopUndefined && m.outOfRange {
		return undecided(reasonOutOfRange)
	}
	return endedBy(stop, float64(m.steps), m.culprit).givenUpAt(m.x)
}

// underflowMatters reports whether the outcome rests on a state that is zero only by underflow, and would grow back.
func (m *mapSearch) underflowMatters(o Outcome) bool {
	switch {
	case len(m.underflowed) == 0:
		return false
	case o.Kind == OutcomeEquilibrium || o.Kind == OutcomeCycle:
		return o.LyapunovExponent > 0
	case o.Kind == OutcomeUnbounded:
		return slices.ContainsFunc(m.underflowed, m.wouldGrow)
	}
	return o.Kind == OutcomeUndecided
}

// wouldGrow reports whether a trace of state i would grow in the next step.
func (m *mapSearch) wouldGrow(i int) bool {
	seeded := slices.Clone(m.x)
	seeded[i] = vanishedShare * m.usual[i]
	image := make([]float64, len(seeded))
	m.system.Map.Step(0, seeded, image)
	return math.Abs(image[i]) > seeded[i]
}

// noteUnderflow records the states that the step from before made zero, by underflow or by cancellation.
func (m *mapSearch) noteUnderflow(before []float64) {
	for i, x := range m.x {
		if x != 0 || before[i] == 0 || slices.Contains(m.underflowed, i) {
			continue
		}
		if math.Abs(before[i]) < vanishedShare*m.usual[i] || slices.Contains(m.crashed, i) {
			m.underflowed = append(m.underflowed, i)
		}
	}
}

// aperiodic classifies the run by its largest Lyapunov exponent (Benettin's method), over two legs of a given length.
func (m *mapSearch) aperiodic(leg int) Outcome {
	const keptSteps = 4000 // outline an invariant curve far more finely than torusDrift
	p := m.newPerturbation()
	var growth, meanLevel [2]float64
	for half := range growth {
		p.growth = 0
		p.levels = 0
		p.rescalings = 0
		keep := half * min(leg, keptSteps) // only the second half's steps are looked at
		if stop := m.advance(leg, keep, p); stop != StopFinished {
			return m.endedBy(stop)
		}
		p.rescale()
		growth[half] = p.growth
		meanLevel[half] = p.levels / float64(p.rescalings)
	}
	if o, found := m.repeating(); found {
		return o
	}
	o := undecided(reasonOutOfWork)
	o.State = m.survivors()
	o.LyapunovExponent = (growth[0] + growth[1]) / float64(2*leg)
	units := m.units()
	kind := aperiodicKind(growth, m.recent, units, 0)
	meanGrowth := growth[0] + meanLevel[1] - meanLevel[0]
	if kind == OutcomeUndecided && fillsCurveUnevenly(meanGrowth, m.recent, units) {
		kind = OutcomeQuasiPeriodic
		o.LyapunovExponent = meanGrowth / float64(leg)
	}
	return o.decidedAs(kind)
}

// units returns each state's size over the recent steps, infinite for one that is dying out.
func (m *mapSearch) units() []float64 {
	const shrinkage = 0.99 // from one half of the steps to the next: more than a steady orbit's box varies
	half := len(m.recent) / 2
	early := extentOf(m.recent[0])
	late := extentOf(m.recent[half])
	for k := range half {
		early.add(m.recent[k])
		late.add(m.recent[len(m.recent)-1-k])
	}
	units := make([]float64, m.system.N)
	for i := range units {
		units[i] = late.magnitude(i)
		dying := units[i] < fadedShare*m.sizes[i] && units[i] < shrinkage*early.magnitude(i)
		if units[i] == 0 || dying {
			units[i] = math.Inf(1)
		}
	}
	return units
}

// survivors returns the current state, without what is dying out.
func (m *mapSearch) survivors() []float64 {
	x := slices.Clone(m.x)
	for i, unit := range m.units() {
		headsForZero := m.system.Factor[i] || math.Abs(x[i]) < vanishedShare*m.sizes[i]
		if math.IsInf(unit, 1) && headsForZero {
			x[i] = 0
		}
	}
	return x
}
