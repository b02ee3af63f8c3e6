package observed

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"iter"
	"strings"
)

const (
	// sampleRows is how many rows show a table's layout: more than any title, and quick to try five ways.
	sampleRows = 400
	// sampleCells ends the trial of a separator in a very wide table, or one that it does not fit.
	sampleCells = 50_000
	// mostLineBytes is ten times what simulate writes for the largest model.
	mostLineBytes = 1 << 20
	// spreadsheetErrors are cells, though they start as comments do.
	spreadsheetErrors = "#N/A #NV #DIV/0! #VALUE! #REF! #NUM! #NAME? #NULL!"
)

// row is one record of the file.
type row struct {
	line int
	// cells are trimmed of spaces.
	cells []string
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// width counts the cells up to the last that is not blank.
func (r row) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

func (r row) isComment() bool { return isComment(r.cell(0)) }

func isComment(text string) bool {
	marked := strings.HasPrefix(text, "#") || strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//")
	return marked && !among(text, spreadsheetErrors)
}

// values counts the cells that hold a number or a date.
func (r row) values() int {
	n := 0
	for _, cell := range r.cells {
		if isValue(cell) {
			n++
		}
	}
	return n
}

// rowsOf yields the rows that are not blank. A line whose quotes are amiss is read on its own, so that it cannot
// swallow those after it.
func rowsOf(text string, separator rune) iter.Seq[row] {
	return func(yield func(row) bool) {
		buffer := bufio.NewReader(nil)
		var reader *csv.Reader
		var base int // where the reader started
		for offset, line := 0, 1; offset < len(text); {
			if reader == nil {
				buffer.Reset(strings.NewReader(text[offset:]))
				reader = newReader(buffer, separator)
				base = offset
			}
			if text[offset] == '\n' { // the reader skips these too
				offset++
				line++
				continue
			}
			cells, err := reader.Read()
			raw := text[offset : base+int(reader.InputOffset())]
			first, more, _ := strings.Cut(raw, "\n")
			if err != nil || (more != "" && standsAlone(first, more, separator)) {
				cells = splitLoosely(first, separator, buffer)
				raw = raw[:len(raw)-len(more)]
				reader = nil
			}
			r := row{line, tidy(cells, separator)}
			if r.width() > 0 && !yield(r) {
				return
			}
			offset += len(raw)
			line += strings.Count(raw, "\n")
		}
	}
}

// standsAlone tells a quote in a comment, or a ditto mark, from one that opens a cell of several lines.
func standsAlone(line, more string, separator rune) bool {
	next, _, _ := strings.Cut(more, "\n")
	return isComment(line) || row{cells: tidy(strings.Split(next, string(separator)), separator)}.values() >= 2
}

func newReader(buffer *bufio.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(buffer)
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t' // which would drop blank cells
	return reader
}

// splitLoosely splits one line with stray quotes.
func splitLoosely(line string, separator rune, buffer *bufio.Reader) []string {
	mark := string(separator)
	line = strings.ReplaceAll(strings.TrimRight(line, " "), `" `+mark, `"`+mark)
	if strings.Count(line, `"`)%2 == 1 {
		return strings.Split(line, mark)
	}
	buffer.Reset(strings.NewReader(line))
	reader := newReader(buffer, separator)
	reader.LazyQuotes = true
	cells, err := reader.Read()
	if err != nil {
		return []string{line}
	}
	return cells
}

// tidy trims the cells, and drops a comment that follows a number.
func tidy(cells []string, separator rune) []string {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
		if before, _, ok := strings.Cut(cell, " #"); ok && isValue(strings.TrimSpace(before)) {
			cells[i] = strings.TrimSpace(before)
			return cells[:i+1]
		}
		if separator == ' ' && cell == "#" && i > 0 && isValue(cells[i-1]) {
			return cells[:i]
		}
	}
	if separator == ' ' {
		return cells[:row{cells: cells}.width()]
	}
	return cells
}

func checkLineLengths(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if len(line) > mostLineBytes {
			return fmt.Errorf("line %d is longer than 1 MB; a table has one row for each time", number)
		}
	}
	return nil
}

// trial is what a separator makes of the first rows.
type trial struct {
	// rows counts those with two values or more. values and others count their cells.
	rows, values, others int
}

func try(text string, separator rune) trial {
	var t trial
	seen := 0
	for r := range rowsOf(text, separator) {
		if r.isComment() {
			continue
		}
		if values := r.values(); values >= 2 {
			t.rows++
			t.values += values
			t.others += r.width() - values
		}
		seen += len(r.cells)
		if t.rows == sampleRows || seen > sampleCells {
			break
		}
	}
	return t
}

// findSeparator takes the one that splits the rows into numbers. Commas and spaces also occur within cells, and so
// come last. If none does, it takes one that the last line has, so that an error can name the cell at fault.
func findSeparator(text string) rune {
	trials := map[rune]trial{' ': try(strings.ReplaceAll(text, "\t", " "), ' ')}
	most := trials[' '].rows
	const marks = "\t;|,"
	for _, separator := range marks {
		if strings.ContainsRune(text, separator) {
			trials[separator] = try(text, separator)
			most = max(most, trials[separator].rows)
		}
	}
	spaces := trials[' ']
	lastLine := text[strings.LastIndexByte(strings.TrimSpace(text), '\n')+1:]
	for _, separator := range marks {
		t := trials[separator]
		splitsMostRows := 2*t.rows > most
		spacesAreCleaner := spaces.values >= t.values && spaces.others < t.others
		if separator != ',' { // a blank between tabs is a cell, which spaces would lose
			spacesAreCleaner = spacesAreCleaner && spaces.values > t.values
		}
		if splitsMostRows && !spacesAreCleaner {
			return separator
		}
		if most == 0 && strings.ContainsRune(lastLine, separator) {
			return separator
		}
	}
	return ' '
}
