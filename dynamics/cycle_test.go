package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func reachedCycle(t *testing.T, source string) dynamics.Cycle {
	t.Helper()
	m, v := parse(t, source)
	outcome := must(m.Outcome(t.Context(), v, nil))(t)
	cycle, found := m.CycleOf(v, outcome)
	if !found {
		t.Fatalf("the outcome is %s", outcome.Kind)
	}
	return cycle
}

// cycleThroughStart describes the orbit as if a run had found it at the start, with that period.
func cycleThroughStart(t *testing.T, source string, period float64) dynamics.Cycle {
	t.Helper()
	m, v := parse(t, source)
	cycle, _ := m.CycleOf(v, dynamics.Outcome{Kind: dynamics.OutcomeCycle, State: v.Start, Period: period})
	return cycle
}

func TestClosedOrbitsGetNoVerdictFromNoise(t *testing.T) {
	for name, source := range map[string]string{
		"deep troughs": "x'=x*(1.2-0.641*y)\ny'=y*(0.932*x-1.8)\ninit x=100,y=50\n@ total=250",
		"rescaled":     "y'=y*(932*x-1.8)\nx'=x*(1.2-0.641e-4*y)\ninit x=0.06,y=3e5\n@ total=250",
		"pendulum":     "x'=y\ny'=-sin(x)\ninit x=3.1\n@ total=100",
		"three states": "x'=x*(1-y)\ny'=y*(x-1)\nw'=x-w\ninit x=30,y=1\n@ total=200",
	} {
		t.Run(name, func(t *testing.T) {
			c := reachedCycle(t, source)
			miss := math.Abs(real(c.Multipliers[0]) - 1)
			if c.Stability != dynamics.Undecided || miss > c.MultiplierError {
				t.Errorf("got %s, with the multipliers %v ± %g", c.Stability, c.Multipliers, c.MultiplierError)
			}
		})
	}
}

// The cycles have radius √p and multiplier exp(-4π·side·p/(1 + 1e5·p)), which is about 1 ∓ 1.3e-4.
// Other radii turn at other speeds.
func TestAWeakMultiplierIsJudgedRightly(t *testing.T) {
	const sheared = "par p=0.5\nr=x^2+y^2\ng=side*(p-r)/(1+1e5*r)\nturn=1+p-r\nx'=g*x-turn*y\ny'=g*y+turn*x\n"
	for side, want := range map[string]dynamics.Stability{"1": dynamics.Stable, "-1": dynamics.Unstable} {
		c := cyclesAcross(t, sheared+"init x=0.1\npar side="+side, first(-1, 1))
		if len(c.Points) > 0 {
			t.Errorf("got the points %+v", c.Points)
		}
		b := onlyCycleBranch(t, c)
		for i, cycle := range b.Cycles {
			mayBeUndecided := b.Values[i] < 0.01 && cycle.Stability == dynamics.Undecided
			if cycle.Stability != want && !mayBeUndecided {
				t.Errorf("side = %s, p = %v: got %s, ± %g", side, b.Values[i], cycle.Stability, cycle.MultiplierError)
			}
		}
	}
}

func TestACycleHasItsLeastPeriod(t *testing.T) {
	// z follows cos 3t, so it has three peaks in the least period.
	source := ring("1") + "z'=4*x^3-3*x-z\ninit z=0.1"
	for _, laps := range []float64{1, 2, 3, 5} {
		c := cycleThroughStart(t, source, laps*2*math.Pi)
		if !near(c.Period, 2*math.Pi, 1e-9) || !slices.Equal(c.Peaks, []int{1, 1, 3}) {
			t.Errorf("from %v laps: got the period %v and the peaks %v", laps, c.Period, c.Peaks)
		}
	}
}

func TestADoubledCycleHasTwoPeaks(t *testing.T) {
	for c, peaks := range map[string]int{"2.5": 1, "3.5": 2, "4": 4} {
		cycle := reachedCycle(t, "x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-c)\ninit x=1\n@ total=200\npar c="+c)
		if cycle.Peaks[0] != peaks {
			t.Errorf("c = %s: got the peaks %v", c, cycle.Peaks)
		}
	}
}

func TestAnOrbitThatDoesNotCloseSaysSo(t *testing.T) {
	c := cycleThroughStart(t, "x'=-0.05*x-y\ny'=x-0.05*y\ninit x=1", 2*math.Pi)
	if !c.Approximate || c.Stability != dynamics.Undecided || c.Multipliers != nil {
		t.Errorf("got %s, approximate %v, with the multipliers %v", c.Stability, c.Approximate, c.Multipliers)
	}
}

// x + y stays 1, so x follows the logistic map, whose 2-cycle has the multiplier 4 + 2r - r².
func TestAMapsCycleIsJudgedAtItsTotals(t *testing.T) {
	c := cycleThroughStart(t, "x(t+1)=3.2*x*y\ny(t+1)=x+y-3.2*x*y\ninit x=0.5130445095326,y=0.4869554904674", 2)
	if c.Stability != dynamics.Stable || len(c.Multipliers) != 1 || !near(real(c.Multipliers[0]), 0.16, 1e-8) {
		t.Errorf("got %s, with the multipliers %v", c.Stability, c.Multipliers)
	}
}

// Each conserves m, which is 0.1 at the start. The cycle has radius √m and the one multiplier exp(-4π·m).
func TestCyclesAreJudgedAtTheStartsTotals(t *testing.T) {
	const rates = "g=p*m-x^2-y^2\nu=g*x-y\nv=g*y+x\npar p=1\n@ total=100\n"
	for name, source := range map[string]string{
		"one law":    "m=x+z\n" + rates + "x'=u\ny'=v\nz'=-u\ninit x=0.2,z=-0.1",
		"large pool": "m=(x+z/1000)/20\n" + rates + "x'=u\nz'=-1000*u\ny'=v\ninit x=0.2,z=1800",
		"two laws":   "m=(x+z)*(y+w)\n" + rates + "x'=u\nw'=-v\ny'=v\nz'=-u\ninit x=0.2,z=0.3,w=0.2",
	} {
		t.Run(name, func(t *testing.T) {
			c := reachedCycle(t, source)
			if c.Stability != dynamics.Stable || len(c.Multipliers) != 1 {
				t.Fatalf("got %s, with the multipliers %v", c.Stability, c.Multipliers)
			}
			got := []float64{c.Period, c.Max[0], real(c.Multipliers[0])}
			if want := []float64{2 * math.Pi, math.Sqrt(0.1), math.Exp(-0.4 * math.Pi)}; !allNear(got, want, 1e-7) {
				t.Errorf("got the period, radius and multiplier %v, want %v", got, want)
			}
			along := onlyCycle(t, cyclesAcross(t, source, first(0.5, 3)).At(2.5))
			if !near(along.Max[0], 0.5, 1e-7) || !near(real(along.Multipliers[0]), math.Exp(-math.Pi), 1e-6) {
				t.Errorf("at p = 2.5, got the radius %v and the multipliers %v", along.Max[0], along.Multipliers)
			}
		})
	}
}

func TestABurstingCycleHasAllItsSpikes(t *testing.T) {
	c := reachedCycle(t, cycleCase(t, "burster.ode"))
	if !near(c.Period, 430.78, 2e-5) || c.Peaks[0] != 9 || c.Stability != dynamics.Stable {
		t.Errorf("got the period %v, the peaks %v, %s", c.Period, c.Peaks, c.Stability)
	}
}
