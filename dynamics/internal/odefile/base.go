package odefile

// Base is what sets, the tour and inferred ranges start from, where that is not the file's own values.
// Saving records it in a marked comment, so that they keep their meaning without being rewritten.
type Base struct {
	// Parameters and Start hold the values that differ, by index.
	Parameters, Start map[int]float64
	Total             float64 // 0 if it is the file's own
	Axes              Axes
}

// Axes name what the phase plane shows. An empty one is unspecified.
type Axes struct{ X, Y string }

// applyBase reads the items of "#: base". The time span is called t, which no name of the model can hide.
func (r *reader) applyBase() (err error) {
	f := r.file
	f.Base = Base{Parameters: map[int]float64{}, Start: map[int]float64{}, Axes: Axes{f.View.X, f.View.Y}}
	for _, it := range r.base {
		name := it.name.lower()
		s := r.symbols[name]
		value, numeric := plainNumber(it.value.String())
		switch {
		case numeric && s.is(parameterSymbol):
			f.Base.Parameters[s.index] = value
		case numeric && s.is(stateSymbol):
			f.Base.Start[s.index] = value
		case name == "t":
			f.Base.Total, err = r.total(it)
		case name == "xplot":
			f.Base.Axes.X = it.value.String()
		case name == "yplot":
			f.Base.Axes.Y = it.value.String()
		default:
			r.warn(it.name, "%s gives no number to a parameter or state, and is passed over", it.whole)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
