package paper

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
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

// checker shares work between the claims about one dataset, which are printed together.
type checker struct {
	equilibriaOf, diagramOf scene.Scene
	equilibria              *dynamics.Equilibria
	diagram                 *dynamics.Diagram
}

// Check computes every claim of the papers.
func Check(ctx context.Context, models *catalog.Catalog, papers []Paper) ([]Result, error) {
	var results []Result
	var c checker
	for _, p := range papers {
		for _, claim := range p.Claims {
			r := Result{Claim: claim, Paper: p.Name}
			err := r.open(models)
			if err == nil {
				err = c.compute(ctx, &r)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", claim.ID, err)
			}
			r.Verdict = judge(claim.Printed, r.Computed)
			results = append(results, r)
		}
	}
	return results, nil
}

func (r *Result) open(models *catalog.Catalog) (err error) {
	if r.Scene, err = models.Open(r.Target); err != nil {
		return err
	}
	for name, value := range r.Set {
		i, err := r.Scene.Model.Parameter(name)
		if err != nil {
			return err
		}
		r.Scene = r.Scene.WithParameter(i, value)
	}
	if r.Parameter != "" {
		r.Scene.Vary, err = r.Scene.Model.Parameter(r.Parameter)
	}
	r.Scene = r.Scene.Tidy()
	return err
}

func (c *checker) compute(ctx context.Context, r *Result) (err error) {
	s := r.Scene
	switch {
	case r.Measure == measurePeriod:
		o, err := s.Model.Outcome(ctx, s.Values, nil)
		r.Computed = periodOf(o)
		return err
	case r.Parameter != "":
		if !s.SameBut(c.diagramOf) || s.Vary != c.diagramOf.Vary {
			c.diagramOf = s
			if c.diagram, err = s.Model.Bifurcations(ctx, s.Values, s.Sweep(s.Vary)); err != nil {
				return err
			}
		}
		if r.Measure == measureThroughout {
			r.Computed = stabilityThroughout(c.diagram)
			return nil
		}
		return r.readPoint(c.diagram)
	case !s.SameBut(c.equilibriaOf):
		c.equilibriaOf = s
		if c.equilibria, err = s.Model.Equilibria(ctx, s.Values, nil); err != nil {
			return err
		}
	}
	return r.readEquilibrium(c.equilibria.Points)
}

func periodOf(o dynamics.Outcome) Value {
	switch o.Kind {
	case dynamics.OutcomeEquilibrium, dynamics.OutcomeCycle:
		return Value{Word: fmt.Sprint(max(1, o.Period))}
	case dynamics.OutcomeChaotic, dynamics.OutcomeQuasiPeriodic:
		return Value{Word: "none"}
	}
	return Value{Word: string(o.Kind)}
}

// stabilityThroughout is that of coexistence over the whole sweep, or "changes".
func stabilityThroughout(d *dynamics.Diagram) Value {
	value := notFound()
	for _, b := range d.Branches {
		for _, p := range b.Points {
			switch {
			case slices.Contains(p.State, 0):
			case value == notFound():
				value.Word = string(p.Stability)
			case value.Word != string(p.Stability):
				return Value{Word: "changes"}
			}
		}
	}
	return value
}

func (r *Result) readPoint(d *dynamics.Diagram) (err error) {
	near := r.Near
	if r.Measure == measurePoint {
		if near, err = strconv.ParseFloat(r.Printed, 64); err != nil {
			return err
		}
	}
	points := slices.DeleteFunc(slices.Clone(d.Points), func(p dynamics.Bifurcation) bool { return p.Kind != r.Point || p.Period != r.Period || !p.Converged })
	if r.Computed = notFound(); len(points) == 0 {
		return nil
	}
	p := describe.NearestPoint(points, near)
	r.Scene, r.Focus, r.Computed = r.Scene.WithParameter(r.Scene.Vary, p.Value), p.State, Value{Number: p.Value}
	switch r.Measure {
	case measureCriticality:
		r.Computed = Value{Word: string(p.Criticality)}
	case measurePointState:
		return r.readState(p.State)
	}
	return nil
}

func (r *Result) readState(x []float64) error {
	i, err := r.Scene.Model.State(r.State)
	if err == nil {
		r.Computed = Value{Number: x[i]}
	}
	return err
}

func (r *Result) readEquilibrium(points []dynamics.Equilibrium) error {
	if r.Computed = notFound(); max(r.Equilibrium, 1) > len(points) {
		return nil
	}
	e := points[max(r.Equilibrium, 1)-1]
	r.Focus = e.State
	planar, _ := describe.PlanarOf(e)
	for i, v := range e.Eigenvalues {
		switch m := r.Measure; {
		case m == measureEigenvalue && i+1 == r.Index, m == measureRealEigenvalue && imag(v) == 0, m == measurePairRe && imag(v) > 0:
			r.Computed = Value{Number: real(v)}
		case m == measurePairIm && imag(v) > 0:
			r.Computed = Value{Number: imag(v)}
		}
	}
	switch r.Measure {
	case measureState:
		return r.readState(e.State)
	case measureStability:
		r.Computed = Value{Word: string(e.Stability)}
	case measureKind:
		r.Computed = Value{Word: string(e.Kind)}
	case measureTrace:
		r.Computed = Value{Number: planar.Trace}
	case measureDeterminant:
		r.Computed = Value{Number: planar.Determinant}
	case measureDiscriminant:
		r.Computed = Value{Number: planar.Discriminant}
	}
	return nil
}
