package observed

import (
	"fmt"
	"strings"
)

// Pair is one name=value of a flag.
type Pair struct{ Name, Value string }

// ParsePairs reads a list such as x=Hare,y="Lynx, adult". Either side may be in single or double quotes, within
// which a doubled quote stands for one. flag, such as "--map", is for errors.
func ParsePairs(flag, text string) ([]Pair, error) {
	flag = "--" + strings.TrimLeft(flag, "-")
	var pairs []Pair
	for rest := strings.TrimSpace(text); rest != ""; {
		name, afterName, nameOK := cutWord(rest, "=,")
		afterSign, hasSign := strings.CutPrefix(afterName, "=")
		value, afterValue, valueOK := cutWord(afterSign, ",")
		if !nameOK || !valueOK {
			return nil, fmt.Errorf("%s %s: quotes must enclose a whole name or value", flag, shown(text))
		}
		isBlank := value == "" && !strings.ContainsAny(strings.TrimSuffix(afterSign, afterValue), `"'`)
		if !hasSign || name == "" || isBlank {
			return nil, fmt.Errorf("%s %s: write %s, with double quotes around a name that has a comma",
				flag, shown(text), formOf(flag))
		}
		pairs = append(pairs, Pair{name, value})
		rest = strings.TrimSpace(strings.TrimPrefix(afterValue, ","))
	}
	return pairs, nil
}

func formOf(flag string) string {
	if flag == "--where" {
		return "column=value, such as Treatment=A"
	}
	return "quantity=column, such as x=Hare,y=Lynx"
}

// cutWord takes a word, in quotes or not, from before the first of the stops. ok is false if its quotes are amiss.
func cutWord(text, stops string) (word, rest string, ok bool) {
	text = strings.TrimSpace(text)
	if text == "" || (text[0] != '"' && text[0] != '\'') {
		end := strings.IndexAny(text, stops)
		if end < 0 {
			end = len(text)
		}
		return strings.TrimSpace(text[:end]), text[end:], true
	}
	mark := text[:1]
	rest = text
	var parts []string
	for strings.HasPrefix(rest, mark) {
		part, after, closed := strings.Cut(rest[1:], mark)
		if !closed {
			return "", "", false
		}
		parts = append(parts, part)
		rest = after
	}
	rest = strings.TrimSpace(rest)
	return strings.Join(parts, mark), rest, rest == "" || strings.Contains(stops, rest[:1])
}

// FormatPairs writes what ParsePairs reads.
func FormatPairs(pairs []Pair) string {
	var items []string
	for _, p := range pairs {
		items = append(items, formatWord(p.Name)+"="+formatWord(p.Value))
	}
	return strings.Join(items, ",")
}

func formatWord(word string) string {
	if word == "" || word != strings.TrimSpace(word) || strings.ContainsAny(word, `,="'`) {
		return `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
	}
	return word
}
