package flow

import (
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// KeepTotals singles out the orbit whose conserved totals are those of start, and leaves the laws'
// trivial multipliers out of Multipliers. Call it at most once.
func (s *Shooting) KeepTotals(laws system.Laws, start []float64) {
	s.laws = laws
	for _, law := range laws {
		s.totals = append(s.totals, linalg.Dot(law.Weights, start))
	}
}

// holdTotals unfolds the first segment's equations, of which each law makes one redundant. It adds
// g·(total - w·x)/|g|², where g is the gradient of w·x. A segment cannot change a total, so the orbit
// closes only where that term vanishes. Unlike solving the law for one state, this spares deep troughs.
func (s *Shooting) holdTotals(z, residual, jacobian []float64) {
	if len(s.laws) == 0 {
		return
	}
	x := make([]float64, s.System.N)
	s.State(z, x)
	for k, law := range s.laws {
		gradient := s.lawGradient(law, x)
		for i, gone := range s.absent {
			if gone {
				gradient[i] = 0
			}
		}
		square := linalg.Dot(gradient, gradient)
		if square == 0 {
			continue
		}
		shortfall := s.totals[k] - linalg.Dot(law.Weights, x)
		for i, g := range gradient {
			pull := g * s.scale[i] / square
			residual[i] += pull * shortfall
			for j, slope := range gradient {
				jacobian[i*len(z)+j] -= pull * slope / s.scale[j]
			}
		}
	}
}

// lawGradient is the derivative of a law's sum at the state x, by the coordinates in units of their sizes.
func (s *Shooting) lawGradient(law system.Law, x []float64) []float64 {
	gradient := make([]float64, len(x))
	for i, w := range law.Weights {
		gradient[i] = w * s.scale[i]
		if s.Log[i] {
			gradient[i] *= x[i]
		}
	}
	return gradient
}
