package dynamics_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

var allCycleCurves = flag.Bool("cyclecurves.all", false, "also follow the curves of cycles that take seconds")

const henonMap = "x(t+1)=1-a*x^2+y\ny(t+1)=b*x\npar a=1.4,b=0.3\ninit x=0.1,y=0.1\n"

// cycleCurvesOf follows the curves of cycles in a model's first two parameters.
func cycleCurvesOf(t *testing.T, source string, x, y dynamics.Range) *dynamics.CurveDiagram {
	t.Helper()
	m, v := parse(t, source)
	p, q := dynamics.Sweep{Parameter: 0, Range: x}, dynamics.Sweep{Parameter: 1, Range: y}
	d := must(m.FollowCurves(t.Context(), v, p, q))(t)
	found := must(m.FollowCycleCurves(t.Context(), v, p, q, d))(t)
	for _, curve := range found.Curves {
		if !curve.OfCycles {
			t.Errorf("a %s curve is not one of cycles", curve.Kind)
		}
	}
	return found
}

// soleCycleCurve returns the one curve of a kind and a period.
func soleCycleCurve(t *testing.T, d *dynamics.CurveDiagram, kind dynamics.PointKind, period int) dynamics.Curve {
	t.Helper()
	differs := func(c dynamics.Curve) bool { return c.Kind != kind || c.Period != period }
	curves := slices.DeleteFunc(slices.Clone(d.Curves), differs)
	if len(curves) != 1 {
		t.Fatalf("%d %s curves of period %d, in %+v", len(curves), kind, period, d)
	}
	return curves[0]
}

// wantCurveOn checks that a function vanishes all along a curve, and that it has two ends, in either order.
func wantCurveOn(t *testing.T, c dynamics.Curve, miss func(x, y float64) float64, ends ...dynamics.End) {
	t.Helper()
	for _, p := range c.Points {
		if off := miss(p[0], p[1]); !(math.Abs(off) < 1e-6) {
			t.Fatalf("the %s curve is off by %g at %v", c.Kind, off, p)
		}
	}
	if len(c.Points) < 5 || c.Ends != [2]dynamics.End(ends) && c.Ends != [2]dynamics.End{ends[1], ends[0]} {
		t.Errorf("the %s curve has %d points and the ends %v, want %v", c.Kind, len(c.Points), c.Ends, ends)
	}
}

func between(low, high float64) dynamics.Range { return dynamics.Range{Min: low, Max: high} }

// bautinForm has r' = r·(b1 + b2·r² - r⁴), and so folds of cycles where b2² + 4·b1 = 0 and b2 > 0.
const bautinForm = "r2=x^2+y^2\ng=b1+b2*r2-r2^2\nx'=g*x-(1+0.3*r2)*y\ny'=(1+0.3*r2)*x+g*y\n" +
	"par b1=-0.1,b2=1\ninit x=1,y=0\n"

func TestFoldsOfCyclesLieOnBautinsParabola(t *testing.T) {
	d := cycleCurvesOf(t, bautinForm, between(-1, 1), between(-1, 3))
	fold := soleCycleCurve(t, d, dynamics.CycleFold, 0)
	wantCurveOn(t, fold, func(b1, b2 float64) float64 { return b2*b2 + 4*b1 }, dynamics.EndHopf, dynamics.EndRange)
	if len(d.Curves) != 1 || len(d.Caveats) > 0 {
		t.Errorf("got %+v", d)
	}
}

func TestCurvesOfHenonsOrbits(t *testing.T) {
	d := cycleCurvesOf(t, henonMap, between(0, 1.5), between(-0.5, 0.5))
	doubling := func(a, b float64) float64 { return a - (1-b)*(1-b) - (1+b)*(1+b)/4 }
	wantCurveOn(t, soleCycleCurve(t, d, dynamics.Flip, 2), doubling, dynamics.EndRange, dynamics.EndRange)
	window := func(a, b float64) float64 { return a - (7+10*b+7*b*b)/4 }
	wantCurveOn(t, soleCycleCurve(t, d, dynamics.Fold, 3), window, dynamics.EndRange, dynamics.EndRange)
	soleCycleCurve(t, d, dynamics.Flip, 4)
}

