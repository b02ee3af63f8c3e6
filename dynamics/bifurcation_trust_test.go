package dynamics_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// knownPoint is a bifurcation whose value comes from a closed form, or from SymPy at 25 digits.
type knownPoint struct {
	kind     dynamics.PointKind
	value    float64
	negative bool
}

func pointAt(kind dynamics.PointKind, value float64) knownPoint {
	return knownPoint{kind: kind, value: value}
}

func negativePointAt(kind dynamics.PointKind, value float64) knownPoint {
	return knownPoint{kind: kind, value: value, negative: true}
}

func (w knownPoint) matches(p dynamics.Bifurcation) bool {
	return p.Kind == w.kind && near(p.Value, w.value, 1e-8) && p.Negative == w.negative && p.Converged
}

func caseText(t *testing.T, name string) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/" + name + ".ode"))(t))
}

func diagramOf(t *testing.T, source string, sweep dynamics.Sweep) *dynamics.Diagram {
	t.Helper()
	m, v := parse(t, source)
	return must(m.Bifurcations(t.Context(), v, sweep))(t)
}

func wantOnlyPoints(t *testing.T, source string, sweep dynamics.Sweep, want ...knownPoint) *dynamics.Diagram {
	t.Helper()
	d := diagramOf(t, source, sweep)
	if !slices.EqualFunc(want, d.Points, knownPoint.matches) {
		t.Errorf("%q: got %+v %q, want %v", source, d.Points, d.Caveats, want)
	}
	return d
}

func mentions(caveats []string, words string) bool {
	return strings.Contains(strings.Join(caveats, "\n"), words)
}

func TestNoPointsFromRoundingOnAnUnboundedBranch(t *testing.T) {
	const invades, leaves, hopf = 0.03760333402425275, 0.4155216659757473, 0.07243293467399717
	fold := 0.1 / math.Pow(1-math.Sqrt(0.2), 2)
	negativeFold := 0.1 / math.Pow(1+math.Sqrt(0.2), 2)
	const rescaled = "par u=0.5\nz=w*1e5\nf=u*z/(1+u*z)\ng=(1-u)*z/(1+(1-u)*z)\n" +
		"w'=1e-3*w*(u*x/(1+u*z)+(1-u)*y/(1+(1-u)*z)-1)\ny'=1e-3*y*(g*(1-y/10)-0.2)\nx'=1e-3*x*(f*(1-x/10)-0.2)\n" +
		"init x=5,y=5,w=5e-5"
	for _, source := range []string{caseText(t, "pollinator"), rescaled} {
		wantOnlyPoints(t, source, first(0, 1),
			pointAt(dynamics.Transcritical, invades), pointAt(dynamics.Fold, fold),
			pointAt(dynamics.Transcritical, leaves), pointAt(dynamics.Transcritical, 1-leaves),
			pointAt(dynamics.Fold, 1-fold), pointAt(dynamics.Transcritical, 1-invades),
			negativePointAt(dynamics.Fold, negativeFold), negativePointAt(dynamics.Hopf, hopf),
			negativePointAt(dynamics.Hopf, 1-hopf), negativePointAt(dynamics.Fold, 1-negativeFold))
	}
	// One plant alone folds at u = 1/(14(1 ∓ √0.3)²).
	const onePlant = "par u=0.5\nx'=x*(u*z/(1+u*z)*(1-x/7)-0.3)\nz'=z*(u*x/(1+u*z)-0.5)\ninit x=3,z=3"
	wantOnlyPoints(t, onePlant, first(0, 1),
		pointAt(dynamics.Fold, 1/(14*math.Pow(1-math.Sqrt(0.3), 2))),
		negativePointAt(dynamics.Fold, 1/(14*math.Pow(1+math.Sqrt(0.3), 2))))
}

func TestAPoleIsNoBifurcation(t *testing.T) {
	for _, source := range []string{
		"x'=x/(p-0.3)\npar p=0.5",
		"x'=x/(p-0.3)\ny'=1-y\npar p=0.5",
		"x'=x/(3*y-1)\ny'=p-y\nz'=z*0.5\npar p=0.5",
	} {
		wantOnlyPoints(t, source, first(0, 1))
	}
}

func TestSlowAndLargeStatesKeepTheirPoints(t *testing.T) {
	wantOnlyPoints(t, "x'=1e-10*(p-0.3-x^2)\ny'=x-y\npar p=0.5\ninit x=1", first(-1, 1), pointAt(dynamics.Fold, 0.3))
	wantOnlyPoints(t, "x'=exp(p)-x\ny'=y*(p-40-y)\npar p=1", first(0, 50), pointAt(dynamics.Transcritical, 40))
}

