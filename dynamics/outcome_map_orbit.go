package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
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

// repeating looks for a lag after which the steps nearly repeat, and solves for the orbit there.
func (m *mapSearch) repeating() (Outcome, bool) {
	units := m.units()
	for i, unit := range units {
		if !math.IsInf(unit, 1) {
			m.sizes[i] = max(m.sizes[i], unit)
		}
	}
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
		if max(gap, before) < exactRepeat && slices.Equal(x, m.x) && m.closesExactly(lag) {
			return m.periodic(x, lag), true
		}
	}
	return Outcome{}, false
}

// closesExactly reports whether each state is back after lag steps, measured by its own size in that time.
func (m *mapSearch) closesExactly(lag int) bool {
	period := m.recent[len(m.recent)-1-lag:]
	box := extentOf(m.x)
	for _, x := range period {
		box.add(x)
	}
	for i, x := range m.x {
		if math.Abs(x-period[0][i]) > exactRepeat*box.magnitude(i) {
			return false
		}
	}
	return true
}

// attractingOrbit solves for an orbit of period lag that is near enough to x, and stable enough, to attract it.
func (m *mapSearch) attractingOrbit(x []float64, lag int, units []float64) (Outcome, bool) {
	point := m.solveOrbit(x, lag)
	if point == nil {
		return Outcome{}, false
	}
	point = m.withExactZeros(point, x, lag)
	distance := linalg.Distance(point, x, units)
	if !(distance < mapCorrection) {
		return Outcome{}, false
	}
	o := m.periodic(point, lag)
	// Beside a bifurcation, r ↦ r(|μ| + a·r²): the cubic term outweighs a weak contraction until r is very small.
	logMultiplier := o.LyapunovExponent * max(1, o.Period)
	return o, logMultiplier < -boundaryWidth-mapCubicBound*distance*distance
}

// withExactZeros solves again on the face that Newton's method was heading for, where it has left
// only a remnant of some states of x.
func (m *mapSearch) withExactZeros(point, x []float64, period int) []float64 {
	const remnant = 1e-6 // of the run's own value: a true state of the orbit is far nearer to that
	onFace := slices.Clone(point)
	for i, v := range point {
		// x has zero already for a state that was seen to die out, though the run's own is not yet that.
		if math.Abs(v) < remnant*max(math.Abs(x[i]), math.Abs(m.x[i])) {
			onFace[i] = 0
		}
	}
	if slices.Equal(onFace, point) {
		return point
	}
	if exact := m.solveOrbit(onFace, period); exact != nil {
		return exact
	}
	return point
}

// solveOrbit solves Fᵖ(x) = x by Newton's method on the face of x. It returns nil if that fails.
func (m *mapSearch) solveOrbit(x []float64, period int) []float64 {
	problem := newFixedPoints(m.drawn, m.system.Absent(x, m.sizes), period, m.sizes, nil)
	if len(problem.present) == 0 {
		return x
	}
	solver := arc.Solver{Problem: problem, Tolerance: orbitTolerance}
	solver.StopWith(m.ctx)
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
	units := slices.Clone(m.sizes)
	for i, v := range x {
		if m.system.Factor[i] && v != 0 {
			units[i] = math.Abs(v) // such a state keeps its relative accuracy at any size
		}
	}
	image := slices.Clone(x)
	for period := 1; period < lag; period++ {
		next, _, _ := m.system.Map.Linearize(0, image) // as the orbit was solved, where a step has an error
		copy(image, next)
		if lag%period == 0 && linalg.Distance(image, x, units) < samePoint {
			return period
		}
	}
	return lag
}

// exponentOf is ln|μ|/period for the largest multiplier μ of the periodic orbit through x, or NaN.
func (m *mapSearch) exponentOf(x []float64, period int) float64 {
	const leastMultiplier = 1e-16 // rounding: it keeps a superstable orbit's exponent finite
	_, jacobian, ok := power(m.drawn, x, period)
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
