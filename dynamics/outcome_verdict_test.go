package dynamics_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// outcomeCase returns the text of a model in testdata/cases.
func outcomeCase(t *testing.T, name string) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/" + name + ".ode"))(t))
}

func TestRunsSettleAtAnySize(t *testing.T) {
	for source, want := range map[string][]float64{
		outcomeCase(t, "huge"):                               {1e40},
		"x'=x*(1-x/1e150)\ninit x=1\n@ total=1000":           {1e150},
		"x'=-1-x/1e45":                                       {-1e45},
		"y'=x-y\nx'=x*(1-x/1e60)\ninit x=1":                  {1e60, 1e60},
		"x'=x^2*(1-x/1e35)\ninit x=1":                        {1e35},
		"x(t+1)=2*x/(1+x/1e40)\ninit x=1":                    {1e40},
		"x(t+1)=3*x/(1+x/1e120)\ninit x=1\n@ total=500":      {2e120},
		"x'=-1e20*x*(x-1e-12)*(x-1e-10)\ninit x=1":           {1e-10},
		"x'=x*(1e-20-x)\ny'=1-y\ninit x=1":                   {1e-20, 1},
		"y'=y*(y*(1-y)-20*z)\nz'=-z\ninit y=0.5,z=1":         {1, 0},
		"z'=-z\ny'=y*(y^2*(3-y)-30*z)\ninit y=0.5,z=1":       {0, 3},
		"y'=y*(-y*(1+y)-40*z)\nz'=-z\ninit y=-0.5,z=1":       {-1, 0},
		"y'=(y-1)*((y-1)*(2-y)-16*z)\nz'=-z\ninit y=1.5,z=1": {2, 0},
		"y'=y*(-y-20*z)\nz'=-z\ninit y=0.5,z=1":              {0, 0},
		"y'=y*(y-2*x)\nx'=y-x\ninit y=0.1,x=0.1":             {0, 0},
	} {
		o := outcomeOf(t, source)
		if o.Kind != dynamics.OutcomeEquilibrium || !allNear(o.State, want, 1e-7) {
			t.Errorf("%q: got %+v, want %v", source, o, want)
		}
	}
}

// This is van der Pol's oscillator in units of 1e40, whose period is 2π(1 + μ²/16) to fourth order.
func TestAHugeCycleIsNotUnbounded(t *testing.T) {
	o := outcomeOf(t, "x'=y\ny'=-x+0.1*y*(1-(x/1e40)^2)\ninit x=1")
	if o.Kind != dynamics.OutcomeCycle || !near(o.Period, 2*math.Pi*(1+0.01/16), 1e-6) {
		t.Errorf("got %+v", o)
	}
}

func TestGrowthThatNothingStopsIsUnbounded(t *testing.T) {
	for _, source := range []string{
		"x'=x\ninit x=1", "x'=x^2\ninit x=1", "x'=x\ny'=x-y^2\ninit x=1", "x(t+1)=2*x\ninit x=1",
		"x'=x\ny'=x-y\ninit x=1\n@ total=1000", "x(t+1)=-2*x+1\ninit x=1", "x(t+1)=x^2\ninit x=2",
	} {
		if o := outcomeOf(t, source); o.Kind != dynamics.OutcomeUnbounded {
			t.Errorf("%q: got %+v", source, o)
		}
	}
}

// The predator's multiplier at the prey's fixed point x = 1 - 1.01/r is b·x/(0.52 + x) - 0.01.
func TestAMapsPredatorIsExtinctWhereItCannotInvade(t *testing.T) {
	m, v := parse(t, "x(t+1)=r*x*(1-x)-b*x*y/(0.52+x)-0.01*x\ny(t+1)=b*x*y/(0.52+x)-0.01*y\n"+
		"par r=2.88,b=1.52\ninit x=0.5,y=0.2")
	attack := dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: 1, Max: 2.2}}
	grid := dynamics.SurveyOptions{Columns: 10, Rows: 31}
	survey := must(m.Regimes(t.Context(), v, first(2.5, 2.95), attack, grid))(t)
	for row, b := range survey.Y {
		for column, r := range survey.X {
			x := 1 - 1.01/r
			dies := b*x/(0.52+x)-0.01 < 1
			o := survey.Cells[row][column]
			if o.Kind != dynamics.OutcomeUndecided && dies != slices.Equal(o.Extinct, []int{1}) {
				t.Errorf("r = %g, b = %g: got %+v", r, b, o)
			}
		}
	}
	if o := must(m.Outcome(t.Context(), v, nil))(t); !slices.Equal(o.Extinct, []int{1}) {
		t.Errorf("got %+v", o)
	}
}

