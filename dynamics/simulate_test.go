package dynamics_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestKnownSolutions(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		want   []float64
		within float64
		stiff  bool
	}{
		"oscillator":        {"x'=y\ny'=-x\ninit x=1\n@ total=100", []float64{math.Cos(100), -math.Sin(100)}, 1e-8, false},
		"explicit time":     {"x'=cos(t)\naux twice=2*x\n@ total=3", []float64{math.Sin(3), 2 * math.Sin(3)}, 1e-9, false},
		"t0":                {"x'=1/t\n@ t0=1,total=9", []float64{math.Log(10)}, 1e-9, false},
		"tiny factor state": {"x'=-x\ninit x=-2\n@ total=650", []float64{-2 * math.Exp(-650)}, 1e-9, false},
		"below the doubles": {"x'=x*(t-100)\ninit x=3\n@ total=200", []float64{3}, 1e-7, false},
		"corner":            {"x'=max(1,x)\n@ total=3", []float64{math.Exp(2)}, 1e-9, false},
		"brief pulse":       {"x'=heav(t-10)*heav(10.001-t)\n@ total=1000", []float64{0.001}, 1e-6, false},
		"square wave":       {"x'=heav(sin(t))\n@ total=100", []float64{16 * math.Pi}, 1e-8, false},
		"sliding":           {"x'=1-3*heav(x-2)\n@ total=10", []float64{2}, 1e-3, false},
		"chain from zero":   {"a'=1\nb'=a^3\nc'=b^3\n@ total=1", []float64{1, 0.25, 1.0 / 64 / 13}, 1e-8, false},
		"removable 0/0":     {"x'=x/(1-exp(-x))-x/(exp(x)-1)-x+1\n@ total=2", []float64{2}, 1e-6, false},
		"rounding noise":    {"x'=y\ny'=-x\nz'=(x+1)-x-1\ninit x=1\n@ total=10", []float64{math.Cos(10), -math.Sin(10), 0}, 1e-8, false},
		// Both from the Bari test set for initial value problems.
		"van der Pol": {"x'=y\ny'=mu*(1-x^2)*y-x\npar mu=1000\ninit x=2\n@ total=2000", []float64{1.706167732170469, -0.8928097010248125e-3}, 1e-6, true},
		"Robertson": {
			"a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2\ninit a=1\n@ total=1e11",
			[]float64{0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050}, 1e-5, true,
		},
	} {
		m, v := parse(t, c.source)
		var last []float64
		ending := must(m.Sample(t.Context(), v, dynamics.Accuracy{MaxSteps: 200_000}, 7, func(_ float64, row []float64) error {
			last = slices.Clone(row)
			return nil
		}))(t)
		if ending.Stop != dynamics.StopFinished || ending.Stiff != c.stiff || ending.Slid != (name == "sliding") || !allNear(last, c.want, c.within) {
			t.Errorf("%s: got %v %+v, want %v", name, last, ending, c.want)
		}
	}
}

func TestRunsThatEndEarlySayWhy(t *testing.T) {
	const population = "\n#: state x population"
	for source, want := range map[string]dynamics.Ending{
		"x'=x^2\ninit x=1":                                {Stop: dynamics.StopUnbounded, Time: 1},
		"x'=1+x^2":                                        {Stop: dynamics.StopUnbounded, Time: math.Pi / 2},
		"x'=exp(x)":                                       {Stop: dynamics.StopUnbounded, Time: 1},
		"x'=sqrt(1-t)":                                    {Stop: dynamics.StopUndefined, Time: 1},
		"x'=1/x":                                          {Stop: dynamics.StopUndefined},
		"x'=-1\ninit x=2" + population:                    {Stop: dynamics.StopCollapse, Time: 2},
		"x'=-sqrt(x)\ninit x=1" + population:              {Stop: dynamics.StopCollapse, Time: 2},
		"x'=x*(-1/x)\ninit x=3" + population:              {Stop: dynamics.StopCollapse, Time: 3},
		"x'=2*(t-5)\ninit x=24.9999" + population:         {Stop: dynamics.StopCollapse, Time: 4.99},
		"x(t+1)=x-1\ninit x=2.5" + population:             {Stop: dynamics.StopCollapse, Time: 3},
		"x(t+1)=x^2\ninit x=10":                           {Stop: dynamics.StopUnbounded, Time: 7},
		"x'=1-exp(x)\ninit x=1\n@ total=900" + population: {Stop: dynamics.StopFinished, Time: 900},
	} {
		m, v := parse(t, source)
		if got := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t).Ending; got.Stop != want.Stop || !near(got.Time, want.Time, 1e-4) {
			t.Errorf("%q: got %+v, want %+v", source, got, want)
		}
	}
}

func TestBudgetAndCancellation(t *testing.T) {
	m, v := parse(t, "x'=y\ny'=-x\ninit x=1\n@ total=1e11")
	ending := must(m.Sample(t.Context(), v, dynamics.Accuracy{}, 2, func(float64, []float64) error { return nil }))(t)
	if ending.Stop != dynamics.StopBudget {
		t.Errorf("got %+v", ending)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Simulate(ctx, v, dynamics.Accuracy{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDeepTrough(t *testing.T) {
	m, v := parse(t, "x'=x*(0.1-0.02*y)\ny'=y*(0.02*x-0.4)\ninit x=100,y=50\n@ total=500")
	o := must(m.Outcome(t.Context(), v, nil))(t)
	c, _ := m.CycleOf(v, o)
	if !o.Neutral || !near(o.Period, 83.24017, 1e-7) || !near(c.Min[1], 1.59659e-7, 1e-5) {
		t.Errorf("outcome %+v, least %v", o, c.Min)
	}
}
