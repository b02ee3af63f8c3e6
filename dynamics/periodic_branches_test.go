package dynamics_test

import (
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

const coupledLogistic = "f(u)=r*u*(1-u)\nx(t+1)=(1-e)*f(x)+e*f(y)\ny(t+1)=(1-e)*f(y)+e*f(x)\n" +
	"par r=3.2,e=0.05\ninit x=0.3,y=0.8\n"

func twoCycleMap(t *testing.T) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/two-cycle.ode"))(t))
}

// soleOrbitPoint returns the one bifurcation of a kind and a period.
func soleOrbitPoint(t *testing.T, d *dynamics.Diagram, kind dynamics.PointKind, period float64) dynamics.Bifurcation {
	t.Helper()
	differs := func(p dynamics.Bifurcation) bool { return p.Kind != kind || p.Period != period }
	points := slices.DeleteFunc(slices.Clone(d.Points), differs)
	if len(points) != 1 || !points[0].Converged {
		t.Fatalf("the %s points of period %g are %+v", kind, period, points)
	}
	return points[0]
}

func TestAnOrbitOnAFaceDoublesThoughItCanBeInvaded(t *testing.T) {
	m, v := parse(t, twoCycleMap(t))
	d := must(m.Bifurcations(t.Context(), v, first(2.9, 3.7)))(t)
	for period, want := range map[float64]float64{2: 1 + math.Sqrt(6), 4: 3.5440903596, 8: 3.5644072661} {
		if p := soleOrbitPoint(t, d, dynamics.Flip, period); !near(p.Value, want, 1e-9) || p.State[1] != 0 {
			t.Errorf("period %g doubles at %+v, want %g", period, p, want)
		}
	}
	// No run from the start comes near this window, and it branches off nothing.
	if p := soleOrbitPoint(t, d, dynamics.Fold, 6); !near(p.Value, 3.6265531617, 1e-9) {
		t.Errorf("the window of period 6 opens at %g", p.Value)
	}
}

func TestAPredatorInvadesATwoCycle(t *testing.T) {
	m, v := parse(t, twoCycleMap(t))
	v.Parameters[1] = 0.16
	d := must(m.Bifurcations(t.Context(), v, first(3.1, 4)))(t)
	r := soleOrbitPoint(t, d, dynamics.Transcritical, 2).Value
	sum, product := (r+1)/r, (r+1)/(r*r)
	if growth := 0.9*0.9 + 0.9*0.16*sum + 0.16*0.16*product; !near(growth, 1, 1e-9) {
		t.Errorf("at %g the predator grows by %g in two steps", r, growth)
	}
}

// The prey alone is chaotic, and its 2-cycle does not change with the attack rate, so only the branch of
// 2-cycles with the predator leads to it.
func TestAnOrbitThatRunsIntoAFaceMeetsTheOneThere(t *testing.T) {
	const r = 3.66
	m, v := parse(t, "x(t+1)=r*x*(1-x)-b*x*y/(0.52+x)\ny(t+1)=b*x*y/(0.52+x)\npar b=2,r=3.66\ninit x=0.5,y=0.2\n"+
		"#: state x population\n#: state y population\n")
	d := must(m.Bifurcations(t.Context(), v, first(1.5, 2.2)))(t)
	sum, product := (r+1)/r, (r+1)/(r*r)
	want := math.Sqrt((0.52*0.52 + 0.52*sum + product) / product)
	if p := soleOrbitPoint(t, d, dynamics.Transcritical, 2); !near(p.Value, want, 1e-9) {
		t.Errorf("the predator invades at %g, want %g", p.Value, want)
	}
}

func TestOrbitsOfCoupledMaps(t *testing.T) {
	m, v := parse(t, coupledLogistic)
	d := must(m.Bifurcations(t.Context(), v, first(2.8, 3.62)))(t)
	want := 1 + math.Sqrt(1+3/(0.9*0.9))
	if p := soleOrbitPoint(t, d, dynamics.CycleBranchPoint, 2); !near(p.Value, want, 1e-8) {
		t.Errorf("the orbit out of phase breaks its symmetry at %g, want %g", p.Value, want)
	}
	for _, p := range d.Points {
		if p.Kind == dynamics.Fold || p.Kind == dynamics.Pitchfork {
			t.Errorf("there is a %s at %g", p.Kind, p.Value)
		}
	}
	torus := soleOrbitPoint(t, d, dynamics.NeimarkSacker, 2)
	isCritical := func(c dynamics.Cycle) bool {
		return c.Period == 2 && imag(c.Multipliers[0]) != 0 && near(cmplx.Abs(c.Multipliers[0]), 1, 1e-7)
	}
	if cycles := must(m.FollowCycles(t.Context(), v, d))(t).At(torus.Value); !slices.ContainsFunc(cycles, isCritical) {
		t.Errorf("the orbits at %g are %+v", torus.Value, cycles)
	}
}

func TestEachOrbitOfAMapHasOneBranch(t *testing.T) {
	m, v := parse(t, "x(t+1)=r*x*(1-x)\npar r=3\ninit x=0.3\n")
	d := must(m.Bifurcations(t.Context(), v, first(2.9, 3.6)))(t)
	followed := must(m.FollowCycles(t.Context(), v, d))(t)
	var periods []float64
	for _, b := range followed.Branches {
		periods = append(periods, b.Cycles[0].Period)
		if !slices.Contains(b.Ends[:], dynamics.EndFlip) {
			t.Errorf("the branch of period %g has the ends %v", b.Cycles[0].Period, b.Ends)
		}
	}
	if !slices.Equal(periods, []float64{2, 4, 8, 16}) {
		t.Errorf("the branches have the periods %v", periods)
	}
	const r = 3.5
	cycles := followed.At(r)
	if len(cycles) != 2 || cycles[0].Stability != dynamics.Unstable || cycles[1].Stability != dynamics.Stable {
		t.Fatalf("the orbits at %g are %+v", r, cycles)
	}
	if got := real(cycles[0].Multipliers[0]); !near(got, 4+2*r-r*r, 1e-8) {
		t.Errorf("the orbit of period 2 has the multiplier %g", got)
	}
}

// The cohort's stage changes with each step, and a step of three is Ricker's map with the exponent ln(f/4).
func TestASingleCohortDoubles(t *testing.T) {
	m, v := parse(t, "y(t+1)=f*a*exp(-a-2*j-2*y)\nj(t+1)=0.5*y\na(t+1)=0.5*j\npar f=10\ninit y=1,j=0.6,a=0.2\n"+
		"#: state y population\n#: state j population\n#: state a population\n")
	d := must(m.Bifurcations(t.Context(), v, first(5, 35)))(t)
	doubles := func(p dynamics.Bifurcation) bool {
		return p.Kind == dynamics.Flip && p.Period == 3 && near(p.Value, 4*math.Exp(2), 1e-8)
	}
	if !slices.ContainsFunc(d.Points, doubles) {
		t.Errorf("got %+v", d.Points)
	}
}
