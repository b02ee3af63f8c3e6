package dynamics_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// hopfForm is r' = r(mu + s·r²), θ' = w. With |q| = 1 its first Lyapunov coefficient is 2s/w.
func hopfForm(mu, rest string) string {
	return "g=" + mu + "\nrr=x^2+y^2\nx'=x*(g+s*rr)-w*y\ny'=y*(g+s*rr)+w*x\ninit x=0.1\n" + rest
}

func TestNormalForms(t *testing.T) {
	type point struct {
		kind        dynamics.PointKind
		value       float64
		criticality dynamics.Criticality
		coefficient float64
	}
	const rotation = "\nrr=x^2+y^2\nx(t+1)=(p+s*rr)*(x*cos(1)-y*sin(1))\ny(t+1)=(p+s*rr)*(x*sin(1)+y*cos(1))\ninit x=0.1"
	for _, c := range []struct {
		source    string
		low, high float64
		want      []point
	}{
		{"x'=p-x^2\npar p=-0.5", -1, 1, []point{{kind: dynamics.Fold}}},
		{"x'=p*x-x^2\npar p=0", -1, 1, []point{{kind: dynamics.Transcritical}}},
		{"x'=(x-1)*(p-x)\npar p=0.3", 0, 2, []point{{kind: dynamics.Transcritical, value: 1}}},
		{"x'=(x-p^2)*(x+p-2)\npar p=0.3", 0, 2, []point{{kind: dynamics.Transcritical, value: 1}}},
		{"x'=p*x-x^3\npar p=-0.5", -1, 1, []point{{kind: dynamics.Pitchfork}}},
		{"x'=(p-0.3)*(x-2)+(x-2)^3\npar p=0.5", -1, 1, []point{{kind: dynamics.Pitchfork, value: 0.3}}},
		{"x'=p*x+0.1*x^2-x^3\npar p=0.5", -1, 1, []point{{kind: dynamics.Fold, value: -0.0025}, {kind: dynamics.Transcritical}}},
		{"x'=p+x-x^3\npar p=0", -1, 1, []point{{kind: dynamics.Fold, value: -2 / math.Sqrt(27)}, {kind: dynamics.Fold, value: 2 / math.Sqrt(27)}}},
		{"x'=0.04-(x-3)^2-(p-1)^2\npar p=0", 0, 2, []point{{kind: dynamics.Fold, value: 0.8}, {kind: dynamics.Fold, value: 1.2}}},
		{"x'=p-abs(x-1)\npar p=0.5", -1, 1, []point{{kind: dynamics.Border}}},
		{"x'=p-x^3\npar p=0.5", -1, 1, nil},
		{"x'=y\ny'=x+p*y\npar p=0.5", -1, 1, nil}, // a neutral saddle
		{"x'=x*(p-y)\ny'=y*(x-1)\npar p=1\ninit x=1,y=2", 0.1, 2, nil},
		{hopfForm("p", "par p=-0.5,s=-1,w=1"), -1, 1, []point{{dynamics.Hopf, 0, dynamics.Supercritical, -2}}},
		{hopfForm("p-0.25", "par p=0.25,s=0.3,w=2"), -1, 1, []point{{dynamics.Hopf, 0.25, dynamics.Subcritical, 0.3}}},
		{hopfForm("p", "par p=0.5,s=0,w=2"), -1, 1, []point{{dynamics.Hopf, 0, dynamics.Degenerate, 0}}},
		{"x'=y\ny'=p*(1-x^2)*y-x\npar p=1\ninit x=1", -1, 5, []point{{dynamics.Hopf, 0, dynamics.Degenerate, 0}}},
		{"x'=y\ny'=(p-0.3)*(1-x^2)*y-x\npar p=1\ninit x=1", -1, 5, []point{{dynamics.Hopf, 0.3, dynamics.Degenerate, 0}}},
		{hopfForm("(p-1.3)*(1.302-p)", "par p=0.1,s=-1,w=1"), 0, 2, []point{{dynamics.Hopf, 1.3, dynamics.Supercritical, -2}, {dynamics.Hopf, 1.302, dynamics.Supercritical, -2}}},
		{"par p=0.5,s=-0.5" + rotation, 0.5, 1.05, []point{{dynamics.NeimarkSacker, 1, dynamics.Supercritical, -1}}},
		{"rr=x^2+y^2\nx(t+1)=-(p-rr)*y\ny(t+1)=(p-rr)*x\npar p=0.5\ninit x=0.1", 0.5, 1.001, []point{{dynamics.NeimarkSacker, 1, dynamics.Degenerate, 0}}},
		{"x(t+1)=p*x*(1-x)\npar p=2\ninit x=0.3", 0.5, 3.2, []point{{kind: dynamics.Transcritical, value: 1}, {kind: dynamics.Flip, value: 3, criticality: dynamics.Supercritical}}},
		{"x(t+1)=x+p-x^2\npar p=0.2", -0.5, 0.5, []point{{kind: dynamics.Fold}}},
		{lorenz, 0, 30, []point{{kind: dynamics.Pitchfork, value: 1}, {dynamics.Hopf, 470.0 / 19, dynamics.Subcritical, math.NaN()}, {dynamics.Hopf, 470.0 / 19, dynamics.Subcritical, math.NaN()}}},
		{
			"g=x/(1+x/1e6)\nx'=x*(1-x/K)-1e4*g*y\ny'=y*(1e-6*g-0.5)\npar K=2e6\ninit x=1e6,y=1e-4", 1e5, 6e6,
			[]point{{kind: dynamics.Transcritical, value: 1e6}, {dynamics.Hopf, 3e6, dynamics.Supercritical, math.NaN()}},
		},
	} {
		m, v := parse(t, c.source)
		d := must(m.Bifurcations(t.Context(), v, first(c.low, c.high)))(t)
		if d.Caveats != nil || !slices.EqualFunc(d.Points, c.want, func(p dynamics.Bifurcation, w point) bool {
			return p.Kind == w.kind && near(p.Value, w.value, 1e-9) && p.Criticality == w.criticality && (math.IsNaN(w.coefficient) || near(p.LyapunovCoefficient, w.coefficient, 1e-8))
		}) {
			t.Errorf("%q: got %+v %v, want %v", c.source, d.Points, d.Caveats, c.want)
		}
	}
}

