package odefile

import (
	"fmt"
	"strings"
)

// Sizes, in characters, that keep the report of a fault in a very long line to a few terminal rows.
const (
	quotedBefore   = 60
	quotedAfter    = 40
	longestMessage = 300
)

const ellipsis = "..."

// Error is a fault at a place in a file. Line and Column count from 1.
type Error struct {
	File         string
	Line, Column int
	Message      string
	// Quote is two indented lines: the faulty one, and a caret under the column.
	Quote string
}

func (e *Error) Error() string {
	text := fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
	if e.Quote == "" {
		return text
	}
	return text + "\n" + e.Quote
}

// errorAt reports a fault at the start of s, with a message formatted as by fmt.Sprintf.
func (r *reader) errorAt(s span, format string, args ...any) error {
	at, column := s.place()
	return &Error{
		File:    r.name,
		Line:    at.number,
		Column:  column,
		Message: shorten(fmt.Sprintf(format, args...)),
		Quote:   quote(at.text, column),
	}
}

func quote(line string, column int) string {
	shown := []rune(line)
	caret := column - 1
	shown = shown[:min(len(shown), caret+quotedAfter)]
	if caret > quotedBefore {
		shown = append([]rune(ellipsis), shown[caret-quotedBefore:]...)
		caret = len(ellipsis) + quotedBefore
	}
	return fmt.Sprintf("    %s\n    %s^", string(shown), strings.Repeat(" ", caret))
}

// shorten cuts out the middle of a long message, since the advice comes at its end.
func shorten(message string) string {
	const half = longestMessage / 2
	runes := []rune(message)
	if len(runes) <= longestMessage {
		return message
	}
	return string(runes[:half]) + ellipsis + string(runes[len(runes)-half:])
}

// warning is a kind of surprise at a place.
type warning struct {
	line, column int
	format       string
}

// warn notes a surprise at the start of s.
func (r *reader) warn(s span, format string, args ...any) {
	if len(r.file.Warnings) == maxWarnings {
		return
	}
	at, column := s.place()
	key := warning{line: at.number, column: column, format: format}
	if r.warned[key] {
		return
	}
	if r.warned == nil {
		r.warned = map[warning]bool{}
	}
	r.warned[key] = true
	message := fmt.Sprintf(format, args...)
	warning := fmt.Sprintf("%s:%d:%d: %.*s", r.name, at.number, column, longestMessage, message)
	r.file.Warnings = append(r.file.Warnings, warning)
}
