package delay

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// boundHalvings gives a bound to a thousandth of a cruder one, and boundRounds of that reach any stiffness.
	boundHalvings = 10
	boundRounds   = 8
	// newtonSteps serve even a multiple root, where each gains only a share of a digit.
	newtonSteps = 40
	// newtonTolerance is the relative step after which a simple root is right to rounding.
	newtonTolerance = 1e-11
)

// Linear is x'(t) = Present·x(t) + Σ Slope·x(t - Lag), or a map with x(t+1) on the left.
// Its characteristic matrix is Δ(λ) = λ - Present - Σ Slope·exp(-λ·Lag), with λ^-Lag for a map.
type Linear struct {
	N        int
	Discrete bool
	// Present is N×N.
	Present []float64
	Delayed []Coupling
	// lags are those of the terms, if Equations made it.
	lags []float64
}

// Coupling is the effect of an earlier value of the state Column on the rate of the state Row.
type Coupling struct {
	Row, Column int
	Slope, Lag  float64
}

// Among is the part of l that couples the listed states with each other.
func (l *Linear) Among(states []int) *Linear {
	part := &Linear{N: len(states), Discrete: l.Discrete, Present: linalg.Submatrix(l.Present, l.N, states)}
	for _, c := range l.Delayed {
		c.Row = slices.Index(states, c.Row)
		c.Column = slices.Index(states, c.Column)
		if c.Row >= 0 && c.Column >= 0 {
			part.Delayed = append(part.Delayed, c)
		}
	}
	return part
}

// blocks splits l into the groups of states that affect each other both ways, whose roots together are l's.
func (l *Linear) blocks() []*Linear {
	n := l.N
	reaches := make([]bool, n*n)
	for k, slope := range l.Present {
		reaches[k] = slope != 0
	}
	for _, c := range l.Delayed {
		reaches[c.Row*n+c.Column] = true
	}
	for k := range n { // Warshall's transitive closure
		for i := range n {
			for j := 0; j < n && reaches[i*n+k]; j++ {
				reaches[i*n+j] = reaches[i*n+j] || reaches[k*n+j]
			}
		}
	}
	var blocks []*Linear
	placed := make([]bool, n)
	for i := range n {
		var members []int
		for j := i; j < n; j++ {
			if !placed[j] && (i == j || reaches[i*n+j] && reaches[j*n+i]) {
				members = append(members, j)
				placed[j] = true
			}
		}
		if members != nil {
			blocks = append(blocks, l.Among(members))
		}
	}
	return blocks
}

func (l *Linear) longestLag() float64 {
	longest := 0.0
	for _, c := range l.Delayed {
		longest = max(longest, c.Lag)
	}
	return longest
}

// undelayed is the Jacobian with every lag zero.
func (l *Linear) undelayed() []float64 {
	sum := slices.Clone(l.Present)
	for _, c := range l.Delayed {
		sum[c.Row*l.N+c.Column] += c.Slope
	}
	return sum
}

// radius bounds |λ - edge| for all roots of a flow with Re λ ≥ edge.
//
// With μ = λ - edge and a diagonal entry a = Present - edge ≤ 0, |μ - a|² ≥ |μ|² + a². So Δ is regular where
// these moduli on the diagonal, less the largest moduli of all other entries, form an M-matrix.
// Unlike a norm, this ignores the states' units, and a fast decay does not enlarge it.
func (l *Linear) radius(edge float64) float64 {
	n := l.N
	others := make([]float64, n*n)
	decay := make([]float64, n)
	for k, slope := range l.Present {
		others[k] = math.Abs(slope)
	}
	for i := range n {
		diagonal := l.Present[i*n+i] - edge
		decay[i] = min(diagonal, 0)
		others[i*n+i] = max(diagonal, 0)
	}
	for _, c := range l.Delayed {
		others[c.Row*n+c.Column] += math.Abs(c.Slope) * math.Exp(-edge*c.Lag)
	}
	bound := float64(n) * linalg.MaxAbs(others)
	matrix := make([]float64, n*n)
	mayHoldRoot := func(share float64) bool {
		for k, size := range others {
			matrix[k] = -size
		}
		for i, a := range decay {
			matrix[i*n+i] += math.Hypot(share*bound, a)
		}
		return !hasPositivePivots(matrix, n)
	}
	if !mayHoldRoot(0) {
		return 0
	}
	for range boundRounds {
		inside, outside := linalg.Edge(mayHoldRoot, boundHalvings)
		bound *= outside
		if inside > outside/2 {
			break
		}
	}
	return bound
}

// hasPositivePivots eliminates without exchanging rows, which tells an M-matrix. It destroys a.
func hasPositivePivots(a []float64, n int) bool {
	for p := range n {
		if !(a[p*n+p] > 0) {
			return false
		}
		for i := p + 1; i < n; i++ {
			factor := a[i*n+p] / a[p*n+p]
			for j := p + 1; j < n && factor != 0; j++ {
				a[i*n+j] -= factor * a[p*n+j]
			}
		}
	}
	return true
}

// earlier is the factor by which a mode with the root λ differed a lag ago, and its derivative by λ.
func (l *Linear) earlier(root complex128, lag float64) (factor, slope complex128) {
	power := complex(-lag, 0)
	if l.Discrete {
		factor = cmplx.Pow(root, power)
		return factor, power * factor / root
	}
	factor = cmplx.Exp(power * root)
	return factor, power * factor
}

// characteristic returns Δ(λ) and its derivative.
func (l *Linear) characteristic(root complex128) (delta, slope matrix) {
	delta, slope = newMatrix(l.N), newMatrix(l.N)
	for k, a := range l.Present {
		delta.entries[k] = complex(-a, 0)
	}
	for i := range l.N {
		delta.entries[i*l.N+i] += root
		slope.entries[i*l.N+i] = 1
	}
	for _, c := range l.Delayed {
		factor, change := l.earlier(root, c.Lag)
		delta.entries[c.Row*l.N+c.Column] -= complex(c.Slope, 0) * factor
		slope.entries[c.Row*l.N+c.Column] -= complex(c.Slope, 0) * change
	}
	return delta, slope
}

// refine is Newton's method on det Δ, whose step is 1 / trace(Δ⁻¹·Δ'). It gives up further than reach from the guess.
// A root counts as zero within the rounding of rate.
func (l *Linear) refine(guess complex128, reach, rate float64) (complex128, bool) {
	root := guess
	column := make([]complex128, l.N)
	for range newtonSteps {
		delta, slope := l.characteristic(root)
		if !delta.finite() {
			break
		}
		if !delta.factor() {
			return root, true
		}
		var trace complex128
		for j := range l.N {
			for i := range column {
				column[i] = slope.entries[i*l.N+j]
			}
			delta.solve(column)
			trace += column[j]
		}
		root -= 1 / trace
		if imag(guess) == 0 {
			root = complex(real(root), 0)
		}
		if !(cmplx.Abs(root-guess) <= reach) {
			break
		}
		if cmplx.Abs(1/trace) <= newtonTolerance*cmplx.Abs(root)+timeRounding*rate {
			return root, true
		}
	}
	return guess, false
}
