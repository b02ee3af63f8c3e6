package dynamics

import (
	"math"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

func delayModel(t testing.TB, lines string) *Model {
	t.Helper()
	m, err := Parse("delay.ode", []byte(strings.ReplaceAll(lines, "; ", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func startDelayed(t *testing.T, lines string) flow.Resettable {
	t.Helper()
	m := delayModel(t, lines)
	v := m.Default.Values
	s, err := m.newDelayStepper(m.runningSystem(v), v, flow.Options{RelTol: 1e-10, Span: v.Time})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// byStepsSolution solves x' = -x(t-lag) with x = 1 before 0: the sum of (-1)ᵏ (t-(k-1)·lag)ᵏ / k!.
func byStepsSolution(t, lag float64) float64 {
	sum := 1.0
	for k := 1.0; k < 100 && t > (k-1)*lag; k++ {
		sum += math.Pow((k-1)*lag-t, k) / math.Gamma(k+1)
	}
	return sum
}

func TestDelayedRunsFollowClosedForms(t *testing.T) {
	const omega = 0.5671432904097838 // Lambert's W(1), so that exp(omega·t) solves x' = x(t-1)
	cases := []struct {
		name, lines string
		end, want   float64
		mostWork    int
	}{
		{"by steps", "x'=-delay(x,1); x(0)=1", 10, byStepsSolution(10, 1), 100},
		{"zero past", "x'=-delay(x,1); init x=1", 10, byStepsSolution(9, 1), 100},
		{"short lag", "x'=-delay(x,0.03); x(0)=1", 3, byStepsSolution(3, 0.03), 200},
		{"tiny lag", "x'=-delay(x,1e-6); x(0)=1", 3, byStepsSolution(3, 1e-6), 200},
		{"zero lag", "x'=-delay(x,0); x(0)=1", 3, math.Exp(-3), 50},
		{"past of t", "x'=delay(x,1); x(0)=exp(0.5671432904097838*t); init x=1", 9, math.Exp(9 * omega), 100},
		{"past apart from the start", "x'=delay(x,1); x(0)=3; init x=2", 1, 5, 20},
		{"two lags", "x'=delay(x,1)+delay(x,1.5); init x=1", 2.5, 1 + 1.5 + 1 + 0.125, 40},
		{"pantograph", "x'=2*delay(x,t/2)^2/exp(t)*x/2; x(0)=1", 3, math.Exp(3), 400},
		// Neves and Feldstein's x' = x·x(ln x)/t, whose kinks lie at e and e².
		{"moving lag", "x'=x*delay(x,t-ln(x))/t; x(0)=1; @ t0=1", 8, math.Pow(math.E/(3-math.Log(8)), math.E), 200},
		{"nested", "x'=delay(y,delay(z,1)); y'=1; z'=0; y(0)=t; z(0)=2", 5, 2.5, 100},
		{"relay", "x'=-sign(delay(x,1)); x(0)=1", 10.5, -0.5, 2000},
		{"stiff", "x'=-1e6*(x-sin(t))+cos(t)+delay(x,1)-sin(t-1); x(0)=sin(t)", 10, math.Sin(10), 5000},
		{"stiff in a short lag", "x'=-1e5*(delay(x,1e-7)-cos(t-1e-7))-sin(t); x(0)=1", 10, math.Cos(10), 20000},
		{"deep trough", "x'=x*delay(y,1); y'=2; x(0)=1; y(0)=2*t-40; init y=-40", 42, 1, 200},
		{"map", "x(t+1)=x+delay(x,1); x(0)=1", 10, 144, 11},
		{"map with a zero past", "x(t+1)=x+delay(x,1); init x=1", 10, 89, 11},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			s := startDelayed(t, c.lines)
			reached := flow.Advance(t.Context(), s, c.end, c.mostWork, nil)
			if got := s.Now()[0]; !reached || !(math.Abs(got/c.want-1) < 1e-8) {
				t.Errorf("got %v at %+v, want %v", got, s.Progress(), c.want)
			}
		})
	}
}

func TestLaggedLogisticValue(t *testing.T) {
	m := delayModel(t, "x'=r*x*(1-delay(x,tau)); par r=1.8,tau=1; x(0)=0.5; aux old=delay(x,2); @ total=10,delay=5")
	var rows [][2]float64
	_, err := m.Sample(t.Context(), m.Default.Values, Accuracy{}, 11, func(_ float64, row []float64) error {
		rows = append(rows, [2]float64(row))
		return nil
	})
	if err != nil || math.Abs(rows[10][0]-2.1060614) > 1e-7 || len(m.Warnings) > 0 {
		t.Fatalf("got %v, %v and %q", rows, err, m.Warnings)
	}
	if rows[1][1] != 0.5 || math.Abs(rows[10][1]-rows[8][0]) > 1e-12 {
		t.Errorf("the auxiliary is not the earlier state: %v", rows)
	}
}

func TestDelaySteppersConform(t *testing.T) {
	kinds := []stepperKind{
		{
			name:     "flow",
			solvable: "x'=-delay(x,1); x(0)=1",
			solution: func(t float64) float64 { return byStepsSolution(t-2, 1) },
			failing:  "x'=delay(x,5-t)/100; x(0)=1",
		},
		{
			name:     "map",
			solvable: "x(t+1)=delay(x,1)+2; x(0)=t-2; init x=1",
			solution: func(t float64) float64 { return t - 1 },
			failing:  "x(t+1)=delay(x,4-t); x(0)=1",
		},
	}
	for _, kind := range kinds {
		kind = withDelayedStart(t, kind)
		t.Run(kind.name+" follows its solution", kind.checkSolution)
		t.Run(kind.name+" reports a failure", kind.checkFailure)
		t.Run(kind.name+" can be stopped", kind.checkStopping)
	}
}

// withDelayedStart adapts a kind, whose start is given only the skeleton, to the model's own running system.
func withDelayedStart(t *testing.T, kind stepperKind) stepperKind {
	t.Helper()
	solvable, failing := kind.solvable, kind.failing
	kind.solvable = "x'=0"
	kind.failing = "x'=0\ny'=0"
	kind.start = func(s *system.System, _ float64, _ []float64) flow.Stepper {
		if s.N == 1 {
			return startDelayed(t, solvable+"; @ t0=2")
		}
		return startDelayed(t, failing+"; @ t0=2")
	}
	return kind
}

func TestAResetEchoesAfterTheLag(t *testing.T) {
	s := startDelayed(t, "x'=-delay(x,1); x(0)=1")
	for s.Progress().To <= 2.3 {
		s.Step(10)
	}
	x := []float64{0}
	s.At(2.3, x)
	x[0] += 5
	s.Reset(2.3, x)
	flow.Advance(t.Context(), s, 10, 200, nil)
	// By linearity, the jump adds a solution with a zero past.
	if want := byStepsSolution(10, 1) + 5*byStepsSolution(10-2.3-1, 1); math.Abs(s.Now()[0]-want) > 1e-9 {
		t.Errorf("got %v at %+v, want %v", s.Now(), s.Progress(), want)
	}
}

func TestDelayedRunsEnd(t *testing.T) {
	cases := []struct {
		lines string
		stop  Stop
		time  float64
	}{
		{"x'=-2*delay(x,1); x(0)=1; #: populations x", StopCollapse, 0.5},
		{"x'=x^2*delay(x,2); x(0)=1", StopUnbounded, 1},
		{"x'=delay(x,y); y'=-1; x(0)=1; y(0)=2", StopUndefined, 2},
	}
	for _, c := range cases {
		m := delayModel(t, c.lines)
		run, err := m.Simulate(t.Context(), m.Default.Values, Accuracy{})
		if err != nil || run.Stop != c.stop || math.Abs(run.Time-c.time) > 1e-6 {
			t.Errorf("%s: got %+v and %v", c.lines, run.Ending, err)
		}
	}
}

func TestImpossibleLagsAreRefused(t *testing.T) {
	for lines, want := range map[string]string{
		"x'=delay(x,a); par a=-1":      "cannot be negative",
		"x(t+1)=delay(x,a); par a=1.5": "whole number",
	} {
		m := delayModel(t, lines)
		if _, err := m.Simulate(t.Context(), m.Default.Values, Accuracy{}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", lines, err)
		}
	}
}

func TestANumericPastFollowsTheStart(t *testing.T) {
	m := delayModel(t, "x'=delay(x,1); x(0)=1; @ total=1")
	v := m.Default.Values.Clone()
	v.Start[0] = 3
	run, err := m.Simulate(t.Context(), v, Accuracy{})
	if last := run.Series[0][len(run.Times)-1]; err != nil || math.Abs(last-6) > 1e-12 {
		t.Errorf("got %v and %v", last, err)
	}
}

func TestSurprisingHistoriesAreWarnedOf(t *testing.T) {
	for lines, want := range map[string]string{
		"x'=-delay(x,1); init x=2; @ delay=1":              "for a constant past write x(0)=2",
		"x'=-delay(x,1); x(0)=ran(1); init x=2; @ delay=1": "taken to have been at its start",
		"x'=-delay(x,a); par a=3; x(0)=2; @ delay=2":       "add @ delay=3",
	} {
		if m := delayModel(t, lines); len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], want) {
			t.Errorf("%s: got %q", lines, m.Warnings)
		}
	}
}

func BenchmarkDelayedKeypress(b *testing.B) {
	m := delayModel(b, hutchinson+"; @ total=60")
	for b.Loop() {
		run, _ := m.Simulate(b.Context(), m.Default.Values, Accuracy{RelTol: 1e-7})
		if _, err := m.Equilibria(b.Context(), m.Default.Values, run); err != nil {
			b.Fatal(err)
		}
	}
}
