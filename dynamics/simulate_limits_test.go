package dynamics_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// lastRow samples a run, and also returns the least value in any of its rows.
func lastRow(t *testing.T, source string) (last []float64, least float64, ending dynamics.Ending) {
	t.Helper()
	m, v := parse(t, source)
	least = math.Inf(1)
	ending = must(m.Sample(t.Context(), v, dynamics.Accuracy{MaxSteps: 300_000}, 500,
		func(_ float64, row []float64) error {
			last = slices.Clone(row)
			least = min(least, slices.Min(row))
			return nil
		}))(t)
	return last, least, ending
}

// checkEnds wants each run to finish on its row, with no warning.
func checkEnds(t *testing.T, tolerance float64, rows map[string][]float64) {
	t.Helper()
	for source, want := range rows {
		last, _, ending := lastRow(t, source)
		warned := ending.Slid || ending.Coarse || ending.Grazed || ending.Underflowed
		if ending.Stop != dynamics.StopFinished || warned || !allNear(last, want, tolerance) {
			t.Errorf("%q: got %v and %+v, want %v", source, last, ending, want)
		}
	}
}

func caseSource(t *testing.T, name string) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/" + name + ".ode"))(t))
}

func TestAStateCreepsThroughAJump(t *testing.T) {
	n := func(time float64) float64 { return 100 / (1 + 99*math.Exp(-time/10)) }
	threshold := caseSource(t, "threshold")
	checkEnds(t, 1e-7, map[string][]float64{
		threshold:                {n(200), 1},
		threshold + "@ total=70": {n(70), 1 - math.Exp(10*math.Log(891)-70)},
		"y'=heav(-x-1e6)\nx'=-1e-3\ninit x=-999999\n@ total=3000": {2000, -1000002},
		"x'=-x/100\ny'=1e9*heav(1e-9-x)\ninit x=1e-8\n@ total=300": {
			1e-8 * math.Exp(-3), 1e9 * (300 - 100*math.Ln10),
		},
		"x'=1e-4*x\ny'=flr(x)-1\ninit x=1.9\n@ total=1000": {
			1.9 * math.Exp(0.1), 1000 - 1e4*math.Log(2/1.9),
		},
		"a'=a/9\nb'=b/9\ny'=heav(a-2)+heav(b-2)\ninit a=1,b=1\n@ total=9": {math.E, math.E, 18 * (1 - math.Ln2)},
	})
}

func TestBriefSwitchesAreNotMissed(t *testing.T) {
	width := 2 * math.Acos(0.999)
	checkEnds(t, 1e-6, map[string][]float64{
		"x'=heav(sin(t)-0.999)\n@ total=2000":                                 {319 * width},
		"x'=heav(1e-4-(t-33.3)^2)\n@ total=1000":                              {0.02},
		"x'=heav(0.01-mod(t,1))\n@ total=500":                                 {5},
		"x'=y\ny'=-x\nz'=heav(x-0.999)\ninit y=1\n@ total=20":                 {math.Sin(20), math.Cos(20), 3 * width},
		"x'=1e30*heav(t-1)*(2-x)\ninit x=5\n@ total=2\n#: state x population": {2},
	})
}

func TestSlidingIsRightAndFlagged(t *testing.T) {
	for source, want := range map[string][]float64{
		"x'=1-3*heav(x-2)\n@ total=1000":                               {2},
		"x'=1-3*heav(x-1)\ny'=1-2*heav(y-2)\nz'=heav(x-1)\n@ total=10": {1, 2, 3},
		"x'=2-4*heav(x-t-1)\n@ total=5":                                {6},
	} {
		last, _, ending := lastRow(t, source)
		if ending.Stop != dynamics.StopFinished || !ending.Slid || !allNear(last, want, 2e-3) {
			t.Errorf("%q: got %v and %+v, want %v", source, last, ending, want)
		}
	}
}

func TestStatesThatVanishTogetherKeepTheirDigits(t *testing.T) {
	last, least, _ := lastRow(t, caseSource(t, "seir")+"@ total=20")
	if least < 0 || !near(last[0], 0.05283345, 1e-6) || !near(last[2], 8.260584e-4, 1e-6) {
		t.Errorf("got %v, and the least value %g", last, least)
	}
	// The stages of a chain hold the Poisson probabilities.
	var chain strings.Builder
	poisson := []float64{math.Exp(-100)}
	for k := 1; k <= 25; k++ {
		fmt.Fprintf(&chain, "x%d'=x%d-x%d\n", k, k-1, k)
		poisson = append(poisson, poisson[k-1]*100/float64(k))
	}
	checkEnds(t, 1e-6, map[string][]float64{
		"x0'=-x0\n" + chain.String() + "init x0=1\n@ total=100": poisson,
		"a'=b-2*a\nb'=a-2*b\ninit a=2e9\n@ total=300":           {1e9 * math.Exp(-300), 1e9 * math.Exp(-300)},
		// The sum falls to exp(-200), and comes back.
		"a'=b-a+(t-20)*a\nb'=a-b+(t-20)*b\ninit b=2\n@ total=40": {1, 1},
		"x'=-sqrt(x)\ny'=1\ninit x=1\n@ total=5":                 {0, 5},
	})
}