func TestUnderflowIsNotExtinction(t *testing.T) {
	if o := outcomeOf(t, "x(t+1)=x*exp(9*(1-x))\ninit x=0.11"); o.Kind != dynamics.OutcomeUndecided {
		t.Errorf("a Ricker map, which always recovers: got %+v", o)
	}
	if o := outcomeOf(t, "x(t+1)=4*x*(1-x)\ninit x=0.5"); !slices.Equal(o.State, []float64{0}) {
		t.Errorf("an exact zero: got %+v", o)
	}
}

// On the unit circle x² has the mean 1/2, and under the full logistic map x has too.
func TestExtinctionFollowsTheMeanInvasionRate(t *testing.T) {
	const (
		circle  = "x'=x*(1-x^2-y^2)-y\ny'=y*(1-x^2-y^2)+x\nz'=z*(0.01*(x^2-%g)-0.001*z)\ninit x=1,z=1"
		chaotic = "x(t+1)=4*x*(1-x)\nz(t+1)=z*exp(0.1*(x-%g)-z)\ninit x=0.3,z=0.1"
		weather = lorenz + "w'=w*(0.01*(z-%g)-w)\ninit w=0.1" // the mean of z is 23.55
	)
	for source, want := range map[string][]int{
		fmt.Sprintf(circle, 0.6):   {2},
		fmt.Sprintf(circle, 0.52):  {2},
		fmt.Sprintf(circle, 0.4):   nil,
		fmt.Sprintf(chaotic, 0.55): {1},
		fmt.Sprintf(chaotic, 0.45): nil,
		fmt.Sprintf(weather, 26.0): {3},
		fmt.Sprintf(weather, 21.0): nil,
	} {
		if o := outcomeOf(t, source); o.Kind == dynamics.OutcomeUndecided || !slices.Equal(o.Extinct, want) {
			t.Errorf("%q: got %+v, want %v extinct", source, o, want)
		}
	}
}

func TestBurstsAreCycles(t *testing.T) {
	o := outcomeOf(t, outcomeCase(t, "burster"))
	if o.Kind != dynamics.OutcomeCycle || !near(o.Period, 430.78, 2e-5) || o.Peaks[0] != 9 {
		t.Errorf("got %+v", o)
	}
	// u follows the k-th Chebyshev polynomial of cos t, which is cos kt.
	for _, k := range []int{3, 12, 70} {
		o := outcomeOf(t, fmt.Sprintf("u'=%d*(cos(%[1]d*atan2(y,x))+x-u)\n"+
			"x'=x*(1-x^2-y^2)-y\ny'=y*(1-x^2-y^2)+x\ninit x=1", k))
		if !near(o.Period, 2*math.Pi, 1e-6) || !slices.Equal(o.Peaks, []int{k, 1, 1}) {
			t.Errorf("%d peaks: got %+v", k, o)
		}
	}
}

const hostAndParasitoid = "h(t+1)=%g*h*exp(-0.05*p-%g*h)\np(t+1)=h*(1-exp(-0.05*p))\ninit h=%g,p=13"

func TestSwingsThatOutgrowFloatingPointInAFewTurns(t *testing.T) {
	for _, offspring := range []float64{1.5, 2, 4} {
		for _, hosts := range []float64{10, 25, 27} {
			o := outcomeOf(t, fmt.Sprintf(hostAndParasitoid, offspring, 0.0, hosts))
			if o.Kind != dynamics.OutcomeGrowingOscillation || o.Growth != 0 {
				t.Errorf("%g offspring from %g: got %+v, want growth by no steady factor", offspring, hosts, o)
			}
			o = outcomeOf(t, fmt.Sprintf(hostAndParasitoid, offspring, 1e-12, hosts))
			if o.Kind == dynamics.OutcomeGrowingOscillation {
				t.Errorf("%g offspring from %g: crowding bounds the swings, got %+v", offspring, hosts, o)
			}
		}
	}
}

