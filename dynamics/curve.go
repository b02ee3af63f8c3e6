package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Curve is a line of one kind of bifurcation in a plane of two parameters.
type Curve struct {
	Kind   PointKind
	Points [][2]float64
	// Ends belong to the first and the last point.
	Ends [2]End
}

// Curves continues the bifurcations of equilibria over a plane of two parameters. It finds them
// on five lines across the plane each way. There are none if either parameter is an integer.
func (m *Model) Curves(ctx context.Context, v Values, x, y Sweep) ([]Curve, error) {
	if err := m.checkPlane(v, x, y); err != nil {
		return nil, err
	}
	if m.Parameters[x.Parameter].Integer || m.Parameters[y.Parameter].Integer {
		return nil, nil
	}
	sweeps, shares := []Sweep{x, y}, []float64{0.5113, 0.2371, 0.7817, 0.0213, 0.9871}
	type start struct {
		Bifurcation
		at [2]float64
	}
	starts := make([][]start, 2*len(shares))
	inParallel(ctx, len(starts), func() func(int) {
		return func(line int) {
			along, fixed := line%2, 1-line%2
			var at [2]float64
			at[fixed] = sweeps[fixed].Min + shares[line/2]*(sweeps[fixed].Max-sweeps[fixed].Min)
			for _, p := range m.followEquilibria(ctx, v.with(sweeps[fixed].Parameter, at[fixed]), sweeps[along]).Points {
				if at[along] = p.Value; p.Period == 0 && p.Kind != Border {
					starts[line] = append(starts[line], start{p, at})
				}
			}
		}
	})
	s, sizes := m.system(v, x.Parameter, y.Parameter), m.sizes(v)
	var traced []*curveTrace
	var curves []Curve
	for _, p := range slices.Concat(starts...) {
		absent := faceOf(s, p.State, sizes, sweeps)
		if ctx.Err() != nil || len(traced) >= mostBranches || slices.ContainsFunc(traced, func(t *curveTrace) bool {
			return t.kind == p.Kind && slices.Equal(t.absent, absent) && t.path.Contains(t.unknowns(p.State, p.at[:]...))
		}) {
			continue
		}
		t := &curveTrace{fixedPoints: newFixedPoints(s, absent, 1, sizes, sweeps), kind: p.Kind}
		if t.follow(ctx, p.State, p.at) {
			traced = append(traced, t)
			curves = append(curves, t.curves(func(at [2]float64) bool {
				return m.checkConditions(v.with(x.Parameter, at[0]).with(y.Parameter, at[1])) == nil
			})...)
		} else {
			curves = append(curves, Curve{p.Kind, [][2]float64{p.at}, [2]End{EndStalled, EndStalled}})
		}
	}
	return curves, ctx.Err()
}

// curveTrace is the problem of an equilibrium with one more equation, which holds at a bifurcation.
type curveTrace struct {
	*fixedPoints
	kind PointKind
	path *arc.Path
	// unfolded replaces the equilibrium's own equations where two branches cross inside a face.
	unfolded bool
}

func (t *curveTrace) oscillatory() bool { return t.kind == Hopf || t.kind == NeimarkSacker }

// test is zero at the bifurcation. For a pair of eigenvalues it is their sum, or their product
// less one, which stay smooth where the pair turns real; rotation is then the frequency squared.
func (t *curveTrace) test(z []float64) (value, rotation float64) {
	values := t.eigenvalues(z)
	if values == nil {
		return math.NaN(), 0
	}
	if !t.oscillatory() {
		target := complex(0, 0)
		if t.kind == Flip {
			target = -1
		} else if t.system.Discrete {
			target = 1
		}
		// The determinant, each factor softened so that a long product cannot overflow.
		product := complex(1, 0)
		for _, v := range values {
			product *= (v - target) / complex(math.Hypot(1, cmplx.Abs(v-target)), 0)
		}
		return real(product), 1
	}
	value = math.Inf(1)
	for i, a := range values {
		for _, b := range values[:i] {
			if imag(a) != -imag(b) {
				continue
			}
			pair := real(a + b)
			if t.system.Discrete {
				pair = real(a*b) - 1
			}
			if math.Abs(pair) < math.Abs(value) {
				value, rotation = pair, -real((a-b)*(a-b))/4
			}
		}
	}
	return value, rotation
}