// crossingsOf returns the first parameter wherever a curve passes a value of the second.
func crossingsOf(c dynamics.Curve, y float64) []float64 {
	var xs []float64
	for i, b := range c.Points[1:] {
		if a := c.Points[i]; (a[1] < y) != (b[1] < y) {
			xs = append(xs, a[0]+(y-a[1])/(b[1]-a[1])*(b[0]-a[0]))
		}
	}
	return xs
}

// The curve is a canard for most of its length, and ends where its cycle meets a saddle.
func TestBazykinsFoldOfCyclesLeavesItsBautinPoint(t *testing.T) {
	source := string(must(os.ReadFile("testdata/cases/bazykin.ode"))(t))
	d := cycleCurvesOf(t, source, between(0, 1), between(0, 0.35))
	fold := soleCycleCurve(t, d, dynamics.CycleFold, 0)
	if start := fold.Points[0]; math.Abs(start[0]-0.95662320) > 1e-6 || math.Abs(start[1]-0.00095045) > 1e-6 {
		t.Errorf("it begins at %v", start)
	}
	if fold.Ends != [2]dynamics.End{dynamics.EndHopf, dynamics.EndPeriod} {
		t.Errorf("its ends are %v", fold.Ends)
	}
	// No line across the plane meets the large loop, on which the fold ends.
	isLarge := func(c dynamics.Curve) bool { return c.Kind == dynamics.Homoclinic && len(crossingsOf(c, 0.007)) == 1 }
	if !slices.ContainsFunc(d.Curves, isLarge) || len(d.Caveats) > 0 {
		t.Errorf("got %+v", d)
	}
	m, v := parse(t, source)
	at := fold.Points[6]
	v.Parameters[1] = at[1]
	equilibria := must(m.Bifurcations(t.Context(), v, first(at[0]-0.002, at[0]+0.002)))(t)
	wantCyclePoints(t, must(m.FollowCycles(t.Context(), v, equilibria))(t), dynamics.CycleFold, at[:1], 1e-6)
}

// The edge d2 = 0.01 of the plane is the line on which the doublings are known.
func TestCurvesOfHastingsAndPowellsDoublings(t *testing.T) {
	const source = "f=5*x*y/(1+b1*x)\ng=0.1*y*z/(1+2*y)\nx'=x*(1-x)-f\ny'=f-g-0.4*y\nz'=g-d2*z\n" +
		"par b1=2.2,d2=0.01\ninit x=0.8,y=0.2,z=9\n"
	d := cycleCurvesOf(t, source, between(2.1, 2.385), between(0.01, 0.01002))
	var got []float64
	for _, c := range d.Curves {
		for _, p := range c.Points {
			if c.Kind == dynamics.Flip && p[1] == 0.01 {
				got = append(got, p[0])
			}
		}
	}
	if want := []float64{2.2908832, 2.3780024}; !allNear(got, want, 1e-7) {
		t.Errorf("the doublings are at %v, want %v", got, want)
	}
}

// Each mode alone has a cycle of the squared radius m, on which the other grows once its own m passes a multiple of it.
func TestCurvesOfToriLeaveADoubleHopfPoint(t *testing.T) {
	const source = "p=x^2+y^2\nq=u^2+w^2\ng=m1-p-2*q\nh=m2-q-0.3*p\nx'=g*x-y\ny'=x+g*y\n" +
		"u'=h*u-1.37*w\nw'=1.37*u+h*w\npar m1=0.3,m2=0.2\ninit x=0.3,y=0,u=0.2,w=0\n"
	d := cycleCurvesOf(t, source, between(-1, 0.15), between(-1, 0.15))
	if len(d.Curves) != 2 || d.Curves[0].Kind != dynamics.NeimarkSacker {
		t.Fatalf("got %+v", d)
	}
	for k, slope := range []float64{0.5, 0.3} {
		wantCurveOn(
			t,
			d.Curves[k],
			func(m1, m2 float64) float64 { return m2 - slope*m1 },
			dynamics.EndHopf,
			dynamics.EndRange,
		)
	}
}

