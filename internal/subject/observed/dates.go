package observed

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
)

const (
	secondsPerDay = 24 * 60 * 60
	daysPerYear   = 365.25
	// leastYears is the span from which dates read better as years than as a thousand days.
	leastYears = 3
	// compactDate is ISO 8601's basic form, which only a column's name tells from a number.
	compactDate = "20060102"
)

// dateLayouts lists the forms of a date. In those with slashes or dashes, the day or the month may come first.
func dateLayouts(monthFirst bool) []string {
	days := []string{"2006-1-2", "2006/1/2", "2.1.2006", "2/1/2006", "2-1-2006"}
	if monthFirst {
		days = []string{"2006-1-2", "2006/1/2", "2.1.2006", "1/2/2006", "1-2-2006"}
	}
	layouts := []string{time.DateOnly, time.RFC3339, "2006-01", compactDate, "2006-01-02T15:04:05", "2006-01-02T15:04",
		"2006-01-02T15:04Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05 UTC",
		"2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "Jan 2006", "January 2006"}
	for _, day := range days {
		layouts = append(layouts, day, day+" 15:04:05", day+" 15:04", day+" 3:04:05 PM", day+" 3:04 PM")
	}
	return layouts
}

// parseDate moves the layout that fits to the front, where the next cell finds it at once.
func parseDate(cell string, layouts []string) (time.Time, bool) {
	for i, layout := range layouts {
		if date, err := time.Parse(layout, cell); err == nil {
			layouts[0], layouts[i] = layouts[i], layouts[0]
			return date, true
		}
	}
	return time.Time{}, false
}

func isCompactDate(cell string) bool {
	_, err := time.Parse(compactDate, cell)
	return err == nil
}

// dateForm matches what dateLayouts do, at a small part of their cost, and also impossible days.
var dateForm = regexp.MustCompile(`^(\d{4}-\d\d|\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|` +
	`(\d\d?[- ])?(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ](\d\d?, )?\d{4})([T ]\d\d?:.*)?$`)

func isDate(cell string) bool { return hasYear(cell) && dateForm.MatchString(cell) }

// hasYear looks for four digits in a row, which spares most text the regular expression.
func hasYear(cell string) bool {
	digits := 0
	for i := 0; i < len(cell) && digits < len("2006"); i++ {
		digits++
		if !isDigit(cell[i]) {
			digits = 0
		}
	}
	return digits == len("2006")
}

// readDates returns each row's seconds since 1970, or NaN. It refuses a column that reads both as day/month and as
// month/day.
func (t *table) readDates(c *column) ([]float64, error) {
	dayFirst, dayFault := t.readDatesAs(c, dateLayouts(false))
	if at := strings.IndexAny(c.sample, "/-"); at < 0 || at >= len("2006") { // the order is not in doubt
		return dayFirst, t.dateError(c, dayFault)
	}
	monthFirst, monthFault := t.readDatesAs(c, dateLayouts(true))
	switch {
	case dayFault >= 0 && monthFault >= 0:
		return nil, t.dateError(c, max(dayFault, monthFault))
	case dayFault >= 0:
		return monthFirst, nil
	case monthFault >= 0:
		return dayFirst, nil
	}
	for i, r := range t.rows {
		if !math.IsNaN(dayFirst[i]) && dayFirst[i] != monthFirst[i] {
			return nil, fmt.Errorf("line %d: %s in column %s may have the day or the month first; "+
				"write dates as year-month-day", r.line, quote(r.cell(c.index)), quote(c.name))
		}
	}
	return dayFirst, nil
}

// readDatesAs stops at the first row that is at fault, and returns its index, or else -1.
func (t *table) readDatesAs(c *column, layouts []string) (seconds []float64, fault int) {
	seconds = make([]float64, len(t.rows))
	for i, r := range t.rows {
		seconds[i] = math.NaN()
		cell := r.cell(c.index)
		if isMissing(cell) || isRemark(r, c) {
			continue
		}
		date, ok := parseDate(cell, layouts)
		if !ok {
			return nil, i
		}
		seconds[i] = float64(date.Unix()) + float64(date.Nanosecond())/float64(time.Second)
	}
	return seconds, -1
}

func (t *table) dateError(c *column, fault int) error {
	if fault < 0 {
		return nil
	}
	r := t.rows[fault]
	return fmt.Errorf("line %d: %s in column %s is not a date; write it as year-month-day, such as 2024-03-31",
		r.line, quote(r.cell(c.index)), quote(c.name))
}

// secondsIn returns the length of a unit of time, or 0 if it is not one of the calendar.
func secondsIn(unit string) float64 {
	switch singular(strings.ToLower(unit)) {
	case "year", "yr":
		return daysPerYear * secondsPerDay
	case "month":
		return daysPerYear * secondsPerDay / 12
	case "week", "wk":
		return 7 * secondsPerDay
	case "day", "d":
		return secondsPerDay
	case "hour", "hr", "h":
		return time.Hour.Seconds()
	case "minute", "min":
		return time.Minute.Seconds()
	case "second", "sec", "s":
		return 1
	}
	return 0
}

// placeDates turns seconds into the model's unit of time, or else into days or years by their span.
func (r *reading) placeDates(columns [][]float64) {
	first, last := math.Inf(1), math.Inf(-1)
	for _, seconds := range columns {
		for _, s := range seconds {
			if !math.IsNaN(s) {
				first = min(first, s)
				last = max(last, s)
			}
		}
	}
	if first > last {
		return
	}
	unit := r.model.TimeUnit
	if secondsIn(unit) == 0 {
		unit = "day"
		if last-first >= leastYears*secondsIn("year") {
			unit = "year"
		}
	}
	length := secondsIn(unit)
	place := func(s float64) float64 { return (s - first) / length }
	if length == secondsIn("year") {
		place = decimalYear
		r.note("dates are read as decimal years")
	} else {
		start := strings.TrimSuffix(dateAt(first).Format(time.DateTime), " 00:00:00")
		r.note("dates are read as %ss since %s", singular(unit), start)
	}
	for _, seconds := range columns {
		for i, s := range seconds {
			if !math.IsNaN(s) {
				seconds[i] = place(s)
			}
		}
	}
}

func dateAt(seconds float64) time.Time { return time.Unix(int64(seconds), 0).UTC() }

// decimalYear is the year plus the share of it that has passed.
func decimalYear(seconds float64) float64 {
	year := dateAt(seconds).Year()
	start := time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
	return float64(year) + (seconds-float64(start.Unix()))/start.AddDate(1, 0, 0).Sub(start).Seconds()
}
