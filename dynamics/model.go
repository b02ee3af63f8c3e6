package dynamics

import (
	"cmp"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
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
	Discrete bool
	// Delayed, Noisy and HasEvents say what the equations hold beyond the present state and t.
	// Only simulations have the noise: every other analysis is of the model with its noise at the mean.
	Delayed, Noisy, HasEvents bool
	States, Parameters        []Variable
	// OfPopulations says that the states read as amounts, so that words such as "extinction" suit the model.
	// Each is NonNegative, or in a map starts ≥ 0 and is a factor of its own next value.
	OfPopulations bool
	// TimeUnit names one unit of time, such as "year". It may be empty.
	TimeUnit string
	// Auxiliaries name the quantities that a trajectory carries after its states.
	Auxiliaries []string
	// Default holds the file's own values. Its name is that of the preset they came from, if any.
	Default Preset
	Presets []Preset
	// Tour is a lesson: each step's Note says what to notice.
	Tour []Preset
	// Warnings point at lines whose meaning may surprise.
	Warnings []string

	// file also holds the source: the bytes as given, and their text.
	file          *odefile.File
	definition    *system.Definition
	asPopulations *populationReading
	// noiseFree is set if the model is Noisy.
	noiseFree *Model
	// usesTime says that a rate or an event holds t.
	usesTime bool
}

// Parse reads the contents of an .ode file. filename names the model and appears in errors,
// which are of type [*ParseError] where the fault has a line and column.
// It reads no other file, so a table that names one is an error: see [ParseWithFiles].
func Parse(filename string, contents []byte) (*Model, error) {
	return ParseWithFiles(filename, contents, nil)
}

// ParseWithFiles is Parse for a model whose tables may name files. It calls read once for each, with the name as
// the model writes it. That may be any path, so read decides what a model may reach. The model keeps the contents.
func ParseWithFiles(filename string, contents []byte, read func(name string) ([]byte, error)) (*Model, error) {
	f, err := odefile.ParseWithFiles(filename, contents, read)
	if err != nil {
		return nil, exportError(err)
	}
	base := odefile.Printable(filepath.Base(filename))
	m := newModel(strings.TrimSuffix(base, filepath.Ext(base)), f)
	if err := m.Check(m.Default.Values); err != nil {
		return nil, fmt.Errorf("%s: %w", odefile.Printable(filename), err)
	}
	return m, nil
}

func newModel(name string, f *odefile.File) *Model {
	m := modelWith(name, f, f.Written)
	if m.Noisy {
		m.noiseFree = modelWith(name, f, f.NoiseFree)
	}
	return m
}

// modelWith makes the model of a file, with those of its terms that written has.
func modelWith(name string, f *odefile.File, written *equations.Written) *Model {
	m := &Model{
		Name:          name,
		Title:         f.Title,
		Source:        f.Source,
		About:         f.About,
		Equations:     f.Equations,
		Discrete:      f.Discrete,
		TimeUnit:      f.TimeUnit,
		Auxiliaries:   f.AuxNames,
		Warnings:      f.Warnings,
		file:          f,
		Delayed:       written.Has(equations.Delayed),
		Noisy:         written.Noisy(),
		HasEvents:     len(f.Events) > 0,
		definition:    definitionOf(f, written),
		asPopulations: &populationReading{},
		usesTime:      f.Graph.Uses(slices.Concat(f.Rates, equations.EventFormulas(f.Events)), f.TimeInput()),
	}
	m.readPresets()
	m.describeVariables()
	m.markClocks()
	m.OfPopulations = m.statesAreAmounts() && !m.hasResetState()
	return m
}

func definitionOf(f *odefile.File, written *equations.Written) *system.Definition {
	d := &system.Definition{
		Graph:    f.Graph,
		Rates:    f.Rates,
		Aux:      f.Aux,
		Discrete: f.Discrete,
		Events:   f.Events,
		Written:  written,
		Kernels:  system.NewKernels(),
	}
	for _, q := range f.States {
		d.Population = append(d.Population, q.Population)
	}
	return d
}

// Text returns the whole file that the model was read from, as UTF-8 with \n line ends. It does not copy.
func (m *Model) Text() string { return m.file.Text }

// TableFiles yields the name and the contents of each file that a table was read from.
func (m *Model) TableFiles() iter.Seq2[string, string] {
	return func(yield func(name, contents string) bool) {
		for _, table := range m.file.Tables {
			if !yield(table.Name, table.Contents) {
				return
			}
		}
	}
}

// ownTableFile serves the files that m was read with.
func (m *Model) ownTableFile(wanted string) ([]byte, error) {
	for name, contents := range m.TableFiles() {
		if name == wanted {
			return []byte(contents), nil
		}
	}
	return nil, fs.ErrNotExist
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
	s := system.New(m.definition, v.Parameters, free...)
	s.NonNegative = m.definition.NonNegative(v.Start, v.Parameters, free...)
	return s
}

// runningSystem is the system that a run from v steps, with its delays and noise.
func (m *Model) runningSystem(v Values) *system.System {
	s := system.NewRunning(m.definition, v.Parameters)
	s.NonNegative = m.nonNegative(v)
	return s
}

// nonNegative marks the states that cannot become negative from v's start, at v's parameters.
// It takes microseconds, so along a sweep ask at each point's own value.
func (m *Model) nonNegative(v Values) []bool { return m.definition.NonNegative(v.Start, v.Parameters) }

// StartTime is the value of t at the start of a run: the file's t0, or else 0.
func (m *Model) StartTime() float64 { return m.file.StartTime }

// withoutNoise is the model with its noise at the mean.
func (m *Model) withoutNoise() *Model { return cmp.Or(m.noiseFree, m) }
