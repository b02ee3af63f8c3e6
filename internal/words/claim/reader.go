package claim

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// reader reads one line without its label. The parts of a line may come in any order.
type reader struct {
	scanner
	model Model
	line  Line
	// purpose is nearWord or startWord while the values that follow are no printed figures, and else filler.
	purpose role
	// settings are the parameters that were given values, in order.
	settings []Statement
	// mentionsCycle says that the word cycle, or its like, has come.
	mentionsCycle bool
}

func (m Model) newReader(text string) *reader {
	line := Line{Parameters: map[string]float64{}, Start: map[string]float64{}}
	line.Which.Near = map[string]float64{}
	return &reader{scanner: scanner{plain(text)}, model: m, line: line}
}

const star = `(?:\^?\*)?`

var (
	assignment = regexp.MustCompile(`^(` + namePattern + `)` + star + ` *(\( *0 *\))? *= *`)
	// namedTuple starts "(x, y) = (1, 2)", and equilibriumName "E1 = (1, 2)" or "E*(1, 2)".
	namedTuple      = regexp.MustCompile(`^\(((?: *` + namePattern + star + ` *,?)+)\) *= *`)
	equilibriumName = regexp.MustCompile(`^\pL(?:_?\d+|_\pL+)?` + star + ` *=? *\(`)
	eigenvalueName  = regexp.MustCompile(`^(?i:λ|lambda)(?:_?\d+(?:, ?\d+)?|_?±)? *[=:] *`)
	nCycle          = regexp.MustCompile(`^(\d+)-(?i:cycle|periodic)\b`)
	freeOf          = regexp.MustCompile(`^(` + namePattern + `)-(?i:free)\b`)
	beforeFigure    = regexp.MustCompile(`^(?:-| *(?:T *=|of |is |about |[=:])?)`)
)

func (r *reader) read() error {
	for r.take(separators); r.rest != ""; r.take(separators) {
		if err := r.readPart(); err != nil {
			return err
		}
	}
	return r.finish()
}

func (r *reader) state(measure Measure, name, printed string) {
	r.line.Statements = append(r.line.Statements, Statement{Measure: measure, Name: name, Printed: printed})
}

func (r *reader) readPart() error {
	if found := assignment.FindStringSubmatch(r.rest); found != nil && r.isVariable(found[1]) {
		if isStart := found[2] != ""; isStart || !strings.HasPrefix(r.rest[len(found[0]):], "(") {
			r.take(assignment)
			return r.readValue(found[1], isStart)
		}
	}
	if found := r.take(namedTuple); found != nil {
		return r.readNamedTuple(found[1])
	}
	if r.take(eigenvalueName) != nil {
		return r.readEigenvalues()
	}
	if found := r.take(nCycle); found != nil {
		r.mentionsCycle = true
		r.state(Period, "", found[1])
		return nil
	}
	if found := r.take(freeOf); found != nil {
		return r.markAbsent(found[1])
	}
	if name := equilibriumName.FindString(r.rest); name != "" {
		r.rest = r.rest[len(name)-len("("):]
		return nil
	}
	if rest, opens := strings.CutPrefix(r.rest, "("); opens {
		r.rest = rest
		return r.readCoordinates() // if there are none, the parentheses hold words
	}
	return r.readWord()
}

func (r *reader) isVariable(name string) bool {
	return find(name, r.model.Parameters) != "" || find(name, r.model.States) != ""
}

// readWord reads the longest phrase of the vocabulary, a preset, or a bifurcation's parameter or value alone.
func (r *reader) readWord() error {
	var longest term
	length := 0
	for _, t := range vocabulary() {
		if _, n := r.longestOf(t.phrases); n > length {
			longest, length = t, n
		}
	}
	name := leadingName.FindString(r.rest)
	if parameter := find(name, r.model.Parameters); parameter != "" && r.awaitsParameter() && len(name) >= length {
		r.rest = r.rest[len(name):]
		r.line.Bifurcation.Parameters = append(r.line.Bifurcation.Parameters, parameter)
		return nil
	}
	_, n := r.longestOf(r.model.Presets)
	if n > length || n > 0 && strings.HasPrefix(r.rest[n:], ":") {
		return r.readPreset()
	}
	takesValue := slices.Contains([]role{presetWord, equilibriumWord, eigenvalueWord, figureWord}, longest.role)
	if length > 0 && (takesValue || !assignment.MatchString(r.rest)) {
		r.rest = r.rest[length:]
		return r.apply(longest)
	}
	if parameter := r.awaitsValue(); parameter != "" && name == "" {
		return r.readValue(parameter, false)
	}
	return r.unknown(name)
}

