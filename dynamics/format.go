package dynamics

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Format writes the model as an .ode file whose own values and display are p's. Parse reads it
// back exactly, with the same presets, tour, claims and slider ranges, and XPPAUT runs it as it does the model's file.
//
// The result is that file, in its own encoding, with only what differs from m.Default changed.
func (m *Model) Format(p Preset) ([]byte, error) {
	if err := m.Check(p.Values); err != nil {
		return nil, err
	}
	p.Values.Seed = 0 // a file keeps that in its look
	editor, err := m.file.Edit()
	if err != nil {
		return nil, err
	}
	// An axis that p leaves open is that of the file's options.
	p.Display.X = cmp.Or(p.Display.X, m.file.OptionAxes.X)
	p.Display.Y = cmp.Or(p.Display.Y, m.file.OptionAxes.Y)

	m.eachChange(m.Default.Values, p.Values, editor.SetValue)
	if p.Values.Time != m.Default.Values.Time {
		editor.SetTotal(p.Values.Time)
	}
	if p.Display != m.Default.Display || p.Name != m.nameOnReopening(p.Values) {
		editor.SetView(m.viewItems(p))
	}
	base := m.baseItems(p)
	if !slices.Equal(base, m.baseItems(m.Default)) {
		editor.SetBase(nil) // most files read the same without one
	}
	if err := m.holdStarts(editor, p.Values); err != nil {
		return nil, err
	}
	contents, saved, err := m.reopen(editor, p.Values)
	if err != nil || m.samePresetsAndRanges(saved) && m.sameClaims(saved) {
		return contents, err
	}
	editor.SetBase(base)
	contents, _, err = m.reopen(editor, p.Values)
	return contents, err
}

// holdStarts writes out those starts of an array that its formula would move along with the other changes.
func (m *Model) holdStarts(editor *odefile.Editor, want Values) error {
	if !m.file.ComputesStarts() {
		return nil
	}
	_, saved, err := m.parseEdited(editor)
	if err != nil {
		return err
	}
	for i, start := range saved.Default.Values.Start {
		if start != want.Start[i] {
			editor.SetValue(m.States[i].Name, want.Start[i])
		}
	}
	return nil
}

func (m *Model) parseEdited(editor *odefile.Editor) ([]byte, *Model, error) {
	contents, err := editor.Bytes()
	if err != nil {
		return nil, nil, err
	}
	saved, err := ParseWithFiles(m.Name+".ode", contents, m.ownTableFile)
	if err != nil {
		return nil, nil, fmt.Errorf("the saved file would not open: %w", err)
	}
	return contents, saved, nil
}

// reopen reads the edited file, so that one which would lose the values is never handed out.
func (m *Model) reopen(editor *odefile.Editor, want Values) ([]byte, *Model, error) {
	contents, saved, err := m.parseEdited(editor)
	if err != nil {
		return nil, nil, err
	}
	if !saved.Default.Values.Equal(want) {
		return nil, nil, fmt.Errorf("the values cannot be written into the text of %s", m.Name)
	}
	return contents, saved, nil
}

func (m *Model) samePresetsAndRanges(other *Model) bool {
	samePreset := func(a, b Preset) bool {
		return a.Name == b.Name && a.Display == b.Display && a.Values.Equal(b.Values)
	}
	sameRange := func(a, b Variable) bool { return a.Range == b.Range }
	samePresets := slices.EqualFunc(m.Presets, other.Presets, samePreset)
	sameTour := slices.EqualFunc(m.Tour, other.Tour, samePreset)
	sameSliders := slices.EqualFunc(m.Parameters, other.Parameters, sameRange)
	sameStates := slices.EqualFunc(m.States, other.States, sameRange)
	return samePresets && sameTour && sameSliders && sameStates
}

// eachChange visits the parameters and starts of to that differ from those of from.
func (m *Model) eachChange(from, to Values, visit func(name string, value float64)) {
	for i, q := range m.Parameters {
		if from.Parameters[i] != to.Parameters[i] {
			visit(q.Name, to.Parameters[i])
		}
	}
	for i, q := range m.States {
		if from.Start[i] != to.Start[i] {
			visit(q.Name, to.Start[i])
		}
	}
}

// nameOnReopening is the name that Default would have if the file had other values and the same view.
func (m *Model) nameOnReopening(v Values) string {
	if named, err := m.Preset(m.file.View.Preset); err == nil {
		return named.Name
	}
	return m.presetWith(v)
}

// viewItems says what of p's display and name the rest of the file does not.
func (m *Model) viewItems(p Preset) []string {
	var items []string
	add := func(key, value, implied string) {
		if value != implied && odefile.IsOneItem(value) {
			items = append(items, key+"="+value)
		}
	}
	d := p.Display
	add("view", d.View, "")
	add("vary", d.Vary, "")
	add("versus", d.Versus, "")
	add("xplot", d.X, m.file.OptionAxes.X)
	add("yplot", d.Y, m.file.OptionAxes.Y)
	add("show", d.Show, "")
	add("preset", p.Name, m.presetWith(p.Values))
	return append(items, strings.Fields(odefile.MergeLooks("", d.Look))...)
}

// baseItems lists where the base differs from p.
func (m *Model) baseItems(p Preset) []string {
	var items []string
	addNumber := func(name string, value float64) { items = append(items, name+"="+number.Exact(value)) }
	addAxis := func(key, name, shown string) {
		switch {
		case name == shown:
		case odefile.IsOneItem(name):
			items = append(items, key+"="+name)
		default:
			items = append(items, key)
		}
	}
	base := m.base()
	m.eachChange(p.Values, base.Values, addNumber)
	if base.Values.Time != p.Values.Time {
		addNumber("t", base.Values.Time)
	}
	if len(m.Presets)+len(m.Tour) > 0 {
		addAxis("xplot", base.Display.X, p.Display.X)
		addAxis("yplot", base.Display.Y, p.Display.Y)
	}
	return items
}
