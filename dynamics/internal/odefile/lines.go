package odefile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// line is one statement: physical lines joined at their backslashes.
type line struct {
	text    string
	comment string // what followed the statement after # or %
	parts   []part
}

// part is a physical line, which begins at an offset of the joined text.
type part struct {
	offset, number int
	text           string
}

// span is a stretch of a line. It carries its place into errors.
type span struct {
	line     *line
	from, to int
}

func (r *reader) lines(text string) []*line {
	var lines []*line
	var joined strings.Builder
	current := &line{}
	physical := strings.Split(text, "\n")
	for i, raw := range physical {
		if raw == "" && len(current.parts) == 0 {
			continue
		}
		raw = Printable(raw)
		code := raw
		prose := isProse(raw)
		if len(current.parts) > 0 {
			prose = isProse(current.parts[0].text)
		}
		if !prose {
			raw = plainSigns(raw)
			var comment string
			if code, comment = cutComment(raw); comment != "" {
				current.comment = comment
			}
		}
		current.parts = append(current.parts, part{joined.Len(), i + 1, raw})
		code, continued := strings.CutSuffix(strings.TrimRight(code, " "), `\`)
		joined.WriteString(code)
		if !continued || i == len(physical)-1 {
			current.text = joined.String()
			lines = append(lines, current)
			current = &line{}
			joined.Reset()
		}
	}
	return lines
}

func isProse(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, " "))
	return strings.ContainsRune(`#%"“”`, first)
}

// cutComment splits off a trailing comment. A % that looks like a remainder stays, to be refused.
func cutComment(text string) (code, comment string) {
	i := strings.IndexAny(text, "#%")
	if i < 0 {
		return text, ""
	}
	comment = strings.TrimSpace(text[i+1:])
	if text[i] == '%' && comment != "" && !strings.Contains(comment, " ") {
		glued := i > 0 && !strings.ContainsRune(" ;,", rune(text[i-1])) && text[i+1] != ' '
		if glued && len(comment) < 3 || strings.ContainsRune("0123456789(", rune(comment[0])) {
			return text, ""
		}
	}
	return text[:i], comment
}

func (l *line) all() span { return span{l, 0, len(l.text)}.trim() }

func (s span) String() string { return s.line.text[s.from:s.to] }
func (s span) lower() string  { return strings.ToLower(s.String()) }
func (s span) empty() bool    { return s.from >= s.to }

func (s span) skip(n int) span { return span{s.line, s.from + n, s.to}.trim() }
func (s span) head(n int) span { return span{s.line, s.from, s.from + n}.trim() }

func (s span) trim() span {
	for s.from < s.to && s.line.text[s.from] == ' ' {
		s.from++
	}
	for s.from < s.to && s.line.text[s.to-1] == ' ' {
		s.to--
	}
	return s
}

// cut splits s round the first separator; without one, before is all of s.
func (s span) cut(separator string) (before, after span, found bool) {
	i := strings.Index(s.String(), separator)
	if i < 0 {
		return s, span{s.line, s.to, s.to}, false
	}
	return s.head(i), s.skip(i + len(separator)), true
}

// word splits off the name that s starts with, which may be empty.
func (s span) word() (name, rest span) {
	n := s.to - s.from
	for i, r := range s.String() {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsDigit(r)) {
			n = i
			break
		}
	}
	return s.head(n), s.skip(n)
}

func (s span) isName() bool {
	name, rest := s.word()
	return !name.empty() && rest.empty()
}

// place returns the physical line of the span's start, and its column counted from 1.
func (s span) place() (part, int) {
	at := s.line.parts[0]
	for _, p := range s.line.parts {
		if p.offset <= s.from {
			at = p
		}
	}
	return at, utf8.RuneCountInString(at.text[:min(s.from-at.offset, len(at.text))]) + 1
}
