package odefile

import (
	"errors"
	"strings"
)

// errDone ends the reading of statements; it is no fault.
var errDone = errors.New("end of the model")

// statement reads one line, of any kind.
func (r *reader) statement(s span) error {
	if s.empty() {
		return nil
	}
	if isProse(s.String()) {
		return r.prose(s)
	}
	packed := s.packed()
	name, rest := s.word()
	switch {
	case s.hasPrefix("@"):
		r.optionLine(s.skip(1))
		return nil
	case hasIntegral(s.String()):
		return r.refuse(s, volterraFeature)
	case strings.HasPrefix(packed, "0="):
		return r.refuse(s, "algebraic equations (0=)")
	case s.hasPrefix("!") && s.contains("="):
		return r.definition(s)
	case name.empty() && (isCommand(s) || s.hasPrefix("//")):
		r.passOver(s)
		return nil
	case name.empty():
		return r.errorAt(s, "cannot read this line; "+
			"expected an equation such as x'=..., a keyword such as par, or # for a comment")
	case isAbbreviation(name, "global") && rest.contains("{"):
		return r.globalLine(rest)
	case rest.hasPrefix("["):
		return r.errorAt(rest, indexUsage)
	case startsWithAny(rest.String(), "'/(=") && rest.contains("="):
		return r.definition(s)
	}
	return r.keyword(name, rest)
}

// prose reads a comment or a step of the tour.
func (r *reader) prose(s span) error {
	if len(s.line.parts) > 1 && s.hasPrefix("#") {
		r.warn(s, `this comment ends in \, so the next line is part of it, as in XPPAUT`)
	}
	switch {
	case s.hasPrefix("%[") && s.contains(".."):
		return r.errorAt(s.skip(1), indexUsage)
	case s.hasPrefix("#include ") && len(strings.Fields(s.String())) == 2:
		return r.refuse(s, "included files (#include)")
	case s.hasPrefix("#:"):
		return r.markLine(s)
	case startsWithAny(s.String(), "#%"):
		return nil
	default:
		return r.tourLine(s.trimLeft(tourQuotes))
	}
}

// keyword reads a line that starts with a word. XPPAUT looks only at its first letter or two.
func (r *reader) keyword(name, rest span) error {
	word := name.lower()
	if feature := unsupportedKeyword(word); feature != "" {
		return r.refuse(name, feature)
	}
	abbreviates := func(keyword string) bool { return strings.HasPrefix(keyword, word) }
	startsWith := func(prefix string) bool { return strings.HasPrefix(word, prefix) }
	assigns := rest.contains("=")
	switch {
	case word == "done", abbreviates("done") && !assigns, word == "end" && rest.empty():
		return errDone
	case abbreviates("boundary"), word == "bdry", word == "bndry", word == "only":
		if !assigns { // these cannot change a trajectory
			return nil
		}
	case isTableKeyword(word):
		return r.tableLine(rest)
	case word == "set":
		return r.setLine(rest)
	case abbreviates("wiener"):
		return r.wienerLine(rest)
	case abbreviates("global"):
		return r.globalLine(rest)
	case word == "a" && !assigns: // the start of a sentence
	case abbreviates("auxiliary"), startsWith("aux"):
		return r.auxLine(rest)
	case abbreviates("initial"), startsWith("ini"), word == "int", word == "ic", word == "ics":
		return r.initLine(r.listAfter(name, rest))
	case abbreviates("numbers"), startsWith("num"):
		return r.constantsLine(r.listAfter(name, rest), numberSymbol)
	case abbreviates("parameters"), startsWith("p") && assigns && word != "phsol":
		return r.constantsLine(r.listAfter(name, rest), parameterSymbol)
	}
	return r.unknownKeyword(name, rest)
}

// isAbbreviation reports whether a word is a keyword, or the start of it.
func isAbbreviation(word span, keyword string) bool { return strings.HasPrefix(keyword, word.lower()) }
