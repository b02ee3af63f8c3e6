package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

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
