package odefile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// item is one name=value of a list. The value is empty where the name stands alone.
type item struct {
	name, value span
	// history marks x(0)=value.
	history bool
}

// items splits a list at commas, semicolons and spaces.
func (r *reader) items(s span) ([]item, error) {
	var items []item
	for {
		s = s.skip(len(s.String()) - len(strings.TrimLeft(s.String(), ",; ")))
		if s.empty() {
			return items, nil
		}
		name, rest := s.word()
		if name.empty() {
			return items, r.errorAt(s, "expected name=value here; decimals take a point, as in a=0.5")
		}
		if strings.HasPrefix(rest.String(), "(0)") {
			rest = rest.skip(3)
		}
		value := rest.head(0)
		if strings.HasPrefix(rest.String(), "=") {
			rest = rest.skip(1)
			n := valueLength(rest.String())
			if n == 0 {
				return items, r.errorAt(rest, fmt.Sprintf("%[1]s has no value; write %[1]s=0.5", name))
			}
			value, rest = rest.head(n), rest.skip(n)
		}
		items = append(items, item{name: name, value: value})
		s = rest
	}
}

// valueLength finds the end of a value, which may hold spaces only beside an operator.
func valueLength(text string) int {
	const operators = "+-*/^"
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth > 0:
		case c == ',' || c == ';':
			return i
		case c == ' ':
			next := len(text) - len(strings.TrimLeft(text[i:], " "))
			if next == len(text) || i == 0 || !strings.ContainsAny(text[i-1:i]+text[next:next+1], operators) {
				return i
			}
			i = next - 1
		}
	}
	return len(text)
}

func plainNumber(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && strings.Trim(text, "0123456789.eE+-") == ""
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
	value, ok := constantValue(f)
	switch {
	case !ok && it.history && r.newBuilder().resolves(f):
		digits := it.value.String()
		value, _ = strconv.ParseFloat(digits[:len(digits)-len(strings.TrimLeft(digits, "0123456789."))], 64)
		r.warn(it.value, fmt.Sprintf("%s starts at %g, as in XPPAUT, which does not evaluate a formula here; give a number", it.name, value))
	case !ok:
		return 0, r.errorAt(it.value, fmt.Sprintf("%s is not a number; for a quantity that depends on parameters write !%s=formula", it.value, it.name))
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, r.errorAt(it.value, fmt.Sprintf("%s is not a finite number", it.value))
	default:
		r.warn(it.value, fmt.Sprintf("%s=%s is taken as %g; XPPAUT would read only its first number", it.name, it.value, value))
	}
	return value, nil
}

// constants reads a par or number line.
func (r *reader) constants(s span, kind symbolKind) error {
	items, err := r.items(s)
	if err != nil {
		return err
	}
	for _, it := range items {
		value, err := r.number(it)
		if err != nil {
			return err
		}
		if it.value.empty() {
			r.warn(it.name, fmt.Sprintf("%s has no value and is taken as 0", it.name))
		}
		if err := r.define(it.name, &symbol{kind: kind, index: len(r.file.Parameters), value: value}); err != nil {
			return err
		}
		if kind == numberSymbol {
			r.keep(fmt.Sprintf("number %s=%v", it.name, value))
			continue
		}
		if len(r.file.Parameters) == maxParameters {
			return r.errorAt(it.name, fmt.Sprintf("more than the limit of %d parameters", maxParameters))
		}
		q := Quantity{Name: it.name.String(), Value: value}
		if len(items) == 1 {
			q.Meaning = s.line.comment
		}
		r.file.Parameters = append(r.file.Parameters, q)
	}
	return nil
}

func (r *reader) applyStarts() error {
	given := map[*Quantity]bool{}
	for _, it := range slices.Backward(r.starts) { // the last one holds
		state, err := r.quantity(it.name, stateSymbol)
		if err != nil {
			return err
		}
		if given[state] {
			continue
		}
		given[state] = true
		if state.Value, err = r.number(it); err != nil {
			return err
		}
	}
	return nil
}
