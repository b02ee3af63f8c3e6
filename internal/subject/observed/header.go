package observed

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// mostHeaderRows is how far above the counts the header is sought: past unit rows and a block of comments.
const mostHeaderRows = 50

// hints help to tell the header from the rows around it.
type hints struct {
	quantities []quantity
	timeColumn string
}

// splitHeader returns the column names, if the file has any, and the rows from the first that holds counts.
func splitHeader(rows []row, separator rune, h hints) (header []string, body []row, err error) {
	shape := shapeOf(rows)
	first := shape.firstRow(rows)
	if first < 0 {
		return nil, nil, errors.New("no row has both a time and a count; a table needs a column of each")
	}
	var candidates []candidate
	for i := first - 1; i >= max(0, first-mostHeaderRows); i-- {
		names := shape.namesIn(rows[i], separator)
		if shape.isCoveredBy(names, separator) {
			candidates = append(candidates, shape.judge(names, i, rows[i].isComment(), h))
		}
	}
	if len(candidates) == 0 {
		return nil, rows[first:], checkHeaderless(rows[:first], shape, separator)
	}
	best := slices.MaxFunc(candidates, func(a, b candidate) int { return a.rank - b.rank }) // the nearest of equals
	start := best.row + 1
	for start < first && !shape.mayHoldCounts(rows[start]) {
		start++
	}
	return best.names, rows[start:], nil
}

// checkHeaderless refuses names that spaces have split, as they cannot be told to their columns.
func checkHeaderless(above []row, s shape, separator rune) error {
	if len(above) == 0 || separator != ' ' {
		return nil
	}
	last := above[len(above)-1]
	if last.isComment() || !nameOf(last.cell(0)).isTime() {
		return nil
	}
	return fmt.Errorf("line %d has %d names for %d columns; put a name with spaces in double quotes, "+
		"and write NA for a missing count", last.line, len(last.cells), s.width)
}

// shape is what most rows of counts look like.
type shape struct {
	width int
	// values lists the columns that hold numbers or dates.
	values []int
}

func shapeOf(rows []row) shape {
	for _, leastValues := range []int{2, 1} {
		var sample []row
		for _, r := range rows {
			if !r.isComment() && r.width() > 1 && r.values() >= leastValues {
				sample = append(sample, r)
			}
			if len(sample) == sampleRows {
				break
			}
		}
		if len(sample) > 0 {
			return commonShape(sample)
		}
	}
	return shape{}
}

func commonShape(sample []row) shape {
	var s shape
	widths := map[int]int{}
	values := map[int]int{}
	for _, r := range sample {
		widths[r.width()]++
		if widths[r.width()] >= widths[s.width] {
			s.width = r.width()
		}
		for i, cell := range r.cells {
			if isValue(cell) {
				values[i]++
			}
		}
	}
	for i := range s.width {
		if 2*values[i] >= len(sample) {
			s.values = append(s.values, i)
		}
	}
	return s
}

// count tells how many of the columns of values hold one in this row, and how many hold text.
func (s shape) count(r row) (values, texts int) {
	for _, i := range s.values {
		if i >= len(r.cells) {
			break
		}
		if isValue(r.cells[i]) {
			values++
		} else if !isMissing(r.cells[i]) {
			texts++
		}
	}
	return values, texts
}

// firstRow finds the first row that surely holds counts, or -1. A row with a single value may be a title, unless
// it directly precedes such a row.
func (s shape) firstRow(rows []row) int {
	holds := func(r row, least int) bool {
		values, texts := s.count(r)
		return values >= least && !r.isComment() && (isValue(r.cell(s.values[0])) || texts == 0)
	}
	least := 1
	if len(s.values) > 1 {
		least = 2
	}
	first := slices.IndexFunc(rows, func(r row) bool { return holds(r, least) })
	for first > 0 && holds(rows[first-1], 1) {
		first--
	}
	return first
}

// mayHoldCounts tells a faulty first row, which must be reported, from a row of units such as "years,1000,1000".
func (s shape) mayHoldCounts(r row) bool {
	isCount := func(i int) bool {
		isFactor := strings.TrimRight(r.cell(i), "0,. ") == "1" && isUnit(r.cell(s.values[0]))
		return isValue(r.cell(i)) && !isFactor
	}
	return !r.isComment() && slices.ContainsFunc(s.values, isCount)
}

