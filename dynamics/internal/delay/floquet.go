package delay

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// stencil points interpolate the past to the order of the Runge-Kutta steps.
	stencil = 4
	// A Ritz value is kept if it moves by less than settledRitz between firstKrylov and mostKrylov dimensions.
	// Multipliers fall off so fast that a few more dimensions than there are large ones suffice.
	firstKrylov = 22
	mostKrylov  = 30
	settledRitz = 1e-6
	// exhausted is the share of an image that is left when the space holds all but rounding.
	exhausted = 1e-13
	// mostFloquetWork, in multiplications, is about a second.
	mostFloquetWork = 1e9
)

// monodromy advances a linearised history round a cycle, by classical Runge-Kutta steps of one size.
// A history is the states at the last depth steps, the oldest first.
type monodromy struct {
	*Equations
	steps, depth int
	h            float64
	// behind gives each term's lag in steps.
	behind []float64
	// slopes holds the derivatives of the rates by the states and the terms, at each half step.
	slopes [][]float64
	// path is a history followed by the steps taken so far.
	path, wide []float64
}

// Multipliers are the largest Floquet multipliers of a flow's cycle, with the trivial one, by Arnoldi's method.
// orbit has the states and the terms at an odd number of even times, from the cycle's start to its end.
// The variations of the states marked in logs are taken relative to them, which carries them through deep troughs.
// The lags must be constant. It returns nil if the work would be too much, or the largest is not resolved.
func (e *Equations) Multipliers(ctx context.Context, orbit [][]float64, period float64, logs []bool) []complex128 {
	m := monodromy{Equations: e, steps: len(orbit) / 2, wide: make([]float64, e.Wide.N)}
	m.h = period / float64(m.steps)
	lags, _ := e.Wide.Aux.Eval(0, orbit[0])
	depth := slices.Max(lags)/m.h + stencil + 1
	work := mostKrylov * float64(e.n) * (mostKrylov*depth + float64(4*m.steps*e.Wide.N))
	if !(work < mostFloquetWork) {
		return nil
	}
	m.depth = int(depth)
	for _, lag := range lags {
		m.behind = append(m.behind, lag/m.h)
	}
	for _, point := range orbit {
		rates, jacobian, ok := e.Wide.Rule.Linearize(0, point)
		if !ok || ctx.Err() != nil {
			return nil
		}
		m.slopes = append(m.slopes, e.inLogarithms(point, rates, jacobian, logs))
	}
	return m.arnoldi(ctx)
}

// inLogarithms returns the rates' rows of the Jacobian, for the variables w = v/x where logs says so:
// w' = Σ J·x·w / x - f·w / x.
func (e *Equations) inLogarithms(point, rates, jacobian []float64, logs []bool) []float64 {
	stride := e.Wide.Stride()
	slopes := slices.Clone(jacobian[:e.n*stride])
	for i := range e.n {
		row := slopes[i*stride:][:e.Wide.N]
		for j := range row {
			state := j
			if j >= e.n {
				state = e.terms[j-e.n].State
			}
			if logs[state] {
				row[j] *= point[j]
			}
			if logs[i] {
				row[j] /= point[i]
			}
		}
		if logs[i] {
			row[i] -= rates[i] / point[i]
		}
	}
	return slopes
}

func (m *monodromy) arnoldi(ctx context.Context) []complex128 {
	v := make([]float64, m.depth*m.n)
	for k := range v { // smooth in time, and different in each state
		v[k] = math.Cos(float64(1+k%m.n) * (1 + float64(k/m.n)/float64(m.depth)))
	}
	floats.Scale(1/floats.Norm(v, 2), v)
	basis := [][]float64{v}
	hessenberg := make([]float64, (mostKrylov+1)*mostKrylov)
	ritz := func(size int) []complex128 {
		return linalg.Eigenvalues(linalg.Square(hessenberg, size, mostKrylov), size)
	}
	for j := range mostKrylov {
		if ctx.Err() != nil {
			return nil
		}
		w := m.advance(basis[j])
		whole := floats.Norm(w, 2)
		for range 2 { // twice keeps the basis orthogonal
			for i, b := range basis {
				part := floats.Dot(b, w)
				hessenberg[i*mostKrylov+j] += part
				floats.AddScaled(w, -part, b)
			}
		}
		rest := floats.Norm(w, 2)
		if !(rest > exhausted*whole) {
			return settled(ritz(j+1), ritz(j+1))
		}
		hessenberg[(j+1)*mostKrylov+j] = rest
		floats.Scale(1/rest, w)
		basis = append(basis, w)
	}
	return settled(ritz(mostKrylov), ritz(firstKrylov))
}

// settled returns the largest values, down to the first that is not among the rougher ones.
func settled(values, rougher []complex128) []complex128 {
	if rougher == nil {
		return nil
	}
	values = (&Linear{Discrete: true}).leastStable(values, len(values))
	for k, value := range values {
		if cmplx.Abs(rougher[linalg.Nearest(rougher, value)]-value) > settledRitz {
			return values[:k]
		}
	}
	return values
}

// advance returns the history one period later.
func (m *monodromy) advance(history []float64) []float64 {
	n := m.n
	m.path = append(m.path[:0], history...)
	rate, point, next := make([]float64, n), make([]float64, n), make([]float64, n)
	stages := [...]struct {
		halves int
		weight float64
	}{{0, 1.0 / 6}, {1, 1.0 / 3}, {1, 1.0 / 3}, {2, 1.0 / 6}}
	for step := range m.steps {
		now := m.path[len(m.path)-n:]
		copy(next, now)
		for _, stage := range stages {
			floats.AddScaledTo(point, now, float64(stage.halves)*m.h/2, rate)
			m.widen(point, float64(stage.halves)/2)
			for i := range rate {
				rate[i] = floats.Dot(m.slopes[2*step+stage.halves][i*m.Wide.Stride():][:len(m.wide)], m.wide)
			}
			floats.AddScaled(next, stage.weight*m.h, rate)
		}
		m.path = append(m.path, next...)
	}
	return slices.Clone(m.path[len(m.path)-len(history):])
}

// widen fills wide with a state and its terms, a share of a step beyond the end of the path.
func (m *monodromy) widen(x []float64, ahead float64) {
	copy(m.wide, x)
	last := len(m.path)/m.n - 1
	for k, term := range m.terms {
		if m.behind[k] == 0 {
			m.wide[m.n+k] = x[term.State]
			continue
		}
		place := float64(last) + ahead - m.behind[k]
		first := min(int(place)-1, last-stencil+1)
		s := place - float64(first)
		y := m.path[first*m.n+term.State:]
		// Lagrange's cubic through the points 0 to 3.
		m.wide[m.n+k] = (s-2)*(s-3)*(3*s*y[m.n]-(s-1)*y[0])/6 + s*(s-1)*((s-2)*y[3*m.n]-3*(s-3)*y[2*m.n])/6
	}
}
