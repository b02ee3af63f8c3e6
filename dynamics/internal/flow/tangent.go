package flow

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Tangent integrates a solution together with some of its first variations, V' = J·V.
type Tangent struct {
	*Coordinates
	Solver *ivp.Solver
	// width is the number of columns of V. Those from column n on are by the free parameters.
	width int
	scale []float64
	y     []float64
	block []float64
}

// NewTangent prepares width variations. scale gives the sizes of the coordinates.
func NewTangent(c *Coordinates, width int, scale []float64) *Tangent {
	n := c.System.N
	v := &Tangent{Coordinates: c, width: width, scale: scale, y: make([]float64, n+n*width), block: make([]float64, n*n)}
	v.Solver = ivp.New(v, len(v.y))
	return v
}

// SetTolerance sets the relative accuracy of the solution and of its variations.
func (v *Tangent) SetTolerance(solution, variations float64) {
	n, s := v.System.N, v.Solver
	for i := range n {
		s.Abs[i], s.Rel[i] = 1e-3*solution*v.scale[i], solution
		if v.Log[i] {
			s.Abs[i], s.Rel[i] = solution, 1e-14
		} else if v.System.Population[i] {
			s.Abs[i] = 1e-100 * v.scale[i]
		}
		for j := range v.width {
			k := n + i*v.width + j
			s.Abs[k], s.Rel[k] = variations*v.scale[i], variations
			if v.width >= n && j < n {
				s.Abs[k] /= v.scale[j]
			}
		}
	}
}

// Rate is the rate of the solution and of V.
func (v *Tangent) Rate(t float64, y, rate []float64) bool {
	n, stride := v.System.N, v.System.Stride()
	f, jacobian, ok := v.Linearize(t, y[:n])
	copy(rate, f)
	linalg.Multiply(rate[n:], jacobian, y[n:], n, stride, v.width)
	for j := n; j < v.width; j++ {
		for i := range n {
			rate[n+i*v.width+j] += jacobian[i*stride+j]
		}
	}
	return ok
}

// Jacobian leaves out how V's rate depends on the solution, which the implicit method tolerates.
func (v *Tangent) Jacobian(t float64, y, jacobian []float64) bool {
	n, size := v.System.N, len(y)
	ok := v.Coordinates.Jacobian(t, y[:n], v.block)
	clear(jacobian)
	for i := range n {
		for k, d := range v.block[i*n : i*n+n] {
			jacobian[i*size+k] = d
			for j := range v.width {
				jacobian[(n+i*v.width+j)*size+n+k*v.width+j] = d
			}
		}
	}
	return ok
}

// Shoot integrates from u for a duration, with V starting as the identity. It returns the end
// point, its rate and V, which the next call overwrites.
func (v *Tangent) Shoot(ctx context.Context, u []float64, duration float64, budget int) (end, rate, variations []float64, ok bool) {
	n, s := v.System.N, v.Solver
	clear(v.y)
	copy(v.y, u[:n])
	for i := range n {
		v.y[n+i*v.width+i] = 1
	}
	ok = duration > 0 && s.Start(0, v.y)
	for last := s.Attempts + budget; ok && s.T < duration; {
		ok = s.Attempts < last && ctx.Err() == nil && s.Step(duration)
	}
	return s.Y[:n], s.F[:n], s.Y[n:], ok
}

// Stretching is how a small perturbation grew along a solution.
type Stretching struct {
	// Growth is the logarithm of the growth over each half of the run, and Time each half's length.
	Growth, Time [2]float64
}

// Exponent is the largest Lyapunov exponent.
func (s Stretching) Exponent() float64 { return (s.Growth[0] + s.Growth[1]) / (s.Time[0] + s.Time[1]) }

// Stretch follows a perturbation of the solution through u for a number of steps.
func Stretch(ctx context.Context, c *Coordinates, u, scale []float64, steps int, tolerance float64) (Stretching, bool) {
	n := c.System.N
	v := NewTangent(c, 1, scale)
	v.SetTolerance(tolerance, 100*tolerance)
	copy(v.y, u)
	for i := range n {
		v.y[n+i] = scale[i] / float64(i+1)
	}
	s, origin := v.Solver, make([]float64, n)
	var result Stretching
	ok := s.Start(0, v.y)
	// The first tenth only turns the perturbation into the direction that grows fastest.
	for stage, last := range []int{steps / 10, steps * 11 / 20, steps} {
		start, growth := s.T, 0.0
		for ok && s.Attempts < last {
			ok = s.Step(math.MaxFloat64/4) && (s.Attempts%256 != 0 || ctx.Err() == nil)
			size := linalg.Distance(s.Y[n:], origin, scale)
			growth += math.Log(size)
			for k := n; k < 2*n; k++ { // the equation is linear, so the rate scales alike
				s.Y[k], s.F[k] = s.Y[k]/size, s.F[k]/size
			}
		}
		if stage > 0 {
			result.Growth[stage-1], result.Time[stage-1] = growth, s.T-start
		}
	}
	return result, ok && result.Time[0] > 0 && result.Time[1] > 0
}