func TestCoralCrossings(t *testing.T) {
	m, v := parse(t, coral+"#: state M population\n#: state C population")
	unmarked, _ := parse(t, coral)
	for _, model := range []*dynamics.Model{m, unmarked} {
		d := must(model.Bifurcations(t.Context(), v, first(0.05, 0.7)))(t)
		for _, value := range []float64{0.17952, 0.392727} {
			if !slices.ContainsFunc(d.Points, func(p dynamics.Bifurcation) bool {
				return p.Kind == dynamics.Transcritical && near(p.Value, value, 2e-6)
			}) {
				t.Errorf("no crossing at %g in %+v", value, d.Points)
			}
		}
	}
}

func TestBadSweeps(t *testing.T) {
	m, v := parse(t, "x'=p-x\npar p=0.5\n#: param p domain=[0,1]")
	for want, sweep := range map[string]dynamics.Sweep{"reversed": first(1, 0), "empty": first(0.5, 0.5), "at most 1": first(0, 2), "finite": first(0, math.NaN())} {
		if _, err := m.Bifurcations(t.Context(), v, sweep); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", sweep, err, want)
		}
	}
}

func TestCyclesOfTheBautinForm(t *testing.T) {
	// r' = r(p + r² - r⁴) has cycles at r² = (1 ± √(1+4p))/2, with multipliers exp(2π·2r²(1 - 2r²)).
	m, v := parse(t, "rr=x^2+y^2\ng=p+rr-rr^2\nx'=x*g-y\ny'=y*g+x\npar p=-0.1\ninit x=0.1")
	c := must(m.FollowCycles(t.Context(), v, must(m.Bifurcations(t.Context(), v, first(-1, 1)))(t)))(t)
	if len(c.Points) != 1 || c.Points[0].Kind != dynamics.CycleFold || !near(c.Points[0].Value, -0.25, 1e-8) || c.Branches[0].Ends[1] != dynamics.EndRange {
		t.Errorf("got %+v", c.Points)
	}
	found := must(m.Cycles(t.Context(), v, nil))(t).Cycles
	slices.SortFunc(found, func(a, b dynamics.Cycle) int { return int(math.Copysign(1, a.Max[0]-b.Max[0])) })
	if !slices.EqualFunc(found, []float64{-1, 1}, func(c dynamics.Cycle, sign float64) bool {
		rr := (1 + sign*math.Sqrt(0.6)) / 2
		return allNear([]float64{c.Period, c.Max[0], real(c.Multipliers[0])}, []float64{2 * math.Pi, math.Sqrt(rr), math.Exp(4 * math.Pi * rr * (1 - 2*rr))}, 1e-6)
	}) {
		t.Errorf("got %d cycles", len(found))
	}
}

