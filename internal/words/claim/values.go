package claim

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// readValue reads the figure after "name=".
func (r *reader) readValue(name string, isStart bool) error {
	printed, found := r.figure()
	if !found {
		return fmt.Errorf("expected a number for %[1]s, not %[2]s; write %[1]s=0.5 or %[1]s=1.2e-3", name, r.next())
	}
	if !isStart {
		return r.assign(name, printed)
	}
	state := find(name, r.model.States)
	if state == "" {
		return suggest.Unknown("state", name, r.model.States)
	}
	return setOnce(r.line.Start, state, printed)
}

// assign gives a figure to a parameter or a state.
func (r *reader) assign(name, printed string) error {
	if parameter := find(name, r.model.Parameters); parameter != "" {
		return r.assignParameter(parameter, printed)
	}
	state := find(name, r.model.States)
	switch {
	case state == "":
		return r.unknownVariable(name)
	case r.purpose == startWord:
		return setOnce(r.line.Start, state, printed)
	case r.purpose != nearWord:
		r.state(State, state, printed)
	}
	return setOnce(r.line.Which.Near, state, printed)
}

func setOnce(values map[string]float64, name, printed string) error {
	if _, given := values[name]; given {
		return fmt.Errorf("%s is given twice; each equilibrium, bifurcation or row takes a line of its own", name)
	}
	values[name] = valueOf(printed)
	return nil
}

// figures reads a list of real numbers, which may be empty.
func (r *reader) figures() []string {
	var list []string
	for {
		ahead := r.scanner
		ahead.skip(" ,;")
		printed, found := ahead.figure()
		if !found {
			return list
		}
		r.scanner = ahead
		list = append(list, printed)
	}
}

// readCoordinates reads a figure for each state, if any follows.
func (r *reader) readCoordinates() error {
	list := r.figures()
	if len(list) == 0 {
		return nil
	}
	if b := r.line.Bifurcation; b != nil && len(b.Parameters) == codimension(b.Kind) && len(b.Near) == 0 {
		return r.assignAll(b.Parameters, list)
	}
	err := r.assignAll(r.model.States, list)
	r.purpose = filler
	return err
}

func (r *reader) readNamedTuple(names string) error {
	r.skip("( ")
	isBetween := func(c rune) bool { return strings.ContainsRune(" ,^*", c) }
	return r.assignAll(strings.FieldsFunc(names, isBetween), r.figures())
}

var startsFigure = regexp.MustCompile(`^[ ,;]*[-+±.]* *\d`)

func (r *reader) assignAll(names, list []string) error {
	const mostNamed = 6 // keeps the message to a line or two
	if len(list) != len(names) {
		if startsFigure.MatchString(r.rest) {
			r.skip(" ,;")
			return fmt.Errorf("%s is not a real number; write one as 0.5, -1.2e-3 or 1/3", r.next())
		}
		shown := strings.Join(names[:min(len(names), mostNamed)], ", ")
		if len(names) > mostNamed {
			shown += ", ..."
		}
		return fmt.Errorf("expected one figure for each of (%s), and found %d; decimals take a point, "+
			"and %s=0.5 gives one alone", shown, len(list), names[0])
	}
	for i, name := range names {
		if err := r.assign(name, list[i]); err != nil {
			return err
		}
	}
	return nil
}

// summand is a real or an imaginary number, with its sign apart.
type summand struct {
	sign, printed string
	imaginary     bool
}

var (
	unitBefore = regexp.MustCompile(`^[ij](?: *\* *| ?)`)
	unitAfter  = regexp.MustCompile(`^ *\*? *[ijIJ]\b`)
	equalsSign = regexp.MustCompile(`^\*? *=`)
)

// summand removes one, or nothing.
func (s *scanner) summand() (summand, bool) {
	ahead := *s
	part := summand{sign: ahead.sign()}
	ahead.skip("( ")
	part.imaginary = ahead.take(unitBefore) != nil
	part.printed, ahead.rest = cutFigure(ahead.rest)
	if part.imaginary && part.printed == "" && part.sign != "" {
		part.printed = "1"
	} else if unit := unitAfter.FindString(ahead.rest); unit != "" && !equalsSign.MatchString(ahead.rest[len(unit):]) {
		part.imaginary = true // else i is a state, with a value of its own
		ahead.rest = ahead.rest[len(unit):]
	}
	if _, isNumber := Parse(part.printed); !isNumber || !endsFigure(ahead.rest) {
		return summand{}, false
	}
	*s = ahead
	return part, true
}

// signed lists the real numbers that a summand stands for.
func (s summand) signed() []string {
	if s.sign == "±" {
		return []string{"-" + s.printed, s.printed}
	}
	return []string{strings.TrimPrefix(s.sign, "+") + s.printed}
}

var betweenEigenvalues = regexp.MustCompile(`^(?:[ ,;:=()]|(?i:and|are|is)\b)*`)

// readEigenvalues reads a list of real numbers and complex pairs. Either half of a pair stands for both.
func (r *reader) readEigenvalues() error {
	for count := 0; ; count++ {
		ahead := r.scanner
		ahead.take(betweenEigenvalues)
		first, found := ahead.summand()
		if !found {
			if count > 0 && !startsFigure.MatchString(ahead.rest) || eigenvalueName.MatchString(ahead.rest) {
				r.scanner = ahead
				return nil
			}
			return fmt.Errorf("expected an eigenvalue, not %s; write: eigenvalues -0.66, -0.04 ± 0.33i", ahead.next())
		}
		r.scanner = ahead
		second, found := ahead.summand()
		switch {
		case first.imaginary:
			r.addPair(zeroLike(first.printed), first.printed)
		case found && second.imaginary && second.sign != "":
			r.scanner = ahead
			for _, re := range first.signed() {
				r.addPair(re, second.printed)
			}
		default:
			for _, re := range first.signed() {
				r.addReal(re)
			}
		}
	}
}

func (r *reader) addReal(printed string) {
	r.line.Eigenvalues = append(r.line.Eigenvalues, complex(valueOf(printed), 0))
	r.stateOfEigenvalue(Eigenvalue, printed)
}

func (r *reader) addPair(re, im string) {
	value := complex(valueOf(re), valueOf(im))
	switch {
	case imag(value) == 0:
		r.addReal(re)
	case !slices.Contains(r.line.Eigenvalues, value):
		r.line.Eigenvalues = append(r.line.Eigenvalues, value)
		r.stateOfEigenvalue(PairRe, re)
		r.stateOfEigenvalue(PairIm, im)
	}
}

func (r *reader) stateOfEigenvalue(measure Measure, printed string) {
	s := Statement{Measure: measure, Index: len(r.line.Eigenvalues), Printed: printed}
	r.line.Statements = append(r.line.Statements, s)
}
