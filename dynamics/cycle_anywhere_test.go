package dynamics_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func wantEnds(t *testing.T, b dynamics.CycleBranch, first, last dynamics.End) {
	t.Helper()
	if b.Ends != [2]dynamics.End{first, last} {
		t.Errorf("got the ends %v, from %v to %v", b.Ends, b.Values[0], b.Values[len(b.Values)-1])
	}
}

func cyclePointsOfKind(c *dynamics.CycleDiagram, kind dynamics.PointKind) []float64 {
	var values []float64
	for _, p := range c.Points {
		if p.Kind == kind && p.Converged {
			values = append(values, p.Value)
		}
	}
	return values
}

func wantPeriodAt(t *testing.T, c *dynamics.CycleDiagram, value, period float64, stability dynamics.Stability) {
	t.Helper()
	cycle := onlyCycle(t, c.At(value))
	if !near(cycle.Period, period, 1e-6) || cycle.Stability != stability || cycle.Approximate {
		t.Errorf(
			"at %v: got the period %v, %s, approximate %v",
			value,
			cycle.Period,
			cycle.Stability,
			cycle.Approximate,
		)
	}
}

func TestACanardIsOneBranch(t *testing.T) {
	source := strings.Replace(cycleCase(t, "canard.ode"), "eps=0.01", "eps=0.001", 1)
	c := cyclesAcross(t, source, first(0.4, 0.6))
	b := onlyCycleBranch(t, c)
	wantEnds(t, b, dynamics.EndHopf, dynamics.EndRange)
	exploding := 0
	for i, cycle := range b.Cycles[1:] {
		if cycle.Max[0] > 1.4 && cycle.Max[0] < 1.95 {
			exploding++
			if !near(b.Values[i+1], 0.49962082, 1e-7) {
				t.Errorf("a canard lies at %v", b.Values[i+1])
			}
		}
		if b.Values[i+1] > b.Values[i] || cycle.Stability == dynamics.Unstable {
			t.Errorf("cycle %d is %s, at %v after %v", i+1, cycle.Stability, b.Values[i+1], b.Values[i])
		}
	}
	if exploding < 3 || len(c.Points) > 0 || len(c.Caveats) > 0 {
		t.Errorf("got %d canards, the points %v and the caveats %q", exploding, c.Points, c.Caveats)
	}
	wantPeriodAt(t, c, 0.45, 4578.982, dynamics.Stable)
	if m := c.At(0.45)[0].Multipliers[0]; real(m) < 0 {
		t.Errorf("a cycle in the plane has the multiplier %v", m)
	}
}

func TestRelaxationCyclesReachTheirSaddleNode(t *testing.T) {
	c := cyclesAcross(t, cycleCase(t, "slow-inhibitor.ode"), first(8, 20))
	wantEnds(t, onlyCycleBranch(t, c), dynamics.EndHopf, dynamics.EndPeriod)
	if got := cyclePointsOfKind(c, dynamics.SNIC); !allNear(got, []float64{9.063088}, 1e-6) {
		t.Errorf("got the points %+v", c.Points)
	}
	if folds := cyclePointsOfKind(c, dynamics.CycleFold); len(folds) != 1 {
		t.Errorf("got the folds %v", folds)
	}
	wantPeriodAt(t, c, 9.5, 1216.951, dynamics.Stable)
}

func TestTheTorusOfThePeroxidaseReaction(t *testing.T) {
	c := cyclesAcross(t, cycleCase(t, "peroxidase.ode"), first(0.5, 1.2))
	wantEnds(t, onlyCycleBranch(t, c), dynamics.EndHopf, dynamics.EndRange)
	if got := cyclePointsOfKind(c, dynamics.NeimarkSacker); !allNear(got, []float64{0.825202}, 1e-6) {
		t.Errorf("got the points %+v", c.Points)
	}
}

