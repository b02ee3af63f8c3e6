package scene

import (
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// WithPreset takes a preset's values, and whatever it says of the display that the model can follow.
// The limits that suited the old values go; the seed, the pins and the rest of the look stay.
func (s Scene) WithPreset(p dynamics.Preset) Scene {
	s.Preset = p.Name
	p.Values.Seed = s.Values.Seed
	s.Values = p.Values
	s.Zoom = nil
	s.Window = dynamics.Range{}
	s.Frame = [2]dynamics.Range{}
	d := p.Display
	if i := suggest.Index(d.View, ViewNames()); i >= 0 {
		s.View = View(i)
	}
	if d.Show != "" {
		s = s.WithOverlays(d.Show)
	}
	if i, zoom, ok := readChoice(d.Vary, s.Model.Parameter); ok {
		s.Vary = i
		s = s.withZoomIfValid(i, zoom)
	}
	if i, zoom, ok := readChoice(d.Versus, s.Model.Parameter); ok {
		s.Versus = i
		s = s.withZoomIfValid(i, zoom)
	}
	if i, _, ok := readChoice(d.X, s.Model.State); ok {
		s.X = i
	}
	if i, _, ok := readChoice(d.Y, s.Model.State); ok {
		s.Y = i
	}
	return s.Tidy().withLookText(d.Look)
}

// readChoice reads NAME or NAME:LOW:HIGH, and looks the name up with find.
func readChoice(text string, find func(string) (int, error)) (index int, zoom string, ok bool) {
	name, zoom, _ := strings.Cut(text, ":")
	index, err := find(name)
	return index, zoom, err == nil
}

func (s Scene) withZoomIfValid(parameter int, zoom string) Scene {
	r, err := ParseRange(zoom)
	if err != nil || s.Model.CheckSweep(s.Values, dynamics.Sweep{Parameter: parameter, Range: r}) != nil {
		return s
	}
	return s.WithZoom(parameter, r)
}

// AsPreset is the scene in the form that a file stores.
func (s Scene) AsPreset() dynamics.Preset {
	d := s.display()
	d.Look = s.lookText()
	return dynamics.Preset{Name: s.Preset, Values: s.Values, Display: d}
}

// display is what is shown, less the look and the pins.
func (s Scene) display() dynamics.Display {
	d := dynamics.Display{
		View:   s.View.String(),
		Vary:   s.sweepText(s.Vary, ":"),
		Versus: s.sweepText(s.Versus, ":"),
		X:      s.Model.States[s.X].Name,
		Show:   s.overlays(),
	}
	if s.Y >= 0 {
		d.Y = s.Model.States[s.Y].Name
	}
	return d
}

// sweepText is a parameter's name, followed by its range if that is zoomed.
func (s Scene) sweepText(i int, separator string) string {
	if i < 0 {
		return ""
	}
	text := s.Model.Parameters[i].Name
	if r, zoomed := s.Zoom[i]; zoomed {
		text += separator + number.Exact(r.Min) + ":" + number.Exact(r.Max)
	}
	return text
}

// ParseRange reads LOW:HIGH.
func ParseRange(text string) (dynamics.Range, error) {
	lowText, highText, found := strings.Cut(text, ":")
	if !found {
		return dynamics.Range{}, fmt.Errorf("%q is not a range; write it like 0:0.2", text)
	}
	low, err := number.Parse(lowText)
	if err != nil {
		return dynamics.Range{}, err
	}
	high, err := number.Parse(highText)
	return dynamics.Range{Min: low, Max: high}, err
}

// Reloaded moves the scene to a new version of its model. Values that the person has changed stay,
// and so do the look, the pins and the data, unless the new version refuses them.
func (s Scene) Reloaded(m *dynamics.Model) Scene {
	if s.Populations {
		m = m.AsPopulations()
	}
	next := New(m, s.Target, s.Path)
	next.Populations = s.Populations
	// A preset that merely repeated the file's own values follows them when they are edited.
	if p, err := m.Preset(s.Preset); err == nil && s.Preset != s.Model.Default.Name {
		next = next.WithPreset(p)
	}
	values := s.carryChanges(m, next.Values)
	if m.Check(values) != nil {
		values = next.Values
	}
	withoutData := s
	withoutData.Source = DataSource{}
	withoutData.Fitting = Fitting{}
	display := withoutData.AsPreset().Display
	next.Values.Seed = 0 // the display has it
	next = next.plain().withDataOf(s)
	next.Fitting = s.Fitting
	next = next.WithPreset(dynamics.Preset{Name: next.Preset, Values: values, Display: display})
	if shown := next.display(); !strings.EqualFold(shown.X, display.X) || !strings.EqualFold(shown.Y, display.Y) {
		next.Frame = [2]dynamics.Range{} // it was for a state that is gone
	}
	return next.withPinsOf(s)
}

// withPinsOf takes the pins of another version of the model. What that lacked is pinned at its present value.
func (s Scene) withPinsOf(old Scene) Scene {
	s.Pins = nil
	for _, oldPin := range old.Pins {
		pin := s.Values.Clone()
		pin.Time = oldPin.Time
		if s.Model.Noisy {
			pin.Seed = oldPin.Seed
		}
		for i, p := range old.Model.Parameters {
			if k, err := s.Model.Parameter(p.Name); err == nil {
				pin.Parameters[k] = oldPin.Parameters[i]
			}
		}
		for i, state := range old.Model.States {
			if k, err := s.Model.State(state.Name); err == nil {
				pin.Start[k] = oldPin.Start[i]
			}
		}
		if s.Model.Check(pin) == nil {
			s = s.WithPin(pin)
		}
	}
	return s
}

// carryChanges returns the values of another model, overlaid by name with those that the person has changed.
func (s Scene) carryChanges(m *dynamics.Model, values dynamics.Values) dynamics.Values {
	base := s.Base()
	values = values.Clone()
	for i, p := range s.Model.Parameters {
		if k, err := m.Parameter(p.Name); err == nil && s.Values.Parameters[i] != base.Parameters[i] {
			values.Parameters[k] = s.Values.Parameters[i]
		}
	}
	for i, state := range s.Model.States {
		if k, err := m.State(state.Name); err == nil && s.Values.Start[i] != base.Start[i] {
			values.Start[k] = s.Values.Start[i]
		}
	}
	if s.Values.Time != base.Time || s.Observed() != nil {
		values.Time = s.Values.Time
	}
	return values
}
