package dynamics

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// stepperKind is one implementation of flow.Stepper, with two models whose first state starts at x(2) = 1.
type stepperKind struct {
	name  string
	start func(s *system.System, t float64, x []float64) flow.Stepper
	// solvable has the given solution, and failing has no value beyond t = 5.
	solvable, failing string
	solution          func(t float64) float64
}

func stepperKinds() []stepperKind {
	forRuns := func(s *system.System, t float64, x []float64) flow.Stepper {
		return newStepper(s, t, x, flow.Options{RelTol: 1e-10, Span: 10})
	}
	forShots := func(s *system.System, t float64, x []float64) flow.Stepper {
		tangent := flow.ODE{System: s}.Variations(flow.NewCoordinates(s, t, x), s.N, []float64{1})
		tangent.SetTolerance(1e-10, 1e-10)
		tangent.Restart(t, x)
		return tangent
	}
	sine := func(t float64) float64 { return 1 + math.Sin(t) - math.Sin(2) }
	triangular := func(t float64) float64 { return t * (t - 1) / 2 }
	return []stepperKind{
		{name: "flow", start: forRuns, solvable: "x'=cos(t)", solution: sine, failing: "x'=sqrt(5-t)"},
		{name: "tangent", start: forShots, solvable: "x'=cos(t)", solution: sine, failing: "x'=sqrt(5-t)"},
		{name: "map", start: forRuns, solvable: "x(t+1)=x+t", solution: triangular, failing: "x(t+1)=x+sqrt(4-t)"},
	}
}

func (k stepperKind) begin(t *testing.T, source string) flow.Stepper {
	t.Helper()
	m, err := Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	x := []float64{1}
	stepper := k.start(m.system(m.Default.Values), 2, x)
	x[0] = math.NaN() // the stepper must have its own copy
	return stepper
}

func TestSteppersConform(t *testing.T) {
	for _, kind := range stepperKinds() {
		t.Run(kind.name+" follows its solution", kind.checkSolution)
		t.Run(kind.name+" reports a failure", kind.checkFailure)
		t.Run(kind.name+" can be stopped", kind.checkStopping)
	}
}

func (k stepperKind) checkSolution(t *testing.T) {
	s := k.begin(t, k.solvable)
	before := s.Progress()
	if before.From != 2 || before.To != 2 || s.Now()[0] != 1 {
		t.Fatalf("it starts at %+v with %v", before, s.Now())
	}
	x := slices.Clone(s.Now())
	check := func(time, got float64) {
		if want := k.solution(time); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("x(%g) = %v, want %v", time, got, want)
		}
	}
	for _, end := range []float64{5, 12} {
		reached := flow.Advance(t.Context(), s, end, 1000, func(p flow.Progress) {
			if p.From != before.To || p.Work <= before.Work {
				t.Errorf("%+v does not follow %+v", p, before)
			}
			before = p
			if s.Dense() {
				middle := (p.From + p.To) / 2
				s.At(middle, x)
				check(middle, x[0])
			}
			s.At(p.To, x)
			check(p.To, x[0])
			check(p.To, s.Now()[0])
		})
		if !reached || before.To != end {
			t.Fatalf("sent to %g, it stopped at %+v", end, s.Progress())
		}
	}
}

func (k stepperKind) checkFailure(t *testing.T) {
	s := k.begin(t, k.failing)
	reached := flow.Advance(t.Context(), s, 12, 100_000, nil)
	p := s.Progress()
	if reached || p.Status != flow.Undefined || math.Abs(p.To-5) > 1e-8 {
		t.Errorf("got %+v", p)
	}
	if p.FailedAt < p.To || math.IsNaN(s.Now()[0]) {
		t.Errorf("it failed at %g, and kept %v at %g", p.FailedAt, s.Now(), p.To)
	}
}

func (k stepperKind) checkStopping(t *testing.T) {
	s := k.begin(t, k.solvable)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if flow.Advance(ctx, s, 12, 1000, nil) || s.Progress().Work != 0 {
		t.Errorf("cancelled, it went on to %+v", s.Progress())
	}
	if flow.Advance(t.Context(), s, 12, 2, nil) || s.Progress().Status != flow.Running {
		t.Errorf("on a budget of 2, it got to %+v", s.Progress())
	}
}