// repelling adds a state with the multiplier exp(12π), too large for shooting. The unit circle is born at p = -1.
const repelling = "par p=-0.5\ng=min(p+1,0.5)*2-x^2-y^2\nx'=g*x-y\ny'=g*y+x\nw'=6*(w-x)\ninit x=1\n"

func TestBifurcationsOfAVeryUnstableCycle(t *testing.T) {
	for name, c := range map[string]struct {
		equations string
		kind      dynamics.PointKind
		// branches counts those of the diagram, and cycles those at p = 0.75.
		branches, cycles int
		// period and reach are those of the last cycle at p = 0.75 along which u moves.
		period, reach float64
	}{
		"torus": {
			equations: "u'=(p-0.5)*u-0.3*v\nv'=0.3*u+(p-0.5)*v",
			kind:      dynamics.NeimarkSacker, branches: 1, cycles: 1,
		},
		// In axes that turn by half the angle, these are a' = (p - 1/2)a - a³ and b' = -b, to third order.
		"doubling": {
			equations: "m=(p-1.5)/2-u^2-v^2\nd=(p+0.5)/2\nu'=m*u+d*(x*u+y*v)-v/2\nv'=m*v+d*(y*u-x*v)+u/2",
			kind:      dynamics.Flip, branches: 2, cycles: 2, period: 4 * math.Pi, reach: 0.5,
		},
		"pitchfork": {
			equations: "u'=(p-0.5)*u-u^3",
			kind:      dynamics.CycleBranchPoint, branches: 2, cycles: 3, period: 2 * math.Pi, reach: 0.5,
		},
		"transcritical": {
			equations: "u'=(u-x+1-x^2-y^2)*(p-0.5-(u-x))-y+g*x",
			kind:      dynamics.CycleBranchPoint, branches: 2, cycles: 2, period: 2 * math.Pi, reach: 1.25,
		},
		"invasion": {
			equations: "u'=u*(p-0.5-u+1-x^2-y^2-2*(1-min(p+1,0.5)*2))\n#: state u population",
			kind:      dynamics.Transcritical, branches: 2, cycles: 2, period: 2 * math.Pi, reach: 0.25,
		},
	} {
		t.Run(name, func(t *testing.T) {
			m, v := parse(t, repelling+c.equations)
			sweep := first(-1.2, 1)
			hopf := dynamics.Bifurcation{
				Kind:      dynamics.Hopf,
				Value:     -1,
				State:     make([]float64, len(v.Start)),
				Frequency: 1,
			}
			equilibria := &dynamics.Diagram{Sweep: sweep, Points: []dynamics.Bifurcation{hopf}}
			d := must(m.FollowCycles(t.Context(), v, equilibria))(t)
			wantCyclePoints(t, d, c.kind, []float64{0.5}, 1e-7)
			cycles := d.At(0.75)
			if len(d.Branches) != c.branches || len(cycles) != c.cycles || len(d.Caveats) > 0 {
				t.Fatalf("got %d branches, %d cycles and the caveats %q", len(d.Branches), len(cycles), d.Caveats)
			}
			for _, cycle := range cycles {
				if !near(math.Log(real(cycle.Multipliers[0])), 6*cycle.Period, 1e-6) {
					t.Errorf("got the multipliers %v", cycle.Multipliers)
				}
			}
			isNew := func(cycle dynamics.Cycle) bool {
				return near(cycle.Period, c.period, 1e-8) && near(cycle.Max[3], c.reach, 1e-7)
			}
			if c.cycles > 1 && !slices.ContainsFunc(cycles, isNew) {
				t.Errorf("no cycle has the period %v and reaches %v", c.period, c.reach)
			}
		})
	}
}

