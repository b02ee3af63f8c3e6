package odefile

import (
	"strings"
	"unicode/utf8"
)

const (
	digits = "0123456789"
	// tourQuotes start a step of the tour. A word processor curls them.
	tourQuotes = `"“”`
)

// line is one statement: physical lines joined at their backslashes.
type line struct {
	text    string
	comment string // what followed the statement after # or %
	parts   []physicalLine
	// member is set if text has numbers in place of the file's indexes. The parts are then the written line's.
	member *member
}

// physicalLine is a line of the file.
type physicalLine struct {
	offset int // where it begins in the joined text
	number int // counted from 1
	text   string
}

// splitLines splits text into statements, and cuts off their trailing comments.
func splitLines(text string) []*line {
	var lines []*line
	var joined strings.Builder
	current := &line{}
	physical := strings.Split(text, "\n")
	for i, raw := range physical {
		if raw == "" && len(current.parts) == 0 {
			continue
		}
		code := current.add(physicalLine{offset: joined.Len(), number: i + 1, text: Printable(raw)})
		code, continued := strings.CutSuffix(strings.TrimRight(code, " "), `\`)
		joined.WriteString(code)
		if continued && i < len(physical)-1 {
			continue
		}
		current.text = joined.String()
		lines = append(lines, current)
		current = &line{}
		joined.Reset()
	}
	return lines
}

// add records a physical line of l, and returns its text without a trailing comment. Prose stays as written.
func (l *line) add(part physicalLine) string {
	first := part
	if len(l.parts) > 0 {
		first = l.parts[0]
	}
	if isProse(first.text) {
		l.parts = append(l.parts, part)
		return part.text
	}
	part.text = plainSigns(part.text)
	l.parts = append(l.parts, part)
	code, comment := cutComment(part.text)
	if comment != "" {
		l.comment = comment
	}
	return code
}

// firstNumber is the number of the physical line on which l starts.
func (l *line) firstNumber() int { return l.parts[0].number }

// lastNumber is that of the one on which it ends.
func (l *line) lastNumber() int { return l.parts[len(l.parts)-1].number }

// isProse reports whether text is a comment or a step of the tour.
func isProse(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, " "))
	return strings.ContainsRune("#%"+tourQuotes, first)
}

// cutComment splits off a trailing comment. A % that looks like a remainder stays, to be refused.
func cutComment(text string) (code, comment string) {
	i := strings.IndexAny(text, "#%")
	if i < 0 {
		return text, ""
	}
	code, after := text[:i], text[i+1:]
	if text[i] == '%' && namesTable(code) {
		after, comment, _ = strings.Cut(after, "#")
		if j := strings.IndexByte(after, '%'); j >= 0 && !looksLikeRemainder(after[:j], after[j+1:]) {
			return text[:i+1+j], strings.TrimSpace(text[i+1+j+1:])
		}
		return code + "%" + after, strings.TrimSpace(comment)
	}
	if text[i] == '%' && looksLikeRemainder(code, after) {
		return text, ""
	}
	return code, strings.TrimSpace(after)
}

// namesTable reports whether text is the keyword table and a name, after which a % announces a formula.
func namesTable(text string) bool {
	words := strings.Fields(strings.ToLower(text))
	return len(words) == 2 && isTableKeyword(words[0]) && !strings.Contains(text, "=")
}

func isTableKeyword(word string) bool {
	abbreviates := func(keyword string) bool { return strings.HasPrefix(keyword, word) }
	return len(word) > 1 && (abbreviates("table") || abbreviates("tabular"))
}

// looksLikeRemainder tells x % 2 and x%n from x % prey, by what stands before and after the %.
func looksLikeRemainder(before, after string) bool {
	const longestDivisor = 2 // a longer name is more likely a word of a comment
	divisor := strings.TrimSpace(after)
	if divisor == "" || strings.Contains(divisor, " ") {
		return false
	}
	if startsWithAny(divisor, digits+"(") {
		return true
	}
	touchesLeft := before != "" && !endsWithAny(before, separators)
	touchesRight := after[0] != ' '
	return touchesLeft && touchesRight && len(divisor) <= longestDivisor
}
