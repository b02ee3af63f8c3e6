package odefile

import "github.com/nullcline/nullcline/internal/words/suggest"

type symbolKind int

const (
	stateSymbol     symbolKind = iota // x'=...
	parameterSymbol                   // par a=1
	numberSymbol                      // number n=1
	derivedSymbol                     // !k=..., of parameters only
	fixedSymbol                       // g=..., XPPAUT's "fixed variable"
	functionSymbol                    // f(u,v)=...
	wienerSymbol                      // wiener w
	tableSymbol                       // table f ...
)

// symbol is a name that the file defines.
type symbol struct {
	kind      symbolKind
	name      span
	index     int     // of a state or parameter
	slot      int     // on its shelf
	value     float64 // of a number
	body      *formula
	arguments []string
	table     *table
}

// is reports whether s, which may be nil, is of the given kind.
func (s *symbol) is(kind symbolKind) bool { return s != nil && s.kind == kind }

func (r *reader) define(name span, s *symbol) error {
	key := name.lower()
	if earlier := r.symbols[key]; earlier != nil {
		at, _ := earlier.name.place()
		return r.errorAt(name, "%s is already defined on line %d as %s; names ignore case, so rename one",
			name, at.number, earlier.name)
	}
	switch key {
	case "t", "if", "not":
		return r.errorAt(name, "%s is reserved (t is time); choose another name", name)
	}
	if startsWithAny(key, digits) {
		r.warn(name, "%s is taken as one name, as in XPPAUT, and not as a product", name)
	}
	s.name = name
	r.symbols[key] = s
	r.order = append(r.order, s)
	return nil
}

// names lists the symbols of the given kinds, kind by kind.
func (r *reader) names(kinds ...symbolKind) []string {
	var names []string
	for _, kind := range kinds {
		for _, s := range r.order {
			if s.kind == kind {
				names = append(names, s.name.String())
			}
		}
	}
	return names
}

// quantity finds a state or a parameter by name.
func (r *reader) quantity(name span, kind symbolKind) (*Quantity, error) {
	s := r.symbols[name.lower()]
	switch {
	case s.is(kind) && kind == stateSymbol:
		return &r.file.States[s.index], nil
	case s.is(kind):
		return &r.file.Parameters[s.index], nil
	case kind == stateSymbol:
		return nil, r.unknown("state", name, r.names(kind))
	}
	return nil, r.unknown("parameter", name, r.names(kind))
}

// unknown reports a name that is none of those known, and suggests the nearest.
func (r *reader) unknown(what string, name span, known []string) error {
	return r.errorAt(name, "%v", suggest.Unknown(what, name.String(), known))
}