// Linearize implements arc.Problem. The test's gradient comes from differences.
func (t *curveTrace) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	residual, jacobian, ok = t.fixedPoints.Linearize(z, anchor)
	if !ok {
		return nil, nil, false
	}
	residual, jacobian = slices.Clone(residual), slices.Clone(jacobian)
	value, _ := t.test(z)
	residual, jacobian = append(residual, value), append(jacobian, t.gradient(z, func(z []float64) float64 {
		value, _ := t.test(z)
		return value
	})...)
	if t.unfolded {
		t.unfold(z, anchor, residual, jacobian)
	}
	return residual, jacobian, linalg.Finite(residual) && linalg.Finite(jacobian)
}

func (t *curveTrace) gradient(z []float64, f func([]float64) float64) []float64 {
	gradient, moved := make([]float64, len(z)), slices.Clone(z)
	for j, w := range t.Weights(z) {
		h := 1e-7 * w
		moved[j] = z[j] + h
		above := f(moved)
		moved[j] = z[j] - h
		gradient[j], moved[j] = (above-f(moved))/(2*h), z[j]
	}
	return gradient
}

// unfold repairs the equations on a curve where two branches cross. There one combination of them,
// the left null vector's, vanishes with its whole gradient. Its slope in a fixed direction of the
// parameters takes the place of the equation that weighs most in it.
func (t *curveTrace) unfold(z, anchor, residual, jacobian []float64) {
	m, size := len(t.present), len(z)
	_, atAnchor, _ := t.fixedPoints.Linearize(anchor, anchor)
	square := linalg.Square(atAnchor, m, size)
	_, left := linalg.Eigenvectors(square, m, 0)
	if left == nil {
		residual[0] = math.NaN()
		return
	}
	null, _ := linalg.Parts(left)
	row := slices.IndexFunc(null, func(v float64) bool { return math.Abs(v) == linalg.MaxAbs(null) })
	weights := t.Weights(anchor)
	slope := func(z []float64) float64 {
		_, here, _ := t.fixedPoints.Linearize(z, z)
		_, left := linalg.Eigenvectors(linalg.Square(here, m, size), m, 0)
		sum := 0.0
		for i, v := range left {
			sum += real(v/left[row]) * (here[i*size+m]*weights[m] + 0.618*here[i*size+m+1]*weights[m+1])
		}
		return sum
	}
	residual[row] = slope(z)
	copy(jacobian[row*size:], t.gradient(z, slope))
}

func (t *curveTrace) follow(ctx context.Context, x []float64, at [2]float64) bool {
	start := t.unknowns(x, at[:]...)
	t.unfolded = (t.kind == Transcritical || t.kind == Pitchfork) && t.singularInFace(start)
	tracer := t.tracer(t, x)
	tracer.Tolerance, tracer.MaxStep, tracer.MinStep, tracer.MaxPoints = 1e-7, 0.04, 1e-7, 600
	tracer.Limit = func(_, z []float64) float64 {
		if _, rotation := t.test(z); rotation <= 0 {
			return 0
		}
		return tracer.MaxStep
	}
	t.path = tracer.Both(ctx, start)
	return t.path != nil && len(t.path.Points) > 1
}

// curves returns the stretches of the traced curve that lie inside the model's domain.
func (t *curveTrace) curves(allowed func([2]float64) bool) []Curve {
	points, last := slices.Clone(t.path.Points), len(t.path.Points)-1
	ends := [2]End{t.endOf(t.path, 0), t.endOf(t.path, 1)}
	for side, end := range t.path.Ends {
		if end.Reason != arc.Told {
			continue
		}
		outer, inner := float64(side*last), float64(side*last+1-2*side)
		rotation := func(place float64) float64 {
			if z := t.path.At(place); z != nil {
				_, value := t.test(z)
				return value
			}
			return math.NaN()
		}
		place, _ := linalg.Root(rotation, inner, outer, rotation(inner), rotation(outer), 1e-10)
		ends[side], points[side*last] = EndFrequency, t.path.At(place)
	}
	curves := []Curve{{Kind: t.kind, Ends: [2]End{ends[0], EndBoundary}}}
	for _, z := range points {
		current := &curves[len(curves)-1]
		if z == nil {
			continue
		}
		if at := [2]float64{t.sweeps[0].tidy(z[len(z)-2]), t.sweeps[1].tidy(z[len(z)-1])}; allowed(at) {
			current.Points = append(current.Points, at)
		} else {
			curves = append(curves, Curve{Kind: t.kind, Ends: [2]End{EndBoundary, EndBoundary}})
		}
	}
	curves[len(curves)-1].Ends[1] = ends[1]
	return slices.DeleteFunc(curves, func(c Curve) bool { return len(c.Points) == 0 })
}
