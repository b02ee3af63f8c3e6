package odefile

import (
	"fmt"
	"slices"
	"strings"
)

// block is a set or a tour step, before its names are resolved.
type block struct {
	name, text string
	items      []item
}

func (r *reader) optionLine(s span) error {
	items, err := r.items(s)
	if err != nil {
		r.warn(s, "part of this @ line is not of the form name=value and is passed over")
	}
	r.options = append(r.options, items...)
	return nil
}

func (r *reader) setLine(s span) error {
	name, rest, opened := s.cut("{")
	list, _, closed := rest.cut("}")
	if !opened || !closed || name.empty() || strings.ContainsAny(name.String(), ` \`) {
		return r.errorAt(s, `expected set name {a=1,b=2}, on one line or continued with \`)
	}
	items, err := r.items(list)
	r.sets = append(r.sets, block{name: name.String(), items: items})
	return err
}

func (r *reader) tourLine(s span) (err error) {
	step := block{text: strings.TrimSuffix(s.String(), `"`)}
	if list, text, closed := s.cut("}"); closed && strings.HasPrefix(list.String(), "{") {
		step.text = text.String()
		step.items, err = r.items(list.skip(1))
	}
	if step.text != "" || len(step.items) > 0 {
		r.tour = append(r.tour, step)
	}
	return err
}

func (r *reader) applyOptions() error {
	f := r.file
	f.Discrete = r.mapForm
	numbers := map[string]float64{}
	for _, it := range r.options {
		switch key := it.name.lower(); key {
		case "total":
			var err error
			if f.Total, err = r.total(it); err != nil {
				return err
			}
		case "meth", "method":
			f.Method = it.value.lower()
			f.Discrete = r.mapForm || strings.HasPrefix(f.Method, "d")
		case "xp", "xplot", "yp", "yplot":
			f.View.set(it)
		case "t0", "dt", "xlo", "xhi", "ylo", "yhi", "parmin", "parmax":
			if value, ok := plainNumber(it.value.String()); ok {
				numbers[key] = value
				if key == "dt" && value < 0 {
					r.warn(it.value, "a negative dt runs backwards in XPPAUT; here time always runs forwards")
				}
			}
		}
	}
	pair := func(low, high string, usualLow, usualHigh float64) *[2]float64 {
		lo, hasLow := numbers[low]
		hi, hasHigh := numbers[high]
		if !hasLow {
			lo = usualLow
		}
		if !hasHigh {
			hi = usualHigh
		}
		if !hasLow && !hasHigh || !(lo < hi) {
			return nil
		}
		r.keep(fmt.Sprintf("@ %s=%v,%s=%v", low, lo, high, hi))
		return &[2]float64{lo, hi}
	}
	f.StartTime, f.SweepRange = numbers["t0"], pair("parmin", "parmax", 0, 2)
	// A 3-D view's xlo and ylo are screen units, not values of a state.
	if !slices.ContainsFunc(r.options, func(it item) bool { return it.name.lower() == "axes" && strings.HasPrefix(it.value.String(), "3") }) {
		r.setWindow("xp", f.View.X, pair("xlo", "xhi", 0, 20))
		r.setWindow("yp", f.View.Y, pair("ylo", "yhi", -1, 1))
	}
	return nil
}

func (r *reader) setWindow(option, name string, window *[2]float64) {
	if s := r.symbols[strings.ToLower(name)]; s != nil && s.kind == stateSymbol {
		r.file.States[s.index].Window = window
		r.keep(fmt.Sprintf("@ %s=%s", option, name))
	}
}

func (r *reader) total(it item) (float64, error) {
	value, err := r.number(it)
	if err == nil && value <= 0 {
		err = r.errorAt(it.name, "total must be positive; write total=100")
	}
	return value, err
}

// set records an item that names part of a view, and reports whether it was one.
func (v *View) set(it item) bool {
	value := it.value.String()
	switch it.name.lower() {
	case "view":
		v.Name = it.value.lower()
	case "vary":
		v.Vary = value
	case "versus":
		v.Versus = value
	case "xp", "xplot":
		v.X = value
	case "yp", "yplot":
		v.Y = value
	case "show":
		v.Show = it.value.lower()
	case "preset":
		v.Preset = value
	default:
		return false
	}
	return true
}

func (r *reader) applyChanges() (err error) {
	if r.file.Sets, err = r.changes(r.sets); err == nil {
		r.file.Tour, err = r.changes(r.tour)
	}
	return err
}

func (r *reader) changes(blocks []block) ([]Change, error) {
	const most = 500
	if len(blocks) > most {
		return nil, fmt.Errorf("%s: more than the limit of %d sets or tour steps", r.name, most)
	}
	changes := make([]Change, len(blocks))
	for i, b := range blocks {
		c := Change{Name: b.name, Text: b.text, Parameters: map[int]float64{}, Start: map[int]float64{}}
		for _, it := range b.items {
			var err error
			switch s := r.symbols[it.name.lower()]; {
			case s != nil && s.kind == parameterSymbol:
				c.Parameters[s.index], err = r.number(it)
			case s != nil && s.kind == stateSymbol:
				c.Start[s.index], err = r.number(it)
			case it.name.lower() == "total":
				c.Total, err = r.total(it)
			case !c.View.set(it) && !isOption(it.name.lower()):
				r.warn(it.name, fmt.Sprintf("%s is no parameter, state or option, and is passed over", it.name))
			}
			if err != nil {
				return nil, err
			}
		}
		changes[i] = c
	}
	return changes, nil
}

// isOption knows the XPPAUT options that set blocks commonly hold.
func isOption(name string) bool {
	const options = " dt t0 meth method xlo xhi ylo yhi xmin xmax ymin ymax zmin zmax zp zplot axes bound bounds " +
		"maxstor nout njmp trans transient tol toler atol atoler dtmin dtmax nmesh nplot output lt runnow bell "
	return strings.Contains(options, " "+name+" ")
}
