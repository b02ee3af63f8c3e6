package odefile

import (
	"fmt"
	"strings"
)

// block is a set or a tour step, before its names are resolved.
type block struct {
	name, text string
	items      []item
}

// setLine reads "name {list}".
func (r *reader) setLine(s span) error {
	name, rest, opened := s.cut("{")
	list, _, closed := rest.cut("}")
	named := !name.empty() && !strings.ContainsAny(name.String(), ` \`)
	if !named || !opened || !closed {
		return r.errorAt(s, `expected set name {a=1,b=2}, on one line or continued with \`)
	}
	items, err := r.items(list)
	r.sets = append(r.sets, block{name: name.String(), items: items})
	return err
}

// tourLine reads "text" or "{list} text".
func (r *reader) tourLine(s span) error {
	step := block{text: strings.TrimSuffix(s.String(), `"`)}
	if list, text, closed := s.cut("}"); closed && list.hasPrefix("{") {
		items, err := r.items(list.skip(1))
		if err != nil {
			return err
		}
		step = block{text: text.String(), items: items}
	}
	if step.text != "" || len(step.items) > 0 {
		r.tour = append(r.tour, step)
	}
	return nil
}

func (r *reader) applyChanges() (err error) {
	r.file.Sets, err = r.changes(r.sets)
	if err != nil {
		return err
	}
	r.file.Tour, err = r.changes(r.tour)
	return err
}

func (r *reader) changes(blocks []block) ([]Change, error) {
	if len(blocks) > maxChanges {
		return nil, fmt.Errorf("%s: more than the limit of %d sets or tour steps", r.name, maxChanges)
	}
	changes := make([]Change, len(blocks))
	for i, b := range blocks {
		changes[i] = Change{Name: b.name, Text: b.text, Parameters: map[int]float64{}, Start: map[int]float64{}}
		for _, it := range b.items {
			if err := r.addToChange(&changes[i], it); err != nil {
				return nil, err
			}
		}
	}
	return changes, nil
}

// addToChange resolves one item. A name of the model hides an option of the same name.
func (r *reader) addToChange(c *Change, it item) (err error) {
	name := it.name.lower()
	s := r.symbols[name]
	switch {
	case s.is(parameterSymbol):
		c.Parameters[s.index], err = r.number(it)
	case s.is(stateSymbol):
		c.Start[s.index], err = r.number(it)
	case name == "total":
		c.Total, err = r.total(it)
	default:
		partOfView := c.View.set(it) || r.setLook(&c.View, it)
		if !partOfView && !isOption(name) {
			r.warn(it.name, "%s is no parameter, state or option, and is passed over", it.name)
		}
	}
	return err
}

// isOption knows the XPPAUT options that set blocks commonly hold.
func isOption(name string) bool {
	switch name {
	case "dt", "t0", "meth", "method", "tol", "toler", "atol", "atoler", "dtmin", "dtmax", "bound", "bounds",
		"xlo", "xhi", "ylo", "yhi", "xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "axes",
		"maxstor", "nout", "njmp", "trans", "transient", "nmesh", "nplot", "output", "lt", "runnow", "bell":
		return true
	}
	return false
}
