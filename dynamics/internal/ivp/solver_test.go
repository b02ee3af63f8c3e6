package ivp

import (
	"math"
	"testing"
)

// scalar is y' = rate(t, y), whose derivative by y is slope(t, y).
type scalar struct {
	rate, slope func(t, y float64) float64
}

func (p scalar) Rate(t float64, y, rate []float64) bool {
	rate[0] = p.rate(t, y[0])
	return !math.IsNaN(rate[0])
}

func (p scalar) Jacobian(t float64, y, jacobian []float64) bool {
	jacobian[0] = p.slope(t, y[0])
	return true
}

// riccati is y' = -2ty². It is nonlinear and depends on t, so it tests the nodes as well as the weights.
func riccati() scalar {
	return scalar{
		rate:  func(t, y float64) float64 { return -2 * t * y * y },
		slope: func(t, y float64) float64 { return -4 * t * y },
	}
}

func riccatiSolution(t float64) float64 { return 1 / (1 + t*t) }

// protheroRobinson is y' = -k(t)·(y - cos t) - sin t. Its solution from 1 is cos t at any stiffness k.
func protheroRobinson(k func(t float64) float64) scalar {
	return scalar{
		rate:  func(t, y float64) float64 { return -k(t)*(y-math.Cos(t)) - math.Sin(t) },
		slope: func(t, _ float64) float64 { return -k(t) },
	}
}

func started(t *testing.T, problem Problem, tolerance, time float64, y ...float64) *Solver {
	t.Helper()
	s := New(problem, len(y))
	for i := range y {
		s.Abs[i], s.Rel[i] = tolerance, tolerance
	}
	if !s.Start(time, y) {
		t.Fatal("the start is undefined")
	}
	return s
}

func advance(t *testing.T, s *Solver, end float64) {
	t.Helper()
	for s.T < end {
		if !s.Step(end) || s.Attempts > 100_000 {
			t.Fatalf("stuck at t = %g after %d attempts", s.T, s.Attempts)
		}
	}
}

// fixedStep takes one step of size h by the chosen method, whatever its error.
func fixedStep(s *Solver, h float64, implicit bool) {
	if implicit {
		s.goImplicit()
	}
	s.Jump(s.T, s.Y)
	copy(s.F0, s.F)
	s.T += h
	s.attempt(h)
	s.problem.Rate(s.T, s.Y, s.F)
	s.hasDense = implicit
}

// observedOrder is the p for which errorAt(h) ∝ h^p, between h and h/2.
func observedOrder(errorAt func(h float64) float64, h float64) float64 {
	return math.Log2(math.Abs(errorAt(h) / errorAt(h/2)))
}

func TestOrderOfConvergence(t *testing.T) {
	for _, c := range []struct {
		name     string
		implicit bool
		h, order float64
	}{
		{name: "DOP853", h: 0.25, order: 8},
		{name: "Radau", implicit: true, h: 0.0625, order: 5},
	} {
		order := observedOrder(func(h float64) float64 {
			s := started(t, riccati(), 1e-13, 0, 1)
			for s.T < 2 {
				fixedStep(s, h, c.implicit)
			}
			return s.Y[0] - riccatiSolution(2)
		}, c.h)
		if math.Abs(order-c.order) > 0.4 {
			t.Errorf("%s converges with order %.2f, want %g", c.name, order, c.order)
		}
	}
}

// Within one step, a polynomial of degree p errs by O(h^(p+1)).
func TestOrderOfDenseOutput(t *testing.T) {
	for _, c := range []struct {
		name     string
		implicit bool
		h, order float64
	}{
		{name: "DOP853", h: 0.125, order: 8},
		{name: "Radau", implicit: true, h: 0.03125, order: 4},
	} {
		order := observedOrder(func(h float64) float64 {
			s := started(t, riccati(), 1e-13, 1, riccatiSolution(1))
			fixedStep(s, h, c.implicit)
			worst := 0.0
			y := []float64{0}
			for tenth := range 11 {
				time := 1 + h*float64(tenth)/10
				s.At(time, y)
				worst = max(worst, math.Abs(y[0]-riccatiSolution(time)))
			}
			return worst
		}, c.h)
		if math.Abs(order-c.order) > 0.5 {
			t.Errorf("%s interpolates with order %.2f, want %g", c.name, order, c.order)
		}
	}
}

