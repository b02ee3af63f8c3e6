package dynamics_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestTheForcingPeriodIsFoundFromTheEquations(t *testing.T) {
	for forcing, want := range map[string]float64{
		"sin(2*pi*t)":                           1,
		"cos(w*t+1)":                            2 * math.Pi / 3,
		"sin(pi*t)^2":                           1,
		"abs(sin(t/2))":                         2 * math.Pi,
		"sin(2*pi*t)+cos(2*pi*t/3)":             3,
		"sin(2*pi*t/4)*cos(2*pi*t/12)":          6,
		"sin(w*t+x)":                            2 * math.Pi / 3,
		"heav(mod(t,365)-100)":                  365,
		"t-flr(t)":                              1,
		"t-w*flr(t/w)":                          3,
		"mod(flr(t),2)":                         2,
		"sin(t)+off*sin(sqrt(2)*t)":             2 * math.Pi,
		"if(w>1)then(sin(t))else(t)":            2 * math.Pi,
		"heav(t-5)*sin(t)":                      2 * math.Pi,
		"sin(t)\n#: period 4*pi":                4 * math.Pi,
		"sin(6.283*t)+cos(2*pi*t)\n#: period 1": 1,
		"sin(t)+sin(sqrt(2)*t)":                 0,
		"sin(t)\n#: period 5":                   0,
		"sin(t^2)":                              0,
		"t*sin(t)":                              0,
		"off*sin(t)":                            0,
	} {
		m, v := parse(t, "par w=3,off=0\n@ total=2\nx'=-x+"+forcing)
		if got := must(m.Equilibria(t.Context(), v, nil))(t).ForcingPeriod; !near(got, want, 1e-12) {
			t.Errorf("%q has the period %g, want %g", forcing, got, want)
		}
	}
}

func TestEquationsThatNeverRepeatSayWhy(t *testing.T) {
	for forcing, want := range map[string]string{
		"t":                     "neither repeat nor become constant",
		"sin(t)+sin(sqrt(2)*t)": "no short common multiple",
		"sin(t)\n#: period 5":   "marked period",
	} {
		m, v := parse(t, "par a=1\nx'=-a*x+"+forcing)
		o := must(m.Outcome(t.Context(), v, nil))(t)
		d := must(m.Bifurcations(t.Context(), v, first(1, 2)))(t)
		if o.Kind != dynamics.OutcomeUndecided || !strings.Contains(o.Reason, want) || !d.Unsearched {
			t.Errorf("%q: %+v, and %+v", forcing, o, d)
		}
	}
}

func TestSeasonalHarvestHasTwoYearlyCycles(t *testing.T) {
	m, v := parse(t, caseText(t, "seasonal-harvest"))
	found := must(m.Equilibria(t.Context(), v, nil))(t)
	if len(found.Periodic) != 2 || len(found.Points) != 0 || !found.TimeDependent {
		t.Fatalf("got %+v", found)
	}
	for k, want := range []struct {
		sample    float64
		stability dynamics.Stability
	}{{0.318666, dynamics.Unstable}, {0.891416, dynamics.Stable}} {
		if e := found.Periodic[k]; !near(e.State[0], want.sample, 2e-6) || e.Stability != want.stability ||
			e.Period != 1 {
			t.Errorf("got %+v, want %+v", e, want)
		}
	}
	if cycles := must(m.Cycles(t.Context(), v, nil))(t).Cycles; len(cycles) != 2 || !cycles[0].Forced {
		t.Errorf("the cycles are %+v", cycles)
	}
}

func TestSeasonalSIRFlips(t *testing.T) {
	m, v := parse(t, caseText(t, "seasonal-sir"))
	d := must(m.Bifurcations(t.Context(), v, first(12, 18)))(t)
	isFlip := func(p dynamics.Bifurcation) bool {
		return p.Kind == dynamics.Flip && near(p.Value, 15.810153, 1e-7) && p.Period == 1 && p.Converged
	}
	if !slices.ContainsFunc(d.Points, isFlip) {
		t.Errorf("got %+v", d.Points)
	}
	if o := must(m.Outcome(t.Context(), v, nil))(t); o.Period != 2 || o.Samples != 2 {
		t.Errorf("beyond the flip: %+v", o)
	}
	doubled := must(m.FollowCycles(t.Context(), v, d))(t).At(17)
	if !slices.ContainsFunc(
		doubled,
		func(c dynamics.Cycle) bool { return c.Period == 2 && c.Stability == dynamics.Stable },
	) {
		t.Errorf("the cycles at 17 are %+v", doubled)
	}
}

