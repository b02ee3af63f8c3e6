package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// scalarMap is a hand-written map of one state and one parameter. Its rule gives the next state,
// and the derivatives of that by the state and by the parameter.
type scalarMap struct {
	parameters system.Parameters
	rule       func(x, p float64) (next, byState, byParameter float64)
}

func (m scalarMap) Step(_ float64, x, next []float64) bool {
	next[0], _, _ = m.rule(x[0], m.parameters.Value(0))
	return math.Abs(next[0]) <= math.MaxFloat64
}

func (m scalarMap) Linearize(_ float64, x []float64) (next, jacobian []float64, ok bool) {
	value, byState, byParameter := m.rule(x[0], m.parameters.Value(0))
	jacobian = []float64{byState}
	if len(m.parameters.Free) > 0 {
		jacobian = append(jacobian, byParameter)
	}
	return []float64{value}, jacobian, math.Abs(value) <= math.MaxFloat64
}

// handWritten returns a model whose one formula is wrong, so that every answer must come from rule.
func handWritten(t *testing.T, rule func(x, p float64) (_, _, _ float64)) (*dynamics.Model, dynamics.Values) {
	t.Helper()
	m, v := parse(t, "x(t+1)=x+1\npar p=0.5\ninit x=0.3")
	newMap := func(p system.Parameters) system.Map { return scalarMap{p, rule} }
	return dynamics.WithMap(m, system.MapSource{New: newMap, RelativeError: 1e-14}), v
}

func logisticRule(x, r float64) (next, byState, byParameter float64) {
	return r * x * (1 - x), r * (1 - 2*x), x * (1 - x)
}

// harvestRule follows x' = x(1-x) for one unit of time, with its variation v' = (1-2x)v, by the
// classical Runge-Kutta method. It then removes the share h.
func harvestRule(x, h float64) (next, byState, byParameter float64) {
	const steps = 64
	const dt = 1.0 / steps
	rate := func(x, v float64) (dx, dv float64) { return x * (1 - x), (1 - 2*x) * v }
	v := 1.0
	for range steps {
		x1, v1 := rate(x, v)
		x2, v2 := rate(x+dt/2*x1, v+dt/2*v1)
		x3, v3 := rate(x+dt/2*x2, v+dt/2*v2)
		x4, v4 := rate(x+dt*x3, v+dt*v3)
		x += dt / 6 * (x1 + 2*x2 + 2*x3 + x4)
		v += dt / 6 * (v1 + 2*v2 + 2*v3 + v4)
	}
	return (1 - h) * x, (1 - h) * v, -x
}

func TestAHandWrittenMapHasFixedPoints(t *testing.T) {
	m, v := handWritten(t, logisticRule)
	v.Parameters[0] = 2.5
	points := must(m.Equilibria(t.Context(), v, nil))(t).Points
	if len(points) != 2 {
		t.Fatalf("got %v, want 0.6 and 0", points)
	}
	inner := points[0]
	if !near(inner.State[0], 0.6, 1e-12) || !near(real(inner.Eigenvalues[0]), -0.5, 1e-12) {
		t.Errorf("got %v, want 0.6 with multiplier -0.5", inner)
	}
	if origin := points[1]; origin.State[0] != 0 || origin.Kind != dynamics.Source {
		t.Errorf("got %v, want a source at 0", origin)
	}
}

func TestAHandWrittenMapDoubles(t *testing.T) {
	m, v := handWritten(t, logisticRule)
	points := must(m.Bifurcations(t.Context(), v, first(2.8, 3.9)))(t).Points
	for _, want := range []dynamics.Bifurcation{
		{Kind: dynamics.Flip, Value: 3, Criticality: dynamics.Supercritical},
		{Kind: dynamics.Flip, Value: 1 + math.Sqrt(6), Period: 2},
		{Kind: dynamics.Flip, Value: 3.5440903596, Period: 4},
		{Kind: dynamics.Flip, Value: 3.5644072661, Period: 8},
		{Kind: dynamics.Fold, Value: 1 + math.Sqrt(8), Period: 3},
	} {
		matches := func(p dynamics.Bifurcation) bool {
			sameKind := p.Kind == want.Kind && p.Period == want.Period && p.Criticality == want.Criticality
			return sameKind && near(p.Value, want.Value, 1e-9)
		}
		if !slices.ContainsFunc(points, matches) {
			t.Errorf("no %s of period %g at %g among %v", want.Kind, want.Period, want.Value, points)
		}
	}
}

func TestAHandWrittenMapHasAnOrbitDiagram(t *testing.T) {
	m, v := handWritten(t, logisticRule)
	columns := must(m.Orbits(t.Context(), v, first(2.8, 4), dynamics.OrbitOptions{Columns: 4}))(t)
	if got := columns[0].Points; !allNear(got, []float64{1 - 1/2.8}, 1e-12) {
		t.Errorf("r = 2.8: got %v", got)
	}
	// The orbit of period 2 is (r + 1 ± √((r-3)(r+1))) / 2r.
	root := math.Sqrt(0.2 * 4.2)
	want := []float64{(4.2 - root) / 6.4, (4.2 + root) / 6.4}
	if got := slices.Sorted(slices.Values(columns[1].Points)); !allNear(got, want, 1e-12) {
		t.Errorf("r = 3.2: got %v, want %v", got, want)
	}
	if o := columns[3].Outcome; o.Kind != dynamics.OutcomeChaotic || !near(o.LyapunovExponent, math.Ln2, 0.01) {
		t.Errorf("r = 4: got %+v", o)
	}
}

// Between pulses the solution is x·e / (1 + x(e-1)), so the fixed point is ((1-h)e - 1) / (e-1).
// Its multiplier is 1 / ((1-h)e), and it meets zero at h = 1 - 1/e.
func TestAFlowWithPulsesIsAMap(t *testing.T) {
	m, v := handWritten(t, harvestRule)
	o := must(m.Outcome(t.Context(), v, nil))(t)
	want := []float64{(math.E/2 - 1) / (math.E - 1)}
	if o.Kind != dynamics.OutcomeEquilibrium || !allNear(o.State, want, 1e-8) {
		t.Errorf("got %+v, want rest at %v", o, want)
	}
	if !near(o.LyapunovExponent, math.Ln2-1, 1e-8) {
		t.Errorf("the exponent is %g, want ln 2 - 1", o.LyapunovExponent)
	}
	points := must(m.Bifurcations(t.Context(), v, first(0.1, 0.7)))(t).Points
	if len(points) != 1 || points[0].Kind != dynamics.Transcritical || !near(points[0].Value, 1-1/math.E, 1e-8) {
		t.Errorf("got %v, want one transcritical point at 1 - 1/e", points)
	}
}
