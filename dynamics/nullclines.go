package dynamics

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// contourHalvings places a crossing within 1/4096 of a cell's side, far below a dot on any screen.
	contourHalvings = 12
	// contourJump is the share of a side's whole change that may remain across the last bracket.
	// A smooth function leaves about 1/4096 there; a pole or a jump leaves most of it.
	contourJump = 0.05
)

// Segment is a straight piece of a curve in a plane of two states.
type Segment struct{ From, To [2]float64 }

// Nullclines returns, for x's state and for y's, the curves on which it does not change.
// The other states are held at v's start. Poles and undefined regions leave gaps.
func (m *Model) Nullclines(v Values, x, y Slice, resolution int) ([2][]Segment, error) {
	return m.NullclinesContext(context.Background(), v, x, y, resolution)
}

// NullclinesContext is Nullclines that can be cancelled.
func (m *Model) NullclinesContext(ctx context.Context, v Values, x, y Slice, resolution int) ([2][]Segment, error) {
	size := SurveyOptions{Columns: resolution, Rows: resolution}
	if err := errors.Join(m.checkSlices(v, x, y), size.check()); err != nil {
		return [2][]Segment{}, err
	}
	s := m.eventual(v).system(v)
	state := slices.Clone(v.Start)
	t := m.StartTime()
	// The per-capita form leaves out the axis, which is added exactly, and so keeps crossings with it sharp.
	grid := contourGrid{xs: x.spaced(resolution), ys: y.spaced(resolution)}
	balance := s.BalanceOf(x.State, y.State)
	grid.field = func(p [2]float64) [2]float64 {
		state[x.State], state[y.State] = p[0], p[1]
		values, _ := balance.Eval(t, state)
		return [2]float64(values)
	}
	curves, err := grid.zeroContours(ctx)
	if err != nil {
		return [2][]Segment{}, err
	}
	if s.Factor[x.State] {
		curves[0] = append(curves[0], Segment{From: [2]float64{0, y.Min}, To: [2]float64{0, y.Max}})
	}
	if s.Factor[y.State] {
		curves[1] = append(curves[1], Segment{From: [2]float64{x.Min, 0}, To: [2]float64{x.Max, 0}})
	}
	return curves, nil
}

// contourGrid finds where each component of a plane field is zero, by marching squares.
type contourGrid struct {
	field  func(point [2]float64) [2]float64
	xs, ys []float64
}

func (g *contourGrid) zeroContours(ctx context.Context) ([2][]Segment, error) {
	var curves [2][]Segment
	below := make([][2]float64, len(g.xs))
	above := make([][2]float64, len(g.xs))
	for row, y := range g.ys {
		if err := ctx.Err(); err != nil {
			return curves, err
		}
		for column, x := range g.xs {
			above[column] = g.field([2]float64{x, y})
		}
		if row > 0 {
			for k := range curves {
				curves[k] = g.appendStrip(curves[k], k, row, below, above)
			}
		}
		below, above = above, below
	}
	return curves, nil
}

// appendStrip adds component k's contour between a row and the one before, given the field on both.
func (g *contourGrid) appendStrip(curve []Segment, k, row int, below, above [][2]float64) []Segment {
	component := func(p [2]float64) float64 { return g.field(p)[k] }
	bottom, top := g.ys[row-1], g.ys[row]
	for column := range len(g.xs) - 1 {
		values := [4]float64{below[column][k], below[column+1][k], above[column+1][k], above[column][k]}
		if !changesSignInCell(&values) {
			continue
		}
		left, right := g.xs[column], g.xs[column+1]
		corners := [4][2]float64{{left, bottom}, {right, bottom}, {right, top}, {left, top}}
		curve = append(curve, cellContour(component, corners, values)...)
	}
	return curve
}

func changesSignInCell(values *[4]float64) bool {
	positive := values[0] > 0
	return positive != (values[1] > 0) || positive != (values[2] > 0) || positive != (values[3] > 0)
}

// cellContour joins in pairs the zeros of f on the sides of one cell.
func cellContour(f func([2]float64) float64, corners [4][2]float64, values [4]float64) []Segment {
	var zeros [][2]float64
	for k := range corners {
		next := (k + 1) % len(corners)
		if zero, found := zeroOnSide(f, corners[k], corners[next], values[k], values[next]); found {
			zeros = append(zeros, zero)
		}
	}
	var segments []Segment
	for k := 1; k < len(zeros); k += 2 {
		segments = append(segments, Segment{From: zeros[k-1], To: zeros[k]})
	}
	return segments
}

// zeroOnSide bisects the line from a to b, at whose ends f is fa and fb.
func zeroOnSide(f func([2]float64) float64, a, b [2]float64, fa, fb float64) (zero [2]float64, found bool) {
	if (fa > 0) == (fb > 0) || !linalg.Finite([]float64{fa, fb}) {
		return zero, false
	}
	point := func(share float64) [2]float64 {
		return [2]float64{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
	}
	in, out := linalg.Edge(func(share float64) bool { return (f(point(share)) > 0) == (fa > 0) }, contourHalvings)
	// Across a pole or a jump the sign changes too, but the values either side stay apart.
	continuous := math.Abs(f(point(out))-f(point(in))) < contourJump*math.Abs(fa-fb)
	return point((in + out) / 2), continuous
}
