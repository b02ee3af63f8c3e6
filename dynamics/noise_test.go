package dynamics_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics"
)

// noisySeries samples a run at count times, and returns it by series.
func noisySeries(t *testing.T, m *dynamics.Model, v dynamics.Values, count int) ([][]float64, dynamics.Ending) {
	t.Helper()
	series := make([][]float64, len(m.States)+len(m.Auxiliaries))
	ending := must(m.Sample(t.Context(), v, dynamics.Accuracy{}, count, func(_ float64, row []float64) error {
		for i, value := range row {
			series[i] = append(series[i], value)
		}
		return nil
	}))(t)
	return series, ending
}

func noisyEnd(t *testing.T, source string) ([]float64, dynamics.Ending) {
	t.Helper()
	m, v := parse(t, source)
	series, ending := noisySeries(t, m, v, 2)
	var last []float64
	for _, s := range series {
		last = append(last, s[len(s)-1])
	}
	return last, ending
}

func TestNoiseGivesTheKnownVariance(t *testing.T) {
	for _, method := range []string{"euler", "rk4"} {
		m, v := parse(t, "wiener w\npar s=0.6\nx'=-x+s*w\n@ dt=0.2,total=20000,meth="+method)
		series, _ := noisySeries(t, m, v, 20001)
		mean, variance := stat.MeanVariance(series[0], nil)
		if math.Abs(mean) > 0.015 || math.Abs(variance-0.18) > 0.006 {
			t.Errorf("%s: mean %v and variance %v, want 0 and s²/2 = 0.18", method, mean, variance)
		}
	}
}

// With y = W, dx = x dW has ln x = W - t/2 for Itô, and ln x = W for Stratonovich. XPPAUT's methods give the same.
func TestGeometricBrownianMotionFollowsTheMethod(t *testing.T) {
	for method, want := range map[string]float64{"meth=euler": -4, "meth=modeuler": 0, "meth=rk4": 0, "nout=1": 0} {
		end, _ := noisyEnd(t, "wiener w\nx'=x*w\ny'=w\ninit x=1\n@ dt=0.001,total=8,"+method)
		if got := math.Log(end[0]) - end[1]; math.Abs(got-want) > 1e-3-want/20 {
			t.Errorf("%s: ln x - W = %v, want %v", method, got, want)
		}
	}
}

// XPPAUT draws ran and normal at each stage. Its own runs of these files give the same variances.
func TestVarianceOfOneStep(t *testing.T) {
	for source, want := range map[string]float64{
		"x'=normal(0,2)\n@ meth=euler,dt=1":       4,
		"x'=normal(0,2)\n@ meth=modeuler,dt=1":    2,
		"x'=normal(0,2)\n@ dt=1":                  4 * 10.0 / 36,
		"x'=ran(6)-ran(6)\n@ meth=euler,dt=1":     6,
		"wiener w\nx'=w\n@ dt=0.25":               1,
		"wiener w,z\nx'=w+w+z\n@ dt=1":            5,
		"wiener w\nx(t+1)=x+w\n@ dt=0.25":         1,
		"r=ran(6)\nx(t+1)=x+r+r\n@ meth=discrete": 12,
	} {
		m, v := parse(t, source+"\n@ total=8000")
		series, _ := noisySeries(t, m, v, 8001)
		var steps []float64
		for k, x := range series[0][1:] {
			steps = append(steps, x-series[0][k])
		}
		if got := stat.Variance(steps, nil); math.Abs(got/want-1) > 0.05 {
			t.Errorf("%q: variance %v, want %v", source, got, want)
		}
	}
}

func TestTheSameNoiseDrivesEveryRunOfASeed(t *testing.T) {
	m, v := parse(t, "wiener w\npar s=1\nx'=-x+s*w\n@ dt=0.125,total=8")
	v.Seed = 7
	sampled, _ := noisySeries(t, m, v, 9)
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	for k, x := range sampled[0] {
		if row := slices.Index(run.Times, float64(k)); row < 0 || run.Series[0][row] != x {
			t.Errorf("Simulate lacks x(%d) = %v", k, x)
		}
	}
	other := v.Clone()
	other.Parameters[0] = 2
	other.Time = 4
	doubled, _ := noisySeries(t, m, other, 5)
	for k, x := range doubled[0] {
		if x != 2*sampled[0][k] {
			t.Errorf("with twice the noise for half the time, x(%d) = %v beside %v", k, x, sampled[0][k])
		}
	}
	v.Seed++
	if another, _ := noisySeries(t, m, v, 9); another[0][8] == sampled[0][8] {
		t.Error("another seed gave the same run")
	}
}