// namesIn reads a row as a header: without the mark of a comment, and with units joined to their names.
func (s shape) namesIn(r row, separator rune) []string {
	names := slices.Clone(r.cells)
	if r.isComment() {
		names[0] = strings.TrimSpace(strings.TrimLeft(names[0], "#%/"))
		isOnlyAMark := names[0] == "" && (separator == ' ' || r.width() > s.width)
		if isOnlyAMark {
			names = names[1:]
		}
	}
	if len(names) == 1 && r.isComment() {
		if spaced := joinUnits(strings.Fields(names[0])); len(spaced) == s.width && nameOf(spaced[0]).isTime() {
			return spaced
		}
	}
	if separator == ' ' && len(names) > s.width {
		return joinUnits(names)
	}
	return names
}

// joinUnits joins what is in brackets to the word before it.
func joinUnits(words []string) []string {
	var names []string
	start := 0
	open := false
	for i, word := range words {
		if last := strings.LastIndexAny(word, "()[]"); last >= 0 {
			open = word[last] == '(' || word[last] == '['
		}
		isLast := i+1 == len(words)
		if isLast || (!open && strings.IndexAny(words[i+1], "([") != 0) {
			names = append(names, strings.Join(words[start:i+1], " "))
			start = i + 1
		}
	}
	return names
}

// isCoveredBy reports whether the names could be those of this table's columns.
func (s shape) isCoveredBy(names []string, separator rune) bool {
	if separator == ' ' {
		withRowNames := len(names) == s.width-1 && len(names) > 1
		withRemarks := len(names) == s.width+1 && nameOf(names[s.width]).has(remarkWords)
		return len(names) == s.width || withRowNames || withRemarks
	}
	header := row{cells: names}
	named := 0
	for _, i := range s.values {
		if header.cell(i) != "" {
			named++
		}
	}
	leavesOnlyTheFirst := named == len(s.values)-1 && header.cell(0) == ""
	return named >= 2 || (header.width() > 1 && (named == len(s.values) || leavesOnlyTheFirst))
}

// candidate is a row that may be the header.
type candidate struct {
	names     []string
	row, rank int
}

// Each mark of a header outweighs all those after it.
const (
	namesTime = 16 >> iota
	notUnits
	notComment
	namesAll
	notRatios
)

// mostTimeWords tells a name such as "sampling day" from a title that speaks of years.
const mostTimeWords = 2

func (s shape) judge(names []string, index int, isComment bool, h hints) candidate {
	c := candidate{names: names, row: index}
	header := row{cells: names}
	isTime := func(i int) bool {
		n := nameOf(header.cell(i))
		isGiven := h.timeColumn != "" && strings.EqualFold(header.cell(i), h.timeColumn)
		return isGiven || (n.isTime() && len(n.main) <= mostTimeWords)
	}
	if slices.ContainsFunc(s.values, isTime) {
		c.rank += namesTime
	}
	if !s.isUnitRow(header, h.quantities) {
		c.rank += notUnits
	}
	if !isComment {
		c.rank += notComment
	}
	if len(names) >= s.width && !slices.Contains(names[:s.width], "") {
		c.rank += namesAll
	}
	if !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(withoutBrackets(name), "/") }) {
		c.rank += notRatios
	}
	return c
}

// isUnitRow reports a row in which each column of values has a unit or nothing, or all but the time have the same.
func (s shape) isUnitRow(r row, quantities []quantity) bool {
	var others []string
	for _, i := range s.values {
		cell := r.cell(i)
		if slices.ContainsFunc(quantities, func(q quantity) bool { return strings.EqualFold(q.name, cell) }) {
			return false
		}
		if cell != "" && !isUnit(cell) {
			others = append(others, cell)
		}
	}
	return len(others) == 0 || (len(others) > 1 && len(slices.Compact(others)) == 1)
}

func isUnit(cell string) bool {
	n := nameOf(cell)
	if slices.ContainsFunc(n.main, func(word string) bool { return among(word, "time t date") }) {
		return false
	}
	for _, word := range n.main {
		isUnitWord := among(word, unitWords) || among(word, timeWords) || among(word, amountWords)
		if !isUnitWord && !isNumber(word) {
			return false
		}
	}
	return true
}
