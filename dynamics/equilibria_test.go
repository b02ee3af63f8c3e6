package dynamics_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func search(t *testing.T, source string) *dynamics.Equilibria {
	t.Helper()
	m, v := parse(t, source)
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	return must(m.Equilibria(t.Context(), v, run))(t)
}

type wantedEquilibrium struct {
	kind  dynamics.Kind
	state []float64
}

func equilibriumAt(kind dynamics.Kind, state ...float64) wantedEquilibrium {
	return wantedEquilibrium{kind, state}
}

// matches compares to the six or seven digits that the wanted states are given to.
func (w wantedEquilibrium) matches(e dynamics.Equilibrium) bool {
	return e.Kind == w.kind && allNear(e.State, w.state, 3e-6)
}

func TestEquilibria(t *testing.T) {
	type wanted = []wantedEquilibrium
	root := math.Sqrt(72)
	for _, c := range []struct {
		source string
		want   wanted
	}{
		{toggle, wanted{
			equilibriumAt(dynamics.Node, 0.200275),
			equilibriumAt(dynamics.Node, 2.2),
			equilibriumAt(dynamics.Node, 3.793517),
		}},
		{lorenz, wanted{
			equilibriumAt(dynamics.SaddleFocus, -root, -root, 27),
			equilibriumAt(dynamics.SaddleFocus, root, root, 27),
			equilibriumAt(dynamics.Saddle, 0, 0, 0),
		}},
		{"x'=1+x^2", nil},
		{"x'=exp(-x)", nil},
		{"x'=1/x\ninit x=1", nil},
		{"x'=1e-20+x^2", nil},
		{"x'=1/(1+exp(x))", nil},
		{"x'=1-2*heav(x-1)", nil},
		{"x'=x*exp(-x)", wanted{equilibriumAt(dynamics.Node, 0)}},
		{"x'=-x^3", wanted{equilibriumAt(dynamics.NonHyperbolic, 0)}},
		{"x'=x^2-0.2*x+0.01", wanted{equilibriumAt(dynamics.NonHyperbolic, 0.1)}},
		{"x'=x^3-3*x^2+3*x-1", wanted{equilibriumAt(dynamics.NonHyperbolic, 1)}},
		{"x'=(x-1)^2", wanted{equilibriumAt(dynamics.NonHyperbolic, 1)}},
		{"x'=(x-1)*(x-1.00001)", wanted{
			equilibriumAt(dynamics.Node, 1),
			equilibriumAt(dynamics.Node, 1.00001),
		}},
		{"x'=(x-1e-6)*(x-1e7)", wanted{
			equilibriumAt(dynamics.Node, 1e-6),
			equilibriumAt(dynamics.Node, 1e7),
		}},
		{"x'=x*(x/1e-7-1)*(1-x/5e8)", wanted{
			equilibriumAt(dynamics.Node, 1e-7),
			equilibriumAt(dynamics.Node, 5e8),
			equilibriumAt(dynamics.Node, 0),
		}},
		{"x'=x*(1-x)-0.2*min(1,max(0,1e4*(x-0.1)))", wanted{
			equilibriumAt(dynamics.Node, 0.100045),
			equilibriumAt(dynamics.Node, 0.2763932),
			equilibriumAt(dynamics.Node, 0.7236068),
			equilibriumAt(dynamics.Node, 0),
		}},
		{"x'=tanh(500*(x-3))", wanted{equilibriumAt(dynamics.Node, 3)}},
		{"x'=-abs(x-1)", wanted{equilibriumAt(dynamics.NonSmooth, 1)}},
		{"x'=sqrt(x)-x\ninit x=2", wanted{
			equilibriumAt(dynamics.Node, 1),
			equilibriumAt(dynamics.NonSmooth, 0),
		}},
		{"x'=x*ln(5/x)\ninit x=1", wanted{
			equilibriumAt(dynamics.Node, 5),
			equilibriumAt(dynamics.NonSmooth, 0),
		}},
		{"x'=y\ny'=-x", wanted{equilibriumAt(dynamics.Center, 0, 0)}},
		{"x'=y\ny'=-x-0.2*y-0.01*x+x", wanted{equilibriumAt(dynamics.Node, 0, 0)}},
		{"x'=y\ny'=x-x^3-y", wanted{
			equilibriumAt(dynamics.Focus, -1, 0),
			equilibriumAt(dynamics.Focus, 1, 0),
			equilibriumAt(dynamics.Saddle, 0, 0),
		}},
		{"x'=y-x^2\ny'=y-2*x+1", wanted{equilibriumAt(dynamics.NonHyperbolic, 1, 1)}},
		{"x'=x*(1-x/2e6)-5e3*x*y\ny'=y*(1e-6*x-1)\ninit x=1e5,y=1e-5", wanted{
			equilibriumAt(dynamics.Focus, 1e6, 1e-4),
			equilibriumAt(dynamics.Saddle, 2e6, 0),
			equilibriumAt(dynamics.Saddle, 0, 0),
		}},
		{"x(t+1)=x*exp(2*(1-x))\ninit x=0.5", wanted{
			equilibriumAt(dynamics.NonHyperbolic, 1),
			equilibriumAt(dynamics.Source, 0),
		}},
		{"x'=1-1.4*x^2+y\ny'=0.3*x\n@ meth=discrete", wanted{
			equilibriumAt(dynamics.Saddle, -1.131354, -0.3394063),
			equilibriumAt(dynamics.Saddle, 0.6313545, 0.1894063),
		}},
	} {
		found := search(t, c.source)
		if !slices.EqualFunc(c.want, found.Points, wantedEquilibrium.matches) {
			t.Errorf("%q: got %+v, want %v", c.source, found.Points, c.want)
		}
		if found.Sets != nil || found.Caveat != "" {
			t.Errorf("%q: got the sets %v and the caveat %q", c.source, found.Sets, found.Caveat)
		}
	}
}

