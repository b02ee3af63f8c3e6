package odefile

import "slices"

// constantsLine reads the list of a par or number line.
func (r *reader) constantsLine(list span, kind symbolKind) error {
	items, err := r.items(list)
	if err != nil && !list.contains("=") && !list.contains("[") { // prose, such as Parameters from Table 2
		r.passOver(list.line.all())
		return nil
	}
	if err != nil {
		return err
	}
	meaning := ""
	if len(items) == 1 { // a comment after several could be about any of them
		meaning = list.line.comment
	}
	for _, it := range items {
		it.kind = parameterItem
		if it.marksStart && kind == parameterSymbol {
			r.startsAsParameters = append(r.startsAsParameters, it)
			continue
		}
		value, err := r.number(it)
		if err != nil {
			return err
		}
		if it.value.empty() {
			r.warn(it.name, "%s has no value and is taken as 0", it.name)
		}
		if kind == numberSymbol {
			err = r.define(it.name, &symbol{kind: numberSymbol, value: value})
		} else {
			err = r.defineParameter(it, value, meaning)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) defineParameter(it item, value float64, meaning string) error {
	name := it.name
	index := len(r.file.Parameters)
	if err := r.define(name, &symbol{kind: parameterSymbol, index: index}); err != nil {
		return err
	}
	if index == maxParameters {
		return r.errorAt(name, "more than the limit of %d parameters", maxParameters)
	}
	r.file.Parameters = append(r.file.Parameters, Quantity{Name: name.String(), Meaning: meaning, Value: value})
	r.file.places.values[name.lower()] = it
	return nil
}

// initLine reads the list of an init line.
func (r *reader) initLine(list span) error {
	items, err := r.items(list)
	for _, it := range items {
		it.kind = initItem
		r.starts = append(r.starts, it)
	}
	return err
}

// applyStarts gives each state the last start that the file has for it.
func (r *reader) applyStarts() error {
	given := map[*Quantity]bool{}
	pasts := r.file.pasts()
	for _, it := range slices.Backward(r.starts) {
		state, err := r.quantity(it.name, stateSymbol)
		if err != nil {
			return err
		}
		if given[state] {
			continue
		}
		given[state] = true
		index := r.symbols[it.name.lower()].index
		if past, delayed := pasts[index]; delayed && it.history && past != r.file.Graph.Input(index) {
			it.kind = pastItem
		}
		r.file.places.values[it.name.lower()] = it
		state.Value, err = r.number(it)
		if err != nil {
			return err
		}
	}
	return nil
}
