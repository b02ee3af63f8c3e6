package presets_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// The nullclines cross at x = (K1 - a12·K2)/(1 - a12·a21), and likewise for y.
func TestCompetitionFollowsItsClosedForms(t *testing.T) {
	step := lessons(t, "lotka-volterra-competition")
	step(1).wantSettlesAt(80, 40)
	step(2).wantSettlesAt(100, 0)
	step(2).want("x starts far behind", step(2).Values.Start[1] > 10*step(2).Values.Start[0])
	step(3).wantPoints(dynamics.Transcritical, 1)
	step(4).wantValues("the saddle", step(4).equilibria()[0].State, 40, 40)
	step(4).wantSettlesAt(100, 0)
	step(4).pinned().wantSettlesAt(0, 100)
	for _, size := range []float64{1, 30, 120} {
		l := step(5)
		l.Values.Start = []float64{1.01 * size, size}
		l.wantSettlesAt(100, 0)
		l.Values.Start = []float64{size, 1.01 * size}
		l.wantSettlesAt(0, 100)
	}
	step(6).with("a12", 0.9).with("a21", 0.9).wantSettlesAt(100/1.9, 100/1.9)
	step(6).with("a12", 1.1).with("a21", 0.9).wantSettlesAt(0, 100)
	step(6).with("a12", 0.9).with("a21", 1.1).wantSettlesAt(100, 0)
}

// A consumer alone leaves R* = H·D/(g-D), and holds the rest of the supply. It washes out where R* = S.
func TestResourceCompetitionFollowsItsClosedForms(t *testing.T) {
	step := lessons(t, "resource-competition")
	step(1).wantSettlesAt(1, 0, 9)
	step(2).wantSettlesAt(2.0/3, 10-2.0/3, 0)
	run := step(2).run()
	boom := peaks(run.Series[2])[0]
	step(2).want("the opportunist booms first", run.Series[2][boom] > 3*run.Series[1][boom])
	step(3).wantSettlesAt(2.0/3, 20-2.0/3, 0)
	step(4).wantSettlesAt(8.0/3, 0, 10-8.0/3)
	alone := step(4)
	alone.Values.Start = []float64{10, 1, 0}
	alone.wantSettlesAt(4, 6, 0)

	step(5).wantPoints(dynamics.Transcritical, 2.0/3, 2.0/3, 10.0/11, 20.0/14)
	step(5).with("D", 1.45).wantSettlesAt(10, 0, 0)
	for _, b := range step(5).diagram().Branches {
		for _, p := range b.Points {
			both := min(p.State[1], p.State[2]) > closedFormTolerance
			step(5).want("both persist only at D = 2/3", !both || near(p.Value, 2.0/3, closedFormTolerance))
		}
	}
}

// crowdedHosts is the equilibrium of nicholson-bailey with crowding q, and the determinant of its Jacobian.
func crowdedHosts(q float64) (hosts, parasitoids, determinant float64) {
	const a = 0.05
	parasitoidsAt := func(h float64) float64 { return (math.Ln2 - q*h) / a }
	hosts = bisect(func(h float64) float64 {
		return h*(1-math.Exp(-a*parasitoidsAt(h))) - parasitoidsAt(h)
	}, 1/a, 2*math.Ln2/a)
	parasitoids = parasitoidsAt(hosts)
	return hosts, parasitoids, a * hosts * (1 - q*hosts*math.Exp(-a*parasitoids))
}

