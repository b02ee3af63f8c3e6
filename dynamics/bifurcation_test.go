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

type wantedBifurcation struct {
	kind        dynamics.PointKind
	value       float64
	criticality dynamics.Criticality
	// coefficient is the first Lyapunov coefficient, or NaN if it is not to be checked.
	coefficient float64
}

func (w wantedBifurcation) matches(p dynamics.Bifurcation) bool {
	located := p.Kind == w.kind && near(p.Value, w.value, 1e-9)
	coefficientFits := math.IsNaN(w.coefficient) || near(p.LyapunovCoefficient, w.coefficient, 1e-8)
	return located && p.Criticality == w.criticality && coefficientFits
}

func TestNormalForms(t *testing.T) {
	type point = wantedBifurcation
	unchecked := math.NaN()
	const rotation = "\nrr=x^2+y^2\ninit x=0.1" +
		"\nx(t+1)=(p+s*rr)*(x*cos(1)-y*sin(1))" +
		"\ny(t+1)=(p+s*rr)*(x*sin(1)+y*cos(1))"
	for _, c := range []struct {
		source string
		sweep  dynamics.Sweep
		want   []point
	}{
		{
			source: "x'=p-x^2\npar p=-0.5",
			sweep:  first(-1, 1),
			want:   []point{{kind: dynamics.Fold}},
		},
		{
			source: "x'=p*x-x^2\npar p=0",
			sweep:  first(-1, 1),
			want:   []point{{kind: dynamics.Transcritical}},
		},
		{
			source: "x'=(x-1)*(p-x)\npar p=0.3",
			sweep:  first(0, 2),
			want:   []point{{kind: dynamics.Transcritical, value: 1}},
		},
		{
			source: "x'=(x-p^2)*(x+p-2)\npar p=0.3",
			sweep:  first(0, 2),
			want:   []point{{kind: dynamics.Transcritical, value: 1}},
		},
		{
			source: "x'=p*x-x^3\npar p=-0.5",
			sweep:  first(-1, 1),
			want:   []point{{kind: dynamics.Pitchfork}},
		},
		{
			source: "x'=(p-0.3)*(x-2)+(x-2)^3\npar p=0.5",
			sweep:  first(-1, 1),
			want:   []point{{kind: dynamics.Pitchfork, value: 0.3}},
		},
		{
			source: "x'=p*x+0.1*x^2-x^3\npar p=0.5",
			sweep:  first(-1, 1),
			want: []point{
				{kind: dynamics.Fold, value: -0.0025},
				{kind: dynamics.Transcritical},
			},
		},
		{
			source: "x'=p+x-x^3\npar p=0",
			sweep:  first(-1, 1),
			want: []point{
				{kind: dynamics.Fold, value: -2 / math.Sqrt(27)},
				{kind: dynamics.Fold, value: 2 / math.Sqrt(27)},
			},
		},
		{
			source: "x'=0.04-(x-3)^2-(p-1)^2\npar p=0",
			sweep:  first(0, 2),
			want: []point{
				{kind: dynamics.Fold, value: 0.8},
				{kind: dynamics.Fold, value: 1.2},
			},
		},
		{
			source: "x'=p-abs(x-1)\npar p=0.5",
			sweep:  first(-1, 1),
			want:   []point{{kind: dynamics.Border}},
		},
		{
			source: "x'=p-x^3\npar p=0.5",
			sweep:  first(-1, 1),
		},
		{
			source: "x'=y\ny'=x+p*y\npar p=0.5", // a neutral saddle
			sweep:  first(-1, 1),
		},
		{
			source: "x'=x*(p-y)\ny'=y*(x-1)\npar p=1\ninit x=1,y=2",
			sweep:  first(0.1, 2),
		},
		{
			source: hopfForm("p", "par p=-0.5,s=-1,w=1"),
			sweep:  first(-1, 1),
			want: []point{
				{kind: dynamics.Hopf, value: 0, criticality: dynamics.Supercritical, coefficient: -2},
			},
		},
		{
			source: hopfForm("p-0.25", "par p=0.25,s=0.3,w=2"),
			sweep:  first(-1, 1),
			want: []point{
				{kind: dynamics.Hopf, value: 0.25, criticality: dynamics.Subcritical, coefficient: 0.3},
			},
		},
		{
			// With quadratic terms f only, r' gains r³·f_xy(f_xx + f_yy)/16 (Guckenheimer and Holmes).
			source: "x'=p*x-y+x^2+x*y\ny'=x+p*y\npar p=0.05",
			sweep:  first(-0.1, 0.1),
			want:   []point{{kind: dynamics.Hopf, criticality: dynamics.Subcritical, coefficient: 0.25}},
		},
		{
			source: hopfForm("p", "par p=0.5,s=0,w=2"),
			sweep:  first(-1, 1),
			want:   []point{{kind: dynamics.Hopf, value: 0, criticality: dynamics.Degenerate, coefficient: 0}},
		},
		{
			source: "x'=y\ny'=p*(1-x^2)*y-x\npar p=1\ninit x=1",
			sweep:  first(-1, 5),
			want:   []point{{kind: dynamics.Hopf, value: 0, criticality: dynamics.Degenerate, coefficient: 0}},
		},
		{
			source: "x'=y\ny'=(p-0.3)*(1-x^2)*y-x\npar p=1\ninit x=1",
			sweep:  first(-1, 5),
			want:   []point{{kind: dynamics.Hopf, value: 0.3, criticality: dynamics.Degenerate, coefficient: 0}},
		},
		{
			source: hopfForm("(p-1.3)*(1.302-p)", "par p=0.1,s=-1,w=1"),
			sweep:  first(0, 2),
			want: []point{
				{kind: dynamics.Hopf, value: 1.3, criticality: dynamics.Supercritical, coefficient: -2},
				{kind: dynamics.Hopf, value: 1.302, criticality: dynamics.Supercritical, coefficient: -2},
			},
		},
		{
			source: "par p=0.5,s=-0.5" + rotation,
			sweep:  first(0.5, 1.05),
			want: []point{
				{kind: dynamics.NeimarkSacker, value: 1, criticality: dynamics.Supercritical, coefficient: -1},
			},
		},
		{
			source: "rr=x^2+y^2\nx(t+1)=-(p-rr)*y\ny(t+1)=(p-rr)*x\npar p=0.5\ninit x=0.1",
			sweep:  first(0.5, 1.001),
			want: []point{
				{kind: dynamics.NeimarkSacker, value: 1, criticality: dynamics.Degenerate, coefficient: 0},
			},
		},
		{
			source: "x(t+1)=p*x*(1-x)\npar p=2\ninit x=0.3",
			sweep:  first(0.5, 3.2),
			want: []point{
				{kind: dynamics.Transcritical, value: 1},
				{kind: dynamics.Flip, value: 3, criticality: dynamics.Supercritical},
			},
		},
		{
			source: "x(t+1)=x+p-x^2\npar p=0.2",
			sweep:  first(-0.5, 0.5),
			want:   []point{{kind: dynamics.Fold}},
		},
		{
			source: lorenz,
			sweep:  first(0, 30),
			want: []point{
				{kind: dynamics.Pitchfork, value: 1},
				{kind: dynamics.Hopf, value: 470.0 / 19, criticality: dynamics.Subcritical, coefficient: unchecked},
				{kind: dynamics.Hopf, value: 470.0 / 19, criticality: dynamics.Subcritical, coefficient: unchecked},
			},
		},
		{
			source: "g=x/(1+x/1e6)\nx'=x*(1-x/K)-1e4*g*y\ny'=y*(1e-6*g-0.5)\npar K=2e6\ninit x=1e6,y=1e-4",
			sweep:  first(1e5, 6e6),
			want: []point{
				{kind: dynamics.Transcritical, value: 1e6},
				{kind: dynamics.Hopf, value: 3e6, criticality: dynamics.Supercritical, coefficient: unchecked},
			},
		},
	} {
		m, v := parse(t, c.source)
		d := must(m.Bifurcations(t.Context(), v, c.sweep))(t)
		if d.Caveats != nil || !slices.EqualFunc(c.want, d.Points, point.matches) {
			t.Errorf("%q: got %+v %v, want %v", c.source, d.Points, d.Caveats, c.want)
		}
	}
}

func TestCoralCrossings(t *testing.T) {
	for _, source := range []string{coral, coral + "#: state M population\n#: state C population"} {
		m, v := parse(t, source)
		d := must(m.Bifurcations(t.Context(), v, first(0.05, 0.7)))(t)
		for _, value := range []float64{0.17952, 0.392727} {
			crossesThere := func(p dynamics.Bifurcation) bool {
				return p.Kind == dynamics.Transcritical && near(p.Value, value, 2e-6)
			}
			if !slices.ContainsFunc(d.Points, crossesThere) {
				t.Errorf("no crossing at %g in %+v", value, d.Points)
			}
		}
	}
}

func TestBadSweeps(t *testing.T) {
	m, v := parse(t, "x'=p-x\npar p=0.5\n#: param p domain=[0,1]")
	for want, sweep := range map[string]dynamics.Sweep{
		"reversed":  first(1, 0),
		"empty":     first(0.5, 0.5),
		"at most 1": first(0, 2),
		"finite":    first(0, math.NaN()),
	} {
		if _, err := m.Bifurcations(t.Context(), v, sweep); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", sweep, err, want)
		}
	}
}
