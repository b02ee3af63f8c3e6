package dynamics

import (
	"cmp"
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// Preset is a named set of values, and a way to look at them.
type Preset struct {
	Name, Note string
	Values     Values
	Display    Display
}

// Display is a file's wish for what to show. The package only reads and writes it.
type Display struct {
	View string
	// Vary and Versus name parameters; X and Y name states or auxiliaries.
	Vary, Versus, X, Y string
	// Show names an overlay.
	Show string
	// Look says how plots are drawn, in the keys of a tour step with a space between them,
	// as in "log=on window=10:50 pin=(n=2)".
	Look string
}

// Preset finds a preset by name, in any letter case.
func (m *Model) Preset(name string) (Preset, error) {
	var names []string
	for _, p := range m.Presets {
		if strings.EqualFold(p.Name, name) {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return Preset{}, suggest.Unknown("preset", name, names)
}

// readPresets fills in Default, Presets and Tour.
func (m *Model) readPresets() {
	written := Preset{Values: Values{Parameters: valuesOf(m.file.Parameters), Start: valuesOf(m.file.States)}}
	m.Default = m.withChange(written, odefile.Change{Total: m.file.Total, View: m.file.View})

	base := m.base()
	for _, set := range m.file.Sets {
		p := m.withChange(base, set)
		p.Name = set.Name
		m.Presets = append(m.Presets, p)
	}
	m.Default.Name = m.presetWith(m.Default.Values)

	// As in XPPAUT, each step starts from the one before.
	step := base
	step.Name = m.presetWith(base.Values)
	for _, change := range m.file.Tour {
		step = m.withChange(step, change)
		m.Tour = append(m.Tour, step)
	}

	// A saved file names the preset that its values came from, though they may have moved since.
	if origin, err := m.Preset(m.file.View.Preset); err == nil {
		m.Default.Name = origin.Name
	}
	if origin, err := m.Preset(m.Default.Name); err == nil {
		m.Default.Note = origin.Note
	}
}

func valuesOf(quantities []odefile.Quantity) []float64 {
	var values []float64
	for _, q := range quantities {
		values = append(values, q.Value)
	}
	return values
}

// presetWith names the first preset that has the values, if any does.
func (m *Model) presetWith(v Values) string {
	for _, p := range m.Presets {
		if p.Values.Equal(v) {
			return p.Name
		}
	}
	return ""
}

// base is what a file's sets, tour and inferred ranges start from: its own values and axes, as they were
// before any were saved over.
func (m *Model) base() Preset {
	b := m.file.Base
	own := Preset{Values: m.Default.Values, Display: Display{X: b.Axes.X, Y: b.Axes.Y}}
	return m.withChange(own, odefile.Change{Parameters: b.Parameters, Start: b.Start, Total: b.Total})
}

// withChange returns p after a set or a tour step. A preset that the change names applies first.
func (m *Model) withChange(p Preset, c odefile.Change) Preset {
	if named, err := m.Preset(c.View.Preset); err == nil {
		p.Name = named.Name
		p.Values = named.Values
	}
	p.Note = c.Text
	p.Values = p.Values.Clone()
	for i, value := range c.Parameters {
		p.Values.Parameters[i] = value
	}
	for i, value := range c.Start {
		p.Values.Start[i] = value
	}
	if c.Total > 0 {
		p.Values.Time = c.Total
		if m.Discrete {
			p.Values.Time = max(1, math.Floor(c.Total))
		}
	}
	p.Display = Display{
		View:   cmp.Or(c.View.Name, p.Display.View),
		Vary:   cmp.Or(c.View.Vary, p.Display.Vary),
		Versus: cmp.Or(c.View.Versus, p.Display.Versus),
		X:      cmp.Or(c.View.X, p.Display.X),
		Y:      cmp.Or(c.View.Y, p.Display.Y),
		Show:   cmp.Or(c.View.Show, p.Display.Show),
		Look:   odefile.MergeLooks(p.Display.Look, c.View.Look),
	}
	return p
}