// Without crowding, P = ln(R)/a and H = R·P/(c(R-1)), and the determinant is R·ln(R)/(R-1), which exceeds 1.
func TestNicholsonBaileyFollowsItsClosedForms(t *testing.T) {
	const a = 0.05
	step := lessons(t, "nicholson-bailey")
	e := step(1).equilibria()[0]
	step(1).wantValues("the equilibrium", e.State, 2*math.Ln2/a, math.Ln2/a)
	step(1).wantValues("the eigenvalues", moduli(e), math.Sqrt(2*math.Ln2), math.Sqrt(2*math.Ln2))
	s := step(1).run().Series
	step(1).want("the swings widen", len(peaks(s[0])) >= 3 && slices.IsSorted(heights(s[0])))
	for k, peak := range peaks(s[0]) {
		lag := peaks(s[1])[k] - peak
		step(1).want("the parasitoid peaks after its host", lag == 1 || lag == 2)
	}
	step(2).want("a trough is far below 1", slices.Min(step(2).run().Series[1]) < 1e-3)
	wantClosedCurve(step(3))

	hosts, parasitoids, _ := crowdedHosts(0.015)
	step(4).wantSettlesAt(hosts, parasitoids)
	step(5).wantPoints(dynamics.NeimarkSacker, bisect(func(q float64) float64 {
		_, _, determinant := crowdedHosts(q)
		return determinant - 1
	}, 0.005, 0.02))
	step(5).wantPoints(dynamics.Transcritical, a*math.Ln2) // where the hosts' ceiling ln(R)/q is 1/(a·c)

	// Half the hosts must escape, those in the refuge among them.
	parasitoids = math.Log((1-0.35)/(0.5-0.35)) / a
	step(6).wantSettlesAt(2*parasitoids, parasitoids)
}

// wantClosedCurve holds that a late point's angle about the equilibrium, in logarithms, fixes its distance.
func wantClosedCurve(l lesson) {
	const transient, generations = 1000, 5000
	const widestGap = 0.1 // between neighbours on a curve about 10 across
	l.t.Helper()
	l.Values.Time = generations
	centre := l.equilibria()[0].State
	s := l.run().Series
	var points [][2]float64
	for k := transient; k < generations; k++ {
		points = append(points, [2]float64{math.Log(s[0][k] / centre[0]), math.Log(s[1][k] / centre[1])})
	}
	slices.SortFunc(points, func(p, q [2]float64) int {
		return cmp.Compare(math.Atan2(p[1], p[0]), math.Atan2(q[1], q[0]))
	})
	gap := 0.0
	for k, p := range points {
		next := points[(k+1)%len(points)]
		gap = max(gap, math.Hypot(p[0]-next[0], p[1]-next[1]))
	}
	l.want(fmt.Sprint("the points fill a closed curve, with a gap of ", gap), gap < widestGap)
}

// Without births, S + I - ln(S)/R0 is constant. That gives the peak, at S = 1/R0, and the final size.
func TestEpidemicFollowsItsClosedForms(t *testing.T) {
	const drawnPeak = 1e-2 // a run's highest row is only near its peak
	step := lessons(t, "sir")
	var height, time [2]float64
	for k, r0 := range []float64{3, 1.8} {
		l := step(k + 1)
		infected := func(s float64) float64 { return 1 - s + math.Log(s/0.99)/r0 }
		spared := bisect(infected, 0.001, 1/r0)
		l.wantSettlesAt(spared, 0, 1-spared)
		run := l.run()
		tops := peaks(run.Series[1])
		height[k] = run.Series[1][tops[0]]
		time[k] = run.Times[tops[0]]
		l.want("there is one peak", len(tops) == 1 && near(height[k], infected(1/r0), drawnPeak))
	}
	step(2).want("the peak is later and less than half as high", time[1] > time[0] && height[1] < height[0]/2)

	// With births, S = 1/R0 and I = mu(R0(1-p) - 1)/beta.
	step(3).wantSettlesAt(1.0/3, 0.04/1.5, 2.0/3-0.04/1.5)
	waves := heights(step(3).run().Series[1])
	slices.Reverse(waves)
	step(3).want("the waves shrink", len(waves) >= 3 && slices.IsSorted(waves))
	step(4).wantPoints(dynamics.Transcritical, 0.48+0.02)
	step(5).wantSettlesAt(0.25, 0, 0.75)
	step(6).wantPoints(dynamics.Transcritical, 1-1.0/3)
	step(6).with("p", 0.5).wantSettlesAt(1.0/3, 0.01/1.5, 2.0/3-0.01/1.5)
}