// x' = -a·x + cos ωt has the solution (a·cos ωt + ω·sin ωt)/(a² + ω²), with the multiplier exp(-aT).
func TestALinearResponseFollowsTheFrequency(t *testing.T) {
	m, v := parse(t, "x'=-a*x+cos(w*t)\npar w=2,a=0.5\n")
	d := must(m.Bifurcations(t.Context(), v, first(1, 3)))(t)
	branches := must(m.FollowCycles(t.Context(), v, d))(t).Branches
	if len(branches) != 1 || len(d.Points) != 0 {
		t.Fatalf("got %+v", d)
	}
	for k, w := range branches[0].Values {
		c := branches[0].Cycles[k]
		got := []float64{c.Period, c.Samples[0][0], c.Max[0], real(c.Multipliers[0])}
		want := []float64{2 * math.Pi / w, 0.5 / (0.25 + w*w), 1 / math.Hypot(0.5, w), math.Exp(-math.Pi / w)}
		if !allNear(got, want, 1e-6) {
			t.Errorf("at %g: got %v, want %v", w, got, want)
		}
	}
}

// The origin of z' = (μ + i + ε·cos 2πt)·z - |z|²z turns by one radian a period, and grows by exp(μ).
func TestNeimarkSackerPointOfSamples(t *testing.T) {
	const growth = "g=mu+0.3*cos(2*pi*t)-x^2-y^2\n"
	m, v := parse(t, growth+"x'=g*x-y\ny'=g*y+x\npar mu=0.2\ninit x=0.1\n")
	d := must(m.Bifurcations(t.Context(), v, first(-0.5, 0.6)))(t)
	if len(d.Points) != 1 {
		t.Fatalf("got %+v", d.Points)
	}
	p := d.Points[0]
	if p.Kind != dynamics.NeimarkSacker || !near(p.Value, 0, 1e-8) || !near(p.Frequency, 1, 1e-7) ||
		p.Criticality != dynamics.Supercritical {
		t.Errorf("got %+v", p)
	}
	if o := must(m.Outcome(t.Context(), v, nil))(t); o.Kind != dynamics.OutcomeQuasiPeriodic {
		t.Errorf("beyond it: %+v", o)
	}
}

func TestAClosedSeasonsLengthIsAParameter(t *testing.T) {
	m, v := parse(t, "x'=x*(1-x)-h*x*heav(s-mod(t,1))\npar s=0.2,h=2.5\ninit x=0.1\n")
	d := must(m.Bifurcations(t.Context(), v, first(0.1, 0.9)))(t)
	if len(d.Points) != 1 || !near(d.Points[0].Value, 0.4, 1e-6) {
		t.Errorf("got %+v, want one point where h·s = 1", d.Points)
	}
}

// Between its pulses the rate is so smooth that a step could pass over one unawares.
func TestABriefBirthPulseIsNotSteppedOver(t *testing.T) {
	m, v := parse(t, "x'=k*exp(-s*cos(pi*(t+0.13))^2)*sqrt(pi*s)-x\npar s=4000,k=1\n")
	o := must(m.Outcome(t.Context(), v, nil))(t)
	want := math.Exp(-0.63) / (1 - math.Exp(-1)) // a kick of 1, at t = 0.37 in each year
	if o.Kind != dynamics.OutcomeCycle || !near(o.State[0], want, 2e-4) {
		t.Errorf("got %+v, want the sample %g", o, want)
	}
	column := must(m.Orbits(t.Context(), v, first(3000, 4000), dynamics.OrbitOptions{Columns: 2}))(t)[1]
	if !allNear(column.Points, []float64{want}, 2e-4) {
		t.Errorf("the orbit diagram has %+v", column)
	}
}

func TestForcedOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		kind   dynamics.OutcomeKind
		period float64
	}{
		"Duffing's chaos": {"x'=y\ny'=x-x^3-0.3*y+0.5*cos(1.2*t)\ninit x=1", dynamics.OutcomeChaotic, 0},
		"a conserved total": {
			"b=50*(1+0.1*cos(2*pi*t))\ns'=r-b*s*i\ni'=b*s*i-20*i\nr'=20*i-r\ninit s=0.9,i=0.1",
			dynamics.OutcomeCycle, 1,
		},
		"extinction":       {"x'=x*(sin(t)-0.1-x)\ninit x=1", dynamics.OutcomeEquilibrium, 0},
		"a map":            {"x(t+1)=x*exp(1+0.2*cos(2*pi*t/3)-x)\ninit x=1", dynamics.OutcomeCycle, 3},
		"late seasons":     {"x'=-x+heav(t-70)*sin(t)", dynamics.OutcomeCycle, 2 * math.Pi},
		"endless growth":   {"x'=x*(1+sin(t))\ninit x=1", dynamics.OutcomeUnbounded, 0},
		"a growing tally":  {"x'=-x+1+sin(t)\nc'=x", dynamics.OutcomeUndecided, 0},
		"a later collapse": {"x'=-0.01+sin(t)/10\ninit x=1\n#: state x population", dynamics.OutcomeUndecided, 0},
	} {
		m, v := parse(t, c.source)
		o := must(m.Outcome(t.Context(), v, nil))(t)
		if o.Kind != c.kind || !near(o.Period, c.period, 1e-12) {
			t.Errorf("%s: got %+v", name, o)
		}
		if name == "a later collapse" && (o.Later == nil || !near(o.Later.Time, 100.11, 1e-2)) {
			t.Errorf("%s: got %+v", name, o.Later)
		}
	}
}

func TestAModelIsJudgedAsWhatItBecomes(t *testing.T) {
	for source, want := range map[string]float64{
		caseText(t, "switched-on"): 1,
		"x'=-x+1+exp(-t/3)":        1,
		"x'=-x+min(t/50,2)":        2,
		"x'=x*(1-x)-h*x\nglobal 1 t-30 {h=0.4}\npar h=0\ninit x=1": 0.6,
		"x'=x-x^3+9*heav(t-100)*heav(101-t)\ninit x=-1":            1,
		"x'=x-x^3+9*exp(-(t-100)^2)\ninit x=-1":                    1,
	} {
		m, v := parse(t, source)
		o := must(m.Outcome(t.Context(), v, nil))(t)
		found := must(m.Equilibria(t.Context(), v, nil))(t)
		isListed := slices.ContainsFunc(
			found.Points,
			func(e dynamics.Equilibrium) bool { return near(e.State[0], want, 1e-9) },
		)
		if o.Kind != dynamics.OutcomeEquilibrium || !near(o.State[0], want, 1e-9) || !isListed || !found.Eventual {
			t.Errorf("%q: %+v, with %+v", source, o, found)
		}
	}
}

func TestSurveysOfAForcedModel(t *testing.T) {
	m, v := parse(t, caseText(t, "seasonal-harvest"))
	m = m.AsPopulations()
	harvests := dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: 0, Max: 1.5}}
	columns := must(m.Orbits(t.Context(), v, harvests, dynamics.OrbitOptions{Columns: 16}))(t)
	for _, c := range columns {
		want := dynamics.OutcomeCycle
		switch {
		case c.Value == 0:
			want = dynamics.OutcomeEquilibrium
		case c.Value > 1.17:
			want = dynamics.OutcomeCollapse
		}
		if c.Outcome.Kind != want {
			t.Errorf("at h = %g: %+v, want %s", c.Value, c.Outcome, want)
		}
	}
	if at := columns[8]; len(at.Points) != 1 || !near(at.Points[0], 0.891416, 1e-5) ||
		!near(at.Outcome.LyapunovExponent, math.Log(0.0557666), 1e-4) {
		t.Errorf("at h = 0.8: %+v", at)
	}
}

func TestARunHasARowAtEachPeriod(t *testing.T) {
	run := runOf(t, "x'=-x\nglobal 1 sin(pi*t) {x=x+1}\n@ t0=10,total=7")
	var times []float64
	for _, row := range run.Samples {
		times = append(times, run.Times[row])
	}
	if !allNear(times, []float64{10, 12, 14, 16}, 1e-12) || !(run.Series[0][run.Samples[3]] > 1) {
		t.Errorf("samples at %v, the last %g", times, run.Series[0][run.Samples[3]])
	}
}
