package observed

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// mostColumns is well above the states and auxiliaries of the largest model.
	mostColumns = 10_000
	// mostCells bounds rows times columns. A file within MaxBytes passes it only if its rows stop far short.
	mostCells = 2 * MaxBytes
	// mostTitleRows is where a text without numbers is given up: far beyond any title or description.
	mostTitleRows = 10_000
	// mostNotes is more than anyone reads.
	mostNotes = 20
)

// table is the part of a file that holds the counts.
type table struct {
	separator rune
	hasHeader bool
	columns   []*column
	rows      []row
	notes     []string
	// marks caches the decimal marks of all columns.
	marks *marks
}

func (t *table) note(format string, arguments ...any) {
	note := fmt.Sprintf(format, arguments...)
	if len(t.notes) < mostNotes && !slices.Contains(t.notes, note) {
		t.notes = append(t.notes, note)
	}
}

func parseTable(text string, h hints) (*table, error) {
	if err := checkLineLengths(text); err != nil {
		return nil, err
	}
	t := &table{separator: findSeparator(text)}
	if t.separator == ' ' {
		text = strings.ReplaceAll(text, "\t", " ")
	}
	rows := make([]row, 0, min(strings.Count(text, "\n")+1, len(text)/len("1,2\n")))
	hasValues := false
	for r := range rowsOf(text, t.separator) {
		rows = append(rows, r)
		hasValues = hasValues || r.values() > 0
		if !hasValues && len(rows) > mostTitleRows {
			break
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("the file is empty")
	}
	header, body, err := splitHeader(rows, t.separator, h)
	if err != nil {
		return nil, err
	}
	t.hasHeader = header != nil
	t.rows = slices.DeleteFunc(body, func(r row) bool { return r.isComment() || slices.Equal(r.cells, header) })
	t.dropSummaries()
	if err := t.nameColumns(header); err != nil {
		return nil, err
	}
	for _, c := range t.columns {
		c.classify(t.rows)
	}
	return t, t.checkWidths()
}

// dropSummaries drops rows such as "Total" from the end, unless rows above have that label too.
func (t *table) dropSummaries() {
	for range strings.Fields(summaryWords) {
		last := len(t.rows) - 1
		if last < 1 {
			return
		}
		label := t.rows[last].cell(0)
		hasLabel := func(r row) bool { return r.cell(0) == label }
		if !nameOf(label).isOnly(summaryWords) || slices.ContainsFunc(t.rows[:last], hasLabel) {
			return
		}
		t.note("line %d, %s, is left out", t.rows[last].line, quote(label))
		t.rows = t.rows[:last]
	}
}

func (t *table) nameColumns(header []string) error {
	if t.hasRowNames(len(header)) {
		header = append([]string{""}, header...)
	}
	width := len(header)
	if !t.hasHeader {
		for _, r := range t.rows {
			width = max(width, r.width())
		}
	}
	if width > mostColumns || width*len(t.rows) > mostCells {
		return fmt.Errorf("%d columns are too many; a table has one row for each time", width)
	}
	for i := range width {
		c := &column{index: i, name: shown(row{cells: header}.cell(i))}
		c.words = nameOf(c.name)
		if c.name == "" {
			c.name = "column " + strconv.Itoa(i+1)
		}
		t.columns = append(t.columns, c)
	}
	return nil
}

// hasRowNames tells R's write.table, which numbers the rows in a column that the header leaves out.
func (t *table) hasRowNames(names int) bool {
	if !t.hasHeader || t.separator == ',' { // where the extra cell may be half of a decimal number
		return false
	}
	for i, r := range t.rows {
		if len(r.cells) != names+1 || r.cells[names] == "" || r.cells[0] != strconv.Itoa(i+1) {
			return false
		}
	}
	t.note("the header is one name short, so the first column is taken to number the rows")
	return true
}

// checkWidths refuses a row whose cells may have slipped into the wrong columns.
func (t *table) checkWidths() error {
	width := len(t.columns)
	for _, r := range t.rows {
		switch {
		case len(r.cells) > width && t.separator != ';' && (row{cells: r.cells[width:]}).values() > 0:
			advice := "give each column one name"
			if t.separator == ',' {
				advice = "if its numbers have commas in them, save the file with semicolons between the columns"
			}
			return fmt.Errorf("line %d has %d cells, but the header has %d; %s", r.line, r.width(), width, advice)
		case len(r.cells) < width && t.separator == ' ' && t.isShortOfNumbers(r):
			return fmt.Errorf("line %d has %d of %d cells, and spaces do not show which is missing; write NA for it",
				r.line, len(r.cells), width)
		}
	}
	return nil
}

// isShortOfNumbers reports a row of counts that stops before a column of numbers.
func (t *table) isShortOfNumbers(r row) bool {
	isNumeric := func(c *column) bool { return c.kind == numeric }
	startsAsUsual := isValue(r.cells[0]) || t.columns[0].kind == textual
	return startsAsUsual && r.values() > 1 && slices.ContainsFunc(t.columns[len(r.cells):], isNumeric)
}
