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
	return must(m.Equilibria(t.Context(), v, must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)))(t)
}

func TestEquilibria(t *testing.T) {
	type at = []float64
	type want struct {
		state at
		kind  dynamics.Kind
	}
	root := math.Sqrt(72)
	for source, wanted := range map[string][]want{
		toggle:                      {{at{0.200275}, dynamics.Node}, {at{2.2}, dynamics.Node}, {at{3.793517}, dynamics.Node}},
		lorenz:                      {{at{-root, -root, 27}, dynamics.SaddleFocus}, {at{root, root, 27}, dynamics.SaddleFocus}, {at{0, 0, 0}, dynamics.Saddle}},
		"x'=1+x^2":                  nil,
		"x'=exp(-x)":                nil,
		"x'=1/x\ninit x=1":          nil,
		"x'=1e-20+x^2":              nil,
		"x'=1/(1+exp(x))":           nil,
		"x'=1-2*heav(x-1)":          nil,
		"x'=x*exp(-x)":              {{at{0}, dynamics.Node}},
		"x'=-x^3":                   {{at{0}, dynamics.NonHyperbolic}},
		"x'=x^2-0.2*x+0.01":         {{at{0.1}, dynamics.NonHyperbolic}},
		"x'=x^3-3*x^2+3*x-1":        {{at{1}, dynamics.NonHyperbolic}},
		"x'=(x-1)^2":                {{at{1}, dynamics.NonHyperbolic}},
		"x'=(x-1)*(x-1.00001)":      {{at{1}, dynamics.Node}, {at{1.00001}, dynamics.Node}},
		"x'=(x-1e-6)*(x-1e7)":       {{at{1e-6}, dynamics.Node}, {at{1e7}, dynamics.Node}},
		"x'=x*(x/1e-7-1)*(1-x/5e8)": {{at{1e-7}, dynamics.Node}, {at{5e8}, dynamics.Node}, {at{0}, dynamics.Node}},
		"x'=x*(1-x)-0.2*min(1,max(0,1e4*(x-0.1)))": {{at{0.100045}, dynamics.Node}, {at{0.2763932}, dynamics.Node}, {at{0.7236068}, dynamics.Node}, {at{0}, dynamics.Node}},
		"x'=tanh(500*(x-3))":                       {{at{3}, dynamics.Node}},
		"x'=-abs(x-1)":                             {{at{1}, dynamics.NonSmooth}},
		"x'=sqrt(x)-x\ninit x=2":                   {{at{1}, dynamics.Node}, {at{0}, dynamics.NonSmooth}},
		"x'=x*ln(5/x)\ninit x=1":                   {{at{5}, dynamics.Node}, {at{0}, dynamics.NonSmooth}},
		"x'=y\ny'=-x":                              {{at{0, 0}, dynamics.Center}},
		"x'=y\ny'=-x-0.2*y-0.01*x+x":               {{at{0, 0}, dynamics.Node}},
		"x'=y\ny'=x-x^3-y":                         {{at{-1, 0}, dynamics.Focus}, {at{1, 0}, dynamics.Focus}, {at{0, 0}, dynamics.Saddle}},
		"x'=y-x^2\ny'=y-2*x+1":                     {{at{1, 1}, dynamics.NonHyperbolic}},
		"x'=x*(1-x/2e6)-5e3*x*y\ny'=y*(1e-6*x-1)\ninit x=1e5,y=1e-5": {{at{1e6, 1e-4}, dynamics.Focus}, {at{2e6, 0}, dynamics.Saddle}, {at{0, 0}, dynamics.Saddle}},
		"x(t+1)=x*exp(2*(1-x))\ninit x=0.5":                          {{at{1}, dynamics.NonHyperbolic}, {at{0}, dynamics.Source}},
		"x'=1-1.4*x^2+y\ny'=0.3*x\n@ meth=discrete":                  {{at{-1.131354, -0.3394063}, dynamics.Saddle}, {at{0.6313545, 0.1894063}, dynamics.Saddle}},
	} {
		found := search(t, source)
		if found.Sets != nil || found.Caveat != "" || !slices.EqualFunc(found.Points, wanted, func(e dynamics.Equilibrium, w want) bool { return allNear(e.State, w.state, 3e-6) && e.Kind == w.kind }) {
			t.Errorf("%q: got %+v, want %v", source, found, wanted)
		}
	}
}

func TestCoralSaddle(t *testing.T) {
	if found := search(t, coral); !slices.ContainsFunc(found.Points, func(e dynamics.Equilibrium) bool {
		return allNear(e.State, []float64{0.282636, 0.249101}, 3e-6) && e.Kind == dynamics.Saddle
	}) {
		t.Errorf("got %+v", found)
	}
}

func TestSetsOfEquilibria(t *testing.T) {
	for source, want := range map[string]struct {
		dimensions []int
		points     int
	}{
		"s'=-2*s*i\ni'=2*s*i-i\ninit s=0.99,i=0.01":                           {[]int{1}, 0},
		"s'=-2*s*i\ni'=2*s*i-i\nr'=i\ninit s=0.99,i=0.01":                     {[]int{2}, 0},
		"n=s+i+r\ns'=-2*s*i/n\ni'=2*s*i/n-i\nr'=i\ninit s=990,i=10":           {[]int{2}, 0},
		"a'=b-2*a\nb'=2*a-b\ninit a=1":                                        {[]int{1}, 0},
		"x'=x*(1-x^2-y^2)\ny'=y*(1-x^2-y^2)\ninit x=2,y=1":                    {[]int{1}, 1},
		"x'=-x*y\ny'=x*y\ninit x=1,y=1":                                       {[]int{1, 1}, 0},
		"a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2\ninit a=1": {[]int{1}, 0},
		"x(t+1)=0.7*x+0.1*y\ny(t+1)=0.3*x+0.9*y\ninit x=1":                    {[]int{1}, 0},
	} {
		found := search(t, source)
		if len(found.Points) != want.points || !slices.EqualFunc(found.Sets, want.dimensions, func(s dynamics.EquilibriumSet, d int) bool { return s.Dimension == d }) {
			t.Errorf("%q: got %.3v and %.3v, want %v", source, found.Points, found.Sets, want)
		}
	}
}

func TestSearchSaysWhenItMayBeIncomplete(t *testing.T) {
	pendulum := search(t, "x'=y\ny'=-sin(x)-0.1*y\ninit x=1")
	for k := -2.0; k <= 2; k++ {
		if !slices.ContainsFunc(pendulum.Points, func(e dynamics.Equilibrium) bool { return near(e.State[0], k*math.Pi, 1e-12) }) || pendulum.Caveat == "" {
			t.Errorf("no %g π, or no caveat, in %.3v", k, pendulum)
		}
	}
	if forced := search(t, "x'=-x+sin(t)"); !forced.TimeDependent || forced.Points != nil {
		t.Errorf("got %+v", forced)
	}
	var chain strings.Builder
	for i := 1; i <= 40; i++ {
		fmt.Fprintf(&chain, "x%d'=x%d-x%[1]d\n", i, i-1)
	}
	if long := search(t, chain.String()+"x0=2"); len(long.Points) != 1 || long.Caveat == "" || !allNear(long.Points[0].State, slices.Repeat([]float64{2}, 40), 1e-12) {
		t.Errorf("got %.3v", long)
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
