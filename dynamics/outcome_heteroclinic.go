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
	// underflowDepth stands for the depth of a state that has underflowed.
	underflowDepth = 745
)

// visit is a run's stay at an equilibrium on the boundary.
type visit struct {
	saddle []float64
	// rates are d(ln x)/dt there, and depths ln(peak/x) on arrival, of the states that it lacks. The others have 0.
	rates, depths []float64
}

// itinerary lists the boundary equilibria that a run passes.
type itinerary struct {
	system *system.System
	// peaks holds the largest size of each state so far, which is 0 for one that is absent.
	peaks  []float64
	visits []visit
}

// heteroclinic follows the run from start, and reports whether it goes round saddles on the boundary that attract it.
func heteroclinic(ctx context.Context, s *system.System, start []float64, span float64, e effort) (Outcome, bool) {
	route := itinerary{system: s, peaks: make([]float64, s.N)}
	r := newStepper(s, 0, start, flow.Options{RelTol: e.tolerance, Span: span})
	previous := slices.Clone(start)
	for r.Progress().Work < e.steps && r.Progress().Status == flow.Running && ctx.Err() == nil {
		r.Step(endless)
		if r.Progress().To >= endless {
			break
		}
		arrived := route.record(previous, r.Now())
		copy(previous, r.Now())
		if !arrived {
			continue
		}
		if o, found := route.attractingLoop(); found {
			return o, true
		}
	}
	return Outcome{}, false
}

// record takes note of a step, and reports whether it arrived at another equilibrium.
func (t *itinerary) record(previous, x []float64) bool {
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
	stillThere := len(t.visits) > 0 && sameFace(guess, t.visits[len(t.visits)-1].saddle)
	if !faded || stillThere || linalg.Distance(previous, x, sizes) > restingStep {
		return false
	}
	saddle := roots.NewSolver(t.system, sizes).Near(guess)
	if saddle == nil || !sameFace(saddle, guess) || linalg.Distance(saddle, x, sizes) > restDistance {
		return false
	}
	t.visits = append(t.visits, t.visitTo(saddle, x))
	return true
}

func sameFace(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return (x == 0) == (y == 0) })
}

func (t *itinerary) visitTo(saddle, x []float64) visit {
	v := visit{saddle: saddle, rates: make([]float64, len(x)), depths: make([]float64, len(x))}
	balance, _ := t.system.Balance.Eval(0, saddle)
	for i, peak := range t.peaks {
		if saddle[i] != 0 || peak == 0 || !t.system.Factor[i] {
			continue
		}
		v.rates[i] = balance[i]
		if t.system.Discrete {
			v.rates[i] = math.Log(math.Abs(1 + balance[i]))
		}
		v.depths[i] = min(math.Log(peak)-math.Log(math.Abs(x[i])), underflowDepth)
	}
	return v
}

// attractingLoop reports whether the last visit closes a loop that the run has come closer to, and that attracts.
func (t *itinerary) attractingLoop() (Outcome, bool) {
	last := len(t.visits) - 1
	here := t.visits[last]
	for first := last - 2; first >= 0; first-- {
		before := t.visits[first]
		if !sameFace(before.saddle, here.saddle) {
			continue
		}
		loop := t.visits[first:last]
		closer := slices.Max(here.depths) > slices.Max(before.depths)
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

// loopDepth sums the depths of the states that take part in a loop.
func loopDepth(loop []visit, depths []float64) float64 {
	sum := 0.0
	for i, depth := range depths {
		if slices.ContainsFunc(loop, func(v visit) bool { return v.saddle[i] != 0 }) {
			sum += depth
		}
	}
	return sum
}

// pass changes the depths over a stay, which ends when the first rare state has grown back.
// It reports whether that state is one of the next saddle's.
func (v visit) pass(depths, next []float64) bool {
	stay := math.Inf(1)
	invader := -1
	for i, rate := range v.rates {
		if rate > 0 && depths[i]/rate < stay {
			stay = depths[i] / rate
			invader = i
		}
	}
	if invader < 0 || next[invader] == 0 {
		return false
	}
	for i, rate := range v.rates {
		depths[i] -= rate * stay
	}
	depths[invader] = 0
	return true
}

// reachedDepths reports whether a state is now, or was in the last turn, as rare as a loop of saddles soon makes it.
func (f *flowSearch) reachedDepths() bool {
	const depth = 20 // in ln x: twice that of saddleDistance, and beyond the troughs of most chaos
	for i, isLog := range f.Log {
		if isLog && math.Abs(f.X[i]) < math.Exp(-depth)*f.Peak[i] {
			return true
		}
	}
	peaks := f.peaks.all
	return len(peaks) > 0 && f.depthOf(peaks[len(peaks)-1]) > depth
}
