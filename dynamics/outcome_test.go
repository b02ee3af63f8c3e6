package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func outcomeOf(t *testing.T, source string) dynamics.Outcome {
	t.Helper()
	m, v := parse(t, source)
	return must(m.Outcome(t.Context(), v, nil))(t)
}

func rosslerAt(c string) string {
	return "x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-c)\ninit x=1\npar c=" + c
}

// outcomeFigure is a model with a number that its outcome must have, to within a relative error.
type outcomeFigure struct {
	source       string
	want, within float64
}

func TestChaosHasItsLyapunovExponent(t *testing.T) {
	for name, c := range map[string]outcomeFigure{
		"Lorenz":   {source: lorenz, want: 0.906, within: 0.02},
		"Hénon":    {source: "x(t+1)=1-1.4*x^2+y\ny(t+1)=0.3*x", want: 0.4192, within: 0.02},
		"logistic": {source: "x(t+1)=4*x*(1-x)\ninit x=0.3", want: math.Ln2, within: 0.01},
	} {
		o := outcomeOf(t, c.source)
		if o.Kind != dynamics.OutcomeChaotic || !near(o.LyapunovExponent, c.want, c.within) {
			t.Errorf("%s: got %+v, want chaos with exponent %g", name, o, c.want)
		}
	}
}

func TestCyclesHaveTheirLeastPeriod(t *testing.T) {
	const (
		vanDerPol       = "x'=y\ny'=(1-x^2)*y-x\ninit x=0.1"
		stiffVanDerPol  = "x'=y\ny'=1000*(1-x^2)*y-x\ninit x=2\n@ total=3000"
		vanDerPolPeriod = 6.6632868593
	)
	for name, c := range map[string]outcomeFigure{
		"van der Pol":       {source: vanDerPol, want: vanDerPolPeriod, within: 1e-7},
		"stiff van der Pol": {source: stiffVanDerPol, want: 1614.401126, within: 1e-6},
		"doubled cycle":     {source: rosslerAt("3.5"), want: 11.545, within: 1e-3},
		"about to double":   {source: rosslerAt("2.82"), want: 5.77, within: 1e-2},
		"harmonic":          {source: "x'=y\ny'=-4*x\ninit x=1", want: math.Pi, within: 1e-8},
		"small cycle":       {source: hopfForm("1e-4", "par s=-1,w=1"), want: 2 * math.Pi, within: 1e-6},
		"dead first state":  {source: "z'=-z\n" + vanDerPol + ",z=1", want: vanDerPolPeriod, within: 1e-7},
		"still first state": {source: "z'=1-z\n" + vanDerPol, want: vanDerPolPeriod, within: 1e-7},
		"map":               {source: "x(t+1)=3.5*x*(1-x)\ninit x=0.3", want: 4},
		"map near doubling": {source: "x(t+1)=3.445*x*(1-x)\ninit x=0.3", want: 2},
	} {
		o := outcomeOf(t, c.source)
		if o.Kind != dynamics.OutcomeCycle || !near(o.Period, c.want, c.within) {
			t.Errorf("%s: got %+v, want a cycle of period %g", name, o, c.want)
		}
		if o.Neutral != (name == "harmonic") {
			t.Errorf("%s: Neutral is %v", name, o.Neutral)
		}
	}
}

func TestOutcomesWithoutAPeriod(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		kind   dynamics.OutcomeKind
	}{
		"torus":              {"x'=y\ny'=-x\nu'=v\nv'=-2*u\ninit x=1,u=1", dynamics.OutcomeQuasiPeriodic},
		"slow spiral":        {"x'=y\ny'=-x-1e-5*y\ninit x=1", dynamics.OutcomeEquilibrium},
		"slow outward":       {"x'=y\ny'=-x+1e-3*y\ninit x=1", dynamics.OutcomeUnbounded},
		"on a Hopf point":    {hopfForm("0", "par s=-1,w=1"), dynamics.OutcomeUndecided},
		"epidemic":           {"s'=-2*s*i\ni'=2*s*i-i\nr'=i\ninit s=0.99,i=0.01", dynamics.OutcomeEquilibrium},
		"drift":              {"x'=1", dynamics.OutcomeUnbounded},
		"driven by a trend":  {"x'=t-x", dynamics.OutcomeUndecided},
		"on an unstable one": {"x'=x-1\ninit x=1", dynamics.OutcomeEquilibrium},
		"invariant circle":   {"x(t+1)=2.1*x*(1-y)\ny(t+1)=x\ninit x=0.3,y=0.3", dynamics.OutcomeQuasiPeriodic},
	} {
		if o := outcomeOf(t, c.source); o.Kind != c.kind || o.Period != 0 {
			t.Errorf("%s: got %+v, want %s", name, o, c.kind)
		}
	}
}

func TestATinyInvaderIsNotTakenForExtinct(t *testing.T) {
	o := outcomeOf(t, "x'=x*(1-x-y)\ny'=y*(x-0.9)\ninit x=1,y=1e-40")
	if !allNear(o.State, []float64{0.9, 0.1}, 1e-9) {
		t.Errorf("got %+v", o)
	}
}

