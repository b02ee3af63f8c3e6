package odefile

import (
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// definition reads a line of the form left=formula.
func (r *reader) definition(s span) error {
	if i := strings.IndexByte(s.String(), '['); i >= 0 {
		return r.errorAt(s.skip(i), indexUsage)
	}
	left, right, _ := s.cut("=")
	if name, rest := left.word(); rest.packed() == "(0)" {
		if rest.from > name.to {
			r.warn(rest, "XPPAUT would miss this start, unless you remove the space before (0)")
		}
		r.startLine(item{name: name, value: right, whole: s})
		return nil
	}
	body, err := r.parseFormula(right)
	if err != nil {
		return err
	}
	r.file.Equations = append(r.file.Equations, s.String())
	return r.defineLeft(left, body)
}

// startLine takes the item of a line x(0)=value.
func (r *reader) startLine(it item) {
	if !isArrayStart(it.whole) {
		it.history = true
		r.starts = append(r.starts, it)
		return
	}
	it.kind = arrayStartItem
	r.arrayStarts = append(r.arrayStarts, it)
	if m := it.whole.line.member; m.j == m.array.first {
		r.file.places.arrayStarts = append(r.file.places.arrayStarts, m.written)
	}
}

// defineLeft defines what the left side of an equation names.
func (r *reader) defineLeft(left span, body *formula) error {
	if left.hasPrefix("!") {
		return r.defineDerived(left.skip(1), body)
	}
	name, rest := left.word()
	form := rest.packed()
	switch {
	case form == "":
		return r.define(name, &symbol{kind: fixedSymbol, body: body})
	case form == "'", form == "'(t)":
		return r.defineState(name, body)
	case form == "(t+1)":
		r.mapForm = true
		return r.defineState(name, body)
	case form == "/dt" && isDifferential(name):
		return r.defineState(name.skip(1), body)
	case isDifferential(name) && rest.hasPrefix("/") && isDifferential(rest.skip(1)):
		r.warn(rest, "this is taken as %s/dt, as in XPPAUT; formulas call the independent variable t", name)
		return r.defineState(name.skip(1), body)
	case strings.HasPrefix(form, "(") && strings.HasSuffix(form, ")"):
		arguments := rest.head(rest.length() - 1).skip(1)
		return r.defineFunction(name, arguments, body)
	}
	return r.errorAt(rest, "cannot read the left side; write %[1]s'=, d%[1]s/dt= or %[1]s(t+1)=, "+
		"and split higher derivatives into first-order equations", name)
}

// isDifferential reports whether s is a d and then a name.
func isDifferential(s span) bool { return startsWithAny(s.String(), "dD") && s.skip(1).isName() }

func (r *reader) defineDerived(name span, body *formula) error {
	if !name.isName() {
		return r.errorAt(name, "expected a name here; write !name=formula")
	}
	return r.define(name, &symbol{kind: derivedSymbol, body: body})
}

func (r *reader) defineState(name span, rate *formula) error {
	index := len(r.file.States)
	if index == MaxStates {
		return r.errorAt(name, "more than the limit of %d states", MaxStates)
	}
	r.file.States = append(r.file.States, Quantity{Name: name.String(), Meaning: name.line.comment})
	r.rates = append(r.rates, rate)
	return r.define(name, &symbol{kind: stateSymbol, index: index})
}

func (r *reader) defineFunction(name, list span, body *formula) error {
	var arguments []string
	for {
		argument, rest, more := list.cut(",")
		switch {
		case !argument.isName():
			return r.errorAt(argument, "expected an argument's name; "+
				"write %[1]s(a,b)= for a function, %[1]s(t+1)= for a map or %[1]s(0)= for a start", name)
		case suggest.Index(argument.String(), arguments) >= 0:
			return r.errorAt(argument, "the argument %s appears twice; names ignore case, so rename one", argument)
		case len(arguments) == maxArguments:
			return r.errorAt(argument, "more than the limit of %d arguments", maxArguments)
		}
		arguments = append(arguments, argument.String())
		if text := argument.line.text; text[argument.from-1] == ' ' || text[argument.to] == ' ' {
			r.spacedArguments = append(r.spacedArguments, argument)
		}
		if !more {
			return r.define(name, &symbol{kind: functionSymbol, body: body, arguments: arguments})
		}
		list = rest
	}
}

// auxLine reads what follows the keyword aux.
func (r *reader) auxLine(s span) error {
	name, right, found := s.cut("=")
	// XPPAUT takes names such as P.E. here, but not the signs of a comment, an array or a list.
	named := !name.empty() && !strings.ContainsAny(name.String(), `%#\[{`)
	if !found || !named {
		return r.errorAt(s, "expected aux name=formula")
	}
	if len(r.aux) == maxAuxiliaries {
		return r.errorAt(name, "more than the limit of %d aux quantities", maxAuxiliaries)
	}
	body, err := r.parseFormula(right)
	if err != nil {
		return err
	}
	r.aux = append(r.aux, body)
	r.file.AuxNames = append(r.file.AuxNames, name.String())
	r.file.Equations = append(r.file.Equations, s.line.all().String())
	return nil
}
