// Package odefile reads XPPAUT .ode files into formulas and settings.
//
// [Parse] decodes the bytes, joins continued lines, and reads each statement into syntax trees and lists.
// Only then does it resolve names, since one may be used above its definition: it expands the trees into
// a graph, and applies the starts, options, sets and marked comments. An [Editor] changes values in place.
package odefile

import (
	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Limits that keep a hostile or mistaken file from taking the machine. Each is far above what a model
// written by hand needs.
const (
	// MaxBytes is the size of the largest file.
	MaxBytes = 1 << 20
	// MaxStates is about as many as XPPAUT takes.
	MaxStates = 2000
	// mostDifferentiatedStates is the size up to which analyses run. Their work grows with the cube of the states.
	mostDifferentiatedStates = 200

	maxParameters  = 20_000 // ten for each state
	maxAuxiliaries = 20_000 // likewise
	maxArguments   = 20     // of a function, as in XPPAUT
	maxChanges     = 500    // sets, or tour steps; each holds a copy of all values
	maxNesting     = 200    // bounds the recursion of the parser and of expansion
	maxWarnings    = 20     // about a screenful

	// The expanded formulas, which can double with each nested function, may have nodesPerState operations
	// for each state, which lets 200 patches all act on each other. That limit stays between the other two.
	nodesPerState  = 1000
	leastNodeLimit = 50_000
	mostNodeLimit  = 500_000
	// visitsPerNode bounds the work of expanding formulas that simplify, and so add no nodes.
	visitsPerNode = 20
	// nodesPerVisit is how many nodes can be passed over in the time that it takes to expand one.
	nodesPerVisit = 200
	// derivedPerNode bounds the formulas with three orders of derivatives, each about twice the last.
	derivedPerNode = 8
)

// nodeLimit bounds the operations of f's formulas.
func (f *File) nodeLimit() int {
	return min(max(nodesPerState*len(f.States), leastNodeLimit), mostNodeLimit)
}

// FormatVersion is the newest version of the marked comments that Parse understands.
const FormatVersion = 2

// File is a model file, read and checked.
type File struct {
	// Contents is a copy of the bytes as given, and Text is those as UTF-8 with \n line ends.
	Contents []byte
	Text     string

	States     []Quantity
	Parameters []Quantity
	AuxNames   []string
	Discrete   bool

	// Graph's inputs are the states, then t, then the parameters, then any terms.
	Graph *expr.Graph
	// Rates, Aux and Events hold no terms: delays are zero in them, and noise is at its mean.
	Rates, Aux []expr.Ref
	Events     []equations.Event
	// Written holds all the terms, and NoiseFree the delays. Each is nil if it would have none.
	Written, NoiseFree *equations.Written
	Conditions         []Condition
	Stepping           Stepping
	// Period is the marked one of the forcing, or expr.Zero. TimeUnit names a unit of time, or is empty.
	Period   expr.Ref
	TimeUnit string

	// Total is the length of a run, and StartTime the value of t at its start.
	Total, StartTime float64
	View             View
	// OptionAxes are those of the @ lines, which a marked comment may override in View.
	OptionAxes Axes
	Base       Base
	// SweepRange is the file's parmin and parmax.
	SweepRange *Bounds
	Sets       []Change
	Tour       []Change
	Claims     []Claim

	Title, Source string
	About         []string
	// Equations are the defining lines as written.
	Equations []string
	Warnings  []string
	// Tables are the files that were read for tables.
	Tables []TableFile

	// Version is the format that the file declares, or 0.
	Version int
	// places locate in Contents what saving may change.
	places places
	// unsavedPopulations says that Contents lacks the mark that WithPopulations stands for.
	unsavedPopulations bool
}

// Stepping is how the file asks XPPAUT to step, which is part of what its noise and its delays mean.
type Stepping struct {
	// Method is in lower case, and may be empty or cut short.
	Method string
	// Step is dt, and LongestDelay the option delay.
	Step, LongestDelay float64
}

// Quantity is a state or a parameter.
type Quantity struct {
	Name, Meaning string
	Value         float64
	// Range is a slider's range and Window a plot's; either may be nil.
	Range, Window            *Bounds
	Domain                   *Interval
	Integer, Log, Population bool
}

// Bounds are the ends of a range, with Min below Max.
type Bounds struct{ Min, Max float64 }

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
	Name, Text string
	// Parameters and Start hold the values that change, by index.
	Parameters, Start map[int]float64
	Total             float64 // 0 if unchanged
	View              View
}

// View names what to show. Empty fields are unspecified.
type View struct {
	Name, Vary, Versus, X, Y, Show, Preset string
	// Look holds the items that say how plots are drawn.
	Look string
}

// TimeInput is the index of t among the inputs of Graph.
func (f *File) TimeInput() int { return len(f.States) }

// ParameterInput is the index of the i-th parameter among the inputs of Graph.
func (f *File) ParameterInput(i int) int { return f.TimeInput() + 1 + i }

// Inputs is the number of inputs of Graph.
func (f *File) Inputs() int { return f.ParameterInput(len(f.Parameters)) }
