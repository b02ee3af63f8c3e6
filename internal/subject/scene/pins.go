package scene

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// MostPins is as many as have a colour of their own.
const MostPins = 5

// WithPin also draws the picture at other values. Beyond MostPins, the oldest pin goes.
func (s Scene) WithPin(v dynamics.Values) Scene {
	if !slices.ContainsFunc(s.Pins, v.Equal) {
		s.Pins = append(slices.Clone(s.Pins[max(0, len(s.Pins)+1-MostPins):]), v)
	}
	return s
}

// SamePins reports whether two scenes pin the same values.
func (s Scene) SamePins(other Scene) bool {
	return slices.EqualFunc(s.Pins, other.Pins, dynamics.Values.Equal)
}

// Pinned returns the scene at a pin's values, without pins of its own.
func (s Scene) Pinned(pin int) Scene {
	s.Values = s.Pins[pin]
	s.Pins = nil
	return s
}

// PinName says how a pin differs from the scene, as in "h = 0.1, x = 0.5". It leaves out the
// parameters that a diagram varies, and is empty if nothing else differs.
func (s Scene) PinName(pin int, varied ...int) string {
	const digits = 6
	var parts []string
	compare := func(name string, pinned, now float64) {
		if pinned != now {
			parts = append(parts, name+" = "+number.Short(pinned, digits))
		}
	}
	v := s.Pins[pin]
	for i, p := range s.Model.Parameters {
		if !slices.Contains(varied, i) {
			compare(p.Name, v.Parameters[i], s.Values.Parameters[i])
		}
	}
	for i, state := range s.Model.States {
		compare(state.Name, v.Start[i], s.Values.Start[i])
	}
	compare("time", v.Time, s.Values.Time)
	if v.Seed != s.Values.Seed {
		parts = append(parts, "seed = "+seedText(v.Seed))
	}
	return strings.Join(parts, ", ")
}
