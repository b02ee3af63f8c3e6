package loop

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Lengths here are shares of the loop's swing.
const (
	// rootIterations lets Newton's method halve its way to a saddle that lies close beside a node.
	rootIterations = 40
	// rootTolerance is its last step, which leaves rounding error alone.
	rootTolerance = 1e-9
	// onFace is how near zero a state of an equilibrium is taken to be zero, if it would then stay so.
	onFace = 1e-12
	// sameEquilibrium lies far above the error of a fold, which is the least well determined.
	sameEquilibrium = 1e-6
	// difference is the step of a central difference, near the cube root of the rounding error.
	difference = 1e-5
	// leastRate of the largest eigenvalue is a real part that rounding could give.
	leastRate = 1e-12
)

// equilibrium is one that a loop passes through.
type equilibrium struct {
	x []float64
	// absent marks the states that are zero there and stay so.
	absent []bool
	// fold says that one eigenvalue is zero.
	fold bool
}

// at returns the equilibrium x, with the states that have all but vanished set to zero.
func (f *Flow) at(x, p, scale []float64) equilibrium {
	copy(f.system.P, p)
	snapped := slices.Clone(x)
	for i, v := range x {
		if math.Abs(v) < onFace*scale[i] && (f.system.Factor[i] || f.system.NonNegative[i]) {
			snapped[i] = 0
		}
	}
	absent := f.system.Absent(snapped, f.sizes)
	for i := range absent {
		absent[i] = absent[i] && (f.system.Factor[i] || f.system.NonNegative[i])
		if !absent[i] {
			snapped[i] = x[i]
		}
	}
	return equilibrium{x: snapped, absent: absent}
}

// scaleAt returns the units of distance from e. Beside a small population, the equations bend within its own size.
func (f *Flow) scaleAt(e equilibrium, swings []float64) []float64 {
	scale := slices.Clone(swings)
	for i, v := range e.x {
		if f.system.Factor[i] && v != 0 {
			scale[i] = min(scale[i], math.Abs(v))
		}
	}
	return scale
}

// newton solves equations from a guess whose entries have the given scales. It returns nil if it strays by more
// than one of those. equations returns the residual and its square Jacobian, or nil.
func (f *Flow) newton(guess, scale []float64, equations func(z []float64) (residual, jacobian []float64)) []float64 {
	z := guess
	for range rootIterations {
		if f.ctx.Err() != nil {
			return nil
		}
		residual, jacobian := equations(z)
		if residual == nil {
			return nil
		}
		step := solved(jacobian, residual)
		if step == nil {
			return nil
		}
		previous := z
		z = linalg.Moved(z, -1, step)
		if linalg.Distance(z, guess, scale) > 1 {
			return nil
		}
		if linalg.Distance(z, previous, scale) < rootTolerance {
			return z
		}
	}
	return nil
}

// equilibriumNear solves for the equilibrium near x at the parameters p.
func (f *Flow) equilibriumNear(x, p, scale []float64) (equilibrium, bool) {
	root := f.newton(x, scale, func(x []float64) (residual, jacobian []float64) {
		rates, full := f.linearize(x, p)
		if rates == nil {
			return nil, nil
		}
		return rates, linalg.Square(full, len(x), f.system.Stride())
	})
	if root == nil {
		return equilibrium{}, false
	}
	return f.at(root, p, scale), true
}

// spectrum returns the Jacobian of the present states at x, in units of scale, and its eigenvalues. They may be nil.
func (f *Flow) spectrum(x, p, scale []float64, present []int) (jacobian []float64, eigenvalues []complex128) {
	_, full := f.linearize(x, p)
	if full == nil || len(present) == 0 {
		return nil, nil
	}
	jacobian = linalg.Submatrix(full, f.system.Stride(), present)
	for row, i := range present {
		for column, j := range present {
			jacobian[row*len(present)+column] *= scale[j] / scale[i]
		}
	}
	return jacobian, linalg.Eigenvalues(jacobian, len(present))
}

// ownEigenvalues returns those at x within a face, without the ones that draw the state to its totals.
func (f *Flow) ownEigenvalues(x, p, scale []float64, present []int) []complex128 {
	_, eigenvalues := f.spectrum(x, p, scale, present)
	for range min(f.laws, len(eigenvalues)) {
		k := linalg.Nearest(eigenvalues, complex(-f.pull, 0))
		eigenvalues = slices.Delete(eigenvalues, k, k+1)
	}
	return eigenvalues
}

// unstableCount counts the eigenvalues with a positive real part.
func unstableCount(eigenvalues []complex128) int {
	count := 0
	for _, value := range eigenvalues {
		if real(value) > 0 {
			count++
		}
	}
	return count
}

// isSaddle reports whether there are eigenvalues on both sides of the imaginary axis, and none on it.
func isSaddle(eigenvalues []complex128) bool {
	largest := 0.0
	for _, value := range eigenvalues {
		largest = max(largest, cmplx.Abs(value))
	}
	neutral := func(value complex128) bool { return math.Abs(real(value)) <= leastRate*largest }
	count := unstableCount(eigenvalues)
	return 0 < count && count < len(eigenvalues) && !slices.ContainsFunc(eigenvalues, neutral)
}

// tidied returns x without the rounding error of the states that are zero.
func tidied(x, scale []float64) []float64 {
	x = slices.Clone(x)
	for i, v := range x {
		if math.Abs(v) < onFace*scale[i] {
			x[i] = 0
		}
	}
	return x
}

// faceOf lists the states that are not zero at all of the points.
func faceOf(points [][]float64) []int {
	low, high := bounds(points)
	absent := make([]bool, len(low))
	for i := range absent {
		absent[i] = low[i] == 0 && high[i] == 0
	}
	return system.Present(absent)
}

// jacobianSlope is the derivative of the whole Jacobian along a direction of the size of the states' scale.
func (f *Flow) jacobianSlope(x, p, direction []float64) []float64 {
	_, ahead := f.linearize(linalg.Moved(x, difference, direction), p)
	_, behind := f.linearize(linalg.Moved(x, -difference, direction), p)
	if ahead == nil || behind == nil {
		return nil
	}
	for k := range ahead {
		ahead[k] = (ahead[k] - behind[k]) / (2 * difference)
	}
	return ahead
}
