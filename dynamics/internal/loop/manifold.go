package loop

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A manifold starts firstOffset of the states' size from its saddle. The error is about its square, and fades.
	firstOffset = 1e-4
	// manifoldTolerance need only show on which side it passes a saddle.
	manifoldTolerance = 1e-6
	// manifoldSteps is several laps of a smooth orbit, and one of a stiff one.
	manifoldSteps = 250
	// escape is the multiple of the states' size beyond which it is not expected back.
	escape = 1e4
	// It passes a saddle if it comes within passRadius of its own swing, and ends there within arrivalRadius.
	passRadius    = 0.5
	arrivalRadius = 1e-3
	// mostTurns of a state make two laps, after which a spiral has nothing more to show.
	mostTurns = 4
)

// planeSaddle is a saddle of a flow of two states, with its eigenvectors in units of scale.
type planeSaddle struct {
	x, scale []float64
	// axes are the unstable and the stable eigenvector: those along which it is left, forwards and backwards in time.
	axes  [2][]float64
	trace float64
}

// The directions of time.
const (
	forwards  = 0
	backwards = 1
)

// planeSaddleNear solves for the saddle near x, or returns nil. Its axes keep to the side of like's, if that is set.
func (f *Flow) planeSaddleNear(x, p []float64, like *planeSaddle) *planeSaddle {
	scale := f.reference(x)
	e, found := f.equilibriumNear(x, p, scale)
	if !found {
		return nil
	}
	j, eigenvalues := f.spectrum(e.x, p, scale, []int{0, 1})
	if !isSaddle(eigenvalues) {
		return nil
	}
	s := &planeSaddle{x: e.x, scale: scale, trace: j[0] + j[3]}
	for time := range s.axes {
		rate := real(eigenvalues[1-time])
		axis := []float64{j[1], rate - j[0]}
		if other := []float64{rate - j[3], j[2]}; linalg.MaxAbs(other) > linalg.MaxAbs(axis) {
			axis = other
		}
		s.axes[time] = normalized(tidied(axis, slices.Repeat([]float64{linalg.MaxAbs(axis)}, 2)))
		if like != nil && linalg.Dot(s.axes[time], like.axes[time]) < 0 {
			s.axes[time] = scaled(s.axes[time], -1)
		}
	}
	return s
}

func cross(a, b []float64) float64 { return a[0]*b[1] - a[1]*b[0] }

// sides returns the signs of x's coordinates along the saddle's axes.
func (s *planeSaddle) sides(x []float64) [2]int {
	offset := []float64{(x[0] - s.x[0]) / s.scale[0], (x[1] - s.x[1]) / s.scale[1]}
	area := cross(s.axes[0], s.axes[1])
	return [2]int{sign(cross(offset, s.axes[1]) * area), sign(cross(s.axes[0], offset) * area)}
}

func sign(x float64) int {
	if x < 0 {
		return -1
	}
	return 1
}

// timed is a flow in one direction of time, as an ivp.Problem.
type timed struct {
	*Flow
	sign float64
}

func (t timed) Rate(_ float64, x, rate []float64) bool {
	ok := t.system.Rule.Into(0, x, rate)
	for i := range rate {
		rate[i] *= t.sign
	}
	return ok
}

func (t timed) Jacobian(_ float64, x, jacobian []float64) bool {
	_, full, ok := t.system.Rule.Linearize(0, x)
	copy(jacobian, scaled(linalg.Square(full, len(x), t.system.Stride()), t.sign))
	return ok
}

// manifold follows one side of a saddle's manifold in a direction of time. Its times count up either way.
// It stops early when goOn is false.
func (f *Flow) manifold(s *planeSaddle, p []float64, time, side int, tolerance float64, goOn func(Orbit) bool) Orbit {
	copy(f.system.P, p)
	solver := ivp.New(timed{f, float64(1 - 2*time)}, 2)
	x := slices.Clone(s.x)
	for i, unit := range s.scale {
		x[i] += float64(side) * firstOffset * unit * s.axes[time][i]
		solver.Rel[i] = tolerance
		solver.Abs[i] = tolerance * firstOffset * unit
		if f.system.NonNegative[i] || f.system.Factor[i] {
			solver.Abs[i] *= onFace
		}
	}
	var o Orbit
	o.add(0, x)
	if !f.system.Admissible(x) || !solver.Start(0, x) {
		return o
	}
	for !f.Spent() && goOn(o) {
		before := solver.Attempts
		moved := solver.Step(math.MaxFloat64)
		f.steps -= max(1, solver.Attempts-before)
		if !moved || !f.system.Admissible(solver.Y) || linalg.Distance(solver.Y, s.x, s.scale) > escape {
			break
		}
		o.add(solver.T, slices.Clone(solver.Y))
	}
	return o
}

// pass is where a manifold first comes near a saddle. It is the zero value if it does not.
type pass struct {
	sample   int
	distance float64
	// sides are those of the saddle on which it lies there.
	sides [2]int
}

// watcher sees a manifold grow, and notes how it passes each of some saddles, which may be nil.
type watcher struct {
	saddles []*planeSaddle
	passes  []pass
	// low and high bound the manifold so far, and turns counts those of each state.
	low, high []float64
	turns     [2]int
}

// see takes in the manifold's last sample, and reports whether to go on.
func (w *watcher) see(o Orbit) bool {
	k := o.last()
	x := o.States[k]
	if k == 0 {
		w.low, w.high = bounds(o.States)
		w.passes = make([]pass, len(w.saddles))
	}
	for i, v := range x {
		w.low[i] = min(w.low[i], v)
		w.high[i] = max(w.high[i], v)
	}
	if k < 2 {
		return true
	}
	before, earlier := o.States[k-1], o.States[k-2]
	for i := range x {
		if (x[i]-before[i])*(before[i]-earlier[i]) < 0 {
			w.turns[i]++
		}
	}
	for j, s := range w.saddles {
		if s == nil || w.passes[j].sample > 0 {
			continue
		}
		now, last := w.distance(s, x), w.distance(s, before)
		switch {
		case now < arrivalRadius && now < last:
			w.passes[j] = pass{sample: k, distance: now, sides: s.sides(x)}
			return false
		case last < passRadius && last < now && last < w.distance(s, earlier):
			w.passes[j] = pass{sample: k - 1, distance: last, sides: s.sides(before)}
		}
	}
	atRest := linalg.Distance(x, before, w.swings(x)) < onFace
	return k < manifoldSteps && max(w.turns[0], w.turns[1]) <= mostTurns && !atRest
}

func (w *watcher) swings(x []float64) []float64 {
	swing := func(i int) float64 { return w.high[i] - w.low[i] + onFace*math.Abs(x[i]) + math.SmallestNonzeroFloat64 }
	return []float64{swing(0), swing(1)}
}

func (w *watcher) distance(s *planeSaddle, x []float64) float64 { return linalg.Distance(x, s.x, w.swings(s.x)) }
