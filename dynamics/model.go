package dynamics

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// Model is a system of equations with what its file says about it. Treat it as read-only.
type Model struct {
	// Name is the file's name without its folder and ending.
	Name, Title, Source string
	About               []string
	// Equations are the defining lines as written.
	Equations []string
	// Discrete is true for a map and false for a flow.
	Discrete           bool
	States, Parameters []Variable
	// Auxiliaries name the quantities that a trajectory carries after its states.
	Auxiliaries []string
	// Default holds the file's own values. Its name is that of the preset they came from, if any.
	Default Preset
	Presets []Preset
	// Tour is a lesson: each step's Note says what to notice.
	Tour []Preset
	// Warnings point at lines whose meaning may surprise.
	Warnings []string

	file       *odefile.File
	definition *system.Definition
}

// Variable is a state or a parameter.
type Variable struct {
	Name, Meaning string
	// Range is the stretch worth exploring. Values outside it are allowed.
	Range Range
	// Log says that Range is best stepped through by factors.
	Log     bool
	Integer bool
	// Population marks a state that cannot be negative.
	Population bool
}

// Range is the closed interval from Min to Max.
type Range struct{ Min, Max float64 }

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
}

// Parse reads the contents of an .ode file. filename names the model and appears in errors,
// which are of type [*ParseError] where the fault has a line and column.
func Parse(filename string, contents []byte) (*Model, error) {
	f, err := odefile.Parse(filename, contents)
	if err != nil {
		return nil, exportError(err)
	}
	base := odefile.Printable(filepath.Base(filename))
	m := &Model{
		Name: strings.TrimSuffix(base, filepath.Ext(base)), Title: f.Title, Source: f.Source, About: f.About,
		Equations: f.Equations, Discrete: f.Discrete, Auxiliaries: f.AuxNames, Warnings: f.Warnings, file: f,
		definition: &system.Definition{Graph: f.Graph, Rates: f.Rates, Aux: f.Aux, Discrete: f.Discrete},
	}
	for _, q := range f.States {
		m.Default.Values.Start = append(m.Default.Values.Start, q.Value)
		m.definition.Population = append(m.definition.Population, q.Population)
	}
	for _, q := range f.Parameters {
		m.Default.Values.Parameters = append(m.Default.Values.Parameters, q.Value)
	}
	m.Default = m.changed(m.Default, odefile.Change{Total: f.Total, View: f.View})
	m.readPresets()
	m.describeVariables()
	if err := m.Check(m.Default.Values); err != nil {
		return nil, fmt.Errorf("%s: %w", odefile.Printable(filename), err)
	}
	return m, nil
}

// Text returns the whole file that the model was read from, as UTF-8 with \n line ends. It does not copy.
func (m *Model) Text() string { return m.file.Text }

func (m *Model) readPresets() {
	plain := Preset{Values: m.Default.Values, Display: Display{X: m.Default.Display.X, Y: m.Default.Display.Y}}
	for _, set := range m.file.Sets {
		p := m.changed(plain, set)
		p.Name = set.Name
		m.Presets = append(m.Presets, p)
		if m.Default.Name == "" && p.Values.Equal(m.Default.Values) {
			m.Default.Name = p.Name
		}
	}
	// As in XPPAUT, each step starts from the one before.
	step := plain
	step.Name = m.Default.Name
	for _, change := range m.file.Tour {
		step = m.changed(step, change)
		m.Tour = append(m.Tour, step)
	}
	if named, err := m.Preset(m.file.View.Preset); err == nil {
		m.Default.Name = named.Name
	}
	if m.Default.Name != "" {
		named, _ := m.Preset(m.Default.Name)
		m.Default.Note = named.Note
	}
}

