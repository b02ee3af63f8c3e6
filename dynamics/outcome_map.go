package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// When a map's steps repeat well enough to solve for a periodic orbit. Distances are relative to the states' sizes.
const (
	// mapGap is well within the reach of Newton's method. The gap one period earlier may be ten times
	// as wide, which still keeps out a chance return.
	mapGap        = 2e-3
	mapEarlierGap = 2e-2
	// mapCorrection is as far as Newton's method may move the point. Further off lies another orbit.
	mapCorrection = 0.02
	// mapAttempts covers a period and its double, which is where an approach from alternate sides first shows.
	mapAttempts = 2
	// mapCubicBound is the largest cubic coefficient of the normal form allowed for.
	mapCubicBound = 30
	// exactRepeat is a gap that rounding alone leaves, so the orbit is periodic even if it does not attract.
	exactRepeat = 1e-14
	// samePoint is above the error of a solved orbit, and below the split of one that has just doubled.
	samePoint = 1e-8
)

// mapSearch follows a map until it can tell where it leads.
type mapSearch struct {
	*iterator
	sizes []float64
	// living lists the states that did not start at a zero they cannot leave.
	living []int
	// recent holds the last steps, oldest first.
	recent [][]float64
	steps  int
}

// mapOutcome follows a map for about budget steps: half in search of a periodic orbit, and half to
// measure the Lyapunov exponent. sizes gives the states' usual sizes.
func mapOutcome(ctx context.Context, s *system.System, start, sizes []float64, budget int) Outcome {
	const (
		// Legs double from firstLeg, in which a strong contraction is over, until the search has room for four.
		firstLeg      = 64
		legsPerBudget = 8
		// keptSteps hold two of the longest period.
		keptSteps = 2*longestLag + 1
	)
	m := &mapSearch{iterator: newIterator(s, start), sizes: sizes, living: system.Present(s.Absent(start, sizes))}
	if s.IsRoot(start, system.RootSlack) {
		return m.periodic(start, 1)
	}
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

func (m *mapSearch) endedBy(stop Stop) Outcome { return endedBy(stop, float64(m.steps), m.culprit) }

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
	return o.decidedAs(aperiodicKind(growth, m.recent, m.units()))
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
	for k := range count {
		m.steps++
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

// repeating looks for a lag after which the steps nearly repeat, and solves for the orbit there.
func (m *mapSearch) repeating() (Outcome, bool) {
	units := m.units()
	last := len(m.recent) - 1
	attempts := 0
	for lag := 1; lag <= min(longestLag, last/2) && attempts < mapAttempts; lag++ {
		gap := linalg.Distance(m.recent[last], m.recent[last-lag], units)
		before := linalg.Distance(m.recent[last-lag], m.recent[last-2*lag], units)
		if gap > mapGap || before > mapEarlierGap {
			continue
		}
		attempts++
		x := m.survivors()
		if o, found := m.attractingOrbit(x, lag, units); found {
			return o, true
		}
		if max(gap, before) < exactRepeat && slices.Equal(x, m.x) {
			return m.periodic(x, lag), true
		}
	}
	return Outcome{}, false
}

// attractingOrbit solves for an orbit of period lag that is near enough to x, and stable enough, to attract it.
func (m *mapSearch) attractingOrbit(x []float64, lag int, units []float64) (Outcome, bool) {
	point := m.solveOrbit(x, lag)
	if point == nil {
		return Outcome{}, false
	}
	distance := linalg.Distance(point, x, units)
	if !(distance < mapCorrection) {
		return Outcome{}, false
	}
	o := m.periodic(point, lag)
	// Beside a bifurcation, r ↦ r(|μ| + a·r²): the cubic term outweighs a weak contraction until r is very small.
	logMultiplier := o.LyapunovExponent * max(1, o.Period)
	return o, logMultiplier < -boundaryWidth-mapCubicBound*distance*distance
}

// solveOrbit solves Fᵖ(x) = x by Newton's method on the face of x. It returns nil if that fails.
func (m *mapSearch) solveOrbit(x []float64, period int) []float64 {
	problem := newFixedPoints(m.system, m.system.Absent(x, m.sizes), period, m.sizes, nil)
	if len(problem.present) == 0 {
		return x
	}
	solver := arc.Solver{Problem: problem, Tolerance: orbitTolerance}
	z := solver.Correct(problem.unknowns(x), nil)
	if z == nil {
		return nil
	}
	if point := problem.state(z); m.system.Admissible(point) {
		return point
	}
	return nil
}

// periodic describes the orbit through x, which repeats after lag steps if not sooner.
func (m *mapSearch) periodic(x []float64, lag int) Outcome {
	period := m.leastPeriod(x, lag)
	o := Outcome{Kind: OutcomeEquilibrium, State: slices.Clone(x), LyapunovExponent: m.exponentOf(x, period)}
	if period > 1 {
		o.Kind = OutcomeCycle
		o.Period = float64(period)
	}
	return o
}

// leastPeriod returns the least divisor of lag after which the orbit is back at x.
func (m *mapSearch) leastPeriod(x []float64, lag int) int {
	it := newIterator(m.system, x)
	for period := 1; period < lag; period++ {
		it.step(0)
		if lag%period == 0 && linalg.Distance(it.x, x, m.sizes) < samePoint {
			return period
		}
	}
	return lag
}

// exponentOf is ln|μ|/period for the largest multiplier μ of the periodic orbit through x, or NaN.
func (m *mapSearch) exponentOf(x []float64, period int) float64 {
	const leastMultiplier = 1e-16 // rounding: it keeps a superstable orbit's exponent finite
	_, jacobian, ok := power(m.system, x, period)
	if !ok {
		return math.NaN()
	}
	multipliers := linalg.Eigenvalues(linalg.Submatrix(jacobian, m.system.Stride(), m.living), len(m.living))
	margins := spectrumOf(multipliers, true).Margins
	if len(margins) == 0 {
		return math.NaN()
	}
	largest := 1 + margins[len(margins)-1]
	return math.Log(max(largest, leastMultiplier)) / float64(period)
}
