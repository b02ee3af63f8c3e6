package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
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
	// It has left a saddle at leavingFactor times its least distance.
	leavingFactor = 3
	// mostTurns of every state make two laps, after which a spiral has nothing more to show.
	mostTurns = 4
)

// The directions of time.
const (
	forwards  = 0
	backwards = 1
)

// saddle is an equilibrium that is left along a single curve, forwards or backwards in time or both.
type saddle struct {
	x, scale []float64
	// right and left are the eigenvectors of that curve in each direction of time, in units of scale, or nil.
	right, left [2][]float64
	// repels says that the leading unstable eigenvalue is the stronger.
	repels bool
}

// saddleNear solves for the saddle near x, or returns nil. Its eigenvectors keep to the side of like's, if that is set.
func (f *Flow) saddleNear(x, p []float64, like *saddle) *saddle {
	scale := f.reference(x)
	e, found := f.equilibriumNear(x, p, scale)
	if !found {
		return nil
	}
	jacobian, _ := f.spectrum(e.x, p, scale, f.allStates())
	eigenvalues := f.ownEigenvalues(e.x, p, scale, f.allStates())
	if !isSaddle(eigenvalues) {
		return nil
	}
	stable := len(eigenvalues) - unstableCount(eigenvalues)
	s := &saddle{x: e.x, scale: scale, repels: real(eigenvalues[stable]+eigenvalues[stable-1]) > 0}
	for time, single := range [...]bool{forwards: stable == len(eigenvalues)-1, backwards: stable == 1} {
		if !single {
			continue
		}
		right, left := realEigenvectors(jacobian, eigenvalues, eigenvalues[stable-time])
		if right == nil {
			continue
		}
		side := 1.0
		if like != nil && like.right[time] != nil && linalg.Dot(right, like.right[time]) < 0 {
			side = -1
		}
		s.right[time] = scaled(tidied(right, slices.Repeat([]float64{1}, len(x))), side)
		s.left[time] = scaled(left, side)
	}
	return s
}

func (f *Flow) allStates() []int { return system.Present(make([]bool, f.system.N)) }

// sides returns the signs of x's coordinates along the saddle's eigenvectors, and zero where it has none.
func (s *saddle) sides(x []float64) (sides [2]int) {
	offset := linalg.Moved(x, -1, s.x)
	floats.Div(offset, s.scale)
	for time, left := range s.left {
		if left != nil {
			sides[time] = sign(linalg.Dot(left, offset))
		}
	}
	return sides
}

// start returns the point an offset along one side of the curve that leaves the saddle.
func (s *saddle) start(time int, offset float64) []float64 {
	return linalg.Moved(s.x, offset, floats.MulTo(make([]float64, len(s.x)), s.right[time], s.scale))
}

func sign(x float64) int {
	if x < 0 {
		return -1
	}
	return 1
}

// timed is a flow in one direction of time, as an ivp.Problem.
type timed struct {
	system *system.System
	sign   float64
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

// manifold follows the solution from x, beside a saddle, in a direction of time. Its times count up either way.
// It stops when goOn is false.
func (f *Flow) manifold(s *saddle, x, p []float64, time int, goOn func(Orbit) bool) Orbit {
	copy(f.undrawn.P, p)
	solver := ivp.New(timed{f.undrawn, float64(1 - 2*time)}, len(x))
	for i, unit := range s.scale {
		solver.Rel[i] = manifoldTolerance
		solver.Abs[i] = manifoldTolerance * firstOffset * unit
		if f.system.NonNegative[i] || f.system.Factor[i] {
			solver.Abs[i] *= onFace
		}
	}
	return f.integrateFrom(solver, s, x, goOn)
}

// preciseManifold is manifold, forwards, with an error that stays relative however small a population gets.
func (f *Flow) preciseManifold(s *saddle, x, p []float64, goOn func(Orbit) bool) Orbit {
	const deepestTrough = 1e-280 // leaves room for the tolerance above the least float64
	copy(f.undrawn.P, p)
	solver := ivp.New(timed{f.undrawn, 1}, len(x))
	for i, unit := range s.scale {
		solver.Rel[i] = preciseTolerance
		solver.Abs[i] = preciseTolerance * firstOffset * unit
		if f.system.Factor[i] {
			solver.Abs[i] = preciseTolerance * deepestTrough
		}
	}
	return f.integrateFrom(solver, s, x, goOn)
}

func (f *Flow) integrateFrom(solver *ivp.Solver, s *saddle, x []float64, goOn func(Orbit) bool) Orbit {
	// A population that is scarce at the saddle may well come back from its usual size.
	reach := slices.Clone(s.scale)
	for i, size := range f.sizes {
		reach[i] = max(reach[i], size)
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
		if !moved || !f.system.Admissible(solver.Y) || linalg.Distance(solver.Y, s.x, reach) > escape {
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
	// sides are those of the saddle by which it comes and goes, for each direction of time.
	sides [2]int
	// over says that it has gone far enough to show by which side.
	over bool
}

// watcher sees a manifold grow, and notes how it passes each of some saddles, which may be nil.
type watcher struct {
	saddles []*saddle
	passes  []pass
	// low and high bound the manifold so far, and turns counts those of each state.
	low, high []float64
	turns     []int
	// reach is the distance within which it passes a saddle, and arrival that within which it ends there.
	reach, arrival float64
	time           int
}

// see takes in the manifold's last sample, and reports whether to go on.
func (w *watcher) see(o Orbit) bool {
	k := o.last()
	x := o.States[k]
	if k == 0 {
		w.low, w.high = bounds(o.States)
		w.passes = make([]pass, len(w.saddles))
		w.turns = make([]int, len(x))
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
		p := &w.passes[j]
		if s == nil || p.over {
			continue
		}
		now, last := w.distance(s.x, x), w.distance(s.x, before)
		switch {
		case p.sample > 0: // at its nearest, the bend of the saddle's manifolds can hide the side
			p.sides[w.time] = s.sides(x)[w.time]
			p.over = now > min(leavingFactor*p.distance, passRadius)
		case now < w.arrival && now < last:
			*p = pass{sample: k, distance: now, sides: s.sides(x)}
			return false
		case last < w.reach && last < now && last < w.distance(s.x, earlier):
			*p = pass{sample: k - 1, distance: last, sides: s.sides(before)}
		}
	}
	moves := w.distance(x, before) > onFace
	return k < manifoldSteps && slices.Min(w.turns) <= mostTurns && moves
}

// distance is that between two points, as a share of the swing so far.
func (w *watcher) distance(a, b []float64) float64 {
	distance := 0.0
	for i, v := range a {
		swing := w.high[i] - w.low[i] + leastSwingShare*firstOffset*math.Abs(v) + math.SmallestNonzeroFloat64
		distance = max(distance, math.Abs(v-b[i])/swing)
	}
	return distance
}
