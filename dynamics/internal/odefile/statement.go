package odefile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

var errDone = errors.New("end of the model")

type symbolKind int

const (
	stateSymbol symbolKind = iota
	parameterSymbol
	numberSymbol
	derivedSymbol
	fixedSymbol
	functionSymbol
)

type symbol struct {
	kind      symbolKind
	at        span
	index     int     // of a state or parameter
	value     float64 // of a number
	body      *formula
	arguments []string
}

func (r *reader) define(name span, s *symbol) error {
	key := name.lower()
	if earlier := r.symbols[key]; earlier != nil {
		at, _ := earlier.at.place()
		return r.errorAt(name, fmt.Sprintf("%s is already defined on line %d as %s; names ignore case, so rename one", name, at.number, earlier.at))
	}
	if key == "t" || key == "if" || key == "not" {
		return r.errorAt(name, fmt.Sprintf("%s is reserved (t is time); choose another name", name))
	}
	s.at = name
	r.symbols[key] = s
	r.order = append(r.order, s)
	return nil
}

func (r *reader) keep(text string) { r.file.Portable = append(r.file.Portable, text) }

func (r *reader) statement(l *line) error {
	s := l.all()
	text := s.String()
	if s.empty() {
		return nil
	}
	if isProse(text) {
		return r.prose(s)
	}
	packed := strings.ReplaceAll(s.lower(), " ", "")
	name, rest := s.word()
	switch {
	case text[0] == '@':
		return r.optionLine(s.skip(1))
	case strings.Contains(packed, "int{"), strings.Contains(packed, "int["):
		return r.refuse(s, "Volterra integral equations")
	case strings.HasPrefix(packed, "0="):
		return r.refuse(s, "algebraic equations (0=)")
	case name.empty() && text[0] != '!':
		return r.errorAt(s, "cannot read this line; expected an equation such as x'=..., a keyword such as par, or # for a comment")
	case strings.HasPrefix(rest.String(), "["):
		return r.refuse(rest, "arrays")
	case text[0] == '!', !rest.empty() && strings.ContainsAny(rest.String()[:1], "'/(=") && strings.Contains(text, "="):
		return r.definition(s)
	}
	return r.keyword(name, rest)
}