func TestNoSizeIsTakenForInfinity(t *testing.T) {
	checkEnds(t, 1e-7, map[string][]float64{
		caseSource(t, "huge"):                               {1e40},
		"x'=x*(1+x/1e250)\ninit x=-1\n@ total=900":          {-1e250},
		"x'=x*(1-x/1e-280)\ninit x=1e-285\n@ total=90":      {1e-280},
		"x'=x^2*(1-x/1e40)\ninit x=1\n@ total=2":            {1e40},
		"x(t+1)=2*x/(1+x/1e200)\ninit x=1\n@ total=900":     {1e200},
		"x(t+1)=x^2/(x+1e-200)+1e-200\ninit x=0\n@ total=2": {1.5e-200},
		"x'=x\ny'=x^4/(1+x^4)-y\ninit x=1\n@ total=600":     {math.Exp(600), 1},
	})
}

func TestBlowUpsAndOverflowsAreToldApart(t *testing.T) {
	const unbounded, undefined = dynamics.StopUnbounded, dynamics.StopUndefined
	for source, want := range map[string]dynamics.Ending{
		"x'=1e40*x^2\ninit x=1e-40":          {Stop: unbounded, Time: 1},
		"y'=-y\nx'=-x^2\ninit x=-0.5,y=1e50": {Stop: unbounded, Time: 2, Culprit: 1},
		"x'=1/(1-t)^2":                       {Stop: unbounded, Time: 1},
		"x'=1/(1-t)^3":                       {Stop: unbounded, Time: 1},
		"x'=7/(3.3-t)^2-x":                   {Stop: unbounded, Time: 3.3},
		"x'=1/(100-x)^3\n@ total=1e8":        {Stop: undefined, Time: 2.5e7},
		"x'=x\ninit x=1\n@ total=800":        {Stop: unbounded, Time: 305 * math.Ln10, OutOfRange: true},
		"x'=exp(x)\ninit x=800":              {Stop: undefined, OutOfRange: true},
		"x(t+1)=1e7*x\ninit x=1\n@ total=99": {Stop: unbounded, Time: 44, OutOfRange: true},
		"x(t+1)=1/(x-1)\ninit x=2":           {Stop: undefined, Time: 2},
		// This falls to exp(-8000), from where it would grow again.
		"x(t+1)=x*exp(10*(1-x))\ninit x=0.1": {Stop: undefined, Time: 3, OutOfRange: true},
	} {
		_, _, got := lastRow(t, source)
		sameReason := got.Stop == want.Stop && got.OutOfRange == want.OutOfRange && got.Culprit == want.Culprit
		if !sameReason || !near(got.Time, want.Time, 1e-6) {
			t.Errorf("%q: got %+v, want %+v", source, got, want)
		}
	}
}

// In the switching model with n = 4, (x1/x2)⁴ overflows long before x1 does. The predator grows as fast as x1,
// at 0.02, so -mu + delta2·beta2·x2 = 0.02 and x2 = 5.
func TestAnOverflowInAFormulaIsNoCollapse(t *testing.T) {
	last, _, ending := lastRow(t, `g1=0.01*x1*y/(1+(x1/x2)^4)
g2=0.02*x2*y/(1+(x2/x1)^4)
x1'=0.02*x1+0.006*x2-g1
x2'=-0.005*x2+0.006*x1-g2
y'=-0.01*y+0.1*g1+0.3*g2
init x1=3.1,x2=2.9,y=0.135
#: state x2 population
@ total=12000`)
	if ending.Stop != dynamics.StopFinished || last[0] < 1e100 || !near(last[1], 5, 1e-7) {
		t.Errorf("got %v and %+v", last, ending)
	}
}

func TestDoubtfulRunsAreFlagged(t *testing.T) {
	for source, want := range map[string]dynamics.Ending{
		"x'=1-x\ny'=heav(x-1)\n@ total=100":                       {Grazed: true},
		"x'=x*(1-x)\ny'=heav(x-1)\ninit x=0.1\n@ total=100":       {Grazed: true},
		"x'=1-x\ny'=max(x,1)\n@ total=100":                        {},
		"a'=b-a+(t-50)*a\nb'=a-b+(t-50)*b\ninit b=2\n@ total=100": {Underflowed: true},
		"x'=-x*(ln(x)+650)\ninit x=1":                             {Underflowed: true},
		"a'=b-2*a\nb'=a-2*b\ninit a=1\n@ total=1000":              {},
		"x'=-x*(1+x)\ninit x=1\n@ total=1000":                     {},
		"x'=a\npar a=exp(-1000)":                                  {},
	} {
		_, _, got := lastRow(t, source)
		if got.Stop != dynamics.StopFinished || got.Grazed != want.Grazed || got.Underflowed != want.Underflowed {
			t.Errorf("%q: got %+v, want %+v", source, got, want)
		}
	}
}

func TestSampleIsCancelledWithinAStep(t *testing.T) {
	m, v := parse(t, "x'=0")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	rows := 0
	_, err := m.Sample(ctx, v, dynamics.Accuracy{}, 1e9, func(float64, []float64) error {
		rows++
		if rows == 10 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || rows > 100 {
		t.Errorf("got %v after %d rows", err, rows)
	}
}
