package dynamics_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

const (
	// The cycles of fishLoop are the level sets H = mu of a Hamiltonian, whose loop is H = 0.
	fishLoop = "x'=y\ny'=x-x^2+y*(mu-(y^2/2-x^2/2+x^3/3))\npar mu=-0.1\ninit x=1.2,y=0\n"
	// sandstedeLoop has the loop y² = x²(1-x) at mu = 0, and its saddle has the eigenvalues a ± 1.
	sandstedeLoop = "x'=a*x+y-a*x^2+mu*x*(2-3*x)\ny'=x+a*y-1.5*x^2-1.5*a*x*y-2*mu*y\ninit x=0.7,y=0\n"
	takensLoop    = "x'=y\ny'=b1+b2*x+x^2-x*y\npar b1=-0.01,b2=-0.5\ninit x=0.05,y=0\n"
	// On the unit circle of circleLoop, θ' = mu - cos θ. The circle attracts if s is positive.
	circleLoop = "x'=s*x*(1-x^2-y^2)-y*(mu-x)\ny'=s*y*(1-x^2-y^2)+x*(mu-x)\ninit x=0.5,y=0\n"
	// The cycles of eyeLoop are the level sets H = mu, and H = 1/4 is a ring of two saddles.
	eyeLoop    = "x'=y\ny'=-x+x^3+y*(mu-(y^2/2+x^2/2-x^4/4))\npar mu=0.1\ninit x=0.2,y=0\n"
	refugeLoop = "g=0.9*x*y/(1+0.09*x)\nx'=0.6*x*(1-x)-0.6*g-h\ny'=-d*y+0.5*g\npar h=0.1,d=0.2\ninit x=0.6,y=0.2\n" +
		"@ total=200\n#: state x population\n#: state y population\n"
	// The ring of rivalsLoop never breaks, and changes its stability where a + b = 2.
	rivalsLoop = "x'=x*(1-x-a*y-b*z)\ny'=2*y*(1-1.2*x-y-0.7*z)\nz'=0.7*z*(1-0.6*x-1.6*y-z)\npar a=0.7,b=1.5\n" +
		"init x=0.3,y=0.3,z=0.3\n"
)

func loopSweep(t *testing.T, m *dynamics.Model, name string, low, high float64) dynamics.Sweep {
	t.Helper()
	k := slices.IndexFunc(m.Parameters, func(p dynamics.Variable) bool { return p.Name == name })
	if k < 0 {
		t.Fatalf("no parameter %s", name)
	}
	return dynamics.Sweep{Parameter: k, Range: dynamics.Range{Min: low, Max: high}}
}

func loopsOf(c *dynamics.CycleDiagram) []dynamics.Bifurcation {
	return slices.DeleteFunc(slices.Clone(c.Points), func(p dynamics.Bifurcation) bool { return p.Loop == nil })
}

func cyclesAlong(t *testing.T, source, parameter string, low, high float64) *dynamics.CycleDiagram {
	t.Helper()
	m, v := parse(t, source)
	d := must(m.Bifurcations(t.Context(), v, loopSweep(t, m, parameter, low, high)))(t)
	return must(m.FollowCycles(t.Context(), v, d))(t)
}

// wantedLoop is a loop whose value is known to within an error.
type wantedLoop struct {
	kind         dynamics.PointKind
	value, error float64
	equilibria   int
	stability    dynamics.Stability
	above        bool
}

func (w wantedLoop) check(t *testing.T, p dynamics.Bifurcation) {
	t.Helper()
	if p.Kind != w.kind || math.Abs(p.Value-w.value) > w.error || !p.Converged {
		t.Fatalf("got %s at %.11g, converged %v; want %s at %.11g", p.Kind, p.Value, p.Converged, w.kind, w.value)
	}
	l := p.Loop
	if len(l.Equilibria) != w.equilibria || l.Stability != w.stability || l.Above != w.above {
		t.Errorf("got the equilibria %v and %s cycles, above %v; want %+v", l.Equilibria, l.Stability, l.Above, w)
	}
	closes := slices.Equal(l.Points[0], l.Points[len(l.Points)-1])
	if !closes || !slices.Equal(p.State, l.Points[0]) || p.Period != 0 {
		t.Errorf("the loop runs from %v to %v, with the state %v", l.Points[0], l.Points[len(l.Points)-1], p.State)
	}
	if !(p.Bracket.Min < p.Value && p.Value < p.Bracket.Max) {
		t.Errorf("the bracket %v misses %g", p.Bracket, p.Value)
	}
}

