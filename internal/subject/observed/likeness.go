package observed

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
)

// quantity is a state or an auxiliary.
type quantity struct {
	name, meaning           string
	nameWords, meaningWords []string
	population, isState     bool
}

func quantitiesOf(m *dynamics.Model) []quantity {
	var quantities []quantity
	for _, s := range m.States {
		quantities = append(quantities, quantity{
			name:         s.Name,
			meaning:      s.Meaning,
			nameWords:    wordsOf(s.Name),
			meaningWords: essence(nameOf(s.Meaning).main),
			population:   s.Population,
			isState:      !s.Clock,
		})
	}
	for _, aux := range m.Auxiliaries {
		quantities = append(quantities, quantity{name: aux, nameWords: wordsOf(aux)})
	}
	return quantities
}

// essence makes "prey" of "prey density", but leaves "population" as it is.
func essence(words []string) []string {
	rest := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return among(word, amountWords) })
	if !slices.ContainsFunc(rest, func(word string) bool { return !isNumber(word) }) {
		return words
	}
	return rest
}

func (q quantity) String() string {
	if q.meaning == "" {
		return q.name
	}
	return q.name + " (" + q.meaning + ")"
}

// likeness says how surely a name in a file means a quantity.
type likeness int

const (
	unlike   likeness = iota
	inPart            // "snowshoe hare"
	asAmount          // "Individuals_Hare"
	inWords           // "Hares (thousands)"
	exactly           // the quantity's name, as simulate writes it
)

func (q quantity) likeness(o offer) likeness {
	l := exactly
	if !strings.EqualFold(o.text, q.name) {
		l = max(likenessOf(o.words, q.nameWords), likenessOf(o.words, q.meaningWords))
	}
	if c := o.source.values; c != nil && c.kind == textual { // "3rd instar" gives way to a column of numbers
		return min(l, inPart)
	}
	return l
}

func likenessOf(n name, wanted []string) likeness {
	if len(wanted) == 0 {
		return unlike
	}
	isLetter := len(wanted[0]) == 1 // which may as well be a unit, or the x of x1000
	rest, found := without(n.main, wanted)
	isAside := !found && !isLetter && slices.Equal(n.aside, wanted)
	if isAside {
		rest = n.main
	}
	if !found && !isAside {
		return unlike
	}
	isDerived := func(word string) bool { return among(word, derivedWords) && !slices.Contains(wanted, word) }
	switch {
	case slices.ContainsFunc(rest, isDerived), slices.ContainsFunc(n.aside, isDerived):
		return unlike
	case len(rest) == 0:
		return inWords
	case !slices.ContainsFunc(rest, func(word string) bool { return !among(word, amountWords) }):
		return asAmount
	case isLetter:
		return unlike
	}
	return inPart
}
