package roots

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// blurSlack is how many error bounds a residual or a slope is moved by. The bounds are worst cases already.
const blurSlack = 4

// Jitter returns a number of either sign whose size is from 1/2 to 1, so that no sample goes unmoved.
func Jitter(random *rand.Rand) float64 {
	u := random.Float64() - 0.5
	return u + math.Copysign(0.5, u)
}

// Blur samples the error in the n×n Jacobian at a root: its own rounding, and its change over the distance
// by which rounding may have moved the root. It serves until its solver is used for something else.
type Blur struct {
	solver  *Solver
	x       []float64
	present []int
	// jacobian is the rule's at x, and slopeBounds bound its rounding.
	jacobian, slopeBounds []float64
	// residual is what is left of the present equations, and bounds the rounding of all.
	// They are nil at a singular root.
	residual, bounds []float64
}

// Blur prepares to sample at the root x.
func (s *Solver) Blur(x []float64) *Blur {
	n, stride := s.system.N, s.system.Stride()
	b := &Blur{solver: s, x: x, present: s.presentAt(x)}
	_, slopes, _ := s.system.Rule.Linearize(0, x)
	b.jacobian = linalg.Square(slopes, n, stride)
	_, bounds := s.system.Rule.WithError(x, true)
	b.slopeBounds = linalg.Square(bounds[n:], n, stride)
	if m := len(b.present); m > 0 && s.linearize(x, b.present) && s.lu.Factor(s.matrix, m, 0) {
		b.residual = slices.Clone(s.step[:m])
		_, bounds = s.system.Balance.WithError(x, false)
		b.bounds = slices.Clone(bounds)
	}
	return b
}

// Sample returns one sample of the error.
func (b *Blur) Sample(random *rand.Rand) []float64 {
	s := b.solver.system
	_, slopes, _ := s.Rule.Linearize(0, b.moved(random))
	sample := linalg.Square(slopes, s.N, s.Stride())
	for k, bound := range b.slopeBounds {
		sample[k] -= b.jacobian[k]
		sample[k] += blurSlack * bound * Jitter(random)
		if !linalg.Finite(sample[k : k+1]) {
			sample[k] = 0 // the entry is a limit, with no estimate
		}
	}
	return sample
}

// moved is the root moved by J⁻¹·e, where e is a sample of the rounding in the equations.
func (b *Blur) moved(random *rand.Rand) []float64 {
	if b.residual == nil {
		return b.x
	}
	s := b.solver
	step := s.step[:len(b.present)]
	for k, i := range b.present {
		step[k] = math.Abs(b.residual[k])*Jitter(random) + blurSlack*b.bounds[i]*Jitter(random)
	}
	s.lu.Solve(step)
	size := linalg.MaxAbs(step)
	if size == 0 || !linalg.Finite(step) {
		return b.x
	}
	s.move(s.trial, b.x, b.present, variant{}, min(1, maxRootError/size))
	return s.trial
}