func TestACrossingBesideANeutralPairIsOwnedUpTo(t *testing.T) {
	d := diagramOf(t, "x'=-y\ny'=x\nz'=p-z^2\npar p=0.5\ninit x=1,z=1", first(-1, 2))
	if len(d.Points) == 0 && !mentions(d.Caveats, "could not be located") {
		t.Errorf("the fold is missed in silence: %q", d.Caveats)
	}
}

func TestADoubledOrbitMeetsItsParentAtTheFlip(t *testing.T) {
	// The bouncing ball flips at b = 2(1 + a).
	for _, a := range []float64{0.5, 0.2, 0.8} {
		source := fmt.Sprintf("x(t+1)=x+z\nz(t+1)=%g*z-b*cos(x+z)\npar b=3.6\ninit x=1,z=1", a)
		sweep := first(0, 6)
		if a == 0.5 {
			source = caseText(t, "ball")
			sweep.Parameter = 1
		}
		flips := 0
		for _, p := range diagramOf(t, source, sweep).Points {
			if !near(p.Value, 2*(1+a), 1e-4) {
				continue
			}
			flips++
			if p.Kind != dynamics.Flip || p.Period != 0 {
				t.Errorf("a = %g: got %+v at the flip", a, p)
			}
		}
		if flips == 0 {
			t.Errorf("a = %g: no flip", a)
		}
	}
}

func TestABranchPointOnAStraightBranch(t *testing.T) {
	for _, sweep := range []dynamics.Sweep{first(0, 2), first(0, 1.0005), first(0.3, 7)} {
		const rest = "\ny'=x-y\npar p=0.5\ninit x=1,y=1"
		wantOnlyPoints(t, "x'=(x-1)*(p-1-(x-1)^2)"+rest, sweep, pointAt(dynamics.Pitchfork, 1))
		wantOnlyPoints(t, "x'=(x-1)*(p-x)"+rest, sweep, pointAt(dynamics.Transcritical, 1))
	}
}

func TestKindsAreNotGuessed(t *testing.T) {
	// The Jacobian is too large for its eigenvectors, and no face shows the other branch.
	d := wantOnlyPoints(t, "x'=1e200*(x-1)*(p-1-(x-1)^2)\ny'=1e200*(x-y)\npar p=0.5\ninit x=1,y=1", first(0, 1.0005),
		pointAt(dynamics.Undetermined, 1))
	if !mentions(d.Caveats, "not determined") {
		t.Errorf("got the caveats %q", d.Caveats)
	}
	d = wantOnlyPoints(t, "x'=1e200*(p*x-y-x^3)\ny'=1e200*x\npar p=-0.5", first(-1, 1), pointAt(dynamics.Hopf, 0))
	if got := d.Points[0].Criticality; got != dynamics.UnknownCriticality {
		t.Errorf("got the criticality %q without eigenvectors", got)
	}
	// A centre in bent coordinates, w = y + x², has no cubic term, though its derivatives do not vanish.
	const bent = "w=y+x^2\nf=(p-0.3)*x-w\nx'=f\ny'=x+(p-0.3)*w-2*x*f\npar p=0.1"
	d = wantOnlyPoints(t, bent, first(0, 1), pointAt(dynamics.Hopf, 0.3))
	if got := d.Points[0].Criticality; got != dynamics.Degenerate {
		t.Errorf("got the criticality %q at a centre", got)
	}
}

func TestUnitsAndOrderChangeNoPoint(t *testing.T) {
	// Rosenzweig-MacArthur: the predator invades at K = 1 and cycles start at K = 3.
	for _, unit := range []struct{ prey, predator, time, parameter float64 }{
		{prey: 1e-9, predator: 1e6, time: 1, parameter: 1},
		{prey: 1e12, predator: 1e-7, time: 1e-9, parameter: 1e8},
		{prey: 1, predator: 1e-12, time: 1e9, parameter: 1e-10},
	} {
		header := fmt.Sprintf("par K=%g\nu=x/%g\nw=y/%g\ninit x=%[2]g,y=%[3]g\n",
			2*unit.parameter, unit.prey, unit.predator)
		prey := fmt.Sprintf("x'=%g*x*(1-u*%g/K-w/(1+u))\n", unit.time, unit.parameter)
		predator := fmt.Sprintf("y'=%g*y*(u/(1+u)-0.5)\n", unit.time)
		for _, source := range []string{header + prey + predator, header + predator + prey} {
			d := wantOnlyPoints(t, source, first(0.1*unit.parameter, 6*unit.parameter),
				pointAt(dynamics.Transcritical, unit.parameter), pointAt(dynamics.Hopf, 3*unit.parameter))
			if got := d.Points[len(d.Points)-1].Criticality; got != dynamics.Supercritical {
				t.Errorf("%q: got a %s Hopf point", source, got)
			}
		}
		cubic := fmt.Sprintf("u=x/%g\nx'=%g*((p-2)*u+0.1*u^2-u^3)\npar p=2.5\ninit x=%[1]g",
			unit.prey, unit.prey*unit.time)
		wantOnlyPoints(t, cubic, first(1, 3), pointAt(dynamics.Fold, 1.9975), pointAt(dynamics.Transcritical, 2))
	}
}

