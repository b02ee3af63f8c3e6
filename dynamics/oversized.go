package dynamics

import "fmt"

// mostAnalysedStates bounds the dense linear algebra, whose work grows with the cube of the states.
const mostAnalysedStates = 200

// oversized is the analyst of a model that can only be simulated.
func (m *Model) oversized() analyst {
	const reason = "this analysis takes up to %d states, and the model has %d"
	return inapplicable{fmt.Sprintf(reason, mostAnalysedStates, len(m.States))}
}
