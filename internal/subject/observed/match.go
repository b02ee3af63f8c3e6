package observed

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/words/suggest"
)

// source is where one quantity's values are.
type source struct {
	quantity     int
	values, time *column
	// species, if not nil, is the column in which the quantity's rows have the label.
	species *column
	label   string
}

func (s source) name() string {
	if s.species == nil {
		return s.values.name
	}
	return shown(s.label)
}

// isOwn allows for a label that was typed in another case.
func (s source) isOwn(r row) bool { return strings.EqualFold(r.cell(s.species.index), s.label) }

// offer is a column, or a label in a column of species, that a quantity may be matched to.
type offer struct {
	text   string
	words  name
	source source
	// handle returns what --map calls it.
	handle func() string
}

func columnOffers(t *table, columns []*column) []offer {
	var offers []offer
	for _, c := range columns {
		offers = append(offers, offer{
			text:   c.name,
			words:  c.words,
			source: source{values: c},
			handle: func() string { return t.handle(c) },
		})
	}
	return offers
}

func textsOf(offers []offer) []string {
	var texts []string
	for _, o := range offers {
		texts = append(texts, o.text)
	}
	return texts
}

// match finds the quantities' sources: those that --map gives, and the others by name or meaning.
func (r *reading) match(pairs []Pair, times []*column) ([]source, error) {
	counts := r.columnsThat(func(c *column) bool {
		mayBeFaulty := c.kind == textual && c.startsWithDigits // which is reported when the cell is read
		return (c.kind == numeric || mayBeFaulty) && !slices.Contains(times, c)
	})
	if len(counts) == 0 {
		return nil, errors.New("no column beside the time holds numbers")
	}
	species := r.speciesColumns()
	sources, open, err := r.mapped(pairs, counts, species)
	if err != nil {
		return nil, err
	}
	offers := r.bestOffers(sources, open, columnOffers(r.table, counts), species)
	found, err := r.matchByName(open, offers, sources)
	if err != nil {
		return nil, err
	}
	sources = append(sources, found...)
	if len(sources) == 0 {
		return nil, r.unmatchedError(counts, species, times)
	}
	r.noteUnobserved(sources, open)
	r.noteOtherSpecies(sources, offers)
	return sources, r.findValues(sources, counts)
}

// mapped follows --map, and also returns the quantities that it leaves open.
func (r *reading) mapped(pairs []Pair, counts []*column, species [][]offer) (sources []source, open []int, err error) {
	given := map[int]bool{}
	for _, p := range pairs {
		q, err := r.quantityNamed(p.Name)
		if err != nil {
			return nil, nil, err
		}
		given[q] = true
		if strings.EqualFold(p.Value, "none") && len(r.findWhole(p.Value)) == 0 {
			continue
		}
		s, err := r.sourceNamed(p.Value, counts, species)
		if err != nil {
			return nil, nil, err
		}
		if slices.ContainsFunc(sources, s.overlaps) {
			return nil, nil, fmt.Errorf("--map uses %s twice", quote(s.name()))
		}
		s.quantity = q
		sources = append(sources, s)
	}
	for q := range r.quantities {
		if !given[q] {
			open = append(open, q)
		}
	}
	return sources, open, nil
}

func (s source) overlaps(other source) bool {
	sameValues := s.values == other.values || s.values == nil || other.values == nil
	return s.species == other.species && s.label == other.label && sameValues
}

// quantityNamed takes a name, or a meaning that only one quantity has.
func (r *reading) quantityNamed(typed string) (int, error) {
	var names []string
	var meant []int
	for i, q := range r.quantities {
		names = append(names, q.name)
		if strings.EqualFold(q.meaning, typed) {
			meant = append(meant, i)
		}
	}
	if i := suggest.Index(typed, names); i >= 0 {
		return i, nil
	}
	if len(meant) == 1 {
		return meant[0], nil
	}
	if len(r.findWhole(typed)) > 0 {
		return 0, fmt.Errorf("--map takes the model's name first and the column second, such as %s",
			pairExample("--map", Pair{names[0], typed}))
	}
	return 0, fmt.Errorf("--map: %w", suggest.Unknown("state or aux quantity", shown(typed), names))
}

// sourceNamed finds a column of counts, or else a species.
func (r *reading) sourceNamed(typed string, counts []*column, species [][]offer) (source, error) {
	found := r.find(typed, counts)
	if len(found) == 1 && found[0].kind == textual { // as "Prey" names the species beside "Individuals_Prey"
		if parts := lookUp(typed, namesOf(counts)); len(parts) == 1 {
			found = []*column{counts[parts[0]]}
		}
	}
	isWhole := len(r.findWhole(typed)) > 0
	if !isWhole {
		s, ok, err := r.speciesNamed(typed, counts, species, len(found) > 0)
		if ok || err != nil {
			return s, err
		}
	}
	if err := r.one("--map", typed, found); err != nil {
		return source{}, err
	}
	return source{values: found[0]}, nil
}

// bestOffers chooses between a column and a row for each species: as --map did, or else by which names more.
func (r *reading) bestOffers(mapped []source, open []int, columns []offer, species [][]offer) []offer {
	if len(mapped) > 0 {
		for _, labels := range species {
			if labels[0].source.species == mapped[0].species {
				return labels
			}
		}
		return columns
	}
	named := func(offers []offer) int {
		n := 0
		for _, q := range open {
			if slices.ContainsFunc(offers, func(o offer) bool { return r.quantities[q].likeness(o) > unlike }) {
				n++
			}
		}
		return n
	}
	best := columns
	for _, labels := range species {
		if named(labels) > named(best) {
			best = labels
		}
	}
	return best
}

// matchByName makes the surest matches first, so that "top predator" is taken before "predator" can claim it.
func (r *reading) matchByName(open []int, offers []offer, mapped []source) ([]source, error) {
	type claim struct{ quantity, offer int }
	claims := map[likeness][]claim{}
	for i, o := range offers {
		if slices.ContainsFunc(mapped, o.source.overlaps) {
			continue
		}
		for _, q := range open {
			if l := r.quantities[q].likeness(o); l > unlike {
				claims[l] = append(claims[l], claim{q, i})
			}
		}
	}
	var sources []source
	matched := map[int]bool{}
	taken := map[int]bool{}
	for l := exactly; l > unlike; l-- {
		live := slices.DeleteFunc(claims[l], func(c claim) bool { return matched[c.quantity] || taken[c.offer] })
		for i, c := range live {
			q, o := r.quantities[c.quantity], offers[c.offer]
			for _, rival := range live[i+1:] {
				if rival.quantity == c.quantity {
					return nil, fmt.Errorf("%s may be %s or %s; say which, such as %s", q, quote(o.text),
						quote(offers[rival.offer].text), pairExample("--map", Pair{q.name, o.handle()}))
				}
				if rival.offer == c.offer {
					return nil, fmt.Errorf("%s may be %s or %s; say which, such as %s", quote(o.text), q,
						r.quantities[rival.quantity], pairExample("--map", Pair{q.name, o.handle()}))
				}
			}
			if l == inPart {
				r.note("%s is taken for %s by a part of its name; --map can say otherwise", quote(o.text), q)
			}
			matched[c.quantity] = true
			taken[c.offer] = true
			o.source.quantity = c.quantity
			sources = append(sources, o.source)
		}
	}
	return sources, nil
}
