package observed

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// mostSpecies bounds the labels in a column of species, each of which takes a pass over the rows.
	mostSpecies = 200
	// mostSpeciesColumns is more columns of labels than a field sheet has.
	mostSpeciesColumns = 20
)

// speciesColumns returns the labels of each column that may say which species a row is of.
func (r *reading) speciesColumns() [][]offer {
	var all [][]offer
	for _, c := range r.columns {
		if c.kind != textual && !isNamedSpecies(c) {
			continue
		}
		labels := r.labels(c, mostSpecies)
		if len(labels) > mostSpecies || len(all) == mostSpeciesColumns {
			continue
		}
		isMore := func(label string) bool { return !isMissing(label) && !among(strings.ToLower(label), "y n yes no") }
		if slices.ContainsFunc(labels, isMore) {
			all = append(all, labelOffers(c, labels))
		}
	}
	return all
}

func isNamedSpecies(c *column) bool {
	return len(c.words.main) == 1 && c.words.has("species sp spp taxon organism variable")
}

func labelOffers(c *column, labels []string) []offer {
	var offers []offer
	for _, label := range labels {
		isSeen := slices.ContainsFunc(offers, func(o offer) bool { return strings.EqualFold(o.text, label) })
		if isSeen || isMissing(label) {
			continue
		}
		handle := func() string {
			if short := withoutBrackets(label); len(lookUp(short, labels)) == 1 {
				return short
			}
			return label
		}
		offers = append(offers, offer{
			text:   label,
			words:  nameOf(label),
			source: source{species: c, label: label},
			handle: handle,
		})
	}
	return offers
}

// speciesNamed reads "label" or "label:column". If a column fits too, only a whole label counts.
func (r *reading) speciesNamed(
	typed string,
	counts []*column,
	species [][]offer,
	columnFits bool,
) (source, bool, error) {
	var offers []offer
	for _, labels := range species {
		isNumbered := labels[0].source.species.kind == numeric
		if len(labels) > 1 || isNamedSpecies(labels[0].source.species) || isNumbered {
			offers = append(offers, labels...)
		}
	}
	found := lookUp(typed, textsOf(offers))
	var values []*column
	if label, column, ok := strings.Cut(typed, ":"); ok && len(found) == 0 {
		found = lookUp(label, textsOf(offers))
		values = r.find(column, counts)
		if err := r.one("--map", column, values); err != nil && len(found) > 0 {
			return source{}, false, err
		}
	}
	if len(found) == 0 || (columnFits && !strings.EqualFold(offers[found[0]].text, typed)) {
		return source{}, false, r.unknownSpecies(typed, offers, columnFits)
	}
	if len(found) > 1 {
		return source{}, false, fmt.Errorf("--map: %s fits both %s and %s; give more of the name",
			quote(typed), quote(offers[found[0]].text), quote(offers[found[1]].text))
	}
	s := offers[found[0]].source
	if len(values) == 1 {
		s.values = values[0]
	}
	return s, true, nil
}

// unknownSpecies is nil if the file has no column that is named as one of species.
func (r *reading) unknownSpecies(typed string, offers []offer, columnFits bool) error {
	offers = slices.DeleteFunc(offers, func(o offer) bool { return !isNamedSpecies(o.source.species) })
	if columnFits || len(offers) == 0 {
		return nil
	}
	return fmt.Errorf("--map: there is no species or column %s; the species are %s, and the columns %s",
		quote(typed), list(textsOf(offers)), list(namesOf(r.columns)))
}

// likelySpecies returns the labels to suggest for --map, or nil if columns are more likely.
func (r *reading) likelySpecies(species [][]offer, counts []*column, time *column) []offer {
	for _, labels := range species {
		if len(labels) > 1 && isNamedSpecies(labels[0].source.species) {
			return labels
		}
	}
	timesRepeat := len(r.labels(time, len(r.rows))) < len(r.rows)
	if len(counts) != 1 || len(r.model.States) == 1 || !timesRepeat {
		return nil
	}
	for _, labels := range species {
		if len(labels) > 1 && !labels[0].source.species.words.has(treatmentWords) {
			return labels
		}
	}
	return nil
}

// findValues gives the sources that are rows their column of counts: the only one, or the only one named as such.
func (r *reading) findValues(sources []source, counts []*column) error {
	for i := range sources {
		s := &sources[i]
		if s.values != nil {
			continue
		}
		likely := preferring(counts, func(c *column) bool { return c != s.species && !slices.Contains(r.chosen, c) })
		likely = preferring(likely, func(c *column) bool { return c.kind == numeric && c.varies })
		likely = preferring(likely, func(c *column) bool {
			return !c.words.isBlank() && !c.words.has(treatmentWords) && !c.words.has(replicateWords)
		})
		likely = preferring(likely, func(c *column) bool { return c.words.isOnly(amountWords) })
		if len(likely) > 1 {
			flag := pairExample("--map", Pair{r.quantities[s.quantity].name, s.label + ":" + r.handle(likely[0])})
			return fmt.Errorf("the counts of %s may be in any of the columns %s; say which, such as %s",
				quote(s.label), list(namesOf(likely)), flag)
		}
		s.values = likely[0]
		r.note("each row is of the species in %s, with its count in %s", quote(s.species.name), quote(s.values.name))
	}
	return nil
}

// noteOtherSpecies names the labels whose rows are not used, as one may be a slip of the pen.
func (r *reading) noteOtherSpecies(sources []source, offers []offer) {
	others := slices.DeleteFunc(slices.Clone(offers), func(o offer) bool {
		return o.source.species == nil || slices.ContainsFunc(sources, o.source.overlaps)
	})
	if len(others) > 0 {
		r.note("the rows of %s are not used", list(textsOf(others)))
	}
}
