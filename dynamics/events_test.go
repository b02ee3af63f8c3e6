package dynamics_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// jumpsOf returns the rows of a run that lie just after a jump.
func jumpsOf(run *dynamics.Trajectory) []int {
	var rows []int
	for k := 1; k < len(run.Times); k++ {
		if run.Times[k] == run.Times[k-1] {
			rows = append(rows, k)
		}
	}
	return rows
}

func runOf(t *testing.T, source string) *dynamics.Trajectory {
	t.Helper()
	m, v := parse(t, source)
	return must(m.Simulate(t.Context(), v, dynamics.Accuracy{RelTol: 1e-11}))(t)
}

func TestEventsFireAtTheirTimes(t *testing.T) {
	fall := math.Sqrt(2 / 9.8)
	for name, c := range map[string]struct {
		source string
		times  []float64
	}{
		"threshold": {"v'=2-v\nglobal 1 v-1 {v=0}\n@ total=2.5", []float64{math.Ln2, 2 * math.Ln2, 3 * math.Ln2}},
		"bounces within one step": {
			"y'=v\nv'=-9.8\nglobal -1 y {v=-v/2}\ninit y=1\n@ total=1.2", []float64{fall, 2 * fall, 2.5 * fall},
		},
		"only its own direction": {"x'=0\nglobal -1 sin(2*pi*t) {x=x+1}\n@ total=3", []float64{0.5, 1.5, 2.5}},
		"a brief window": {
			"x'=0\nglobal 1 heav(mod(t,10)-9.999)-0.5 {x=x+1}\n@ total=25", []float64{9.999, 19.999},
		},
		"a graze": {
			"x'=y\ny'=-x\nn'=0\nglobal 1 x-0.99999 {n=n+1}\ninit y=1\n@ total=9",
			[]float64{math.Asin(0.99999), 2*math.Pi + math.Asin(0.99999)},
		},
		"a condition that stays zero": {"x'=1\nn'=0\nglobal 1 x-1 {n=n+1}\n@ total=3", []float64{1}},
		"from a late start":           {"x'=0\nglobal 1 t-1850.5 {x=1}\n@ t0=1845,total=9", []float64{1850.5}},
	} {
		run := runOf(t, c.source)
		var times []float64
		for _, row := range jumpsOf(run) {
			times = append(times, run.Times[row])
		}
		if !allNear(times, c.times, 1e-8) || run.Stop != dynamics.StopFinished {
			t.Errorf("%s: jumps at %v, want %v; %+v", name, times, c.times, run.Ending)
		}
	}
}

func TestEventsFireInXPPAUTsOrder(t *testing.T) {
	const still = "x'=0\ny'=0\ninit x=1,y=2\n@ total=2\n"
	for name, c := range map[string]struct {
		events string
		want   []float64
	}{
		"an assignment sees the states before it": {"global 1 t-1 {x=y;y=x}", []float64{2, 2}},
		"but not the parameters": {
			"par a=5\nglobal 1 t-1 {a=7;x=a}\nglobal 1 t-1.5 {y=a}", []float64{5, 7},
		},
		"nor a fixed variable's new value": {"f=10*x\nglobal 1 t-1 {x=3;y=f}", []float64{3, 10}},
		"one moment, in the file's order":  {"global 1 t-1 {x=x+1}\nglobal 1 2*t-2 {x=10*x}", []float64{20, 2}},
		"one sets off an earlier line":     {"global 1 x-2 {y=9}\nglobal 1 t-1 {x=3}", []float64{3, 9}},
		"but each fires once": {
			"global 1 x-2 {x=0}\nglobal -1 x-0.5 {x=3}\nglobal 1 t-1 {x=3}", []float64{3, 2},
		},
		"direction 0, at the start": {"par a=4\nglobal 0 t {x=a}", []float64{4, 2}},
	} {
		run := runOf(t, still+c.events)
		last := len(run.Times) - 1
		if got := []float64{run.Series[0][last], run.Series[1][last]}; !slices.Equal(got, c.want) {
			t.Errorf("%s: ends at %v, want %v", name, got, c.want)
		}
	}
}

