package dynamics_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// The harvest saturates at y = 0.25, where x = 0.5 and so p = 2/3.
func TestABorderIsFoundInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-9, 1, 1e9} {
		m, v := parse(t, fmt.Sprintf("x'=x*(1-x/p-y/u)\ny'=x*y-0.25*y-0.25*min(y,0.25*u)\n"+
			"par p=1,u=%g\ninit x=0.2,y=%g", unit, 0.1*unit))
		d := must(m.Bifurcations(t.Context(), v, first(0.2, 3)))(t)
		isWanted := func(p dynamics.Bifurcation) bool { return p.Kind == dynamics.Border && near(p.Value, 2.0/3, 1e-7) }
		if !slices.ContainsFunc(d.Points, isWanted) {
			t.Errorf("in units of %g: got %+v", unit, d.Points)
		}
	}
}

func TestANarrowSmoothPulseIsNotSteppedOver(t *testing.T) {
	for _, centre := range []float64{33.3, 7.777, 91.025} {
		m, v := parse(t, fmt.Sprintf("x'=exp(-((t-%g)/0.01)^2)\ninit x=1\n@ total=100", centre))
		x := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t).Series[0]
		if got := x[len(x)-1]; !near(got, 1+0.01*math.SqrtPi, 1e-6) {
			t.Errorf("a pulse at %g leaves x = %g", centre, got)
		}
	}
}

func TestAHopfPointWithATinyRealPartIsFound(t *testing.T) {
	m, v := parse(t, "x'=1e-6*p*x-y-x*(x^2+y^2)\ny'=x+1e-6*p*y-y*(x^2+y^2)\npar p=0.5\ninit x=0.1")
	for _, reach := range []float64{1, 1e-2, 1e-4} {
		d := must(m.Bifurcations(t.Context(), v, first(-reach, 2*reach)))(t)
		if len(d.Points) != 1 || d.Points[0].Kind != dynamics.Hopf || !near(d.Points[0].Value, 0, 1e-8) {
			t.Errorf("within %g: got %+v, with the caveats %q", reach, d.Points, d.Caveats)
		}
	}
}

// The sum of the equations is linear, and x·(3.1y - 3.37x) = 0.0321 then has two positive roots.
func TestAFastExchangeHidesNoEquilibrium(t *testing.T) {
	const (
		x = "x'=-3.1*x*y*y+3.37*y*x*x+0.225-0.0355*x\ninit x=0.39\n"
		y = "y'=3.1*x*y*y-3.37*y*x*x-0.0321*y\ninit y=0.062\n"
	)
	for _, source := range []string{x + y, y + x} {
		m, v := parse(t, source)
		if points := must(m.Equilibria(t.Context(), v, nil))(t).Points; len(points) != 3 {
			t.Errorf("%q: got %+v", source, points)
		}
	}
}

// The sum of the equations bounds every positive equilibrium by 1.97/0.0588.
func TestTermsThatCancelBetweenEquationsMakeNoEquilibrium(t *testing.T) {
	m, v := parse(t, `x'=700*(-0.197*x*z+1.97-0.0588*x)
y'=700*(0.197*x*z-0.208*y*z*z+2.26*z*y*y+1.55*w-0.146*y)
z'=700*(0.208*y*z*z-2.26*z*y*y-0.0588*z)
w'=700*(-1.55*w-0.108*w)
init x=0.239,y=0.347,z=0.104,w=1.16`)
	for _, e := range must(m.Equilibria(t.Context(), v, nil))(t).Points {
		if !e.Negative && slices.Max(e.State) > 34 {
			t.Errorf("got %+v", e)
		}
	}
}

// Above the threshold x = 1.27p·(1 - 0.282/1.76), and below it x = 1.27p.
func TestABranchEndsOnAJumpWithNoCaveat(t *testing.T) {
	m, v := parse(t, "x'=1.76*x*(1-x/(1.27*p))-0.282*x*heav(x-0.521)\npar p=1\ninit x=0.202")
	d := must(m.Bifurcations(t.Context(), v, first(0.2, 3)))(t)
	var got []float64
	for _, p := range d.Points {
		got = append(got, p.Value)
	}
	if !allNear(got, []float64{0.521 / 1.27, 0.521 / 1.27 / (1 - 0.282/1.76)}, 1e-9) || len(d.Caveats) > 0 {
		t.Errorf("got points at %v, with the caveats %q", got, d.Caveats)
	}
}