func TestBautinsFoldOnAVeryUnstableCycle(t *testing.T) {
	c := cyclesAcross(t, "par p=-0.1\nq=x^2+y^2\ng=p+q-q^2\nx'=x*g-y\ny'=y*g+x\nw'=20*(w-x)\ninit x=0.1", first(-1, 1))
	wantCyclePoints(t, c, dynamics.CycleFold, []float64{-0.25}, 1e-8)
	wantEnds(t, onlyCycleBranch(t, c), dynamics.EndHopf, dynamics.EndRange)
}

// The cycles have (r² - 2)² + p² = 1. The corner lies outside them, and only rules out shooting.
func TestAnIsolaClosesOnce(t *testing.T) {
	const source = "par p=0\nq=min(x^2+y^2,9)\ng=1-(q-2)^2-p^2\nx'=x*g-y\ny'=y*g+x\ninit x=2"
	c := cyclesAcross(t, source, first(-2, 2))
	wantEnds(t, onlyCycleBranch(t, c), dynamics.EndClosed, dynamics.EndClosed)
	wantCyclePoints(t, c, dynamics.CycleFold, []float64{-1, 1}, 1e-8)
	if cycles := c.At(0.6); len(cycles) != 2 {
		t.Errorf("got %d cycles", len(cycles))
	}
}

// The circle of radius √p is pushed back beyond x = 1/2, and so slides along that line from p = 1/4 on.
func TestABranchThatBeginsToSlideSaysSo(t *testing.T) {
	c := cyclesAcross(t, "par p=0.1\ng=p-x^2-y^2\nx'=g*x-y-heav(x-0.5)\ny'=g*y+x\ninit x=0.1", first(-1, 1))
	b := onlyCycleBranch(t, c)
	wantEnds(t, b, dynamics.EndHopf, dynamics.EndBorder)
	if last := b.Values[len(b.Values)-1]; !near(last, 0.25, 1e-4) || len(c.Caveats) == 0 {
		t.Errorf("it ends at %v, with the caveats %q", last, c.Caveats)
	}
}

// The circle round (1, 0) has the radius √p.
func TestACycleThatTouchesZeroEndsThere(t *testing.T) {
	const source = "par p=0.5\ng=p-(x-1)^2-y^2\nx'=g*(x-1)-y\ny'=g*y+x-1\ninit x=1.5\n#: state x population"
	b := onlyCycleBranch(t, cyclesAcross(t, source, first(-1, 2)))
	wantEnds(t, b, dynamics.EndHopf, dynamics.EndBoundary)
	if last := b.Values[len(b.Values)-1]; !near(last, 1, 1e-4) {
		t.Errorf("it ends at %v", last)
	}
}

// In axes that turn by half the angle, a' = p(1 - p)a - a³: the doubled cycles last from p = 0 to 1.
func TestABubbleOfDoubledCyclesIsListedOnce(t *testing.T) {
	source := "par p=-0.5\n" + ring("1") + "m=(p*(1-p)-1)/2-u^2-v^2\nd=(p*(1-p)+1)/2\n" +
		"u'=m*u+d*(x*u+y*v)-v/2\nv'=m*v+d*(y*u-x*v)+u/2\ninit u=0.1"
	c := cyclesAcross(t, source, first(-0.6, 1.5))
	if flips := cyclePointsOfKind(
		c,
		dynamics.Flip,
	); len(c.Points) != 2 ||
		math.Abs(flips[0])+math.Abs(flips[1]-1) > 1e-7 {
		t.Errorf("got the points %+v", c.Points)
	}
	if len(c.Branches) != 2 || len(c.Caveats) > 0 {
		t.Fatalf("got %d branches, and the caveats %q", len(c.Branches), c.Caveats)
	}
	wantEnds(t, c.Branches[1], dynamics.EndFlip, dynamics.EndFlip)
	if cycles := c.At(0.5); len(cycles) != 2 || !near(cycles[1].Max[2], 0.5, 1e-7) {
		t.Errorf("got %d cycles", len(cycles))
	}
}

