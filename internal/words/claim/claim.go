// Package claim reads the marked comments in which a model file states what a paper prints:
//
//	#: claim Table 2: at h=0.1, equilibrium (0.46, 0.20), eigenvalues -0.029 ± 0.14i, stable focus
//
// It knows a model only by its names, so that both the parser and the checker can use it.
// docs/papers.md describes the forms.
package claim

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Limits that bound the work of reading and checking.
const (
	// MostLines is far more than the rows of any paper's tables.
	MostLines = 500
	// longestLine, in bytes, holds the coordinates and eigenvalues of a few dozen states.
	longestLine = 2000
)

// Measure is the kind of quantity that a statement is about.
type Measure string

// The measures.
const (
	State          Measure = "state"
	Stability      Measure = "stability"
	Kind           Measure = "kind"
	Eigenvalue     Measure = "eigenvalue"
	RealEigenvalue Measure = "real-eigenvalue"
	PairRe         Measure = "pair-re"
	PairIm         Measure = "pair-im"
	Trace          Measure = "trace"
	Determinant    Measure = "determinant"
	Discriminant   Measure = "discriminant"
	Point          Measure = "point"
	PointState     Measure = "point-state"
	Criticality    Measure = "criticality"
	Frequency      Measure = "frequency"
	Throughout     Measure = "stability-throughout"
	Period         Measure = "period"
	CycleStability Measure = "cycle-stability"
)

// OfEquilibrium reports whether the measure is a property of one equilibrium.
func (m Measure) OfEquilibrium() bool {
	switch m {
	case State, Stability, Kind, Eigenvalue, RealEigenvalue, PairRe, PairIm, Trace, Determinant, Discriminant:
		return true
	}
	return false
}

// Model is what a claim may name.
type Model struct {
	States, Parameters, Presets []string
	Discrete                    bool
}

// Line is one marked comment. Its names are spelt as the model spells them.
type Line struct {
	Label, Note string
	// Preset, Parameters and Start give the values at which it holds.
	Preset            string
	Parameters, Start map[string]float64
	Which             Which
	// Bifurcation is set if the statements are about one.
	Bifurcation *Bifurcation
	// Eigenvalues are those printed. Of a complex pair it holds the upper one.
	Eigenvalues []complex128
	Statements  []Statement
}

// Statement is one printed figure or word.
type Statement struct {
	Measure Measure
	// Name is that of the state, or of a bifurcation's parameter.
	Name string
	// Index counts from 1 among the line's Eigenvalues.
	Index int
	// Printed keeps a figure's digits, in the form that Parse reads.
	Printed string
}

// Which says what equilibrium a line is about. All of it may be empty.
type Which struct {
	// Near holds coordinates, printed or given only to point at it.
	Near map[string]float64
	// Absent lists the states that are zero. Interior says that none is.
	Absent   []string
	Interior bool
	// Ordinal counts from 1, in the order in which equilibria are listed.
	Ordinal int
}

// Given reports whether the line says anything of which equilibrium it means.
func (w Which) Given() bool { return len(w.Near)+len(w.Absent)+w.Ordinal > 0 || w.Interior }

// Bifurcation is the point that a line is about.
type Bifurcation struct {
	// Kind is a dynamics.PointKind. "undetermined" stands for a branch point of any kind.
	Kind string
	// OfCycles says that it is a periodic orbit that bifurcates. Period, if not 0, is that of a map's orbit.
	OfCycles bool
	Period   float64
	// Parameters are one, or two for a point of codimension two. Near has the values of those that were given one.
	Parameters []string
	Near       map[string]float64
}

var (
	keyword = regexp.MustCompile(`(?i)^claims?\b[ :]*`)
	// plainLabel needs no colon, and quotedLabel may hold anything.
	plainLabel = regexp.MustCompile(
		`(?i)^(table|tab|figure|fig|equation|eq|section|sec|example|theorem|page|row|case)\.? *[a-z]?\d[\w.]*(\(\w\))?`)
	quotedLabel = regexp.MustCompile(`^["“]([^"”]*)["”]`)
	// labelEnd is where a label may end and the values begin, ahead of the colon.
	labelEnd = regexp.MustCompile(`(?i)[,;(]| (at|for|with) `)
)

// Read reads what follows the "#:". An error gives the cause and the right form.
// The line's Label is set even then.
func (m Model) Read(text string) (Line, error) {
	if len(text) > longestLine {
		return Line{}, fmt.Errorf("a claim may be at most %d bytes long; split it into several", longestLine)
	}
	opening := keyword.FindString(text)
	if opening == "" {
		return Line{}, errors.New(`the first word is misspelt; write "#: claim ..."`)
	}
	text, _, _ = strings.Cut(text[len(opening):], " # ")
	text, remark, _ := strings.Cut(text, "|")
	if strings.Contains(remark, "|") {
		return Line{}, errors.New("a claim has at most one |, before a remark; part its figures with commas")
	}
	line, err := m.readLabelled(strings.TrimSpace(text))
	line.Note = strings.TrimSpace(remark)
	if line.Label == "" {
		line.Label = line.Note
		line.Note = ""
	}
	return line, err
}

// readLabelled takes the shortest label after which the rest can be read, so that "h=0.1: stable" and
// "Hopf: h=0.1" lose nothing to it. If there is none, the fault is that of the reading which got furthest.
func (m Model) readLabelled(text string) (Line, error) {
	if quoted := quotedLabel.FindStringSubmatch(text); quoted != nil {
		r := m.newReader(text[len(quoted[0]):])
		r.line.Label = quoted[1]
		err := r.read()
		return r.line, err
	}
	var furthest *reader
	var fault error
	for _, end := range labelEnds(text) {
		r := m.newReader(text[end:])
		r.line.Label = strings.TrimSpace(text[:end])
		err := r.read()
		if err == nil {
			return r.line, nil
		}
		if furthest == nil || len(r.rest) < len(furthest.rest) {
			furthest, fault = r, err
		}
	}
	return Line{Label: furthest.line.Label}, fault
}

// labelEnds lists the lengths that the label may have, from 0 up. It never holds a value, which would be lost.
func labelEnds(text string) []int {
	ends := []int{0}
	head, _, hasColon := strings.Cut(text, ":")
	if !hasColon {
		return append(ends, len(plainLabel.FindString(text)))
	}
	for _, place := range append(labelEnd.FindAllStringIndex(head, -1), []int{len(head)}) {
		if !strings.ContainsAny(head[:place[0]], "=≈") {
			ends = append(ends, place[0])
		}
	}
	return ends
}
