package flow_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// The solution is x = x₀·exp(a·(cos t - 1)), whose troughs at odd multiples of π lie a factor e²ᵃ down.
func TestLazyLogsKeepDeepTroughs(t *testing.T) {
	for _, start := range []float64{3, -3} {
		for _, a := range []float64{1, 10, 300} {
			s := compile(t, "x'=-a*sin(t)*x\npar a=1", []float64{a})
			options := flow.Options{RelTol: 1e-10, AbsTol: 1e-6, Span: 4 * math.Pi, LazyLogs: true}
			run := flow.NewRun(s, 0, []float64{start}, options)
			for half := 1; half <= 4; half++ {
				end := float64(half) * math.Pi
				flow.Advance(t.Context(), run, end, 100_000, nil)
				want := start * math.Exp(a*(math.Cos(end)-1))
				if math.Abs(run.X[0]/want-1) > 1e-8 {
					t.Errorf("a = %g: x(%dπ) = %g, want %g", a, half, run.X[0], want)
				}
				if small := want/start < 1e-3; run.Log[0] != small {
					t.Errorf("a = %g: at x = %g, logarithms are in use: %t", a, want, run.Log[0])
				}
			}
		}
	}
}

func TestStepUntilStopsAtEachWantedTurn(t *testing.T) {
	j := newJob(t, "x'=y\ny'=-x\ninit x=0,y=1")
	compiled := &system.Kernels{Wait: true}
	run := flow.NewRun(j.system(compiled), 0, j.start, flow.Options{RelTol: 1e-10, Span: 100})
	w := flow.Watch{Time: 100, Work: 100_000, Maxima: []bool{true, false}, Turns: make([]int, 2)}
	for peak := range 5 {
		run.StepUntil(t.Context(), 100, &w)
		want := math.Pi/2 + 2*math.Pi*float64(peak)
		if got, found := run.Turning(0, flow.Maximum); !found || math.Abs(got-want) > 1e-8 {
			t.Fatalf("peak %d: at %g (found: %t), want %g", peak, got, found, want)
		}
		if w.Turns[0] != 2*peak+1 {
			t.Errorf("peak %d: %d turns", peak, w.Turns[0])
		}
	}
}
