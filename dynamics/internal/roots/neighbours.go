package roots

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// curvatureProbe is the fourth root of the precision, the best step for a second difference.
	curvatureProbe = 1e-4
	// neighbourStep is a relative distance that leaves a root's basin, yet is finer than the starts.
	neighbourStep = 0.3
	// Where roots may crowd or take either sign, try also the two decades below it, and a step past zero.
	closeStep    = 0.03
	closerStep   = 0.003
	pastZeroStep = 2
)

// neighbours returns starts from which to find the roots close to a known one. They lie along
// the direction in which the equations change least, one of them where the curvature predicts
// the twin that a fold gives.
func (s *Solver) neighbours(root []float64, present []int) [][]float64 {
	m := len(present)
	if !s.linearize(root, present) || !s.lu.Factor(s.matrix, m, 0) {
		return nil
	}
	weakest := s.weakestDirection(m)
	direction := make([]float64, s.system.N)
	for k, i := range present {
		direction[i] = weakest[k] * s.weight[k]
	}
	// Along v, J⁻¹f ≈ t·v + t²/2·J⁻¹f″, whose part along v is zero again at t = -2 / (v·J⁻¹f″).
	curvature := s.secondDerivative(root, direction, present)
	s.lu.Solve(curvature)
	twin := -2 / linalg.Dot(weakest, curvature)

	steps := []float64{twin, neighbourStep, -neighbourStep}
	twinIsFar := math.Abs(twin) > neighbourStep
	if !twinIsFar || !s.system.Population[0] {
		steps = append(steps, closeStep, -closeStep, closerStep, -closerStep, pastZeroStep, -pastZeroStep)
	}
	var points [][]float64
	for _, step := range steps {
		points = append(points, linalg.Moved(root, step, direction))
	}
	return points
}

// weakestDirection is one step of inverse iteration on the factorised matrix, from an uneven vector.
func (s *Solver) weakestDirection(m int) []float64 {
	v := make([]float64, m)
	for k := range v {
		v[k] = linalg.MaxAbs(s.matrix[k*m:k*m+m]) / float64(k+1)
	}
	s.lu.Solve(v)
	length := math.Sqrt(linalg.Dot(v, v))
	for k := range v {
		v[k] /= length
	}
	return v
}

// secondDerivative is the central difference (f(x-h) + f(x+h)) / h² at a root, where f(x) = 0.
func (s *Solver) secondDerivative(root, direction []float64, present []int) []float64 {
	sum := make([]float64, len(present))
	for _, h := range []float64{-curvatureProbe, curvatureProbe} {
		values, _ := s.system.Balance.Eval(0, linalg.Moved(root, h, direction))
		for k, i := range present {
			sum[k] += values[i] / (curvatureProbe * curvatureProbe)
		}
	}
	return sum
}
