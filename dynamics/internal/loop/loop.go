// Package loop solves for the orbits that cycles become as their period grows without bound: a homoclinic
// orbit, a ring of heteroclinic ones, or a loop through a fold of equilibria.
//
// Each link of a loop is a boundary value problem on a finite time, whose ends lie in the unstable and the
// stable subspace of their equilibria (Beyn's projection conditions). It is solved by multiple shooting.
// Invariant faces and symmetries make some of its equations redundant, so Newton's steps are least squares.
package loop

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// leastSwingShare of the widest swing, in usual sizes, is the scale of a state that barely moves.
const leastSwingShare = 1e-3

// Flow is a system whose free parameters may break a loop. It belongs to one goroutine.
type Flow struct {
	// undrawn is the system without any pull to its totals, which would repel in reversed time.
	system, undrawn *system.System
	// sizes are the states' usual ones, and weights the changes of the free parameters that count as one.
	sizes, weights []float64
	// laws counts the conserved totals. The system is drawn to them at the rate pull.
	laws int
	pull float64
	ctx  context.Context
	// steps is what is left of the budget, in steps of integration.
	steps int
}

// NewFlow prepares s for work that stops after so many steps of integration, or once ctx is done.
func NewFlow(ctx context.Context, s *system.System, sizes, weights []float64, steps int) *Flow {
	return &Flow{system: s, undrawn: s, sizes: sizes, weights: weights, ctx: ctx, steps: steps}
}

// KeepTotals singles out the loops whose conserved totals are those of start. Other states are drawn to them,
// as fast as the system moves where it is slowest among some states, at the parameters p. Call it at most once.
func (f *Flow) KeepTotals(start, p []float64, states [][]float64) {
	laws := f.system.Laws()
	if len(laws) == 0 || len(states) == 0 {
		return
	}
	f.laws = len(laws)
	f.pull = math.Inf(1)
	for k := 0; k < len(states); k += 1 + len(states)/gapProbes {
		x := states[k]
		_, jacobian := f.linearize(x, p)
		rate := 0.0
		for j := 0; j < len(jacobian); j += f.system.Stride() + 1 {
			rate += math.Abs(jacobian[j])
		}
		if rate > 0 {
			f.pull = min(f.pull, rate)
		}
	}
	f.system = f.system.DrawnToTotals(laws, start, f.pull)
}

// Steps is what is left of the budget.
func (f *Flow) Steps() int { return f.steps }

// Spent reports whether the work has to stop.
func (f *Flow) Spent() bool { return f.steps <= 0 || f.ctx.Err() != nil }

// linearize returns the rates at x and their derivatives by the states and the parameters p, or nil.
func (f *Flow) linearize(x, p []float64) (rates, jacobian []float64) {
	copy(f.system.P, p)
	rates, jacobian, ok := f.system.Rule.Linearize(0, x)
	if !ok {
		return nil, nil
	}
	return slices.Clone(rates), slices.Clone(jacobian)
}

// swings returns how far each state ranges over the points.
func (f *Flow) swings(points [][]float64) []float64 {
	low, high := bounds(points)
	swings := linalg.Moved(high, -1, low)
	widest := linalg.Distance(high, low, f.sizes)
	for i, size := range f.sizes {
		if low[i]*high[i] > 0 {
			size = min(size, max(math.Abs(low[i]), math.Abs(high[i])))
		}
		swings[i] = max(swings[i], leastSwingShare*min(widest, 1)*size)
	}
	return swings
}

func bounds(points [][]float64) (low, high []float64) {
	low = slices.Clone(points[0])
	high = slices.Clone(points[0])
	for _, x := range points {
		for i, v := range x {
			low[i] = min(low[i], v)
			high[i] = max(high[i], v)
		}
	}
	return low, high
}

// Kind says what a loop passes through.
type Kind int

// The kinds: one saddle, several, or a fold of equilibria.
const (
	Homoclinic Kind = iota
	Heteroclinic
	SaddleNode
)

// Loop is a closed chain of orbits between equilibria.
type Loop struct {
	Kind Kind
	// Value is that of the parameter, and Error an estimate of its error.
	Value, Error float64
	// Orbit traces it once round, from the first of its Equilibria, with a finite stay at each.
	Orbit
	Equilibria [][]float64
	// Above says that the cycles close to it exist at larger values.
	Above bool
	// Attracts says whether those cycles do, if Judged says that the eigenvalues decide it.
	Attracts, Judged bool
	// Gap is the furthest that it lies from the cycle which led to it, as a share of the swing.
	Gap float64
}

// Orbit is a stretch of a solution, at increasing times.
type Orbit struct {
	Times  []float64
	States [][]float64
}

func (o *Orbit) add(t float64, x []float64) {
	o.Times = append(o.Times, t)
	o.States = append(o.States, x)
}

func (o Orbit) last() int { return len(o.Times) - 1 }

// part returns a copy of the samples from one index to another, both included.
func (o Orbit) part(from, to int) Orbit {
	return Orbit{slices.Clone(o.Times[from : to+1]), slices.Clone(o.States[from : to+1])}
}

// around returns the stretch of a closed orbit from one sample on to another: a whole lap if they are the same.
func (o Orbit) around(from, to int) Orbit {
	if from < to {
		return o.part(from, to)
	}
	stretch := o.part(from, o.last())
	period := o.Times[o.last()] - o.Times[0]
	for k := 1; k <= to; k++ {
		stretch.add(o.Times[k]+period, o.States[k])
	}
	return stretch
}

// join appends another orbit, which begins a pause after this one ends.
func (o *Orbit) join(more Orbit, pause float64) {
	shift := -more.Times[0]
	if len(o.Times) > 0 {
		shift += o.Times[o.last()] + pause
	}
	for k, t := range more.Times {
		o.add(t+shift, more.States[k])
	}
}

// reversed returns the orbit with time running backwards.
func (o Orbit) reversed() Orbit {
	var back Orbit
	for k, t := range slices.Backward(o.Times) {
		back.add(-t, o.States[k])
	}
	return back
}

// mapped returns the orbit with each state converted.
func (o Orbit) mapped(convert func([]float64) []float64) Orbit {
	var result Orbit
	for k, t := range o.Times {
		result.add(t, convert(o.States[k]))
	}
	return result
}

// gapProbes is enough points of a curve to show each of its bends.
const gapProbes = 60

// gapBetween is the Hausdorff distance of two polylines, in units of scale, as probes along them show it.
func gapBetween(a, b [][]float64, scale []float64) float64 {
	return max(furthestFrom(a, b, scale), furthestFrom(b, a, scale))
}

func furthestFrom(points, line [][]float64, scale []float64) float64 {
	furthest := 0.0
	for k := 0; k < len(points); k += 1 + len(points)/gapProbes {
		nearest := math.Inf(1)
		for j := 1; j < len(line); j++ {
			distance, _ := toSegment(points[k], line[j-1], line[j], scale)
			nearest = min(nearest, distance)
		}
		furthest = max(furthest, nearest)
	}
	return furthest
}

// toSegment returns the distance of x from the segment between a and b, and the share of it at the nearest point.
func toSegment(x, a, b, scale []float64) (distance, share float64) {
	along, length := 0.0, 0.0
	for i, unit := range scale {
		side := (b[i] - a[i]) / unit
		along += side * (x[i] - a[i]) / unit
		length += side * side
	}
	if length > 0 {
		share = min(max(along/length, 0), 1)
	}
	for i, unit := range scale {
		distance = max(distance, math.Abs(a[i]+share*(b[i]-a[i])-x[i])/unit)
	}
	return distance, share
}