func TestACurveOnWhichTheStepsBunchIsQuasiPeriodic(t *testing.T) {
	for _, crowding := range []float64{0.005, 0.006, 0.007, 0.01} {
		o := outcomeOf(t, fmt.Sprintf(hostAndParasitoid, 2.0, crowding, 25.0))
		if o.Kind != dynamics.OutcomeQuasiPeriodic || math.Abs(o.LyapunovExponent) > 1e-4 {
			t.Errorf("crowding %g: got %+v", crowding, o)
		}
	}
}

func TestAStateThatTakesOverAHugeOneIsNotUnbounded(t *testing.T) {
	o := outcomeOf(t, "s'=-0.001*s*i\ni'=0.001*s*i-0.1*i\nr'=0.1*i\ninit s=990,i=1e300\n@ total=100")
	if o.Kind == dynamics.OutcomeUnbounded {
		t.Errorf("the total is conserved, got %+v", o)
	}
}

func TestASingleGrowingCohortIsUnbounded(t *testing.T) {
	for _, start := range []string{"y", "j", "a"} {
		o := outcomeOf(t, "y(t+1)=5*a\nj(t+1)=0.4*y\na(t+1)=0.6*j\ninit "+start+"=10")
		if o.Kind != dynamics.OutcomeUnbounded {
			t.Errorf("from %s: got %+v", start, o)
		}
	}
}

func TestSwingsThatGrowWithoutLimit(t *testing.T) {
	const saturating = "x'=x*(1-%g*x)-x*y/(1+%g*x)\ny'=y*(x/(1+%[2]g*x)-1)\ninit x=1.5,y=1"
	const delayed = "x'=x*(1-%g*x-y)\nj'=x*y-20*j\ny'=20*j-y\ninit x=1.5,y=1,j=0.05"
	for source, grows := range map[string]bool{
		"h(t+1)=1.5*h*exp(-p)\np(t+1)=h*(1-exp(-p))\ninit h=1.3,p=0.4":     true,
		"x(t+1)=x*exp(0.3*(1-y))\ny(t+1)=y*exp(0.3*(x-1))\ninit x=1.2,y=1": true,
		fmt.Sprintf(delayed, 0.0):           true,
		fmt.Sprintf(saturating, 1e-4, 0.01): false,
		fmt.Sprintf(saturating, 1e-9, 0.01): false,
		hopfForm("1e-3", "par s=-1e-9,w=1"): false,
	} {
		if o := outcomeOf(t, source); grows != (o.Kind == dynamics.OutcomeGrowingOscillation) {
			t.Errorf("%q: got %+v", source, o)
		}
	}
}

// At each saddle of May and Leonard's model one rival grows at 1 - a, and the other falls at b - 1.
func TestHeteroclinicCycles(t *testing.T) {
	const (
		rivals = "x'=x*(1-x-a*y-b*z)\ny'=y*(1-b*x-y-a*z)\nz'=z*(1-a*x-b*y-z)\ninit x=0.5,y=0.3,z=0.2\n"
		signed = "x'=x*(1-x^2-0.5*y^2-2*z^2)\ny'=y*(1-2*x^2-y^2-0.5*z^2)\nz'=z*(1-0.5*x^2-2*y^2-z^2)\n" +
			"init x=-0.5,y=0.3,z=-0.2"
		ricker = "x(t+1)=x*exp(1-x-0.8*y-1.3*z)\ny(t+1)=y*exp(1-1.3*x-y-0.8*z)\nz(t+1)=z*exp(1-0.8*x-1.3*y-z)\n" +
			"init x=0.5,y=0.3,z=0.2"
		game = "m=-0.5*(x*y+y*z+z*x)/(x+y+z)\nx'=x*(y-1.5*z-m)\ny'=y*(z-1.5*x-m)\nz'=z*(x-1.5*y-m)\n" +
			"init x=0.5,y=0.3,z=0.2"
	)
	for source, want := range map[string]float64{
		outcomeCase(t, "may-leonard"):                          1.5,
		rivals + "par a=0.5,b=1.52":                            1.04,
		rivals + "par a=3,b=0.8":                               10,
		rivals + "par a=0.8,b=1.3\nw'=w*(0.1-x-y-z)\ninit w=1": 1.5,
		signed: 2,
		ricker: 1.5,
		game:   1.5,
	} {
		o := outcomeOf(t, source)
		if o.Kind != dynamics.OutcomeHeteroclinic || len(o.Saddles) != 3 || !near(o.Growth, want*want*want, 1e-6) {
			t.Errorf("%q: got %+v", source, o)
		}
	}
	if o := outcomeOf(t, rivals+"par a=0.8,b=1.19\ninit y=1e-9,z=1e-30"); o.Kind == dynamics.OutcomeHeteroclinic {
		t.Errorf("a loop that repels: got %+v", o)
	}
}