func TestNegativePointsComeLast(t *testing.T) {
	// The predator invades at m = d(ak + c)/(ek). At y = -d/h the prey does, at m = r(by + c)/y.
	invasion := pointAt(dynamics.Transcritical, 0.3*(15*200+17)/(0.333*200))
	source := caseText(t, "beddington")
	d := diagramOf(t, source, first(6, 22))
	want := []knownPoint{invasion, negativePointAt(dynamics.Transcritical, 0.806*463/30)}
	if len(d.Points) != 3 || !slices.EqualFunc(want, d.Points[:2], knownPoint.matches) || !d.Points[2].Negative {
		t.Errorf("got %+v", d.Points)
	}
	for _, b := range d.Branches {
		for _, p := range b.Points {
			if lowest := slices.Min(p.State); math.Abs(lowest) > 1e-9 && p.Negative != (lowest < 0) {
				t.Fatalf("got %+v", p)
			}
		}
	}
	wantOnlyPoints(t, source+"\n#: state x population\n#: state y population", first(6, 22), invasion)
}

const sirs = "par b=0.5,g=0.2\ns'=-b*s*i/1000+0.01*r\ni'=b*s*i/1000-g*i\nr'=g*i-0.01*r\ninit s=1990,i=10"

func TestPointsAtTheStartsTotals(t *testing.T) {
	// Each epidemic starts where R0 = 1.
	for _, source := range []string{
		sirs,
		"par b=0.5\ni'=b*s*i-0.2*i\ns'=-b*s*i+0.2*i\ninit s=1.5,i=0.5",
		"par b=0.5\nr'=0.2*i-0.01*r\ne'=b*s*i-0.3*e\ni'=0.3*e-0.2*i\ns'=-b*s*i+0.01*r\ninit s=1.9,i=0.1",
		"par b=0.5\ns(t+1)=s-b*s*i+0.2*i\ni(t+1)=i+b*s*i-0.2*i\ninit s=1.9,i=0.1",
	} {
		if d := wantOnlyPoints(t, source, first(0.01, 1), pointAt(dynamics.Transcritical, 0.1)); d.Caveats != nil {
			t.Errorf("%q: got the caveats %q", source, d.Caveats)
		}
	}
	// A third state that takes up what the others lose leaves a Hopf point as it was, but for the length of q.
	const pooled = "par p=-0.5\nf=x*(p-x^2-y^2)-y\ng=y*(p-x^2-y^2)+x\nz'=-f\nx'=f\ny'=g\ninit x=0.1,z=3"
	d := wantOnlyPoints(t, pooled, first(-1, 1), pointAt(dynamics.Hopf, 0))
	if p := d.Points[0]; !near(p.LyapunovCoefficient, -2/1.5, 1e-8) || !near(p.State[0], 3.1, 1e-12) {
		t.Errorf("got %+v", p)
	}
}

func TestBranchAtTheStartsTotal(t *testing.T) {
	// With a = b²/(10 k1) and c = b, the total is 102.
	d := wantOnlyPoints(t, caseText(t, "conserved"), first(0.01, 1))
	if len(d.Branches) == 0 || d.Caveats != nil {
		t.Fatalf("got %d branches and the caveats %q", len(d.Branches), d.Caveats)
	}
	for _, p := range d.Branches[0].Points {
		b := 10 * p.Value * (math.Sqrt(1+10.2/p.Value) - 1)
		if !allNear(p.State, []float64{102 - 2*b, b, b}, 1e-9) || p.Stability != dynamics.Stable {
			t.Fatalf("got %+v, want b = %g", p, b)
		}
	}
}
