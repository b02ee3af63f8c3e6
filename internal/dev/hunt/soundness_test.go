package hunt

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

// These checks need one analysis only.

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// checkRun relies on every family keeping its states non-negative.
func (t trial) checkRun(run *dynamics.Trajectory) {
	for i, series := range run.Series {
		if !finite(series...) || slices.Min(series) < 0 {
			t.Errorf("run: series %d goes from %g to %g", i, slices.Min(series), slices.Max(series))
		}
	}
	if run.Stop == dynamics.StopCollapse || run.Stop == dynamics.StopUndefined {
		t.Errorf("run: it stops as %s at t = %g", run.Stop, run.Time)
	}
}

func (t trial) checkFinite(a analysis) {
	numbers := append([]float64{a.outcome.Period, a.outcome.Time}, a.outcome.State...)
	for _, e := range a.equilibria.Points {
		numbers = append(numbers, e.State...)
		for _, v := range e.Eigenvalues {
			numbers = append(numbers, real(v), imag(v))
		}
	}
	for _, set := range a.equilibria.Sets {
		numbers = append(numbers, slices.Concat(set.Points...)...)
	}
	for _, p := range a.diagram.Points {
		numbers = append(append(numbers, p.Value, p.Frequency, p.LyapunovCoefficient), p.State...)
	}
	for _, b := range a.diagram.Branches {
		for _, p := range b.Points {
			numbers = append(append(numbers, p.Value), p.State...)
		}
	}
	if !finite(numbers...) {
		t.Errorf("finite: %s, a result is not a finite number", a.name)
	}
}

// largestImbalance allows a root about eight right digits, as a double root has.
const largestImbalance = 1e-7

func (t trial) checkRoots(a analysis) {
	for _, e := range a.equilibria.Points {
		if off := t.specimen.imbalance(a.plain(e.State)); off > largestImbalance {
			t.Errorf("root: %s, the equations at %g are out of balance by %g", a.name, e.State, off)
		}
	}
}

// tightTolerance is near the best that a run can do.
const tightTolerance = 1e-12

func (t trial) checkTighterRun(a analysis) {
	run, err := a.model.Simulate(t.ctx, a.values, dynamics.Accuracy{RelTol: tightTolerance})
	t.must(err)
	outcome, err := a.model.Outcome(t.ctx, a.values, run)
	t.must(err)
	t.compareOutcomes("at a tighter tolerance", a.outcome, outcome)
}

func (t trial) checkQuickVerdict(a analysis) {
	from := dynamics.Sweep{Range: dynamics.Range{Min: 1, Max: 2}}
	columns, err := a.model.Orbits(t.ctx, a.values, from, dynamics.OrbitOptions{Columns: 2})
	t.must(err)
	t.compareOutcomes("in an orbit diagram", a.outcome, columns[0].Outcome)
}

// largestGap is how far, as a share of a state's size on it, a cycle may miss its start.
const largestGap = 1e-4

func (t trial) checkCycleCloses(a analysis) {
	cycle, found, err := a.model.CycleOfContext(t.ctx, a.values, a.outcome)
	t.must(err)
	if !found {
		return
	}
	once := a.values.Clone()
	once.Start, once.Time = cycle.Points[0], cycle.Period
	var end []float64
	ending, err := a.model.Sample(t.ctx, once, dynamics.Accuracy{RelTol: tightTolerance}, 2,
		func(_ float64, row []float64) error {
			end = slices.Clone(row)
			return nil
		})
	t.must(err)
	for i, start := range once.Start {
		if math.Abs(end[i]-start) > largestGap*cycle.Max[i] && !ending.Slid {
			t.Errorf("cycle: over its period of %g it goes from %g to %g", cycle.Period, once.Start, end)
			return
		}
	}
}
