package loop

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// firstSize is that of the first loop beside a Bogdanov-Takens point, as a share of the states. If that
	// fails, a tenth of it is tried, sizeTries times in all.
	firstSize = 3e-3
	sizeTries = 3
	// mostDamping bounds |b|·λ/|a|, the small parameter of the expansion.
	mostDamping = 0.2
	// The guess is sampled guessSamples times to each side, up to λt = guessTime, where it is within 1e-3 of the
	// saddle.
	guessSamples = 64
	guessTime    = 8
)

// takens is a Bogdanov-Takens point. On its centre manifold, x ≈ x₀ + ξ·q₀ + ξ'·q₁ and ξ″ = a·ξ² + b·ξ·ξ'.
type takens struct {
	x, p []float64
	// present lists the states of its face, and scale gives the sizes of all.
	present []int
	scale   []float64
	q0, q1  []float64
	a, b    float64
}

// FollowFromTakens continues the homoclinic orbits that are born at a Bogdanov-Takens point, or returns nil.
// The curve is that point alone if they lie outside the plane.
func (f *Flow) FollowFromTakens(x []float64, p [2]float64, plane Plane) *Curve {
	bt := f.newTakens(x, p[:])
	if bt == nil {
		return nil
	}
	t := &tracker{Flow: f, plane: plane}
	c := &Curve{Points: []CurvePoint{PointOf(p, [][]float64{x})}, Ends: [2]End{Shrinks, AtEdge}}
	// The loop's size is 3λ²/2|a|.
	rate := min(math.Sqrt(2*math.Abs(bt.a)*firstSize/3), mostDamping*math.Abs(bt.a/bt.b))
	outside := false
	for range sizeTries {
		start := t.firstLoop(bt, rate)
		rate /= math.Sqrt(10)
		if start == nil {
			continue
		}
		if share, _, _ := plane.exit(bt.p, start.p); share <= 1 {
			outside = true
			continue
		}
		c.Points = append(c.Points, start.point())
		c.Ends[1] = t.extend(c, start)
		return c
	}
	if outside {
		return c
	}
	return nil
}

// newTakens finds the normal form, or returns nil. With J·q₀ = 0, J·q₁ = q₀ and the dual vectors p₀ and p₁,
// a = p₁·B(q₀, q₀)/2 and b = p₀·B(q₀, q₀) + p₁·B(q₀, q₁) (Kuznetsov).
func (f *Flow) newTakens(x, p []float64) *takens {
	bt := &takens{p: p, scale: f.reference(x)}
	e := f.at(x, p, f.sizes)
	bt.x = e.x
	bt.present = system.Present(e.absent)
	jacobian, _ := f.spectrum(bt.x, p, bt.scale, bt.present)
	m, n := len(bt.present), len(x)
	var svd mat.SVD
	if m < 2 || jacobian == nil || !svd.Factorize(mat.NewDense(m, m, jacobian), mat.SVDFull) {
		return nil
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	q0, p1 := mat.Col(nil, m-1, &v), mat.Col(nil, m-1, &u)
	var chain, dual mat.VecDense
	svd.SolveVecTo(&chain, mat.NewVecDense(m, q0), m-1)
	q1 := chain.RawVector().Data
	floats.Scale(1/linalg.Dot(p1, q1), p1)
	svd.Factorize(mat.NewDense(m, m, jacobian).T(), mat.SVDFull)
	svd.SolveVecTo(&dual, mat.NewVecDense(m, p1), m-1)
	p0 := dual.RawVector().Data
	floats.AddScaled(p0, -linalg.Dot(p0, q1), p1)

	bt.q0 = floats.MulTo(make([]float64, n), spread(q0, bt.present, n), bt.scale)
	bt.q1 = floats.MulTo(make([]float64, n), spread(q1, bt.present, n), bt.scale)
	slope := f.jacobianSlope(bt.x, p, bt.q0)
	if slope == nil {
		return nil
	}
	for k, i := range bt.present {
		row := slope[i*f.system.Stride():]
		square, mixed := linalg.Dot(bt.q0, row)/bt.scale[i], linalg.Dot(bt.q1, row)/bt.scale[i]
		bt.a += p1[k] * square / 2
		bt.b += p0[k]*square + p1[k]*mixed
	}
	if bt.a == 0 || !linalg.Finite([]float64{bt.a, bt.b}) {
		return nil
	}
	return bt
}

// firstLoop solves for the small loop whose saddle has eigenvalues of about ±rate, or returns nil.
// Its guess is the homoclinic orbit of ξ″ = λ²ξ + aξ², which is ξ = -(3λ²/2a)·sech²(λt/2).
func (t *tracker) firstLoop(bt *takens, rate float64) *station {
	x, p := t.saddleBeside(bt, rate)
	if x == nil {
		return nil
	}
	var guess Orbit
	for k := -guessSamples; k <= guessSamples; k++ {
		phase := guessTime * float64(k) / guessSamples / 2
		xi := -1.5 * rate * rate / bt.a / math.Pow(math.Cosh(phase), 2)
		guess.add(2*phase/rate, linalg.Moved(linalg.Moved(x, xi, bt.q0), -xi*rate*math.Tanh(phase), bt.q1))
	}
	swings := t.swings(guess.States)
	saddle := t.at(x, p, swings)
	l := t.newLink([2]equilibrium{saddle, saddle}, guess, p, swings, curveTolerance)
	if l == nil || !l.fit(guess.mapped(l.coordinates), curveDepth) {
		return nil
	}
	heading, _ := t.headingOf(p, linalg.Moved(p, -1, bt.p))
	if t.solve(l, heading, nil) == nil {
		return nil
	}
	// A guess that has collapsed on to the saddle solves the equations too.
	if o := l.orbit(1); o.States == nil || gapBetween(o.States, guess.States, swings) > 2*mostGap {
		return nil
	}
	return t.stationAt(ring{{link: l, breaks: true}}, heading, nil)
}

// saddleBeside returns the saddle, and its parameters, at which Melnikov's condition puts a loop: the two small
// eigenvalues have the product -λ² and the sum (6/7)·(b/a)·λ². It returns nil on failure.
func (t *tracker) saddleBeside(bt *takens, rate float64) (x, p []float64) {
	m, n := len(bt.present), len(bt.x)
	residual := func(z []float64) []float64 {
		x := spread(z[:m], bt.present, n)
		rates, _ := t.linearize(x, z[m:])
		eigenvalues := t.ownEigenvalues(x, z[m:], bt.scale, bt.present)
		if len(eigenvalues) < 2 {
			return nil
		}
		slices.SortStableFunc(eigenvalues, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
		product, sum := real(eigenvalues[0]*eigenvalues[1]), real(eigenvalues[0]+eigenvalues[1])
		return append(pick(rates, bt.present), product+rate*rate, sum-6*bt.b*rate*rate/(7*bt.a))
	}
	scale := append(pick(bt.scale, bt.present), t.plane.weights(bt.p)...)
	z := t.newton(append(pick(bt.x, bt.present), bt.p...), scale, func(z []float64) (values, jacobian []float64) {
		values = residual(z)
		jacobian = make([]float64, len(z)*len(z))
		for j, unit := range scale {
			moved := slices.Clone(z)
			moved[j] += difference * unit
			ahead := residual(moved)
			if values == nil || ahead == nil {
				return nil, nil
			}
			for i, v := range ahead {
				jacobian[i*len(z)+j] = (v - values[i]) / (difference * unit)
			}
		}
		return values, jacobian
	})
	if z == nil {
		return nil, nil
	}
	return spread(z[:m], bt.present, n), z[m:]
}
