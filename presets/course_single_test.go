package presets_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics"
)

// With an effort E the model is a logistic of rate r-E and capacity K(1-E/r).
func TestLogisticHarvestFollowsItsClosedForms(t *testing.T) {
	const r, capacity = 0.8, 100.0
	step := lessons(t, "logistic-harvest")
	for k, effort := range []float64{0, r / 2, 1.5 * r / 2} {
		l := step(k + 1)
		level := capacity * (1 - effort/r)
		run := l.run()
		var x, yield []float64
		for _, time := range run.Times {
			x = append(x, level/(1+(level/l.Values.Start[0]-1)*math.Exp((effort-r)*time)))
			yield = append(yield, effort*last(x))
		}
		l.wantValues("the run", run.Series[0], x...)
		l.wantValues("the yield", run.Series[1], yield...)
		l.wantSettlesAt(level)
	}
	step(1).want("it opens as the plain logistic", step(1).Values.Equal(step(1).Model.Default.Values))
	step(4).wantPoints(dynamics.Transcritical, r)

	// A quota Q leaves (K/2)(1 ± sqrt(1 - 4Q/(rK))).
	step(5).wantLevels(25, 75)
	step(5).wantSettlesAt(75)
	step(5).want("the pin is lost", step(5).pinned().outcome().Kind == dynamics.OutcomeCollapse)
	step(7).wantPoints(dynamics.Fold, r*capacity/4)
	step(7).wantValues("the state at the fold", step(7).diagram().Points[0].State, capacity/2)

	// With u = x-K/2, u' = -(1 + u²·r/K) at a quota of 21, which integrates to an arctangent.
	root := math.Sqrt(r / capacity)
	step(6).wantValues("the collapse", []float64{step(6).outcome().Time}, 2*math.Atan(root*capacity/2)/root)
	step(6).want("it lingers near 50", shareWithin(step(6).run(), 40, 60) > 0.5)
}

// The positive equilibria solve r(x/A-1)(1-x/K) = m, whose left side peaks at r(K-A)²/(4AK), for x = (A+K)/2.
func TestAlleeFollowsItsClosedForms(t *testing.T) {
	step := lessons(t, "allee")
	step(1).wantLevels(0, 20, 100)
	step(1).wantSettlesAt(100)
	step(1).want("it grows slowly at first", shareWithin(step(1).run(), 22, 32) > 2*shareWithin(step(1).run(), 60, 70))
	step(2).wantSettlesAt(0)
	step(2).pinned().wantSettlesAt(100)
	step(3).wantLevels(0, 40, 80)
	step(3).wantSettlesAt(80)
	step(3).pinned().wantSettlesAt(0)
	step(4).wantLevels(0)
	step(4).want("it pauses near 60", shareWithin(step(4).run(), 50, 70) > 2*shareWithin(step(4).run(), 20, 40))
	step(5).wantPoints(dynamics.Fold, 0.5*80*80/(4*20*100))
	for _, b := range step(5).diagram().Branches {
		for _, p := range b.Points {
			step(5).want("zero is stable", p.State[0] > 0 || p.Stability == dynamics.Stable)
		}
	}
}

// The folds lie on r = 2x³/(1+x²)², K = 2x³/(x²-1), whose cusp is at x = √3.
func TestBudwormFollowsItsClosedForms(t *testing.T) {
	step := lessons(t, "spruce-budworm")
	level := func(r, low, high float64) float64 {
		return bisect(func(x float64) float64 { return r*(1-x/10) - x/(1+x*x) }, low, high)
	}
	step(1).wantLevels(0, level(0.3, 0, 1))
	step(1).wantSettlesAt(level(0.3, 0, 1))
	// At r = 1/2 the cubic is (x-2)(x²-8x+5).
	step(2).wantLevels(0, 4-math.Sqrt(11), 2, 4+math.Sqrt(11))
	step(2).wantSettlesAt(4 + math.Sqrt(11))
	step(2).pinned().wantSettlesAt(4 - math.Sqrt(11))
	step(3).wantLevels(0, level(0.58, 5, 10))
	step(3).want("they creep up for long", shareWithin(step(3).run(), 0, 2) > 0.3)
	step(4).wantSettlesAt(level(0.45, 5, 10))
	step(4).pinned().wantSettlesAt(level(0.45, 0, 1))

	fold := func(low, high float64) float64 {
		x := bisect(func(x float64) float64 { return 2*x*x*x - 10*(x*x-1) }, low, high)
		return 2 * x * x * x / ((1 + x*x) * (1 + x*x))
	}
	step(5).wantPoints(dynamics.Fold, fold(2, 10), fold(1, 2))
	cusp := 3 * math.Sqrt(3)
	step(6).with("K", cusp-0.01).wantPoints(dynamics.Fold)
	step(6).want("there are two folds above the cusp", len(step(6).with("K", cusp+0.01).diagram().Points) == 2)
}

