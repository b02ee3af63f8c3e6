package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// mapSearch follows a map until it can tell where it leads.
type mapSearch struct {
	*iterator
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
	// recent holds the last steps, oldest first.
	recent [][]float64
	steps  int
}

// mapOutcome follows a map from start for about budget steps. sizes gives the states' usual sizes.
func mapOutcome(ctx context.Context, s *system.System, start, sizes []float64, budget int) Outcome {
	m := &mapSearch{
		iterator: newIterator(s, start),
		ctx:      ctx,
		drawn:    s.DrawnToTotals(s.Laws(), start, 1),
		usual:    sizes,
		sizes:    slices.Clone(sizes),
		living:   system.Present(s.Absent(start, sizes)),
	}
	if s.IsRoot(start, system.RootSlack) {
		return m.periodic(start, 1)
	}
	o := m.search(ctx, budget)
	e := effort{steps: budget / 2} // as long as the measurement of the exponent
	if o.Kind == OutcomeChaotic || o.Kind == OutcomeQuasiPeriodic {
		o = withLossesConfirmed(ctx, invasionTrial{system: s, sizes: sizes, effort: e}, m.living, o)
	}
	if !m.underflowMatters(o) {
		return o
	}
	if loop, attracts := heteroclinic(ctx, s, start, 1, e); attracts {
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

// noteUnderflow records the states that the step from before made zero, by underflow or by
// cancellation, as in 1 - exp(-x).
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
	var growth [2]float64
	for half := range growth {
		p.growth = 0
		if stop := m.advance(leg, min(leg, keptSteps), p); stop != StopFinished {
			return m.endedBy(stop)
		}
		growth[half] = p.growth
	}
	if o, found := m.repeating(); found {
		return o
	}
	o := undecided(reasonOutOfWork)
	o.State = m.survivors()
	o.LyapunovExponent = (growth[0] + growth[1]) / float64(2*leg)
	return o.decidedAs(aperiodicKind(growth, m.recent, m.units(), 0))
}

// perturbation is a tangent vector, carried along an orbit by v ↦ J·v.
type perturbation struct {
	vector, next []float64
	// growth is the logarithm of all that rescaling has divided out.
	growth float64
}

// newPerturbation moves each living state by a different share, so that it lies on no line of symmetry.
func (m *mapSearch) newPerturbation() *perturbation {
	p := &perturbation{vector: make([]float64, m.system.N), next: make([]float64, m.system.N)}
	for _, i := range m.living {
		p.vector[i] = m.sizes[i] / float64(i+1)
	}
	return p
}

func (p *perturbation) apply(jacobian []float64, stride int) {
	linalg.Multiply(p.next, jacobian, p.vector, len(p.vector), stride, 1)
	p.vector, p.next = p.next, p.vector
}

func (p *perturbation) rescale() {
	size := linalg.MaxAbs(p.vector)
	p.growth += math.Log(size)
	for i := range p.vector {
		p.vector[i] /= size
	}
}

// advance takes count steps and keeps the last few. It carries p along, unless that is nil.
func (m *mapSearch) advance(count, keep int, p *perturbation) Stop {
	const rescaleEvery = 8 // steps: too few to overflow in, and enough to make the logarithm cheap
	n := m.system.N
	kept := make([]float64, 0, keep*n)
	m.recent = m.recent[:0]
	before := make([]float64, n)
	for k := range count {
		if k%stepsPerCancelCheck == 0 && m.ctx.Err() != nil {
			return StopBudget
		}
		m.steps++
		copy(before, m.x)
		var stop Stop
		if p == nil {
			stop = m.step(0)
		} else {
			next, jacobian, _ := m.system.Map.Linearize(0, m.x)
			p.apply(jacobian, m.system.Stride())
			if k%rescaleEvery == 0 || k == count-1 {
				p.rescale()
			}
			stop = m.accept(next)
		}
		if stop != StopFinished {
			return stop
		}
		m.noteUnderflow(before)
		if k >= count-keep {
			kept = append(kept, m.x...)
			m.recent = append(m.recent, kept[len(kept)-n:])
		}
	}
	return StopFinished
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
