package dynamics_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func ensembleOf(t *testing.T, source string, runs int) *dynamics.Ensemble {
	t.Helper()
	m, v := parse(t, "wiener w\n"+source)
	return must(m.Ensemble(t.Context(), v, dynamics.EnsembleOptions{Runs: runs, Samples: 11}))(t)
}

func TestEnsembleBandOfBrownianMotion(t *testing.T) {
	e := ensembleOf(t, "x'=w\n@ total=4,dt=0.4", 4000)
	const edge = 2 * 1.644854 // √t times the normal distribution's 95th percentile
	got := []float64{e.Low[0][10], e.Median[0][10], e.High[0][10]}
	for k, want := range []float64{-edge, 0, edge} {
		if math.Abs(got[k]-want) > 0.2 {
			t.Errorf("the band is %v, want ±%v", got, edge)
		}
	}
	if e.Lost != 0 || e.Populations[0] || e.Going[10] != 4000 {
		t.Errorf("got %+v", e)
	}
}

func TestEnsembleFindsKnownExtinctionProbabilities(t *testing.T) {
	for source, want := range map[string]float64{
		// Feller's diffusion dx = rx dt + √x dW is lost by t with probability exp(-2r·x₀/(1 - exp(-rt))).
		"x'=x/2+sqrt(x)*w\n@ meth=euler,dt=0.01": math.Exp(-1 / (1 - math.Exp(-1))),
		// Brownian motion reaches zero with probability erfc(x₀/√(2t)). Seen only at steps, x₀ is 0.5826·√dt more.
		"x'=w\n#: state x population\n@ dt=0.01": math.Erfc(1.05826 / 2),
	} {
		e := ensembleOf(t, source+"\ny'=y/9\ninit x=1,y=1\n@ total=2", 2000)
		if math.Abs(e.Lost-want) > 0.03 || !slices.Equal(e.LostByState, []float64{e.Lost, 0}) || e.Failed != 0 {
			t.Errorf("%q: lost %v, by state %v, failed %d; want %v", source, e.Lost, e.LostByState, e.Failed, want)
		}
		if e.Low[0][10] != 0 || e.Going[10] != e.Runs-e.Collapsed {
			t.Errorf("%q: the band ends at %v, with %d going", source, e.Low[0][10], e.Going[10])
		}
	}
}

func TestEnsembleTellsLossFromFailure(t *testing.T) {
	if e := ensembleOf(t, "x'=x*(w/9-1)\ninit x=1\n@ total=30", 5); e.Lost != 1 {
		t.Errorf("a population that fades away: %+v", e)
	}
	if e := ensembleOf(t, "x'=-x+w/9\ninit x=1\n@ total=30", 5); e.Lost != 0 {
		t.Errorf("a signed state: %+v", e)
	}
	e := ensembleOf(t, "x'=x*(x+w/9)\ninit x=1\n@ total=30", 5)
	if e.Lost != 0 || e.Failed != 5 || e.Failure.Stop != dynamics.StopUnbounded || !math.IsNaN(e.Median[0][10]) {
		t.Errorf("a blow-up: %+v", e)
	}
}

func TestTooLongAStepIsNoticed(t *testing.T) {
	for source, want := range map[string]int{
		"x'=-100*x+w":                             4,
		"x'=-1e6*x+w":                             4,
		"x'=-100*x+w\n@ dt=0.001":                 0,
		"x'=y+w\ny'=-2500*x":                      4,
		"x'=1e6*y+w\ny'=-x/1e6":                   0,
		"x'=5*x*w\n@ meth=euler":                  4,
		"x'=x*w/2\n@ meth=euler":                  0,
		"x'=-x+sqrt(x)*w\n@ meth=euler,dt=0.01":   0,
		"x'=-sign(x)+w":                           0,
		"x'=w\n@ dt=5":                            4,
		"x'=-(1+1000*heav(t-5))*x+w\n@ meth=heun": 4,
	} {
		if e := ensembleOf(t, source+"\ninit x=1\n@ total=10", 4); e.StepTooLong != want {
			t.Errorf("%q: too long in %d runs, want %d", source, e.StepTooLong, want)
		}
	}
}

func TestEnsembleIsRepeatable(t *testing.T) {
	for _, source := range []string{"x'=-x+normal(0,1)\naux a=x^2", "x(t+1)=x/2+ran(1)"} {
		m, v := parse(t, source+"\n@ total=10")
		v.Seed = 3
		one := must(m.Ensemble(t.Context(), v, dynamics.EnsembleOptions{Runs: 1, Samples: 11}))(t)
		if series, _ := noisySeries(t, m, v, 11); !reflect.DeepEqual(one.Median, series) {
			t.Errorf("the first run is %v, and that of the seed %v", one.Median, series)
		}
		var reported []int
		report := func(e *dynamics.Ensemble) { reported = append(reported, e.Runs) }
		before := runtime.GOMAXPROCS(1)
		alone := must(m.Ensemble(t.Context(), v, dynamics.EnsembleOptions{}))(t)
		runtime.GOMAXPROCS(5)
		shared := must(m.Ensemble(t.Context(), v, dynamics.EnsembleOptions{Progress: report}))(t)
		runtime.GOMAXPROCS(before)
		if !reflect.DeepEqual(alone, shared) || !slices.Equal(reported, []int{16, 32, 64}) {
			t.Errorf("the ensembles differ, or the reports are %v", reported)
		}
	}
}

func TestEnsembleCanBeCancelled(t *testing.T) {
	m, v := parse(t, "wiener w\nx'=w")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	_, err := m.Ensemble(ctx, v, dynamics.EnsembleOptions{Runs: 100_000, Progress: func(*dynamics.Ensemble) {
		reports++
		cancel()
	}})
	if !errors.Is(err, context.Canceled) || reports != 1 {
		t.Errorf("got %v after %d reports", err, reports)
	}
}

func TestEnsembleRefusesWithAReason(t *testing.T) {
	for _, c := range []struct {
		source  string
		options dynamics.EnsembleOptions
		want    string
	}{
		{source: "x'=-x", want: "has no noise"},
		{source: "x'=ran(1)", options: dynamics.EnsembleOptions{Runs: -1}, want: "number of runs"},
		{source: "x'=ran(1)", options: dynamics.EnsembleOptions{Samples: 1}, want: "2 samples"},
		{source: "x'=ran(1)\n@ total=1e9", want: "fewer runs"},
		{source: "x'=ran(1)\n@ dt=0", want: "dt"},
	} {
		m, v := parse(t, c.source)
		if _, err := m.Ensemble(t.Context(), v, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.source, err, c.want)
		}
	}
}
