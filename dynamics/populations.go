package dynamics

import (
	"slices"
	"sync"
)

// populationReading holds the result of AsPopulations, which is made once.
type populationReading struct {
	once  sync.Once
	model *Model
}

// AsPopulations returns the model as if its file marked every state as a population. The marks are part of
// its Text, and of what Format writes. Each call gives the same model: m itself, if it has the marks already.
// A start in the file may be negative, so pass values to Check before using them.
func (m *Model) AsPopulations() *Model {
	if !slices.Contains(m.definition.Population, false) {
		return m
	}
	reading := m.asPopulations
	reading.once.Do(func() { reading.model = newModel(m.Name, m.file.WithPopulations()) })
	return reading.model
}

// statesAreAmounts decides OfPopulations. A map's state that is a factor of its own next value counts even if
// it can overshoot zero, as the logistic map's does from x > 1: once it is zero it stays so, which is extinction.
func (m *Model) statesAreAmounts() bool {
	v := m.Default.Values
	var factor []bool
	for i, state := range m.States {
		if state.NonNegative {
			continue
		}
		if !m.Discrete || v.Start[i] < 0 {
			return false
		}
		if factor == nil {
			factor = m.system(v).Factor
		}
		if !factor[i] {
			return false
		}
	}
	return true
}