// rickerReturn gives u = x/K after some generations, and its derivative by the first u.
func rickerReturn(r, u float64, generations int) (next, slope float64) {
	slope = 1
	for range generations {
		growth := math.Exp(r * (1 - u))
		slope *= growth * (1 - r*u)
		u *= growth
	}
	return u, slope
}

func TestRickerFollowsItsClosedForms(t *testing.T) {
	step := lessons(t, "ricker")
	step(1).want("it climbs without overshoot", slices.IsSorted(step(1).run().Series[0]))
	swings := heights(step(2).run().Series[0])
	slices.Reverse(swings)
	step(2).want("the overshoots shrink", len(swings) > 3 && swings[0] > 100 && slices.IsSorted(swings))
	step(2).wantValues("the slope", []float64{real(step(2).equilibria()[0].Eigenvalues[0])}, 1-1.8)
	step(3).wantPoints(dynamics.Flip, 2)

	run, pin := step(5).run().Series[0], step(5).pinned().run().Series[0]
	apart := 0.0
	for k := range 20 {
		apart = max(apart, math.Abs(run[k]-pin[k]))
	}
	step(5).want("runs one percent apart part by K", near(pin[0], 1.01*run[0], stateTolerance) && apart > 100)

	// The two values of period 2 add up to 2K. Period 3 opens where the third return touches the diagonal.
	doubling := bisect(func(r float64) float64 {
		u := bisect(func(u float64) float64 { return u*math.Exp(r*(1-u)) - (2 - u) }, 0.01, 0.9)
		_, slope := rickerReturn(r, u, 2)
		return slope + 1
	}, 2.2, 2.6)
	window := bisect(func(r float64) float64 {
		u := bisect(func(u float64) float64 {
			_, slope := rickerReturn(r, u, 3)
			return slope - 1
		}, 0.28, 0.38)
		next, _ := rickerReturn(r, u, 3)
		return next - u
	}, 3.05, 3.15)
	points := step(6).diagram().Points
	firstOf := func(period float64) float64 {
		return points[slices.IndexFunc(points, func(p dynamics.Bifurcation) bool { return p.Period == period })].Value
	}
	step(6).wantValues("the points of periods 2 and 3", []float64{firstOf(2), firstOf(3)}, doubling, window)
}

// The growth factor solves λ³ - s3·λ² = f·s1·s2, and the stable stages are as f/λ : f·s1/λ² : 1.
func TestStageStructureFollowsItsClosedForms(t *testing.T) {
	step := lessons(t, "stage-structure")
	growth := func(l lesson) []float64 { return moduli(l.equilibria()[0])[2:] }
	factor := func(f, s3 float64) float64 {
		return bisect(func(x float64) float64 { return x*x*(x-s3) - f*0.4*0.6 }, s3, 2)
	}
	step(1).wantValues("the growth factor", growth(step(1)), 1.2)
	step(1).want("the stages wobble", len(peaks(step(1).run().Series[0])) > 0)
	for _, l := range []lesson{step(2), step(2).pinned()} {
		l.Values.Time = 60
		s := l.run().Series
		adults := last(s[2])
		l.wantValues("the stages", []float64{6 * last(s[0]) / adults, 6 * last(s[1]) / adults}, 15, 5)
		l.wantValues("the last year's growth", []float64{adults / s[2][59]}, 1.2)
	}
	step(3).wantValues("the growth factor", growth(step(3)), factor(1, 0.7))
	lifetime := step(3)
	lifetime.Values.Start = []float64{1, 0, 0}
	lifetime.Values.Time = 100
	adultYears := floats.Sum(lifetime.with("f", 0).run().Series[2])
	step(3).wantValues("the young that one leaves, at one a year", []float64{adultYears}, 0.8)
	step(4).wantValues("the growth factor", growth(step(4)), factor(1, 0.7*8/7))
	step(4).want("survival does what births do not", growth(step(4))[0] > 1 && growth(step(3).with("f", 8.0/7))[0] < 1)

	size := math.Cbrt(5 * 0.4 * 0.6)
	step(5).wantValues("the eigenvalues", moduli(step(5).equilibria()[0]), size, size, size)
	step(5).wantValues("the adults", step(5).run().Series[2][:7], 10, 0, 0, 12, 0, 0, 14.4)

	// With crowding there are (R0-1)/crowding adults, where R0 = 2.4.
	step(6).wantSettlesAt(175, 70, 140)
	step(7).wantPoints(dynamics.Transcritical, 1.25)
	step(7).with("crowding", 0.04).wantPoints(dynamics.Transcritical, 1.25)
}