func TestEventsThatEndARunSaySo(t *testing.T) {
	for _, c := range []struct {
		source string
		stop   dynamics.Stop
		time   float64
		reason string
	}{
		{"y'=v\nv'=-2\nglobal -1 y {v=-0.8*v}\ninit y=1\n", dynamics.StopPiledUp, 9, "pile up"},
		{"y'=v\nv'=-2\nglobal -1 y {v=-0.01*v}\ninit y=1\n", dynamics.StopPiledUp, 1.01 / 0.99, "pile up"},
		{"x'=1\nglobal 1 mod(t*1e300+0.5,1)-0.5 {x=0}\n", dynamics.StopPiledUp, 0, "pile up"},
		// Thousands of corners in a step, before the one event.
		{"x'=1\nglobal 1 flr(2000*x)-5999.5 {arret=1}\n", dynamics.StopHalted, 3, "an event ends"},
		{"x'=1\nglobal 1 x-3 {arret=1}\n", dynamics.StopHalted, 3, "an event ends"},
		{"x'=1\nglobal 1 x-3 {x=ln(-x)}\n", dynamics.StopUndefined, 3, "no finite value"},
		{"x'=x\nglobal 1 t-1 {x=x-9}\ninit x=1\n#: state x population\n", dynamics.StopCollapse, 1, ""},
	} {
		m, v := parse(t, c.source)
		run := runOf(t, c.source)
		o := must(m.Outcome(t.Context(), v, run))(t)
		if run.Stop != c.stop || !near(run.Time, c.time, 1e-7) || !strings.Contains(o.Reason, c.reason) {
			t.Errorf("%q: %+v, and %+v", c.source, run.Ending, o)
		}
	}
}

