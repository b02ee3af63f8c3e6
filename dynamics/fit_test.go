package dynamics_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics"
)

// noisyCounts parses a model, and counts some of its series with 5 % of noise.
func noisyCounts(
	t *testing.T, source string, rows int, step float64, series ...int,
) (*dynamics.Model, dynamics.Values, []dynamics.Observed) {
	t.Helper()
	m, v := parse(t, source)
	c := fitCase{series: series, rows: rows, step: step, noise: 0.05, log: true}
	return m, v, c.counts(t, m, rand.New(rand.NewPCG(3, 4)))
}

func wantNote(t *testing.T, notes []string, part string) {
	t.Helper()
	if !slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, part) }) {
		t.Errorf("no note has %q: %q", part, notes)
	}
}

func TestFitReachesTheTruthFromRandomValues(t *testing.T) {
	quick := []string{
		"logistic", "coarse cycle", "prey alone", "infected alone", "incidence", "Ricker", "chaotic Ricker",
		"chaotic logistic map", "host and parasitoid", "competition", "signs", "lagged map",
	}
	for _, c := range fitCases() {
		if slices.Contains(quick, c.name) && !c.reachesTruth(t, 1) {
			t.Error(c.name)
		}
	}
}

func TestFitOfALineIsLinearRegression(t *testing.T) {
	m, v := parse(t, "x'=b\npar b=1\ninit x=1\n@ t0=1900\n")
	elapsed := []float64{0, 1, 1, 2.5, 4, 7, 8}
	values := []float64{3.1, 1.8, 2.2, 0.7, -1.2, -3.6, -5.3}
	data := []dynamics.Observed{{Values: values}}
	for _, time := range elapsed {
		data[0].Times = append(data[0].Times, 1900+time)
	}
	f := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{}))(t)
	intercept, slope := stat.LinearRegression(elapsed, values, nil, false)
	rss := 0.0
	for k, value := range values {
		residual := value - intercept - slope*elapsed[k]
		rss += residual * residual
	}
	got := []float64{f.Start[0].Value, f.Parameters[0].Value, f.Parameters[0].StandardError, f.RSS, f.AIC}
	want := []float64{
		intercept,
		slope,
		math.Sqrt(rss / 5 / (6 * stat.Variance(elapsed, nil))),
		rss,
		7*math.Log(rss/7) + 6,
	}
	for i := range want {
		if !(math.Abs(got[i]/want[i]-1) < 1e-6) {
			t.Errorf("figure %d is %v, want %v", i, got[i], want[i])
		}
	}
	if !f.Converged || f.Observations != 7 || len(f.Notes) > 0 {
		t.Errorf("%+v", f)
	}
}

// The Jacobian here comes from differences of Misfit, and so checks the sensitivities of each kind of model.
func TestStandardErrorsAgreeWithDifferences(t *testing.T) {
	const pulses = "x'=r*x*(1-x/K)\nglobal 1 x-60 {x=(1-share)*x}\npar share=0.3,r=0.6,K=100\ninit x=10\n"
	for name, c := range map[string]fitCase{
		"flow":      {source: fitLotkaVolterra, series: []int{0, 1}, step: 1},
		"auxiliary": {source: fitLogistic + "aux growth=r*x*(1-x/K)+x/9\n", series: []int{1}, step: 0.6},
		"map":       {source: fitRicker + "r=0.5\n", series: []int{0}, step: 2},
		"event":     {source: pulses, series: []int{0}, step: 0.41},
		"forced":    {source: "x'=x*(r+e*sin(t)-x)\npar r=1,e=0.5\ninit x=0.2\n", series: []int{0}, step: 0.5},
		"delay":     {source: fitLagged, series: []int{0}, step: 0.5},
		"jump":      {source: "x'=r-x*(1+e*heav(t-2.1))\npar r=3,e=2\ninit x=1\n", series: []int{0}, step: 0.2},
	} {
		t.Run(name, func(t *testing.T) {
			m, v, data := noisyCounts(t, c.source, 20, c.step, c.series...)
			f := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{Log: true}))(t)
			if !f.Converged || f.RSS > must(m.Misfit(t.Context(), v, data, true))(t).RSS {
				t.Fatalf("%+v", f)
			}
			if name == "delay" || name == "jump" {
				wantNote(t, f.Notes, "by differences")
			}
			want := errorsByDifferences(t, m, f, data)
			for j, e := range slices.Concat(f.Parameters, f.Start) {
				if !(math.Abs(e.StandardError/want[j]-1) < 1e-3) {
					t.Errorf("standard error %d is %v, want %v", j, e.StandardError, want[j])
				}
			}
		})
	}
}

