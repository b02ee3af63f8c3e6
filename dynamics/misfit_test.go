package dynamics_test

import (
	"math"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestMisfitOfExponentialGrowth(t *testing.T) {
	m, v := parse(t, "x'=x\naux twice=2*x\ninit x=1\n@ t0=1900,total=0.5\n")
	data := []dynamics.Observed{
		{Series: 1, Times: []float64{1901, 1901, 1902}, Values: []float64{5, 0, 15}},
		{Series: 0, Times: []float64{1900}, Values: []float64{3}},
	}
	e := math.E
	values := must(m.Misfit(t.Context(), v, data, false))(t)
	want := (5-2*e)*(5-2*e) + 4*e*e + (15-2*e*e)*(15-2*e*e) + 4
	if math.Abs(values.RSS-want) > 1e-7 || values.Observations != 4 || !values.Complete || values.Residuals[1][0] != 2 {
		t.Errorf("%+v, want an RSS of %v", values, want)
	}
	logs := must(m.Misfit(t.Context(), v, data, true))(t)
	want = math.Pow(math.Log(2.5)-1, 2) + math.Pow(math.Log(7.5)-2, 2) + math.Pow(math.Log(3), 2)
	if math.Abs(logs.RSS-want) > 1e-8 || logs.Observations != 3 || !logs.Complete || !math.IsNaN(logs.Fitted[0][1]) {
		t.Errorf("%+v, want an RSS of %v", logs, want)
	}
	wantNote(t, logs.Notes, "no logarithm: 1 observation")
}

func TestMisfitOfARunThatEndsEarly(t *testing.T) {
	m, v := parse(t, "x'=-1\n#: state x population\ninit x=2\n")
	data := []dynamics.Observed{{Times: []float64{1, 3, 4}, Values: []float64{2, 1, 1}}}
	got := must(m.Misfit(t.Context(), v, data, false))(t)
	if got.Complete || got.Observations != 1 || math.Abs(got.RSS-1) > 1e-9 || !math.IsNaN(got.Residuals[0][2]) {
		t.Errorf("%+v", got)
	}
	wantNote(t, got.Notes, "ends at t = 2, as x reaches zero, and so misses 2 observations")
}

func TestMisfitReadsACountAfterThePulseOfItsDay(t *testing.T) {
	m, v := parse(t, "x'=0\nglobal 1 mod(t+0.5,1)-0.5 {x=x/2}\ninit x=8\n")
	data := []dynamics.Observed{{Times: []float64{0, 1, 2, 3}, Values: []float64{8, 4, 2, 1}}}
	if got := must(m.Misfit(t.Context(), v, data, false))(t); got.RSS != 0 || !got.Complete {
		t.Errorf("%+v", got)
	}
}

func TestMisfitRefuses(t *testing.T) {
	m, v := parse(t, "x(t+1)=2*x\ninit x=1\n")
	for want, series := range map[string]dynamics.Observed{
		"only at whole steps": {Times: []float64{0.5}, Values: []float64{1}},
		"before the start":    {Times: []float64{-1}, Values: []float64{1}},
		"no run from":         {Times: []float64{math.NaN()}, Values: []float64{1}},
		"cannot be fitted":    {Times: []float64{1}, Values: []float64{math.Inf(1)}},
		"2 times but 1":       {Times: []float64{1, 2}, Values: []float64{1}},
		"no series number 1":  {Series: 1},
		"no observations":     {},
		"has a logarithm":     {Times: []float64{1}, Values: []float64{0}},
	} {
		_, err := m.Misfit(t.Context(), v, []dynamics.Observed{series}, true)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