// The mean of x² on the circle is m/2, so z invades where that is d.
func TestCurveOfInvasionsOfACycle(t *testing.T) {
	const source = "g=m-x^2-y^2\nx'=g*x-y\ny'=x+g*y\nz'=z*(x^2-d-z)\npar m=1,d=0.3\ninit x=1,y=0,z=0.1\n" +
		"#: state z population\n"
	d := cycleCurvesOf(t, source, between(-0.2, 1), between(0.3, 0.6))
	invasion := soleCycleCurve(t, d, dynamics.Transcritical, 0)
	wantCurveOn(t, invasion, func(m, d float64) float64 { return m/2 - d }, dynamics.EndRange, dynamics.EndRange)
}

// The folds lie where a² + b² = 1/2, and nowhere is there a Hopf point.
func TestAClosedCurveOfFoldsOfCyclesAppearsOnce(t *testing.T) {
	const source = "g=0.5-a^2-b^2-(x^2+y^2-2)^2\nx'=g*x-y\ny'=x+g*y\npar a=0.1,b=0.1\ninit x=2,y=0\n"
	fold := soleCycleCurve(t, cycleCurvesOf(t, source, between(-1, 1), between(-1, 1)), dynamics.CycleFold, 0)
	wantCurveOn(t, fold, func(a, b float64) float64 { return a*a + b*b - 0.5 }, dynamics.EndClosed, dynamics.EndClosed)
	if xs := crossingsOf(fold, 0.3); len(xs) != 2 {
		t.Errorf("it crosses one line at %v", xs)
	}
}

// Along a Möbius band round the unit circle, u' = u·(a + b·u² - u⁴)/5. So the circle doubles at a = 0, and
// the doubled cycle folds on Bautin's parabola.
func TestAFoldOfDoubledCyclesEndsOnTheDoubling(t *testing.T) {
	if !*allCycleCurves {
		t.Skip("it needs -cyclecurves.all")
	}
	const source = "r=sqrt(x^2+y^2)\nc=x/r\ns=y/r\np=r-1\nu1=((1+c)*p+s*z)/2\nu2=(s*p+(1-c)*z)/2\n" +
		"q=9*(u1^2+u2^2)\ng=(a+b*q-q^2)/5\ndp=g*u1-(p-u1)-z/2\nx'=dp*c-y\ny'=dp*s+x\nz'=g*u2-(z-u2)+p/2\n" +
		"par a=0.1,b=0.2\ninit x=1.1,y=0,z=0\n"
	d := cycleCurvesOf(t, source, between(-0.1, 0.01), between(-1, 0.4))
	axis := func(a, _ float64) float64 { return a }
	wantCurveOn(t, soleCycleCurve(t, d, dynamics.Flip, 0), axis, dynamics.EndRange, dynamics.EndRange)
	parabola := func(a, b float64) float64 { return b*b + 4*a }
	wantCurveOn(t, soleCycleCurve(t, d, dynamics.CycleFold, 0), parabola, dynamics.EndFlip, dynamics.EndRange)
}

// Every other step is Ricker's map with the exponent a·b, and those between change nothing.
func TestCurveOfAForcedModelsSecondDoubling(t *testing.T) {
	const source = "x(t+1)=x*exp(a*b*(1-x)*(1+cos(pi*t))/2)\npar a=1,b=2.2\ninit x=0.7\n"
	d := cycleCurvesOf(t, source, between(0.99, 1.01), between(2.45, 2.58))
	doubling := func(a, b float64) float64 { return a*b - 2.526467726 }
	wantCurveOn(t, soleCycleCurve(t, d, dynamics.Flip, 2), doubling, dynamics.EndRange, dynamics.EndRange)
}

func TestCurvesOfCyclesSayWhyTheyAreNotFollowed(t *testing.T) {
	for source, want := range map[string]string{
		"x'=a*x*(1-delay(x,b))\npar a=1,b=2\ninit x=0.5\n@ delay=5\n": "delays",
		"x'=a-b*x*t\npar a=1,b=2\n":                                   "depend on t",
	} {
		d := cycleCurvesOf(t, source, between(1, 2), between(1, 3))
		if !d.Unsearched || len(d.Caveats) != 1 || !strings.Contains(d.Caveats[0], want) {
			t.Errorf("%q gives %+v", source, d)
		}
	}
}
