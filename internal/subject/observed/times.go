package observed

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

func holdsValues(c *column) bool { return c.kind == numeric || c.kind == dated }

// timeColumns returns the columns that --time-column gives, or else all that may hold the time.
func (r *reading) timeColumns(o Options) ([]*column, error) {
	if o.TimeColumn != "" {
		return r.givenTimeColumns(o.TimeColumn)
	}
	isTaken := func(c *column) bool {
		isMapped := slices.ContainsFunc(o.Map, func(p Pair) bool { return strings.EqualFold(p.Value, c.name) })
		isQuantity := slices.ContainsFunc(r.quantities, func(q quantity) bool { return q.name == c.name })
		return isMapped || isQuantity
	}
	isPlain := func(c *column) bool { return c.kind == dated || c.words.isOnly(timeWords) }
	found := r.columnsThat(func(c *column) bool {
		return (c.kind == dated || c.words.isTime()) && c.kind != empty && !isTaken(c)
	})
	found = preferring(found, holdsValues)
	found = preferring(found, r.variesNow)
	found = preferring(found, isPlain)
	if len(found) > 0 {
		return found, nil
	}
	values := r.columnsThat(holdsValues)
	if len(values) == 0 {
		return nil, errors.New("no column holds numbers")
	}
	flag := example("--time-column", r.handle(values[0]))
	if !r.hasHeader {
		return nil, fmt.Errorf("the file has no header, so give its columns by number, such as %s %s",
			flag, r.mapExample(columnOffers(r.table, values[1:])))
	}
	return nil, fmt.Errorf("none of the columns %s is named as a time; say which is, such as %s",
		list(namesOf(values)), flag)
}

// variesNow looks at the rows that --where has kept.
func (t *table) variesNow(c *column) bool { return len(t.labels(c, 1)) > 1 }

// preferring keeps the columns that pass a test, unless none does.
func preferring(columns []*column, test func(*column) bool) []*column {
	if !slices.ContainsFunc(columns, test) {
		return columns
	}
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !test(c) })
}

func (r *reading) givenTimeColumns(typed string) ([]*column, error) {
	if found := r.findWhole(typed); len(found) > 0 {
		return found, nil
	}
	var columns []*column
	for part := range strings.SplitSeq(typed, ",") {
		found := r.find(strings.Trim(part, ` "`), r.columnsThat(holdsValues))
		if err := r.one("--time-column", part, found); err != nil {
			return nil, err
		}
		columns = append(columns, found[0])
	}
	slices.SortFunc(columns, func(a, b *column) int { return a.index - b.index })
	return slices.Compact(columns), nil
}

// pairTimes gives each source its column of times.
func (r *reading) pairTimes(sources []source, times []*column, given bool) error {
	for i := range sources {
		s := &sources[i]
		s.time = r.timeOf(*s, times, given)
		if s.time == nil {
			return fmt.Errorf("the time of %s may be in any of the columns %s; say which, such as %s",
				quote(s.name()), list(namesOf(times)), example("--time-column", r.handle(times[0])))
		}
		if s.time == s.values {
			return fmt.Errorf("column %s cannot be both the time and %s; check --map and --time-column",
				quote(s.time.name), r.quantities[s.quantity].name)
		}
	}
	return nil
}

// timeOf picks the time that is named after the source, or else the one that heads its block of columns, or nil.
func (r *reading) timeOf(s source, times []*column, given bool) *column {
	if len(times) == 1 {
		return times[0]
	}
	own := slices.DeleteFunc(slices.Clone(times), func(c *column) bool { return !isNamedAfter(c, s.values) })
	if len(own) == 1 {
		return own[0]
	}
	isAlike := func(c *column) bool { return slices.Equal(timeWordsOf(c), timeWordsOf(times[0])) }
	for i, c := range times[1:] {
		isAdjacent := c.index == times[i].index+1
		if isAdjacent || (!given && !isAlike(c)) {
			return nil
		}
	}
	after := slices.IndexFunc(times, func(c *column) bool { return c.index > s.values.index })
	last := times[len(times)-1]
	timesComeLast := !slices.ContainsFunc(r.columns[last.index+1:], holdsValues)
	valuesComeFirst := slices.ContainsFunc(r.columns[:times[0].index], holdsValues)
	switch {
	case timesComeLast && valuesComeFirst && after >= 0:
		return times[after]
	case timesComeLast || after == 0:
		return nil
	case after < 0:
		return last
	}
	return times[after-1]
}

