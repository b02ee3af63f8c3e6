package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// saddleDistance, relative to the states' peaks, is where a run is in the linear range of a saddle.
	saddleDistance = 1e-4
	// saddleRounds lets the depths line up with the leading eigenvector of a round's transition matrix.
	saddleRounds = 200
	// leastSaddleRatio is clear of 1 by far more than the error of a product of eigenvalues.
	leastSaddleRatio = 1 + 1e-6
	// loopTolerance keeps a run on its side of a wall other than zero for a round or two, and takes
	// loopBudgets times the steps.
	loopTolerance = 1e-12
	loopBudgets   = 2
	// underflowDepth stands for the depth of a state that has underflowed.
	underflowDepth = 745
)

// visit is a run's stay at an equilibrium on the boundary.
type visit struct {
	saddle []float64
	// A wall is a value c that a state cannot cross, most often zero. For the states on one, rates are
	// d(ln|x - c|)/dt there, and depths ln(peak/|x - c|) on arrival. The others have 0.
	rates, depths []float64
}

// itinerary lists the boundary equilibria that a run passes.
type itinerary struct {
	system *system.System
	// peaks holds the largest size of each state so far, which is 0 for one that is absent.
	peaks  []float64
	visits []visit
	// searched is the last guess at an equilibrium.
	searched []float64
}

// heteroclinic follows the run from start, and reports whether it goes round saddles on the boundary that attract it.
func heteroclinic(ctx context.Context, s *system.System, start []float64, span float64, e effort) (Outcome, bool) {
	route := itinerary{system: s, peaks: make([]float64, s.N)}
	r := newStepper(s, 0, start, flow.Options{RelTol: loopTolerance, Span: span})
	for route.followToVisit(ctx, r, loopBudgets*e.steps) {
		if o, found := route.attractingLoop(); found {
			return o, true
		}
	}
	return Outcome{}, false
}

// followToVisit steps until r arrives at another equilibrium, and reports whether it did so within the budget.
func (t *itinerary) followToVisit(ctx context.Context, r flow.Stepper, budget int) bool {
	previous := make([]float64, t.system.N)
	for r.Progress().Work < budget && r.Progress().Status == flow.Running && ctx.Err() == nil {
		copy(previous, r.Now())
		r.Step(endless)
		if r.Progress().To >= endless {
			break
		}
		if t.record(ctx, previous, r.Now()) {
			return true
		}
	}
	return false
}

// record takes note of a step, and reports whether it arrived at another equilibrium.
func (t *itinerary) record(ctx context.Context, previous, x []float64) bool {
	guess := slices.Clone(x)
	sizes := make([]float64, len(x))
	faded := false
	for i, v := range x {
		t.peaks[i] = max(t.peaks[i], math.Abs(v))
		sizes[i] = max(t.peaks[i], smallestIterate)
		if t.system.Factor[i] && math.Abs(v) < saddleDistance*t.peaks[i] {
			guess[i] = 0
			faded = true
		}
	}
	stillThere := len(t.visits) > 0 && t.isNear(x, t.visits[len(t.visits)-1].saddle)
	moved := linalg.Distance(previous, x, sizes)
	lingers := moved < restDistance || faded && moved < restingStep
	if stillThere || !lingers {
		return false
	}
	// A run that creeps would ask the same of Newton's method at every step.
	askedBefore := sameFace(guess, t.searched) && linalg.Distance(guess, t.searched, sizes) < saddleDistance
	if askedBefore {
		return false
	}
	t.searched = guess
	solver := roots.NewSolver(t.system, sizes)
	solver.StopWith(ctx)
	saddle := solver.Near(guess)
	if saddle == nil || !sameFace(saddle, guess) || !t.isNear(saddle, x) {
		return false
	}
	t.searched = nil
	t.visits = append(t.visits, t.visitTo(saddle, x))
	return true
}

func (t *itinerary) isNear(a, b []float64) bool { return linalg.Distance(a, b, t.peaks) < restDistance }

func sameFace(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return (x == 0) == (y == 0) })
}

