package flow_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// circle has a cycle of radius √mu and period T = 2π/w in the plane z = 0.
// Its multipliers are exp(-2·mu·T) within that plane, and exp(0.1·T) out of it.
// Other radii turn at other speeds, so that the monodromy matrix has no symmetry to hide an error.
const circle = "g=mu-x^2-y^2\nx'=g*x-(w+g)*y\ny'=(w+g)*x+g*y\nz'=0.1*z\npar mu=1,w=1"

// closeOrbit solves from a guess that is some per cent off the cycle of radius 0.5.
func closeOrbit(t *testing.T, shooting *flow.Shooting, period float64) []float64 {
	t.Helper()
	solver := arc.Solver{Problem: shooting, Tolerance: 1e-9}
	z := solver.Correct(shooting.Guess(nearCircle(), 1.03*period), nil)
	if z == nil {
		t.Fatal("Newton's method did not converge")
	}
	return z
}

func nearCircle() []float64 { return []float64{0.52, 0.01, 0} }

// unequalSizes are usual sizes that the results must not depend on.
func unequalSizes() []float64 { return []float64{1, 3, 0.2} }

func TestShootingFindsAKnownCycle(t *testing.T) {
	for _, segments := range []int{1, 6} {
		s := compile(t, circle, []float64{0.25, 2})
		shooting := flow.NewShooting(s, nearCircle(), segments, unequalSizes(), 1e-11)
		z := closeOrbit(t, shooting, math.Pi)
		checkNear(t, "period", shooting.Period(z), math.Pi, 1e-9)
		checkNear(t, "defect", shooting.Defect(), 0, 1e-8)

		multipliers := shooting.Multipliers([]int{0, 1, 2})
		if len(multipliers) != 2 {
			t.Fatalf("got the multipliers %v", multipliers)
		}
		a, b := real(multipliers[0]), real(multipliers[1])
		checkNear(t, "multiplier in the plane", min(a, b), math.Exp(-math.Pi/2), 1e-8)
		checkNear(t, "multiplier out of it", max(a, b), math.Exp(math.Pi/10), 1e-8)

		outline := shooting.Outline(z, 3, 1e-11)
		checkNear(t, "least x", outline.Min[0], -0.5, 1e-9)
		checkNear(t, "most y", outline.Max[1], 0.5, 1e-9)
		for _, point := range outline.Points {
			checkNear(t, "radius", math.Hypot(point[0], point[1]), 0.5, 1e-9)
		}
		if lingers := shooting.Lap(z).Lingers(); len(outline.Points) < 20 || lingers || shooting.Fades(z) {
			t.Errorf("%d points, lingers %v, fades %v", len(outline.Points), lingers, shooting.Fades(z))
		}
	}
}

func TestShootingJacobianMatchesDifferences(t *testing.T) {
	s := compile(t, "x'=x*(1-x/k)-x*y/(1+x)\ny'=y*(x/(1+x)-0.4)\npar k=1", []float64{3}, 0)
	start := []float64{1, 0.7}
	shooting := flow.NewShooting(s, start, 3, []float64{1, 1}, 1e-12)
	shooting.Vary(func(float64) float64 { return 1 }, 1e-12)
	anchor := shooting.Guess(start, 10)
	_, jacobian, ok := shooting.Linearize(anchor, anchor)
	if !ok {
		t.Fatal("the shots failed")
	}
	const h = 1e-5
	for column := range anchor {
		residualAt := func(shift float64) []float64 {
			z := slices.Clone(anchor)
			z[column] += shift
			residual, _, _ := shooting.Linearize(z, anchor)
			return residual
		}
		ahead, behind := residualAt(h), residualAt(-h)
		for row := range ahead {
			difference := (ahead[row] - behind[row]) / (2 * h)
			if got := jacobian[row*len(anchor)+column]; math.Abs(got-difference) > 1e-6 {
				t.Errorf("row %d, column %d: got %g, want %g", row, column, got, difference)
			}
		}
	}
}

func TestVariationsAreDoubtedAtAJumpOnly(t *testing.T) {
	// Both orbits are made of two arcs of harmonic motion, which give the period.
	for _, c := range []struct {
		source  string
		period  float64
		trusted bool
	}{
		{source: "x'=y\ny'=-x-max(x,0)", period: math.Pi + math.Pi/math.Sqrt2, trusted: true},
		{source: "x'=y\ny'=-x-heav(x)", period: math.Pi + 2*math.Pi/3},
	} {
		start := []float64{1, 0}
		shooting := flow.NewShooting(compile(t, c.source, nil), start, 2, []float64{1, 1}, 1e-10)
		z := shooting.Guess(start, c.period)
		if _, _, ok := shooting.Linearize(z, z); !ok || shooting.FollowsFlow() != c.trusted {
			t.Errorf("%q: ok %v, defect %g", c.source, ok, shooting.Defect())
		}
	}
}

// substitute integrates a system of its own, in place of the one that it is asked about.
type substitute struct{ system *system.System }

func (s substitute) Solution(t float64, x []float64, options flow.Options) flow.TurningStepper {
	return flow.NewRun(s.system, t, x, options)
}

func (s substitute) Variations(_ *flow.Coordinates, width int, scale []float64) flow.VariationalStepper {
	return flow.NewTangent(flow.NewCoordinates(s.system, 0, nearCircle()), width, scale)
}

func TestShootingIntegratesOnlyThroughItsSteppers(t *testing.T) {
	formulas := compile(t, circle, []float64{1, 1})
	steppers := substitute{system: compile(t, circle, []float64{0.25, 2})}
	shooting := flow.NewShootingWith(steppers, formulas, nearCircle(), 4, unequalSizes(), 1e-11)
	z := closeOrbit(t, shooting, math.Pi)
	checkNear(t, "period", shooting.Period(z), math.Pi, 1e-9)
	checkNear(t, "radius", shooting.Outline(z, 0, 1e-11).Max[0], 0.5, 1e-9)
}
