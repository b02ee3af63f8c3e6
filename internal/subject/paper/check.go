package paper

import (
	"context"
	"fmt"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Check computes every claim of the papers.
func Check(ctx context.Context, models *catalog.Catalog, papers []Paper) ([]Result, error) {
	c := checker{models: models}
	var results []Result
	for _, p := range papers {
		for _, claim := range p.Claims {
			r, err := c.check(ctx, p.Name, claim)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", claim.ID, err)
			}
			results = append(results, r)
		}
	}
	return results, nil
}

// checker keeps its last analyses, since the claims about one dataset are printed together.
type checker struct {
	models *catalog.Catalog

	equilibria      *dynamics.Equilibria
	equilibriaScene scene.Scene
	diagram         *dynamics.Diagram
	diagramScene    scene.Scene
}

func (c *checker) check(ctx context.Context, paper string, claim Claim) (Result, error) {
	s, err := c.sceneOf(claim)
	if err != nil {
		return Result{}, err
	}
	r := Result{Claim: claim, Paper: paper, Scene: s}
	computed, err := c.compute(ctx, &r)
	if err != nil {
		return Result{}, err
	}
	r.Computed = computed
	r.Verdict = verdictOf(claim.Printed, computed)
	return r, nil
}

// sceneOf opens a claim's model at its values, and varies its parameter if it has one.
func (c *checker) sceneOf(claim Claim) (scene.Scene, error) {
	s, err := c.models.Open(claim.Target)
	if err != nil {
		return s, err
	}
	for name, value := range claim.Set {
		i, err := s.Model.Parameter(name)
		if err != nil {
			return s, err
		}
		s = s.WithParameter(i, value)
	}
	if claim.Parameter != "" {
		s.Vary, err = s.Model.Parameter(claim.Parameter)
	}
	return s.Tidy(), err
}

// compute returns the quantity that r's claim is about, and points r's scene and focus at it.
func (c *checker) compute(ctx context.Context, r *Result) (Value, error) {
	s := r.Scene
	if r.Measure == measurePeriod {
		outcome, err := s.Model.Outcome(ctx, s.Values, nil)
		return periodOf(outcome), err
	}
	if r.Parameter == "" {
		found, err := c.equilibriaAt(ctx, s)
		if err != nil {
			return Value{}, err
		}
		return r.measureEquilibrium(found.Points)
	}
	diagram, err := c.diagramAt(ctx, s)
	if err != nil {
		return Value{}, err
	}
	if r.Measure == measureThroughout {
		return stabilityThroughout(diagram), nil
	}
	return r.measureBifurcation(diagram)
}

func (c *checker) equilibriaAt(ctx context.Context, s scene.Scene) (*dynamics.Equilibria, error) {
	if s.SameBut(c.equilibriaScene) {
		return c.equilibria, nil
	}
	found, err := s.Model.Equilibria(ctx, s.Values, nil)
	if err != nil {
		return nil, err
	}
	c.equilibria, c.equilibriaScene = found, s
	return found, nil
}

func (c *checker) diagramAt(ctx context.Context, s scene.Scene) (*dynamics.Diagram, error) {
	if s.SameBut(c.diagramScene) && s.Vary == c.diagramScene.Vary {
		return c.diagram, nil
	}
	diagram, err := s.Model.Bifurcations(ctx, s.Values, s.Sweep(s.Vary))
	if err != nil {
		return nil, err
	}
	c.diagram, c.diagramScene = diagram, s
	return diagram, nil
}
