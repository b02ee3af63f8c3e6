package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// ConservationLaw says that a weighted sum of the states never changes.
type ConservationLaw struct {
	// Weights has an entry for each state. The smallest that is not zero has size 1.
	Weights []float64
	// Total is the sum at the start.
	Total float64
}

// conservationLaws returns rows w with w·f ≡ 0, or w·(F(x) - x) ≡ 0 for a map, at v's parameters.
//
// To work at the start's totals, take laws := s.Laws() of a system s. Then s.AtTotals(laws, v.Start)
// has isolated equilibria, s.DrawnToTotals has isolated cycles too, and laws.Reduce rids a Jacobian of
// its trivial eigenvalues. If s has free parameters, it lacks the laws whose weights depend on them.
func (m *Model) conservationLaws(v Values) [][]float64 {
	var rows [][]float64
	for _, law := range m.system(v).Laws() {
		rows = append(rows, law.Weights)
	}
	return rows
}

// conservationLawOf scales weights to read as a chemist would write them: m + 2 d, not 0.5 m + d.
func conservationLawOf(weights, start []float64) ConservationLaw {
	smallest := math.Inf(1)
	for _, w := range weights {
		if w != 0 {
			smallest = min(smallest, math.Abs(w))
		}
	}
	var law ConservationLaw
	for _, w := range weights {
		law.Weights = append(law.Weights, w/smallest)
	}
	law.Total = linalg.Dot(law.Weights, start)
	return law
}