func (m *Model) changed(p Preset, c odefile.Change) Preset {
	if named, err := m.Preset(c.View.Preset); err == nil {
		p.Name, p.Values = named.Name, named.Values
	}
	p.Note, p.Values = c.Text, p.Values.Clone()
	for i, v := range c.Parameters {
		p.Values.Parameters[i] = v
	}
	for i, v := range c.Start {
		p.Values.Start[i] = v
	}
	if c.Total > 0 {
		if p.Values.Time = c.Total; m.Discrete {
			p.Values.Time = max(1, math.Floor(c.Total))
		}
	}
	d := &p.Display
	for field, wish := range map[*string]string{&d.View: c.View.Name, &d.Vary: c.View.Vary, &d.Versus: c.View.Versus, &d.X: c.View.X, &d.Y: c.View.Y, &d.Show: c.View.Show} {
		if wish != "" {
			*field = wish
		}
	}
	return p
}

func (m *Model) describeVariables() {
	all := append([]Preset{m.Default}, m.Presets...)
	describe := func(q odefile.Quantity, hint *[2]float64, value func(Values) float64) Variable {
		v := Variable{Name: q.Name, Meaning: q.Meaning, Log: q.Log, Integer: q.Integer, Population: q.Population}
		switch {
		case q.Range != nil:
			v.Range = Range{q.Range[0], q.Range[1]}
		case hint != nil && hint[0] <= q.Value && q.Value <= hint[1]:
			v.Range = Range{hint[0], hint[1]}
		default:
			var values []float64
			for _, p := range all {
				values = append(values, value(p.Values))
			}
			v.Range = inferRange(values, q)
		}
		v.Log = v.Range.Min > 0 && (v.Log || v.Range.Max >= 1000*v.Range.Min)
		return v
	}
	for i, q := range m.file.States {
		m.States = append(m.States, describe(q, q.Window, func(v Values) float64 { return v.Start[i] }))
	}
	hint := m.file.SweepRange // XPPAUT applies it to the first parameter
	for i, q := range m.file.Parameters {
		m.Parameters = append(m.Parameters, describe(q, hint, func(v Values) float64 { return v.Parameters[i] }))
		hint = nil
	}
}

// inferRange reaches from zero to two or three times the largest value in use.
func inferRange(values []float64, q odefile.Quantity) Range {
	low, high := slices.Min(values), slices.Max(values)
	round := func(v float64) float64 { return number.RoundUp(min(2*v, 1e300)) }
	var r Range
	switch {
	case low == 0 && high == 0:
		r = Range{-1, 1}
	case low < 0:
		r = Range{-round(max(-low, high)), round(max(-low, high))}
	default:
		r = Range{0, round(high)}
	}
	if q.Population {
		r.Min = 0
	}
	if d := q.Domain; d != nil {
		r = Range{max(r.Min, d.Min), min(r.Max, d.Max)}
		inset := (r.Max - r.Min) / 100
		if d.OpenMin && r.Min == d.Min {
			r.Min += inset
		}
		if d.OpenMax && r.Max == d.Max {
			r.Max -= inset
		}
	}
	if q.Integer {
		r = Range{math.Ceil(r.Min), max(math.Floor(r.Max), math.Ceil(r.Min)+1)}
	}
	return r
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

// Parameter finds a parameter's index by name, in any letter case.
func (m *Model) Parameter(name string) (int, error) {
	return findVariable("parameter", name, m.Parameters)
}

// State finds a state's index by name, in any letter case.
func (m *Model) State(name string) (int, error) { return findVariable("state", name, m.States) }

func findVariable(what, name string, variables []Variable) (int, error) {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	if i := suggest.Index(name, names); i >= 0 {
		return i, nil
	}
	return -1, suggest.Unknown(what, name, names)
}

// system fixes the parameters at v, except those listed.
func (m *Model) system(v Values, free ...int) *system.System {
	return system.New(m.definition, v.Parameters, free...)
}

// startTime is 0 unless the model depends on t and its file sets t0.
func (m *Model) startTime() float64 {
	if m.file.StartTime != 0 && m.file.Graph.Uses(slices.Concat(m.file.Rates, m.file.Aux), len(m.States)) {
		return m.file.StartTime
	}
	return 0
}
