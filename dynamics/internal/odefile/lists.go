package odefile

import (
	"math"
	"strconv"
	"strings"
)

// separators stand between the items of a list.
const separators = ",; "

// item is one name=value of a list. The value is empty where the name stands alone.
type item struct {
	name, value span
	// whole reaches from the name to the end of the item.
	whole span
	// history marks a line x(0)=value, where XPPAUT also takes a formula: the past of a delay equation.
	history bool
	kind    itemKind
}

// itemKind says what kind of line an item is from, where that matters.
type itemKind int

const (
	otherItem      itemKind = iota
	parameterItem           // par a=1, number n=1
	initItem                // init x=1
	arrayStartItem          // x[1..9](0)=formula
)

// items splits a list. With an error it also returns the items before the fault.
func (r *reader) items(list span) ([]item, error) {
	var items []item
	for {
		list = list.trimLeft(separators)
		if list.empty() {
			return items, nil
		}
		it, rest, err := r.firstItem(list)
		if err != nil {
			return items, err
		}
		items = append(items, it)
		list = rest
	}
}

func (r *reader) firstItem(list span) (item, span, error) {
	name, rest := list.word()
	if name.empty() {
		return item{}, rest, r.errorAt(list, "expected name=value here; decimals take a point, as in a=0.5")
	}
	end := name.to
	if rest.hasPrefix("(0)") {
		end = rest.from + len("(0)")
		rest = rest.skip(len("(0)"))
	}
	if rest.hasPrefix("[") {
		return item{}, rest, r.errorAt(rest, indexUsage)
	}
	if !rest.hasPrefix("=") {
		return item{name: name, value: rest.head(0), whole: list.line.slice(name.from, end)}, rest, nil
	}
	rest = rest.skip(1)
	n := valueLength(rest.String())
	if n == 0 {
		return item{}, rest, r.errorAt(rest, "%[1]s has no value; write %[1]s=0.5", name)
	}
	value := rest.head(n)
	return item{name: name, value: value, whole: list.line.slice(name.from, value.to)}, rest.skip(n), nil
}

// valueLength finds the end of a value, which may hold spaces only in parentheses or beside an operator.
func valueLength(text string) int {
	const operators = "+-*/^"
	depth := 0
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth > 0:
		case c == ',', c == ';':
			return i
		case c == ' ':
			spaces := countLeading(text[i:], " ")
			besideOperator := endsWithAny(text[:i], operators) || startsWithAny(text[i+spaces:], operators)
			if !besideOperator {
				return i
			}
			i += spaces - 1
		}
	}
	return len(text)
}

// plainNumber reads a decimal number, but not the inf, nan and hexadecimal that ParseFloat also takes.
func plainNumber(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && strings.Trim(text, digits+".eE+-") == ""
}

// number reads an item's value. XPPAUT reads only the first number of 1/4; the whole is meant.
func (r *reader) number(it item) (float64, error) {
	if it.value.empty() {
		return 0, nil
	}
	if value, ok := plainNumber(it.value.String()); ok {
		return value, nil
	}
	f, err := r.parseFormula(it.value)
	if err != nil {
		return 0, err
	}
	value, constant := constantValue(f)
	switch {
	case !constant && it.history && r.resolves(f):
		return r.historyStart(it), nil
	case !constant:
		return 0, r.errorAt(it.value, "%s is not a number; for a quantity that depends on parameters write !%s=formula",
			it.value, it.name)
	case math.IsNaN(value), math.IsInf(value, 0):
		return 0, r.errorAt(it.value, "%s is not a finite number", it.value)
	}
	r.warn(it.value, "%s=%s is taken as %g; XPPAUT would read only its first number", it.name, it.value, value)
	return value, nil
}

// historyStart is what XPPAUT makes of x(0)=formula: the number that the formula starts with, or else 0.
func (r *reader) historyStart(it item) float64 {
	text := it.value.String()
	value, _ := strconv.ParseFloat(text[:countLeading(text, digits+".")], 64)
	r.warn(it.value, "%s starts at %g, as in XPPAUT, which does not evaluate a formula here; give a number",
		it.name, value)
	return value
}