func timeWordsOf(c *column) []string {
	return slices.DeleteFunc(slices.Clone(c.words.main), func(word string) bool { return !among(word, timeWords) })
}

// isNamedAfter reports a pair such as "time_hare" and "hare". A number is not enough: R names a second time "time.1".
func isNamedAfter(time, values *column) bool {
	return slices.ContainsFunc(slices.Concat(time.words.main, time.words.aside), func(word string) bool {
		return !among(word, timeWords) && !isNumber(word) && slices.Contains(values.words.main, word)
	})
}

func timeNames(sources []source) string {
	var names []string
	for _, s := range sources {
		if !slices.Contains(names, s.time.name) {
			names = append(names, s.time.name)
		}
	}
	return strings.Join(names, ", ")
}

// isRemark reports a row among the counts that holds none: a footnote, a subtitle, or a sum.
func isRemark(r row, time *column) bool {
	cell := r.cell(time.index)
	if cell != "" && isDigit(cell[0]) {
		return false
	}
	return !slices.ContainsFunc(r.cells, isValue) || (cell != "" && nameOf(cell).isOnly(summaryWords))
}

// readTimes returns, for each column of times in use, the time of each row, or NaN.
func (r *reading) readTimes(sources []source) (map[*column][]float64, error) {
	clock := map[*column][]float64{}
	var dates [][]float64
	for _, s := range sources {
		if _, done := clock[s.time]; done {
			continue
		}
		read := r.readNumericTimes
		if s.time.kind == dated || (s.time.kind == textual && s.time.words.has(dateWords)) {
			read = r.readDates
		}
		times, err := read(s.time)
		if err != nil {
			return nil, err
		}
		clock[s.time] = times
		if s.time.kind == dated {
			dates = append(dates, times)
		}
		r.noteRemarks(s.time, times)
	}
	if len(dates) > 0 && len(dates) < len(clock) {
		return nil, errors.New("some columns of times hold dates and others numbers; choose one with --time-column")
	}
	r.placeDates(dates)
	return clock, nil
}

func (r *reading) readNumericTimes(c *column) ([]float64, error) {
	r.noteTimeUnit(c)
	if c.kind == numeric && c.words.has(dateWords) {
		r.note("column %s holds numbers and not dates, so they are taken as they are", quote(c.name))
	}
	numbers := r.numberReader(c)
	times := make([]float64, len(r.rows))
	for i, row := range r.rows {
		t, err := numbers.read(row)
		if err != nil {
			if !isRemark(row, c) {
				return nil, err
			}
			t = math.NaN()
		}
		times[i] = t
	}
	return times, nil
}

func (r *reading) noteRemarks(c *column, times []float64) {
	var remarks tally
	for i, row := range r.rows {
		if math.IsNaN(times[i]) && isRemark(row, c) && slices.ContainsFunc(row.cells, isPresent) {
			remarks.add(row)
		}
	}
	if remarks.count > 0 {
		r.note("text or a summary on %s is left out", remarks)
	}
}

func isPresent(cell string) bool { return !isMissing(cell) }

// noteTimeUnit warns of a column whose name has another unit than the model.
func (r *reading) noteTimeUnit(c *column) {
	own := secondsIn(r.model.TimeUnit)
	for _, word := range slices.Concat(c.words.main, c.words.aside) {
		if length := secondsIn(word); length != 0 && own != 0 && length != own {
			r.note("the model's unit of time is the %s, but the times in %s are taken as they are",
				r.model.TimeUnit, quote(c.name))
		}
	}
}
