package dynamics

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Rule returns the model's right-hand side at v and its start time, as a function that fills out
// and reports whether it is finite. One goroutine may call that function at a time.
func (m *Model) Rule(v Values) (func(x, out []float64) bool, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	s, t := m.system(v), m.startTime()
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
	if err := m.checkSlices(v, x, y); err != nil || m.Discrete || len(m.States) != 2 {
		return nil, err
	}
	forward := m.system(v)
	window := make([]Range, 2)
	window[x.State], window[y.State] = x.Range, y.Range
	widths := []float64{window[0].Max - window[0].Min, window[1].Max - window[1].Min}
	var manifolds []Manifold
	for _, e := range saddles {
		if e.Kind != Saddle || len(e.State) != 2 {
			continue
		}
		for _, value := range e.Eigenvalues {
			right, _ := linalg.Eigenvectors(forward.Jacobian(e.State, widths), 2, value)
			if right == nil {
				continue
			}
			s := forward
			if real(value) < 0 {
				s = forward.Reversed()
			}
			direction, _ := linalg.Parts(right)
			offset := 1e-5 / linalg.Distance(direction, make([]float64, 2), widths)
			for _, side := range []float64{offset, -offset} {
				if start := linalg.Moved(e.State, side, direction); s.Admissible(start) {
					arm := trace(ctx, s, start, window, 300/math.Abs(real(value)))
					manifolds = append(manifolds, Manifold{real(value) < 0, append([][]float64{e.State}, arm...)})
				}
			}
		}
	}
	return manifolds, ctx.Err()
}

func trace(ctx context.Context, s *system.System, start []float64, window []Range, duration float64) [][]float64 {
	const detail = 6
	var points [][]float64
	r := flow.NewRun(s, 0, start, flow.Options{RelTol: 1e-9, Span: duration})
	for near := true; near && r.T < duration && r.Status == flow.Running && r.Solver.Attempts < 600 && ctx.Err() == nil; {
		r.Step(duration)
		for k := 1; k <= detail && r.T > r.T0; k++ {
			x := make([]float64, s.N)
			r.At(r.T0+(r.T-r.T0)*float64(k)/detail, x)
			points = append(points, x)
		}
		for i, w := range window {
			near = near && math.Abs(r.X[i]-(w.Min+w.Max)/2) < 10*(w.Max-w.Min)+math.Abs(start[i])
		}
	}
	return points
}
