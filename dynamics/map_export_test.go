package dynamics

import "github.com/nullcline/nullcline/dynamics/internal/system"

// WithMap returns a copy of m that advances by the source's map, and not by its own formulas.
func WithMap(m *Model, source system.MapSource) *Model {
	definition := *m.definition
	definition.Map = &source
	mapped := *m
	mapped.definition = &definition
	return &mapped
}
