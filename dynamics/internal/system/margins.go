package system

import "github.com/nullcline/nullcline/dynamics/internal/expr"

// Margins gives the difference of the two sides of each comparison in some formulas of the definition's graph,
// and for each the index of its formula.
func (s *System) Margins(formulas []expr.Ref) (margins *Form, owners []int) {
	var all []expr.Ref
	for k, formula := range s.source.Substitute(s.graph, formulas, s.given) {
		for _, margin := range s.graph.Margins([]expr.Ref{formula}) {
			all = append(all, margin)
			owners = append(owners, k)
		}
	}
	return s.form(all), owners
}

// RuleMargins gives the difference of the two sides of each comparison in the rule. It is nil if there is none.
func (s *System) RuleMargins() *Form {
	margins := s.graph.Margins(s.rates)
	if len(margins) == 0 {
		return nil
	}
	return s.form(margins)
}
