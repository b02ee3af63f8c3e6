package dynamics_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// diffusingChain has n patches with closed ends, between which x moves at the rate d. X in growth is the patch's own.
func diffusingChain(n int, growth string, d float64) string {
	in := func(patch string) string { return strings.ReplaceAll(growth, "X", patch) }
	return fmt.Sprintf("par d=%g\nx1'=%s+d*(x2-x1)\nx[2..%d]'=%s+d*(x[j-1]-2*x[j]+x[j+1])\nx%d'=%s+d*(x%d-x%d)\n",
		d, in("x1"), n-1, in("x[j]"), n, in(fmt.Sprint("x", n)), n-1, n)
}

// patchesAtEnd runs within a budget that explicit steps, or dense implicit ones, would pass many times over.
func patchesAtEnd(t *testing.T, m *dynamics.Model, v dynamics.Values, steps int) ([]float64, dynamics.Ending) {
	t.Helper()
	var last []float64
	accuracy := dynamics.Accuracy{RelTol: 1e-8, MaxSteps: steps}
	ending := must(m.Sample(t.Context(), v, accuracy, 2, func(_ float64, row []float64) error {
		last = slices.Clone(row)
		return nil
	}))(t)
	if ending.Stop != dynamics.StopFinished {
		t.Fatalf("it ends with %+v", ending)
	}
	return last, ending
}

func TestLargestStiffChainDecaysByItsModes(t *testing.T) {
	const n, d = 2000, 1e5
	m, v := parse(t, diffusingChain(n, "0", d)+"@ total=4")
	mode := func(k, i int) float64 { return math.Cos(math.Pi * float64(k) * (float64(i) + 0.5) / n) }
	for i := range v.Start {
		v.Start[i] = 3 + mode(1, i) + mode(n-1, i)
	}
	left := math.Exp(-4 * d * math.Pow(math.Sin(math.Pi/(2*n)), 2) * v.Time)
	last, ending := patchesAtEnd(t, m, v, 1000)
	for i, x := range last {
		if want := 3 + left*mode(1, i); !near(x, want, 1e-7) || !ending.Stiff {
			t.Fatalf("x%d = %v, want %v; %+v", i+1, x, want, ending)
		}
	}
}

// All patches are coupled through their mean, so that the Jacobian itself is full.
func TestStiffCouplingThroughASum(t *testing.T) {
	const mean = "m=sum(0,499)of(shift(x1,i'))/500\n@ total=2\n"
	for source, want := range map[string]float64{
		"x[1..500]'=-x[j]+1e6*(m-x[j])\ninit x[1..500]=1\ninit x1=501":           2 * math.Exp(-2),
		"x[1..500]'=x[j]*(1e6*(m-x[j])/m-1)\ninit x[1..500]=1\ninit x1=1.000001": math.Exp(-2),
	} {
		m, v := parse(t, mean+source)
		if last, _ := patchesAtEnd(t, m, v, 1500); !near(last[0], want, 1e-6) || !near(last[499], want, 1e-6) {
			t.Errorf("%q: x = %v and %v, want %v", source, last[0], last[499], want)
		}
		if !m.States[250].NonNegative {
			t.Errorf("%q: the patches keep their sign", source)
		}
	}
}