func (t *itinerary) visitTo(saddle, x []float64) visit {
	v := visit{saddle: saddle, rates: make([]float64, len(x)), depths: make([]float64, len(x))}
	for i, peak := range t.peaks {
		if peak == 0 || !t.isOnWall(saddle, i) {
			continue
		}
		_, jacobian, _ := t.system.Rule.Linearize(0, saddle)
		v.rates[i] = jacobian[i*t.system.Stride()+i]
		if t.system.Discrete {
			v.rates[i] = math.Log(math.Abs(v.rates[i]))
		}
		v.depths[i] = min(math.Log(peak)-math.Log(math.Abs(x[i]-saddle[i])), underflowDepth)
	}
	return v
}

// isOnWall reports whether state i stays as it is at the saddle, whatever the others are.
func (t *itinerary) isOnWall(saddle []float64, i int) bool {
	const share = 0.7310585 // not round, so that no rate vanishes at the probe by chance
	if saddle[i] == 0 {
		return t.system.Factor[i]
	}
	probe := slices.Clone(t.peaks)
	for j := range probe {
		probe[j] *= share / float64(j+1)
	}
	probe[i] = saddle[i]
	return directions(t.system, probe)[i] == 0
}

// attractingLoop reports whether the last visit closes a loop that the run has come closer to, and that attracts.
func (t *itinerary) attractingLoop() (Outcome, bool) {
	last := len(t.visits) - 1
	here := t.visits[last]
	for first := last - 2; first >= 0; first-- {
		before := t.visits[first]
		if !t.isNear(before.saddle, here.saddle) {
			continue
		}
		loop := t.visits[first:last]
		closer := loopDepth(loop, here.depths) > loopDepth(loop, before.depths)
		ratio := loopRatio(loop, before.depths)
		if !closer || !(ratio > leastSaddleRatio) {
			break
		}
		o := Outcome{Kind: OutcomeHeteroclinic, State: loop[0].saddle, Growth: ratio, LyapunovExponent: math.NaN()}
		for _, v := range loop {
			o.Saddles = append(o.Saddles, v.saddle)
		}
		return o, true
	}
	return Outcome{}, false
}

// loopRatio is the factor by which the stays at a loop's saddles lengthen each round, or 0 if the run would
// leave the loop. It is the leading eigenvalue of the transition matrix (Hofbauer; Krupa and Melbourne), by
// the power method. For a simple loop that is the product of each saddle's contraction over its expansion.
func loopRatio(loop []visit, depths []float64) float64 {
	depths = slices.Clone(depths)
	ratio := 0.0
	for range saddleRounds {
		before := loopDepth(loop, depths)
		for k, v := range loop {
			if !v.pass(depths, loop[(k+1)%len(loop)].saddle) {
				return 0
			}
		}
		after := loopDepth(loop, depths)
		ratio = after / before
		for i := range depths {
			depths[i] /= after
		}
	}
	return ratio
}

// differ reports whether two saddles' coordinates are apart by more than their error.
func differ(a, b float64) bool { return math.Abs(a-b) > samePoint*max(math.Abs(a), math.Abs(b)) }

// loopDepth sums the depths of the states that take part in a loop.
func loopDepth(loop []visit, depths []float64) float64 {
	sum := 0.0
	for i, depth := range depths {
		if slices.ContainsFunc(loop, func(v visit) bool { return differ(v.saddle[i], loop[0].saddle[i]) }) {
			sum += depth
		}
	}
	return sum
}

// pass changes the depths over a stay, which ends when the first rare state has grown back.
// It reports whether that state is one that moves on the way to the next saddle.
func (v visit) pass(depths, next []float64) bool {
	stay := math.Inf(1)
	invader := -1
	for i, rate := range v.rates {
		if rate > 0 && depths[i]/rate < stay {
			stay = depths[i] / rate
			invader = i
		}
	}
	if invader < 0 || !differ(next[invader], v.saddle[invader]) {
		return false
	}
	for i, rate := range v.rates {
		depths[i] -= rate * stay
	}
	depths[invader] = 0
	return true
}
