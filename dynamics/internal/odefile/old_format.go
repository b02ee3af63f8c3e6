package odefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// oldFile is a file in XPPAUT's first format. That starts with the number of states and auxiliaries, declares
// the names, and then gives one formula a line: for the states, the fixed variables and the auxiliaries in turn.
type oldFile struct {
	*reader
	// count is the first line's number, and formulas are those read so far.
	count    int
	formulas []*formula
	texts    []string
	fixed    []*symbol
	auxNames []string
}

// oldFormatCount returns the number that a file in the old format starts with.
func oldFormatCount(lines []*line) (count int, isOld bool) {
	if len(lines) == 0 {
		return 0, false
	}
	first, _, _ := lines[0].all().cut(" ")
	count, isNumber := wholeNumber(first.String())
	has := func(letters string) bool {
		return slices.ContainsFunc(lines, func(l *line) bool {
			return isCommand(l.all()) && startsWithAny(l.all().lower(), letters)
		})
	}
	return count, isNumber && count > 0 && has("v") && has("oi")
}

func (r *reader) readOldFormat(lines []*line, count int) error {
	old := &oldFile{reader: r, count: count}
	header := lines[0].all()
	r.warn(header, "this file is in XPPAUT's old format, in which each line's first letter says what it is")
	for _, l := range lines[1:] {
		err := old.statement(l.all())
		if errors.Is(err, errDone) {
			r.file.places.done = l
			break
		}
		if err != nil {
			return err
		}
	}
	return old.assignFormulas(header)
}

func (o *oldFile) statement(s span) error {
	if s.empty() || isProse(s.String()) || s.hasPrefix("@") {
		return o.reader.statement(s)
	}
	command, rest, _ := s.cut(" ")
	switch command.lower()[0] {
	case 'd':
		return errDone
	case 'p':
		return o.constantsLine(rest, parameterSymbol)
	case 'n':
		return o.constantsLine(rest, numberSymbol)
	case 'v':
		return o.declare(rest, stateSymbol)
	case 'f':
		return o.declare(rest, fixedSymbol)
	case 'a':
		o.auxNames = append(o.auxNames, strings.Fields(strings.ReplaceAll(rest.String(), ",", " "))...)
	case 'o':
		f, err := o.parseFormula(rest)
		o.formulas = append(o.formulas, f)
		o.texts = append(o.texts, rest.String())
		return err
	case 'u':
		return o.function(rest)
	case 'w':
		return o.wienerLine(rest)
	case 'g':
		return o.globalLine(rest)
	case 't':
		return o.tableLine(rest)
	case 'x':
		return o.setLine(rest)
	case 'i', 'k':
		return o.refuse(command, volterraFeature)
	case 'm', 'r':
		return o.refuse(command, markovFeature)
	case 'c':
		return o.refuse(command, optionFilesFeature)
	case 'b': // boundary conditions cannot change a trajectory
	default:
		o.passOver(s)
	}
	return nil
}

// declare reads a list of states with their starts, or of fixed variables.
func (o *oldFile) declare(list span, kind symbolKind) error {
	items, err := o.items(list)
	if err != nil {
		return err
	}
	for _, it := range items {
		if kind == stateSymbol {
			o.starts = append(o.starts, it)
			err = o.defineState(it.name, nil)
		} else {
			s := &symbol{kind: fixedSymbol}
			o.fixed = append(o.fixed, s)
			err = o.define(it.name, s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// function reads "name count formula", whose arguments are arg1, arg2 and so on.
func (o *oldFile) function(s span) error {
	name, rest := s.word()
	countText, text, _ := rest.cut(" ")
	count, isNumber := wholeNumber(countText.String())
	if name.empty() || !isNumber || count < 1 || count > maxArguments {
		return o.errorAt(s, "expected a name, the number of arguments and a formula, as in user f 2 arg1*arg2")
	}
	body, err := o.parseFormula(text)
	if err != nil {
		return err
	}
	var arguments []string
	for i := range count {
		arguments = append(arguments, fmt.Sprint("arg", i+1))
	}
	o.file.Equations = append(o.file.Equations, fmt.Sprintf("%s(%s)=%s", name, strings.Join(arguments, ","), text))
	return o.define(name, &symbol{kind: functionSymbol, body: body, arguments: arguments})
}

func (o *oldFile) assignFormulas(header span) error {
	f := o.file
	states := len(f.States)
	needed := o.count + len(o.fixed)
	switch {
	case o.count < states:
		return o.errorAt(header, "the file announces %d states and auxiliaries, but declares %d states",
			o.count, states)
	case len(o.formulas) < needed:
		return o.errorAt(header, "the file needs %d lines that start with o, but has %d", needed, len(o.formulas))
	case o.count-states > maxAuxiliaries:
		return o.errorAt(header, "more than the limit of %d aux quantities", maxAuxiliaries)
	case len(o.formulas) > needed:
		o.warn(header, "only the first %d formulas count, as in XPPAUT", needed)
	}
	for i, body := range o.formulas[:needed] {
		var left string
		switch {
		case i < states:
			o.rates[i] = body
			left = f.States[i].Name + "'"
		case i < states+len(o.fixed):
			o.fixed[i-states].body = body
			left = o.fixed[i-states].name.String()
		default:
			left = "aux " + o.addAux(body)
		}
		f.Equations = append(f.Equations, left+"="+o.texts[i])
	}
	return nil
}

// addAux adds the next auxiliary, and returns its name.
func (o *oldFile) addAux(body *formula) string {
	name := fmt.Sprint("aux", len(o.aux)+1)
	if len(o.aux) < len(o.auxNames) {
		name = o.auxNames[len(o.aux)]
	}
	o.aux = append(o.aux, body)
	o.file.AuxNames = append(o.file.AuxNames, name)
	return name
}
