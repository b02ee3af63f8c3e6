package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// mapWatch follows a map until it can tell where it leads.
type mapWatch struct {
	*iterator
	sizes []float64
	// living lists the states that did not start at a zero they cannot leave.
	living []int
	// recent holds the last steps, oldest first.
	recent [][]float64
	steps  int
}

func judgeMap(ctx context.Context, s *system.System, start, sizes []float64, budget int) Outcome {
	w := &mapWatch{iterator: newIterator(s, start), sizes: sizes, living: system.Present(s.Absent(start, sizes))}
	if s.IsRoot(start, system.RootSlack) {
		return w.periodic(start, 1)
	}
	for length := 64; w.steps < budget/2 && ctx.Err() == nil; length = min(2*length, budget/8+1) {
		if stop := w.advance(length, min(length, 2*longestLag+1), nil); stop != StopFinished {
			return endedBy(stop, float64(w.steps), w.culprit)
		}
		if o, found := w.repeating(); found {
			return o
		}
	}
	// The rest of the budget measures how a perturbation grows.
	perturbation := make([]float64, s.N)
	for _, i := range w.living {
		perturbation[i] = sizes[i] / float64(i+1)
	}
	length := budget / 4
	stretch := &mapStretch{vector: perturbation, next: make([]float64, s.N)}
	var growth [2]float64
	for half := range growth {
		stretch.growth = 0
		if stop := w.advance(length, min(length, 4000), stretch); stop != StopFinished {
			return endedBy(stop, float64(w.steps), w.culprit)
		}
		growth[half] = stretch.growth
	}
	if o, found := w.repeating(); found {
		return o
	}
	o := undecided("it was still changing when the work budget ran out")
	o.State, o.LyapunovExponent = w.survivors(), (growth[0]+growth[1])/float64(2*length)
	if kind := wandering(growth, w.recent, w.units()); kind != OutcomeUndecided {
		o.Kind, o.Reason = kind, ""
	}
	return o
}

// mapStretch carries a perturbation along an orbit.
type mapStretch struct {
	vector, next []float64
	growth       float64
}

func (p *mapStretch) apply(jacobian []float64, stride int, rescale bool) {
	linalg.Multiply(p.next, jacobian, p.vector, len(p.vector), stride, 1)
	p.vector, p.next = p.next, p.vector
	if !rescale {
		return
	}
	size := linalg.MaxAbs(p.vector)
	p.growth += math.Log(size)
	for i := range p.vector {
		p.vector[i] /= size
	}
}

// advance takes count steps and keeps the last few.
func (w *mapWatch) advance(count, keep int, stretch *mapStretch) Stop {
	n := w.system.N
	kept := make([]float64, 0, keep*n)
	w.recent = w.recent[:0]
	for k := range count {
		w.steps++
		var stop Stop
		if stretch == nil {
			stop = w.step(0)
		} else {
			next, jacobian, _ := w.system.Rule.Linearize(0, w.x)
			stretch.apply(jacobian, w.system.Stride(), k%8 == 0 || k == count-1)
			stop = w.accept(next)
		}
		if stop != StopFinished {
			return stop
		}
		if k >= count-keep {
			kept = append(kept, w.x...)
			w.recent = append(w.recent, kept[len(kept)-n:])
		}
	}
	return StopFinished
}

// units returns each state's size over the recent steps, infinite for one that is dying out.
func (w *mapWatch) units() []float64 {
	half := len(w.recent) / 2
	early, late := extentOf(w.recent[0]), extentOf(w.recent[half])
	for k := range half {
		early.add(w.recent[k])
		late.add(w.recent[len(w.recent)-1-k])
	}
	units := make([]float64, w.system.N)
	for i := range units {
		units[i] = max(-late.low[i], late.high[i])
		if units[i] == 0 || units[i] < 1e-3*w.sizes[i] && units[i] < 0.99*max(-early.low[i], early.high[i]) {
			units[i] = math.Inf(1)
		}
	}
	return units
}

func (w *mapWatch) survivors() []float64 {
	x := slices.Clone(w.x)
	for i, unit := range w.units() {
		if math.IsInf(unit, 1) && (w.system.Factor[i] || math.Abs(x[i]) < 1e-9*w.sizes[i]) {
			x[i] = 0
		}
	}
	return x
}

// repeating looks for a lag after which the steps nearly repeat, and solves for the orbit there.
func (w *mapWatch) repeating() (Outcome, bool) {
	units, last := w.units(), len(w.recent)-1
	tries := 0
	for lag := 1; lag <= min(longestLag, last/2) && tries < 2; lag++ {
		gap := linalg.Distance(w.recent[last], w.recent[last-lag], units)
		before := linalg.Distance(w.recent[last-lag], w.recent[last-2*lag], units)
		if gap > 2e-3 || before > 2e-2 {
			continue
		}
		tries++
		x := w.survivors()
		if orbit := w.solveOrbit(x, lag); orbit != nil && linalg.Distance(orbit, x, units) < 0.02 {
			o := w.periodic(orbit, lag)
			// Beside a bifurcation, cubic terms outweigh a weak contraction until the orbit is very near.
			if apart := linalg.Distance(orbit, x, units); o.LyapunovExponent*max(1, o.Period) < -boundaryWidth-30*apart*apart {
				return o, true
			}
		}
		if gap < 1e-14 && before < 1e-14 && slices.Equal(x, w.x) {
			return w.periodic(x, lag), true
		}
	}
	return Outcome{}, false
}

func (w *mapWatch) solveOrbit(x []float64, period int) []float64 {
	problem := newFixedPoints(w.system, w.system.Absent(x, w.sizes), period, w.sizes, nil)
	if len(problem.present) == 0 {
		return x
	}
	solver := arc.Solver{Problem: problem, Tolerance: 1e-9}
	z := solver.Correct(problem.unknowns(x), nil)
	if z == nil || !w.system.Admissible(problem.state(z)) {
		return nil
	}
	return problem.state(z)
}

// periodic describes the orbit through x, which repeats after lag steps if not sooner.
func (w *mapWatch) periodic(x []float64, lag int) Outcome {
	period := 1
	for it := newIterator(w.system, x); period < lag; period++ {
		if it.step(0); lag%period == 0 && linalg.Distance(it.x, x, w.sizes) < 1e-8 {
			break
		}
	}
	o := Outcome{Kind: OutcomeCycle, State: slices.Clone(x), Period: float64(period), LyapunovExponent: math.NaN()}
	if period == 1 {
		o.Kind, o.Period = OutcomeEquilibrium, 0
	}
	if _, jacobian, ok := power(w.system, x, period); ok {
		if margins := spectrumOf(linalg.Eigenvalues(linalg.Submatrix(jacobian, w.system.Stride(), w.living), len(w.living)), true).Margins; len(margins) > 0 {
			o.LyapunovExponent = math.Log(max(1+margins[len(margins)-1], 1e-16)) / float64(period)
		}
	}
	return o
}
