package paper

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// measure is the kind of quantity that a claim is about.
type measure string

const (
	measureState          measure = "state"
	measureStability      measure = "stability"
	measureKind           measure = "kind"
	measureEigenvalue     measure = "eigenvalue"
	measureRealEigenvalue measure = "real-eigenvalue"
	measurePairRe         measure = "pair-re"
	measurePairIm         measure = "pair-im"
	measureTrace          measure = "trace"
	measureDeterminant    measure = "determinant"
	measureDiscriminant   measure = "discriminant"
	measurePoint          measure = "point"
	measurePointState     measure = "point-state"
	measureCriticality    measure = "criticality"
	measureThroughout     measure = "stability-throughout"
	measurePeriod         measure = "period"
)

func notFound() Value { return Value{Word: "not found"} }

func periodOf(o dynamics.Outcome) Value {
	switch o.Kind {
	case dynamics.OutcomeEquilibrium, dynamics.OutcomeCycle:
		return Value{Word: fmt.Sprint(max(1, o.Period))} // a fixed point counts as period 1
	case dynamics.OutcomeChaotic, dynamics.OutcomeQuasiPeriodic:
		return Value{Word: "none"}
	}
	return Value{Word: string(o.Kind)}
}

// stabilityThroughout is that of coexistence over the whole sweep, or "changes".
func stabilityThroughout(d *dynamics.Diagram) Value {
	seen := notFound()
	for _, b := range d.Branches {
		for _, p := range b.Points {
			if slices.Contains(p.State, 0) {
				continue
			}
			here := Value{Word: string(p.Stability)}
			if seen != notFound() && seen != here {
				return Value{Word: "changes"}
			}
			seen = here
		}
	}
	return seen
}

// measureBifurcation finds the bifurcation that the claim means, and moves the result's scene onto it.
func (r *Result) measureBifurcation(d *dynamics.Diagram) (Value, error) {
	near, err := r.expectedValue()
	if err != nil {
		return Value{}, err
	}
	var candidates []dynamics.Bifurcation
	for _, p := range d.Points {
		if p.Converged && p.Kind == r.Point && p.Period == r.Period {
			candidates = append(candidates, p)
		}
	}
	if len(candidates) == 0 {
		return notFound(), nil
	}
	p := describe.NearestPoint(candidates, near)
	r.Scene = r.Scene.WithParameter(r.Scene.Vary, p.Value)
	r.Focus = p.State
	switch r.Measure {
	case measureCriticality:
		return Value{Word: string(p.Criticality)}, nil
	case measurePointState:
		return r.stateIn(p.State)
	}
	return Value{Number: p.Value}, nil
}

// expectedValue is where the paper puts the claim's bifurcation.
func (c Claim) expectedValue() (float64, error) {
	if c.Measure == measurePoint {
		return strconv.ParseFloat(c.Printed, 64)
	}
	return c.Near, nil
}

// stateIn picks the claim's state from x.
func (r *Result) stateIn(x []float64) (Value, error) {
	i, err := r.Scene.Model.State(r.State)
	if err != nil {
		return Value{}, err
	}
	return Value{Number: x[i]}, nil
}

// measureEquilibrium finds the equilibrium that the claim means, and makes it the result's focus.
func (r *Result) measureEquilibrium(points []dynamics.Equilibrium) (Value, error) {
	position := max(r.Equilibrium, 1) // a claim that names none means the first
	if position > len(points) {
		return notFound(), nil
	}
	e := points[position-1]
	r.Focus = e.State
	planar, _ := describe.PlanarOf(r.Scene.Model, e)
	switch r.Measure {
	case measureState:
		return r.stateIn(e.State)
	case measureStability:
		return Value{Word: string(e.Stability)}, nil
	case measureKind:
		return Value{Word: string(e.Kind)}, nil
	case measureTrace:
		return Value{Number: planar.Trace}, nil
	case measureDeterminant:
		return Value{Number: planar.Determinant}, nil
	case measureDiscriminant:
		return Value{Number: planar.Discriminant}, nil
	}
	return r.eigenvalueIn(e.Eigenvalues), nil
}

// eigenvalueIn picks the claim's eigenvalue, or part of one. If several fit, it takes the rightmost.
func (c Claim) eigenvalueIn(eigenvalues []complex128) Value {
	for i, v := range slices.Backward(eigenvalues) {
		switch {
		case c.Measure == measureEigenvalue && c.Index == i+1,
			c.Measure == measureRealEigenvalue && imag(v) == 0,
			c.Measure == measurePairRe && imag(v) > 0:
			return Value{Number: real(v)}
		case c.Measure == measurePairIm && imag(v) > 0:
			return Value{Number: imag(v)}
		}
	}
	return notFound()
}