// Two corners of the unit square contract 1 + a times as fast as they expand, and two equally fast.
func TestAHeteroclinicCycleRoundASquare(t *testing.T) {
	for _, a := range []float64{0.1, 0.25, 0.5} {
		o := outcomeOf(t, fmt.Sprintf("x'=x*(1-x)*(1-(2+%g)*y+%[1]g*x)\ny'=y*(1-y)*(2*x-1)\ninit x=0.3,y=0.3", a))
		if len(o.Saddles) != 4 || !near(o.Growth, (1+a)*(1+a), 1e-6) {
			t.Errorf("a = %g: got %+v", a, o)
		}
	}
}

func TestAQuickRunDoesNotSettleBeyondAWall(t *testing.T) {
	m, v := parse(t, "x'=x*(1-x)*(1-(2+a)*y+a*x)\ny'=b*y*(1-y)*(2*x-1)\ninit x=0.3,y=0.3\npar a=0.1,b=1")
	speed := dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: 0.5, Max: 2}}
	survey := must(m.Regimes(t.Context(), v, first(0.07, 0.9), speed, dynamics.SurveyOptions{Columns: 8, Rows: 3}))(t)
	for _, o := range slices.Concat(survey.Cells...) {
		if o.Kind != dynamics.OutcomeHeteroclinic && o.Kind != dynamics.OutcomeUndecided {
			t.Errorf("got %+v", o)
		}
	}
}

func TestRunsSettleAtTheirTotals(t *testing.T) {
	for source, want := range map[string][]float64{
		"a'=b-2*a\nb'=2*a-b\ninit a=3":                               {1, 2},
		"a(t+1)=0.8*a+0.1*b\nb(t+1)=0.2*a+0.9*b\ninit a=3":           {1, 2},
		"a'=c-a\nb'=a-b\nc'=b-c\ninit a=3e9":                         {1e9, 1e9, 1e9},
		"s'=0.01*r-2*s*i\ni'=2*s*i-i\nr'=i-0.01*r\ninit s=0.9,i=0.1": {0.5, 0.5 / 101, 50.0 / 101},
	} {
		o := outcomeOf(t, source)
		if o.Kind != dynamics.OutcomeEquilibrium || !allNear(o.State, want, 1e-10) || !(o.LyapunovExponent < 0) {
			t.Errorf("%q: got %+v, want %v", source, o, want)
		}
	}
	o := outcomeOf(t, "x'=y\ny'=(1-x^2)*y-x\nz'=-y\ninit x=0.1")
	if o.Neutral || !near(o.Period, 6.6632868593, 1e-7) {
		t.Errorf("van der Pol with a total: got %+v", o)
	}
}

func TestASlowSpiralIsNoTorus(t *testing.T) {
	for _, source := range []string{
		"x'=y\ny'=-x\nu'=v\nv'=-2*u-2e-6*v\ninit x=1,u=1",
		"x(t+1)=0.9999999*(0.6*x-0.8*y)\ny(t+1)=0.9999999*(0.8*x+0.6*y)\ninit x=1",
	} {
		if o := outcomeOf(t, source); o.Kind == dynamics.OutcomeQuasiPeriodic {
			t.Errorf("%q: got %+v", source, o)
		}
	}
}

func TestASweepGivesTheLeastPeriod(t *testing.T) {
	m, v := parse(t, outcomeCase(t, "chain"))
	const e = 0.05 + 0.85*223/239
	columns := must(m.Orbits(t.Context(), v, first(e, 0.9), dynamics.OrbitOptions{Columns: 17, State: 1}))(t)
	if got := columns[0].Outcome.Period; !near(got, 44.22728, 1e-5) {
		t.Errorf("period %g", got)
	}
	for _, c := range columns {
		if len(c.Points) != 1 {
			t.Errorf("at %g: %d peaks", c.Value, len(c.Points))
		}
	}
}
