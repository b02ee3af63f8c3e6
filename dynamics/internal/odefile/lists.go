package odefile

import "strings"

// separators stand between the items of a list.
const separators = ",; "

// item is one name=value of a list. The value is empty where the name stands alone.
type item struct {
	name, value span
	// whole reaches from the name to the end of the item.
	whole span
	// history marks a line x(0)=value, where XPPAUT also takes a formula: the past of a delay equation.
	history bool
	// marksStart says that (0) follows the name, in a list.
	marksStart bool
	kind       itemKind
}

// itemKind says what kind of line an item is from, where that matters.
type itemKind int

const (
	otherItem      itemKind = iota
	parameterItem           // par a=1, number n=1
	initItem                // init x=1
	pastItem                // x(0)=formula, where that is also the past of a delayed state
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
		if remark := remarkLength(list); remark > 0 && len(items) > 0 {
			r.warn(list, "%s is passed over; start a comment with #", list.head(remark))
			list = list.skip(remark)
			continue
		}
		it, rest, err := r.firstItem(list)
		if err != nil {
			return items, err
		}
		items = append(items, it)
		list = rest
	}
}

// remarkLength measures a unit in parentheses, or a comment of another language, at the start of a list.
func remarkLength(list span) int {
	text := list.String()
	switch {
	case list.hasPrefix("("):
		return strings.IndexByte(text, ')') + 1
	case list.hasPrefix("/*") && list.contains("*/"):
		return strings.Index(text, "*/") + len("*/")
	case startsRemark(text) && !list.contains("="): // XPPAUT would take in any further item
		return len(text)
	}
	return 0
}

func startsRemark(text string) bool {
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*") || strings.HasPrefix(text, "!")
}

func (r *reader) firstItem(list span) (item, span, error) {
	name, rest := list.word()
	if name.empty() {
		return item{}, rest, r.errorAt(list, "expected name=value here; decimals take a point, as in a=0.5")
	}
	end := name.to
	marksStart := rest.hasPrefix("(0)")
	if marksStart {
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
	whole := list.line.slice(name.from, value.to)
	return item{name: name, value: value, whole: whole, marksStart: marksStart}, rest.skip(n), nil
}

// valueLength finds the end of a value, which may hold spaces only in or before brackets, or beside an operator.
func valueLength(text string) int {
	const operators = "+-*/^"
	depth := 0
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case c == '(', c == '[':
			depth++
		case c == ')', c == ']':
			depth--
		case depth > 0:
		case c == ',', c == ';':
			return i
		case c == ' ':
			spaces := countLeading(text[i:], " ")
			besideOperator := endsWithAny(text[:i], operators) || startsWithAny(text[i+spaces:], operators+"[")
			if !besideOperator || startsRemark(text[i+spaces:]) {
				return i
			}
			i += spaces - 1
		}
	}
	return len(text)
}

// IsOneItem reports whether a value would read back as one item of a list.
func IsOneItem(value string) bool {
	splitsList := strings.ContainsAny(value, ` ,;{}\`) || Printable(value) != value
	endsAtSpace := valueLength(value+" next") == len(value)
	return value != "" && !splitsList && endsAtSpace
}
