package flow

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// speedTolerance resolves an orbit that passes within a millionth of an equilibrium.
	speedTolerance = 1e-8
	// speedDetail points on each step find the least speed to within a few per cent.
	speedDetail = 4
	// leastSlowing is the least power of the period by which the slowest speed must fall. It is 1 or more
	// on the way to an infinite period, and near 0 along a canard.
	leastSlowing = 0.8
	// leastDepth is the logarithm of a trough that no ordinary swing explains.
	leastDepth = 7
	// Travel is the share of its swing that an orbit would cover in a period at its slowest speed. It is about 1
	// on a relaxation cycle, however slow. Below lingeringTravel, the orbit has all but stopped.
	lingeringTravel = 0.1
	// Below haltedTravel, that speed is lost in the orbit's error, and can fall no further.
	haltedTravel = 1e-6
	// slowDirection bounds |eigenvalue|·period where the slow direction itself sets the period. The product is
	// then the logarithm of the growth or decay along it, which is seldom more than ten.
	slowDirection = 20
)

// Lap is a periodic orbit, as the tests for an infinite period need it.
type Lap struct {
	System *system.System
	Period float64
	// Outline has points, and leaves the System at the orbit's parameters.
	Outline func() Outline
}

// Lap returns the orbit z.
func (s *Shooting) Lap(z []float64) Lap {
	outline := func() Outline { return s.Outline(z, speedDetail, speedTolerance) }
	return Lap{System: s.System, Period: s.Period(z), Outline: outline}
}

// SlowsDown reports whether the slowest speed falls, from the orbit before to this longer one,
// as it must if the period of a bounded orbit is to grow without bound.
func (l Lap) SlowsDown(before Lap) bool {
	outline := l.Outline()
	swing := outline.swing()
	now, nowRelative := l.slowestOn(outline, swing, false), l.slowestOn(outline, swing, true)
	past := before.Outline()
	lengthening := math.Log(l.Period / before.Period)
	slows := func(earlier, now slowPoint) bool {
		return math.Log(earlier.speed/now.speed) > leastSlowing*lengthening || now.speed*l.Period < haltedTravel
	}
	if !slows(before.slowestOn(past, swing, false), now) {
		return false
	}
	// Beside a huge swing, any state seems to stand still. It must do so beside its own size too, or sink ever deeper.
	sinks := math.Log(outline.depth()/past.depth()) > leastSlowing*lengthening && outline.depth() > leastDepth
	return sinks || slows(before.slowestOn(past, swing, true), nowRelative)
}

// depth is the logarithm of the greatest ratio of a positive state's peak to its trough.
func (o Outline) depth() float64 {
	depth := 0.0
	for i, trough := range o.LogMin {
		if d := math.Log(o.Max[i]) - trough; d > depth {
			depth = d
		}
	}
	return depth
}

// Lingers reports whether the orbit all but stops somewhere, as it does beside an equilibrium that can detain it.
func (l Lap) Lingers() bool {
	outline := l.Outline()
	r := l.slowestOn(outline, outline.swing(), false)
	return r.speed*l.Period < lingeringTravel && l.canDetain(r.state)
}

// canDetain reports whether the flow at x is that of a saddle, or has a direction as slow as the period.
// Only there can a cycle stay for ever longer; a canard also slows down, but beside a focus.
func (l Lap) canDetain(x []float64) bool {
	n := l.System.N
	_, jacobian, ok := l.System.Rule.Linearize(0, x)
	if !ok {
		return true // nothing speaks against it
	}
	attracts, repels := false, false
	for _, value := range linalg.Eigenvalues(linalg.Square(jacobian, n, l.System.Stride()), n) {
		if cmplx.Abs(value)*l.Period < slowDirection {
			return true
		}
		attracts = attracts || real(value) < 0
		repels = repels || real(value) > 0
	}
	return attracts && repels
}

// swing is each state's range. A steady state's is infinite, so that its noise counts for nothing.
func (o Outline) swing() []float64 {
	swing := linalg.Moved(o.Max, -1, o.Min)
	for i, peaks := range o.Peaks {
		if len(peaks) == 0 {
			swing[i] = math.Inf(1)
		}
	}
	return swing
}

// slowPoint is the least speed round an orbit, and the state at which it has it.
type slowPoint struct {
	speed float64
	state []float64
}

// slowestOn searches the outline last made, in the given units of the states. If relative is set, the unit of a
// positive state is at most its own size.
func (l Lap) slowestOn(outline Outline, swing []float64, relative bool) slowPoint {
	units := slices.Clone(swing)
	rate := make([]float64, l.System.N)
	origin := make([]float64, l.System.N)
	r := slowPoint{speed: math.Inf(1)}
	for _, point := range outline.Points {
		l.System.Rule.Into(0, point, rate)
		for i, x := range point {
			if relative && outline.Min[i] >= 0 && x > 0 && !math.IsInf(swing[i], 0) {
				units[i] = min(swing[i], x)
			}
		}
		speed := linalg.Distance(rate, origin, units)
		if speed < r.speed {
			r.speed = speed
			r.state = point
		}
	}
	return r
}

// MeetsSaddle reports whether the orbit is slowest right beside a saddle, by one step of Newton's method from there.
// That step must change a positive state by little of itself, or else take it to zero.
func (l Lap) MeetsSaddle() bool {
	const nearShare = 0.02
	outline := l.Outline()
	swing := outline.swing()
	x := l.slowestOn(outline, swing, false).state
	if x == nil {
		return false
	}
	n := l.System.N
	rate, full, _ := l.System.Rule.Linearize(0, x)
	step, jacobian := slices.Clone(rate), linalg.Square(full, n, l.System.Stride())
	matrix := slices.Clone(jacobian)
	for _, law := range l.System.Laws() { // the step keeps the totals
		copy(matrix[law.Dependent*n:], law.Weights)
		step[law.Dependent] = 0
	}
	var lu linalg.LU
	if !lu.Factor(matrix, n, 0) {
		return false
	}
	lu.Solve(step)
	for i, change := range step {
		near := math.Abs(change) <= nearShare*swing[i]
		if outline.Min[i] > 0 {
			near = near && min(math.Abs(change), math.Abs(change-x[i])) <= nearShare*x[i]
		}
		if !near {
			return false
		}
	}
	values := linalg.Eigenvalues(jacobian, n)
	return len(values) > 0 && real(values[0])*l.Period < -1 && real(values[n-1])*l.Period > 1
}
