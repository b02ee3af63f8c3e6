package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Variable is a state or a parameter.
type Variable struct {
	Name, Meaning string
	// Range is the stretch worth exploring. Values outside it are allowed.
	Range Range
	// Log says that Range is best stepped through by factors.
	Log     bool
	Integer bool
	// Population marks a state that cannot be negative.
	Population bool
	// NonNegative marks a population, or a state that provably stays ≥ 0 at the file's own values.
	NonNegative bool
	// Clock marks a state that only keeps the time of an event.
	Clock bool
}

// Range is the closed interval from Min to Max.
type Range struct{ Min, Max float64 }

const (
	// logRangeRatio is the ratio of a range's ends from which even steps would skip its lower decades.
	logRangeRatio = 1000
	// rangeHeadroom puts the largest value in use at or below the middle of an inferred range.
	rangeHeadroom = 2
	// largestRangeEnd leaves room to round up, and to take the width, without overflow.
	largestRangeEnd = 1e300
	// openEndParts says how far an inferred range stays from an open end of the domain: one part in this many
	// of its width, which is less than a cell of a slider.
	openEndParts = 100
)

// describeVariables fills in States and Parameters. It needs the presets.
func (m *Model) describeVariables() {
	presets := append([]Preset{m.base()}, m.Presets...)
	inUse := make([]float64, len(presets))
	for i, q := range m.file.States {
		for j, p := range presets {
			inUse[j] = p.Values.Start[i]
		}
		m.States = append(m.States, newVariable(q, q.Window, inUse))
	}
	for i, proved := range m.nonNegative(m.Default.Values) {
		m.States[i].NonNegative = proved
	}
	for i, q := range m.file.Parameters {
		for j, p := range presets {
			inUse[j] = p.Values.Parameters[i]
		}
		var hint *odefile.Bounds
		if i == 0 { // XPPAUT applies parmin and parmax to the first parameter
			hint = m.file.SweepRange
		}
		m.Parameters = append(m.Parameters, newVariable(q, hint, inUse))
	}
}

// newVariable takes its range from a marked comment, or else from the hint of XPPAUT's options
// if that holds the base value, or else from the values in use. The base value is the first of those.
func newVariable(q odefile.Quantity, hint *odefile.Bounds, inUse []float64) Variable {
	hintFits := hint != nil && hint.Min <= inUse[0] && inUse[0] <= hint.Max
	var r Range
	switch {
	case q.Range != nil:
		r = Range(*q.Range)
	case hintFits:
		r = Range(*hint)
	default:
		r = inferRange(q, inUse)
	}
	spansDecades := r.Max >= logRangeRatio*r.Min
	return Variable{
		Name:       q.Name,
		Meaning:    q.Meaning,
		Range:      r,
		Log:        r.Min > 0 && (q.Log || spansDecades),
		Integer:    q.Integer,
		Population: q.Population,
	}
}

// inferRange is a round range about the values in use, cut to what q allows.
func inferRange(q odefile.Quantity, inUse []float64) Range {
	r := roundRangeAbout(inUse)
	if q.Population {
		r.Min = 0
	}
	if q.Domain != nil {
		r = cutToDomain(r, *q.Domain)
	}
	if q.Integer {
		r.Min = math.Ceil(r.Min)
		r.Max = max(math.Floor(r.Max), r.Min+1)
	}
	return r
}

// roundRangeAbout reaches from zero to two to five times the largest value, and as far below zero if one is negative.
func roundRangeAbout(values []float64) Range {
	low, high := slices.Min(values), slices.Max(values)
	largest := max(-low, high)
	if largest == 0 {
		return Range{-1, 1}
	}
	end := number.RoundUp(min(rangeHeadroom*largest, largestRangeEnd))
	if low < 0 {
		return Range{-end, end}
	}
	return Range{0, end}
}

func cutToDomain(r Range, domain odefile.Interval) Range {
	r.Min = max(r.Min, domain.Min)
	r.Max = min(r.Max, domain.Max)
	inset := (r.Max - r.Min) / openEndParts
	if domain.OpenMin && r.Min == domain.Min {
		r.Min += inset
	}
	if domain.OpenMax && r.Max == domain.Max {
		r.Max -= inset
	}
	return r
}

const (
	// smallestMagnitude stands in for zero as a scale. A tolerance times it is still a normal number.
	smallestMagnitude = 1e-200
	// rangePerUsualSize follows from inferred ranges, which end at two to five times the value in use.
	rangePerUsualSize = 4
	// largestSizeFactor keeps a start far outside the range from loosening the tolerances where the run ends up.
	largestSizeFactor = 100
)

// sizes gives each state's usual magnitude, from its start and its range.
func (m *Model) sizes(v Values) []float64 {
	sizes := make([]float64, len(m.States))
	for i, s := range m.States {
		usual := max(math.Abs(s.Range.Min), math.Abs(s.Range.Max), smallestMagnitude) / rangePerUsualSize
		sizes[i] = min(max(math.Abs(v.Start[i]), usual), largestSizeFactor*usual)
	}
	return sizes
}