// The circle has the radius √p. Beyond x = 1/2 it turns faster, by a jump or along a ramp.
func TestABranchCrossesAThreshold(t *testing.T) {
	for turn, period := range map[string]float64{
		"1+heav(x-0.5)":   5 * math.Pi / 3,
		"max(1,2*x)":      4*math.Pi/3 + math.Log(2+math.Sqrt(3)),
		"1+9*heav(x-0.5)": 1.4 * math.Pi,
	} {
		t.Run(turn, func(t *testing.T) {
			source := "par p=1\ng=p-x^2-y^2\nturn=" + turn + "\nx'=g*x-turn*y\ny'=g*y+turn*x\ninit x=1\n"
			c := cyclesAcross(t, source, first(-1, 2))
			wantEnds(t, onlyCycleBranch(t, c), dynamics.EndHopf, dynamics.EndRange)
			wantPeriodAt(t, c, 1, period, dynamics.Stable)
			if got := c.At(1)[0].Multipliers[0]; !near(real(got), math.Exp(-2*period), 1e-4) {
				t.Errorf("got the multiplier %v", got)
			}
		})
	}
}

// Only the runs' lopsided cycles attract here, and the symmetric one is reached through their pitchfork.
func TestLorenzsSymmetricCycleIsFoundFromItsOffspring(t *testing.T) {
	const source = "x'=10*(y-x)\ny'=x*(r-z)-y\nz'=x*y-8/3*z\npar r=260\ninit x=1,y=1,z=200"
	c := cyclesAcross(t, source, first(240, 313.02))
	wantCyclePoints(t, c, dynamics.CycleBranchPoint, []float64{312.97353}, 1e-6)
	var stabilities []dynamics.Stability
	for _, cycle := range c.At(260) {
		stabilities = append(stabilities, cycle.Stability)
	}
	slices.Sort(stabilities)
	want := []dynamics.Stability{dynamics.Stable, dynamics.Stable, dynamics.Unstable}
	if len(c.Branches) != 2 || !slices.Equal(stabilities, want) {
		t.Errorf("got %d branches, and cycles that are %v", len(c.Branches), stabilities)
	}
}

// The radius squared is p/(1 - p). The corner is never reached, and only rules out shooting.
func TestCyclesThatGrowWithoutBoundSaySo(t *testing.T) {
	const source = "par p=0.5\nq=max(x^2+y^2,-1)\ng=p-q/(1+q)\nx'=g*x-y\ny'=g*y+x\ninit x=1"
	b := onlyCycleBranch(t, cyclesAcross(t, source, first(-1, 2)))
	wantEnds(t, b, dynamics.EndHopf, dynamics.EndUnbounded)
	if last := b.Values[len(b.Values)-1]; !near(last, 1, 1e-6) {
		t.Errorf("it ends at %v", last)
	}
}

// Shooting gives up while the second predator fades, when neither the parameter nor the period shows the way on.
func TestABranchWhosePredatorFadesDoesNotTurnBack(t *testing.T) {
	const source = "par d=0.289\nf=x/(1+x+0.155*y)\nx'=x*(1-x/6.232)-f*y-0.299*x*z\ny'=y*(1.473*f-d)\n" +
		"z'=z*(0.299*x-0.568)\ninit x=2,y=0.5,z=0.3\n@ total=300\n#: populations"
	c := cyclesAcross(t, source, first(0.05, 0.9))
	if len(c.Branches) != 2 || len(c.Points) != 1 || c.Points[0].Kind != dynamics.Transcritical {
		t.Fatalf("got %d branches, and the points %+v", len(c.Branches), c.Points)
	}
	both := c.Branches[0]
	wantEnds(t, both, dynamics.EndHopf, dynamics.EndBoundary)
	if last := both.Values[len(both.Values)-1]; !near(last, c.Points[0].Value, 1e-6) {
		t.Errorf("it ends at %v, and the invasion is at %v", last, c.Points[0].Value)
	}
}
