package flow

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// perturbationSlack loosens the perturbation's tolerance, since an exponent needs only two or three digits.
	perturbationSlack = 100
	// aligningParts gives the first tenth of the steps to turning the perturbation the way that grows fastest.
	aligningParts = 10
	// endless is an end that no run reaches, and that sums of times do not overflow.
	endless = math.MaxFloat64 / 4
)

// Stretching is how a small perturbation grew along a solution.
type Stretching struct {
	// Growth is the logarithm of the growth over each half of the run, and Time each half's length.
	Growth, Time [2]float64
}

// Exponent is the largest Lyapunov exponent.
func (s Stretching) Exponent() float64 { return (s.Growth[0] + s.Growth[1]) / (s.Time[0] + s.Time[1]) }

// Stretch follows a perturbation of the solution through u for a number of steps, by Benettin's method.
func Stretch(ctx context.Context, c *Coordinates, u, scale []float64, steps int, tolerance float64) (Stretching, bool) {
	v := NewTangent(c, 1, scale)
	v.SetTolerance(tolerance, perturbationSlack*tolerance)
	copy(v.start, u)
	for i := range c.System.N {
		v.start[v.entry(i, 0)] = scale[i] / float64(i+1) // unequal, so that no symmetry confines it
	}
	if !v.Solver.Start(0, v.start) {
		return Stretching{}, false
	}
	if _, ok := v.stretchUntil(ctx, steps/aligningParts); !ok {
		return Stretching{}, false
	}
	halfway := steps * (aligningParts + 1) / (2 * aligningParts) // of the steps that remain
	var result Stretching
	for half, attempts := range []int{halfway, steps} {
		start := v.Solver.T
		growth, ok := v.stretchUntil(ctx, attempts)
		if !ok {
			return Stretching{}, false
		}
		result.Growth[half] = growth
		result.Time[half] = v.Solver.T - start
	}
	return result, result.Time[0] > 0 && result.Time[1] > 0
}

// stretchUntil steps until the solver has made so many attempts. After each step it scales the
// perturbation back to length one, and it returns the sum of the lengths' logarithms.
func (v *Tangent) stretchUntil(ctx context.Context, attempts int) (growth float64, ok bool) {
	n := v.System.N
	s := v.Solver
	origin := make([]float64, n)
	for s.Attempts < attempts {
		if ctx.Err() != nil || !v.advance(endless) {
			return 0, false
		}
		length := linalg.Distance(s.Y[n:], origin, v.scale)
		growth += math.Log(length)
		for k := n; k < 2*n; k++ {
			s.Y[k] /= length
			s.F[k] /= length // the equation is linear, so the rate scales alike
		}
	}
	return growth, true
}
