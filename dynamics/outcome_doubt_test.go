package dynamics_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// circle has the attracting cycle u = cos t, v = sin t.
const circle = "u'=u-v-u*(u^2+v^2)\nv'=u+v-v*(u^2+v^2)\ninit u=1\n"

func TestStatesThatFeedEachOtherDieOutTogether(t *testing.T) {
	for source, want := range map[string][]int{
		"j(t+1)=1.93*a*exp(-a)\na(t+1)=0.284*j+0.04*a\ninit j=0.07,a=1.9":   {0, 1},
		"s'=0.1-0.1*s-s*i\ne'=s*i-e\ni'=e-2*i\ninit s=1,i=0.1":              {1, 2},
		"j'=a*(1+u^2)-j\na'=j-1.8*a\ninit j=1,a=1\n" + circle:               {0, 1},
		"x'=0.654*x*(1-x/2.15)-2.26*x*y/(1+0.598*x)\n" + losingTwoPredators: {2, 3},
	} {
		if o := outcomeOf(t, source); !slices.Equal(o.Extinct, want) {
			t.Errorf("%q: got %+v, want %v extinct", source, o, want)
		}
	}
}

const losingTwoPredators = `y'=-0.0759*y+0.318*2.26*x*y/(1+0.598*x)-2.15*y*z/(1+2.27*y)
z'=-0.236*z+0.383*2.15*y*z/(1+2.27*y)-0.5*z*z*w/(1+2.01*z*z)
w'=-0.401*w+0.524*0.5*z*z*w/(1+2.01*z*z)
init x=1.46,y=0.177,z=0.183,w=1.46
@ total=200`

func TestSkippingAlongASpiralKeepsStatesNonNegative(t *testing.T) {
	m, v := parse(t, "s'=0.00101*(1-s)-1.62*p*s*i\ne'=1.62*p*s*i-0.80201*e\ni'=0.801*e-0.45001*i\n"+
		"r'=0.449*i-0.00101*r\ninit s=0.859,i=0.00023\npar p=1\n@ total=300")
	o := must(m.Orbits(t.Context(), v, first(1, 2), dynamics.OrbitOptions{Columns: 2}))(t)[0].Outcome
	if o.Kind != dynamics.OutcomeEquilibrium || !near(o.State[0], 0.80201*0.45001/(0.801*1.62), 1e-8) {
		t.Errorf("got %+v", o)
	}
}

func TestGompertzGrowthNeverDiesOut(t *testing.T) {
	o := outcomeOf(t, "x'=-x*(ln(x)+300+250*u)\ninit x=1\n"+circle)
	if o.Kind != dynamics.OutcomeCycle || o.Extinct != nil || !near(o.Period, 2*math.Pi, 1e-6) {
		t.Errorf("got %+v", o)
	}
}

func TestARunBeyondOurLimitsIsUndecided(t *testing.T) {
	for source, want := range map[string]string{
		"x'=-x*(ln(x)+1000)\ninit x=1":                 "floating point",
		"x'=1-x\ny'=heav(x-1)-y\ninit x=0\n@ total=99": "jump",
	} {
		o := outcomeOf(t, source)
		if o.Kind != dynamics.OutcomeUndecided || !strings.Contains(o.Reason, want) {
			t.Errorf("%q: got %+v", source, o)
		}
	}
}

func TestAClosedOrbitWithDeepTroughsIsNeutral(t *testing.T) {
	o := outcomeOf(t, "x'=x*(1.2-0.641*y)\ny'=y*(0.932*x-1.8)\ninit x=100,y=30\n@ total=200")
	if o.Kind != dynamics.OutcomeCycle || !o.Neutral {
		t.Errorf("got %+v", o)
	}
}

func TestARunComesToRestOnAJump(t *testing.T) {
	for source, want := range map[string][]float64{
		"x'=1-2*heav(x-3)": {3},
		"x'=x*(1-x/3-y)\ny'=y*(x-1-2*heav(y-0.4))\ninit x=1,y=0.2\n@ total=50": {1.8, 0.4},
		"x'=x*(1-x-y-heav(x-0.5))\ny'=y*(x-0.6)\ninit x=0.1,y=0.2\n@ total=50": {0.5, 0},
		"x'=1-3*heav(x+y-2)\ny'=x-3*y\ninit x=0,y=0":                           {1.5, 0.5},
	} {
		o := outcomeOf(t, source)
		if o.Kind != dynamics.OutcomeEquilibrium || !o.OnJump || !allNear(o.State, want, 1e-8) {
			t.Errorf("%q: got %+v, want %v", source, o, want)
		}
	}
	for _, source := range []string{"x'=1-2*heav(x)\ny'=1", "x'=1-2*heav(x)\ny'=0.01*y\ninit y=1e-3"} {
		if o := outcomeOf(t, source); o.Kind == dynamics.OutcomeEquilibrium {
			t.Errorf("%q slides on for ever, but got %+v", source, o)
		}
	}
}

func TestChatterAlongAJumpIsNoCycle(t *testing.T) {
	o := outcomeOf(t, `x'=1.35*x-1.35*x*x/1.83-2.72*x/(1+3.2*x)*y
y'=0.642*2.72*x/(1+3.2*x)*y-0.312*y-0.546*y*heav(y-1.18)
init x=0.203,y=1.1
@ total=150`)
	if o.Kind != dynamics.OutcomeUndecided && o.Period < 1 {
		t.Errorf("got %+v", o)
	}
}
