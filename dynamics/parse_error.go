package dynamics

import (
	"errors"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
)

// ParseError is a fault at one place in a model file. A fault of the whole file, such as its size
// or a value outside its domain, is a plain error.
type ParseError struct {
	File string
	// Line and Column count from 1. Column counts the characters that show, with a tab as one.
	Line, Column int
	// Message says what is wrong, without the place.
	Message string

	quote string
}

// Error gives the place and the message, then quotes the line with a caret under the column.
func (e *ParseError) Error() string {
	fault := odefile.Error{File: e.File, Line: e.Line, Column: e.Column, Message: e.Message, Quote: e.quote}
	return fault.Error()
}

// exportError turns the parser's error into a ParseError, if it has a place.
func exportError(err error) error {
	var fault *odefile.Error
	if !errors.As(err, &fault) {
		return err
	}
	return &ParseError{
		File:    fault.File,
		Line:    fault.Line,
		Column:  fault.Column,
		Message: fault.Message,
		quote:   fault.Quote,
	}
}
