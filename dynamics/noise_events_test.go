package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics"
)

func TestEachEventDrawsAfresh(t *testing.T) {
	for _, rule := range []string{
		"c'=1\nx'=0\n@ dt=5", // many events within one dt
		"c'=1\nx'=1e-12*w\nwiener w\n@ dt=5",
	} {
		m, v := parse(t, rule+"\nglobal 1 c-0.75 {c=c-1;x=ran(6)}\n@ total=2000")
		series, _ := noisySeries(t, m, v, 2001)
		x := series[1][2:]
		mean, variance := stat.MeanVariance(x, nil)
		memory := stat.Correlation(x[1:], x[:len(x)-1], nil)
		if math.Abs(mean-3) > 0.15 || math.Abs(variance-3) > 0.2 || math.Abs(memory) > 0.08 {
			t.Errorf("%q: mean %v and variance %v of %v", rule, mean, variance, x[:5])
		}
	}
}

func TestRandomHarvestsKeepTheSolversAccuracy(t *testing.T) {
	m, v := parse(t, "x'=r*x\ns'=0\npar r=1\nu=ran(1)\nglobal 1 x-2 {x=1+u/2;s=s+ln(2/(1+u/2))}\ninit x=1\n@ total=20")
	series, _ := noisySeries(t, m, v, 2)
	if got := math.Log(series[0][1]) + series[1][1]; !near(got, 20, 1e-8) {
		t.Errorf("the growth and the harvests add up to %v", got)
	}
	// Only r·t counts, so the same draws must give the same end, although each event comes at another time.
	v.Parameters[0] = 4
	v.Time = 5
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	if got := run.Series[0][len(run.Times)-1]; !near(got, series[0][1], 1e-6) {
		t.Errorf("x = %v, want %v", got, series[0][1])
	}
}

func TestARandomConditionIsDrawnOnceInEachStep(t *testing.T) {
	end, ending := noisyEnd(t, "x'=0\nglobal 1 ran(1)-0.9 {x=x+1}\n@ dt=0.1,total=1000")
	if ending.Stop != dynamics.StopFinished || math.Abs(end[0]-900) > 90 { // 10,000 steps, each with 0.9·0.1
		t.Errorf("%v events, and %+v", end[0], ending)
	}
}

func TestNoiseWithDelaysEventsAndSeasons(t *testing.T) {
	const model = "x'=x*(1+sin(t)/2-delay(x,1))+s*x*w\nwiener w\nglobal 1 sin(t) {x=x/2}\nx(0)=0.5\n" +
		"@ total=20,dt=0.005,delay=1,t0=1\n"
	quiet, _ := noisyEnd(t, "x'=x*(1+sin(t)/2-delay(x,1))\nglobal 1 sin(t) {x=x/2}\nx(0)=0.5\n@ total=20,delay=1,t0=1")
	if weak, _ := noisyEnd(t, model+"par s=1e-9"); !near(weak[0], quiet[0], 1e-3) {
		t.Errorf("x = %v, and without noise %v", weak[0], quiet[0])
	}
	m, v := parse(t, model+"par s=0.3")
	series, _ := noisySeries(t, m, v, 7)
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	if got := run.Series[0][len(run.Times)-1]; !near(got, series[0][6], 1e-6) || slices.Min(run.Series[0]) <= 0 {
		t.Errorf("Simulate ends at %v, and Sample at %v", got, series[0][6])
	}
	observed, _ := noisyEnd(t, "x'=-delay(x,1)\naux a=delay(x,3)+ran(1)\nx(0)=1\n@ total=3,delay=3")
	if !near(observed[0], -1.0/6, 1e-8) || observed[1] <= 1 || observed[1] >= 2 {
		t.Errorf("observed with noise: %v", observed)
	}
	if end, _ := noisyEnd(t, "x(t+1)=x+delay(x,1)+1e-12*ran(1)\nx(0)=1\n@ total=8,delay=1"); !near(end[0], 55, 1e-9) {
		t.Errorf("Fibonacci's rabbits number %v", end[0])
	}
}
