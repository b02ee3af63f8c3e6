// Package report writes results for the command line: as tables and plots, or as JSON.
// The JSON field names are a contract; add to them, never rename them.
package report

import (
	"io"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// Output is where a report goes, and in what form.
type Output struct {
	Writer io.Writer
	JSON   bool
	Theme  *theme.Theme
	Width  int
}

// mapped never returns nil, so that JSON has [] for an empty list.
func mapped[From, To any](list []From, convert func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

func namesOf(variables []dynamics.Variable) []string {
	return mapped(variables, func(v dynamics.Variable) string { return v.Name })
}

// appendNew appends the notes that are not there yet.
func appendNew(notes []string, more ...string) []string {
	for _, note := range more {
		if !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
