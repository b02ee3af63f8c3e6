package dynamics_test

import (
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// stoppingCase is a model with two parameters and two states to vary.
type stoppingCase struct {
	m    *dynamics.Model
	v    dynamics.Values
	p, q dynamics.Sweep
	x, y dynamics.Slice
	// These are inputs of the analyses that build on another.
	equilibria []dynamics.Equilibrium
	outcome    dynamics.Outcome
	diagram    *dynamics.Diagram
	cycles     *dynamics.CycleDiagram
}

func errorOf[T any](_ T, err error) error { return err }

// analyses calls each exported function that takes a context, under its name.
func (c *stoppingCase) analyses() map[string]func(context.Context) error {
	m, v := c.m, c.v
	grid := dynamics.SurveyOptions{Columns: 3, Rows: 2}
	counts := func() []dynamics.Observed {
		times := []float64{0, 1, 2, 3, 5, 8, 9}
		for k := range times {
			times[k] += m.StartTime()
		}
		return []dynamics.Observed{{Times: times, Values: []float64{1, 2, 3, 1, 2, 1, 3}}}
	}
	return map[string]func(context.Context) error{
		"Edited": func(ctx context.Context) error {
			_, _, err := m.Edited(ctx, m.Text(), nil)
			return err
		},
		"Misfit": func(ctx context.Context) error { return errorOf(m.Misfit(ctx, v, counts(), false)) },
		"Fit": func(ctx context.Context) error {
			_, err := m.Fit(ctx, v, counts(), dynamics.FitOptions{})
			if len(m.States) > dynamics.MostFittedStates {
				return ctx.Err()
			}
			return err
		},
		"Simulate": func(ctx context.Context) error { return errorOf(m.Simulate(ctx, v, dynamics.Accuracy{})) },
		"Sample": func(ctx context.Context) error {
			return errorOf(m.Sample(ctx, v, dynamics.Accuracy{}, 20_000, func(float64, []float64) error { return nil }))
		},
		"Trace": func(ctx context.Context) error {
			return m.Trace(ctx, v, false, func([]float64) bool { return true })
		},
		"Equilibria":   func(ctx context.Context) error { return errorOf(m.Equilibria(ctx, v, nil)) },
		"Outcome":      func(ctx context.Context) error { return errorOf(m.Outcome(ctx, v, nil)) },
		"Bifurcations": func(ctx context.Context) error { return errorOf(m.Bifurcations(ctx, v, c.p)) },
		"FollowBranch": func(ctx context.Context) error {
			return errorOf(m.FollowBranch(ctx, v, c.p, c.equilibria[0]))
		},
		"SketchCycles": func(ctx context.Context) error { return errorOf(m.SketchCycles(ctx, v, c.diagram)) },
		"FollowCycles": func(ctx context.Context) error { return errorOf(m.FollowCycles(ctx, v, c.diagram)) },
		"AtContext":    func(ctx context.Context) error { return errorOf(c.cycles.AtContext(ctx, v.Parameters[0])) },
		"Cycles":       func(ctx context.Context) error { return errorOf(m.Cycles(ctx, v, nil)) },
		"CycleOfContext": func(ctx context.Context) error {
			_, _, err := m.CycleOfContext(ctx, v, c.outcome)
			return err
		},
		"Curves":       func(ctx context.Context) error { return errorOf(m.Curves(ctx, v, c.p, c.q)) },
		"FollowCurves": func(ctx context.Context) error { return errorOf(m.FollowCurves(ctx, v, c.p, c.q)) },
		"FollowCycleCurves": func(ctx context.Context) error {
			return errorOf(m.FollowCycleCurves(ctx, v, c.p, c.q, &dynamics.CurveDiagram{}))
		},
		"Regimes": func(ctx context.Context) error { return errorOf(m.Regimes(ctx, v, c.p, c.q, grid)) },
		"Basins":  func(ctx context.Context) error { return errorOf(m.Basins(ctx, v, c.x, c.y, grid)) },
		"Orbits": func(ctx context.Context) error {
			return errorOf(m.Orbits(ctx, v, c.p, dynamics.OrbitOptions{Columns: 5}))
		},
		"NextSamples": func(ctx context.Context) error {
			return errorOf(m.NextSamples(ctx, v, slices.Repeat([][]float64{v.Start}, 100)))
		},
		"Ensemble": func(ctx context.Context) error {
			if !m.Noisy {
				return ctx.Err()
			}
			return errorOf(m.Ensemble(ctx, v, dynamics.EnsembleOptions{Runs: 10}))
		},
		"Manifolds": func(ctx context.Context) error { return errorOf(m.Manifolds(ctx, v, c.equilibria, c.x, c.y)) },
		"NullclinesContext": func(ctx context.Context) error {
			return errorOf(m.NullclinesContext(ctx, v, c.x, c.y, 60))
		},
	}
}

func TestEveryAnalysisIsTestedForStopping(t *testing.T) {
	covered := new(stoppingCase).analyses()
	found := 0
	for _, path := range must(filepath.Glob("*.go"))(t) {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		for _, declaration := range must(parser.ParseFile(token.NewFileSet(), path, nil, 0))(t).Decls {
			function, ok := declaration.(*ast.FuncDecl)
			if !ok || !function.Name.IsExported() {
				continue
			}
			if !strings.Contains(types.ExprString(function.Type), "context.Context") {
				continue
			}
			found++
			if covered[function.Name.Name] == nil {
				t.Errorf("%s takes a context: add it to stoppingCase.analyses", function.Name.Name)
			}
		}
	}
	if found != len(covered) {
		t.Errorf("%d functions take a context, and %d are tested", found, len(covered))
	}
}
