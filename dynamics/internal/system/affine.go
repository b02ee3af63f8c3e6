package system

import "github.com/nullcline/nullcline/dynamics/internal/expr"

// AffineOn reports whether the Balance of the present states is affine in them, where the others are zero.
func (s *System) AffineOn(absent []bool) bool {
	if s.balance == nil {
		return false
	}
	var equations []expr.Ref
	for _, i := range Present(absent) {
		equations = append(equations, s.balance[i])
	}
	return s.graph.Affine(equations, absent)
}
