package observed

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// mostTreatments bounds the different cells of a column that sorts rows into groups. More are measurements.
const mostTreatments = 1000

// keepRows follows --where.
func (r *reading) keepRows(pairs []Pair) error {
	r.fillMergedCells()
	wanted := map[*column]map[string]bool{}
	for _, p := range pairs {
		found := r.find(p.Name, r.columns)
		if err := r.one("--where", p.Name, found); err != nil {
			return err
		}
		c := found[0]
		labels, err := r.labelsNamed(c, p.Value)
		if err != nil {
			return err
		}
		if wanted[c] == nil {
			wanted[c] = map[string]bool{}
			r.chosen = append(r.chosen, c)
		}
		for _, label := range labels {
			wanted[c][label] = true
		}
	}
	for _, c := range r.chosen {
		r.rows = slices.DeleteFunc(r.rows, func(row row) bool { return !wanted[c][row.cell(c.index)] })
	}
	if len(r.rows) == 0 {
		return errors.New("no row meets every condition of --where")
	}
	return nil
}

// fillMergedCells repeats a treatment or a species that is named only on the first row of its block.
func (t *table) fillMergedCells() {
	for _, c := range t.columns {
		if (c.words.has(treatmentWords) || isNamedSpecies(c)) && t.isMerged(c) {
			t.note("a blank in column %s is read as the value above it", quote(c.name))
			for i := 1; i < len(t.rows); i++ {
				r := &t.rows[i]
				for len(r.cells) <= c.index {
					r.cells = append(r.cells, "")
				}
				r.cells[c.index] = cmp.Or(r.cells[c.index], t.rows[i-1].cells[c.index])
			}
		}
	}
}

// isMerged reports a column that starts with a label, and has a blank below each label.
func (t *table) isMerged(c *column) bool {
	for i := 1; i < len(t.rows); i++ {
		if t.rows[i].cell(c.index) != "" && t.rows[i-1].cell(c.index) != "" {
			return false
		}
	}
	return len(t.rows) > 1 && t.rows[0].cell(c.index) != ""
}

// labelsNamed returns the spellings of the one value that typed means in a column.
func (r *reading) labelsNamed(c *column, typed string) ([]string, error) {
	labels := r.labels(c, len(r.rows))
	var found []string
	for _, i := range lookUp(typed, labels) {
		found = append(found, labels[i])
	}
	if len(found) == 0 {
		return nil, fmt.Errorf(
			"--where: column %s has no value %s; it has %s",
			quote(c.name),
			quote(typed),
			list(labels),
		)
	}
	isOther := func(label string) bool { return !strings.EqualFold(label, found[0]) && !sameNumber(label, found[0]) }
	if slices.ContainsFunc(found, isOther) {
		return nil, fmt.Errorf("--where: %s fits the values %s of column %s; give a whole one",
			quote(typed), list(found), quote(c.name))
	}
	if !strings.EqualFold(found[0], typed) && !sameNumber(found[0], typed) {
		r.note("--where keeps the rows in which %s is %s", quote(c.name), quote(found[0]))
	}
	return found, nil
}

// grouping is a column that may sort the rows into treatments.
type grouping struct {
	column *column
	labels []string
	// group indexes the labels for each row.
	group []int32
}

// groupings returns the unused columns with few different cells. Those named as treatments come first.
func (r *reading) groupings(sources []source) []grouping {
	used := map[*column]bool{}
	for _, s := range sources {
		used[s.values] = true
		used[s.time] = true
		used[s.species] = true
	}
	var named, others []grouping
	for _, c := range r.columns {
		isExempt := c.words.has(replicateWords) || c.words.has(remarkWords) || slices.Contains(r.chosen, c)
		if used[c] || isExempt || c.kind == empty {
			continue
		}
		if !c.varies && c.kind != textual && !c.words.has(treatmentWords) {
			continue
		}
		g := grouping{column: c, labels: r.labels(c, mostTreatments)}
		if len(g.labels) < 2 || len(g.labels) > mostTreatments {
			continue
		}
		index := map[string]int32{}
		for i, label := range g.labels {
			index[label] = int32(i)
		}
		g.group = make([]int32, len(r.rows))
		for i, row := range r.rows {
			g.group[i] = index[row.cell(c.index)]
		}
		if c.words.has(treatmentWords) {
			named = append(named, g)
		} else {
			others = append(others, g)
		}
	}
	return append(named, others...)
}

// checkStacking refuses points of several treatments, and notes replicates. The points are in order of time.
func (r *reading) checkStacking(points []point, groupings []grouping) error {
	depth := mostAtOneTime(points)
	for _, g := range groupings {
		labels, stacked := g.judge(points, depth)
		flag := func() string { return pairExample("--where", Pair{r.handle(g.column), labels[0]}) }
		if stacked {
			return fmt.Errorf("several series are stacked: column %s has the values %s; choose one, such as %s",
				quote(g.column.name), list(labels), flag())
		}
		if len(labels) > 1 && g.column.words.has(treatmentWords) {
			r.note("the values %s of column %s are read as one series; to keep one, give %s",
				list(labels), quote(g.column.name), flag())
		}
	}
	if depth > 1 {
		r.note("up to %d rows have the same time, and are kept as replicates", depth)
	}
	return nil
}

func mostAtOneTime(points []point) int {
	most, run := 1, 1
	for i := 1; i < len(points); i++ {
		run++
		if points[i].time != points[i-1].time {
			run = 1
		}
		most = max(most, run)
	}
	return most
}

// extent is where one group's points lie, in time and in the file.
type extent struct {
	first, last       float64
	firstRow, lastRow int
}

// judge returns the labels that the points have, and whether those mark series that run side by side. A column of
// measurements or of weather differs between replicates too, but neither comes in blocks nor keeps to a few values.
func (g grouping) judge(points []point, depth int) (labels []string, stacked bool) {
	extents := make([]*extent, len(g.labels))
	var byTime []*extent
	sharesTimes := false
	for i, p := range points {
		group := g.group[p.row]
		if extents[group] == nil {
			extents[group] = &extent{first: p.time, firstRow: p.row}
			byTime = append(byTime, extents[group])
		}
		e := extents[group]
		e.last = p.time
		e.firstRow = min(e.firstRow, p.row)
		e.lastRow = max(e.lastRow, p.row)
		if i > 0 && points[i-1].time == p.time && g.group[points[i-1].row] != group {
			sharesTimes = true
		}
	}
	for group, e := range extents {
		if e != nil {
			labels = append(labels, g.labels[group])
		}
	}
	overlap := sharesTimes
	for i := 1; i < len(byTime); i++ {
		overlap = overlap || byTime[i].first < byTime[i-1].last
	}
	if !overlap || g.column.words.has(treatmentWords) {
		return labels, overlap
	}
	holdsSeries := 2*len(labels) <= len(points)
	keepsToAFew := g.column.kind == textual || len(labels) <= depth
	return labels, holdsSeries && (inBlocks(byTime) || (sharesTimes && keepsToAFew))
}

// inBlocks reports whether each group's rows end before those of the next begin.
func inBlocks(extents []*extent) bool {
	slices.SortFunc(extents, func(a, b *extent) int { return a.firstRow - b.firstRow })
	for i := 1; i < len(extents); i++ {
		if extents[i].firstRow < extents[i-1].lastRow {
			return false
		}
	}
	return true
}
