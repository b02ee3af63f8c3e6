package dynamics

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// noisyKind puts the stepper of models whose noise is too weak to show through the checks of TestSteppersConform.
func noisyKind(t *testing.T, name, solvable, failing string, solution func(float64) float64) {
	t.Helper()
	start := func(source string) func(*system.System, float64, []float64) flow.Stepper {
		return func(*system.System, float64, []float64) flow.Stepper {
			return startNoisy(t, source+"\ninit x=1\n@ t0=2")
		}
	}
	kind := stepperKind{start: start(solvable), solvable: solvable, solution: solution}
	t.Run(name+" follows its solution", kind.checkSolution)
	t.Run(name+" can be stopped", kind.checkStopping)
	kind = stepperKind{start: start(failing), failing: failing}
	t.Run(name+" reports a failure", kind.checkFailure)
}

func startNoisy(t *testing.T, source string) flow.Resettable {
	t.Helper()
	m, err := Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	s := m.runningSystem(m.Default.Values)
	stepper, err := m.newNoisyStepper(s, m.Default.Values, flow.Options{RelTol: 1e-10, Span: 10})
	if err != nil {
		t.Fatal(err)
	}
	return stepper
}

func TestNoisySteppersConform(t *testing.T) {
	const weak = "+1e-12*w\nwiener w"
	line := func(t float64) float64 { return 1 + (t-2)/3 } // as the path is straight within a step
	sine := func(t float64) float64 { return 1 + math.Sin(t) - math.Sin(2) }
	triangular := func(t float64) float64 { return t * (t - 1) / 2 }
	noisyKind(t, "Stratonovich", "x'=1/3"+weak+"\n@ dt=0.07", "x'=sqrt(5-t)"+weak, line)
	noisyKind(t, "Itô", "x'=1/3"+weak+"\n@ meth=euler", "x'=sqrt(5-t)"+weak+"\n@ meth=euler", line)
	noisyKind(t, "between", "x'=cos(t)\naux a=ran(1)", "x'=sqrt(5-t)\naux a=ran(1)", sine)
	noisyKind(t, "map", "x(t+1)=x+t"+weak, "x(t+1)=x+sqrt(4-t)"+weak, triangular)
}

func TestNoisyResetKeepsTheNoiseAndThePast(t *testing.T) {
	const source = "wiener w\nx'=w\ny'=delay(z,1)\nz'=0\n@ dt=0.1"
	whole := startNoisy(t, source)
	flow.Advance(t.Context(), whole, 3, 1000, nil)
	cut := startNoisy(t, source)
	flow.Advance(t.Context(), cut, 0.5, 1000, nil)
	x := make([]float64, 3)
	cut.At(0.43, x)
	x[0] += 10
	x[2] = 1
	cut.Reset(0.43, x)
	if p := cut.Progress(); p.From != 0.43 || p.To != 0.43 {
		t.Errorf("after the reset: %+v", p)
	}
	flow.Advance(t.Context(), cut, 3, 1000, nil)
	if got := cut.Now(); math.Abs(got[0]-whole.Now()[0]-10) > 1e-12 || math.Abs(got[1]-1.57) > 1e-3 {
		t.Errorf("got %v beside %v", got, whole.Now())
	}
}
