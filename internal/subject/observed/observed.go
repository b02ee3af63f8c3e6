// Package observed reads counts from a table as people save it, and matches them to a model's quantities.
package observed

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

// Options settle what a file leaves open. A column is given by its name, a unique part of that, or its number.
type Options struct {
	// Map holds quantity=column. With a row for each species it holds quantity=species, or quantity=species:column.
	// A quantity that is given twice has replicates, and one that is given "none" is not observed.
	Map []Pair
	// TimeColumn may list several columns, with commas between them, if each species has its own.
	TimeColumn string
	// Where holds column=value. A row is kept if it has, in each such column, one of the values given for it.
	Where []Pair
}

// Data are the observations in a file. All their text is safe for a terminal.
type Data struct {
	// Series are in the model's order, and none is empty.
	Series []dynamics.Observed
	// Columns holds the column of each series, as the file names it.
	Columns    []string
	TimeColumn string
	// First and Last are the earliest and the latest time in any series.
	First, Last float64
	// Notes say what was assumed or left out. They start in lower case and have no full stop.
	Notes []string
}

// Read finds the observations of m's states and auxiliaries in a file's contents. Errors start with name.
func Read(name string, contents []byte, m *dynamics.Model, o Options) (*Data, error) {
	data, err := read(contents, m, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", printable(name), err)
	}
	return data, nil
}

// reading is one table on its way to being Data.
type reading struct {
	*table
	model      *dynamics.Model
	quantities []quantity
	// chosen holds the columns that --where names.
	chosen []*column
}

func read(contents []byte, m *dynamics.Model, o Options) (*Data, error) {
	text, err := decode(contents)
	if err != nil {
		return nil, err
	}
	r := reading{model: m, quantities: quantitiesOf(m)}
	r.table, err = parseTable(text, hints{r.quantities, o.TimeColumn})
	if err != nil {
		return nil, err
	}
	if err := r.keepRows(o.Where); err != nil {
		return nil, err
	}
	times, err := r.timeColumns(o)
	if err != nil {
		return nil, err
	}
	sources, err := r.match(o.Map, times)
	if err != nil {
		return nil, err
	}
	if err := r.pairTimes(sources, times, o.TimeColumn != ""); err != nil {
		return nil, err
	}
	return r.collect(sources)
}

// collect reads the sources' cells, and joins the sources of one quantity.
func (r *reading) collect(sources []source) (*Data, error) {
	slices.SortStableFunc(sources, func(a, b source) int { return a.quantity - b.quantity })
	clock, err := r.readTimes(sources)
	if err != nil {
		return nil, err
	}
	data := &Data{First: math.Inf(1), Last: math.Inf(-1), TimeColumn: timeNames(sources)}
	groupings := r.groupings(sources)
	for _, s := range sources {
		points, err := r.points(s, clock[s.time])
		if err != nil {
			return nil, err
		}
		if len(points) == 0 {
			r.note("%s has no values, so %s is not observed", quote(s.name()), r.quantities[s.quantity].name)
			continue
		}
		if err := r.checkStacking(points, groupings); err != nil {
			return nil, err
		}
		data.add(s, points)
	}
	if len(data.Series) == 0 {
		return nil, fmt.Errorf("no row has both a time and a value of %s", quote(sources[0].name()))
	}
	if math.IsInf(data.Last-data.First, 0) {
		return nil, errors.New("the times are too far apart to compute with")
	}
	data.Notes = r.notes
	return data, nil
}

// add appends points, which are in order of time, as a new series or as replicates of the last.
func (d *Data) add(s source, points []point) {
	d.First = min(d.First, points[0].time)
	d.Last = max(d.Last, points[len(points)-1].time)
	name := s.name()
	if last := len(d.Series) - 1; last >= 0 && d.Series[last].Series == s.quantity {
		points = append(pointsOf(d.Series[last]), points...)
		sortByTime(points)
		name = d.Columns[last] + ", " + name
		d.Series = d.Series[:last]
		d.Columns = d.Columns[:last]
	}
	series := dynamics.Observed{
		Series: s.quantity,
		Times:  make([]float64, len(points)),
		Values: make([]float64, len(points)),
	}
	for i, p := range points {
		series.Times[i] = p.time
		series.Values[i] = p.value
	}
	d.Series = append(d.Series, series)
	d.Columns = append(d.Columns, name)
}
