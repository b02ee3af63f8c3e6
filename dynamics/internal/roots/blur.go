package roots

import (
	"math"
	"math/rand/v2"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// blurSlack is how many error bounds a residual or a slope is moved by. The bounds are worst cases already.
const blurSlack = 4

// Jitter returns a number of either sign whose size is from 1/2 to 1, so that no sample goes unmoved.
func Jitter(random *rand.Rand) float64 {
	u := random.Float64() - 0.5
	return u + math.Copysign(0.5, u)
}

// JacobianError returns a sample of the error in the n×n Jacobian at the root x: its own rounding,
// and its change over the distance by which rounding may have moved the root.
func (s *Solver) JacobianError(x []float64, random *rand.Rand) []float64 {
	n, stride := s.system.N, s.system.Stride()
	moved := s.blurred(x, random)
	_, slopes, _ := s.system.Rule.Linearize(0, moved)
	sample := linalg.Square(slopes, n, stride)
	_, slopes, _ = s.system.Rule.Linearize(0, x)
	sample = linalg.Moved(sample, -1, linalg.Square(slopes, n, stride))
	_, bounds := s.system.Rule.WithError(x, true)
	for k, bound := range linalg.Square(bounds[n:], n, stride) {
		sample[k] += blurSlack * bound * Jitter(random)
		if !linalg.Finite(sample[k : k+1]) {
			sample[k] = 0 // the entry is a limit, with no estimate
		}
	}
	return sample
}

// blurred moves the root x by J⁻¹·e, where e is a sample of the rounding in the equations.
func (s *Solver) blurred(x []float64, random *rand.Rand) []float64 {
	present := s.presentAt(x)
	m := len(present)
	if m == 0 || !s.linearize(x, present) || !s.lu.Factor(s.matrix, m, 0) {
		return x
	}
	_, bounds := s.system.Balance.WithError(x, false)
	for k, i := range present {
		s.step[k] = math.Abs(s.step[k])*Jitter(random) + blurSlack*bounds[i]*Jitter(random)
	}
	s.lu.Solve(s.step[:m])
	size := linalg.MaxAbs(s.step[:m])
	if size == 0 || !linalg.Finite(s.step[:m]) {
		return x
	}
	moved := make([]float64, len(x))
	s.move(moved, x, present, variant{}, min(1, maxRootError/size))
	return moved
}