func (r *reader) prose(s span) error {
	text := s.String()
	if len(s.line.parts) > 1 && text[0] == '#' {
		r.warn(s, `this comment ends in \, so the next line is part of it, as in XPPAUT`)
	}
	switch {
	case strings.HasPrefix(text, "%["):
		return r.refuse(s, "arrays")
	case strings.HasPrefix(text, "#include ") && len(strings.Fields(text)) == 2:
		return r.refuse(s, "included files (#include)")
	case strings.HasPrefix(text, "#:"):
		word, rest := s.skip(2).word()
		if word.lower() == "set" {
			return r.setLine(rest)
		}
		if r.marks = append(r.marks, s.skip(2)); word.lower() == "view" || word.lower() == "format" {
			return nil
		}
	case text[0] == '%':
		text = "# " + strings.TrimLeft(text[1:], " ") // or %:state would come back as a marked comment
	case text[0] != '#':
		return r.tourLine(s.skip(len(text) - len(strings.TrimLeft(text, `"“”`))))
	}
	r.keep("#" + strings.ReplaceAll(text[1:], `\`, "/")) // XPPAUT joins lines at any backslash
	return nil
}

// definition reads a line of the form left=formula.
func (r *reader) definition(s span) error {
	left, right, _ := s.cut("=")
	if i := strings.IndexByte(s.String(), '['); i >= 0 {
		return r.refuse(s.skip(i), "arrays")
	}
	derived := strings.HasPrefix(left.String(), "!")
	if derived {
		left = left.skip(1)
	}
	name, rest := left.word()
	form := strings.ReplaceAll(rest.lower(), " ", "")
	if form == "(0)" && !derived {
		r.starts = append(r.starts, item{name: name, value: right, history: true})
		return nil
	}
	body, err := r.parseFormula(right)
	if err != nil {
		return err
	}
	head := name.String()
	switch {
	case name.empty(), derived && form != "":
		err = r.errorAt(left, "expected a name here; write !name=formula")
	case derived:
		head, err = "!"+head, r.define(name, &symbol{kind: derivedSymbol, body: body})
	case form == "":
		err = r.define(name, &symbol{kind: fixedSymbol, body: body})
	case form == "'":
		head, err = head+"'", r.state(name, body)
	case form == "(t+1)":
		r.mapForm = true
		head, err = head+form, r.state(name, body)
	case form == "/dt" && name.lower()[0] == 'd' && name.skip(1).isName():
		head, err = head[1:]+"'", r.state(name.skip(1), body)
	case form[0] == '(' && strings.HasSuffix(form, ")"):
		head, err = head+form, r.function(name, rest, body)
	default:
		err = r.errorAt(rest, fmt.Sprintf("cannot read the left side; write %[1]s'=, d%[1]s/dt= or %[1]s(t+1)=, and split higher derivatives into first-order equations", name))
	}
	if err == nil {
		r.equation(s, head, body)
	}
	return err
}

func (r *reader) equation(s span, head string, body *formula) {
	r.file.Equations = append(r.file.Equations, s.String())
	if s.line.comment != "" {
		r.keep("# " + strings.ReplaceAll(s.line.comment, `\`, "/"))
	}
	r.keep(head + "=" + r.portable(body))
}

func (r *reader) state(name span, rate *formula) error {
	if len(r.rates) == MaxStates {
		return r.errorAt(name, fmt.Sprintf("more than the limit of %d states", MaxStates))
	}
	r.file.States = append(r.file.States, Quantity{Name: name.String(), Meaning: name.line.comment})
	r.rates = append(r.rates, rate)
	return r.define(name, &symbol{kind: stateSymbol, index: len(r.rates) - 1})
}

func (r *reader) function(name, list span, body *formula) error {
	const mostArguments = 20
	s := &symbol{kind: functionSymbol, body: body}
	rest := list.head(list.to - list.from - 1).skip(1)
	for more := true; more; {
		var argument span
		argument, rest, more = rest.cut(",")
		switch {
		case !argument.isName():
			return r.errorAt(argument, fmt.Sprintf("expected an argument's name; write %[1]s(a,b)= for a function, %[1]s(t+1)= for a map or %[1]s(0)= for a start", name))
		case suggest.Index(argument.String(), s.arguments) >= 0:
			return r.errorAt(argument, fmt.Sprintf("the argument %s appears twice; names ignore case, so rename one", argument))
		case len(s.arguments) == mostArguments:
			return r.errorAt(argument, fmt.Sprintf("more than the limit of %d arguments", mostArguments))
		}
		s.arguments = append(s.arguments, argument.String())
	}
	return r.define(name, s)
}

// keyword reads a line that starts with a word. XPPAUT looks only at its first letter or two.
func (r *reader) keyword(name, rest span) error {
	word := name.lower()
	abbreviates := func(full string) bool { return strings.HasPrefix(full, word) }
	starts := func(prefix string) bool { return strings.HasPrefix(word, prefix) }
	assigns := strings.Contains(rest.String(), "=")
	if feature := unsupportedKeyword(word); feature != "" {
		return r.refuse(name, feature)
	}
	switch {
	case abbreviates("done") && (!assigns || word == "done"), word == "end" && rest.empty():
		return errDone
	case abbreviates("boundary"), word == "bdry", word == "bndry", word == "only":
		if !assigns {
			r.keep(name.line.all().String())
			return nil
		}
	case word == "set":
		return r.setLine(rest)
	case strings.Contains(rest.String(), "["):
		return r.refuse(rest, "arrays")
	case abbreviates("auxiliary"), starts("aux"):
		return r.auxLine(rest)
	case abbreviates("initial"), starts("init"):
		items, err := r.items(rest)
		r.starts = append(r.starts, items...)
		return err
	case abbreviates("numbers"), starts("num"):
		return r.constants(rest, numberSymbol)
	case starts("p") && (abbreviates("parameters") || assigns && word != "phsol"):
		return r.constants(rest, parameterSymbol)
	}
	if strings.HasPrefix(rest.String(), "'") || strings.HasPrefix(rest.String(), "/") {
		return r.errorAt(rest, "this equation has no =; write it like x'=r*x")
	}
	return r.errorAt(name, suggest.Unknown("keyword", name.String(), []string{"par", "param", "init", "number", "aux", "set", "done"}).Error())
}

func unsupportedKeyword(word string) string {
	for _, k := range [...]struct {
		keyword  string
		shortest int
		feature  string
	}{
		{"wiener", 1, "noise terms (wiener)"},
		{"markov", 1, "Markov variables"},
		{"volterra", 1, "Volterra integral equations"},
		{"table", 1, "tables"},
		{"tabular", 4, "tables"},
		{"global", 1, "global events"},
		{"special", 2, "special functions of arrays (networks)"},
		{"solve", 2, "algebraic equations (solv)"},
		{"export", 2, "external libraries (export)"},
		{"options", 2, "option files (options)"},
		{"mksol", 5, "pH solutions (mksol)"},
	} {
		if len(word) >= k.shortest && strings.HasPrefix(k.keyword, word) {
			return k.feature
		}
	}
	return ""
}

func (r *reader) auxLine(s span) error {
	name, right, found := s.cut("=")
	// XPPAUT takes names such as P.E. here, but signs that start a comment could not be saved.
	if !found || name.empty() || strings.ContainsAny(name.String(), `%#\[{`) {
		return r.errorAt(s, "expected aux name=formula")
	}
	if len(r.aux) == maxParameters {
		return r.errorAt(name, fmt.Sprintf("more than the limit of %d aux quantities", maxParameters))
	}
	body, err := r.parseFormula(right)
	if err != nil {
		return err
	}
	r.aux = append(r.aux, body)
	r.file.AuxNames = append(r.file.AuxNames, name.String())
	r.equation(s.line.all(), "aux "+strings.ReplaceAll(name.String(), " ", ""), body)
	return nil
}