func TestAuxiliariesDrawWithoutChangingThePath(t *testing.T) {
	const source = "wiener w\nx'=-x+w\n@ dt=0.5,total=10\n"
	plain, _ := noisyEnd(t, source)
	m, v := parse(t, "aux a=ran(1)\n"+source)
	series, _ := noisySeries(t, m, v, 21)
	slices.Sort(series[1])
	if series[0][20] != plain[0] || len(slices.Compact(series[1])) != 21 {
		t.Errorf("got %v, and without the auxiliary %v", series, plain)
	}
	end, _ := noisyEnd(t, "x'=-x\naux a=x+normal(0,1)\ninit x=1\n@ dt=1,total=3")
	if !near(end[0], math.Exp(-3), 1e-9) {
		t.Errorf("observed with noise, x = %v", end[0])
	}
	if end, _ := noisyEnd(t, "r=ran(1)\nx(t+1)=r\naux a=r"); end[0] != end[1] {
		t.Errorf("an auxiliary should show the draw of the step just taken: %v", end)
	}
}

func TestWeakNoiseGivesTheNoiseFreeSolution(t *testing.T) {
	for source, want := range map[string]float64{
		"x'=y+1e-9*w\ny'=-x\ninit x=1\n@ meth=euler,total=100":        math.Cos(100),
		"x'=-delay(x,1)+1e-9*w\nx(0)=1\n@ total=3,dt=0.01,delay=1":    -1.0 / 6,
		"x'=-delay(x,1)+1e-9*w\ninit x=1\n@ total=2.5,dt=.01,delay=1": -0.375,
		"x'=-delay(x,0)+1e-9*w\ninit x=1\n@ total=1,delay=1":          math.Exp(-1),
		"x'=heav(t-1.02)+1e-9*w\n@ total=2":                           0.98,
		"x'=delay(y,2)+1e-9*w\ny'=1\n@ total=102,delay=2":             5000,
	} {
		if end, _ := noisyEnd(t, "wiener w\n"+source); math.Abs(end[0]-want) > 1e-4 {
			t.Errorf("%q: x = %v, want %v", source, end[0], want)
		}
	}
}

func TestALostPopulationStaysLostAndTheRestGoOn(t *testing.T) {
	for _, source := range []string{
		"x'=-x+sqrt(x)*w\ny'=1\n@ meth=euler",
		"x'=-x+sqrt(x)*w\ny'=1",
		"x'=-x+sqrt(abs(x))*w\ny'=1\n#: state x population\n@ meth=euler",
		"x'=-x+sqrt(x*(2+z))*w\ny'=1\nz'=-sin(t)/9\n@ meth=euler",
		"x'=-x+sqrt(x+z-z^2/z)*w\ny'=1\nz'=0\ninit z=1\n@ meth=euler", // too obscure to be proved
		"x(t+1)=x/2+sqrt(x)*w\ny(t+1)=y+1",
		"x(t+1)=x/2+sqrt(x)*w\ny(t+1)=y+1\n#: state x population",
	} {
		end, ending := noisyEnd(t, "wiener w\ninit x=1\n@ total=50\n"+source)
		if ending.Stop != dynamics.StopFinished || end[0] != 0 || !near(end[1], 50, 1e-9) {
			t.Errorf("%q: ends at %v with %+v", source, end, ending)
		}
	}
}

func TestNoisyRunsEndForTheTrueCause(t *testing.T) {
	const marked = "\n#: state x population"
	for source, want := range map[string]dynamics.Stop{
		"x'=-x+w" + marked:                          dynamics.StopCollapse,
		"x'=-1+sqrt(x)*w\n@ meth=euler" + marked:    dynamics.StopCollapse,
		"x(t+1)=x/2+w" + marked:                     dynamics.StopCollapse,
		"x'=0.1-x+sqrt(x)*w\n@ meth=euler" + marked: dynamics.StopFinished,
		"x'=-x+w":                       dynamics.StopFinished,
		"x'=ln(abs(w))\n@ meth=euler":   dynamics.StopFinished,
		"x'=x^2+w/100":                  dynamics.StopUnbounded,
		"x'=-1+sqrt(x)*w":               dynamics.StopUndefined,
		"x'=-delay(x,1-t)+w\n@ delay=1": dynamics.StopUndefined,
	} {
		end, ending := noisyEnd(t, "wiener w\ninit x=1\n@ total=50\n"+source)
		if ending.Stop != want || math.IsNaN(end[0]) || strings.Contains(source, marked) && end[0] < 0 {
			t.Errorf("%q: ends at %v with %+v, want %s", source, end, ending, want)
		}
	}
}

func TestNoiseNeedsAStep(t *testing.T) {
	m, v := parse(t, "wiener w\nx'=w\n@ dt=0")
	if _, err := m.Simulate(t.Context(), v, dynamics.Accuracy{}); err == nil || !strings.Contains(err.Error(), "dt") {
		t.Errorf("got %v", err)
	}
}