func TestABranchEndsOnItsLoop(t *testing.T) {
	const exact, printed = 1e-9, 1e-8
	stable, unstable := dynamics.Stable, dynamics.Unstable
	homoclinic, heteroclinic, snic := dynamics.Homoclinic, dynamics.Heteroclinic, dynamics.SNIC
	bazykin := strings.Replace(caseText(t, "bazykin"), "al=0.3", "al=0.45", 1)
	defence := "f=x/(x^2+x/2+1)\nx'=x*(1-x/k)-y*f\ny'=y*(f-d)\ninit x=0.3,y=1\npar d=0.25,k="
	for name, c := range map[string]struct {
		source, parameter string
		low, high         float64
		want              []wantedLoop
	}{
		"neutral saddle": {fishLoop, "mu", -0.3, 0.2, []wantedLoop{{homoclinic, 0, exact, 1, stable, false}}},
		"attracting": {sandstedeLoop + "par mu=0.1,a=-0.3", "mu", -0.3, 0.3,
			[]wantedLoop{{homoclinic, 0, exact, 1, stable, true}}},
		"repelling": {sandstedeLoop + "par mu=0.1,a=0.3", "mu", -0.3, 0.3,
			[]wantedLoop{{homoclinic, 0, exact, 1, unstable, false}}},
		// The value is from the splitting of the manifolds on y = 0, by Runge-Kutta steps of 0.004.
		"normal form": {takensLoop, "b1", -0.2, 0.1,
			[]wantedLoop{{homoclinic, -0.05655517075, exact, 1, stable, true}}},
		"circle": {circleLoop + "par mu=1.5,s=1", "mu", 0, 2, []wantedLoop{{snic, 1, exact, 1, stable, true}}},
		"two folds": {strings.ReplaceAll(circleLoop, "mu-x", "mu-2*x*y") + "par mu=1.5,s=1", "mu", 0, 2,
			[]wantedLoop{{snic, 1, exact, 2, stable, true}}},
		"two links break": {eyeLoop, "mu", -0.1, 0.5, []wantedLoop{{heteroclinic, 0.25, exact, 2, stable, false}}},
		"bazykin": {bazykin, "delta", 0, 0.35, []wantedLoop{
			{snic, 0.09555653, printed, 1, stable, false}, {homoclinic, 0.17872872, printed, 1, stable, true}}},
		"allee": {caseText(t, "allee"), "m", 0.5, 1,
			[]wantedLoop{{heteroclinic, 0.73544224, printed, 2, stable, true}}},
		"allee in other units": {
			"x'=1e-3*x*((x/1e6-0.5)*(1-x/1e6)-1e4*y)\ny'=1e-3*(x/1e6-m)*y\npar m=0.74\ninit x=75e4,y=5e-6\n@ total=5e5",
			"m", 0.5, 1, []wantedLoop{{heteroclinic, 0.73544224, printed, 2, stable, true}}},
		"refuge":    {refugeLoop, "h", 0, 0.2, []wantedLoop{{heteroclinic, 0.125272, printed, 2, unstable, true}}},
		"resonance": {rivalsLoop, "a", 0.3, 0.99, []wantedLoop{{heteroclinic, 0.5, exact, 3, unstable, true}}},
		"lorenz": {lorenz, "r", 5, 25,
			slices.Repeat([]wantedLoop{{homoclinic, 13.926557407, printed, 1, unstable, true}}, 2)},
		// These lie 2e-6, 3e-8 and 1e-13 beyond the predator's invasion. SciPy's shooting in logarithms gave the
		// values.
		"near an invasion": {defence + "5.8", "d", 0.1, 0.45,
			[]wantedLoop{{homoclinic, 0.1545035497, exact, 1, stable, false}}},
		"nearer": {defence + "7.025", "d", 0.1, 0.45,
			[]wantedLoop{{homoclinic, 0.1304232086, exact, 1, stable, false}}},
		"on an invasion": {defence + "10", "d", 0.03, 0.45,
			[]wantedLoop{{homoclinic, 0.0943396226, exact, 1, stable, false}}},
		// Neither a Hopf point in the range nor a run leads to these cycles.
		"hidden ring": {refugeLoop, "h", 0.1, 0.126,
			[]wantedLoop{{heteroclinic, 0.125272, printed, 2, unstable, true}}},
		"hidden loop": {sandstedeLoop + "par mu=0.1,a=0.3", "mu", -0.01, 0.3,
			[]wantedLoop{{homoclinic, 0, exact, 1, unstable, false}}},
	} {
		t.Run(name, func(t *testing.T) {
			d := cyclesAlong(t, c.source, c.parameter, c.low, c.high)
			loops := loopsOf(d)
			if len(loops) != len(c.want) {
				t.Fatalf("got %d loops, want %d; caveats %q", len(loops), len(c.want), d.Caveats)
			}
			for k, want := range c.want {
				want.check(t, loops[k])
			}
			diverges := func(b dynamics.CycleBranch) bool { return slices.Contains(b.Ends[:], dynamics.EndPeriod) }
			if !slices.ContainsFunc(d.Branches, diverges) {
				t.Errorf("no branch ends with a period that diverges; caveats %q", d.Caveats)
			}
		})
	}
}

