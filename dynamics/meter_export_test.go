package dynamics

// WithMeter returns a copy of m that calls meter at each evaluation of its formulas.
func WithMeter(m *Model, meter func(withJacobian bool)) *Model {
	definition := *m.definition
	definition.Meter = meter
	metered := *m
	metered.definition = &definition
	if m.noiseFree != nil {
		metered.noiseFree = WithMeter(m.noiseFree, meter)
	}
	return &metered
}
