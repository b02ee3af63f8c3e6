package observed

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// groupDigits is the number of digits after a thousands separator.
const groupDigits = 3

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isMissing(cell string) bool {
	if cell == "" {
		return true
	}
	if isDigit(cell[len(cell)-1]) || len(cell) > len("missing") {
		return false
	}
	switch strings.ToLower(cell) {
	case "na", "nan", "-nan", "n/a", "#n/a", "#nv", "<na>", "n.a.", "nd", "n.d.", "null", "none", "missing",
		"-", "--", "–", "—", ".", "?", `\n`:
		return true
	}
	return false
}

func isValue(cell string) bool { return isNumber(cell) || isDate(cell) }

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

func sameNumber(a, b string) bool {
	x, isX := parseNumber(a)
	y, isY := parseNumber(b)
	return isX && isY && x.value == y.value
}

// number is a cell's value, and what it shows of the file's conventions.
type number struct {
	value float64
	// decimal is the decimal mark that it has or implies, or 0.
	decimal byte
	// doubtful says that the mark may separate thousands, as in 1,234.
	doubtful bool
}

// parseNumber reads a finite decimal number in any country's notation. A doubtful mark is read as decimal.
func parseNumber(cell string) (number, bool) {
	c, ok := charactersOf(cell)
	switch {
	case !ok:
		return number{}, false
	case c.plain && c.commas == 0 && c.points <= 1:
		value, err := strconv.ParseFloat(cell, 64)
		return withMark(value, cell, '.'), err == nil
	case c.plain && c.commas == 1 && c.points == 0:
		value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		return withMark(value, cell, ','), err == nil
	case strings.Contains(cell, "−"):
		return parseNumber(strings.ReplaceAll(cell, "−", "-"))
	}
	return parseGrouped(cell)
}

// characters sums up a cell that may be a number.
type characters struct {
	commas, points int
	// plain says that it has no space, apostrophe or sign beyond ASCII.
	plain bool
}

func charactersOf(cell string) (c characters, ok bool) {
	c.plain = true
	for i := range len(cell) {
		switch b := cell[i]; {
		case isDigit(b), b == 'e', b == 'E':
		case b == ',':
			c.commas++
		case b == '.':
			c.points++
		case b == '+' || b == '-':
			if i > 0 && cell[i-1] != 'e' && cell[i-1] != 'E' {
				return c, false
			}
		case b == ' ' || b == '\'' || b >= utf8.RuneSelf:
			c.plain = false
		default: // ParseFloat would take 0x1p2, 1_0, inf and nan
			return c, false
		}
	}
	return c, cell != ""
}

func withMark(value float64, cell string, mark byte) number {
	at := strings.IndexByte(cell, mark)
	if at < 0 {
		return number{value: value}
	}
	whole := strings.TrimPrefix(strings.TrimPrefix(cell[:at], "-"), "+")
	fraction := cell[at+1:]
	return number{value: value, decimal: mark, doubtful: isLeadingGroup(whole) && isGroup(fraction)}
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}

func isGroup(text string) bool { return len(text) == groupDigits && allDigits(text) }

func isLeadingGroup(text string) bool {
	return text != "" && len(text) <= groupDigits && text[0] != '0' && allDigits(text)
}

// parseGrouped reads numbers such as 1,234,567 and 1.234,5 and 12 345.
func parseGrouped(cell string) (number, bool) {
	unsigned := strings.TrimLeft(cell, "+-")
	if unsigned == "" || !isDigit(unsigned[0]) {
		return number{}, false
	}
	for _, separator := range []string{",", ".", " ", "\u00a0", "\u202f", "\u2009", "'", "’"} {
		lead, rest, found := strings.Cut(unsigned, separator)
		if !found || !isLeadingGroup(lead) {
			continue
		}
		groups := strings.Split(rest, separator)
		last, fraction, _ := strings.Cut(strings.Replace(groups[len(groups)-1], ",", ".", 1), ".")
		groups[len(groups)-1] = last
		for _, group := range groups {
			if !isGroup(group) || !allDigits(fraction) {
				return number{}, false
			}
		}
		n, ok := parseNumber(strings.ReplaceAll(cell, separator, ""))
		switch separator {
		case ",":
			n.decimal = '.'
		case ".":
			n.decimal = ','
		}
		n.doubtful = false
		return n, ok
	}
	return number{}, false
}

// marks says which decimal marks some cells have beyond doubt, and whether any has none.
type marks struct{ point, comma, bare bool }

func (t *table) marksOf(columns ...*column) *marks {
	m := &marks{}
	for _, c := range columns {
		for _, r := range t.rows {
			n, ok := parseNumber(r.cell(c.index))
			if ok && !n.doubtful {
				m.point = m.point || n.decimal == '.'
				m.comma = m.comma || n.decimal == ','
				m.bare = m.bare || (n.decimal == 0 && n.value != 0)
			}
		}
	}
	return m
}

// numberReader reads the cells of one column.
type numberReader struct {
	table  *table
	column *column
	// groups says, for each doubtful mark met so far, whether it separates thousands.
	groups map[byte]bool
}

func (t *table) numberReader(c *column) numberReader {
	return numberReader{table: t, column: c, groups: map[byte]bool{}}
}

// read returns NaN for a missing value.
func (nr numberReader) read(r row) (float64, error) {
	cell := r.cell(nr.column.index)
	n, ok := parseNumber(cell)
	switch {
	case ok:
	case isMissing(cell):
		return math.NaN(), nil
	case cell == "+Inf" || cell == "-Inf": // as simulate writes an auxiliary at a pole
		nr.table.note("the infinite values of %s are left out", quote(nr.column.name))
		return math.NaN(), nil
	default:
		return 0, fmt.Errorf("line %d: %s in column %s is not a number; correct it, or write NA",
			r.line, quote(cell), quote(nr.column.name))
	}
	if !n.doubtful {
		return n.value, nil
	}
	if _, settled := nr.groups[n.decimal]; !settled {
		if err := nr.settle(r, n.decimal); err != nil {
			return 0, err
		}
	}
	if nr.groups[n.decimal] {
		const thousand = 1000
		return math.Round(n.value * thousand), nil
	}
	return n.value, nil
}

// settle decides what the mark in a number such as 1,234 means: by the rest of the column, or else of the table.
func (nr numberReader) settle(r row, mark byte) error {
	t := nr.table
	own := t.marksOf(nr.column)
	evidence := own
	if !own.point && !own.comma {
		if t.marks == nil {
			t.marks = t.marksOf(t.columnsThat(func(c *column) bool { return c.kind == numeric })...)
		}
		evidence = t.marks
	}
	same, other := evidence.point, evidence.comma
	if mark == ',' {
		same, other = other, same
	}
	cell := r.cell(nr.column.index)
	where := fmt.Sprintf("line %d: %s in column %s", r.line, quote(cell), quote(nr.column.name))
	asDecimal := strings.Replace(cell, ",", ".", 1)
	asThousands := strings.Replace(cell, string(mark), "", 1)
	nr.groups[mark] = other && !same
	switch {
	case same && !other:
	case other && !same:
		t.note("%s is read as %s, since other numbers have another decimal mark", where, asThousands)
	case !other && mark == '.' && t.separator != ';':
	case !other && t.separator == ';' && (mark == ',' || !own.bare):
		t.note("%s is read as %s, not %s", where, asDecimal, asThousands)
	default:
		return fmt.Errorf("%s may be %s or %s; save the numbers without thousands separators, "+
			"or with another number of decimals", where, asDecimal, asThousands)
	}
	return nil
}
