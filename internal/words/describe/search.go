package describe

import (
	"fmt"
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// constantTolerance is how far, relatively, a state may vary over a set and count as constant.
	// It is above the error of a solved equilibrium, and far below the digits shown.
	constantTolerance = 1e-9
	// setDigits keeps the description of a set on one line.
	setDigits = 5
	// totalDigits shows a total of a million with one more individual.
	totalDigits = 7
	// A search region is given in full for up to mostRangesListed states, about two lines of text.
	// A larger one is cut to rangesAsExamples.
	mostRangesListed = 6
	rangesAsExamples = 3
)

// Set describes a curve or surface of equilibria.
func Set(m *dynamics.Model, set dynamics.EquilibriumSet) string {
	var limits []string
	for i, v := range m.States {
		if set.Bounds != nil && set.Bounds[i].Min < set.Bounds[i].Max {
			limits = append(limits, within(v.Name, set.Bounds[i])...)
		} else if set.Bounds != nil || isConstant(set.Points, i) {
			limits = append(limits, v.Name+" = "+number.Short(set.Points[0][i], setDigits))
		}
	}
	text := shape(set.Dimension) + " of equilibria"
	if limits != nil {
		text += " with " + strings.Join(limits, ", ")
	}
	if set.DimensionAtTotals > 0 && set.DimensionAtTotals < set.Dimension {
		text += "; " + shape(set.DimensionAtTotals) + " of them has the start's totals"
	}
	return text
}

// within words the limit that a range sets to a state, if it sets one.
func within(name string, r dynamics.Range) []string {
	low, high := number.Short(r.Min, setDigits), number.Short(r.Max, setDigits)
	switch {
	case math.IsInf(r.Min, 0) && math.IsInf(r.Max, 0):
		return nil
	case math.IsInf(r.Min, 0):
		return []string{name + " up to " + high}
	case math.IsInf(r.Max, 0):
		return []string{name + " from " + low + " up"}
	}
	return []string{name + " from " + low + " to " + high}
}

// Conserved writes the sum that a law keeps constant, such as "m + 2 d".
func Conserved(m *dynamics.Model, law dynamics.ConservationLaw) string {
	var sum strings.Builder
	for i, weight := range law.Weights {
		if weight == 0 {
			continue
		}
		if weight < 0 {
			sum.WriteString(" - ")
		} else {
			sum.WriteString(" + ")
		}
		if size := number.Short(math.Abs(weight), setDigits); size != "1" {
			sum.WriteString(size + " ")
		}
		sum.WriteString(m.States[i].Name)
	}
	return strings.TrimSpace(strings.TrimPrefix(sum.String(), " + "))
}

// lawsNote names each law and its total. It begins with no name, as a sentence would change its case.
func lawsNote(m *dynamics.Model, e *dynamics.Equilibria) string {
	var totals []string
	for _, law := range e.Laws {
		totals = append(totals, Conserved(m, law)+" = "+number.Short(law.Total, totalDigits))
	}
	note := "the total " + totals[0] + " is conserved"
	there := "at that total"
	if len(totals) > 1 {
		note = "the totals " + listed(totals) + " are conserved"
		there = "at those totals"
	}
	if len(e.Points) > 0 {
		note += "; equilibria and stability are " + there
	}
	return note
}

func shape(dimension int) string {
	switch dimension {
	case 1:
		return "a line"
	case 2:
		return "a surface"
	}
	return fmt.Sprintf("a %d-dimensional set", dimension)
}

// isConstant reports whether a state has one value over a set. A single point shows that only for a zero.
func isConstant(points [][]float64, state int) bool {
	first := points[0][state]
	for _, x := range points {
		if math.Abs(x[state]-first) > constantTolerance*math.Abs(first) {
			return false
		}
	}
	return len(points) > 1 || first == 0
}

// Notes lists what there is to say of a search besides its isolated equilibria, briefly enough for a pane.
func Notes(m *dynamics.Model, e *dynamics.Equilibria) []string {
	var notes []string
	if m.Noisy {
		notes = append(notes, "without noise")
	}
	if e.Eventual {
		notes = append(notes, "once the input has settled")
	}
	if sampling := Sampling(m, e); sampling != "" {
		notes = append(notes, sampling)
	}
	return append(notes, searchNotes(m, e)...)
}

// FullNotes is Notes for a report, where each must stand on its own.
func FullNotes(m *dynamics.Model, e *dynamics.Equilibria) []string {
	var notes []string
	if m.Noisy {
		notes = append(notes, NoiseFree(m))
	}
	if e.Eventual {
		notes = append(notes, "the model is judged as the one that it becomes, once its input has stopped changing")
	}
	switch {
	case e.ForcingPeriod > 0:
		notes = append(notes, "the equations depend on t, so periodic solutions take the place of equilibria; "+
			"their states are "+Sampling(m, e)+", from the start on")
	case len(e.Periodic) > 0:
		notes = append(notes, Sampling(m, e))
	}
	return append(notes, searchNotes(m, e)...)
}

func searchNotes(m *dynamics.Model, e *dynamics.Equilibria) []string {
	var notes []string
	if len(e.Laws) > 0 {
		notes = append(notes, lawsNote(m, e))
	}
	for _, set := range e.Sets {
		notes = append(notes, Set(m, set))
	}
	none := len(e.Points)+len(e.Sets) == 0
	switch {
	case none && e.ForcingPeriod > 0:
		notes = append(notes, "no solution was found that repeats so often")
	case len(e.Periodic) > 0 && e.TimeDependent, e.Unsearched && e.Caveat != "":
	case e.TimeDependent:
		notes = append(notes, "equilibria were not searched for: the equations depend on t")
	case none && e.Caveat != "":
		notes = append(notes, "no equilibrium was found")
	case none:
		notes = append(notes, "no equilibrium at these values")
	}
	if e.Caveat != "" {
		notes = append(notes, e.Caveat)
	}
	return notes
}

// Region says where equilibria were searched for.
func Region(m *dynamics.Model, e *dynamics.Equilibria) string {
	var parts []string
	for i, r := range e.Region {
		name := "|" + m.States[i].Name + "|"
		if m.States[i].Population {
			name = m.States[i].Name
		}
		parts = append(parts, fmt.Sprintf("%s from %s to %s", name, number.Short(r.Min, 1), number.Short(r.Max, 1)))
	}
	if parts == nil {
		return ""
	}
	if len(parts) > mostRangesListed {
		parts = append(parts[:rangesAsExamples], "and likewise round the usual size of each other state")
	}
	return "Searched zero, and " + strings.Join(parts, ", ") + "."
}
