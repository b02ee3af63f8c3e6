package odefile

import (
	"errors"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// What XPPAUT runs although it is no proper statement is read here, always with a warning.

// isCommand reports whether XPPAUT takes a line for a keyword and what follows, and not for an equation.
// It passes over one whose keyword it does not know.
func isCommand(s span) bool {
	first, rest, _ := s.cut(" ")
	return !strings.ContainsAny(first.String(), "=/'(") && !rest.hasPrefix("=")
}

func keywords() []string {
	return []string{"par", "param", "init", "number", "aux", "set", "table", "global", "wiener", "done"}
}

// passOver warns of a line that means nothing, with a guess at what it was meant to be.
func (r *reader) passOver(s span) {
	const passed = "this line is no equation or statement and is passed over"
	word, _ := s.word()
	continues := startsWithAny(s.String(), "+-*^") && endsInName(s.trimRight(")").String())
	switch {
	case continues:
		r.warn(s, `%s, as in XPPAUT; if it continues the line above, end that one with \`, passed)
	case startsWithAny(s.String(), "dD"):
		r.warn(s, "%s; XPPAUT takes it for done, and reads no further", passed)
	case s.contains("=") && !word.empty():
		r.warn(s, "%s, as in XPPAUT; did you mean %q, or an equation such as x'=...?",
			passed, suggest.Nearest(word.String(), keywords()))
	default:
		r.warn(s, "%s; start a comment with #", passed)
	}
}

// unknownKeyword reads a line whose first word means nothing here.
func (r *reader) unknownKeyword(name, rest span) error {
	s := name.line.all()
	// By its first letter, XPPAUT would take the line for done, init, number, global or wiener.
	actsInXPPAUT := startsWithAny(name.lower(), "dingw") && rest.contains("=")
	switch {
	case startsWithAny(rest.String(), "'/") && !rest.contains("="):
		return r.errorAt(rest, "this equation has no =; write it like x'=r*x")
	case actsInXPPAUT, !isCommand(s):
		return r.unknown("keyword", name, keywords())
	}
	r.passOver(s)
	return nil
}

// listAfter is the list that follows a keyword. XPPAUT passes over whatever is joined to that, as in par1-3.
func (r *reader) listAfter(keyword, rest span) span {
	joined, list, _ := rest.cut(" ")
	if rest.from > keyword.to || !isCommand(keyword.line.all()) || joined.trimLeft(separators).empty() {
		return rest
	}
	r.warn(joined, "%s is taken as part of the keyword and passed over, as in XPPAUT", joined)
	return list
}

// checkLooseNames settles what needs all names to be known.
func (r *reader) checkLooseNames() error {
	for _, it := range r.startsAsParameters {
		if err := r.startAsParameter(it); err != nil {
			return err
		}
	}
	for _, it := range r.wordValues {
		if r.symbols[it.value.lower()] != nil {
			return r.notANumber(it)
		}
	}
	for _, argument := range r.spacedArguments {
		if s := r.symbols[argument.lower()]; s != nil && s.kind != functionSymbol {
			r.warn(argument, "%s is the argument here; XPPAUT would use the model's own %s, "+
				"unless you remove the spaces beside it", argument, s.name)
		}
	}
	return nil
}

// startAsParameter reads par x(0)=2, which in XPPAUT is a parameter that no formula can name.
func (r *reader) startAsParameter(it item) error {
	if r.symbols[it.name.lower()] != nil {
		r.warn(it.name, "%s is passed over, as in XPPAUT; to give a start write init %s=%s",
			it.whole, it.name, it.value)
		return nil
	}
	value, err := r.number(it)
	if err != nil {
		return err
	}
	r.warn(it.name, "%[1]s(0) is taken as the parameter %[1]s", it.name)
	return r.defineParameter(it, value, "")
}

// otherFormat says what a file is, if it is one that people take for a model.
func otherFormat(text string) error {
	text = strings.TrimLeft(text, "\ufeff \t\n")
	isXML := strings.HasPrefix(text, "<")
	switch {
	case strings.HasPrefix(text, "## Set file") && strings.Contains(text, "Number of equations"):
		return errors.New("this is an XPPAUT .set file, which holds saved values and options; " +
			"open the .ode file that its first line names")
	case isXML && strings.Contains(text, "<sbml"):
		return errors.New("this is an SBML file, and nullcline reads XPPAUT's .ode files; convert it to one first")
	case isXML && strings.Contains(text, "cellml"):
		return errors.New("this is a CellML file, and nullcline reads XPPAUT's .ode files; convert it to one first")
	}
	return nil
}
