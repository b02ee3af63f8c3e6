package dynamics

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// flowWatch follows a flow until it can tell where it leads.
type flowWatch struct {
	*flow.Run
	effort effort
	usual  []float64
	// living lists the states that did not start at a zero they cannot leave.
	living []int
	// spent counts the steps taken to close orbits.
	spent int
	// approach is the distance to the equilibrium in sight at the last look.
	approach float64
	peaks    peakLog
}

func judgeFlow(ctx context.Context, s *system.System, v Values, usual []float64, e effort) Outcome {
	w := &flowWatch{Run: flow.NewRun(s, 0, v.Start, flow.Options{RelTol: e.tolerance, Span: v.Time}), effort: e, usual: usual, approach: math.Inf(1)}
	w.living = system.Present(s.Absent(v.Start, w.sizes()))
	w.peaks.restart(0, w.Solver.Y)
	if s.IsRoot(v.Start, system.RootSlack) {
		return w.restingAt(v.Start)
	}
	farAway, end := 1e30*max(1, linalg.MaxAbs(v.Start)), v.Time/4
	for looks := 0; w.steps() < e.steps && looks < 600 && ctx.Err() == nil; looks++ {
		turns := make([]int, s.N)
		for limit := w.steps() + 30 + min(w.steps()/6, 500); w.T < end && w.steps() < limit && w.Status == flow.Running; {
			w.Step(end)
			if o, found := w.observe(turns); found {
				return o
			}
		}
		switch size := linalg.MaxAbs(w.X); {
		case w.Status != flow.Running:
			return endedBy(stopOf(w.Status), w.T, w.Culprit)
		case size > farAway:
			return endedBy(StopUnbounded, w.T, slices.IndexFunc(w.X, func(x float64) bool { return math.Abs(x) == size }))
		case w.Slid && w.T > v.Time:
			return undecided("the run slides along a jump in the equations")
		case w.T >= end:
			end = 2 * w.T
		}
		if o, found := w.settled(); found {
			return o
		}
		w.chooseSection(turns)
	}
	return w.lastWord(ctx)
}

func (w *flowWatch) steps() int { return w.Solver.Attempts }

func (w *flowWatch) sizes() []float64 {
	sizes := slices.Clone(w.Peak)
	for i, size := range sizes {
		if size == 0 {
			sizes[i] = 1
		}
	}
	return sizes
}

func (w *flowWatch) restingAt(x []float64) Outcome {
	o := Outcome{Kind: OutcomeEquilibrium, State: slices.Clone(x), LyapunovExponent: math.NaN()}
	if values := w.livingEigenvalues(x); values != nil {
		o.LyapunovExponent = real(values[len(values)-1])
	}
	return o
}

func (w *flowWatch) livingEigenvalues(x []float64) []complex128 {
	jacobian := w.System.Jacobian(x, w.sizes())
	if jacobian == nil {
		return nil
	}
	return linalg.Eigenvalues(linalg.Submatrix(jacobian, w.System.N, w.living), len(w.living))
}

// settled looks for an equilibrium that the run can no longer escape from.
func (w *flowWatch) settled() (Outcome, bool) {
	sizes := w.sizes()
	// Far from rest, a look is not worth its cost.
	if step := w.T - w.T0; step > 0 && linalg.Distance(w.Solver.Y, w.Solver.Y0, w.unitsOfRest(sizes)) > 0.05 {
		return Outcome{}, false
	}
	solver := roots.NewSolver(w.System, sizes)
	faded := slices.Clone(w.X)
	for i, x := range faded {
		if math.Abs(x) < 1e-3*sizes[i] && (w.Log[i] && w.Solver.F[i] <= 0 || !w.Log[i]) {
			faded[i] = 0
		}
	}
	for k, guess := range [][]float64{faded, w.X} {
		if k == 1 && slices.Equal(faded, w.X) {
			break
		}
		if x := solver.Near(guess); x != nil && w.System.Admissible(x) && w.heldBy(x, sizes) {
			return w.restingAt(x), true
		}
	}
	return Outcome{}, false
}

// unitsOfRest are the sizes of the coordinates, in which a state that has all but vanished is still.
func (w *flowWatch) unitsOfRest(sizes []float64) []float64 {
	units := slices.Clone(sizes)
	for i, isLog := range w.Log {
		if isLog {
			units[i] /= math.Abs(w.X[i])
		}
	}
	return units
}

func (w *flowWatch) heldBy(x, sizes []float64) bool {
	units := slices.Clone(sizes)
	for i, v := range x {
		if v != 0 {
			units[i] = max(math.Abs(v), 1e-3*sizes[i])
			if w.Log[i] {
				units[i] = math.Abs(v)
			}
		} else if units[i] = min(sizes[i], w.usual[i]); w.Log[i] && w.Solver.F[i] > 0 {
			return false
		}
	}
	apart := linalg.Distance(w.X, x, units)
	closing := apart < w.approach || apart < 1e-8
	if !(apart < 2e-3) {
		return false
	}
	w.approach = apart
	values := w.livingEigenvalues(x)
	switch stabilityOf(spectrumOf(values, false)) {
	case Stable:
		// Beside a Hopf point, cubic terms outweigh a weak decay until the spiral is very small.
		leading := values[len(values)-1]
		return 100*apart*apart*cmplx.Abs(leading) < -real(leading) && w.isLinear(x, units, apart)
	case Undecided:
		if values == nil && zeros(x) > 0 {
			// A deep trough can pass for extinction, above all in an oscillation that grows.
			return apart < 1e-60 && len(w.peaks.all) < 2
		}
		return apart < 1e-6 && closing && (values == nil || imag(critical(values, false)) == 0)
	}
	return false
}

// isLinear reports whether the linearisation at the equilibrium x predicts the run's rate.
func (w *flowWatch) isLinear(x, units []float64, apart float64) bool {
	var lu linalg.LU
	if apart < 1e-7 || !lu.Factor(w.System.Jacobian(x, units), w.System.N, 0) {
		return apart < 1e-7
	}
	rate, _ := w.System.Rule.Eval(0, w.X)
	offset := slices.Clone(rate)
	lu.Solve(offset)
	return linalg.Distance(linalg.Moved(x, 1, offset), w.X, units) < 0.1*apart
}

// lastWord judges a run that used its whole budget.
func (w *flowWatch) lastWord(ctx context.Context) Outcome {
	o := undecided("it was still changing when the work budget ran out")
	o.State = slices.Clone(w.X)
	if all, i := w.peaks.all, w.peaks.section; len(all) >= 4 && slices.IsSortedFunc(all[len(all)/2:], func(a, b peak) int { return cmp.Compare(a.at[i], b.at[i]) }) {
		o.Reason = "the swings were still growing when the work budget ran out"
	}
	recent := w.peaks.all[len(w.peaks.all)/4:]
	if len(w.living) < 3 || len(recent) < 16 {
		return o
	}
	units := w.units(recent)
	o.State = w.survivors(units)
	coordinates := flow.NewCoordinates(w.System, 0, o.State)
	stretching, ok := flow.Stretch(ctx, coordinates, coordinates.From(o.State), coordinates.Scale(w.sizes()), w.effort.stretch, min(100*w.effort.tolerance, 1e-5))
	if !ok {
		return o
	}
	points := make([][]float64, len(recent))
	for k, p := range recent {
		points[k] = p.at
	}
	o.LyapunovExponent = stretching.Exponent()
	if kind := wandering(stretching.Growth, points, units); kind != OutcomeUndecided {
		o.Kind, o.Reason = kind, ""
	}
	return o
}