// y falls to about 1e-6 while z lasts. It then recovers at the rate y², which no eigenvalue shows.
func TestASlowRecoveryIsNotTakenForExtinct(t *testing.T) {
	o := outcomeOf(t, "y'=y*(y*(1-y)-14*z)\nz'=-z\ninit y=0.5,z=1")
	if !allNear(o.State, []float64{1, 0}, 1e-9) {
		t.Errorf("got %+v", o)
	}
}

func TestAStarvingPredatorIsExtinct(t *testing.T) {
	o := outcomeOf(t, "x'=x*(1-x-y)\ny'=y*(x-1.5)\ninit x=0.5,y=0.5")
	if !allNear(o.State, []float64{1, 0}, 1e-9) || !slices.Equal(o.Extinct, []int{1}) {
		t.Errorf("got %+v", o)
	}
}

func checkPointCounts(t *testing.T, columns []dynamics.OrbitColumn, counts map[int]int) {
	t.Helper()
	for k, want := range counts {
		if got := len(columns[k].Points); got != want {
			t.Errorf("at %g: %d points, want %d", columns[k].Value, got, want)
		}
	}
}

func TestOrbitDiagramOfAMap(t *testing.T) {
	m, v := parse(t, "x(t+1)=r*x*(1-x)\npar r=3\ninit x=0.3")
	columns := must(m.Orbits(t.Context(), v, first(2.8, 4), dynamics.OrbitOptions{Columns: 13}))(t)
	checkPointCounts(t, columns, map[int]int{0: 1, 4: 2, 7: 4, 11: 160})
	if got := columns[0].Outcome.LyapunovExponent; !near(got, math.Log(0.8), 1e-9) {
		t.Errorf("exponent %g", got)
	}
}

func TestOrbitDiagramOfAFlow(t *testing.T) {
	m, v := parse(t, rosslerAt("2.5"))
	columns := must(m.Orbits(t.Context(), v, first(2.5, 5.5), dynamics.OrbitOptions{Columns: 7}))(t)
	checkPointCounts(t, columns, map[int]int{0: 1, 2: 2, 3: 4})
	if o := columns[5].Outcome; o.Kind != dynamics.OutcomeChaotic {
		t.Errorf("at %g: got %+v, want chaos", columns[5].Value, o)
	}
}

// twoWells has stable nodes at (±1, 0), and between them a saddle whose manifolds are the axes.
const twoWells = "x'=x-x^3\ny'=-y+0*x\ninit x=0.5,y=0.5"

// centredSlice is a state's range from -reach to reach.
func centredSlice(state int, reach float64) dynamics.Slice {
	return dynamics.Slice{State: state, Range: dynamics.Range{Min: -reach, Max: reach}}
}

func TestBasins(t *testing.T) {
	m, v := parse(t, twoWells)
	options := dynamics.SurveyOptions{Columns: 10, Rows: 5}
	survey := must(m.Basins(t.Context(), v, centredSlice(0, 2), centredSlice(1, 1), options))(t)
	for row := range options.Rows {
		for column := range options.Columns {
			x := survey.X[column]
			if o := survey.Cells[row][column]; !allNear(o.State, []float64{math.Copysign(1, x), 0}, 1e-9) {
				t.Errorf("from x = %g: %+v", x, o)
			}
		}
	}
}

func TestSeparatrices(t *testing.T) {
	m, v := parse(t, twoWells)
	equilibria := must(m.Equilibria(t.Context(), v, nil))(t).Points
	arms := must(m.Manifolds(t.Context(), v, equilibria, centredSlice(0, 2), centredSlice(1, 1)))(t)
	var stableSides, unstableEnds []float64
	for _, arm := range arms {
		end := arm.Points[len(arm.Points)-1]
		if !arm.Stable {
			unstableEnds = append(unstableEnds, end[0])
			continue
		}
		stableSides = append(stableSides, math.Copysign(1, end[1]))
		if end[0] != 0 || math.Abs(end[1]) < 1 {
			t.Errorf("a stable arm ends at %v, want it on the y axis beyond the window", end)
		}
	}
	slices.Sort(stableSides)
	slices.Sort(unstableEnds)
	if !slices.Equal(stableSides, []float64{-1, 1}) {
		t.Errorf("the stable arms lie on the sides %v, want one on each", stableSides)
	}
	if !allNear(unstableEnds, []float64{-1, 1}, 1e-6) {
		t.Errorf("the unstable arms end at x = %v, want -1 and 1", unstableEnds)
	}
}

func TestNullclinesLeaveGapsAtPoles(t *testing.T) {
	const resolution = 40
	m, v := parse(t, "x'=1/(x-0.51)-y\ny'=y*(x^2+y^2-4)")
	curves := must(m.Nullclines(v, centredSlice(0, 3), centredSlice(1, 3), resolution))(t)
	equations := []func(x, y float64) float64{
		func(x, y float64) float64 { return (x-0.51)*y - 1 },
		func(x, y float64) float64 { return y * (x*x + y*y - 4) },
	}
	for k, f := range equations {
		if len(curves[k]) < resolution {
			t.Errorf("nullcline %d has only %d segments", k, len(curves[k]))
		}
		for _, s := range curves[k] {
			if math.Abs(f(s.From[0], s.From[1])) > 1e-3 {
				t.Errorf("%v is off nullcline %d", s, k)
			}
		}
	}
}
