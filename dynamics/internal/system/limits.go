package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// BeyondRange reports whether component i of the rule has a value at (t, x) that no float64 holds.
// It is false for a rule that has no formulas.
func (s *System) BeyondRange(t float64, x []float64, i int) bool {
	rule, ok := s.Rule.(*Form)
	if !ok {
		return false
	}
	program, _ := rule.program(false)
	s.load(program, t, x)
	return program.BeyondRange(i)
}

// Switches describes the comparisons in a flow's rule. margins gives the difference of the two sides of each,
// followed by the rates of those differences along the flow. frequencies gives the rates of the angles in them.
func (s *System) Switches() (margins, frequencies *Form) {
	g := s.graph
	velocity := append(slices.Clone(s.rates), expr.One) // t follows the states
	differences := g.Margins(s.rates)
	margins = s.form(slices.Concat(differences, g.Along(differences, velocity)))
	return margins, s.form(g.Along(g.Phases(s.pieces.outputs), velocity))
}