func TestALoopIsTracedOnItsCurve(t *testing.T) {
	loops := loopsOf(cyclesAlong(t, sandstedeLoop+"par mu=0.1,a=-0.3", "mu", -0.3, 0.3))
	if len(loops) != 1 {
		t.Fatalf("got %d loops", len(loops))
	}
	points := loops[0].Loop.Points
	for k, p := range points[1:] {
		x, y := p[0], p[1]
		if math.Abs(y*y-x*x*(1-x)) > 1e-8 || math.Hypot(x-points[k][0], y-points[k][1]) > 0.05 {
			t.Fatalf("%v, after %v, is off the loop or leaves a gap", p, points[k])
		}
	}
}

// The third state of each model is a filter of the others, and leaves their loop at mu = 0.
func TestLoopsOfMoreStates(t *testing.T) {
	planar := sandstedeLoop + "par mu=0.1,a=-0.3\n"
	for name, c := range map[string]struct {
		source    string
		stability dynamics.Stability
	}{
		"saddle-focus":    {planar + "u'=-0.9*u-3*v+x\nv'=3*u-0.9*v", dynamics.Stable},
		"second exit":     {planar + "u'=2*u+x", dynamics.Unstable},
		"conserved total": {planar + "u'=-(a*x+y-a*x^2+mu*x*(2-3*x))\ninit u=1", dynamics.Stable},
	} {
		t.Run(name, func(t *testing.T) {
			loops := loopsOf(cyclesAlong(t, c.source, "mu", -0.3, 0.3))
			if len(loops) != 1 {
				t.Fatalf("got %d loops", len(loops))
			}
			wantedLoop{dynamics.Homoclinic, 0, 1e-9, 1, c.stability, true}.check(t, loops[0])
		})
	}
}

func TestLoopsAreFoundWithoutCycles(t *testing.T) {
	for name, c := range map[string]struct {
		source, parameter string
		low, high         float64
		want              wantedLoop
	}{
		"lorenz": {lorenz, "r", 5, 20,
			wantedLoop{dynamics.Homoclinic, 13.926557407, 1e-8, 1, dynamics.Unstable, true}},
		"repelling fold": {circleLoop + "par mu=1.5,s=-1", "mu", 0, 2,
			wantedLoop{dynamics.SNIC, 1, 1e-9, 1, dynamics.Unstable, true}},
	} {
		t.Run(name, func(t *testing.T) {
			loops := loopsOf(cyclesAlong(t, c.source, c.parameter, c.low, c.high))
			if len(loops) == 0 {
				t.Fatal("got no loop")
			}
			c.want.check(t, loops[0])
		})
	}
}

func TestNoLoopIsInvented(t *testing.T) {
	for name, c := range map[string]struct {
		source    string
		low, high float64
	}{
		"a rate vanishes": {"x'=x*(1-x^2-y^2)-p*y\ny'=y*(1-x^2-y^2)+p*x\npar p=1\ninit x=0.5", -1, 2},
		"saddles passed by": {
			"x'=x*(1-x/p)-x*y/(1+x)\ny'=y*(x/(1+x)-0.5)\npar p=4\ninit x=1,y=1\n@ total=300", 1, 10},
		"a fold off the cycle": {"x'=x*(1-x^2-y^2)-y\ny'=y*(1-x^2-y^2)+x\nz'=p-z^2\npar p=1\ninit x=0.5,z=1", -1, 2},
		"a lone connection":    {"x'=y\ny'=p*y-x*(1-x)*(x-0.3)\npar p=0.2\ninit x=0.3,y=0.01", 0.1, 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			for _, p := range loopsOf(cyclesAlong(t, c.source, "p", c.low, c.high)) {
				t.Errorf("got %s at %g", p.Kind, p.Value)
			}
		})
	}
}

