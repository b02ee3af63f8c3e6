// Package describe puts results into plain words, the same on screen, in tables and in figures.
package describe

import (
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// longestMeaning fits a name such as "adult predator", and keeps a phrase out of a narrow pane.
const longestMeaning = 14

// State is the short name of a state in a sentence: its meaning, if that is brief.
func State(v dynamics.Variable) string {
	if v.Meaning != "" && len(v.Meaning) <= longestMeaning {
		return v.Meaning
	}
	return v.Name
}

// Assignments writes "x = 1, y = 2".
func Assignments(variables []dynamics.Variable, values []float64, digits int) string {
	const mostListed = 60 // about ten lines
	var parts []string
	for i, v := range variables[:min(len(variables), mostListed)] {
		parts = append(parts, v.Name+" = "+number.Short(values[i], digits))
	}
	if more := len(variables) - mostListed; more > 0 {
		parts = append(parts, "and "+strconv.Itoa(more)+" more")
	}
	return strings.Join(parts, ", ")
}

// Capital starts text with a capital letter.
func Capital(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// Sentence capitalises text and ends it with a full stop, unless it is empty.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.TrimSuffix(Capital(text), ".") + "."
}