func TestFaultyEventsAreNamed(t *testing.T) {
	for source, want := range map[string]string{
		"x'=1\nglobal x-1 {x=0}":        "2:8: an event starts with 1",
		"x'=1\nglobal 1 x-1":            "assignments in braces",
		"x'=1\nglobal 1 x-1 {x}":        "2:15: expected name=formula",
		"x'=1\nglobal 1 x-1 {y=0}":      `unknown state or parameter "y"`,
		"x(t+1)=x\nglobal 1 x-1 {x=0}":  "a map has no moment",
		"x'=1\nglobal 1 x-1 {x=0} more": "unexpected text",
		"x'=sin(t)\n#: period x":        "only numbers and parameters",
	} {
		if _, err := dynamics.Parse("m.ode", []byte(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
	m, _ := parse(t, "x'=1\nglobal 0 x-1 {x=0}")
	if len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "write 1 or -1") {
		t.Errorf("global 0 warns %q", m.Warnings)
	}
}

// afterHarvest is the logistic stock's share of its capacity, just after a harvest of e that follows growth by e^rT.
func afterHarvest(e, growth float64) float64 { return ((1-e)*growth - 1) / (growth - 1) }

func TestEveryWayToTimeAHarvestGivesOneCycle(t *testing.T) {
	const stock = "x'=r*x*(1-x)\npar e=0.3,r=0.5,gap=2\ninit x=0.1\n@ total=50\n"
	for name, timing := range map[string]string{
		"a clock":              "c'=1\nglobal 1 c-gap {x=(1-e)*x;c=0}",
		"a sine":               "global 1 sin(2*pi*t/gap) {x=(1-e)*x}",
		"a remainder":          "global -1 mod(t,gap)-gap/2 {x=(1-e)*x}",
		"an alarm in a state":  "next'=0\ninit next=2\nglobal 1 t-next {x=(1-e)*x;next=next+gap}",
		"an alarm in a slider": "par next=2\nglobal 1 t-next {x=(1-e)*x;next=next+gap}",
	} {
		m, v := parse(t, stock+timing)
		o := must(m.Outcome(t.Context(), v, nil))(t)
		cycle, _ := m.CycleOf(v, o)
		if o.Samples != 1 || !near(o.Period, 2, 1e-9) || !near(o.State[0], afterHarvest(0.3, math.E), 1e-8) {
			t.Fatalf("%s: %+v", name, o)
		}
		if len(cycle.Multipliers) != 1 || !near(real(cycle.Multipliers[0]), 1/(0.7*math.E), 1e-8) ||
			len(cycle.Jumps) != 1 {
			t.Errorf("%s: multipliers %v, jumps %v", name, cycle.Multipliers, cycle.Jumps)
		}
		for parameter, want := range map[int]float64{0: 1 - 1/math.E, 2: -2 * math.Log(0.7)} {
			sweep := dynamics.Sweep{Parameter: parameter, Range: dynamics.Range{Min: 0.2, Max: 0.9}}
			d := must(m.Bifurcations(t.Context(), v, sweep))(t)
			if len(d.Points) != 1 || d.Points[0].Kind != dynamics.Transcritical ||
				!near(d.Points[0].Value, want, 1e-7) {
				t.Errorf(
					"%s: along %s, %+v; want a transcritical point at %g",
					name,
					m.Parameters[parameter].Name,
					d.Points,
					want,
				)
			}
		}
		v.Parameters[0] = 0.7
		if o := must(m.Outcome(t.Context(), v, nil))(t); !slices.Equal(o.Extinct, []int{0}) {
			t.Errorf("%s: too large a harvest gives %+v", name, o)
		}
	}
}

func TestPulsedHarvestCase(t *testing.T) {
	m, v := parse(t, caseText(t, "pulse"))
	cycles := must(m.Cycles(t.Context(), v, nil))(t).Cycles
	if len(cycles) != 1 || !near(cycles[0].Period, 2, 1e-10) || !near(cycles[0].Samples[0][0], 52.540699, 1e-8) {
		t.Errorf("got %+v", cycles)
	}
}

// The threshold moves the event's moment, so without the saltation the multiplier would be 0.5·exp(-T).
func TestAThresholdsMultiplierHasTheJumpsOwnDerivative(t *testing.T) {
	m, v := parse(t, "v'=1+w\nw'=-w\nglobal 1 v-1 {v=0;w=0.5*w+k}\npar k=1\n")
	o := must(m.Outcome(t.Context(), v, nil))(t)
	cycle, found := m.CycleOf(v, o)
	if !found || len(cycle.Multipliers) != 1 {
		t.Fatalf("%+v gives %+v", o, cycle)
	}
	// From T + w(1 - e⁻ᵀ) = 1 and w ↦ w·e⁻ᵀ/2 + k.
	w, decay := cycle.Samples[0][1], math.Exp(-cycle.Period)
	shift := -(1 - decay) / (1 + w*decay)
	want := decay * (1 - w*shift) / 2
	if !near(cycle.Period+w*(1-decay), 1, 1e-9) || !near(real(cycle.Multipliers[0]), want, 1e-8) {
		t.Errorf("got %+v, want the multiplier %g", cycle, want)
	}
}

func TestARuleWithMemoryCycles(t *testing.T) {
	m, v := parse(t, "x'=1-h*x\nglobal 1 x-2 {h=1}\nglobal -1 x-1.5 {h=0}\npar h=0\n")
	o := must(m.Outcome(t.Context(), v, nil))(t)
	if o.Kind != dynamics.OutcomeCycle || !near(o.Period, 0.5+math.Ln2, 1e-8) || len(o.State) != 1 {
		t.Errorf("got %+v", o)
	}
}

func TestARunThatMeetsNoMoreEventsIsJudgedAsAFlow(t *testing.T) {
	m, v := parse(t, "v'=i-v\nglobal 1 v-1 {v=0}\npar i=0.9\n")
	if o := must(
		m.Outcome(t.Context(), v, nil),
	)(
		t,
	); o.Kind != dynamics.OutcomeEquilibrium ||
		!near(o.State[0], 0.9, 1e-9) {
		t.Errorf("below the threshold: %+v", o)
	}
	d := must(m.Bifurcations(t.Context(), v, first(0, 3)))(t)
	spiking := d.Branches[slices.IndexFunc(d.Branches, func(b dynamics.Branch) bool { return b.Points[0].Period > 0 })]
	for _, p := range spiking.Points {
		if want := math.Log(p.Value / (p.Value - 1)); p.Value > 1.001 && !near(p.Period, want, 1e-6) || p.Value < 1 {
			t.Errorf("at i = %g the period is %g, want %g", p.Value, p.Period, want)
		}
	}
	if !slices.Contains(spiking.Ends[:], dynamics.EndPeriod) {
		t.Errorf("the branch ends in %v", spiking.Ends)
	}

	// This spiral grows so slowly that only a long run meets the threshold, which the flow's own cycle lies beyond.
	m, v = parse(t, "x'=0.0001*x-y-x*(x^2+y^2)/10000\ny'=x\nglobal 1 x-0.5 {x=0.01}\ninit x=0.001\n")
	if o := must(m.Outcome(t.Context(), v, nil))(t); o.Kind == dynamics.OutcomeCycle && o.Samples == 0 {
		t.Errorf("a cycle through the threshold was taken: %+v", o)
	}
}