// With ratio-dependent predation the cycle ends on the origin, where the equations have no derivative.
func TestAnUnnamedEndHasACaveat(t *testing.T) {
	const source = "x'=x*(1-x)-a*x*y/(x+y)\ny'=0.5*y*(x/(x+y)-0.4)\npar a=1.3\ninit x=0.3,y=0.3\n"
	d := cyclesAlong(t, source, "a", 1, 2)
	mentions := func(text string) bool { return strings.Contains(text, "a = 1.354") }
	if len(loopsOf(d)) > 0 || !slices.ContainsFunc(d.Caveats, mentions) {
		t.Errorf("got %d loops and the caveats %q", len(loopsOf(d)), d.Caveats)
	}
}

// curvesOfLoops seeds them from d's points and from the line along x through the model's own values.
func curvesOfLoops(t *testing.T, source string, x, y dynamics.Range) []dynamics.Curve {
	t.Helper()
	m, v := parse(t, source)
	across, up := dynamics.Sweep{Range: x}, dynamics.Sweep{Parameter: 1, Range: y}
	d := must(m.FollowCurves(t.Context(), v, across, up))(t)
	curves, caveats, err := m.LoopCurves(t.Context(), v, across, up, d, v.Parameters[1])
	if err != nil || len(caveats) > 0 {
		t.Fatalf("got the error %v and the caveats %q", err, caveats)
	}
	return curves
}

func TestCurvesOfLoopsMeetTheirFormulas(t *testing.T) {
	between := func(low, high float64) dynamics.Range { return dynamics.Range{Min: low, Max: high} }
	edges := [2]dynamics.End{dynamics.EndRange, dynamics.EndRange}
	for name, c := range map[string]struct {
		source string
		x, y   dynamics.Range
		kind   dynamics.PointKind
		ends   [2]dynamics.End
		// miss is zero on the curve.
		miss func(x, y float64) float64
	}{
		"closed": {
			"mu=((p-2)^2+(q-2)^2-1)/20\n" + sandstedeLoop + "par p=2,q=2,a=-0.3", between(0.5, 3.5), between(0.5, 3.5),
			dynamics.Homoclinic, [2]dynamics.End{dynamics.EndClosed, dynamics.EndClosed},
			func(p, q float64) float64 { return math.Hypot(p-2, q-2) - 1 },
		},
		"two links break": {
			"x'=y\ny'=-x+q*x^3+y*(mu-(y^2/2+x^2/2-q*x^4/4))\npar mu=0.1,q=1\ninit x=0.2", between(-0.1, 0.5),
			between(0.3, 2), dynamics.Heteroclinic, edges, func(mu, q float64) float64 { return mu - 0.25/q },
		},
		"resonance": {
			rivalsLoop, between(0.3, 0.99), between(1.4, 1.6), dynamics.Heteroclinic, edges,
			func(a, b float64) float64 { return a + b - 2 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			curves := curvesOfLoops(t, c.source, c.x, c.y)
			if len(curves) != 1 {
				t.Fatalf("got %d curves", len(curves))
			}
			curve := curves[0]
			if curve.Kind != c.kind || !curve.OfCycles || curve.Ends != c.ends || len(curve.Points) < 20 {
				t.Errorf("got %s with %d points and the ends %v", curve.Kind, len(curve.Points), curve.Ends)
			}
			for _, p := range curve.Points {
				if miss := c.miss(p[0], p[1]); math.Abs(miss) > 1e-6 {
					t.Fatalf("%v misses the curve by %g", p, miss)
				}
			}
		})
	}
}

func TestACurveOfLoopsLeavesItsBogdanovTakensPoint(t *testing.T) {
	curves := curvesOfLoops(t, takensLoop, dynamics.Range{Min: -0.2, Max: 0.1}, dynamics.Range{Min: -0.6, Max: 0.5})
	if len(curves) != 1 || curves[0].Ends != [2]dynamics.End{dynamics.End(dynamics.BogdanovTakens), dynamics.EndRange} {
		t.Fatalf("got %v", curves)
	}
	for _, p := range curves[0].Points {
		// β₁ = -(6/25)·β₂² + O(β₂³)
		if b1, b2 := p[0], p[1]; math.Abs(b1+0.24*b2*b2) > 0.04*math.Abs(b2*b2*b2)+1e-10 {
			t.Errorf("%v is off the parabola", p)
		}
	}
}