// Rössler's system has no Hopf point in this range, so its cycles must be found from runs.
func TestPeriodDoublingsWhateverTheCurrentValue(t *testing.T) {
	for _, current := range []string{"2.5", "3.5", "5.7"} {
		m, v := parse(t, "x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-c)\ninit x=1\n@ total=200\npar c="+current)
		c := must(m.FollowCycles(t.Context(), v, must(m.Bifurcations(t.Context(), v, first(2, 4)))(t)))(t)
		if !slices.EqualFunc(c.Points, []float64{2.8324, 3.8374}, func(p dynamics.Bifurcation, want float64) bool {
			return p.Kind == dynamics.Flip && near(p.Value, want, 1e-4)
		}) {
			t.Errorf("from c = %s: got %+v, %v", current, c.Points, c.Caveats)
		}
		undoubled := slices.DeleteFunc(c.Branches, func(b dynamics.CycleBranch) bool { return slices.Contains(b.Ends[:], dynamics.EndFlip) })
		if len(undoubled) != 1 {
			t.Errorf("from c = %s: %d branches are not born at a flip, want 1", current, len(undoubled))
		}
	}
}

func TestACycleThatMeetsItsMirrorImageDoesNotFold(t *testing.T) {
	m, v := parse(t, "x'=10*(y-x)\ny'=x*(r-z)-y\nz'=x*y-8/3*z\npar r=260\ninit x=1,y=1,z=200")
	c := must(m.FollowCycles(t.Context(), v, must(m.Bifurcations(t.Context(), v, first(240, 400)))(t)))(t)
	if len(c.Points) != 1 || c.Points[0].Kind != dynamics.Pitchfork || !near(c.Points[0].Value, 313, 1e-3) {
		t.Errorf("got %+v", c.Points)
	}
}

func TestCurves(t *testing.T) {
	second := dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: -1, Max: 1}}
	for source, on := range map[string]map[dynamics.PointKind]func(p, q float64) float64{
		// Bogdanov-Takens: the Hopf curve ends on the fold curve, at the origin.
		"x'=y\ny'=p+q*x+x^2-x*y\npar p=-0.1,q=-0.5": {dynamics.Fold: func(p, q float64) float64 { return q*q - 4*p }, dynamics.Hopf: func(p, _ float64) float64 { return p }},
		"x'=(x-1-p)*(q*0.5+1-x)\npar p=0.1,q=-0.5":  {dynamics.Transcritical: func(p, q float64) float64 { return p - q/2 }},
		"x(t+1)=x*(p+q/3-0.9)-x^3\npar p=0.1,q=0.5": {dynamics.Flip: func(p, q float64) float64 { return p + q/3 + 0.1 }},
	} {
		m, v := parse(t, source)
		curves := must(m.Curves(t.Context(), v, first(-1, 1), second))(t)
		if len(curves) != len(on) {
			t.Errorf("%q: got %.3v", source, curves)
			continue
		}
		for _, c := range curves {
			if len(c.Points) < 10 || slices.ContainsFunc(c.Points, func(p [2]float64) bool { return math.Abs(on[c.Kind](p[0], p[1])) > 1e-7 }) {
				t.Errorf("%q: %s is off: %v", source, c.Kind, c.Points)
			}
			if side := slices.Index(c.Ends[:], dynamics.EndFrequency); c.Kind == dynamics.Hopf && (side < 0 || math.Abs(c.Points[side*(len(c.Points)-1)][1]) > 1e-5) {
				t.Errorf("the Hopf curve ends at %v: %v", c.Ends, c.Points)
			}
		}
	}
}
