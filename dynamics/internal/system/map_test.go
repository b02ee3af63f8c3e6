package system_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// holmesFormulas is Holmes's cubic map. Its fixed points are 0 and x = y = ±√(d - b - 1).
const holmesFormulas = "x(t+1)=y\ny(t+1)=-b*x+d*y-y^3\npar b=0.2,d=2.7"

// holmesMap is the same map, written by hand.
type holmesMap struct{ parameters system.Parameters }

func (m holmesMap) Step(_ float64, x, next []float64) bool {
	b := m.parameters.Value(0)
	d := m.parameters.Value(1)
	next[0] = x[1]
	next[1] = -b*x[0] + d*x[1] - x[1]*x[1]*x[1]
	return linalg.Finite(next)
}

func (m holmesMap) Linearize(t float64, x []float64) (next, jacobian []float64, ok bool) {
	next = make([]float64, 2)
	ok = m.Step(t, x, next)
	top := []float64{0, 1}
	bottom := []float64{-m.parameters.Value(0), m.parameters.Value(1) - 3*x[1]*x[1]}
	byParameter := []float64{-x[0], x[1]}
	for _, i := range m.parameters.Free {
		top = append(top, 0)
		bottom = append(bottom, byParameter[i])
	}
	return next, slices.Concat(top, bottom), ok
}

// forEachKindOfMap runs a test on Holmes's map, with d free, as each kind of Map gives it.
func forEachKindOfMap(t *testing.T, test func(*testing.T, *system.System)) {
	t.Run("formulas", func(t *testing.T) { test(t, build(t, holmesFormulas, 1)) })
	t.Run("hand-written", func(t *testing.T) {
		d, parameters := define(t, "x'=t\ny'=t\npar b=0.2,d=2.7")
		d.Map = &system.MapSource{New: func(p system.Parameters) system.Map { return holmesMap{p} }}
		test(t, system.New(d, parameters, 1))
	})
}

func step(s *system.System, x []float64) []float64 {
	next := make([]float64, s.N)
	s.Map.Step(0, x, next)
	return next
}

// TestMapsConform holds each kind of Map to the interface's contract.
func TestMapsConform(t *testing.T) {
	forEachKindOfMap(t, func(t *testing.T, s *system.System) {
		if !s.Discrete || !s.Autonomous {
			t.Errorf("Discrete is %v and Autonomous is %v", s.Discrete, s.Autonomous)
		}
		x := []float64{0.3, -0.7}
		next, jacobian, ok := s.Map.Linearize(0, x)
		if !ok {
			t.Fatal("the step is not finite")
		}
		check(t, "the linearised step", next, step(s, x), 0)
		check(t, "the Jacobian", jacobian, differenceJacobian(s, x), 1e-8)
		check(t, "the argument", x, []float64{0.3, -0.7}, 0)

		kept := slices.Concat(next, jacobian)
		clear(next)
		clear(jacobian)
		next, jacobian, _ = s.Map.Linearize(0, x)
		check(t, "a second call", slices.Concat(next, jacobian), kept, 0)

		huge := []float64{0, 1e200}
		if _, _, ok := s.Map.Linearize(0, huge); ok || s.Map.Step(0, huge, make([]float64, s.N)) {
			t.Error("an overflow is reported as finite")
		}
	})
}

// differenceJacobian estimates the step's Jacobian, by states and free parameters, from central differences.
func differenceJacobian(s *system.System, x []float64) []float64 {
	const h = 1e-5 // balances truncation, h², against rounding, 1e-16/h
	var inputs []*float64
	for i := range x {
		inputs = append(inputs, &x[i])
	}
	for k := range s.P {
		inputs = append(inputs, &s.P[k])
	}
	jacobian := make([]float64, s.N*s.Stride())
	for column, input := range inputs {
		value := *input
		*input = value + h
		above := step(s, x)
		*input = value - h
		below := step(s, x)
		*input = value
		for row := range s.N {
			jacobian[row*s.Stride()+column] = (above[row] - below[row]) / (2 * h)
		}
	}
	return jacobian
}

func TestEachKindOfMapHasTheSameFixedPoints(t *testing.T) {
	forEachKindOfMap(t, func(t *testing.T, s *system.System) {
		s.P[0] = 3.2
		root := []float64{math.Sqrt2, math.Sqrt2}
		if !s.IsRoot(root, system.RootSlack) {
			t.Error("√2 is no fixed point")
		}
		if s.IsRoot([]float64{math.Sqrt2, math.Sqrt2 + 1e-11}, system.RootSlack) {
			t.Error("a point 1e-11 away is fixed too")
		}
		check(t, "the Jacobian", s.Jacobian(root, root), []float64{0, 1, -0.2, -2.8}, 1e-14)
		values, jacobian, _ := s.Residual.Linearize(0, []float64{1, 2})
		check(t, "the residual", values, []float64{1, -3.8}, 1e-14)
		check(t, "the residual's Jacobian", jacobian, []float64{-1, 1, 0, -0.2, -9.8, 2}, 1e-14)
		check(t, "the residual alone", at(s.Residual, 1, 2), []float64{1, -3.8}, 1e-14)
	})
}

// The only nonlinear term is -y³, so B(u, v) = -6y·u₂v₂ and C(u, v, w) = -6u₂v₂w₂.
func TestEachKindOfMapHasTheSameHigherDerivatives(t *testing.T) {
	forEachKindOfMap(t, func(t *testing.T, s *system.System) {
		x := []float64{0.3, 0.5}
		u := []float64{1, 2}
		v := []float64{-1, 3}
		check(t, "B(u, v)", s.Multilinear(x, u, v), []float64{0, -18}, 1e-6)
		check(t, "C(u, v, u)", s.Multilinear(x, u, v, u), []float64{0, -72}, 1e-6)
		check(t, "B(0, v)", s.Multilinear(x, []float64{0, 0}, v), []float64{0, 0}, 0)
	})
}
