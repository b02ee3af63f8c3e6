package odefile

import (
	"strconv"
	"strings"
)

// indexUsage lists all that XPPAUT reads rightly between brackets.
const indexUsage = "an index is [3], [j], [j+1], [j-1] or [j*2], and a range is [1..9], with whole numbers"

// index is brackets that stand for the number factor·j + offset. A range stands for j.
type index struct {
	at             span
	factor, offset int
	isRange        bool
	first, last    int
}

// template is a written line with its indexes.
type template struct {
	line    *line
	indexes []index
}

// findIndexes leaves out any other brackets, which are a fault or not according to where they stand.
func findIndexes(l *line) []index {
	s := l.all()
	if isProse(s.String()) && !marksMembers(s) {
		return nil
	}
	var indexes []index
	for at := s.from; ; at++ {
		i := strings.IndexByte(l.text[at:], '[')
		if i < 0 {
			return indexes
		}
		at += i
		if x, valid := parseIndex(span{line: l, from: at, to: s.to}); valid && !endsWithIntegral(l.text[:at]) {
			indexes = append(indexes, x)
		}
	}
}

// marksMembers reports whether s is a comment such as "#: state x[1..9] population".
func marksMembers(s span) bool {
	if !s.hasPrefix("#:") {
		return false
	}
	word, rest := s.skip(len("#:")).word()
	_, rest = rest.word()
	return (word.lower() == "state" || word.lower() == "param") && rest.hasPrefix("[")
}

// parseIndex reads the brackets that s starts with.
func parseIndex(s span) (x index, valid bool) {
	const longest = 48 // more than any two numbers that fit, and few enough to keep a line of [[[ quick
	inside, _, closed := strings.Cut(s.String()[1:min(s.length(), longest)], "]")
	if !closed {
		return x, false
	}
	x.at = s.head(len(inside) + len("[]"))
	inside = strings.ReplaceAll(inside, " ", "")
	if first, last, isRange := strings.Cut(inside, ".."); isRange {
		var lastValid bool
		x.isRange = true
		x.factor = 1
		x.first, valid = wholeNumber(first)
		x.last, lastValid = wholeNumber(last)
		return x, valid && lastValid
	}
	rest, usesJ := strings.CutPrefix(inside, "j")
	switch {
	case !usesJ:
		x.offset, valid = wholeNumber(inside)
	case strings.HasPrefix(rest, "*"):
		x.factor, valid = wholeNumber(rest[1:])
	case rest == "":
		x.factor = 1
		valid = true
	case startsWithAny(rest, "+-"):
		x.factor = 1
		x.offset, valid = wholeNumber(rest)
	}
	return x, valid
}

// wholeNumber reads an integer of 32 bits, so that a product of two does not overflow.
func wholeNumber(text string) (int, bool) {
	n, err := strconv.ParseInt(text, 10, 32)
	return int(n), err == nil
}

// writeOut makes the line of the k-th member of a, which may be nil.
func (r *reader) writeOut(t template, a *array, k int) (*line, error) {
	m := &member{written: t.line, array: a, numbers: make([]substitution, 0, len(t.indexes))}
	if a != nil {
		m.j = a.at(k)
	}
	written := t.line.text
	text := make([]byte, 0, len(written))
	copied := 0
	for _, x := range t.indexes {
		if a == nil && x.factor != 0 {
			return nil, r.errorAt(x.at, "%s needs a range on its line, as in x[1..9]'=, or a block from %%[1..9] to %%",
				x.at)
		}
		text = append(text, written[copied:x.at.from]...)
		number := x.factor*m.j + x.offset
		if number < 0 && endsInName(written[:x.at.from]) {
			return nil, r.errorAt(x.at, "this index is %d where j is %d, and no name can hold a minus sign; "+
				"give that end an equation of its own", number, m.j)
		}
		from := len(text)
		text = strconv.AppendInt(text, int64(number), 10)
		m.numbers = append(m.numbers, substitution{from: from, to: len(text), index: x.at})
		copied = x.at.to
	}
	text = append(text, written[copied:]...)
	return &line{text: string(text), comment: t.line.comment, parts: t.line.parts, member: m}, nil
}
