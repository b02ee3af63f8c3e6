package observed

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// mostShownRunes keeps a name or a cell within about a line of a message.
	mostShownRunes = 80
	// mostListed keeps a list within about two lines.
	mostListed = 12
)

// printable makes text safe to show: no control character survives, and every space is plain.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return utf8.RuneError
		case unicode.Is(unicode.Cf, r): // zero-width and direction marks
			return -1
		}
		return r
	}, text)
}

// shown is printable and short.
func shown(text string) string {
	runes := []rune(printable(text))
	if len(runes) > mostShownRunes {
		return string(runes[:mostShownRunes]) + "…"
	}
	return string(runes)
}

func quote(text string) string { return `"` + shown(text) + `"` }

// list quotes the first few items.
func list(items []string) string {
	var quoted []string
	for _, item := range items[:min(len(items), mostListed)] {
		quoted = append(quoted, quote(item))
	}
	if len(items) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(items)-mostListed)
	}
	return strings.Join(quoted, ", ")
}

// example writes a flag with its value, ready for a shell.
func example(flag, value string) string {
	value = printable(value)
	if strings.ContainsAny(value, " '\"\\$`&|;<>()*?[]{}!#~^") {
		value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	}
	return flag + " " + value
}

// pairExample writes a flag with pairs. A long value is cut, as a part of it serves too.
func pairExample(flag string, pairs ...Pair) string {
	var cut []Pair
	for _, p := range pairs {
		cut = append(cut, Pair{p.Name, strings.TrimSuffix(shown(p.Value), "…")})
	}
	return example(flag, FormatPairs(cut))
}

// tally counts the rows that have something in common.
type tally struct{ count, firstLine int }

func (t *tally) add(r row) {
	if t.count == 0 {
		t.firstLine = r.line
	}
	t.count++
}

func (t tally) String() string {
	if t.count == 1 {
		return fmt.Sprintf("line %d", t.firstLine)
	}
	return fmt.Sprintf("line %d and %d more", t.firstLine, t.count-1)
}
