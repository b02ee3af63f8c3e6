package dynamics_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// ring has the unit circle as a stable cycle, on which the angle grows at the rate turn.
func ring(turn string) string {
	return "g=1-x^2-y^2\nturn=" + turn + "\nx'=g*x-turn*y\ny'=g*y+turn*x\ninit x=1\n"
}

func onlyCycleBranch(t *testing.T, c *dynamics.CycleDiagram) dynamics.CycleBranch {
	t.Helper()
	if len(c.Branches) != 1 {
		t.Fatalf("got %d branches, and the caveats %q", len(c.Branches), c.Caveats)
	}
	return c.Branches[0]
}

func onlyCycle(t *testing.T, cycles []dynamics.Cycle) dynamics.Cycle {
	t.Helper()
	if len(cycles) != 1 {
		t.Fatalf("got %d cycles", len(cycles))
	}
	return cycles[0]
}

func cycleCase(t *testing.T, name string) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/" + name))(t))
}

func TestCyclesGoOnThroughDeepTroughs(t *testing.T) {
	// The period is SciPy's, from the equations in logarithms.
	for name, source := range map[string]string{
		"plain":     "x'=x*(1-x/4)-x*y/(1+x)\ny'=(0.5*x/(1+x)-d)*y\ninit x=1.2,y=1.5",
		"reordered": "y'=(0.5*x/(1+x)-d)*y\nx'=x*(1-x/4)-x*y/(1+x)\ninit x=1.2,y=1.5",
		"rescaled":  "x'=x*(1-x/4e6)-x*y*1e9/(1e6+x)\ny'=(0.5*x/(1e6+x)-d)*y\ninit x=1.2e6,y=1.5e-3",
	} {
		t.Run(name, func(t *testing.T) {
			c := cyclesAcross(t, "par d=0.25\n"+source, first(0.001, 0.6))
			if ends := onlyCycleBranch(t, c).Ends; ends != [2]dynamics.End{dynamics.EndHopf, dynamics.EndRange} {
				t.Errorf("got the ends %v", ends)
			}
			cycle := onlyCycle(t, c.At(0.003))
			if !near(cycle.Period, 1478.3204, 1e-7) || cycle.Stability != dynamics.Stable || cycle.Approximate {
				t.Errorf("got the period %v, %s, approximate %v", cycle.Period, cycle.Stability, cycle.Approximate)
			}
		})
	}
}

// w' = w(1 + k cos t - w) is Bernoulli's equation. The mean of w is 1, so its multiplier is exp(-2π),
// and for large k its least logarithm is π - 2k + ln(k/2π)/2.
func TestATroughBelowFloatingPointIsMeasured(t *testing.T) {
	const k = 1000
	c := cyclesAcross(t, "par k=1\n"+ring("1")+"w'=w*(1+k*x-w)\ninit w=1", first(1, k+1))
	cycle := onlyCycle(t, c.At(k))
	if want := math.Pi - 2*k + math.Log(k/(2*math.Pi))/2; math.Abs(cycle.LogMin[2]-want) > 0.01 {
		t.Errorf("got the least logarithm %v, want %v", cycle.LogMin[2], want)
	}
	if cycle.Approximate || !near(real(cycle.Multipliers[0]), math.Exp(-2*math.Pi), 1e-5) {
		t.Errorf("got the multipliers %v, approximate %v", cycle.Multipliers, cycle.Approximate)
	}
}

// Here ln w swings down to -k(1 + 1/√2), and the rate needs w itself.
func TestTheFloorOnLogarithmsIsCalledOurs(t *testing.T) {
	c := cyclesAcross(t, "par k=1\n"+ring("1")+"w'=w*(k*(x-1)-ln(w))\ninit w=1", first(1, 400))
	if ends := c.Branches[0].Ends; !slices.Contains(ends[:], dynamics.EndPrecision) || len(c.Caveats) == 0 {
		t.Errorf("got the ends %v, and the caveats %q", ends, c.Caveats)
	}
}

