package dynamics_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		source         string
		kind           dynamics.OutcomeKind
		figure, within float64 // the period or the Lyapunov exponent
	}{
		"Lorenz":             {lorenz, dynamics.OutcomeChaotic, 0.906, 0.02},
		"Hénon":              {"x(t+1)=1-1.4*x^2+y\ny(t+1)=0.3*x", dynamics.OutcomeChaotic, 0.4192, 0.02},
		"logistic":           {"x(t+1)=4*x*(1-x)\ninit x=0.3", dynamics.OutcomeChaotic, math.Ln2, 0.01},
		"van der Pol":        {"x'=y\ny'=(1-x^2)*y-x\ninit x=0.1", dynamics.OutcomeCycle, 6.6632868593, 1e-7},
		"stiff van der Pol":  {"x'=y\ny'=1000*(1-x^2)*y-x\ninit x=2\n@ total=3000", dynamics.OutcomeCycle, 1614.401126, 1e-6},
		"doubled cycle":      {"x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-3.5)\ninit x=1", dynamics.OutcomeCycle, 11.545, 1e-3},
		"about to double":    {"x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-2.82)\ninit x=1", dynamics.OutcomeCycle, 5.77, 1e-2},
		"harmonic":           {"x'=y\ny'=-4*x\ninit x=1", dynamics.OutcomeCycle, math.Pi, 1e-8},
		"torus":              {"x'=y\ny'=-x\nu'=v\nv'=-2*u\ninit x=1,u=1", dynamics.OutcomeQuasiPeriodic, 0, 0},
		"slow spiral":        {"x'=y\ny'=-x-1e-5*y\ninit x=1", dynamics.OutcomeEquilibrium, 0, 0},
		"slow outward":       {"x'=y\ny'=-x+1e-3*y\ninit x=1", dynamics.OutcomeUnbounded, 0, 0},
		"on a Hopf point":    {hopfForm("0", "par s=-1,w=1"), dynamics.OutcomeUndecided, 0, 0},
		"small cycle":        {hopfForm("1e-4", "par s=-1,w=1"), dynamics.OutcomeCycle, 2 * math.Pi, 1e-6},
		"epidemic":           {"s'=-2*s*i\ni'=2*s*i-i\nr'=i\ninit s=0.99,i=0.01", dynamics.OutcomeEquilibrium, 0, 0},
		"drift":              {"x'=1", dynamics.OutcomeUnbounded, 0, 0},
		"forced":             {"x'=sin(t)-x", dynamics.OutcomeUndecided, 0, 0},
		"on an unstable one": {"x'=x-1\ninit x=1", dynamics.OutcomeEquilibrium, 0, 0},
		"dead first state":   {"z'=-z\nx'=y\ny'=(1-x^2)*y-x\ninit x=0.1,z=1", dynamics.OutcomeCycle, 6.6632868593, 1e-7},
		"still first state":  {"z'=1-z\nx'=y\ny'=(1-x^2)*y-x\ninit x=0.1", dynamics.OutcomeCycle, 6.6632868593, 1e-7},
	} {
		m, v := parse(t, c.source)
		o := must(m.Outcome(t.Context(), v, nil))(t)
		figure := o.Period
		if o.Kind == dynamics.OutcomeChaotic {
			figure = o.LyapunovExponent
		}
		if o.Kind != c.kind || !near(figure, c.figure, c.within) {
			t.Errorf("%s: got %+v, want %s %g", name, o, c.kind, c.figure)
		}
	}
}

func TestATinyInvaderIsNotTakenForExtinct(t *testing.T) {
	m, v := parse(t, "x'=x*(1-x-y)\ny'=y*(x-0.9)\ninit x=1,y=1e-40")
	if o := must(m.Outcome(t.Context(), v, nil))(t); !allNear(o.State, []float64{0.9, 0.1}, 1e-9) {
		t.Errorf("got %+v", o)
	}
}

func TestOrbitDiagram(t *testing.T) {
	m, v := parse(t, "x(t+1)=r*x*(1-x)\npar r=3\ninit x=0.3")
	columns := must(m.Orbits(t.Context(), v, first(2.8, 4), dynamics.OrbitOptions{Columns: 13}))(t)
	for k, want := range map[int]int{0: 1, 4: 2, 7: 4, 11: 160} {
		if len(columns[k].Points) != want {
			t.Errorf("r = %g: %d points, want %d", columns[k].Value, len(columns[k].Points), want)
		}
	}
	if got := columns[0].Outcome.LyapunovExponent; !near(got, math.Log(0.8), 1e-9) {
		t.Errorf("exponent %g", got)
	}
	m, v = parse(t, "x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-c)\npar c=2.5\ninit x=1")
	columns = must(m.Orbits(t.Context(), v, first(2.5, 5.5), dynamics.OrbitOptions{Columns: 7}))(t)
	if len(columns[0].Points) != 1 || len(columns[2].Points) != 2 || len(columns[3].Points) != 4 || columns[5].Outcome.Kind != dynamics.OutcomeChaotic {
		t.Errorf("got %.3v", columns)
	}
}

func TestBasinsAndSeparatrices(t *testing.T) {
	m, v := parse(t, "x'=x-x^3\ny'=-y+0*x\ninit x=0.5,y=0.5")
	x, y := dynamics.Slice{Range: dynamics.Range{Min: -2, Max: 2}}, dynamics.Slice{State: 1, Range: dynamics.Range{Min: -1, Max: 1}}
	survey := must(m.Basins(t.Context(), v, x, y, dynamics.SurveyOptions{Columns: 10, Rows: 5}))(t)
	for _, row := range survey.Cells {
		for column, o := range row {
			if !allNear(o.State, []float64{math.Copysign(1, survey.X[column]), 0}, 1e-9) {
				t.Errorf("from x = %g: %+v", survey.X[column], o)
			}
		}
	}
	arms := must(m.Manifolds(t.Context(), v, must(m.Equilibria(t.Context(), v, nil))(t).Points, x, y))(t)
	for _, arm := range arms {
		if end := arm.Points[len(arm.Points)-1]; len(arms) != 4 || arm.Stable && (end[0] != 0 || math.Abs(end[1]) < 1) || !arm.Stable && !near(math.Abs(end[0]), 1, 1e-6) {
			t.Errorf("of %d arms, one (stable: %v) ends at %v", len(arms), arm.Stable, end)
		}
	}
}

func TestNullclinesLeaveGapsAtPoles(t *testing.T) {
	m, v := parse(t, "x'=1/(x-0.51)-y\ny'=y*(x^2+y^2-4)")
	window := dynamics.Range{Min: -3, Max: 3}
	curves := must(m.Nullclines(v, dynamics.Slice{Range: window}, dynamics.Slice{State: 1, Range: window}, 40))(t)
	for k, f := range []func(x, y float64) float64{func(x, y float64) float64 { return (x-0.51)*y - 1 }, func(x, y float64) float64 { return y * (x*x + y*y - 4) }} {
		for _, s := range curves[k] {
			if math.Abs(f(s.From[0], s.From[1])) > 1e-3 || len(curves[k]) < 40 {
				t.Errorf("%v, of %d, is off nullcline %d", s, len(curves[k]), k)
			}
		}
	}
}