func TestCoralSaddle(t *testing.T) {
	found := search(t, coral)
	if !slices.ContainsFunc(found.Points, equilibriumAt(dynamics.Saddle, 0.282636, 0.249101).matches) {
		t.Errorf("got %+v", found)
	}
}

func TestSetsOfEquilibria(t *testing.T) {
	for source, want := range map[string]struct {
		dimensions []int
		points     int
	}{
		"s'=-2*s*i\ni'=2*s*i-i\ninit s=0.99,i=0.01":                                   {[]int{1}, 0},
		"s'=-2*s*i\ni'=2*s*i-i\nr'=i\ninit s=0.99,i=0.01":                             {[]int{2}, 0},
		"n=s+i+r\ns'=-2*s*i/n\ni'=2*s*i/n-i\nr'=i\ninit s=990,i=10":                   {[]int{2}, 0},
		"a'=b-2*a\nb'=(2*a-b)*(1+a^2)\ninit a=1":                                      {[]int{1}, 0},
		"x'=x*(1-x^2-y^2)\ny'=y*(1-x^2-y^2)\ninit x=2,y=1":                            {[]int{1}, 1},
		"x'=-x*y\ny'=x*y*(1+x^2)\ninit x=1,y=1":                                       {[]int{1, 1}, 0},
		"a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2/(1+a^2)\ninit a=1": {[]int{1}, 0},
		"x(t+1)=0.7*x+0.1*y\ny(t+1)=y+(0.3*x-0.1*y)/(1+x^2)\ninit x=1":                {[]int{1}, 0},
	} {
		found := search(t, source)
		var dimensions []int
		for _, set := range found.Sets {
			dimensions = append(dimensions, set.Dimension)
		}
		if len(found.Points) != want.points || !slices.Equal(dimensions, want.dimensions) {
			t.Errorf("%q: got %.3v and %.3v, want %v", source, found.Points, found.Sets, want)
		}
	}
}

func TestEndlessEquilibriaAreCutShortWithACaveat(t *testing.T) {
	pendulum := search(t, "x'=y\ny'=-sin(x)-0.1*y\ninit x=1")
	if pendulum.Caveat == "" {
		t.Error("no caveat")
	}
	for k := -2.0; k <= 2; k++ {
		atAngle := func(e dynamics.Equilibrium) bool { return near(e.State[0], k*math.Pi, 1e-12) }
		if !slices.ContainsFunc(pendulum.Points, atAngle) {
			t.Errorf("no %g π in %.3v", k, pendulum)
		}
	}
}

func TestAForcedModelIsNotSearched(t *testing.T) {
	if forced := search(t, "x'=-x+sin(t)"); !forced.TimeDependent || forced.Points != nil {
		t.Errorf("got %+v", forced)
	}
}

func TestASearchOfManyStatesHasACaveat(t *testing.T) {
	const states = 40
	var chain strings.Builder
	for i := 1; i <= states; i++ {
		fmt.Fprintf(&chain, "x%d'=x%d-x%[1]d\n", i, i-1)
	}
	found := search(t, chain.String()+"x0=2")
	if len(found.Points) != 1 || found.Caveat == "" {
		t.Fatalf("got %.3v", found)
	}
	if state := found.Points[0].State; !allNear(state, slices.Repeat([]float64{2}, states), 1e-12) {
		t.Errorf("got %v", state)
	}
}

func TestAllFacesOfACompetition(t *testing.T) {
	var source strings.Builder
	for i := range 5 {
		fmt.Fprintf(&source, "x%d'=x%[1]d*(1-x%[1]d-0.1*(x0+x1+x2+x3+x4))\ninit x%[1]d=0.1\n", i)
	}
	if found := search(t, source.String()); len(found.Points) != 32 || found.Points[0].Stability != dynamics.Stable {
		t.Errorf("got %d equilibria", len(found.Points))
	}
}