// unknown is the fault of a word or a sign that has no meaning here.
func (r *reader) unknown(name string) error {
	switch {
	case name == "":
		return fmt.Errorf("%s belongs to nothing; say what each figure is, with a decimal point, as in: %s",
			r.next(), r.model.Example())
	case assignment.MatchString(r.rest):
		return r.unknownVariable(name)
	case r.isVariable(name):
		return fmt.Errorf("%[1]s has no value; write %[1]s=0.5", name)
	}
	words := slices.Clone(r.model.Presets)
	for _, t := range vocabulary() {
		if t.role != filler {
			words = append(words, strings.ReplaceAll(t.phrases[0], " ", "-"))
		}
	}
	return fmt.Errorf(
		"%w A label ends with a colon, as in: %s",
		suggest.Unknown("word", name, words),
		r.model.Example(),
	)
}

func (r *reader) unknownVariable(name string) error {
	nearest := suggest.Nearest(spelledOut(name), slices.Concat(r.model.Parameters, r.model.States))
	return fmt.Errorf("unknown parameter or state %q; use the model's own names, as in %s=0.5", name, nearest)
}

// apply acts on a phrase that has just been read.
func (r *reader) apply(t term) error {
	if t.role != filler && t.role != equilibriumWord {
		r.purpose = filler
	}
	switch t.role {
	case preposition:
		r.skip(" ")
		if _, n := r.longestOf(r.model.Presets); n > 0 && !assignment.MatchString(r.rest) {
			return r.readPreset()
		}
	case presetWord:
		r.skip(" =")
		return r.readPreset()
	case nearWord, startWord:
		r.purpose = t.role
	case equilibriumWord:
		r.skip(" =:")
		return r.readCoordinates()
	case interiorWord:
		r.line.Which.Interior = true
	case originWord:
		r.line.Which.Absent = slices.Clone(r.model.States)
	case absentWord:
		r.skip(" ")
		name := leadingName.FindString(r.rest)
		r.rest = r.rest[len(name):]
		return r.markAbsent(name)
	case ordinalWord:
		r.line.Which.Ordinal, _ = strconv.Atoi(t.meaning)
	case eigenvalueWord:
		return r.readEigenvalues()
	case figureWord:
		return r.readFigure(Measure(t.meaning))
	case stabilityWord:
		r.state(r.stabilityOfWhatFollows(), "", t.meaning)
	case kindWord:
		r.state(Kind, "", t.meaning)
	case criticalityWord:
		r.state(Criticality, "", t.meaning)
	case cycleWord:
		r.mentionsCycle = true
	case bifurcationWord:
		return r.startBifurcation(t.meaning)
	}
	return nil
}

var cycleAhead = regexp.MustCompile(`^(?i) *(?:limit|cycle|period|orbit|\d+-)`)

func (r *reader) stabilityOfWhatFollows() Measure {
	ownsStability := len(r.line.Statements) == 0 || !strings.HasPrefix(strings.TrimSpace(r.rest), "period ")
	if cycleAhead.MatchString(r.rest) && ownsStability {
		return CycleStability
	}
	return Stability
}

func (r *reader) readPreset() error {
	preset, n := r.longestOf(r.model.Presets)
	switch {
	case n == 0:
		return suggest.Unknown("preset", strings.Trim(r.next(), `":`), r.model.Presets)
	case r.line.Preset != "" && r.line.Preset != preset:
		return fmt.Errorf("both %s and %s are presets; give each a line of its own", r.line.Preset, preset)
	}
	r.line.Preset = preset
	r.rest = r.rest[n:]
	return nil
}

func (r *reader) markAbsent(name string) error {
	state := find(name, r.model.States)
	if state == "" {
		return fmt.Errorf("%w Write: without %s", suggest.Unknown("state", name, r.model.States), r.model.States[0])
	}
	r.line.Which.Absent = append(r.line.Which.Absent, state)
	return nil
}

func (r *reader) readFigure(measure Measure) error {
	if measure == Period || !strings.HasPrefix(r.rest, "-") { // the hyphen of period-2 is no sign
		r.take(beforeFigure)
	}
	printed, found := r.figure()
	if !found {
		return fmt.Errorf("expected a number after %[1]s, not %[2]s; write %[1]s 2.5", measure, r.next())
	}
	r.state(measure, "", printed)
	return nil
}

// Example is a claim that has the model's own names, without the "#: claim".
func (m Model) Example() string {
	setting := ""
	if len(m.Parameters) > 0 {
		setting = "at " + m.Parameters[0] + "=0.5, "
	}
	return "Table 1: " + setting + "equilibrium " + m.exampleCoordinates() + ", stable"
}

func (m Model) exampleCoordinates() string {
	figures := []string{"1.25", "0.40", "2.10"}
	if len(m.States) > len(figures) {
		return m.States[0] + "=" + figures[0]
	}
	return "(" + strings.Join(figures[:len(m.States)], ", ") + ")"
}

func (m Model) exampleBifurcation(kind string) string {
	names := append(slices.Clone(m.Parameters[:min(len(m.Parameters), 2)]), "a", "b")
	example := strings.Replace(kind, branchPoint, "branch point", 1) + " at " + names[0] + "=0.125"
	if codimension(kind) == 2 {
		example += ", " + names[1] + "=0.25"
	}
	return example
}