func errorsByDifferences(t *testing.T, m *dynamics.Model, f *dynamics.Fit, data []dynamics.Observed) []float64 {
	t.Helper()
	at := slices.Concat(f.Values.Parameters, f.Values.Start)
	residuals := func(j int, change float64) []float64 {
		moved := slices.Clone(at)
		moved[j] += change
		v := dynamics.Values{Parameters: moved[:len(m.Parameters)], Start: moved[len(m.Parameters):], Time: 1}
		return slices.Concat(must(m.Misfit(t.Context(), v, data, true))(t).Residuals...)
	}
	jacobian := mat.NewDense(f.Observations, len(at), nil)
	for j, value := range at {
		step := 1e-5 * value
		below := residuals(j, -step)
		for i, above := range residuals(j, step) {
			jacobian.Set(i, j, (above-below[i])/(2*step))
		}
	}
	var normal, inverse mat.Dense
	normal.Mul(jacobian.T(), jacobian)
	if err := inverse.Inverse(&normal); err != nil {
		t.Fatal(err)
	}
	for j := range at {
		at[j] = math.Sqrt(f.RSS / float64(f.Observations-len(at)) * inverse.At(j, j))
	}
	return at
}

func TestFitDoesNotDependOnUnitsOrCores(t *testing.T) {
	m, _, data := noisyCounts(t, fitLotkaVolterra, 21, 1, 0, 1)
	v := randomValues(m, rand.New(rand.NewPCG(5, 6)))
	var shown []float64
	options := dynamics.FitOptions{Progress: func(_ dynamics.Values, rss float64) { shown = append(shown, rss) }}
	first := must(m.Fit(t.Context(), v, data, options))(t)
	slices.Reverse(shown)
	if len(shown) < 2 || !slices.IsSorted(shown) || math.Abs(shown[0]/first.RSS-1) > 1e-2 {
		t.Errorf("progress, backwards, is %v, and the RSS %v", shown, first.RSS)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if again := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{}))(t); !again.Values.Equal(first.Values) {
		t.Errorf("%v on one core, and %v on all", again.Values, first.Values)
	}
	for _, unit := range []struct{ count, time float64 }{{1e9, 3e7}, {1e-9, 0.01}} {
		_, _, data := noisyCounts(t, fitLotkaVolterra, 21, 1, 0, 1)
		f := must(m.Fit(t.Context(), v, inUnits(data, unit.count, unit.time), dynamics.FitOptions{}))(t)
		if math.Abs(f.RSS/unit.count/unit.count/first.RSS-1) > 1e-6 || !f.Converged || len(f.Notes) > 0 {
			t.Errorf("in units %v: %+v", unit, f)
		}
	}
}

func TestFitNamesWhatTheDataCannotDetermine(t *testing.T) {
	m, v, data := noisyCounts(t, fitLotkaVolterra+"par unused=7\n", 25, 1, 0)
	f := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{}))(t)
	wantNote(t, f.Notes, "b and the start of y can be traded against each other")
	wantNote(t, f.Notes, "cannot determine unused")
	for i, determined := range []bool{true, false, true, true, false} {
		if math.IsNaN(f.Parameters[i].StandardError) == determined {
			t.Errorf("%s is %+v", m.Parameters[i].Name, f.Parameters[i])
		}
	}
	if f.Parameters[4].Value != 7 || !f.Converged {
		t.Errorf("%+v", f)
	}
}

