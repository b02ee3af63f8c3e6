package odefile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

const byteOrderMark = "\ufeff"

// mostUndeclared is more parameters than anyone types without a value. Each costs one more reading of the text.
const mostUndeclared = 50

// undeclaredError is the fault of a name that a par line would mend.
type undeclaredError struct {
	error
	name string
	// done is the number of the line at which reading stops, or 0 if it goes on to the end.
	done int
}

func (e undeclaredError) Unwrap() error { return e.error }

// undeclared reports a name that a formula uses and nothing defines.
func (r *reader) undeclared(name span, known []string) error {
	err := r.errorAt(name, "%v Or declare it: par %s=1", suggest.Unknown("name", name.String(), known), name)
	if suggest.Index(name.String(), builtInNames()) >= 0 {
		return err // a function that still lacks its brackets
	}
	fault := undeclaredError{error: err, name: name.String()}
	if done := r.file.places.done; done != nil {
		fault.done = done.firstNumber()
	}
	return fault
}

// ParseTyped reads text in which a name without a value is a parameter of value 1, and returns those names.
// The file declares them below the last statement, so that every line keeps its number.
// It has the encoding and the line ends of like, which may be nil.
func ParseTyped(ctx context.Context, name, text string, like *File, readFile ReadFile) (*File, []string, error) {
	var names []string
	var first error
	for completed := text; ctx.Err() == nil; {
		f, err := ParseWithFiles(name, like.encode(completed), readFile)
		if err == nil {
			return f, names, nil
		}
		fault, lacksValue := errors.AsType[undeclaredError](err)
		if !lacksValue {
			if placed, ok := errors.AsType[*Error](err); ok && first != nil && isAdded(placed.Line, text, completed) {
				return nil, nil, first
			}
			return nil, nil, err
		}
		if len(names) == mostUndeclared || slices.Contains(names, fault.name) {
			return nil, nil, err
		}
		if first == nil {
			first = err
		}
		names = append(names, fault.name)
		completed = withLineBefore(completed, fault.done, fmt.Sprintf("par %s=1\n", fault.name))
	}
	return nil, nil, ctx.Err()
}

// isAdded reports whether the line of a number in completed is not that of text.
func isAdded(number int, text, completed string) bool {
	own, all := strings.Split(text, "\n"), strings.Split(completed, "\n")
	return number > min(len(own), len(all)) || own[number-1] != all[number-1]
}

// withLineBefore inserts a line before that of a number, or at the end if that is 0.
func withLineBefore(text string, number int, added string) string {
	if number > 0 {
		lines := strings.SplitAfter(text, "\n")
		return strings.Join(slices.Insert(lines, min(number-1, len(lines)), added), "")
	}
	if !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	if strings.HasSuffix(strings.TrimRight(text[:len(text)-1], " \t"), `\`) {
		text += "\n" // or the last line would go on in the new one
	}
	return text + added
}

// OwnText is Text without a byte-order mark, and without what WithPopulations adds.
func (f *File) OwnText() string {
	text := f.Text
	if f.unsavedPopulations {
		text = strings.TrimPrefix(text, populationsMark+"\n")
	}
	return strings.TrimPrefix(text, byteOrderMark)
}

// encode writes text with the line ends of f, which may be nil, and in its encoding if that can hold it.
func (f *File) encode(text string) []byte {
	if f == nil {
		return []byte(text)
	}
	own, _ := toUTF8(f.Contents) // it has been decoded before
	if strings.Contains(own, "\r\n") {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	if strings.HasPrefix(own, byteOrderMark) {
		text = byteOrderMark + text
	}
	if e := detectEncoding(f.Contents); e != nil {
		encoded, err := e.NewEncoder().Bytes([]byte(text))
		if back, _ := toUTF8(encoded); err == nil && back == text {
			return encoded
		}
	}
	return []byte(text)
}
