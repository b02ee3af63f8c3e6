package observed

import (
	"fmt"
	"slices"
	"strings"
)

// mostInExample is the number of pairs that show the form of --map.
const mostInExample = 3

func (r *reading) unmatchedError(counts []*column, species [][]offer, times []*column) error {
	counts = preferring(counts, func(c *column) bool { return c.kind == numeric && c.varies })
	offers := columnOffers(r.table, counts)
	what := "columns"
	if labels := r.likelySpecies(species, counts, times[0]); labels != nil {
		offers = labels
		what = "species"
	}
	return fmt.Errorf("none of the %s %s is named like %s; say which is which, such as %s",
		what, list(textsOf(offers)), r.stateList(), r.mapExample(offers))
}

func (r *reading) stateList() string {
	var states []string
	for _, q := range r.quantities[:min(len(r.model.States), mostInExample)] {
		states = append(states, q.String())
	}
	if len(r.model.States) > mostInExample {
		states = append(states, "another state")
	}
	return strings.Join(states, " or ")
}

// mapExample pairs the first states with the first offers, but a known predator with a predator.
func (r *reading) mapExample(offers []offer) string {
	offers = slices.Clone(offers)
	var pairs []Pair
	for _, q := range r.quantities {
		if !q.isState || len(offers) == 0 || len(pairs) == mostInExample {
			continue
		}
		eats := name{main: q.meaningWords}.has(predatorWords)
		i := max(0, slices.IndexFunc(offers, func(o offer) bool { return o.words.has(predatorWords) == eats }))
		pairs = append(pairs, Pair{q.name, offers[i].handle()})
		offers = slices.Delete(offers, i, i+1)
	}
	return pairExample("--map", pairs...)
}

func (r *reading) noteUnobserved(sources []source, open []int) {
	var names []string
	for _, q := range open {
		if r.quantities[q].isState && !slices.ContainsFunc(sources, func(s source) bool { return s.quantity == q }) {
			names = append(names, r.quantities[q].String())
		}
	}
	if len(names) > mostInExample {
		names = append(names[:mostInExample], fmt.Sprintf("%d more", len(names)-mostInExample))
	}
	if len(names) > 0 {
		r.note("no counts are named like %s; if the file has them, give --map", strings.Join(names, " or "))
	}
}
