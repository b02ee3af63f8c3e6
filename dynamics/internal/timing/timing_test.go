package timing

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
)

func read(t *testing.T, source string) (Equations, Probe) {
	t.Helper()
	f, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	p := Probe{Sizes: slices.Repeat([]float64{1}, len(f.States)), Span: f.Total}
	for _, q := range f.Parameters {
		p.Parameters = append(p.Parameters, q.Value)
	}
	return Equations{Graph: f.Graph, Rates: f.Rates, Events: f.Events, Parameters: len(f.Parameters)}, p
}

func TestDependenceTellsTheWaysOfHoldingT(t *testing.T) {
	for _, c := range []struct {
		rate              string
		periods           []float64
		transient, drifts bool
	}{
		{rate: "-x"},
		{rate: "x*sin(pi*t/a)", periods: []float64{4}},
		{rate: "mod(3*t,a)+tan(pi*t)", periods: []float64{2.0 / 3, 1}},
		{rate: "x*heav(t-a)", transient: true},
		{rate: "min(t,1)*cos(2*pi*t)", periods: []float64{1}, transient: true},
		{rate: "exp(x-t)", drifts: true},
	} {
		e, p := read(t, "par a=2\nx'="+c.rate)
		d := e.Dependence(p.Parameters)
		if !slices.Equal(d.Periods, c.periods) || d.Transient() != c.transient || d.Drifts != c.drifts {
			t.Errorf("%s: got %+v", c.rate, d)
		}
	}
}

func TestCommonPeriod(t *testing.T) {
	for want, periods := range map[float64][]float64{1: {1, 1.0 / 12}, 12: {4, 6}, 0: {1, 2 * math.Pi / 6.283}} {
		if got := CommonPeriod(periods); got != want {
			t.Errorf("%v have %g in common, want %g", periods, got, want)
		}
	}
}

func TestLateKeepsTheSeasonsAndDropsTheRest(t *testing.T) {
	e, p := read(t, "x'=heav(t-30)*sin(t)-x\nglobal 1 t-40 {x=0}\nglobal 1 x-9 {x=0}")
	late, from, ok := e.Late(e.Dependence(nil), p)
	if !ok || from < 40 || len(late.Events) != 1 || !late.Repeats(p, 2*math.Pi, Rounding) {
		t.Errorf("from %g, %t, with %d events", from, ok, len(late.Events))
	}
	e, p = read(t, "x'=ln(1+t)-x")
	if _, _, ok := e.Late(e.Dependence(nil), p); ok {
		t.Error("a logarithm was taken to settle")
	}
}

func TestAnAlarmRunsDownOnlyIfTimeCanBeShifted(t *testing.T) {
	for jump, want := range map[string][]int{"next=next+2": {1}, "next=t+x": {1}, "next=2*next": nil} {
		e, p := read(t, "x'=-x\nnext'=0\nglobal 1 t-next {x=1;"+jump+"}")
		relative, alarms := e.Relative(p)
		if !slices.Equal(alarms, want) || relative.UsesTime() != (want == nil) {
			t.Errorf("%s: the alarms are %v", jump, alarms)
		}
	}
}

func TestPromotedParametersBecomeStates(t *testing.T) {
	e, _ := read(t, "x'=a+10*b+100*t\npar a=1,b=2\nglobal 1 x {b=a}")
	promoted := e.Promoted()
	rates := promoted.evaluator(promoted.Rates)([]float64{0, 5, 3, 1, 2})
	if !slices.Equal(rates, []float64{351, 0}) || !slices.Equal(promoted.Events[0].Targets, []int{1}) {
		t.Errorf("the rates are %v, and the targets %v", rates, promoted.Events[0].Targets)
	}
}
