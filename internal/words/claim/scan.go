package claim

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// scanner holds what is left of a line.
type scanner struct{ rest string }

const namePattern = `[\pL_][\pL\d_]*(?:\.[\pL\d_]+)*`

var (
	leadingName = regexp.MustCompile(`^` + namePattern)
	// separators may stand between any two parts of a line. A point before a digit is no full stop.
	separators = regexp.MustCompile(`^(?:[ ,;:)]|\.+(?:[ ,;)]|$))+`)
)

// take removes a match of a pattern that starts with ^, and returns its groups, or nil.
func (s *scanner) take(pattern *regexp.Regexp) []string {
	found := pattern.FindStringSubmatch(s.rest)
	if found != nil {
		s.rest = s.rest[len(found[0]):]
	}
	return found
}

// skip removes any of the given characters.
func (s *scanner) skip(characters string) { s.rest = strings.TrimLeft(s.rest, characters) }

// sign removes a sign and the spaces round it, and returns it, or "".
func (s *scanner) sign() string {
	s.skip(" ")
	for _, sign := range []string{"+", "-", "±"} {
		if rest, found := strings.CutPrefix(s.rest, sign); found {
			s.rest = strings.TrimLeft(rest, " ")
			return sign
		}
	}
	return ""
}

// figure removes a real number. It removes nothing if there is none, or if more is joined to it.
func (s *scanner) figure() (printed string, found bool) {
	ahead := *s
	sign := ahead.sign()
	printed, rest := cutFigure(ahead.rest)
	if _, isNumber := Parse(printed); !isNumber || sign == "±" || !endsFigure(rest) {
		return "", false
	}
	s.rest = rest
	return strings.TrimPrefix(sign, "+") + printed, true
}

var joinedToFigure = regexp.MustCompile(`^(?:[\pL\d_^*/(%]|\.\d)`)

func endsFigure(rest string) bool { return !joinedToFigure.MatchString(rest) }

// next quotes the start of what is left, for an error.
func (s *scanner) next() string {
	const longest = 24
	word, _, _ := strings.Cut(strings.TrimLeft(s.rest, " "), " ")
	if word == "" {
		return "the end of the line"
	}
	return fmt.Sprintf("%.*q", longest, strings.TrimRight(word, ",;"))
}

// lengthOf measures a phrase at the start of what is left, or returns 0. Case does not count, and a space in
// the phrase stands for any spaces and hyphens, or none.
func (s *scanner) lengthOf(phrase string) int {
	rest := s.rest
	for i, word := range strings.Split(phrase, " ") {
		if i > 0 {
			rest = strings.TrimLeft(rest, " -")
		}
		if len(rest) < len(word) || !strings.EqualFold(rest[:len(word)], word) {
			return 0
		}
		rest = rest[len(word):]
	}
	if after, _ := utf8.DecodeRuneInString(rest); unicode.IsLetter(after) || unicode.IsDigit(after) || after == '_' {
		return 0
	}
	return len(s.rest) - len(rest)
}

// longestOf returns the longest of the phrases that what is left starts with, and its length there.
func (s *scanner) longestOf(phrases []string) (phrase string, length int) {
	for _, candidate := range phrases {
		if n := s.lengthOf(candidate); n > length {
			phrase, length = candidate, n
		}
	}
	return phrase, length
}

// find returns the model's spelling of a name, or "".
func find(name string, names []string) string {
	i := suggest.Index(name, names)
	if i < 0 {
		spelled := spelledOut(name)
		i = slices.IndexFunc(names, func(own string) bool { return spelledOut(own) == spelled })
	}
	if i < 0 {
		return ""
	}
	return names[i]
}