// An invasion is pulled by the tiny numbers ahead of it. The reference is Runge and Kutta's method at a short step.
func TestInvasionOfEmptyPatches(t *testing.T) {
	const n, d, h = 250, 0.5, 0.02
	m, v := parse(t, diffusingChain(n, "X*(1-X)", d)+"init x1=0.5\n@ total=150")
	rate := func(x, along []float64, time float64) []float64 {
		at := func(i int) float64 { return x[i] + time*along[i] }
		out := make([]float64, n)
		for i := range out {
			out[i] = at(i)*(1-at(i)) + d*(at(max(i-1, 0))-2*at(i)+at(min(i+1, n-1)))
		}
		return out
	}
	want := slices.Clone(v.Start)
	for range int(math.Round(v.Time / h)) {
		k1 := rate(want, want, 0)
		k2 := rate(want, k1, h/2)
		k3 := rate(want, k2, h/2)
		k4 := rate(want, k3, h)
		for i := range want {
			want[i] += h * (k1[i] + 2*k2[i] + 2*k3[i] + k4[i]) / 6
		}
	}
	last, ending := patchesAtEnd(t, m, v, 3000)
	for i, x := range last {
		if math.Abs(x-want[i]) > 1e-5 || ending.Underflowed {
			t.Fatalf("x%d = %v, want %v; %+v", i+1, x, want[i], ending)
		}
	}
	if want[n-1] > 0.01 || want[n/2] < 0.99 {
		t.Error("the front should lie within the chain")
	}
}

func TestUnderflowInManyPatchesIsReportedIfItMatters(t *testing.T) {
	for growth, want := range map[string]bool{"-10*X": false, "(t-90)*X/4": true} {
		m, v := parse(t, diffusingChain(40, growth, 1)+"init x[1..40]=1\n@ total=100")
		if _, ending := patchesAtEnd(t, m, v, 20_000); ending.Underflowed != want {
			t.Errorf("%s: %+v", growth, ending)
		}
	}
}

func TestOnePatchAmongManyCollapses(t *testing.T) {
	m, v := parse(t, "x[1..99]'=x[j]*(1-x[j])\nx100'=-x100*(2/x100)\ninit x[1..100]=1\n#: populations")
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	if run.Stop != dynamics.StopCollapse || run.Culprit != 99 || !near(run.Time, 0.5, 1e-6) {
		t.Errorf("got %+v", run.Ending)
	}
}

func TestOversizedModelsSayWhatTheyCannotDo(t *testing.T) {
	const reason = "up to 200 states, and the model has 201"
	m, v := parse(t, diffusingChain(201, "X*(1-X)", 1))
	equilibria := must(m.Equilibria(t.Context(), v, nil))(t)
	outcome := must(m.Outcome(t.Context(), v, nil))(t)
	if !strings.Contains(equilibria.Caveat, reason) || !strings.Contains(outcome.Reason, reason) {
		t.Errorf("got %+v and %+v", equilibria, outcome)
	}
	// With x3 = 0, the first patch does not change where x2 = x1².
	plane := dynamics.Range{Min: 0, Max: 1}
	across, up := dynamics.Slice{State: 0, Range: plane}, dynamics.Slice{State: 1, Range: plane}
	curves := must(m.Nullclines(v, across, up, 20))(t)
	for _, segment := range curves[0] {
		if x := segment.From; math.Abs(x[1]-x[0]*x[0]) > 1e-3 {
			t.Errorf("%v is not on the nullcline", x)
		}
	}
	if len(curves[0]) < 20 {
		t.Errorf("the nullcline has %d pieces", len(curves[0]))
	}
}

func BenchmarkPatchChains(b *testing.B) {
	for _, n := range []int{10, 200, 2000} {
		for _, d := range []float64{0.5, 1e4} {
			source := diffusingChain(n, "X*(1-X)", d) + "init x1=0.5\n@ total=100"
			b.Run(fmt.Sprintf("n=%d,d=%g", n, d), func(b *testing.B) {
				for b.Loop() {
					m, v := parse(b, source)
					must(m.Simulate(b.Context(), v, dynamics.Accuracy{RelTol: 1e-7}))(b)
				}
			})
		}
	}
}

func TestBlowUpAmongManyPatches(t *testing.T) {
	m, v := parse(t, "x[1..299]'=-x[j]\nx300'=x300^2\ninit x[1..300]=1")
	run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t)
	if run.Stop != dynamics.StopUnbounded || run.Culprit != 299 || !near(run.Time, 1, 1e-6) {
		t.Errorf("got %+v", run.Ending)
	}
}
