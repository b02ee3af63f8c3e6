package scene

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// fewestPatches is where curves outnumber their colours, and a map has rows enough to show a pattern.
const fewestPatches = 8

// Family is states that share a stem and are numbered in a row, as x0 to x9: one quantity in many patches.
type Family struct {
	Stem string
	// States are in the order of their numbers, which begin at First.
	States []int
	First  int
}

// Families lists those of the model that have many patches.
func (s Scene) Families() []Family {
	if len(s.Model.States) < fewestPatches {
		return nil
	}
	var stems []string
	members := map[string]map[int]int{} // by stem and number
	for i, state := range s.Model.States {
		stem := strings.TrimRight(state.Name, "0123456789")
		number, err := strconv.Atoi(state.Name[len(stem):])
		if err != nil {
			continue
		}
		key := strings.ToLower(stem)
		if members[key] == nil {
			members[key] = map[int]int{}
			stems = append(stems, stem)
		}
		members[key][number] = i
	}
	var families []Family
	for _, stem := range stems {
		if f, inARow := familyOf(stem, members[strings.ToLower(stem)]); inARow && len(f.States) >= fewestPatches {
			families = append(families, f)
		}
	}
	return families
}

func familyOf(stem string, byNumber map[int]int) (f Family, inARow bool) {
	f = Family{Stem: stem, First: slices.Min(slices.Collect(maps.Keys(byNumber)))}
	for k := range len(byNumber) {
		state, found := byNumber[f.First+k]
		if !found {
			return f, false
		}
		f.States = append(f.States, state)
	}
	return f, true
}

// ShowsHeatMap reports whether patches are drawn as a map over time, in place of curves.
func (s Scene) ShowsHeatMap() bool { return !s.Curves && s.Families() != nil }

// WithNextPlots goes on to the next way to draw time series: dots, lines, and for many patches a heat map.
func (s Scene) WithNextPlots() Scene {
	switch {
	case s.ShowsHeatMap():
		s.Curves = true
		s.Lines = false
	case s.Lines:
		s.Curves = false
		s.Lines = false
	default:
		s.Lines = true
	}
	return s
}
