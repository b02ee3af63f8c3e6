package dynamics_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

type knownSolution struct {
	name, source string
	// want is the last row, to a relative error within that given.
	want        []float64
	within      float64
	stiff, slid bool
}

func knownSolutions() []knownSolution {
	return []knownSolution{
		{
			name:   "oscillator",
			source: "x'=y\ny'=-x\ninit x=1\n@ total=100",
			want:   []float64{math.Cos(100), -math.Sin(100)},
			within: 1e-8,
		},
		{
			name:   "explicit time",
			source: "x'=cos(t)\naux twice=2*x\n@ total=3",
			want:   []float64{math.Sin(3), 2 * math.Sin(3)},
			within: 1e-9,
		},
		{
			name:   "t0",
			source: "x'=1/t\n@ t0=1,total=9",
			want:   []float64{math.Log(10)},
			within: 1e-9,
		},
		{
			name:   "tiny factor state",
			source: "x'=-x\ninit x=-2\n@ total=650",
			want:   []float64{-2 * math.Exp(-650)},
			within: 1e-9,
		},
		{
			name:   "below the doubles",
			source: "x'=x*(t-100)\ninit x=3\n@ total=200",
			want:   []float64{3},
			within: 1e-7,
		},
		{
			name:   "corner",
			source: "x'=max(1,x)\n@ total=3",
			want:   []float64{math.Exp(2)},
			within: 1e-9,
		},
		{
			name:   "brief pulse",
			source: "x'=heav(t-10)*heav(10.001-t)\n@ total=1000",
			want:   []float64{0.001},
			within: 1e-6,
		},
		{
			name:   "square wave",
			source: "x'=heav(sin(t))\n@ total=100",
			want:   []float64{16 * math.Pi},
			within: 1e-8,
		},
		{
			name:   "sliding",
			source: "x'=1-3*heav(x-2)\n@ total=10",
			want:   []float64{2},
			within: 1e-3,
			slid:   true,
		},
		{
			name:   "chain from zero",
			source: "a'=1\nb'=a^3\nc'=b^3\n@ total=1",
			want:   []float64{1, 0.25, 1.0 / 64 / 13},
			within: 1e-8,
		},
		{
			name:   "removable 0/0",
			source: "x'=x/(1-exp(-x))-x/(exp(x)-1)-x+1\n@ total=2",
			want:   []float64{2},
			within: 1e-6,
		},
		{
			name:   "rounding noise",
			source: "x'=y\ny'=-x\nz'=(x+1)-x-1\ninit x=1\n@ total=10",
			want:   []float64{math.Cos(10), -math.Sin(10), 0},
			within: 1e-8,
		},
		// This and the next are from the Bari test set for initial value problems.
		{
			name:   "van der Pol",
			source: "x'=y\ny'=mu*(1-x^2)*y-x\npar mu=1000\ninit x=2\n@ total=2000",
			want:   []float64{1.706167732170469, -0.8928097010248125e-3},
			within: 1e-6,
			stiff:  true,
		},
		{
			name:   "Robertson",
			source: "a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2\ninit a=1\n@ total=1e11",
			want:   []float64{0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050},
			within: 1e-5,
			stiff:  true,
		},
	}
}

func TestKnownSolutions(t *testing.T) {
	for _, c := range knownSolutions() {
		m, v := parse(t, c.source)
		var last []float64
		keepLast := func(_ float64, row []float64) error {
			last = slices.Clone(row)
			return nil
		}
		ending := must(m.Sample(t.Context(), v, dynamics.Accuracy{MaxSteps: 200_000}, 7, keepLast))(t)
		if ending.Stop != dynamics.StopFinished || ending.Stiff != c.stiff || ending.Slid != c.slid {
			t.Errorf("%s: got %+v", c.name, ending)
		}
		if !allNear(last, c.want, c.within) {
			t.Errorf("%s: got %v, want %v", c.name, last, c.want)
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
		"x(t+1)=x^2\ninit x=10":                           {Stop: dynamics.StopUnbounded, Time: 9},
		"x'=1-exp(x)\ninit x=1\n@ total=900" + population: {Stop: dynamics.StopFinished, Time: 900},
	} {
		m, v := parse(t, source)
		got := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t).Ending
		if got.Stop != want.Stop || !near(got.Time, want.Time, 1e-4) {
			t.Errorf("%q: got %+v, want %+v", source, got, want)
		}
	}
}

func TestAMapGivesARowForEachStep(t *testing.T) {
	for _, c := range []struct {
		source string
		budget int
		want   []float64
		ending dynamics.Ending
	}{
		{
			source: "x(t+1)=x+t\n@ t0=1,total=3",
			want:   []float64{0, 1, 3, 6},
			ending: dynamics.Ending{Stop: dynamics.StopFinished, Time: 4},
		},
		{
			source: "x(t+1)=x+1\n@ total=9",
			budget: 2,
			want:   []float64{0, 1, 2},
			ending: dynamics.Ending{Stop: dynamics.StopBudget, Time: 2},
		},
		{
			source: "x(t+1)=x+1\ny(t+1)=y-1\ninit y=1.5\n#: state y population",
			want:   []float64{0, 1},
			ending: dynamics.Ending{Stop: dynamics.StopCollapse, Time: 2, Culprit: 1},
		},
	} {
		m, v := parse(t, c.source)
		accuracy := dynamics.Accuracy{MaxSteps: c.budget}
		run := must(m.Simulate(t.Context(), v, accuracy))(t)
		if run.Ending != c.ending || !slices.Equal(run.Series[0], c.want) {
			t.Errorf("%q: Simulate gave %v and %+v", c.source, run.Series[0], run.Ending)
		}
		var sampled []float64
		ending := must(m.Sample(t.Context(), v, accuracy, 2, func(_ float64, row []float64) error {
			sampled = append(sampled, row[0])
			return nil
		}))(t)
		if ending != c.ending || !slices.Equal(sampled, c.want) {
			t.Errorf("%q: Sample gave %v and %+v", c.source, sampled, ending)
		}
	}
}

func TestSampleSpacesRowsEvenlyAndAddsAnEarlyEnd(t *testing.T) {
	m, v := parse(t, "x'=-1\ninit x=2.5\n@ total=4\n#: state x population")
	var times, values []float64
	must(m.Sample(t.Context(), v, dynamics.Accuracy{}, 5, func(time float64, row []float64) error {
		times = append(times, time)
		values = append(values, row[0])
		return nil
	}))(t)
	if !allNear(times, []float64{0, 1, 2, 2.5}, 1e-12) || !allNear(values, []float64{2.5, 1.5, 0.5, 0}, 1e-12) {
		t.Errorf("got %v at %v", values, times)
	}
}

func TestBudgetAndCancellation(t *testing.T) {
	m, v := parse(t, "x'=y\ny'=-x\ninit x=1\n@ total=1e11")
	discard := func(float64, []float64) error { return nil }
	ending := must(m.Sample(t.Context(), v, dynamics.Accuracy{}, 2, discard))(t)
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