func TestASmallPopulationIsNotAbsent(t *testing.T) {
	c := cyclesAcross(t, "par k=1\n"+ring("1")+"w'=w*(2+x-w*exp(k))\ninit w=1", first(0, 25))
	if ends := c.Branches[0].Ends; ends != [2]dynamics.End{dynamics.EndRange, dynamics.EndRange} {
		t.Errorf("got the ends %v", ends)
	}
}

// The mean of w is k, so it vanishes at k = 0.
func TestACycleThatLosesAPopulationSaysSo(t *testing.T) {
	b := cyclesAcross(t, "par k=1\n"+ring("1")+"w'=w*(k+x-w)\ninit w=1", first(-1, 2)).Branches[0]
	if !slices.Contains(b.Ends[:], dynamics.EndBoundary) || !near(slices.Min(b.Values), 0, 1e-5) {
		t.Errorf("got the ends %v, down to %v", b.Ends, slices.Min(b.Values))
	}
}

func TestALongPeriodIsNotAnInfiniteOne(t *testing.T) {
	for _, c := range []struct {
		name, turn string
		sweep      dynamics.Sweep
		at, period float64
	}{
		{name: "slow all round", turn: "p", sweep: first(0.01, 2), at: 0.02, period: 100 * math.Pi},
		{name: "ever slower", turn: "exp(-p)", sweep: first(0, 7), at: 6, period: 2 * math.Pi * math.Exp(6)},
		{name: "a bottleneck", turn: "1.0001+p^2-x", sweep: first(-1, 2), period: 2 * math.Pi / math.Sqrt(2.0001e-4)},
	} {
		t.Run(c.name, func(t *testing.T) {
			diagram := cyclesAcross(t, "par p=1\n"+ring(c.turn), c.sweep)
			if ends := diagram.Branches[0].Ends; ends != [2]dynamics.End{dynamics.EndRange, dynamics.EndRange} {
				t.Errorf("got the ends %v", ends)
			}
			if got := onlyCycle(t, diagram.At(c.at)).Period; !near(got, c.period, 1e-7) {
				t.Errorf("got the period %v, want %v", got, c.period)
			}
		})
	}
}

// The period is 2π/√(p² - 1).
func TestASaddleNodeOnTheCycleEndsIt(t *testing.T) {
	b := onlyCycleBranch(t, cyclesAcross(t, "par p=1.5\n"+ring("p-x"), first(0, 2)))
	if !slices.Contains(b.Ends[:], dynamics.EndPeriod) || !near(slices.Min(b.Values), 1, 2e-4) {
		t.Errorf("got the ends %v, down to %v", b.Ends, slices.Min(b.Values))
	}
}

// The infection can invade up to al = w(160 be - 0.42) = 7.67. The period is SciPy's.
func TestTreatmentCyclesLastUntilTheInfectionCannotInvade(t *testing.T) {
	c := cyclesAcross(t, cycleCase(t, "treatment.ode"), first(4, 9))
	if b := onlyCycleBranch(t, c); b.Ends[1] != dynamics.EndPeriod || !near(slices.Max(b.Values), 7.67, 1e-4) {
		t.Errorf("got the ends %v, up to %v", b.Ends, slices.Max(b.Values))
	}
	if got := onlyCycle(t, c.At(7.665)).Period; !near(got, 4067.018, 1e-6) {
		t.Errorf("got the period %v", got)
	}
}

// The parameter stands still along a canard while the period grows, but no equilibrium lies on the cycle.
// The inhibitor's cycles do end on one, but at s = 9.063.
func TestACanardsPeriodIsBounded(t *testing.T) {
	const prey = "par d=0.45\nx'=x*(1-x/3)-x*y/(1+x)\ny'=0.001*y*(x/(1+x)-d)\ninit x=1,y=1.2\n@ total=3000"
	sweeps := map[string]dynamics.Sweep{prey: first(0.45, 0.6), cycleCase(t, "slow-inhibitor.ode"): first(9.5, 20)}
	for source, sweep := range sweeps {
		branches := cyclesAcross(t, source, sweep).Branches
		if len(branches) == 0 {
			t.Errorf("%q has no branch", source)
		}
		for _, b := range branches {
			if slices.Contains(b.Ends[:], dynamics.EndPeriod) {
				t.Errorf("%q: got the ends %v", source, b.Ends)
			}
		}
	}
}
