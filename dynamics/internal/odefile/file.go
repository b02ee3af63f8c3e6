// Package odefile reads XPPAUT .ode files into formulas and settings.
package odefile

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Limits that keep a hostile or mistaken file from taking the machine.
const (
	MaxBytes      = 1 << 20
	MaxStates     = 200
	maxParameters = 2000
	maxNesting    = 200
	maxNodes      = 50_000  // in the expanded formulas
	maxDerived    = 400_000 // with their derivatives
	maxWarnings   = 20
)

// FormatVersion is the newest version of the marked comments that Parse understands.
const FormatVersion = 1

// File is a model file, read and checked.
type File struct {
	// Contents is a copy of the bytes as given, and Text is those as UTF-8 with \n line ends.
	Contents []byte
	Text     string

	States     []Quantity
	Parameters []Quantity
	AuxNames   []string
	Discrete   bool
	// Method is the name of the integrator that the file asks XPPAUT for.
	Method string

	// Graph's inputs are the states, then t, then the parameters.
	Graph      *expr.Graph
	Rates, Aux []expr.Ref
	Conditions []Condition

	Total, StartTime float64
	View             View
	// SweepRange is the file's parmin and parmax.
	SweepRange *[2]float64
	Sets       []Change
	Tour       []Change

	Title, Source string
	About         []string
	// Equations are the defining lines as written.
	Equations []string
	// Portable is the file in a spelling XPPAUT accepts, less its values, sets, tour and view.
	Portable []string
	Warnings []string
}

// Quantity is a state or a parameter.
type Quantity struct {
	Name, Meaning string
	Value         float64
	// Range is a slider's range and Window a plot's; either may be nil.
	Range, Window            *[2]float64
	Domain                   *Interval
	Integer, Log, Population bool
}

// Interval is a range whose ends may be open.
type Interval struct {
	Min, Max         float64
	OpenMin, OpenMax bool
}

// Condition is a relation between parameters that must hold.
type Condition struct {
	Text    string
	Formula expr.Ref
}

// Change is a set block or a tour step.
type Change struct {
	Name, Text        string
	Parameters, Start map[int]float64
	Total             float64 // 0 if unchanged
	View              View
}

// View names what to show. Empty fields are unspecified.
type View struct {
	Name, Vary, Versus, X, Y, Show, Preset string
}

// Parse reads a model. name appears in errors and warnings.
func Parse(name string, data []byte) (*File, error) {
	name = Printable(name)
	text, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file := &File{Contents: bytes.Clone(data), Text: text, Total: 20}
	r := &reader{name: name, file: file, symbols: map[string]*symbol{}}
	for _, l := range r.lines(text) {
		if err := r.statement(l); errors.Is(err, errDone) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	if len(r.file.States) == 0 {
		return nil, fmt.Errorf("%s: no equation found; a model needs a line such as x'=r*x*(1-x)", name)
	}
	for _, step := range []func() error{r.build, r.applyStarts, r.applyOptions, r.applyChanges, r.applyMarks} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.file, nil
}

// reader collects a file's statements. Most are resolved only at the end,
// since a name may be used before it is defined.
type reader struct {
	name    string
	file    *File
	symbols map[string]*symbol
	order   []*symbol

	rates, aux []*formula
	starts     []item
	options    []item
	sets, tour []block
	marks      []span
	mapForm    bool
}
