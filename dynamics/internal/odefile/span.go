package odefile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// span is a stretch of a line, without spaces at its ends. It carries its place into errors.
type span struct {
	line     *line
	from, to int // byte offsets in line.text
}

// slice is the span of l.text[from:to].
func (l *line) slice(from, to int) span {
	for from < to && l.text[from] == ' ' {
		from++
	}
	for from < to && l.text[to-1] == ' ' {
		to--
	}
	return span{line: l, from: from, to: to}
}

func (l *line) all() span { return l.slice(0, len(l.text)) }

func (s span) String() string { return s.line.text[s.from:s.to] }
func (s span) lower() string  { return strings.ToLower(s.String()) }
func (s span) length() int    { return s.to - s.from }
func (s span) empty() bool    { return s.from >= s.to }

func (s span) hasPrefix(prefix string) bool { return strings.HasPrefix(s.String(), prefix) }
func (s span) contains(text string) bool    { return strings.Contains(s.String(), text) }

// packed is s in lower case and without spaces.
func (s span) packed() string { return strings.ReplaceAll(s.lower(), " ", "") }

// head is the first n bytes of s, and skip is what follows them.
func (s span) head(n int) span { return s.line.slice(s.from, s.from+n) }
func (s span) skip(n int) span { return s.line.slice(s.from+n, s.to) }

// trimLeft and trimRight drop any of the given characters from one end.
func (s span) trimLeft(characters string) span { return s.skip(countLeading(s.String(), characters)) }
func (s span) trimRight(characters string) span {
	return s.head(len(strings.TrimRight(s.String(), characters)))
}

// cut splits s round the first separator; without one, before is all of s.
func (s span) cut(separator string) (before, after span, found bool) {
	i := strings.Index(s.String(), separator)
	if i < 0 {
		return s, s.skip(s.length()), false
	}
	return s.head(i), s.skip(i + len(separator)), true
}

// word splits off the name that s starts with, which may be empty. A name may start with digits, as 2b does,
// if it is more than a number.
func (s span) word() (name, rest span) {
	text := s.String()
	n := nameLength(text)
	if n <= numberLength(text) {
		return s.head(0), s
	}
	for strings.HasPrefix(text[n:], ".") && nameLength(text[n+1:]) > 0 { // as in g.Na
		n += 1 + nameLength(text[n+1:])
	}
	return s.head(n), s.skip(n)
}

func nameLength(text string) int { return len(text) - len(strings.TrimLeftFunc(text, isInName)) }

// endsInName reports whether the last character of text can be part of a name.
func endsInName(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return isInName(last)
}

func isInName(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

func (s span) isName() bool {
	name, rest := s.word()
	return !name.empty() && rest.empty()
}

// place returns the physical line of the span's start, and its column counted from 1.
func (s span) place() (physicalLine, int) {
	s = s.written()
	at := s.line.parts[0]
	for _, part := range s.line.parts {
		if part.offset <= s.from {
			at = part
		}
	}
	before := at.text[:min(s.from-at.offset, len(at.text))]
	return at, utf8.RuneCountInString(before) + 1
}

// countLeading is the length in bytes of the run of the given characters that text starts with.
func countLeading(text, characters string) int {
	return len(text) - len(strings.TrimLeft(text, characters))
}

// startsWithAny and endsWithAny report whether one of the given ASCII characters is at that end of text.
func startsWithAny(text, characters string) bool {
	return text != "" && strings.IndexByte(characters, text[0]) >= 0
}

func endsWithAny(text, characters string) bool {
	return text != "" && strings.IndexByte(characters, text[len(text)-1]) >= 0
}
