package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/kinds"
)

func TestKindsConform(t *testing.T) {
	for _, kind := range kinds.All() {
		t.Run(kind.Name, func(t *testing.T) {
			m, v := parse(t, kind.Source)
			c := conformance{Kind: kind, m: m, v: v, a: first(0.5, 2)}
			c.b = dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: 0.25, Max: 0.75}}
			t.Run("runs to its known value", c.checkRun)
			t.Run("is saved whole", c.checkSaving)
			t.Run("has one outcome, however it is asked", c.checkOutcome)
			t.Run("answers or says why not", c.checkAnalyses)
			t.Run("can be stopped", c.checkStopping)
		})
	}
}

type conformance struct {
	kinds.Kind
	m    *dynamics.Model
	v    dynamics.Values
	a, b dynamics.Sweep
}

func finalX(t *testing.T, m *dynamics.Model, v dynamics.Values) float64 {
	t.Helper()
	var x float64
	must(m.Sample(t.Context(), v, dynamics.Accuracy{}, 2, func(_ float64, row []float64) error {
		x = row[0]
		return nil
	}))(t)
	return x
}

func (c conformance) checkRun(t *testing.T) {
	run := must(c.m.Simulate(t.Context(), c.v, dynamics.Accuracy{}))(t)
	last := len(run.Times) - 1
	spans := run.Times[0] == c.m.StartTime() && run.Times[last] == c.m.StartTime()+c.v.Time
	if run.Stop != dynamics.StopFinished || !spans || !slices.IsSorted(run.Times) {
		t.Fatalf("it runs from %g to %g, and ends %+v", run.Times[0], run.Times[last], run.Ending)
	}
	sampled := finalX(t, c.m, c.v)
	if !near(run.Series[0][last], sampled, 1e-6) || !math.IsNaN(c.Final) && !near(sampled, c.Final, 1e-8) {
		t.Errorf("it is drawn to %v and sampled to %v, want %v", run.Series[0][last], sampled, c.Final)
	}
	reseeded := c.v.Clone()
	reseeded.Seed++
	if differs := finalX(t, c.m, reseeded) != sampled; differs != c.m.Noisy {
		t.Errorf("another seed gives another run: %t", differs)
	}
}

func (c conformance) checkSaving(t *testing.T) {
	moved := c.m.Default
	moved.Values = c.v.Clone()
	moved.Values.Parameters[0] = 1.25
	moved.Values.Start[0] = 0.125
	moved.Values.Start[len(moved.Values.Start)-1] = 0.75
	reopened, v := parse(t, string(must(c.m.Format(moved))(t)))
	if got, want := finalX(t, reopened, v), finalX(t, c.m, moved.Values); got != want || !v.Equal(moved.Values) {
		t.Errorf("it reopens at %v and runs to %v, want %v", v, got, want)
	}
}

func (c conformance) checkOutcome(t *testing.T) {
	ctx := t.Context()
	o := must(c.m.Outcome(ctx, c.v, nil))(t)
	if o.Kind != c.Outcome || (o.Kind == dynamics.OutcomeUndecided) != (o.Reason != "") {
		t.Fatalf("got %+v, want %s", o, c.Outcome)
	}
	agrees := func(other dynamics.Outcome) bool { return other.Kind == o.Kind && near(other.Period, o.Period, 1e-4) }
	a := dynamics.Sweep{Range: dynamics.Range{Min: 1, Max: 1.1}}
	b := dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: 0.5, Max: 0.6}}
	grid := dynamics.SurveyOptions{Columns: 2, Rows: 2}
	plane := dynamics.Range{Min: 0.1, Max: 0.2}
	x, y := dynamics.Slice{State: 0, Range: plane}, dynamics.Slice{State: 1, Range: plane}
	for name, other := range map[string]dynamics.Outcome{
		"orbit diagram": must(c.m.Orbits(ctx, c.v, a, dynamics.OrbitOptions{Columns: 2}))(t)[0].Outcome,
		"regime map":    must(c.m.Regimes(ctx, c.v, a, b, grid))(t).Cells[0][0],
		"basins":        must(c.m.Basins(ctx, c.v, x, y, grid))(t).Cells[0][0],
	} {
		if !agrees(other) {
			t.Errorf("the %s has %+v, and the run %+v", name, other, o)
		}
	}
	cycle, found := c.m.CycleOf(c.v, o)
	if found != (o.Kind == dynamics.OutcomeCycle) || found && !near(cycle.Period, o.Period, 1e-6) {
		t.Errorf("its cycle is %+v", cycle)
	}
}

func (c conformance) checkAnalyses(t *testing.T) {
	ctx := t.Context()
	found := must(c.m.Equilibria(ctx, c.v, nil))(t)
	points := slices.Concat(found.Periodic, found.Points)
	isStable := func(e dynamics.Equilibrium) bool {
		return e.Stability == dynamics.Stable && len(e.State) == len(c.m.States)
	}
	d := must(c.m.Bifurcations(ctx, c.v, c.a))(t)
	curves := must(c.m.FollowCurves(ctx, c.v, c.a, c.b))(t)
	cycles := must(c.m.Cycles(ctx, c.v, nil))(t)
	if c.Unsearched {
		saysWhy := found.Unsearched && (found.TimeDependent || found.Caveat != "")
		if !saysWhy || !d.Unsearched || !curves.Unsearched ||
			min(len(d.Caveats), len(curves.Caveats), len(cycles.Caveats)) == 0 {
			t.Errorf("got %+v, %+v, %+v and %+v", found, d, curves, cycles)
		}
		return
	}
	if !slices.ContainsFunc(points, isStable) || len(d.Branches) == 0 || d.Unsearched || curves.Unsearched {
		t.Fatalf("got %+v, %+v and %+v", found, d, curves)
	}
	if (len(cycles.Cycles) > 0) != (c.Outcome == dynamics.OutcomeCycle) {
		t.Errorf("the cycles are %+v", cycles)
	}
	if one := must(c.m.FollowBranch(ctx, c.v, c.a, points[0]))(t); len(one.Branches) != 1 {
		t.Errorf("one branch is %+v", one)
	}
}

func (c conformance) checkStopping(t *testing.T) {
	const most, cancellations = 20_000, 2
	var meter workMeter
	s := newStoppingCase(t, c.Source, &meter)
	found := must(s.m.Equilibria(t.Context(), s.v, nil))(t)
	s.equilibria = slices.Concat(found.Periodic, found.Points, []dynamics.Equilibrium{{State: s.v.Start}})
	s.outcome = must(s.m.Outcome(t.Context(), s.v, nil))(t)
	s.diagram = must(s.m.Bifurcations(t.Context(), s.v, s.p))(t)
	s.cycles = must(s.m.FollowCycles(t.Context(), s.v, s.diagram))(t)
	s.checkStopping(t, &meter, most, cancellations)
}
