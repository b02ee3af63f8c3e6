package dynamics

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// armOffset is how far from its saddle an arm starts, as a share of the window.
	// The eigenvector leaves the manifold only by its square.
	armOffset = 1e-5
	// armTolerance lies well below armOffset, so that error does not carry the arm to the saddle's other side.
	armTolerance = 1e-9
	// armLifetimes is an arm's duration in units of 1/|λ|. About twelve of them go to leaving the saddle.
	armLifetimes = 300
	// armSteps draws some dozens of turns of a spiral, and is quick enough for every keypress.
	armSteps = 600
	// armDetail points on each step hide the corners.
	armDetail = 6
	// armReach is how many windows from the centre an arm may stray, since it may come back.
	armReach = 10
)

// Rule returns the model's right-hand side at v and its start time, as a function that fills out
// and reports whether it is finite. An input that becomes constant has its last value, as in Equilibria.
// One goroutine may call that function at a time.
func (m *Model) Rule(v Values) (func(x, out []float64) bool, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	s := m.eventual(v).system(v)
	t := m.StartTime()
	return func(x, out []float64) bool { return s.Rule.Into(t, x, out) }, nil
}

// Manifold is one arm of a saddle's stable or unstable manifold, starting at the saddle.
type Manifold struct {
	Stable bool
	Points [][]float64
}

// Manifolds traces the separatrices of the saddles of a two-state flow, until they leave the
// window far behind or come to rest. Other models have none.
func (m *Model) Manifolds(ctx context.Context, v Values, saddles []Equilibrium, x, y Slice) ([]Manifold, error) {
	if err := m.checkSlices(v, x, y); err != nil {
		return nil, err
	}
	return m.analyst(v).manifolds(ctx, v, saddles, x, y)
}

func (m ordinary) manifolds(ctx context.Context, v Values, saddles []Equilibrium, x, y Slice) ([]Manifold, error) {
	if m.Discrete || len(m.States) != 2 {
		return nil, nil
	}
	s := m.system(v)
	var window [2]Range
	window[x.State], window[y.State] = x.Range, y.Range
	var manifolds []Manifold
	for _, e := range saddles {
		if e.Kind != Saddle || len(e.State) != 2 {
			continue
		}
		for _, eigenvalue := range e.Eigenvalues {
			manifolds = append(manifolds, manifoldArms(ctx, s, e.State, eigenvalue, window)...)
		}
	}
	return manifolds, ctx.Err()
}

// manifoldArms traces both ways along an eigenvalue's eigenvector, backwards in time if it is stable.
func manifoldArms(
	ctx context.Context, s *system.System, saddle []float64, eigenvalue complex128, window [2]Range,
) []Manifold {
	widths := []float64{window[0].Max - window[0].Min, window[1].Max - window[1].Min}
	eigenvector, _ := linalg.Eigenvectors(s.Jacobian(saddle, widths), 2, eigenvalue)
	if eigenvector == nil {
		return nil
	}
	stable := real(eigenvalue) < 0
	if stable {
		s = s.Reversed()
	}
	direction, _ := linalg.Parts(eigenvector)
	offset := armOffset / linalg.Distance(direction, make([]float64, 2), widths)
	duration := armLifetimes / math.Abs(real(eigenvalue))
	var arms []Manifold
	for _, side := range []float64{offset, -offset} {
		if start := linalg.Moved(saddle, side, direction); s.Admissible(start) {
			points := append([][]float64{saddle}, traceArm(ctx, s, start, window, duration)...)
			arms = append(arms, Manifold{Stable: stable, Points: points})
		}
	}
	return arms
}

func traceArm(ctx context.Context, s *system.System, start []float64, window [2]Range, duration float64) [][]float64 {
	var points [][]float64
	r := flow.NewRun(s, 0, start, flow.Options{RelTol: armTolerance, Span: duration})
	for r.T < duration && r.Status == flow.Running {
		if r.Solver.Attempts >= armSteps || ctx.Err() != nil {
			break
		}
		r.Step(duration)
		for k := 1; k <= armDetail && r.T > r.T0; k++ {
			x := make([]float64, s.N)
			r.At(r.T0+(r.T-r.T0)*float64(k)/armDetail, x)
			points = append(points, x)
		}
		if !withinArmReach(r.X, start, window) {
			break
		}
	}
	return points
}

// withinArmReach allows for a start that itself lies far outside the window.
func withinArmReach(x, start []float64, window [2]Range) bool {
	for i, w := range window {
		centre := (w.Min + w.Max) / 2
		reach := armReach*(w.Max-w.Min) + math.Abs(start[i])
		if !(math.Abs(x[i]-centre) < reach) {
			return false
		}
	}
	return true
}
