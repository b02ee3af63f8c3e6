package odefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// maxTableBytes bounds the files of all tables together.
const maxTableBytes = 8 * MaxBytes

// TableFile is a file that a table was read from, by the name that the model gives it.
type TableFile struct{ Name, Contents string }

// ReadFile returns the contents of a file that a model names.
type ReadFile func(name string) ([]byte, error)

// fileTable reads the table of the file that s names. A name with spaces stands in quotes.
func (r *reader) fileTable(s span) (*table, error) {
	at, _, _ := s.cut(" ")
	if s.hasPrefix(`"`) {
		at, _, _ = s.skip(1).cut(`"`)
	}
	name := at.String()
	contents, err := r.tableContents(name)
	if err != nil {
		return nil, r.errorAt(at, "cannot read the table %s: %v", name, err)
	}
	t, surprise, err := parseTable(contents)
	if err != nil {
		return nil, r.errorAt(at, "%s: %v", name, err)
	}
	if surprise != "" {
		r.warn(at, "%s: %s", name, surprise)
	}
	return t, nil
}

// tableContents reads each file once.
func (r *reader) tableContents(name string) (string, error) {
	f := r.file
	i := slices.IndexFunc(f.Tables, func(t TableFile) bool { return t.Name == name })
	if i < 0 {
		if r.readFile == nil {
			return "", errors.New("this model was opened without the files beside it")
		}
		contents, err := r.readFile(name)
		if err != nil {
			return "", errors.New(Printable(err.Error()))
		}
		i = len(f.Tables)
		f.Tables = append(f.Tables, TableFile{Name: name, Contents: string(contents)})
	}
	r.tableBytes += len(f.Tables[i].Contents)
	if r.tableBytes > maxTableBytes {
		return "", errors.New("the tables' files are larger than the limit of 8 MB in all")
	}
	return f.Tables[i].Contents, nil
}

// parseTable reads XPPAUT's format, which has one number a line: the count of rows, the first and the last argument,
// and the rows. An i before the count asks for steps, and an s for cubics. No error quotes the file, which a model
// from elsewhere might have named in order to show it.
func parseTable(contents string) (t *table, surprise string, err error) {
	const headerLines = 3
	text, err := decode([]byte(contents))
	if err != nil {
		return nil, "", err
	}
	lines := strings.Split(strings.TrimRight(text, " \t\n"), "\n")
	t = &table{}
	t.between, lines[0] = cutInterpolation(Printable(lines[0]))
	count, _, isNumber := firstNumber(lines[0])
	if !isNumber || count < 2 || count > maxRows {
		return nil, "", errors.New("the first line must give the number of rows, at least 2; " +
			"then come the first argument, the last, and the rows, one number a line")
	}
	t.rows = int(count)
	needed := headerLines + t.rows
	if len(lines) < needed {
		return nil, "", fmt.Errorf("it announces %d rows, but has %d after the first and last argument",
			t.rows, max(len(lines)-headerLines, 0))
	}
	if len(lines) > needed {
		surprise = fmt.Sprintf("it announces %d rows, so what follows line %d is passed over", t.rows, needed)
	}
	numbers := make([]float64, needed)
	for i, l := range lines[:needed] {
		value, rest, isNumber := firstNumber(l)
		if !isNumber {
			return nil, "", fmt.Errorf("line %d is not a number; write one a line, with a decimal point", i+1)
		}
		if _, _, another := firstNumber(rest); another {
			surprise = "only the first number of each line counts, as in XPPAUT"
		}
		numbers[i] = value
	}
	t.low = numbers[1]
	t.high = numbers[2]
	t.column = expr.NewColumn(numbers[headerLines:])
	return t, surprise, nil
}

func cutInterpolation(line string) (between interpolation, rest string) {
	if rest, found := strings.CutPrefix(line, "i"); found {
		return stepwise, rest
	}
	if rest, found := strings.CutPrefix(line, "s"); found {
		return cubic, rest
	}
	return linear, line
}

// firstNumber reads the first word of a line.
func firstNumber(line string) (value float64, rest string, isNumber bool) {
	word, rest, _ := strings.Cut(strings.TrimSpace(plainSigns(Printable(line))), " ")
	value, isNumber = plainNumber(strings.TrimRight(word, separators))
	return value, rest, isNumber
}
