package colloc_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// circle has a cycle of radius √mu and period T = 2π/w, with the multiplier exp(-2·mu·T).
// Other radii turn at other speeds, so that the monodromy matrix has no symmetry to hide an error.
const circle = "par mu=1,w=1\ng=mu-x^2-y^2\nx'=g*x-(w+g)*y\ny'=(w+g)*x+g*y\n"

func newProblem(t *testing.T, source string, x, parameters []float64, free ...int) *colloc.Problem {
	t.Helper()
	file, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	definition := &system.Definition{Graph: file.Graph, Rates: file.Rates, Population: make([]bool, len(x))}
	sizes := []float64{1, 3, 0.2, 2}[:len(x)] // the results must not depend on them
	return colloc.New(t.Context(), system.New(definition, parameters, free...), x, x, sizes)
}

func pin(t *testing.T, p *colloc.Problem, guess *colloc.Orbit, tolerance float64, values ...float64) colloc.Point {
	t.Helper()
	if guess == nil {
		t.Fatal("there is no guess")
	}
	solved, ok := p.Pin(guess, tolerance, values...)
	if !ok {
		t.Fatal("Newton's method did not converge")
	}
	return solved
}

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}

func checkLogs(t *testing.T, f colloc.Floquet, want []float64, tolerance float64) {
	t.Helper()
	if len(f.Multipliers) != len(want) {
		t.Fatalf("got the multipliers %v", f.Multipliers)
	}
	for k, m := range f.Multipliers {
		checkNear(t, "a multiplier's logarithm", m.Log, want[k], tolerance)
	}
}

func TestTwoFreeParametersGiveTwoTangents(t *testing.T) {
	x := []float64{0.52, 0.01}
	p := newProblem(t, circle, x, []float64{0.25, 2}, 0, 1)
	solved := pin(t, p, p.FromRun(x, 1.03*math.Pi), 1e-8, 0.25, 2)
	checkNear(t, "period", solved.Period(), math.Pi, 1e-11)
	checkNear(t, "least x", p.Outline(solved.Orbit, 0).Min[0], -0.5, 1e-8)
	checkLogs(t, p.Floquet(solved.Orbit), []float64{-math.Pi / 2}, 1e-10)
	// The weight of w is 2, and d ln T/dw = -1/2.
	for k, want := range []float64{0, -1} {
		checkNear(
			t,
			"change of ln T",
			p.Metric(solved.Orbit).Inner(solved.Lengthening(), solved.Tangents[k]),
			want,
			1e-5,
		)
	}
}

// The two further states are mixed with the plane, and their multipliers are exp(a·T) and exp(b·T).
func TestMultipliersOfAnySizeAreSound(t *testing.T) {
	const source = "par a=1,b=1\ng=1-x^2-y^2\nfx=g*x-(1+g)*y\nfy=(1+g)*x+g*y\nx'=fx\ny'=fy\n" +
		"u'=a*(u-x)+fx+(v-y)\nv'=b*(v-y)+fy\n"
	x := []float64{1, 0, 1, 0}
	for _, rates := range [][]float64{{0.1, -0.3}, {200, 0.01}, {30, -40}, {0.01, -1e5}} {
		guess := newProblem(t, source, x, []float64{-1, -1}, 0, 1).FromRun(x, 2*math.Pi)
		p := newProblem(t, source, x, rates, 0, 1)
		solved := pin(t, p, guess, 1e-8, rates...)
		want := []float64{2 * math.Pi * rates[0], 2 * math.Pi * rates[1], -4 * math.Pi}
		slices.Sort(want)
		slices.Reverse(want)
		tolerance := 1e-6
		if rates[0] > 1 { // followed in the long steps of a canard
			tolerance = 1e-3
		}
		checkLogs(t, p.Floquet(solved.Orbit), want, tolerance)
	}
}

// The angle grows at the rate 1 below the x axis and 2 above it, and the radius relaxes at the rates 2 and 6.
func TestAJumpIsHeldOnAMeshPoint(t *testing.T) {
	const source = "g=(1-x^2-y^2)*(1+2*heav(y))\nw=1+heav(y)\nx'=g*x-w*y\ny'=w*x+g*y\n"
	for extra, want := range map[string][]float64{"": {-5 * math.Pi}, "z'=x-z": {-1.5 * math.Pi, -5 * math.Pi}} {
		x := []float64{0.6, 0.8, 0}[:len(want)+1]
		p := newProblem(t, source+extra, x, nil)
		solved := pin(t, p, p.FromRun(x, 1.5*math.Pi), 1e-8)
		checkNear(t, "period", solved.Period(), 1.5*math.Pi, 1e-10)
		checkLogs(t, p.Floquet(solved.Orbit), want, 1e-6)
	}
}

// The period is π + ∫ dθ/(1 + sin θ) over the upper half, which is π + 2.
func TestACornerCostsNoAccuracy(t *testing.T) {
	x := []float64{0.6, 0.8}
	p := newProblem(t, "g=1-x^2-y^2\nw=1+max(y,0)\nx'=g*x-w*y\ny'=w*x+g*y\n", x, nil)
	solved := pin(t, p, p.FromRun(x, 5), 1e-8)
	checkNear(t, "period", solved.Period(), math.Pi+2, 1e-10)
	smooth := newProblem(t, "g=1-x^2-y^2\nw=1.5+y/2\nx'=g*x-w*y\ny'=w*x+g*y\n", x, nil)
	if plain := pin(t, smooth, smooth.FromRun(x, 4.4), 1e-8); solved.Intervals() > plain.Intervals()*3/2 {
		t.Errorf("it takes %d intervals, and a smooth circle %d", solved.Intervals(), plain.Intervals())
	}
}

// The period of van der Pol's cycle is (3 - 2 ln 2)·mu + 7.0143·mu^(-1/3) - (2 ln mu/3 + 1.3233)/mu + ...
func TestStepsDoNotShrinkWithALayer(t *testing.T) {
	const last = 1e4
	x := []float64{2, 0}
	p := newProblem(t, "par mu=1\nx'=mu*(y+x-x^3/3)\ny'=-x/mu\n", x, []float64{1}, 0)
	w := colloc.Walker{Problem: p, Min: 1, Max: last, Tolerance: 1e-5, Length: 0.1}
	w.Here = pin(t, p, p.FromRun([]float64{2.0086, 0.6927}, 6.663), w.Tolerance, 1)
	for steps := 0; !w.AtBound; steps++ {
		if _, ok := w.Advance(1); !ok || steps > 150 {
			t.Fatalf("it got to mu = %v in %d steps", w.Here.Parameters(), steps)
		}
	}
	want := (3-2*math.Ln2)*last + 7.01432/math.Cbrt(last) - (2*math.Log(last)/3+1.3233)/last
	checkNear(t, "period", pin(t, p, w.Here.Orbit, 1e-8, last).Period(), want, 1e-8)
}