func TestFitKeepsWithinWhatIsAllowed(t *testing.T) {
	_, _, data := noisyCounts(t, fitLogistic, 20, 1, 0)
	fit := func(marks string, options dynamics.FitOptions) *dynamics.Fit {
		m, v := parse(t, "x'=r*x*(1-x/K)\npar r=0.5,K=100\ninit x=5\n"+marks)
		f := must(m.Fit(t.Context(), v, data, options))(t)
		if err := m.Check(f.Values); err != nil || !f.Converged {
			t.Errorf("%s: %v, %+v", marks, err, f)
		}
		return f
	}
	closed := fit("#: param r domain=[0,0.5]\n", dynamics.FitOptions{})
	wantNote(t, closed.Notes, "r is at the bound of its domain, 0.5")
	if r := closed.Parameters[0]; r.Value != 0.5 || !r.AtBound || !math.IsNaN(r.StandardError) {
		t.Errorf("r is %+v", r)
	}
	fixed := fit("", dynamics.FitOptions{FixedParameters: []bool{true, false}})
	if math.Abs(fixed.RSS/closed.RSS-1) > 1e-8 || fixed.Parameters[0].Free || !fixed.Parameters[1].Free {
		t.Errorf("fixed, %+v; at its bound, %+v", fixed, closed)
	}
	wantNote(t, fit("#: param K domain=(0,150)\n", dynamics.FitOptions{}).Notes, "K is at the bound of its domain, 150")
	whole := fit("#: param K integer\n", dynamics.FitOptions{FixedStart: []bool{true}})
	wantNote(t, whole.Notes, "whole numbers are not fitted: K")
	if whole.Values.Parameters[1] != 100 || whole.Values.Start[0] != 5 || whole.Start[0].Free {
		t.Errorf("%+v", whole)
	}
	edge := fit("#: require r*K<110\n", dynamics.FitOptions{})
	wantNote(t, edge.Notes, "edge of the condition")
	m, v := parse(t, "x'=110/K*x*(1-x/K)\npar K=100\ninit x=5\n")
	if along := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{}))(t); math.Abs(edge.RSS/along.RSS-1) > 1e-5 {
		t.Errorf("the RSS is %v, but %v along the edge", edge.RSS, along.RSS)
	}
}

func TestFitNotes(t *testing.T) {
	for want, c := range map[string]fitCase{
		"too few observations":     {source: fitLogistic, rows: 2, step: 3},
		"few observations: with 6": {source: fitLogistic, rows: 6, step: 2},
		"without its noise":        {source: "wiener w\nx'=r*x+s*x*w\npar r=0.1,s=0.2\ninit x=1\n", rows: 12, step: 1},

		"as in chaos":             {source: fitRicker + "r=3\n", rows: 45, step: 1},
		"a chaotic solution fits": {source: fitRicker + "r=3\n", rows: 150, step: 1},
		"fix gap":                 {source: fitPulsed, rows: 20, step: 1},
	} {
		t.Run(want, func(t *testing.T) {
			m, v, data := noisyCounts(t, c.source, c.rows, c.step, 0)
			v.Start[0] *= 1.1
			f := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{Log: true}))(t)
			wantNote(t, f.Notes, want)
			if f.Converged == (want == "a chaotic solution fits") || math.IsInf(f.AIC, 0) {
				t.Errorf("%+v", f)
			}
		})
	}
}

func TestFitRefuses(t *testing.T) {
	counts := []dynamics.Observed{{Times: []float64{0, 1, 5}, Values: []float64{1, 2, 3}}}
	var many strings.Builder
	for i := range 70 {
		fmt.Fprintf(&many, "par p%d=1\n", i)
	}
	for want, source := range map[string]string{
		"a fit takes at most 40":       "x[1..50]'=-x[j]\n",
		"71 values are free":           "x'=-x\n" + many.String(),
		"as an event stops it":         "x'=x\ninit x=1\nglobal 1 t-2 {arret=1}\n",
		"before the start at t = 1900": "x'=-x\n@ t0=1900\n",
	} {
		m, v := parse(t, source)
		if _, err := m.Fit(
			t.Context(),
			v,
			counts,
			dynamics.FitOptions{},
		); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	m, v := parse(t, fitLogistic)
	if _, err := m.Fit(t.Context(), v, counts, dynamics.FitOptions{FixedParameters: []bool{true}}); err == nil {
		t.Error("one mark served two parameters")
	}
	if f, err := m.Fit(t.Context(), v, inUnits(counts, 1e-200, 1), dynamics.FitOptions{}); err == nil {
		t.Errorf("squares that underflow gave %+v", f)
	}
}

// A dose is absorbed at one rate and cleared at another, and the two can be swapped.
func TestFitNamesARival(t *testing.T) {
	m, v, data := noisyCounts(t, "x'=k*g-m*x\ng'=-k*g\npar k=0.3,m=2\ninit x=0,g=10\n", 25, 0.3, 0)
	f := must(m.Fit(t.Context(), v, data, dynamics.FitOptions{FixedStart: []bool{true, false}}))(t)
	wantNote(t, f.Notes, "another fit is about as good")
}
