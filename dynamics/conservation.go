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