func TestErrorFollowsTolerance(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-8, 1e-12} {
		s := started(t, riccati(), tolerance, 0, 1)
		advance(t, s, 5)
		if got := math.Abs(s.Y[0] - riccatiSolution(5)); got > tolerance || s.T != 5 {
			t.Errorf("tolerance %g: error %g at t = %v", tolerance, got, s.T)
		}
		if s.Attempts > 60 || s.WasStiff {
			t.Errorf("tolerance %g: %d attempts, stiff %v", tolerance, s.Attempts, s.WasStiff)
		}
	}
}

func TestMethodFollowsStiffnessBothWays(t *testing.T) {
	// The stiffness is about 1e6 around t = 20, and about 1 before t = 10 and after t = 30.
	stiffness := func(t float64) float64 { return 1 + 1e6*math.Exp(-(t-20)*(t-20)/4) }
	s := started(t, protheroRobinson(stiffness), 1e-8, 0, 1)
	for _, stop := range []struct {
		time  float64
		stiff bool
	}{{time: 8}, {time: 20, stiff: true}, {time: 50}} {
		for s.T < stop.time {
			if !s.Step(100) {
				t.Fatalf("stuck at t = %g", s.T)
			}
		}
		if s.stiff != stop.stiff {
			t.Errorf("at t = %g, stiff is %v", s.T, s.stiff)
		}
		if got := math.Abs(s.Y[0] - math.Cos(s.T)); got > 1e-6 {
			t.Errorf("at t = %g the error is %g", s.T, got)
		}
	}
	// The explicit method alone would need ∫k dt / 6, about 600,000 steps.
	if !s.WasStiff || s.Attempts > 3000 {
		t.Errorf("%d attempts, WasStiff %v", s.Attempts, s.WasStiff)
	}
}

func TestMaxStepAndUndo(t *testing.T) {
	s := started(t, riccati(), 1e-3, 0, 1)
	s.MaxStep = 0.01
	for range 10 {
		s.Step(1)
	}
	if math.Abs(s.T-0.1) > 1e-15 {
		t.Fatalf("ten steps of at most 0.01 reached %v", s.T)
	}
	before := s.Y0[0]
	s.Undo(0.5)
	if s.Y[0] != before {
		t.Errorf("Undo gave %v, want %v", s.Y[0], before)
	}
	s.Step(1)
	if math.Abs(s.T-0.095) > 1e-15 {
		t.Errorf("half of the undone step reached %v", s.T)
	}
}

func TestStopsWhereTheRateEnds(t *testing.T) {
	root := scalar{
		rate:  func(t, _ float64) float64 { return math.Sqrt(1 - t) },
		slope: func(_, _ float64) float64 { return 0 },
	}
	s := started(t, root, 1e-10, 0, 0)
	for s.Step(2) {
		if s.Attempts > 10_000 {
			t.Fatal("it never gave up")
		}
	}
	if math.Abs(s.T-1) > 1e-12 || math.Abs(s.Y[0]-2.0/3) > 1e-8 {
		t.Errorf("stopped at y(%v) = %v, want y(1) = 2/3", s.T, s.Y[0])
	}
	if s.Start(1.5, []float64{0}) {
		t.Error("started where the rate is undefined")
	}
}

func TestEulerSteps(t *testing.T) {
	s := started(t, scalar{rate: func(_, y float64) float64 { return y }}, 1e-8, 0, 1)
	seen := 0
	s.EulerSteps(0.5, 4, func() { seen++ })
	want := math.Pow(1.5, 4)
	middle := []float64{0}
	s.At(1, middle)
	if seen != 4 || s.Y[0] != want || middle[0] != (1+want)/2 {
		t.Errorf("saw %d steps to %v, through %v", seen, s.Y[0], middle[0])
	}
}
