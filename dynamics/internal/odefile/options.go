package odefile

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
)

// XPPAUT's defaults, which supply the other end of a range of which the file gives one.
const (
	defaultParMin = 0
	defaultParMax = 2
	defaultXLow   = 0
	defaultXHigh  = 20
	defaultYLow   = -1
	defaultYHigh  = 1
)

// defaultStep is XPPAUT's dt.
const defaultStep = 0.05

// optionLine reads what follows an @. XPPAUT has many options that mean nothing here, so none is a fault.
func (r *reader) optionLine(list span) {
	items, err := r.items(list)
	if err != nil {
		r.warn(list, "part of this @ line is not of the form name=value and is passed over")
	}
	r.options = append(r.options, items...)
}

func (r *reader) applyOptions() error {
	f := r.file
	method := ""
	for _, it := range r.options {
		switch it.name.lower() {
		case "t0":
			f.places.startTime = &it
		case "total":
			total, err := r.total(it)
			if err != nil {
				return err
			}
			f.Total = total
			f.places.total = &it
		case "meth", "method":
			method = it.value.lower()
			r.warnOfLostNoise(it)
		case "xp", "xplot", "yp", "yplot":
			if IsOneItem(it.value.String()) { // anything else names nothing, and could not be saved
				f.View.set(it)
			}
		case "dt":
			if step, ok := plainNumber(it.value.String()); ok && step < 0 {
				r.warn(it.value, "a negative dt runs backwards in XPPAUT; here time always runs forwards")
			}
		}
	}
	f.OptionAxes = Axes{f.View.X, f.View.Y}
	f.Discrete = r.mapForm || strings.HasPrefix(method, "d") // XPPAUT knows a method by its first letter
	f.StartTime, _ = r.numericOption("t0", 0)
	f.Stepping.Method = method
	f.Stepping.Step, _ = r.numericOption("dt", defaultStep)
	f.Stepping.LongestDelay, _ = r.numericOption("delay", 0)
	f.SweepRange = r.rangeOption("parmin", "parmax", Bounds{defaultParMin, defaultParMax})
	// A 3-D view's xlo and ylo are screen units, not values of a state.
	if !slices.ContainsFunc(r.options, asksForThreeAxes) {
		r.setWindow(f.View.X, r.rangeOption("xlo", "xhi", Bounds{defaultXLow, defaultXHigh}))
		r.setWindow(f.View.Y, r.rangeOption("ylo", "yhi", Bounds{defaultYLow, defaultYHigh}))
	}
	return nil
}

// warnOfLostNoise points out a method, known by its first letter, that chooses its own steps or looks back.
func (r *reader) warnOfLostNoise(method item) {
	if r.file.Written.Has(equations.Wiener) && startsWithAny(method.value.lower(), "gc582qsa") {
		r.warn(method.value, "XPPAUT drops or weakens wiener noise with this method; "+
			"here it has its full strength, read as Stratonovich's")
	}
}

func asksForThreeAxes(option item) bool {
	return option.name.lower() == "axes" && option.value.hasPrefix("3")
}

// numericOption returns the last number that the file gives an option, or else the fallback.
func (r *reader) numericOption(name string, fallback float64) (value float64, given bool) {
	for _, it := range slices.Backward(r.options) {
		if it.name.lower() != name {
			continue
		}
		if value, ok := plainNumber(it.value.String()); ok {
			return value, true
		}
	}
	return fallback, false
}

// rangeOption reads a pair of options. It returns nil if neither is given, or if they are out of order.
func (r *reader) rangeOption(lowName, highName string, fallback Bounds) *Bounds {
	low, hasLow := r.numericOption(lowName, fallback.Min)
	high, hasHigh := r.numericOption(highName, fallback.Max)
	given := hasLow || hasHigh
	if !given || low >= high {
		return nil
	}
	return &Bounds{low, high}
}

// setWindow gives a plot's range to what an axis shows, if that is a state.
func (r *reader) setWindow(name string, window *Bounds) {
	s := r.symbols[strings.ToLower(name)]
	if s.is(stateSymbol) {
		r.file.States[s.index].Window = window
	}
}

func (r *reader) total(it item) (float64, error) {
	value, err := r.number(it)
	if err != nil {
		return 0, err
	}
	if value <= 0 {
		return 0, r.errorAt(it.name, "total must be positive; write total=100")
	}
	return value, nil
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
