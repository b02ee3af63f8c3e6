package dynamics

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
)

const mackeyGlass = "x'=0.2*delay(x,tau)/(1+delay(x,tau)^10)-0.1*x; par tau=17; x(0)=1.2; @ total=500"

func delayedOutcome(t *testing.T, lines, settings string) (*Model, Values, Outcome) {
	t.Helper()
	m := delayModel(t, lines)
	v := withParameters(t, m, settings)
	o, err := m.Outcome(t.Context(), v, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m, v, o
}

func TestOutcomesWithDelays(t *testing.T) {
	const lostPredator = "x'=1.8*x*(1-delay(x,1))-x*y; y'=y*(x-d); par d=1.3; x(0)=0.5; y(0)=0.1"
	cases := []struct {
		lines, settings string
		kind            OutcomeKind
		// value is the first state's at an equilibrium, a cycle's period, or the time of a collapse.
		value   float64
		extinct []int
	}{
		{hutchinson, "r=0.2", OutcomeEquilibrium, 1, nil},
		{hutchinson, "r=1.56", OutcomeEquilibrium, 1, nil},
		{hutchinson, "tau=0", OutcomeEquilibrium, 1, nil},
		{hutchinson, "r=-1", OutcomeEquilibrium, 0, []int{0}},
		{hutchinson, "", OutcomeCycle, 4.183534, nil},
		{hutchinson, "r=1800 tau=0.001", OutcomeCycle, 4.183534e-3, nil},
		{hutchinson, "r=0.018 tau=100", OutcomeCycle, 418.3534, nil},
		{"x'=1.8*x*(1-delay(x,1)); x(0)=1", "", OutcomeEquilibrium, 1, nil},
		{"x'=1.8*x*(1-delay(x,1)); x(0)=0", "", OutcomeEquilibrium, 0, []int{0}},
		{lostPredator, "", OutcomeCycle, 4.183534, []int{1}},
		{laggedPredator, "tau=0.1", OutcomeEquilibrium, 0.4, nil},
		{laggedPredator, "d=3", OutcomeEquilibrium, 2, []int{1}},
		{"x'=0.5*delay(x,2)*exp(-delay(x,2))-x; x(0)=3", "", OutcomeEquilibrium, 0, []int{0}},
		{"x'=-sign(delay(x,1)); x(0)=1", "", OutcomeCycle, 4, nil},
		{"x'=-2*delay(x,1); x(0)=1; #: populations x", "", OutcomeCollapse, 0.5, nil},
		{hayes, "", OutcomeEquilibrium, 0, nil},
		{hayes, "b=-3", OutcomeUnbounded, 0, nil},
		{hayes, "b=2", OutcomeUnbounded, 0, nil},
		{"x'=sin(t)-delay(x,0.5); x(0)=0", "", OutcomeCycle, 2 * math.Pi, nil},
		{"x'=heav(t-15)-delay(x,0.5); x(0)=0", "", OutcomeEquilibrium, 1, nil},
		{"x'=delay(y,1)-x; y'=delay(x,1)-y; init x=1,y=0", "", OutcomeEquilibrium, 0.25, nil},
		{"x'=-delay(x,1+0.9*sin(3*t)); x(0)=1", "", OutcomeEquilibrium, 0, nil},
		{"x'=1; y'=delay(x,0.3)-y; global 1 x-1 {x=0}", "", OutcomeCycle, 1, nil},
		{"x'=x*(1-delay(x,1)); x(0)=0.5; global 1 sin(t) {x=x/2}", "", OutcomeCycle, 2 * math.Pi, nil},
		{laggedRicker, "r=0.6", OutcomeEquilibrium, 0, []int{0}},
		{laggedRicker, "r=1.6", OutcomeEquilibrium, 0.375, nil},
		{laggedRicker, "r=2.1", OutcomeQuasiPeriodic, 0, nil},
		{laggedRicker, "r=2.19", OutcomeCycle, 7, nil},
		{"x(t+1)=1-1.4*x^2+0.3*delay(x,1); x(0)=0", "", OutcomeChaotic, 0, nil},
	}
	for _, c := range cases {
		_, _, o := delayedOutcome(t, c.lines, c.settings)
		got := o.Period
		switch o.Kind {
		case OutcomeEquilibrium:
			got = o.State[0]
		case OutcomeCollapse:
			got = o.Time
		}
		if o.Kind != c.kind || math.Abs(got-c.value) > 3e-7*c.value || !slices.Equal(o.Extinct, c.extinct) {
			t.Errorf("%s at %s: got %+v", c.lines, c.settings, o)
		}
	}
}

func TestTheExponentAtARestIsTheRightmostRoot(t *testing.T) {
	if _, _, o := delayedOutcome(t, hutchinson, "r=1"); math.Abs(o.LyapunovExponent+0.3181315052) > 1e-9 {
		t.Errorf("got %+v", o)
	}
}

func TestADeepTroughIsNoExtinction(t *testing.T) {
	for _, settings := range []string{"r=4", "r=7", "r=10"} {
		if _, _, o := delayedOutcome(t, hutchinson, settings); o.Kind != OutcomeCycle || o.Extinct != nil {
			t.Errorf("%s: got %+v", settings, o)
		}
	}
}

func TestAMapsDeepTroughIsNoExtinction(t *testing.T) {
	for _, settings := range []string{"r=1.277", "r=1.304"} {
		_, _, o := delayedOutcome(t, "x(t+1)=x*exp(r*(1-delay(x,2))); par r=1; x(0)=0.5", settings)
		if o.Kind == OutcomeEquilibrium || o.Extinct != nil {
			t.Errorf("%s: got %+v", settings, o)
		}
	}
}

func TestMultipliersSurviveADeepTrough(t *testing.T) {
	m, v, o := delayedOutcome(t, hutchinson, "r=4.4")
	if c, _ := m.CycleOf(v, o); c.Stability != Stable || c.LogMin[0] > -70 {
		t.Errorf("got %v with %v, down to exp(%v)", c.Stability, c.Multipliers, c.LogMin)
	}
}

func TestMackeyGlassDoublesIntoChaos(t *testing.T) {
	_, _, single := delayedOutcome(t, mackeyGlass, "tau=12")
	_, _, double := delayedOutcome(t, mackeyGlass, "tau=15")
	if single.Kind != OutcomeCycle || double.Kind != OutcomeCycle || double.Period < 2*single.Period {
		t.Errorf("got %+v and %+v", single, double)
	}
	// Published values lie between 0.005 and 0.006.
	if _, _, o := delayedOutcome(t, mackeyGlass, ""); o.Kind != OutcomeChaotic ||
		math.Abs(o.LyapunovExponent-0.0054) > 0.0007 {
		t.Errorf("got %+v", o)
	}
}

func TestANegativeLagIsNamed(t *testing.T) {
	if _, _, o := delayedOutcome(t, "x'=delay(x,y); y'=-1; x(0)=1; y(0)=2", ""); !strings.Contains(o.Reason,
		"a lag becomes negative at t = 2") {
		t.Errorf("got %+v", o)
	}
}

func TestCycleWithADelay(t *testing.T) {
	// The circle of radius 1 has the period 2π and the multiplier exp(-0.2·2π). z only follows it,
	// and has the multipliers exp(2πλ) for the roots of λ = -exp(-λ).
	m, v, o := delayedOutcome(t, "x'=0.1*x*(1-x^2-y^2)-y; y'=0.1*y*(1-x^2-y^2)+x; z'=x-delay(z,1); init x=2", "")
	c, found := m.CycleOf(v, o)
	onePeakEach := slices.Equal(c.Peaks, []int{1, 1, 1})
	if !found || c.Stability != Stable || math.Abs(c.Period-2*math.Pi) > 1e-6 || !onePeakEach {
		t.Fatalf("got %+v", c)
	}
	if math.Abs(c.Max[0]-1) > 1e-6 || math.Abs(c.Min[1]+1) > 1e-6 {
		t.Errorf("it ranges from %v to %v", c.Min, c.Max)
	}
	for k, want := range []float64{math.Exp(-0.4 * math.Pi), math.Exp(-2 * math.Pi * 0.3181315052)} {
		if math.Abs(cmplx.Abs(c.Multipliers[k])-want) > 1e-5 {
			t.Errorf("got %v, want %v among their moduli", c.Multipliers, want)
		}
	}
}

func TestOrbitDiagramWithADelay(t *testing.T) {
	m := delayModel(t, hutchinson)
	sweep := Sweep{Parameter: 0, Range: Range{0.2, 3}}
	columns, err := m.Orbits(t.Context(), m.Default.Values, sweep, OrbitOptions{Columns: 29})
	if err != nil {
		t.Fatal(err)
	}
	highest := 1.0
	for _, c := range columns {
		want := OutcomeEquilibrium
		if c.Value > math.Pi/2 {
			want = OutcomeCycle
		}
		if c.Outcome.Kind != want || len(c.Points) != 1 || c.Points[0] < highest-1e-9 {
			t.Fatalf("got %+v", c)
		}
		highest = c.Points[0]
	}
}
