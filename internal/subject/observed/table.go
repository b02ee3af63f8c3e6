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

type kind int

const (
	empty kind = iota
	numeric
	dated
	textual
)

type column struct {
	index int
	// name is printable. If the file gives none, it is "column 3".
	name  string
	words name
	kind  kind
	// sample is the first cell that is not missing. varies says that another differs.
	sample string
	varies bool
}

func (t *table) note(format string, arguments ...any) {
	note := fmt.Sprintf(format, arguments...)
	if len(t.notes) < mostNotes && !slices.Contains(t.notes, note) {
		t.notes = append(t.notes, note)
	}
}

func parseTable(text string, quantities []quantity) (*table, error) {
	if err := checkLineLengths(text); err != nil {
		return nil, err
	}
	t := &table{separator: findSeparator(text)}
	if t.separator == ' ' {
		text = strings.ReplaceAll(text, "\t", " ")
	}
	rows := make([]row, 0, min(strings.Count(text, "\n")+1, len(text)/len("1,2\n")))
	rows = slices.AppendSeq(rows, rowsOf(text, t.separator))
	if len(rows) == 0 {
		return nil, errors.New("the file is empty")
	}
	header, body, err := splitHeader(rows, t.separator, quantities)
	if err != nil {
		return nil, err
	}
	t.hasHeader = header != nil
	t.rows = slices.DeleteFunc(body, func(r row) bool { return r.isComment() || slices.Equal(r.cells, header) })
	if err := t.nameColumns(header); err != nil {
		return nil, err
	}
	for _, c := range t.columns {
		c.classify(t.rows)
	}
	return t, t.checkWidths()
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

// classify goes by the majority of the first cells that are not missing.
func (c *column) classify(rows []row) {
	var seen, numbers, dates int
	for _, r := range rows {
		cell := r.cell(c.index)
		if isMissing(cell) {
			continue
		}
		if seen == 0 {
			c.sample = cell
		}
		c.varies = c.varies || cell != c.sample
		if seen == sampleRows {
			if c.varies {
				break
			}
			continue
		}
		seen++
		if isNumber(cell) {
			numbers++
		} else if isDate(cell) {
			dates++
		}
	}
	switch {
	case seen == 0:
		c.kind = empty
	case 2*numbers >= seen:
		c.kind = numeric
	case 2*dates >= seen:
		c.kind = dated
	default:
		c.kind = textual
	}
}

func (t *table) columnsThat(test func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return !test(c) })
}

func namesOf(columns []*column) []string {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// handle is what a flag calls the column: its name without units if that is enough, and at worst its number.
func (t *table) handle(c *column) string {
	if c.words.isBlank() {
		return strconv.Itoa(c.index + 1)
	}
	for _, handle := range []string{withoutBrackets(c.name), c.name} {
		if found := t.find(handle, t.columns); len(found) == 1 && found[0] == c {
			return handle
		}
	}
	return strconv.Itoa(c.index + 1)
}

// find returns the columns that a flag may mean: by their whole name, their number, or else a part of the name of
// one of the likely ones.
func (t *table) find(typed string, likely []*column) []*column {
	if found := t.findWhole(typed); len(found) > 0 {
		return found
	}
	var found []*column
	for _, i := range lookUp(typed, namesOf(likely)) {
		found = append(found, likely[i])
	}
	return found
}

func (t *table) findWhole(typed string) []*column {
	typed = strings.TrimSpace(shown(typed))
	if found := t.columnsThat(func(c *column) bool { return c.name == typed }); len(found) > 0 {
		return found
	}
	if n, err := strconv.Atoi(typed); err == nil && n >= 1 && n <= len(t.columns) {
		return []*column{t.columns[n-1]}
	}
	return t.columnsThat(func(c *column) bool { return strings.EqualFold(c.name, typed) })
}

// one is the error for a flag that found no column, or several.
func (t *table) one(flag, typed string, found []*column) error {
	switch len(found) {
	case 0:
		held := t.columnsThat(func(c *column) bool { return c.kind != empty })
		return fmt.Errorf("%s: there is no column %s; the columns are %s", flag, quote(typed), list(namesOf(held)))
	case 1:
		return nil
	}
	return fmt.Errorf("%s: %s fits the columns %s; give a whole name or a column's number, such as %s",
		flag, quote(typed), list(namesOf(found)), t.handle(found[0]))
}

// labels returns a column's different cells, in the file's order. It stops once it has more than most.
func (t *table) labels(c *column, most int) []string {
	var labels []string
	seen := map[string]bool{}
	for _, r := range t.rows {
		if cell := r.cell(c.index); !seen[cell] {
			seen[cell] = true
			labels = append(labels, cell)
		}
		if len(labels) > most {
			break
		}
	}
	return labels
}