// Two curves run from the Bogdanov-Takens points to the folds. A loop round all three equilibria makes a third,
// which only the loops through the folds lead to.
func TestBazykinsCurvesOfLoops(t *testing.T) {
	source := caseText(t, "bazykin")
	curves := curvesOfLoops(t, source, dynamics.Range{Max: 1}, dynamics.Range{Max: 0.35})
	takens, fold := dynamics.End(dynamics.BogdanovTakens), dynamics.End(dynamics.Fold)
	want := [][2]dynamics.End{{takens, fold}, {takens, fold}, {fold, fold}}
	if !slices.EqualFunc(curves, want, func(c dynamics.Curve, ends [2]dynamics.End) bool { return c.Ends == ends }) {
		t.Fatalf("got %v", curves)
	}
	for k, start := range [][]float64{{0.45362433, 0.17512759}, {0.86070446, 0.00605879}} {
		if got := curves[k].Points[0]; !allNear(got[:], start, 1e-6) {
			t.Errorf("a curve starts at %v, want %v", got, start)
		}
	}
	points := curves[0].Points
	k := slices.IndexFunc(points, func(p [2]float64) bool { return p[0] < 0.45 })
	a, b := points[k-1], points[k]
	if delta := a[1] + (b[1]-a[1])*(0.45-a[0])/(b[0]-a[0]); !near(delta, 0.17872872, 2e-4) {
		t.Errorf("at al = 0.45, got delta = %g", delta)
	}
	m, v := parse(t, source)
	for _, curve := range curves {
		end := curve.Points[len(curve.Points)-1]
		v.Parameters[0] = end[0]
		d := must(m.Bifurcations(t.Context(), v, loopSweep(t, m, "delta", 0.9*end[1], 1.1*end[1])))(t)
		isThere := func(p dynamics.Bifurcation) bool { return p.Kind == dynamics.Fold && near(p.Value, end[1], 1e-6) }
		if !slices.ContainsFunc(d.Points, isThere) {
			t.Errorf("there is no fold at %v", end)
		}
	}
}

func TestARingEndsWhereItsSaddlesMerge(t *testing.T) {
	curves := curvesOfLoops(t, refugeLoop, dynamics.Range{Min: 0.05, Max: 0.2}, dynamics.Range{Min: 0.1, Max: 0.6})
	if len(curves) != 1 || curves[0].Ends != [2]dynamics.End{dynamics.EndRange, dynamics.End(dynamics.Fold)} {
		t.Fatalf("got %v", curves)
	}
	// The saddles merge at x = 1/2, where the predator must just hold its own.
	end := curves[0].Points[len(curves[0].Points)-1]
	if want := []float64{0.15, 0.5 * 0.45 / 1.045}; !allNear(end[:], want, 1e-5) {
		t.Errorf("the curve ends at %v, want %v", end, want)
	}
}

func TestCurvesOfLoopsStopWithTheirContext(t *testing.T) {
	m, v := parse(t, takensLoop)
	x, y := first(-0.2, 0.1), loopSweep(t, m, "b2", -0.6, 0.5)
	d := must(m.FollowCurves(t.Context(), v, x, y))(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if curves, _, _ := m.LoopCurves(ctx, v, x, y, d); len(curves) > 0 {
		t.Errorf("got %d curves", len(curves))
	}
}

// The ring exists where a + b = 0.73544224, which cuts off a corner of the plane.
func TestACurveOfLoopsInACornerIsFound(t *testing.T) {
	m, v := parse(t, "x'=x*((x-0.5)*(1-x)-y)\ny'=(x-a-b)*y\npar a=0.5,b=0.5\ninit x=0.75,y=0.05")
	x, y := loopSweep(t, m, "a", 0.35, 1), loopSweep(t, m, "b", 0.35, 1)
	known := must(m.FollowCurves(t.Context(), v, x, y))(t)
	d := must(m.FollowCycleCurves(t.Context(), v, x, y, known))(t)
	if len(d.Curves) != 1 || d.Curves[0].Kind != dynamics.Heteroclinic {
		t.Fatalf("got %+v", d)
	}
	for _, p := range d.Curves[0].Points {
		if !near(p[0]+p[1], 0.73544224, 1e-6) {
			t.Errorf("%v is off the curve", p)
		}
	}
}
