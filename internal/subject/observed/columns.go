package observed

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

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
	// startsWithDigits says that most cells do, though they may be text such as "12 ind".
	startsWithDigits bool
}

// classify goes by the majority of the first cells that are not missing.
func (c *column) classify(rows []row) {
	var seen, numbers, dates, digits int
	namedDate := c.words.has(dateWords)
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
		if isDigit(cell[0]) {
			digits++
		}
		switch {
		case namedDate && isCompactDate(cell):
			dates++
		case isNumber(cell):
			numbers++
		case isDate(cell):
			dates++
		}
	}
	c.startsWithDigits = 2*digits > seen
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
