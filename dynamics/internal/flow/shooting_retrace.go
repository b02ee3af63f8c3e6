package flow

import "math"

// retraceTolerance gives steps about as long as the intervals of a collocation mesh.
const retraceTolerance = 1e-9

// Retrace integrates the orbit z, and reports whether every segment got to its end. visit sees each step's duration,
// and where the orbit is at some shares of it, in coordinates that take at least the same logarithms.
func (s *Shooting) Retrace(
	z []float64, in *Coordinates, shares []float64, visit func(duration float64, nodes [][]float64),
) bool {
	copy(s.System.P, z[s.periodIndex()+1:])
	span := s.Period(z) / float64(s.Segments)
	nodes := make([][]float64, len(shares))
	var run TurningStepper
	observe := func(p Progress) {
		for l, share := range shares {
			nodes[l] = in.convert(s.Coordinates, s.coordinatesAt(run, p.From+share*(p.To-p.From)))
		}
		visit(p.To-p.From, nodes)
	}
	for k := range s.Segments {
		run = s.solutionFrom(run, s.Node(z, k), Options{RelTol: retraceTolerance, Span: span})
		start := run.Progress()
		if !Advance(s.ctx, run, start.To+span, start.Work+outlineBudgets*s.Budget, observe) {
			return false
		}
	}
	return true
}

// convert changes u in place from other coordinates to these.
func (c *Coordinates) convert(other *Coordinates, u []float64) []float64 {
	for _, i := range c.logs {
		if other.Log[i] {
			u[i] += math.Log(other.unit[i] / c.unit[i])
		} else {
			u[i] = math.Log(max(u[i]/c.unit[i], math.SmallestNonzeroFloat64))
		}
	}
	return u
}
