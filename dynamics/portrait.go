package dynamics

import (
	"context"
	"errors"
	"math"
	"slices"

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

// Segment is a straight piece of a curve in a plane of two states.
type Segment struct{ From, To [2]float64 }

// Nullclines returns, for x's state and for y's, the curves on which it does not change.
// The other states are held at v's start. Poles and undefined regions leave gaps.
func (m *Model) Nullclines(v Values, x, y Slice, resolution int) ([2][]Segment, error) {
	var curves [2][]Segment
	if err := errors.Join(m.checkSlices(v, x, y), SurveyOptions{Columns: resolution, Rows: resolution}.check()); err != nil {
		return curves, err
	}
	s, state, t := m.system(v), slices.Clone(v.Start), m.startTime()
	// The per-capita form leaves out the axis, which is added exactly, and so keeps crossings with it sharp.
	at := func(p [2]float64) [2]float64 {
		state[x.State], state[y.State] = p[0], p[1]
		values, _ := s.Balance.Eval(t, state)
		return [2]float64{values[x.State], values[y.State]}
	}
	xs, ys := x.spaced(resolution), y.spaced(resolution)
	grid := make([][2]float64, 0, resolution*resolution)
	for _, q := range ys {
		for _, p := range xs {
			grid = append(grid, at([2]float64{p, q}))
		}
	}
	for k := range curves {
		f := func(p [2]float64) float64 { return at(p)[k] }
		for row := range resolution - 1 {
			for column := range resolution - 1 {
				i := row*resolution + column
				values := [4]float64{grid[i][k], grid[i+1][k], grid[i+1+resolution][k], grid[i+resolution][k]}
				if above := values[0] > 0; above != (values[1] > 0) || above != (values[2] > 0) || above != (values[3] > 0) {
					corners := [4][2]float64{{xs[column], ys[row]}, {xs[column+1], ys[row]}, {xs[column+1], ys[row+1]}, {xs[column], ys[row+1]}}
					curves[k] = append(curves[k], contour(f, corners, values)...)
				}
			}
		}
	}
	if s.Factor[x.State] {
		curves[0] = append(curves[0], Segment{[2]float64{0, y.Min}, [2]float64{0, y.Max}})
	}
	if s.Factor[y.State] {
		curves[1] = append(curves[1], Segment{[2]float64{x.Min, 0}, [2]float64{x.Max, 0}})
	}
	return curves, nil
}

// contour is one cell of marching squares.
func contour(f func([2]float64) float64, corners [4][2]float64, values [4]float64) []Segment {
	var crossings [][2]float64
	for k, a := range corners {
		b, fa, fb := corners[(k+1)%4], values[k], values[(k+1)%4]
		if (fa > 0) == (fb > 0) || !linalg.Finite([]float64{fa, fb}) {
			continue
		}
		point := func(share float64) [2]float64 { return [2]float64{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])} }
		along := func(share float64) float64 { return f(point(share)) }
		in, out := linalg.Edge(func(share float64) bool { return (along(share) > 0) == (fa > 0) }, 12)
		// Across a pole or a jump the sign changes too, but the values either side stay apart.
		if share := (in + out) / 2; math.Abs(along(out)-along(in)) < 0.05*math.Abs(fa-fb) {
			crossings = append(crossings, point(share))
		}
	}
	var segments []Segment
	for k := 1; k < len(crossings); k += 2 {
		segments = append(segments, Segment{crossings[k-1], crossings[k]})
	}
	return segments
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
