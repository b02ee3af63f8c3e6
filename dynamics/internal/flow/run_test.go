package flow_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const population = "\n#: state x population"

// compile returns the system of an .ode source at the given parameters.
func compile(t *testing.T, source string, parameters []float64, free ...int) *system.System {
	t.Helper()
	file, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	definition := &system.Definition{Graph: file.Graph, Rates: file.Rates}
	for _, state := range file.States {
		definition.Population = append(definition.Population, state.Population)
	}
	return system.New(definition, parameters, free...)
}

// solve runs from t = 0 until end or a failure, and also returns the end of each step.
func solve(t *testing.T, source string, end float64, start ...float64) (*flow.Run, []float64) {
	t.Helper()
	run := flow.NewRun(compile(t, source, nil), 0, start, flow.Options{RelTol: 1e-10, Span: end})
	var ends []float64
	reached := flow.Advance(t.Context(), run, end, 100_000, func(p flow.Progress) { ends = append(ends, p.To) })
	if !reached && run.Status == flow.Running {
		t.Fatalf("%q: the budget ran out at t = %g", source, run.T)
	}
	return run, ends
}

// checkNear is relative, but for a wanted zero.
func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if want != 0 {
		tolerance *= math.Abs(want)
	}
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}

func TestWhichStatesBecomeLogarithms(t *testing.T) {
	// a and b are factors of their rates, c is one at zero, d is none, and e is one in form only.
	s := compile(t, "a'=a*(1-a)\nb'=-b\nc'=c\nd'=1-d\ne'=e*(1-1/e)", nil)
	x := []float64{0.5, -3, 0, 2, 4}
	c := flow.NewCoordinates(s, 0, x)
	if want := []bool{true, true, false, false, false}; !slices.Equal(c.Log, want) {
		t.Errorf("got %v, want %v", c.Log, want)
	}
	elsewhere := []float64{1e-200, -7, 0, -1, 3}
	c.State(c.From(elsewhere), x)
	for i := range x {
		checkNear(t, "there and back", x[i], elsewhere[i], 1e-13)
	}
}

func TestLogarithmsKeepRelativeAccuracy(t *testing.T) {
	run, ends := solve(t, "x'=-x", 650, -2)
	checkNear(t, "decay", run.X[0], -2*math.Exp(-650), 1e-11)
	if len(ends) > 20 {
		t.Errorf("a straight line in the logarithm took %d steps", len(ends))
	}
	// This falls to exp(-5000), far below any float64, and comes back.
	run, _ = solve(t, "x'=x*(t-100)", 200, 3)
	checkNear(t, "trough", run.X[0], 3, 1e-8)
}

func TestStepsEndOnCornersAndJumps(t *testing.T) {
	for _, c := range []struct {
		source       string
		corner, want float64
	}{
		{source: "x'=max(1,x)", corner: 1, want: math.Exp(2)},
		{source: "x'=1+2*heav(x-1.25)", corner: 1.25, want: 1.25 + 3*1.75},
		{source: "x'=abs(t-0.7)", corner: 0.7, want: (0.7*0.7 + 2.3*2.3) / 2},
	} {
		run, ends := solve(t, c.source, 3, 0)
		checkNear(t, c.source, run.X[0], c.want, 1e-9)
		if !slices.ContainsFunc(ends, func(t float64) bool { return math.Abs(t-c.corner) < 1e-8 }) {
			t.Errorf("%s: no step ends at %g", c.source, c.corner)
		}
		if run.Slid {
			t.Errorf("%s: it slid", c.source)
		}
	}
}

// On x = 0 the two sides mix as 2:1, so Filippov's motion has y' = 1/3.
func TestSlidingFollowsFilippov(t *testing.T) {
	run, _ := solve(t, "x'=1-3*heav(x)\ny'=heav(x)", 10, -1, 0)
	if !run.Slid || run.T != 10 {
		t.Errorf("got %+v", run.Progress())
	}
	checkNear(t, "x", run.X[0], 0, 1e-3)
	checkNear(t, "y", run.X[1], 3, 1e-3)
}

func TestFailuresAreLocated(t *testing.T) {
	for _, c := range []struct {
		source      string
		start, time float64
		status      flow.Status
	}{
		{source: "x'=-1" + population, start: 2, time: 2, status: flow.Collapsed},
		{source: "x'=2*(t-5)" + population, start: 24.9999, time: 4.99, status: flow.Collapsed},
		{source: "x'=1+x^2", time: math.Pi / 2, status: flow.Unbounded},
		{source: "x'=x", start: 1, time: math.Log(flow.Bound), status: flow.Unbounded},
		{source: "x'=sqrt(1-t)", time: 1, status: flow.Undefined},
	} {
		run, _ := solve(t, c.source, 1000, c.start)
		if run.Status != c.status {
			t.Errorf("%q: got status %d, want %d", c.source, run.Status, c.status)
		}
		checkNear(t, c.source, run.T, c.time, 1e-8)
	}
}

func TestTurningFindsPeaksAndTroughs(t *testing.T) {
	run := flow.NewRun(compile(t, "x'=y\ny'=-x", nil), 0, []float64{0, 1}, flow.Options{RelTol: 1e-10, Span: 6})
	var peaks, troughs []float64
	flow.Advance(t.Context(), run, 6, 1000, func(flow.Progress) {
		if time, found := run.Turning(0, flow.Maximum); found {
			peaks = append(peaks, time)
		}
		if time, found := run.Turning(0, flow.Minimum); found {
			troughs = append(troughs, time)
		}
	})
	if len(peaks) != 1 || len(troughs) != 1 {
		t.Fatalf("sin t has peaks at %v and troughs at %v", peaks, troughs)
	}
	checkNear(t, "peak", peaks[0], math.Pi/2, 1e-9)
	checkNear(t, "trough", troughs[0], 3*math.Pi/2, 1e-9)
}
